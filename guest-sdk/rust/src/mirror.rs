//! A local copy of other federates' objects.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Discovery, ObjectClass, ObjectInstanceHandle, Reflection, Result, Time};

/// The known instances of one class, with the last value of each attribute. Hand it each discovery, reflection and
/// removal; it ignores those of other classes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Mirror<C>(BTreeMap<ObjectInstanceHandle, Instance<C>>);

/// One instance in a [`Mirror`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Instance<C> {
    /// Its handle.
    pub handle: ObjectInstanceHandle,
    /// Its name.
    pub name: String,
    /// The last value of each attribute.
    pub attributes: C,
}

impl<C: ObjectClass + Default> Mirror<C> {
    /// Adds the instance if it is a `C`.
    pub fn discover(&mut self, discovery: &Discovery<'_>) -> Option<&Instance<C>> {
        let handle = discovery.is::<C>().then_some(discovery.object)?;
        let instance = Instance { handle, name: discovery.name.to_owned(), attributes: C::default() };
        Some(self.0.entry(handle).insert_entry(instance).into_mut())
    }

    /// Takes in the new values, and returns the instance if it is one of these.
    pub fn reflect<T: Time>(&mut self, reflection: &Reflection<'_, T>) -> Result<Option<&Instance<C>>> {
        let Some(instance) = self.0.get_mut(&reflection.object) else { return Ok(None) };
        reflection.apply_to(&mut instance.attributes)?;
        Ok(Some(instance))
    }

    /// Forgets an instance.
    pub fn remove(&mut self, object: ObjectInstanceHandle) -> Option<Instance<C>> {
        self.0.remove(&object)
    }

    /// The instance with this handle.
    pub fn get(&self, object: ObjectInstanceHandle) -> Option<&Instance<C>> {
        self.0.get(&object)
    }

    /// The instances, in the same order on every run.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Instance<C>> {
        self.0.values()
    }
}
