// Support services. A returned name lasts for good, but an instance's only while the instance is known. Free a
// returned list with hla_free_names. Only values of the MOM hold handles; no other service takes one.
#ifndef WASMRTI_SUPPORT_H
#define WASMRTI_SUPPORT_H

#include "types.h"

HLA_BEGIN_DECLARATIONS

typedef enum hla_service_group {
    HLA_FEDERATION_MANAGEMENT,
    HLA_DECLARATION_MANAGEMENT,
    HLA_OBJECT_MANAGEMENT,
    HLA_OWNERSHIP_MANAGEMENT,
    HLA_TIME_MANAGEMENT,
    HLA_DATA_DISTRIBUTION_MANAGEMENT,
    HLA_SUPPORT_SERVICES,
} hla_service_group;

hla_resign_action hla_get_automatic_resign_directive(void);
void hla_set_automatic_resign_directive(hla_resign_action action);

uint32_t hla_get_federate_handle(const char *name);
const char *hla_get_federate_name(uint32_t federate);
uint32_t hla_get_object_class_handle(const char *name);
const char *hla_get_object_class_name(uint32_t class_handle);
uint32_t hla_get_known_object_class_handle(hla_object object);
const char *hla_get_known_object_class_name(hla_object object);
hla_object hla_get_object_instance_handle(const char *name);
const char *hla_get_object_instance_name(hla_object object);
uint32_t hla_get_attribute_handle(const char *class_name, const char *name);
const char *hla_get_attribute_name(const char *class_name, uint32_t attribute);
uint32_t hla_get_interaction_class_handle(const char *name);
const char *hla_get_interaction_class_name(uint32_t class_handle);
uint32_t hla_get_parameter_handle(const char *class_name, const char *name);
const char *hla_get_parameter_name(const char *class_name, uint32_t parameter);
uint32_t hla_get_transportation_type_handle(const char *name);
const char *hla_get_transportation_type_name(uint32_t transportation);
uint32_t hla_get_dimension_handle(const char *name);
const char *hla_get_dimension_name(uint32_t dimension);
hla_order hla_get_order_type(const char *name);
const char *hla_get_order_name(hla_order order);

double hla_get_update_rate_value(const char *name);
double hla_get_update_rate_value_for_attribute(hla_object object, const char *attribute);

hla_names hla_get_available_dimensions_for_object_class(const char *class_name);
hla_names hla_get_available_dimensions_for_class_attribute(const char *class_name, const char *attribute);
hla_names hla_get_available_dimensions_for_interaction_class(const char *class_name);
uint64_t hla_get_dimension_upper_bound(const char *dimension);
hla_names hla_get_dimension_handle_set(hla_region region);
hla_range hla_get_range_bounds(hla_region region, const char *dimension);
// Sets lower..upper, which acts at hla_commit_region_modifications.
void hla_set_range_bounds(hla_region region, const char *dimension, uint64_t lower, uint64_t upper);

uint64_t hla_normalize_service_group(hla_service_group group);
uint64_t hla_normalize_federate_handle(const char *federate);
uint64_t hla_normalize_object_class_handle(const char *class_name);
uint64_t hla_normalize_interaction_class_handle(const char *class_name);
uint64_t hla_normalize_object_instance_handle(hla_object object);

bool hla_get_object_class_relevance_advisory_switch(void);
void hla_set_object_class_relevance_advisory_switch(bool on);
bool hla_get_attribute_relevance_advisory_switch(void);
void hla_set_attribute_relevance_advisory_switch(bool on);
bool hla_get_attribute_scope_advisory_switch(void);
void hla_set_attribute_scope_advisory_switch(bool on);
bool hla_get_interaction_relevance_advisory_switch(void);
void hla_set_interaction_relevance_advisory_switch(bool on);
bool hla_get_convey_region_designator_sets_switch(void);
void hla_set_convey_region_designator_sets_switch(bool on);
bool hla_get_service_reporting_switch(void);
void hla_set_service_reporting_switch(bool on);
bool hla_get_exception_reporting_switch(void);
void hla_set_exception_reporting_switch(bool on);
bool hla_get_send_service_reports_to_file_switch(void);
void hla_set_send_service_reports_to_file_switch(bool on);
bool hla_get_auto_provide_switch(void);
bool hla_get_delay_subscription_evaluation_switch(void);
bool hla_get_advisories_use_known_class_switch(void);
bool hla_get_allow_relaxed_ddm_switch(void);
bool hla_get_non_regulated_grant_switch(void);

void hla_enable_callbacks(void);
void hla_disable_callbacks(void);

HLA_END_DECLARATIONS

#endif
