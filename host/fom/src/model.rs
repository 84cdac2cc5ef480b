//! The merged object model, as the RTI's services see it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::codec::Layouts;
use crate::merge::{Merge, Role};
use crate::{DataType, Error, Module, mim};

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
#[non_exhaustive]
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
    /// What the FOM says of it, in prose.
    pub semantics: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    pub name: String,
    /// The class that declares it.
    pub class: ObjectClassHandle,
    pub data_type: Option<String>,
    pub order: Order,
    pub transportation: TransportationHandle,
    /// In ascending order.
    pub dimensions: Vec<DimensionHandle>,
    /// What the FOM says of it, in prose.
    pub semantics: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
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
    /// What the FOM says of it, in prose.
    pub semantics: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameter {
    pub name: String,
    /// The class that declares it.
    pub class: InteractionClassHandle,
    pub data_type: Option<String>,
    /// What the FOM says of it, in prose.
    pub semantics: Option<Arc<str>>,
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

/// How much a model holds beyond the two roots and the management classes. A member counts once,
/// at the class that declares it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub object_classes: usize,
    pub attributes: usize,
    pub interaction_classes: usize,
    pub parameters: usize,
}

/// The MIM and any number of FOM modules, merged. Clones share their tables.
#[derive(Clone)]
pub struct Model(pub(crate) Arc<Tables>);

#[derive(Clone, Default)]
pub(crate) struct Tables {
    pub object_classes: Vec<ObjectClass>,
    pub attributes: Vec<Attribute>,
    pub interaction_classes: Vec<InteractionClass>,
    pub parameters: Vec<Parameter>,
    pub dimensions: Vec<Dimension>,
    pub transportations: Vec<Transportation>,
    pub warnings: Vec<String>,
    /// What the tables above are derived from.
    pub merge: Arc<Merge>,
    pub recipe: Recipe,
    /// Worked out for the first value.
    pub layouts: Arc<OnceLock<Layouts>>,
}

/// All that determines a model. It is also the serialised form, so that a model read from an
/// untrusted file has passed the same checks as any other.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub mim: Option<Module>,
    pub modules: Vec<Module>,
    pub attribute_orders: BTreeMap<AttributeHandle, Order>,
    pub interaction_orders: BTreeMap<InteractionClassHandle, Order>,
}

macro_rules! tables {
    ($($one:ident, $all:ident: $handle:ident => $item:ident;)*) => {
        impl Model {$(
            #[inline]
            pub fn $one(&self, handle: $handle) -> Option<&$item> {
                self.0.$all.get(handle.0.checked_sub(1)? as usize)
            }

            pub fn $all(&self) -> impl Iterator<Item = ($handle, &$item)> {
                (1..).map($handle).zip(&self.0.$all)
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
    /// The built-in MIM alone: the union of the 2010 and the 2025 management object models.
    pub fn standard() -> Self {
        static STANDARD: LazyLock<Model> = LazyLock::new(|| {
            let mut merge = Merge::default();
            merge
                .add(mim::NAME, &mim::declarations(), Role::BuiltIn)
                .and_then(|()| Model::build(merge, Recipe::default()))
                .expect("the built-in MIM is consistent")
        });
        STANDARD.clone()
    }

    /// The built-in MIM and `modules`, in order.
    pub fn new(modules: &[Module]) -> Result<Self, Error> {
        Self::standard().merged(modules)
    }

    /// As [`Model::new`], but what `mim` defines replaces the built-in definition.
    pub fn with_mim(mim: &Module, modules: &[Module]) -> Result<Self, Error> {
        let mut merge = Merge::clone(&Self::standard().0.merge);
        merge.add(mim.name(), mim.declarations(), Role::Mim)?;
        let recipe = Recipe { mim: Some(mim.clone()), ..Recipe::default() };
        Self::extend(merge, recipe, modules)
    }

    /// This model with `modules` added. Every handle keeps its meaning.
    pub fn merged(&self, modules: &[Module]) -> Result<Self, Error> {
        if modules.iter().all(|module| self.modules().contains(module)) {
            return Ok(self.clone());
        }
        Self::extend(Merge::clone(&self.0.merge), self.0.recipe.clone(), modules)
    }

    fn extend(mut merge: Merge, mut recipe: Recipe, modules: &[Module]) -> Result<Self, Error> {
        for module in modules {
            if !recipe.modules.contains(module) {
                merge.admit(module)?;
                recipe.modules.push(module.clone());
            }
        }
        Self::build(merge, recipe)
    }

    fn build(merge: Merge, recipe: Recipe) -> Result<Self, Error> {
        let mut tables = merge.into_tables()?;
        tables.recipe.mim = recipe.mim.clone();
        tables.recipe.modules = recipe.modules.clone();
        Ok(Self(Arc::new(tables)).with_orders_of(&recipe))
    }

    fn with_orders_of(mut self, recipe: &Recipe) -> Self {
        for (&attribute, &order) in &recipe.attribute_orders {
            self.set_attribute_order(attribute, order);
        }
        for (&class, &order) in &recipe.interaction_orders {
            self.set_interaction_order(class, order);
        }
        self
    }

    /// Overrides the FOM's order, here and in later merges. An unknown handle changes nothing.
    pub fn set_attribute_order(&mut self, attribute: AttributeHandle, order: Order) {
        if self.attribute(attribute).is_some() {
            let tables = Arc::make_mut(&mut self.0);
            tables.attributes[attribute.0 as usize - 1].order = order;
            tables.recipe.attribute_orders.insert(attribute, order);
        }
    }

    /// Overrides the FOM's order for this class alone, here and in later merges. An unknown handle
    /// changes nothing.
    pub fn set_interaction_order(&mut self, class: InteractionClassHandle, order: Order) {
        if self.interaction_class(class).is_some() {
            let tables = Arc::make_mut(&mut self.0);
            tables.interaction_classes[class.0 as usize - 1].order = order;
            tables.recipe.interaction_orders.insert(class, order);
        }
    }

    /// The FOM modules in the order of merging, each once, without the MIM.
    pub fn modules(&self) -> &[Module] {
        &self.0.recipe.modules
    }

    /// The MIM given to [`Model::with_mim`].
    pub fn mim(&self) -> Option<&Module> {
        self.0.recipe.mim.as_ref()
    }

    /// What is odd about the modules but did not stop the merge, as `file:line: text`.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The named update rate, in updates per second.
    pub fn update_rate(&self, name: &str) -> Option<f64> {
        self.0.merge.update_rates.get(name).map(|rate| rate.value)
    }

    /// Every update rate, by name.
    pub fn update_rates(&self) -> impl Iterator<Item = (&str, f64)> {
        let rates = self.0.merge.update_rates.iter();
        rates.map(|(name, rate)| (name.as_str(), rate.value))
    }

    pub fn switches(&self) -> &Switches {
        &self.0.merge.switches
    }

    /// What the time table asks for, if any module has one.
    pub fn time_type(&self) -> Option<TimeType> {
        self.0.merge.time_type.as_ref().map(|time| time.value)
    }

    pub fn data_type(&self, name: &str) -> Option<&DataType> {
        self.0.merge.data_types.get(name).map(|found| &*found.value)
    }

    /// Every data type, the standard's too, by name.
    pub fn data_types(&self) -> impl Iterator<Item = (&str, &DataType)> {
        let types = self.0.merge.data_types.iter();
        types.map(|(name, found)| (name.as_str(), &*found.value))
    }

    pub fn counts(&self) -> Counts {
        let (object_classes, attributes) = self.0.merge.objects.counts();
        let (interaction_classes, parameters) = self.0.merge.interactions.counts();
        Counts { object_classes, attributes, interaction_classes, parameters }
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::standard()
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.0.recipe == other.0.recipe
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.0.recipe).finish()
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.recipe.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let recipe = Recipe::deserialize(deserializer)?;
        match &recipe.mim {
            Some(mim) => Self::with_mim(mim, &recipe.modules),
            None => Self::new(&recipe.modules),
        }
        .map(|model| model.with_orders_of(&recipe))
        .map_err(serde::de::Error::custom)
    }
}
