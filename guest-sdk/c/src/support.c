// Support services.
#include "call.h"

// Returns the service's result, or zero.
#define RETURN(type, ...) \
    type result = {0}; \
    CALL(__VA_ARGS__, &result); \
    return result

#define NAMED(what, kind) \
    uint32_t hla_get_##what##_handle(const char *name) { return wr_handle(kind, 0, name); } \
    const char *hla_get_##what##_name(uint32_t handle) { return wr_name(kind, 0, handle); }
NAMED(federate, WR_FEDERATE)
NAMED(object_class, WR_OBJECT_CLASS)
NAMED(interaction_class, WR_INTERACTION_CLASS)
NAMED(transportation_type, WR_TRANSPORTATION)
NAMED(dimension, WR_DIMENSION)

#define MEMBER(what, kind, class_kind) \
    uint32_t hla_get_##what##_handle(const char *class_name, const char *name) { \
        return wr_handle(kind, wr_handle(class_kind, 0, class_name), name); \
    } \
    const char *hla_get_##what##_name(const char *class_name, uint32_t handle) { \
        return wr_name(kind, wr_handle(class_kind, 0, class_name), handle); \
    }
MEMBER(attribute, WR_ATTRIBUTE, WR_OBJECT_CLASS)
MEMBER(parameter, WR_PARAMETER, WR_INTERACTION_CLASS)

uint32_t hla_get_known_object_class_handle(hla_object object) { return wr_class_of(object); }

const char *hla_get_known_object_class_name(hla_object object) {
    return hla_get_object_class_name(wr_class_of(object));
}

hla_object hla_get_object_instance_handle(const char *name) {
    RETURN(hla_object, wit_ss_get_object_instance_handle, STRING(name));
}

hla_resign_action hla_get_automatic_resign_directive(void) {
    RETURN(wit_resign_action_t, wit_ss_get_automatic_resign_directive);
}

void hla_set_automatic_resign_directive(hla_resign_action action) {
    CALL(wit_ss_set_automatic_resign_directive, action);
}

hla_order hla_get_order_type(const char *name) { RETURN(wit_order_type_t, wit_ss_get_order_type, STRING(name)); }

const char *hla_get_order_name(hla_order order) {
    wit_string_t name;
    return CALL(wit_ss_get_order_name, order, &name) ? wr_intern(&name) : NULL;
}

double hla_get_update_rate_value(const char *name) { RETURN(double, wit_ss_get_update_rate_value, STRING(name)); }

double hla_get_update_rate_value_for_attribute(hla_object object, const char *attribute) {
    uint32_t handle = wr_handle(WR_ATTRIBUTE, wr_class_of(object), attribute);
    RETURN(double, wit_ss_get_update_rate_value_for_attribute, object, handle);
}

#define RETURN_DIMENSIONS(...) \
    wr_list dimensions = {0}; \
    CALL(__VA_ARGS__, (void *)&dimensions); \
    return wr_names(WR_DIMENSION, 0, dimensions.items, dimensions.count)

hla_names hla_get_available_dimensions_for_object_class(const char *class_name) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    RETURN_DIMENSIONS(wit_ss_get_available_dimensions_for_object_class, class_handle);
}

hla_names hla_get_available_dimensions_for_class_attribute(const char *class_name, const char *attribute) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    uint32_t handle = wr_handle(WR_ATTRIBUTE, class_handle, attribute);
    RETURN_DIMENSIONS(wit_ss_get_available_dimensions_for_class_attribute, class_handle, handle);
}

hla_names hla_get_available_dimensions_for_interaction_class(const char *class_name) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    RETURN_DIMENSIONS(wit_ss_get_available_dimensions_for_interaction_class, class_handle);
}

hla_names hla_get_dimension_handle_set(hla_region region) {
    RETURN_DIMENSIONS(wit_ss_get_dimension_handle_set, region);
}

hla_range hla_get_range_bounds(hla_region region, const char *dimension) {
    uint32_t handle = hla_get_dimension_handle(dimension);
    wit_range_bounds_t range = {0};
    CALL(wit_ss_get_range_bounds, region, handle, &range);
    return (hla_range){range.lower, range.upper};
}

void hla_set_range_bounds(hla_region region, const char *dimension, uint64_t lower, uint64_t upper) {
    uint32_t handle = hla_get_dimension_handle(dimension);
    wit_range_bounds_t range = {lower, upper};
    CALL(wit_ss_set_range_bounds, region, handle, &range);
}

#define NUMBER_FOR(service, kind) \
    uint64_t hla_##service(const char *name) { \
        uint32_t handle = wr_handle(kind, 0, name); \
        RETURN(uint64_t, wit_ss_##service, handle); \
    }
NUMBER_FOR(get_dimension_upper_bound, WR_DIMENSION)
NUMBER_FOR(normalize_federate_handle, WR_FEDERATE)
NUMBER_FOR(normalize_object_class_handle, WR_OBJECT_CLASS)
NUMBER_FOR(normalize_interaction_class_handle, WR_INTERACTION_CLASS)

uint64_t hla_normalize_service_group(hla_service_group group) {
    RETURN(uint64_t, wit_ss_normalize_service_group, group);
}

uint64_t hla_normalize_object_instance_handle(hla_object object) {
    RETURN(uint64_t, wit_ss_normalize_object_instance_handle, object);
}

#define FIXED_SWITCH(name) \
    bool hla_get_##name##_switch(void) { RETURN(bool, wit_ss_get_##name##_switch); }
#define SWITCH(name) \
    FIXED_SWITCH(name) \
    void hla_set_##name##_switch(bool on) { CALL(wit_ss_set_##name##_switch, on); }
SWITCH(object_class_relevance_advisory)
SWITCH(attribute_relevance_advisory)
SWITCH(attribute_scope_advisory)
SWITCH(interaction_relevance_advisory)
SWITCH(convey_region_designator_sets)
SWITCH(service_reporting)
SWITCH(exception_reporting)
SWITCH(send_service_reports_to_file)
FIXED_SWITCH(auto_provide)
FIXED_SWITCH(delay_subscription_evaluation)
FIXED_SWITCH(advisories_use_known_class)
FIXED_SWITCH(allow_relaxed_ddm)
FIXED_SWITCH(non_regulated_grant)

void hla_enable_callbacks(void) { CALL(wit_ss_enable_callbacks); }

void hla_disable_callbacks(void) { CALL(wit_ss_disable_callbacks); }
