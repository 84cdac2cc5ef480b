//! Tells publishers whether anyone subscribes actively.

use crate::commit::{Commit, Declared};
use crate::federate::Federate;
use crate::{Callback, FederateHandle, InteractionClassHandle, ObjectClassHandle, Switch};

impl Commit<'_> {
    pub fn advise_publishers(&mut self, changed: FederateHandle, declared: &Declared) {
        let advised = &self.shared.directory.advised;
        let concerns_others = !declared.subscribed_classes.is_empty() || !declared.interactions.is_empty();
        let publishers: Vec<FederateHandle> =
            advised.iter().copied().filter(|&publisher| concerns_others || publisher == changed).collect();
        for handle in publishers {
            let (shared, publisher) = (&*self.shared, &self.federates[handle]);
            let own = &publisher.declarations;
            let classes = own.published_classes.keys().filter(|&&class| {
                publisher.switch(Switch::ObjectClassRelevanceAdvisory)
                    && (handle == changed
                        || shared.object_lineage(class).any(|at| declared.subscribed_classes.contains(&at)))
            });
            let classes: Vec<_> = classes.map(|&class| (class, self.class_is_wanted(publisher, class))).collect();
            let interactions = own.published_interactions.iter().filter(|&(&class, publication)| {
                publication.undirected
                    && publisher.switch(Switch::InteractionRelevanceAdvisory)
                    && (handle == changed
                        || shared.interaction_lineage(class).any(|at| declared.interactions.contains(&at)))
            });
            let mut interactions: Vec<_> =
                interactions.map(|(&class, _)| (class, self.interaction_is_wanted(handle, class))).collect();
            interactions.sort_unstable();
            self.tell_publisher(changed, handle, classes, interactions);
        }
    }

    fn tell_publisher(
        &mut self,
        payer: FederateHandle,
        handle: FederateHandle,
        classes: Vec<(ObjectClassHandle, bool)>,
        interactions: Vec<(InteractionClassHandle, bool)>,
    ) {
        let own = &mut self.federates[handle].declarations;
        own.relevant_classes.retain(|class| own.published_classes.contains_key(class));
        own.relevant_interactions.retain(|class| own.published_interactions.get(class).is_some_and(|it| it.undirected));
        let mut callbacks = Vec::new();
        for (class, wanted) in classes {
            if wanted && own.relevant_classes.insert(class) {
                callbacks.push(Callback::StartRegistrationForObjectClass { class });
            } else if !wanted && own.relevant_classes.remove(&class) {
                callbacks.push(Callback::StopRegistrationForObjectClass { class });
            }
        }
        for (class, wanted) in interactions {
            if wanted && own.relevant_interactions.insert(class) {
                callbacks.push(Callback::TurnInteractionsOn { class });
            } else if !wanted && own.relevant_interactions.remove(&class) {
                callbacks.push(Callback::TurnInteractionsOff { class });
            }
        }
        callbacks.into_iter().for_each(|callback| self.notify(payer, handle, callback));
    }

    fn class_is_wanted(&self, publisher: &Federate, class: ObjectClassHandle) -> bool {
        let name = self.shared.object_class_name(class);
        self.shared.object_lineage(class).any(|at| {
            let wishes = self.shared.directory.classes.get(&at).into_iter().flat_map(|subscribers| &subscribers.rates);
            wishes.filter(|(attribute, _)| publisher.declarations.publishes(class, **attribute)).any(
                |(attribute, all)| {
                    all.keys().filter(|&&other| other != publisher.handle).map(|&other| &self.federates[other]).any(
                        |other| {
                            let interest =
                                other.declarations.subscribed_classes.get(&at).and_then(|all| all.get(attribute));
                            interest.is_some_and(|interest| interest.active())
                                && other.seat.allow.subscribe.contains(name)
                        },
                    )
                },
            )
        })
    }

    fn interaction_is_wanted(&self, publisher: FederateHandle, class: InteractionClassHandle) -> bool {
        let name = self.shared.interaction_class_name(class);
        self.shared.interaction_lineage(class).any(|at| {
            let all = self
                .shared
                .directory
                .interactions
                .get(&at)
                .into_iter()
                .flat_map(|all| all.plain.iter().chain(&all.regional));
            all.filter(|&&other| other != publisher).map(|&other| &self.federates[other]).any(|other| {
                let interest = other.declarations.subscribed_interactions.get(&at);
                interest.is_some_and(|interest| interest.active()) && other.seat.allow.subscribe.contains(name)
            })
        })
    }
}
