//! Copying a federate's state, for rollback and for saves. A state is the SDK's clock, then the federate's own bytes.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::bindings::state_transfer;
use crate::{Error, ErrorKind, Result, Rti, Time};

type Give<F> = fn(&F, &mut Vec<u8>) -> Result;
type Take<F> = fn(&mut F, &[u8]) -> Result;

/// How a [`Federate`](crate::Federate) gives and takes its state. All that changes as it runs must be in there.
pub struct Transfer<F>(Option<(Give<F>, Take<F>)>);

impl<F: Serialize + DeserializeOwned> Transfer<F> {
    /// The whole value, through serde. The format is postcard, which has no `flatten` and no untagged enums.
    pub const SERDE: Self = Self::new(
        |federate, out| append(federate, std::mem::take(out)).map(|longer| *out = longer),
        |federate, state| take(state).map(|(taken, _)| *federate = taken),
    );
}

impl<F> Transfer<F> {
    /// The federate cannot give its state.
    pub const NONE: Self = Self(None);

    /// `give` appends the state to a buffer, and `take` gets back what was appended.
    pub const fn new(give: fn(&F, &mut Vec<u8>) -> Result, take: fn(&mut F, &[u8]) -> Result) -> Self {
        Self(Some((give, take)))
    }

    pub(crate) fn is_some(&self) -> bool {
        self.0.is_some()
    }

    fn functions(&self) -> Result<(Give<F>, Take<F>)> {
        self.0.ok_or_else(|| Error::other("the host asks for this federate's state, but it has set no `STATE`"))
    }

    fn whole<T: Time>(&self, rti: &Rti<T>, federate: &F) -> Result<Vec<u8>> {
        let (give, _) = self.functions()?;
        let mut state = append(&rti.clock, Vec::with_capacity(256))?;
        give(federate, &mut state)?;
        Ok(state)
    }

    pub(crate) fn give<T: Time>(&self, rti: &Rti<T>, federate: &F) -> Result {
        Ok(state_transfer::give_state(&self.whole(rti, federate)?)?)
    }

    pub(crate) fn take(&self, federate: &mut F, state: &[u8]) -> Result {
        (self.functions()?.1)(federate, state)
    }

    pub(crate) fn save<T: Time>(&self, rti: &mut Rti<T>, federate: &F, label: &str) -> Result {
        let mut steps = || {
            rti.federate_save_begun()?;
            if !self.is_some() {
                return rti.federate_save_not_complete();
            }
            let save = (self.whole(rti, federate)?, rti.held.clone());
            rti.federate_save_complete()?;
            rti.saves.insert(label.to_owned(), save);
            Ok(())
        };
        // Another federate may have failed the save already. A callback will say so.
        steps().or_else(|error| if error.kind() == ErrorKind::SaveNotInitiated { Ok(()) } else { Err(error) })
    }

    pub(crate) fn restore<T: Time>(&self, rti: &mut Rti<T>, federate: &mut F, label: &str) -> Result {
        let Some((state, held)) = self.0.and_then(|_| rti.saves.get(label).cloned()) else {
            return rti.federate_restore_not_complete();
        };
        let used = rti.take_clock(&state)?;
        rti.held = held;
        self.take(federate, &state[used..])?;
        rti.federate_restore_complete()
    }
}

pub(crate) fn append(value: &impl Serialize, out: Vec<u8>) -> Result<Vec<u8>> {
    postcard::to_extend(value, out)
        .map_err(|error| Error::new(ErrorKind::CouldNotEncode, format!("cannot serialise the state: {error}")))
}

pub(crate) fn take<V: DeserializeOwned>(state: &[u8]) -> Result<(V, &[u8])> {
    postcard::take_from_bytes(state)
        .map_err(|error| Error::new(ErrorKind::CouldNotDecode, format!("cannot read the state: {error}")))
}
