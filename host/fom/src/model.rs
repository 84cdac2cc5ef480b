//! The merged object model, as the RTI's services see it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub u32);
    )*};
}

// Handles count from 1 in order of definition, and a merge never changes one.
handles! {
    /// An object class. HLAobjectRoot is 1.
    ObjectClassHandle;
    /// An attribute: the same number at the class that declares it and at every subclass.
    AttributeHandle;
    /// An interaction class. HLAinteractionRoot is 1.
    InteractionClassHandle;
    /// A parameter: the same number at the class that declares it and at every subclass.
    ParameterHandle;
    /// A dimension.
    DimensionHandle;
    /// A transportation type.
    TransportationHandle;
}

impl AttributeHandle {
    /// HLAprivilegeToDeleteObject.
    pub const PRIVILEGE_TO_DELETE: Self = Self(1);
}

impl TransportationHandle {
    /// HLAreliable.
    pub const RELIABLE: Self = Self(1);
    /// HLAbestEffort.
    pub const BEST_EFFORT: Self = Self(2);
}

/// The order in which messages are delivered. A FOM names only `Receive` and `Timestamp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    Receive,
    Priority,
    Causal,
    CausalTotal,
    Timestamp,
}

/// The federation's representation of logical time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TimeType {
    Float64,
    Integer64,
}

/// What happens to a federate's objects and attributes when it resigns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ResignAction {
    UnconditionallyDivestAttributes,
    DeleteObjects,
    CancelPendingOwnershipAcquisitions,
    DeleteObjectsThenDivest,
    CancelThenDeleteThenDivest,
    NoAction,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ObjectClass {
    /// The full path, from HLAobjectRoot.
    pub name: String,
    pub parent: Option<ObjectClassHandle>,
    /// Every available attribute, inherited ones too, in ascending order.
    pub attributes: Vec<AttributeHandle>,
    /// The dimensions that a 2025 FOM gives the class, inherited ones too, in ascending order.
    pub dimensions: Vec<DimensionHandle>,
    /// The interactions that may be directed at an instance, inherited ones too, in ascending order.
    pub directed_interactions: Vec<InteractionClassHandle>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attribute {
    pub name: String,
    /// The class that declares it.
    pub class: ObjectClassHandle,
    pub data_type: Option<String>,
    pub order: Order,
    pub transportation: TransportationHandle,
    /// In ascending order.
    pub dimensions: Vec<DimensionHandle>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InteractionClass {
    /// The full path, from HLAinteractionRoot.
    pub name: String,
    pub parent: Option<InteractionClassHandle>,
    /// Every available parameter, inherited ones too, in ascending order.
    pub parameters: Vec<ParameterHandle>,
    pub order: Order,
    pub transportation: TransportationHandle,
    /// In ascending order.
    pub dimensions: Vec<DimensionHandle>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    /// The class that declares it.
    pub class: InteractionClassHandle,
    pub data_type: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dimension {
    pub name: String,
    /// The dimension spans `0..upper_bound`.
    pub upper_bound: u64,
    /// The half-open range of a region that leaves the dimension out; `None` is "Excluded".
    pub default_range: Option<(u64, u64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transportation {
    pub name: String,
    pub reliable: bool,
}

/// The switches table. `None` means that no module sets the switch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Switches {
    pub auto_provide: Option<bool>,
    pub convey_region_designator_sets: Option<bool>,
    pub convey_producing_federate: Option<bool>,
    pub attribute_scope_advisory: Option<bool>,
    pub attribute_relevance_advisory: Option<bool>,
    pub object_class_relevance_advisory: Option<bool>,
    pub interaction_relevance_advisory: Option<bool>,
    pub service_reporting: Option<bool>,
    pub exception_reporting: Option<bool>,
    pub delay_subscription_evaluation: Option<bool>,
    pub send_service_reports_to_file: Option<bool>,
    pub advisories_use_known_class: Option<bool>,
    pub allow_relaxed_ddm: Option<bool>,
    pub non_regulated_grant: Option<bool>,
    pub automatic_resign_action: Option<ResignAction>,
}

/// The MIM and any number of FOM modules, merged.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub(crate) object_classes: Vec<ObjectClass>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) interaction_classes: Vec<InteractionClass>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) dimensions: Vec<Dimension>,
    pub(crate) transportations: Vec<Transportation>,
    pub(crate) update_rates: BTreeMap<String, f64>,
    pub(crate) switches: Switches,
    pub(crate) time_type: Option<TimeType>,
}

macro_rules! tables {
    ($($one:ident, $all:ident: $handle:ident => $item:ident;)*) => {
        impl Model {$(
            #[inline]
            pub fn $one(&self, handle: $handle) -> Option<&$item> {
                self.$all.get(handle.0.checked_sub(1)? as usize)
            }

            pub fn $all(&self) -> impl Iterator<Item = ($handle, &$item)> {
                (1..).map($handle).zip(&self.$all)
            }
        )*}
    };
}

tables! {
    object_class, object_classes: ObjectClassHandle => ObjectClass;
    attribute, attributes: AttributeHandle => Attribute;
    interaction_class, interaction_classes: InteractionClassHandle => InteractionClass;
    parameter, parameters: ParameterHandle => Parameter;
    dimension, dimensions: DimensionHandle => Dimension;
    transportation, transportations: TransportationHandle => Transportation;
}

impl Model {
    /// The named update rate, in updates per second.
    pub fn update_rate(&self, name: &str) -> Option<f64> {
        self.update_rates.get(name).copied()
    }

    pub fn switches(&self) -> &Switches {
        &self.switches
    }

    /// What the time table asks for, if any module has one.
    pub fn time_type(&self) -> Option<TimeType> {
        self.time_type
    }
}
