//! Reserving the names of instances.

use super::ObjectEffect;
use super::registry::NameUse;
use crate::ambassador::Ambassador;
use crate::commit::Commit;
use crate::error::{Result, check_length, quote};
use crate::{Callback, FederateHandle};

fn weight(names: &[String]) -> usize {
    names.iter().map(|name| size_of::<String>() + name.len()).sum()
}

impl Ambassador<'_> {
    pub fn check_names(&self, more: usize) -> Result {
        let (instances, most) = (&self.me.instances, self.me.seat.limits.names);
        let held = instances.reserved.len() as u64 + instances.reserving + self.me.account.points;
        ensure!(held + more as u64 <= most, LimitExceeded, "limits.names is {most}");
        Ok(())
    }

    pub fn reserve_names(&mut self, mut names: Vec<String>, multiple: bool) -> Result {
        ensure!(!names.is_empty(), NameSetWasEmpty, "no name was given");
        for name in &names {
            ensure!(!name.is_empty(), IllegalName, "a name may not be empty");
            ensure!(
                !name.starts_with("HLA"),
                IllegalName,
                "{} begins with \"HLA\", which is kept for the RTI",
                quote(name)
            );
            check_length("an instance's name", name)?;
        }
        names.sort_unstable();
        names.dedup();
        names.shrink_to_fit();
        self.check_names(names.len())?;
        self.me.instances.reserving += names.len() as u64;
        let bytes = weight(&names);
        self.emit_object(ObjectEffect::Reserve { names, multiple }, bytes);
        Ok(())
    }

    pub fn note_reservation(&mut self, names: &[String], succeeded: bool) {
        self.me.instances.reserving -= names.len() as u64;
        if succeeded {
            self.me.instances.reserved.extend(names.iter().cloned());
        }
    }

    pub fn release_names(&mut self, names: Vec<String>) -> Result {
        let reserved = &mut self.me.instances.reserved;
        if let Some(name) = names.iter().find(|name| !reserved.contains(*name)) {
            return Err(error!(
                ObjectInstanceNameNotReserved,
                "{} is not reserved by this federate, or is in use",
                quote(name)
            ));
        }
        names.iter().for_each(|name| _ = reserved.remove(name));
        let bytes = weight(&names);
        self.emit_object(ObjectEffect::Release { names }, bytes);
        Ok(())
    }
}

impl Commit<'_> {
    pub fn reserve(&mut self, from: FederateHandle, mut names: Vec<String>, multiple: bool) {
        let taken = &mut self.shared.registry.names;
        let succeeded = names.iter().all(|name| !taken.contains_key(name.as_str()));
        if succeeded {
            taken.extend(names.iter().map(|name| (name.as_str().into(), NameUse::Reserved(from))));
        }
        let callback = match multiple {
            true => Callback::MultipleObjectInstanceNameReservation { names, succeeded },
            false => Callback::ObjectInstanceNameReservation { name: names.pop().unwrap_or_default(), succeeded },
        };
        self.notify(from, from, callback);
    }

    pub fn release_name(&mut self, from: FederateHandle, name: &str) {
        if self.shared.registry.names.get(name) == Some(&NameUse::Reserved(from)) {
            self.shared.registry.names.remove(name);
        }
    }

    pub fn release_all_names(&mut self, from: FederateHandle) {
        let federate = &self.federates[from];
        if federate.instances.reserving > 0 || federate.account.overrun.is_some() {
            self.shared.registry.names.retain(|_, name| *name != NameUse::Reserved(from));
        }
        for name in std::mem::take(&mut self.federates[from].instances.reserved) {
            self.release_name(from, &name);
        }
    }
}
