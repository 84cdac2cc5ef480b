// The services of the six management groups. A pointer marked optional may be NULL, and so may `values`.
#ifndef WASMRTI_SERVICES_H
#define WASMRTI_SERVICES_H

#include "encoding.h"

HLA_BEGIN_DECLARATIONS

// ---- Federation management. The host has created the execution and joined this federate before `main`. ----

typedef struct hla_execution {
    const char *federation_name, *federate_name;
    bool integer_time; // the federation uses HLAinteger64Time
    hla_time time;
    hla_time until; // HLA_FINAL_TIME if the run has no end time
    bool regulating, constrained;
    hla_time lookahead;
} hla_execution;

typedef struct hla_fom_module {
    const char *name;
    hla_bytes content;
} hla_fom_module;

hla_execution hla_describe_execution(void);
// Joins again after resigning, with no time policy.
void hla_join_federation_execution(const char *federate_type, const hla_fom_module *modules, size_t module_count);
// Returning from `main` does this too, with the automatic resign directive.
void hla_resign_federation_execution(hla_resign_action action);
// HLA_NO_NAMES means every federate, late joiners included.
void hla_register_federation_synchronization_point(const char *label, hla_bytes tag, hla_names federates);
void hla_synchronization_point_achieved(const char *label, bool successfully);
void hla_request_federation_save(const char *label, const hla_time *optional_time);
void hla_federate_save_begun(void);
void hla_federate_save_complete(void);
void hla_federate_save_not_complete(void);
void hla_abort_federation_save(void);
void hla_query_federation_save_status(void);
void hla_request_federation_restore(const char *label);
void hla_federate_restore_complete(void);
void hla_federate_restore_not_complete(void);
void hla_abort_federation_restore(void);
void hla_query_federation_restore_status(void);

// ---- Declaration management ----

// A passive subscription causes no advisories. NULL in place of these options means active, at every update.
typedef struct hla_subscription {
    bool passive;
    const char *update_rate; // optional, and for attributes only
} hla_subscription;

void hla_publish_object_class_attributes(const char *class_name, hla_names attributes);
void hla_unpublish_object_class(const char *class_name);
void hla_unpublish_object_class_attributes(const char *class_name, hla_names attributes);
void hla_publish_interaction_class(const char *class_name);
void hla_unpublish_interaction_class(const char *class_name);
void hla_publish_object_class_directed_interactions(const char *class_name, hla_names interactions);
// Without `optional_interactions`, all of them.
void hla_unpublish_object_class_directed_interactions(const char *class_name, const hla_names *optional_interactions);
void hla_subscribe_object_class_attributes(const char *class_name, hla_names attributes,
                                           const hla_subscription *options);
void hla_unsubscribe_object_class(const char *class_name);
void hla_unsubscribe_object_class_attributes(const char *class_name, hla_names attributes);
void hla_subscribe_interaction_class(const char *class_name, const hla_subscription *options);
void hla_unsubscribe_interaction_class(const char *class_name);
// For instances of which this federate owns an attribute or, universally, for all that it knows.
void hla_subscribe_object_class_directed_interactions(const char *class_name, hla_names interactions, bool universally);
void hla_unsubscribe_object_class_directed_interactions(const char *class_name, const hla_names *optional_interactions);

// ---- Object management ----

void hla_reserve_object_instance_name(const char *name);
void hla_release_object_instance_name(const char *name);
void hla_reserve_multiple_object_instance_names(hla_names names);
void hla_release_multiple_object_instance_names(hla_names names);
// A name must have been reserved; hla_reserve_and_register does both.
hla_object hla_register_object_instance(const char *class_name, const char *optional_name);
hla_retraction hla_update_attribute_values(hla_object object, hla_values *values, hla_sending sending);
hla_retraction hla_send_interaction(const char *class_name, hla_values *values, hla_sending sending);
hla_retraction hla_send_directed_interaction(const char *class_name, hla_object object, hla_values *values,
                                             hla_sending sending);
hla_retraction hla_delete_object_instance(hla_object object, hla_sending sending);
void hla_local_delete_object_instance(hla_object object);
void hla_request_instance_attribute_value_update(hla_object object, hla_names attributes, hla_bytes tag);
void hla_request_class_attribute_value_update(const char *class_name, hla_names attributes, hla_bytes tag);
void hla_request_attribute_transportation_type_change(hla_object object, hla_names attributes,
                                                      const char *transportation);
void hla_change_default_attribute_transportation_type(const char *class_name, hla_names attributes,
                                                      const char *transportation);
void hla_query_attribute_transportation_type(hla_object object, const char *attribute);
void hla_request_interaction_transportation_type_change(const char *class_name, const char *transportation);
void hla_query_interaction_transportation_type(const char *federate, const char *class_name);

// ---- Ownership management ----

void hla_unconditional_attribute_ownership_divestiture(hla_object object, hla_names attributes, hla_bytes tag);
void hla_negotiated_attribute_ownership_divestiture(hla_object object, hla_names attributes, hla_bytes tag);
void hla_confirm_divestiture(hla_object object, hla_names attributes, hla_bytes tag);
void hla_attribute_ownership_acquisition(hla_object object, hla_names attributes, hla_bytes tag);
void hla_attribute_ownership_acquisition_if_available(hla_object object, hla_names attributes, hla_bytes tag);
void hla_attribute_ownership_release_denied(hla_object object, hla_names attributes, hla_bytes tag);
// Returns those that were handed over; free them with hla_free_names.
hla_names hla_attribute_ownership_divestiture_if_wanted(hla_object object, hla_names attributes, hla_bytes tag);
void hla_cancel_negotiated_attribute_ownership_divestiture(hla_object object, hla_names attributes);
void hla_cancel_attribute_ownership_acquisition(hla_object object, hla_names attributes);
void hla_query_attribute_ownership(hla_object object, hla_names attributes);
bool hla_is_attribute_owned_by_federate(hla_object object, const char *attribute);

// ---- Time management. A request returns at once, and its answer is a callback; run.h has calls that wait. ----

void hla_enable_time_regulation(hla_time lookahead);
void hla_disable_time_regulation(void);
void hla_enable_time_constrained(void);
void hla_disable_time_constrained(void);
void hla_time_advance_request(hla_time time);
void hla_time_advance_request_available(hla_time time);
void hla_next_message_request(hla_time time);
void hla_next_message_request_available(hla_time time);
void hla_flush_queue_request(hla_time time);
void hla_enable_asynchronous_delivery(void);
void hla_disable_asynchronous_delivery(void);
// These two return false, and leave `time` alone, if it is undefined.
bool hla_query_galt(hla_time *time);
bool hla_query_lits(hla_time *time);
hla_time hla_query_logical_time(void);
void hla_modify_lookahead(hla_time lookahead);
hla_time hla_query_lookahead(void);
void hla_retract(hla_retraction retraction);
void hla_change_attribute_order_type(hla_object object, hla_names attributes, hla_order order);
void hla_change_default_attribute_order_type(const char *class_name, hla_names attributes, hla_order order);
void hla_change_interaction_order_type(const char *class_name, hla_order order);

// ---- Data distribution management ----

// Set its ranges with hla_set_range_bounds, and commit them, before use.
hla_region hla_create_region(hla_names dimensions);
void hla_commit_region_modifications(hla_regions regions);
void hla_delete_region(hla_region region);
hla_object hla_register_object_instance_with_regions(const char *class_name, hla_attribute_regions regions,
                                                     const char *optional_name);
void hla_associate_regions_for_updates(hla_object object, hla_attribute_regions regions);
void hla_unassociate_regions_for_updates(hla_object object, hla_attribute_regions regions);
void hla_subscribe_object_class_attributes_with_regions(const char *class_name, hla_attribute_regions regions,
                                                        const hla_subscription *options);
void hla_unsubscribe_object_class_attributes_with_regions(const char *class_name, hla_attribute_regions regions);
void hla_subscribe_interaction_class_with_regions(const char *class_name, hla_regions regions,
                                                  const hla_subscription *options);
void hla_unsubscribe_interaction_class_with_regions(const char *class_name, hla_regions regions);
hla_retraction hla_send_interaction_with_regions(const char *class_name, hla_regions regions, hla_values *values,
                                                 hla_sending sending);
void hla_request_attribute_value_update_with_regions(const char *class_name, hla_attribute_regions regions,
                                                     hla_bytes tag);

HLA_END_DECLARATIONS

#endif
