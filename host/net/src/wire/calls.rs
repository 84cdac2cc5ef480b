//! The alternatives of `CallRequest` that a joined federate makes. Each overload has its own.

use wasmrti_core::Call::*;
use wasmrti_core::{Advance as How, Call, Stamp, Switch};

use super::Exception;
use super::field::{Field, Fields, Nowhere, Repeated};
use super::values::Interval;

/// The protocol has no tie-break.
macro_rules! at {
    ($time:ident) => {
        Some(Stamp { $time, tie_break: 0 })
    };
}

messages! { Call, read, write;
    19 [ResignFederationExecution { action }] action 1;
    21 [RegisterFederationSynchronizationPoint { label, tag, members }] label 1, tag 2, members 3;
    20 [RegisterFederationSynchronizationPoint { label, tag, members }] label 1, tag 2, members Nowhere;
    22 [SynchronizationPointAchieved { label, successfully }] label 1, successfully 2;
    23 [RequestFederationSave { label, time: None }] label 1;
    24 [RequestFederationSave { label, time: Some(time) }] label 1, time 2;
    25 [FederateSaveBegun];
    26 [FederateSaveComplete];
    27 [FederateSaveNotComplete];
    28 [AbortFederationSave];
    29 [QueryFederationSaveStatus];
    30 [RequestFederationRestore { label }] label 1;
    31 [FederateRestoreComplete];
    32 [FederateRestoreNotComplete];
    33 [AbortFederationRestore];
    34 [QueryFederationRestoreStatus];

    35 [PublishObjectClassAttributes { class, attributes }] class 1, attributes 2;
    36 [UnpublishObjectClass { class }] class 1;
    37 [UnpublishObjectClassAttributes { class, attributes }] class 1, attributes 2;
    38 [PublishInteractionClass { class }] class 1;
    39 [UnpublishInteractionClass { class }] class 1;
    40 [PublishObjectClassDirectedInteractions { class, interactions }] class 1, interactions 2;
    41 [UnpublishObjectClassDirectedInteractions { class, interactions: None }] class 1;
    42 [UnpublishObjectClassDirectedInteractions { class, interactions: Some(set) }] class 1, set 2;
    43 [SubscribeObjectClassAttributes { class, attributes, active: true, update_rate: None }] class 1, attributes 2;
    44 [SubscribeObjectClassAttributes { class, attributes, active: true, update_rate: Some(rate) }]
        class 1, attributes 2, rate 3;
    45 [SubscribeObjectClassAttributes { class, attributes, active: false, update_rate: None }] class 1, attributes 2;
    46 [SubscribeObjectClassAttributes { class, attributes, active: false, update_rate: Some(rate) }]
        class 1, attributes 2, rate 3;
    47 [UnsubscribeObjectClass { class }] class 1;
    48 [UnsubscribeObjectClassAttributes { class, attributes }] class 1, attributes 2;
    49 [SubscribeInteractionClass { class, active: true }] class 1;
    50 [SubscribeInteractionClass { class, active: false }] class 1;
    51 [UnsubscribeInteractionClass { class }] class 1;
    52 [SubscribeObjectClassDirectedInteractions { class, interactions, universally: false }] class 1, interactions 2;
    53 [SubscribeObjectClassDirectedInteractions { class, interactions, universally: true }] class 1, interactions 2;
    54 [UnsubscribeObjectClassDirectedInteractions { class, interactions: None }] class 1;
    55 [UnsubscribeObjectClassDirectedInteractions { class, interactions: Some(set) }] class 1, set 2;

    56 [ReserveObjectInstanceName { name }] name 1;
    57 [ReleaseObjectInstanceName { name }] name 1;
    58 [ReserveMultipleObjectInstanceNames { names }] names Repeated;
    59 [ReleaseMultipleObjectInstanceNames { names }] names Repeated;
    60 [RegisterObjectInstance { class, name: None }] class 1;
    61 [RegisterObjectInstance { class, name: Some(name) }] class 1, name 2;
    62 [UpdateAttributeValues { object, payload, at: None }] object 1, payload (2, 3);
    63 [UpdateAttributeValues { object, payload, at: at!(time) }] object 1, payload (2, 3), time 4;
    64 [SendInteraction { class, payload, at: None }] class 1, payload (2, 3);
    65 [SendInteraction { class, payload, at: at!(time) }] class 1, payload (2, 3), time 4;
    66 [SendDirectedInteraction { class, object, payload, at: None }] class 1, object 2, payload (3, 4);
    67 [SendDirectedInteraction { class, object, payload, at: at!(time) }] class 1, object 2, payload (3, 4), time 5;
    68 [DeleteObjectInstance { object, tag, at: None }] object 1, tag 2;
    69 [DeleteObjectInstance { object, tag, at: at!(time) }] object 1, tag 2, time 3;
    70 [LocalDeleteObjectInstance { object }] object 1;
    71 [RequestInstanceAttributeValueUpdate { object, attributes, tag }] object 1, attributes 2, tag 3;
    72 [RequestClassAttributeValueUpdate { class, attributes, tag }] class 1, attributes 2, tag 3;
    73 [RequestAttributeTransportationTypeChange { object, attributes, transportation }]
        object 1, attributes 2, transportation 3;
    74 [ChangeDefaultAttributeTransportationType { class, attributes, transportation }]
        class 1, attributes 2, transportation 3;
    75 [QueryAttributeTransportationType { object, attribute }] object 1, attribute 2;
    76 [RequestInteractionTransportationTypeChange { class, transportation }] class 1, transportation 2;
    77 [QueryInteractionTransportationType { federate, class }] federate 1, class 2;

    78 [UnconditionalAttributeOwnershipDivestiture { object, attributes, tag }] object 1, attributes 2, tag 3;
    79 [NegotiatedAttributeOwnershipDivestiture { object, attributes, tag }] object 1, attributes 2, tag 3;
    80 [ConfirmDivestiture { object, attributes, tag }] object 1, attributes 2, tag 3;
    81 [AttributeOwnershipAcquisition { object, attributes, tag }] object 1, attributes 2, tag 3;
    82 [AttributeOwnershipAcquisitionIfAvailable { object, attributes, tag }] object 1, attributes 2, tag 3;
    83 [AttributeOwnershipReleaseDenied { object, attributes, tag }] object 1, attributes 2, tag 3;
    84 [AttributeOwnershipDivestitureIfWanted { object, attributes, tag }] object 1, attributes 2, tag 3;
    85 [CancelNegotiatedAttributeOwnershipDivestiture { object, attributes }] object 1, attributes 2;
    86 [CancelAttributeOwnershipAcquisition { object, attributes }] object 1, attributes 2;
    87 [QueryAttributeOwnership { object, attributes }] object 1, attributes 2;
    88 [IsAttributeOwnedByFederate { object, attribute }] object 1, attribute 2;

    89 [EnableTimeRegulation { lookahead }] lookahead Interval(1);
    90 [DisableTimeRegulation];
    91 [EnableTimeConstrained];
    92 [DisableTimeConstrained];
    93 [Call::Advance { time, how: How::TimeAdvanceRequest }] time 1;
    94 [Call::Advance { time, how: How::TimeAdvanceRequestAvailable }] time 1;
    95 [Call::Advance { time, how: How::NextMessageRequest }] time 1;
    96 [Call::Advance { time, how: How::NextMessageRequestAvailable }] time 1;
    97 [Call::Advance { time, how: How::FlushQueueRequest }] time 1;
    98 [EnableAsynchronousDelivery];
    99 [DisableAsynchronousDelivery];
    100 [QueryGalt];
    101 [QueryLogicalTime];
    102 [QueryLits];
    103 [ModifyLookahead { lookahead }] lookahead Interval(1);
    104 [QueryLookahead];
    105 [Retract { retraction }] retraction 1;
    106 [ChangeAttributeOrderType { object, attributes, order }] object 1, attributes 2, order 3;
    107 [ChangeDefaultAttributeOrderType { class, attributes, order }] class 1, attributes 2, order 3;
    108 [ChangeInteractionOrderType { class, order }] class 1, order 2;

    109 [CreateRegion { dimensions }] dimensions 1;
    110 [CommitRegionModifications { regions }] regions 1;
    111 [DeleteRegion { region }] region 1;
    112 [RegisterObjectInstanceWithRegions { class, regions, name: None }] class 1, regions 2;
    113 [RegisterObjectInstanceWithRegions { class, regions, name: Some(name) }] class 1, regions 2, name 3;
    114 [AssociateRegionsForUpdates { object, regions }] object 1, regions 2;
    115 [UnassociateRegionsForUpdates { object, regions }] object 1, regions 2;
    116 [SubscribeObjectClassAttributesWithRegions { class, regions, active, update_rate: None }]
        class 1, regions 2, active 3;
    117 [SubscribeObjectClassAttributesWithRegions { class, regions, active, update_rate: Some(rate) }]
        class 1, regions 2, active 3, rate 4;
    118 [UnsubscribeObjectClassAttributesWithRegions { class, regions }] class 1, regions 2;
    119 [SubscribeInteractionClassWithRegions { class, active, regions }] class 1, active 2, regions 3;
    120 [UnsubscribeInteractionClassWithRegions { class, regions }] class 1, regions 2;
    121 [SendInteractionWithRegions { class, payload, regions, at: None }] class 1, payload (2, 4), regions 3;
    122 [SendInteractionWithRegions { class, payload, regions, at: at!(time) }]
        class 1, payload (2, 4), regions 3, time 5;
    123 [RequestAttributeValueUpdateWithRegions { class, regions, tag }] class 1, regions 2, tag 3;

    124 [GetFederateHandle { name }] name 1;
    125 [GetFederateName { federate }] federate 1;
    126 [GetObjectClassHandle { name }] name 1;
    127 [GetObjectClassName { class }] class 1;
    128 [GetKnownObjectClassHandle { object }] object 1;
    129 [GetObjectInstanceHandle { name }] name 1;
    130 [GetObjectInstanceName { object }] object 1;
    131 [GetAttributeHandle { class, name }] class 1, name 2;
    132 [GetAttributeName { class, attribute }] class 1, attribute 2;
    133 [GetUpdateRateValue { name }] name 1;
    134 [GetUpdateRateValueForAttribute { object, attribute }] object 1, attribute 2;
    135 [GetInteractionClassHandle { name }] name 1;
    136 [GetInteractionClassName { class }] class 1;
    137 [GetParameterHandle { class, name }] class 1, name 2;
    138 [GetParameterName { class, parameter }] class 1, parameter 2;
    139 [GetOrderType { name }] name 1;
    140 [GetOrderName { order }] order 1;
    141 [GetTransportationTypeHandle { name }] name 1;
    142 [GetTransportationTypeName { transportation }] transportation 1;
    143 [GetAvailableDimensionsForObjectClass { class }] class 1;
    144 [GetAvailableDimensionsForInteractionClass { class }] class 1;
    145 [GetDimensionHandle { name }] name 1;
    146 [GetDimensionName { dimension }] dimension 1;
    147 [GetDimensionUpperBound { dimension }] dimension 1;
    148 [GetDimensionHandleSet { region }] region 1;
    149 [GetRangeBounds { region, dimension }] region 1, dimension 2;
    150 [SetRangeBounds { region, dimension, range }] region 1, dimension 2, range 3;
    151 [NormalizeServiceGroup { group }] group 1;
    152 [NormalizeFederateHandle { federate }] federate 1;
    153 [NormalizeObjectClassHandle { class }] class 1;
    154 [NormalizeInteractionClassHandle { class }] class 1;
    155 [NormalizeObjectInstanceHandle { object }] object 1;
    156 [GetSwitch { switch: Switch::ObjectClassRelevanceAdvisory }];
    157 [SetSwitch { on, switch: Switch::ObjectClassRelevanceAdvisory }] on 1;
    158 [GetSwitch { switch: Switch::AttributeRelevanceAdvisory }];
    159 [SetSwitch { on, switch: Switch::AttributeRelevanceAdvisory }] on 1;
    160 [GetSwitch { switch: Switch::AttributeScopeAdvisory }];
    161 [SetSwitch { on, switch: Switch::AttributeScopeAdvisory }] on 1;
    162 [GetSwitch { switch: Switch::InteractionRelevanceAdvisory }];
    163 [SetSwitch { on, switch: Switch::InteractionRelevanceAdvisory }] on 1;
    164 [GetSwitch { switch: Switch::ConveyRegionDesignatorSets }];
    165 [SetSwitch { on, switch: Switch::ConveyRegionDesignatorSets }] on 1;
    166 [GetAutomaticResignDirective];
    167 [SetAutomaticResignDirective { action }] action 1;
    168 [GetSwitch { switch: Switch::ServiceReporting }];
    169 [SetSwitch { on, switch: Switch::ServiceReporting }] on 1;
    170 [GetSwitch { switch: Switch::ExceptionReporting }];
    171 [SetSwitch { on, switch: Switch::ExceptionReporting }] on 1;
    172 [GetSwitch { switch: Switch::SendServiceReportsToFile }];
    173 [SetSwitch { on, switch: Switch::SendServiceReportsToFile }] on 1;
    174 [GetSwitch { switch: Switch::AutoProvide }];
    175 [GetSwitch { switch: Switch::DelaySubscriptionEvaluation }];
    176 [GetSwitch { switch: Switch::AdvisoriesUseKnownClass }];
    177 [GetSwitch { switch: Switch::AllowRelaxedDdm }];
    178 [GetSwitch { switch: Switch::NonRegulatedGrant }];
}
