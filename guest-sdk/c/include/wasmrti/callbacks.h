// What the RTI tells a federate. All that a callback points to lasts until the next callback is taken.
#ifndef WASMRTI_CALLBACKS_H
#define WASMRTI_CALLBACKS_H

#include "encoding.h"

HLA_BEGIN_DECLARATIONS

typedef struct hla_received_value {
    const char *name;
    hla_decoder decoder;
} hla_received_value;

// One dimension of one of the sender's regions, which are numbered from 0.
typedef struct hla_sent_range {
    size_t region;
    const char *dimension;
    hla_range range;
} hla_sent_range;

// A reflection, an interaction or a removal.
typedef struct hla_message {
    const char *class_name; // the full path of the interaction's class, or else the instance's
    hla_object object;      // 0 in an interaction that is not directed
    const char *object_name;
    const char *sender; // "RTI" for the MOM
    hla_received_value *values;
    size_t value_count;
    hla_bytes tag;
    bool timed;
    hla_time time;
    hla_order sent_order, received_order;
    const char *transportation;
    hla_retraction retraction;
    const hla_sent_range *sent_ranges; // with the convey switch on
    size_t sent_range_count;
} hla_message;

bool hla_has(const hla_message *message, const char *name);

// The start of a value: hla_get_float64be(hla_value(message, "Altitude")). One that is absent is an error.
hla_decoder *hla_value(const hla_message *message, const char *name);

typedef enum hla_synchronization_failure {
    HLA_SYNCHRONIZATION_LABEL_NOT_UNIQUE,
    HLA_SYNCHRONIZATION_MEMBER_NOT_JOINED,
} hla_synchronization_failure;

typedef enum hla_save_failure {
    HLA_SAVE_RTI_UNABLE_TO_SAVE,
    HLA_SAVE_FEDERATE_REPORTED_FAILURE,
    HLA_SAVE_FEDERATE_RESIGNED,
    HLA_SAVE_RTI_DETECTED_FAILURE,
    HLA_SAVE_TIME_CANNOT_BE_HONORED,
    HLA_SAVE_ABORTED,
} hla_save_failure;

typedef enum hla_restore_failure {
    HLA_RESTORE_RTI_UNABLE_TO_RESTORE,
    HLA_RESTORE_FEDERATE_REPORTED_FAILURE,
    HLA_RESTORE_FEDERATE_RESIGNED,
    HLA_RESTORE_RTI_DETECTED_FAILURE,
    HLA_RESTORE_ABORTED,
} hla_restore_failure;

typedef enum hla_save_status {
    HLA_STATUS_NO_SAVE_IN_PROGRESS,
    HLA_STATUS_INSTRUCTED_TO_SAVE,
    HLA_STATUS_SAVING,
    HLA_STATUS_WAITING_FOR_FEDERATION_TO_SAVE,
} hla_save_status;

typedef enum hla_restore_status {
    HLA_STATUS_NO_RESTORE_IN_PROGRESS,
    HLA_STATUS_RESTORE_REQUEST_PENDING,
    HLA_STATUS_WAITING_FOR_RESTORE_TO_BEGIN,
    HLA_STATUS_PREPARED_TO_RESTORE,
    HLA_STATUS_RESTORING,
    HLA_STATUS_WAITING_FOR_FEDERATION_TO_RESTORE,
} hla_restore_status;

typedef struct hla_federate_save_status {
    const char *federate;
    hla_save_status status;
} hla_federate_save_status;

typedef struct hla_federate_restore_status {
    const char *before, *after;
    hla_restore_status status;
} hla_federate_restore_status;

// Every callback: X(kind, name, parameters, the fields of hla_callback that are passed).
// clang-format off
#define HLA_ABOUT_LABEL(X, kind, name) X(kind, name, (const char *label), (c->label))
#define HLA_ABOUT_CLASS(X, kind, name) X(kind, name, (const char *class_name), (c->class_name))
#define HLA_ABOUT_NAME(X, kind, name) X(kind, name, (const char *object_name), (c->object_name))
#define HLA_ABOUT_NAMES(X, kind, name) X(kind, name, (hla_names object_names), (c->object_names))
#define HLA_ABOUT_MESSAGE(X, kind, name) X(kind, name, (const hla_message *message), (c->message))
#define HLA_ABOUT_TIME(X, kind, name) X(kind, name, (hla_time time), (c->time))
#define HLA_ABOUT_ATTRIBUTES(X, kind, name) \
    X(kind, name, (hla_object object, hla_names attributes), (c->object, c->attributes))
#define HLA_ABOUT_ATTRIBUTES_AND(X, kind, name, type, field) \
    X(kind, name, (hla_object object, hla_names attributes, type field), (c->object, c->attributes, c->field))

#define HLA_CALLBACKS(X) \
    X(FEDERATE_RESIGNED, federate_resigned, (const char *reason), (c->reason)) \
    HLA_ABOUT_LABEL(X, SYNCHRONIZATION_POINT_REGISTRATION_SUCCEEDED, synchronization_point_registration_succeeded) \
    X(SYNCHRONIZATION_POINT_REGISTRATION_FAILED, synchronization_point_registration_failed, \
      (const char *label, hla_synchronization_failure failure), (c->label, c->synchronization_failure)) \
    X(ANNOUNCE_SYNCHRONIZATION_POINT, announce_synchronization_point, (const char *label, hla_bytes tag), \
      (c->label, c->tag)) \
    X(FEDERATION_SYNCHRONIZED, federation_synchronized, (const char *label, hla_names failed), (c->label, c->failed)) \
    X(INITIATE_FEDERATE_SAVE, initiate_federate_save, (const char *label, const hla_time *optional_time), \
      (c->label, c->timed ? &c->time : NULL)) \
    X(FEDERATION_SAVED, federation_saved, (void), ()) \
    X(FEDERATION_NOT_SAVED, federation_not_saved, (hla_save_failure failure), (c->save_failure)) \
    X(FEDERATION_SAVE_STATUS_RESPONSE, federation_save_status_response, \
      (const hla_federate_save_status *statuses, size_t count), (c->save_statuses, c->status_count)) \
    HLA_ABOUT_LABEL(X, REQUEST_FEDERATION_RESTORE_SUCCEEDED, request_federation_restore_succeeded) \
    HLA_ABOUT_LABEL(X, REQUEST_FEDERATION_RESTORE_FAILED, request_federation_restore_failed) \
    X(FEDERATION_RESTORE_BEGUN, federation_restore_begun, (void), ()) \
    X(INITIATE_FEDERATE_RESTORE, initiate_federate_restore, (const char *label, const char *federate), \
      (c->label, c->federate)) \
    X(FEDERATION_RESTORED, federation_restored, (void), ()) \
    X(FEDERATION_NOT_RESTORED, federation_not_restored, (hla_restore_failure failure), (c->restore_failure)) \
    X(FEDERATION_RESTORE_STATUS_RESPONSE, federation_restore_status_response, \
      (const hla_federate_restore_status *statuses, size_t count), (c->restore_statuses, c->status_count)) \
    HLA_ABOUT_CLASS(X, START_REGISTRATION_FOR_OBJECT_CLASS, start_registration_for_object_class) \
    HLA_ABOUT_CLASS(X, STOP_REGISTRATION_FOR_OBJECT_CLASS, stop_registration_for_object_class) \
    HLA_ABOUT_CLASS(X, TURN_INTERACTIONS_ON, turn_interactions_on) \
    HLA_ABOUT_CLASS(X, TURN_INTERACTIONS_OFF, turn_interactions_off) \
    HLA_ABOUT_NAME(X, OBJECT_INSTANCE_NAME_RESERVATION_SUCCEEDED, object_instance_name_reservation_succeeded) \
    HLA_ABOUT_NAME(X, OBJECT_INSTANCE_NAME_RESERVATION_FAILED, object_instance_name_reservation_failed) \
    HLA_ABOUT_NAMES(X, MULTIPLE_OBJECT_INSTANCE_NAME_RESERVATION_SUCCEEDED, \
                    multiple_object_instance_name_reservation_succeeded) \
    HLA_ABOUT_NAMES(X, MULTIPLE_OBJECT_INSTANCE_NAME_RESERVATION_FAILED, \
                    multiple_object_instance_name_reservation_failed) \
    X(DISCOVER_OBJECT_INSTANCE, discover_object_instance, \
      (hla_object object, const char *class_name, const char *object_name, const char *federate), \
      (c->object, c->class_name, c->object_name, c->federate)) \
    HLA_ABOUT_MESSAGE(X, REFLECT_ATTRIBUTE_VALUES, reflect_attribute_values) \
    HLA_ABOUT_MESSAGE(X, RECEIVE_INTERACTION, receive_interaction) \
    HLA_ABOUT_MESSAGE(X, RECEIVE_DIRECTED_INTERACTION, receive_directed_interaction) \
    HLA_ABOUT_MESSAGE(X, REMOVE_OBJECT_INSTANCE, remove_object_instance) \
    HLA_ABOUT_ATTRIBUTES(X, ATTRIBUTES_IN_SCOPE, attributes_in_scope) \
    HLA_ABOUT_ATTRIBUTES(X, ATTRIBUTES_OUT_OF_SCOPE, attributes_out_of_scope) \
    HLA_ABOUT_ATTRIBUTES_AND(X, PROVIDE_ATTRIBUTE_VALUE_UPDATE, provide_attribute_value_update, hla_bytes, tag) \
    HLA_ABOUT_ATTRIBUTES_AND(X, TURN_UPDATES_ON_FOR_OBJECT_INSTANCE, turn_updates_on_for_object_instance, \
                             const char *, optional_update_rate) \
    HLA_ABOUT_ATTRIBUTES(X, TURN_UPDATES_OFF_FOR_OBJECT_INSTANCE, turn_updates_off_for_object_instance) \
    HLA_ABOUT_ATTRIBUTES_AND(X, CONFIRM_ATTRIBUTE_TRANSPORTATION_TYPE_CHANGE, \
                             confirm_attribute_transportation_type_change, const char *, transportation) \
    HLA_ABOUT_ATTRIBUTES_AND(X, REPORT_ATTRIBUTE_TRANSPORTATION_TYPE, report_attribute_transportation_type, \
                             const char *, transportation) \
    X(CONFIRM_INTERACTION_TRANSPORTATION_TYPE_CHANGE, confirm_interaction_transportation_type_change, \
      (const char *class_name, const char *transportation), (c->class_name, c->transportation)) \
    X(REPORT_INTERACTION_TRANSPORTATION_TYPE, report_interaction_transportation_type, \
      (const char *federate, const char *class_name, const char *transportation), \
      (c->federate, c->class_name, c->transportation)) \
    HLA_ABOUT_ATTRIBUTES_AND(X, REQUEST_ATTRIBUTE_OWNERSHIP_ASSUMPTION, request_attribute_ownership_assumption, \
                             hla_bytes, tag) \
    HLA_ABOUT_ATTRIBUTES_AND(X, REQUEST_DIVESTITURE_CONFIRMATION, request_divestiture_confirmation, hla_bytes, tag) \
    HLA_ABOUT_ATTRIBUTES_AND(X, ATTRIBUTE_OWNERSHIP_ACQUISITION_NOTIFICATION, \
                             attribute_ownership_acquisition_notification, hla_bytes, tag) \
    HLA_ABOUT_ATTRIBUTES_AND(X, ATTRIBUTE_OWNERSHIP_UNAVAILABLE, attribute_ownership_unavailable, hla_bytes, tag) \
    HLA_ABOUT_ATTRIBUTES_AND(X, REQUEST_ATTRIBUTE_OWNERSHIP_RELEASE, request_attribute_ownership_release, \
                             hla_bytes, tag) \
    HLA_ABOUT_ATTRIBUTES(X, CONFIRM_ATTRIBUTE_OWNERSHIP_ACQUISITION_CANCELLATION, \
                         confirm_attribute_ownership_acquisition_cancellation) \
    HLA_ABOUT_ATTRIBUTES_AND(X, INFORM_ATTRIBUTE_OWNERSHIP, inform_attribute_ownership, const char *, federate) \
    HLA_ABOUT_ATTRIBUTES(X, ATTRIBUTE_IS_NOT_OWNED, attribute_is_not_owned) \
    HLA_ABOUT_ATTRIBUTES(X, ATTRIBUTE_IS_OWNED_BY_RTI, attribute_is_owned_by_rti) \
    HLA_ABOUT_TIME(X, TIME_REGULATION_ENABLED, time_regulation_enabled) \
    HLA_ABOUT_TIME(X, TIME_CONSTRAINED_ENABLED, time_constrained_enabled) \
    HLA_ABOUT_TIME(X, TIME_ADVANCE_GRANT, time_advance_grant) \
    X(FLUSH_QUEUE_GRANT, flush_queue_grant, (hla_time time, hla_time optimistic_time), (c->time, c->optimistic_time)) \
    X(REQUEST_RETRACTION, request_retraction, (hla_retraction retraction), (c->retraction)) \
    X(EXECUTION_ENDED, execution_ended, (void), ())
// clang-format on

// HLA_ON_REFLECT_ATTRIBUTE_VALUES, HLA_ON_TIME_ADVANCE_GRANT and so on.
#define HLA_KIND(kind, name, parameters, arguments) HLA_ON_##kind,
typedef enum hla_callback_kind { HLA_CALLBACKS(HLA_KIND) } hla_callback_kind;
#undef HLA_KIND

// One function for each callback. A NULL one ignores it, except that a save or a restore is answered as complete.
#define HLA_MEMBER(kind, name, parameters, arguments) void(*name) parameters;
typedef struct hla_callbacks {
    HLA_CALLBACKS(HLA_MEMBER)
} hla_callbacks;
#undef HLA_MEMBER

// A callback as a value, for a plain loop. Only the fields that HLA_CALLBACKS lists for its kind are meaningful.
typedef struct hla_callback {
    hla_callback_kind kind;
    const hla_message *message;
    bool timed;
    hla_time time, optimistic_time;
    hla_object object;
    hla_names attributes, object_names, failed;
    hla_bytes tag;
    const char *label, *reason, *class_name, *object_name, *federate, *transportation, *optional_update_rate;
    hla_retraction retraction;
    hla_synchronization_failure synchronization_failure;
    hla_save_failure save_failure;
    hla_restore_failure restore_failure;
    const hla_federate_save_status *save_statuses;
    const hla_federate_restore_status *restore_statuses;
    size_t status_count;
} hla_callback;

HLA_END_DECLARATIONS

#endif
