//! Changing and querying how attributes and interactions are sent.

use super::{ObjectEffect, Owned};
use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::declaration::Publication;
use crate::error::Result;
use crate::{
    AttributeHandle, Callback, FederateHandle, InteractionClassHandle, Notice, ObjectClassHandle, ObjectHandle, Order,
    TransportationHandle,
};

impl Ambassador<'_> {
    pub fn transportation_name(&self, handle: TransportationHandle) -> Result<&str> {
        let found = self.view.model.transportation(handle).map(|transportation| transportation.name.as_str());
        found.ok_or_else(|| error!(InvalidTransportationTypeHandle, "there is no transportation type {}", handle.0))
    }

    /// The attributes as a set, if this federate owns them all.
    pub fn owned_set(&self, object: ObjectHandle, attributes: Vec<AttributeHandle>) -> Result<Vec<AttributeHandle>> {
        let known = self.known(object)?;
        let attributes = self.view.attribute_set(known.class, attributes)?;
        attributes.iter().try_for_each(|&attribute| self.owned(known, attribute).map(drop))?;
        Ok(attributes)
    }

    /// The name of the first of these owned attributes that is `faulty`.
    pub fn find_owned(
        &self,
        object: ObjectHandle,
        attributes: &[AttributeHandle],
        faulty: impl Fn(&Owned) -> bool,
    ) -> Option<String> {
        let known = self.known(object).ok()?;
        let found = attributes.iter().find(|&&attribute| known.owned(attribute).is_some_and(&faulty))?;
        Some(format!("{} of {:?}", self.view.attribute_name(*found), known.name))
    }

    pub fn edit_owned(
        &mut self,
        object: ObjectHandle,
        attributes: &[AttributeHandle],
        mut edit: impl FnMut(&mut Owned),
    ) {
        let Some(known) = self.me.instances.known.get_mut(&object) else { return };
        attributes.iter().for_each(|&attribute| known.owned_mut(attribute).map(&mut edit).unwrap_or_default());
    }

    pub fn answer(&mut self, callback: Callback) {
        let bytes = callback.size();
        self.emit(Effect::Answer(Box::new(callback)), bytes);
    }

    pub fn change_attribute_transportation(
        &mut self,
        object: ObjectHandle,
        attributes: Vec<AttributeHandle>,
        transportation: TransportationHandle,
    ) -> Result {
        let attributes = self.owned_set(object, attributes)?;
        self.transportation_name(transportation)?;
        if let Some(attribute) = self.find_owned(object, &attributes, |owned| owned.changing) {
            return Err(error!(AttributeAlreadyBeingChanged, "the last change to {attribute} is not confirmed yet"));
        }
        self.edit_owned(object, &attributes, |owned| owned.changing = true);
        let notice = Notice::ConfirmAttributeTransportationTypeChange { transportation };
        self.answer(Callback::Attributes { object, attributes, notice });
        Ok(())
    }

    pub fn change_default_transportation(
        &mut self,
        class: ObjectClassHandle,
        attributes: Vec<AttributeHandle>,
        transportation: TransportationHandle,
    ) -> Result {
        let attributes = self.view.attribute_set(class, attributes)?;
        self.transportation_name(transportation)?;
        let defaults = attributes.into_iter().map(|attribute| ((class, attribute), transportation));
        self.me.declarations.default_transportations.extend(defaults);
        Ok(())
    }

    pub fn change_attribute_order(
        &mut self,
        object: ObjectHandle,
        attributes: Vec<AttributeHandle>,
        order: Order,
    ) -> Result {
        let attributes = self.owned_set(object, attributes)?;
        self.edit_owned(object, &attributes, |owned| owned.order = order);
        Ok(())
    }

    pub fn change_default_order(
        &mut self,
        class: ObjectClassHandle,
        attributes: Vec<AttributeHandle>,
        order: Order,
    ) -> Result {
        let attributes = self.view.attribute_set(class, attributes)?;
        self.me.declarations.default_orders.extend(attributes.into_iter().map(|attribute| ((class, attribute), order)));
        Ok(())
    }

    fn published_interaction(&mut self, class: InteractionClassHandle) -> Result<&mut Publication> {
        let name = &self.view.interaction_class(class)?.name;
        let publication = self.me.declarations.published_interactions.get_mut(&class);
        publication.ok_or_else(|| error!(InteractionClassNotPublished, "this federate does not publish {name}"))
    }

    pub fn change_interaction_order(&mut self, class: InteractionClassHandle, order: Order) -> Result {
        self.published_interaction(class)?.order = order;
        Ok(())
    }

    pub fn change_interaction_transportation(
        &mut self,
        class: InteractionClassHandle,
        transportation: TransportationHandle,
    ) -> Result {
        self.published_interaction(class)?;
        self.transportation_name(transportation)?;
        ensure!(
            !std::mem::replace(&mut self.published_interaction(class)?.changing, true),
            InteractionClassAlreadyBeingChanged,
            "the last change to {} is not confirmed yet",
            self.view.interaction_class_name(class)
        );
        self.answer(Callback::ConfirmInteractionTransportationTypeChange {
            federate: self.me.handle,
            class,
            transportation,
        });
        Ok(())
    }

    pub fn query_attribute_transportation(&mut self, object: ObjectHandle, attribute: AttributeHandle) -> Result {
        self.view.check_attribute(self.known(object)?.class, attribute)?;
        self.emit_object(ObjectEffect::QueryAttributeTransportation { object, attribute }, 0);
        Ok(())
    }

    pub fn query_interaction_transportation(
        &mut self,
        federate: FederateHandle,
        class: InteractionClassHandle,
    ) -> Result {
        self.view.interaction_class(class)?;
        self.member(federate)?;
        self.emit_object(ObjectEffect::QueryInteractionTransportation { federate, class }, 0);
        Ok(())
    }
}

impl Commit<'_> {
    pub fn report_attribute_transportation(
        &mut self,
        from: FederateHandle,
        object: ObjectHandle,
        attribute: AttributeHandle,
    ) {
        let owner = self.shared.registry.objects.get(&object).and_then(|object| object.owner(attribute));
        let owned = owner.and_then(|owner| self.federates[owner].instances.known.get(&object)?.owned(attribute));
        let defined = self.shared.model.attribute(attribute).map(|attribute| attribute.transportation);
        if let Some(transportation) = owned.map(|owned| owned.transportation).or(defined) {
            self.notice(
                from,
                from,
                object,
                vec![attribute],
                Notice::ReportAttributeTransportationType { transportation },
            );
        }
    }

    pub fn report_interaction_transportation(
        &mut self,
        from: FederateHandle,
        federate: FederateHandle,
        class: InteractionClassHandle,
    ) {
        let publication = self.federates[federate].declarations.published_interactions.get(&class);
        let defined = self.shared.model.interaction_class(class).map(|class| class.transportation);
        if let Some(transportation) = publication.map(|publication| publication.transportation).or(defined) {
            self.notify(from, from, Callback::ReportInteractionTransportationType { federate, class, transportation });
        }
    }
}
