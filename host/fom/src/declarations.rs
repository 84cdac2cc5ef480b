//! What one module says, in the same shape for every format. `None` is "not stated".

use std::sync::Arc;

use crate::error::Fault;
use crate::{DataType, Format, Order, ResignAction, Switches};

pub(crate) const OBJECT_ROOT: &str = "HLAobjectRoot";
pub(crate) const INTERACTION_ROOT: &str = "HLAinteractionRoot";
pub(crate) const PRIVILEGE_TO_DELETE: &str = "HLAprivilegeToDeleteObject";
pub(crate) const RELIABLE: &str = "HLAreliable";
pub(crate) const BEST_EFFORT: &str = "HLAbestEffort";

/// The most levels in a class tree, the root included.
pub(crate) const MAX_LEVELS: usize = 256;
const MAX_NAME_BYTES: usize = 1024;

#[derive(Default)]
pub(crate) struct Declarations {
    pub format: Format,
    pub objects: Vec<Class>,
    pub interactions: Vec<Class>,
    pub dimensions: Vec<Named<Extent>>,
    /// Whether each is reliable.
    pub transportations: Vec<Named<Option<bool>>>,
    pub update_rates: Vec<Named<f64>>,
    pub data_types: Vec<Named<DataType>>,
    /// The data type of each kind of user-supplied tag.
    pub tags: Vec<Named<String>>,
    /// The data type of logical time.
    pub time: Option<Named<()>>,
    pub switches: Option<(u32, Switches)>,
    pub warnings: Vec<(u32, String)>,
}

pub(crate) struct Named<T> {
    pub name: String,
    pub line: u32,
    pub value: T,
}

/// A class. Its parent comes before it in the list.
#[derive(Default)]
pub(crate) struct Class {
    pub name: String,
    pub line: u32,
    pub parent: Option<usize>,
    pub properties: Properties,
    pub members: Vec<Named<Properties>>,
    pub directed_interactions: Vec<Named<()>>,
}

/// The columns that classes, attributes and parameters have between them.
#[derive(Default)]
pub(crate) struct Properties {
    pub data_type: Option<String>,
    pub order: Option<Order>,
    pub transportation: Option<String>,
    pub dimensions: Option<Vec<String>>,
    pub semantics: Option<Arc<str>>,
}

#[derive(Default)]
pub(crate) struct Extent {
    pub upper_bound: Option<u64>,
    pub default_range: Option<DefaultRange>,
    /// Of a 1.3 routing space, whose extents span the whole of each dimension that they do not set.
    pub in_space: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DefaultRange {
    Excluded,
    Range(u64, u64),
}

/// Checks the name of `what`.
pub(crate) fn name(text: &str, what: &str, line: u32) -> Result<String, Fault> {
    let problem = if text.is_empty() {
        format!("this {what} has no name; give it one")
    } else if text.len() > MAX_NAME_BYTES {
        format!("this {what}'s name is longer than the limit of {MAX_NAME_BYTES} bytes; shorten it")
    } else if text.contains(char::is_control) {
        format!("the {what} name \"{text}\" holds a control character; remove it")
    } else if what == "class" && text.contains('.') {
        format!("the class name \"{text}\" holds a dot; nest one class in the other instead")
    } else {
        return Ok(text.to_owned());
    };
    Err(Fault::at(line, problem))
}

/// `text` in lower case with only its letters and digits, so that spellings of a keyword agree.
pub(crate) fn keyword(text: &str) -> String {
    let kept = text.chars().filter(|c| c.is_alphanumeric());
    kept.map(|c| c.to_ascii_lowercase()).collect()
}

pub(crate) fn order(text: &str, line: u32) -> Result<Order, Fault> {
    match keyword(text).trim_start_matches("hla") {
        "receive" | "receiveorder" | "ro" => Ok(Order::Receive),
        "timestamp" | "timestamped" | "timestamporder" | "tso" => Ok(Order::Timestamp),
        _ => Err(Fault::at(line, format!("\"{text}\" is not an order; write Receive or TimeStamp"))),
    }
}

/// The name of a transportation type, with the standard two in their standard spelling.
pub(crate) fn transportation(text: &str, line: u32) -> Result<String, Fault> {
    match keyword(text).trim_start_matches("hla") {
        "reliable" => Ok(RELIABLE.to_owned()),
        "besteffort" => Ok(BEST_EFFORT.to_owned()),
        _ => name(text, "transportation", line),
    }
}

pub(crate) fn too_deep(line: u32) -> Fault {
    Fault::at(line, format!("the module is nested deeper than the limit of {MAX_LEVELS} levels; flatten it"))
}

impl Switches {
    /// The on-or-off switches, by their names in a FOM.
    pub(crate) fn flags(&mut self) -> [(&'static str, &mut Option<bool>); 14] {
        [
            ("autoProvide", &mut self.auto_provide),
            ("conveyRegionDesignatorSets", &mut self.convey_region_designator_sets),
            ("conveyProducingFederate", &mut self.convey_producing_federate),
            ("attributeScopeAdvisory", &mut self.attribute_scope_advisory),
            ("attributeRelevanceAdvisory", &mut self.attribute_relevance_advisory),
            ("objectClassRelevanceAdvisory", &mut self.object_class_relevance_advisory),
            ("interactionRelevanceAdvisory", &mut self.interaction_relevance_advisory),
            ("serviceReporting", &mut self.service_reporting),
            ("exceptionReporting", &mut self.exception_reporting),
            ("delaySubscriptionEvaluation", &mut self.delay_subscription_evaluation),
            ("sendServiceReportsToFile", &mut self.send_service_reports_to_file),
            ("advisoriesUseKnownClass", &mut self.advisories_use_known_class),
            ("allowRelaxedDDM", &mut self.allow_relaxed_ddm),
            ("nonRegulatedGrant", &mut self.non_regulated_grant),
        ]
    }
}

impl ResignAction {
    /// Each variant is named as in a FOM.
    pub(crate) const ALL: [Self; 6] = [
        Self::UnconditionallyDivestAttributes,
        Self::DeleteObjects,
        Self::CancelPendingOwnershipAcquisitions,
        Self::DeleteObjectsThenDivest,
        Self::CancelThenDeleteThenDivest,
        Self::NoAction,
    ];
}
