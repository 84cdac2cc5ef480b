//! The arguments of the callbacks that are not messages.

use crate::bindings::federate_ambassador::{self as raw, Data};
use crate::bindings::types::LogicalTime;
use crate::convert::Lift;
use crate::{
    AttributeHandle, FederateHandle, InteractionClassHandle, MessageRetractionHandle, ObjectClass, ObjectClassHandle,
    ObjectInstanceHandle, RestoreFailureReason, RestoreStatus, SaveFailureReason, SaveStatus,
    SynchronizationPointFailureReason, Time, TransportationTypeHandle,
};

/// From the generated type `R`, which stays in its batch.
pub(crate) trait Borrow<'a, R> {
    fn borrow(raw: &'a R, data: &'a Data) -> Self;
}

macro_rules! borrowed {
    ($($raw:ty => $($type:ty),* = |$it:ident| $value:expr;)*) => {$($(
        impl<'a> Borrow<'a, $raw> for $type {
            #[inline]
            fn borrow($it: &'a $raw, _: &'a Data) -> Self {
                $value
            }
        }
    )*)*};
}

borrowed! {
    u32 => FederateHandle, ObjectClassHandle, InteractionClassHandle, TransportationTypeHandle = |it| Lift::lift(*it);
    u64 => ObjectInstanceHandle, MessageRetractionHandle = |it| Lift::lift(*it);
    Vec<u32> => &'a [AttributeHandle], &'a [FederateHandle] = |it| Lift::lift(it.as_slice());
    Vec<u8> => &'a [u8] = |it| it;
    Vec<String> => &'a [String] = |it| it;
    String => &'a str = |it| it;
    raw::SaveFailureReason => SaveFailureReason = |it| Lift::lift(*it);
    raw::RestoreFailureReason => RestoreFailureReason = |it| Lift::lift(*it);
    raw::RestoreStatus => RestoreStatus = |it| Lift::lift(*it);
    (u32, raw::SaveStatus) => (FederateHandle, SaveStatus) = |it| (Lift::lift(it.0), Lift::lift(it.1));
    (String, raw::SynchronizationPointFailureReason) => RegistrationFailure<'a> =
        |it| RegistrationFailure { label: &it.0, reason: Lift::lift(it.1) };
}

impl<T: Time> Borrow<'_, LogicalTime> for T {
    #[inline]
    fn borrow(raw: &LogicalTime, _: &Data) -> Self {
        T::lift(*raw)
    }
}

impl<'a, R, A: Borrow<'a, R>> Borrow<'a, Option<R>> for Option<A> {
    fn borrow(raw: &'a Option<R>, data: &'a Data) -> Self {
        raw.as_ref().map(|raw| A::borrow(raw, data))
    }
}

impl<'a, R, A: Borrow<'a, R>> Borrow<'a, Vec<R>> for Vec<A> {
    fn borrow(raw: &'a Vec<R>, data: &'a Data) -> Self {
        raw.iter().map(|raw| A::borrow(raw, data)).collect()
    }
}

macro_rules! notices {
    ($(
        $(#[$doc:meta])* $name:ident<$($life:lifetime,)? $($time:ident)?> {
            $($(#[$field_doc:meta])* $field:ident: $type:ty,)*
        }
    )*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub struct $name<$($life,)? $($time = f64)?> {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl<'a, $($time: Time)?> Borrow<'a, raw::$name> for $name<$($life,)? $($time)?> {
            fn borrow(raw: &'a raw::$name, data: &'a Data) -> Self {
                Self { $($field: Borrow::borrow(&raw.$field, data),)* }
            }
        }
    )*};
}

notices! {
    /// An instance that has become known.
    Discovery<'a,> {
        /// The instance.
        object: ObjectInstanceHandle,
        /// The class as which this federate knows it.
        class: ObjectClassHandle,
        /// Its name.
        name: &'a str,
        /// Who registered it.
        producing_federate: FederateHandle,
    }
    /// Attributes of one instance.
    InstanceAttributes<'a,> {
        /// The instance.
        object: ObjectInstanceHandle,
        /// The attributes.
        attributes: &'a [AttributeHandle],
    }
    /// Attributes of one instance, with the tag of the call that caused the callback.
    TaggedAttributes<'a,> {
        /// The instance.
        object: ObjectInstanceHandle,
        /// The attributes.
        attributes: &'a [AttributeHandle],
        /// The caller's tag.
        tag: &'a [u8],
    }
    /// Attributes to which someone subscribes.
    RelevantAttributes<'a,> {
        /// The instance.
        object: ObjectInstanceHandle,
        /// The attributes.
        attributes: &'a [AttributeHandle],
        /// The highest rate that a subscriber asks for; `None` if one wants every update.
        update_rate: Option<&'a str>,
    }
    /// Attributes and their owner.
    AttributeOwner<'a,> {
        /// The instance.
        object: ObjectInstanceHandle,
        /// The attributes.
        attributes: &'a [AttributeHandle],
        /// The owner.
        owner: FederateHandle,
    }
    /// How attributes travel.
    AttributeTransportation<'a,> {
        /// The instance.
        object: ObjectInstanceHandle,
        /// The attributes.
        attributes: &'a [AttributeHandle],
        /// The transportation type.
        transportation: TransportationTypeHandle,
    }
    /// How a federate sends an interaction.
    InteractionTransportation<> {
        /// The sender.
        federate: FederateHandle,
        /// The interaction class.
        class: InteractionClassHandle,
        /// The transportation type.
        transportation: TransportationTypeHandle,
    }
    /// The end of a flush.
    FlushGrant<T> {
        /// The federate's time from now on.
        time: T,
        /// The next request must be for this time or later.
        optimistic_time: T,
    }
    /// A synchronization point to achieve.
    Announcement<'a,> {
        /// The point's label.
        label: &'a str,
        /// The registrar's tag.
        tag: &'a [u8],
    }
    /// A synchronization point that every member has achieved.
    Synchronized<'a,> {
        /// The point's label.
        label: &'a str,
        /// Those that reported failure.
        failed: &'a [FederateHandle],
    }
    /// A save to make.
    SaveInstruction<'a, T> {
        /// The save's label.
        label: &'a str,
        /// Present for a timed save.
        time: Option<T>,
    }
    /// A save to go back to.
    RestoreInstruction<'a,> {
        /// The save's label.
        label: &'a str,
        /// This federate's name from now on.
        federate_name: &'a str,
        /// This federate's handle from now on.
        federate: FederateHandle,
    }
    /// How far one federate is with a restore.
    FederateRestoreStatus<> {
        /// Its handle before the restore.
        before: FederateHandle,
        /// Its handle after the restore.
        after: FederateHandle,
        /// How far it is.
        status: RestoreStatus,
    }
}

/// A synchronization point that is not registered.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RegistrationFailure<'a> {
    /// The point's label.
    pub label: &'a str,
    /// Why not.
    pub reason: SynchronizationPointFailureReason,
}

impl Discovery<'_> {
    /// Whether the instance is known as exactly this class.
    pub fn is<C: ObjectClass>(&self) -> bool {
        C::handle().is_ok_and(|class| class == self.class)
    }
}
