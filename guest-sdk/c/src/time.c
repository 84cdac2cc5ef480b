// Time management.
#include "call.h"

#define PLAIN(service) \
    void hla_##service(void) { CALL(wit_tm_##service); }
PLAIN(disable_time_regulation)
PLAIN(enable_time_constrained)
PLAIN(disable_time_constrained)
PLAIN(enable_asynchronous_delivery)
PLAIN(disable_asynchronous_delivery)

#define TIMED(service) \
    void hla_##service(hla_time time) { \
        wit_logical_time_t raw = wr_to_wit(time); \
        CALL(wit_tm_##service, &raw); \
    }
TIMED(enable_time_regulation)
TIMED(time_advance_request)
TIMED(time_advance_request_available)
TIMED(next_message_request)
TIMED(next_message_request_available)
TIMED(flush_queue_request)
TIMED(modify_lookahead)

#define QUERY(service) \
    hla_time hla_##service(void) { \
        wit_logical_time_t raw; \
        return CALL(wit_tm_##service, &raw) ? wr_from_wit(&raw) : 0; \
    }
QUERY(query_logical_time)
QUERY(query_lookahead)

#define QUERY_BOUND(service) \
    bool hla_##service(hla_time *time) { \
        wit_tm_option_logical_time_t raw; \
        if (!CALL(wit_tm_##service, &raw) || !raw.is_some) return false; \
        *time = wr_from_wit(&raw.val); \
        return true; \
    }
QUERY_BOUND(query_galt)
QUERY_BOUND(query_lits)

void hla_retract(hla_retraction retraction) {
    if (!retraction.possible) {
        hla_raise(HLA_INVALID_MESSAGE_RETRACTION_HANDLE, "the message was not sent in time-stamp order");
    }
    CALL(wit_tm_retract, retraction.handle);
}

void hla_change_attribute_order_type(hla_object object, hla_names attributes, hla_order order) {
    void *handles = wr_attributes_of(object, attributes);
    CALL(wit_tm_change_attribute_order_type, object, handles, order);
}

void hla_change_default_attribute_order_type(const char *class_name, hla_names attributes, hla_order order) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *handles = wr_handles(WR_ATTRIBUTE, class_handle, attributes);
    CALL(wit_tm_change_default_attribute_order_type, class_handle, handles, order);
}

void hla_change_interaction_order_type(const char *class_name, hla_order order) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    CALL(wit_tm_change_interaction_order_type, class_handle, order);
}
