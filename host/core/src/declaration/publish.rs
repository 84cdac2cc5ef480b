//! Publishing.

use super::Publication;
use crate::ambassador::Ambassador;
use crate::error::Result;
use crate::{AttributeHandle, InteractionClassHandle, ObjectClassHandle};

impl Ambassador<'_> {
    fn check_may_publish(&self, class: &str) -> Result {
        ensure!(self.me.seat.allow.publish.contains(class), NotPermitted, "allow.publish does not list {class}");
        Ok(())
    }

    pub fn publish_attributes(&mut self, class: ObjectClassHandle, attributes: Vec<AttributeHandle>) -> Result {
        let attributes = self.view.attribute_set(class, attributes)?;
        self.check_may_publish(self.view.object_class_name(class))?;
        if !attributes.is_empty() {
            let published = self.me.declarations.published_classes.entry(class);
            published.or_insert_with(|| [AttributeHandle::PRIVILEGE_TO_DELETE].into()).extend(attributes);
            self.me.changes.declared().published_classes.insert(class);
        }
        Ok(())
    }

    pub fn unpublish_attributes(
        &mut self,
        class: ObjectClassHandle,
        attributes: Option<Vec<AttributeHandle>>,
    ) -> Result {
        let all = attributes.is_none();
        let named = self.view.attribute_set(class, attributes.unwrap_or_default())?;
        let Some(published) = self.me.declarations.published_classes.get(&class) else { return Ok(()) };
        let mut kept = published.clone();
        kept.retain(|attribute| !all && named.binary_search(attribute).is_err());
        // The privilege came with the other attributes, and goes with the last of them.
        if kept.len() < published.len() && kept.iter().eq([&AttributeHandle::PRIVILEGE_TO_DELETE]) {
            kept.clear();
        }
        let objects = self.me.instances.sorted(|known| known.class == class);
        for &object in &objects {
            let known = self.known(object)?;
            if let Some(&(attribute, _)) = known.acquiring.iter().find(|(attribute, _)| !kept.contains(attribute)) {
                let attribute = self.view.attribute_name(attribute);
                return Err(error!(OwnershipAcquisitionPending, "{attribute} of {:?} is being acquired", known.name));
            }
        }
        for object in objects {
            let owned = self.known(object)?.owned.iter().map(|owned| owned.attribute);
            self.give_up(object, owned.filter(|attribute| !kept.contains(attribute)).collect(), Default::default());
        }
        if kept.is_empty() {
            self.me.declarations.published_classes.remove(&class);
        } else {
            self.me.declarations.published_classes.insert(class, kept);
        }
        self.me.changes.declared().published_classes.insert(class);
        Ok(())
    }

    fn publication(&mut self, handle: InteractionClassHandle) -> Result<&mut Publication> {
        let class = self.view.interaction_class(handle)?;
        let fresh = Publication {
            undirected: false,
            order: class.order,
            transportation: class.transportation,
            changing: false,
        };
        Ok(self.me.declarations.published_interactions.entry(handle).or_insert(fresh))
    }

    /// Drops an interaction's order and transportation once it is published in no way.
    fn tidy_publications(&mut self) {
        let declarations = &mut self.me.declarations;
        let directed = &declarations.published_directed;
        declarations.published_interactions.retain(|class, publication| {
            publication.undirected || directed.iter().any(|(_, directed)| directed == class)
        });
    }

    pub fn publish_interaction(&mut self, class: InteractionClassHandle) -> Result {
        self.check_may_publish(&self.view.interaction_class(class)?.name)?;
        self.publication(class)?.undirected = true;
        self.me.changes.declared().interactions.insert(class);
        Ok(())
    }

    pub fn unpublish_interaction(&mut self, class: InteractionClassHandle) -> Result {
        self.publication(class)?.undirected = false;
        self.tidy_publications();
        self.me.changes.declared().interactions.insert(class);
        Ok(())
    }

    /// Checks that the FOM lets each interaction be directed at the class.
    pub fn check_directed(&self, class: ObjectClassHandle, interactions: &[InteractionClassHandle]) -> Result {
        let class = self.view.object_class(class)?;
        for &interaction in interactions {
            let name = &self.view.interaction_class(interaction)?.name;
            let listed = |interaction| class.directed_interactions.binary_search(&interaction).is_ok();
            ensure!(
                self.view.interaction_lineage(interaction).any(listed),
                InteractionClassNotDefined,
                "the FOM does not let {name} be directed at {}",
                class.name
            );
        }
        Ok(())
    }

    pub fn publish_directed(&mut self, class: ObjectClassHandle, interactions: Vec<InteractionClassHandle>) -> Result {
        self.check_directed(class, &interactions)?;
        interactions.iter().try_for_each(|&class| self.check_may_publish(self.view.interaction_class_name(class)))?;
        for interaction in interactions {
            self.publication(interaction)?;
            self.me.declarations.published_directed.insert((class, interaction));
        }
        Ok(())
    }

    pub fn unpublish_directed(
        &mut self,
        class: ObjectClassHandle,
        interactions: Option<Vec<InteractionClassHandle>>,
    ) -> Result {
        self.check_directed(class, interactions.as_deref().unwrap_or_default())?;
        let named = |interaction| interactions.as_ref().is_none_or(|named| named.contains(&interaction));
        self.me.declarations.published_directed.retain(|&(at, interaction)| at != class || !named(interaction));
        self.tidy_publications();
        Ok(())
    }
}
