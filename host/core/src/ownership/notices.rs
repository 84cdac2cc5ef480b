//! What a callback about attributes changes for the federate that takes it.

use super::{Divesting, Stage};
use crate::ambassador::Ambassador;
use crate::{AttributeHandle, Callback, Notice, ObjectHandle};

impl Ambassador<'_> {
    /// Applies the notice, and drops from `attributes` those that the federate's own calls have made it wrong for.
    pub fn heed(&mut self, object: ObjectHandle, attributes: &mut Vec<AttributeHandle>, notice: &Notice) {
        let me = &*self.me;
        // A federate can still bring back what it has deleted in its future, so that too must stay up to date.
        let deleted = || me.instances.deleted.iter().find(|((_, own), _)| *own == object);
        let (time, class) = match me.instances.known.get(&object) {
            Some(known) => (None, known.class),
            None => match deleted() {
                Some(((time, _), (_, known))) => (Some(*time), known.class),
                None => return attributes.clear(),
            },
        };
        let gained = matches!(notice, Notice::AttributeOwnershipAcquisitionNotification { .. });
        let answers = matches!(
            notice,
            Notice::AttributeOwnershipUnavailable { .. }
                | Notice::ConfirmAttributeOwnershipAcquisitionCancellation
                | Notice::ConfirmAttributeTransportationTypeChange { .. }
        );
        if time.is_some() && (gained || answers) {
            let answer =
                Callback::Attributes { object, attributes: std::mem::take(attributes), notice: notice.clone() };
            return self.me.instances.unheard.entry(object).or_default().push(answer);
        }
        let fresh: Vec<_> =
            attributes.iter().filter(|_| gained).map(|&attribute| self.fresh(class, attribute)).collect();
        let instances = &mut self.me.instances;
        let known = match time {
            Some(time) => instances.deleted.get_mut(&(time, object)).map(|(_, known)| known),
            None => instances.known.get_mut(&object),
        };
        let Some(known) = known else { return };
        let named = |attribute: &AttributeHandle| attributes.binary_search(attribute).is_ok();
        match notice {
            Notice::AttributeOwnershipAcquisitionNotification { .. } => {
                known.acquiring.retain(|(attribute, _)| !named(attribute));
                known.owned.extend(fresh);
                known.owned.sort_by_key(|owned| owned.attribute);
            }
            // A newer request for the same attribute stays.
            Notice::AttributeOwnershipUnavailable { .. } | Notice::ConfirmAttributeOwnershipAcquisitionCancellation => {
                known.acquiring.retain(|(attribute, acquiring)| !named(attribute) || acquiring.stage != Stage::Lost);
            }
            Notice::RequestDivestitureConfirmation { .. } => attributes.retain(|&attribute| {
                let offered = known.owned_mut(attribute).filter(|owned| owned.divesting != Divesting::No);
                offered.map(|owned| owned.divesting = Divesting::Wanted).is_some()
            }),
            Notice::ConfirmAttributeTransportationTypeChange { transportation } => attributes.retain(|&attribute| {
                let changing = known.owned_mut(attribute).filter(|owned| owned.changing);
                changing.map(|owned| (owned.transportation, owned.changing) = (*transportation, false)).is_some()
            }),
            Notice::RequestAttributeOwnershipRelease { .. }
            | Notice::ProvideAttributeValueUpdate { .. }
            | Notice::TurnUpdatesOnForObjectInstance { .. }
            | Notice::TurnUpdatesOffForObjectInstance => {
                attributes.retain(|&attribute| known.owned(attribute).is_some())
            }
            Notice::RequestAttributeOwnershipAssumption { .. } => attributes.retain(|&attribute| {
                let free = known.owned(attribute).is_none() && known.acquiring(attribute).is_none();
                free && self.me.declarations.publishes(class, attribute)
            }),
            _ => {}
        }
        if time.is_some() {
            attributes.clear();
        }
    }
}
