//! Asking owners for values.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Asked, ObjectEffect};
use crate::ambassador::Ambassador;
use crate::commit::Commit;
use crate::error::Result;
use crate::{AttributeHandle, Extent, FederateHandle, Notice, ObjectClassHandle, ObjectHandle, Payload};

impl Ambassador<'_> {
    fn everywhere(&self, class: ObjectClassHandle, attributes: Vec<AttributeHandle>) -> Result<Asked> {
        Ok(self.view.attribute_set(class, attributes)?.into_iter().map(|attribute| (attribute, None)).collect())
    }

    pub fn request_instance_update(
        &mut self,
        object: ObjectHandle,
        attributes: Vec<AttributeHandle>,
        tag: Vec<u8>,
    ) -> Result {
        let attributes = self.everywhere(self.known(object)?.class, attributes)?;
        Payload::check_size(tag.len())?;
        let bytes = tag.len() + size_of_val(&*attributes);
        self.emit_object(ObjectEffect::RequestInstance { object, attributes, tag: tag.into() }, bytes);
        Ok(())
    }

    pub fn request_class_update(
        &mut self,
        class: ObjectClassHandle,
        attributes: Vec<AttributeHandle>,
        tag: Vec<u8>,
    ) -> Result {
        self.request_update_of_class(class, self.everywhere(class, attributes)?, tag, 0)
    }

    pub fn request_update_of_class(
        &mut self,
        class: ObjectClassHandle,
        attributes: Asked,
        tag: Vec<u8>,
        bytes: usize,
    ) -> Result {
        self.check_may_subscribe(self.view.object_class_name(class))?;
        Payload::check_size(tag.len())?;
        let bytes = bytes + tag.len() + size_of_val(&*attributes);
        self.emit_object(ObjectEffect::RequestClass { class, attributes, tag: tag.into() }, bytes);
        Ok(())
    }
}

impl Commit<'_> {
    pub fn request_class_update(
        &mut self,
        from: FederateHandle,
        class: ObjectClassHandle,
        attributes: &Asked,
        tag: &Arc<[u8]>,
    ) {
        let mut objects = self.instances_of([class].into_iter());
        objects.sort_unstable();
        objects.into_iter().for_each(|object| self.request_update(from, object, attributes, tag));
    }

    pub fn request_update(&mut self, from: FederateHandle, object: ObjectHandle, attributes: &Asked, tag: &Arc<[u8]>) {
        self.ask_owners(from, from, object, attributes, tag);
    }

    pub fn ask_owners(
        &mut self,
        payer: FederateHandle,
        asker: FederateHandle,
        handle: ObjectHandle,
        attributes: &Asked,
        tag: &Arc<[u8]>,
    ) {
        let shared = &*self.shared;
        let Some(object) = shared.registry.objects.get(&handle).filter(|object| object.deleted_by.is_none()) else {
            return;
        };
        if !self.federates[asker].seat.allow.subscribe.contains(shared.object_class_name(object.class)) {
            return;
        }
        let mut owners: BTreeMap<FederateHandle, Vec<AttributeHandle>> = BTreeMap::new();
        for (attribute, asked) in attributes {
            let Some(holding) = object.holding(*attribute).filter(|holding| holding.owner != asker) else { continue };
            let available = shared.dimensions(object.class, *attribute);
            let overlaps = match (asked, shared.registry.extents(&holding.regions)) {
                (Some(asked), Some(mut sent)) => {
                    sent.any(|sent: &Extent| asked.iter().any(|asked| asked.overlaps(sent, &available, &shared.model)))
                }
                _ => true,
            };
            if overlaps {
                owners.entry(holding.owner).or_default().push(*attribute);
            }
        }
        if let Some(attributes) = owners.remove(&FederateHandle::RTI) {
            self.provide_for_rti(payer, handle, &attributes);
        }
        for (owner, attributes) in owners {
            self.notice(payer, owner, handle, attributes, Notice::ProvideAttributeValueUpdate { tag: tag.clone() });
        }
    }
}
