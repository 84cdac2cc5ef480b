//! The HLA services as a state machine, with no I/O, clock or threads.
//!
//! A host lends each federate its [`Turn`]. Calls are checked and answered from the federate's own
//! state and a read-only view of the rest, so turns may run on any threads. Their effects wait in an
//! outbox until [`Federation::commit`] applies them in order of handle.
//!
//! Each service group is a folder. Its calls are methods of `Ambassador`, and its effects methods of `Commit`.

#[macro_use]
mod error;

mod ambassador;
mod call;
mod callback;
mod commit;
mod declaration;
mod delivery;
mod digest;
mod federate;
mod federation;
mod handles;
mod host;
mod message;
mod mom;
mod object;
mod ownership;
mod regions;
mod settings;
mod shared;
mod support;
mod time;
mod turn;

pub use call::{Advance, AttributeRegions, Call, Execution, Reply, ServiceGroup, Switch};
pub use callback::{
    Callback, Delivery, Notice, RestoreFailure, RestoreStatus, SaveFailure, SaveStatus, SynchronizationFailure,
};
pub use error::{Error, ErrorKind};
pub use federation::stall::{Idle, Stall, Wait};
pub use handles::{FederateHandle, ObjectHandle, RegionHandle, RetractionHandle};
pub use host::{Federation, Membership, Status};
pub use message::{MAX_MESSAGE_BYTES, Mark, Message, Payload, Stamp, Subject};
pub use regions::{Extent, Range};
pub use settings::{Allow, Classes, Limits, Link, MAX_FEDERATES, Network, Seat, Settings, TimePolicy};
pub use time::LogicalTime;
pub use turn::Turn;
pub use wasmrti_fom::{
    AttributeHandle, DimensionHandle, InteractionClassHandle, Model, Module, ObjectClassHandle, Order, ParameterHandle,
    ResignAction, TimeType, TransportationHandle,
};
