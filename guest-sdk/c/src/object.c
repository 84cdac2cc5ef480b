// Object management.
#include "call.h"

static wit_list_string_t *strings(hla_names names) {
    wit_string_t *raw = wr_take(&wr_arguments, names.count, sizeof *raw);
    for (size_t i = 0; i < names.count; i++) raw[i] = *STRING(names.items[i]);
    return wr_list_of(raw, names.count);
}

void hla_reserve_object_instance_name(const char *name) { CALL(wit_om_reserve_object_instance_name, STRING(name)); }

void hla_release_object_instance_name(const char *name) { CALL(wit_om_release_object_instance_name, STRING(name)); }

void hla_reserve_multiple_object_instance_names(hla_names names) {
    CALL(wit_om_reserve_multiple_object_instance_names, strings(names));
}

void hla_release_multiple_object_instance_names(hla_names names) {
    CALL(wit_om_release_multiple_object_instance_names, strings(names));
}

hla_object hla_register_object_instance(const char *class_name, const char *optional_name) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    hla_object object = 0;
    if (CALL(wit_om_register_object_instance, class_handle, OPTIONAL_STRING(optional_name), &object)) {
        wr_learn(object, class_handle, NULL);
    }
    return object;
}

hla_retraction hla_update_attribute_values(hla_object object, hla_values *values, hla_sending sending) {
    wr_send send = wr_begin_send(WR_ATTRIBUTE, wr_class_of(object), values, &sending);
    CALL(wit_om_update_attribute_values, object, SEND(send));
    return wr_end_send(&send, values);
}

hla_retraction hla_send_interaction(const char *class_name, hla_values *values, hla_sending sending) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    wr_send send = wr_begin_send(WR_PARAMETER, class_handle, values, &sending);
    CALL(wit_om_send_interaction, class_handle, SEND(send));
    return wr_end_send(&send, values);
}

hla_retraction hla_send_directed_interaction(const char *class_name, hla_object object, hla_values *values,
                                             hla_sending sending) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    wr_send send = wr_begin_send(WR_PARAMETER, class_handle, values, &sending);
    CALL(wit_om_send_directed_interaction, class_handle, object, SEND(send));
    return wr_end_send(&send, values);
}

hla_retraction hla_delete_object_instance(hla_object object, hla_sending sending) {
    wr_send send = wr_begin_send(WR_ATTRIBUTE, 0, NULL, &sending);
    if (CALL(wit_om_delete_object_instance, object, &send.tag, send.at, &send.sent)) wr_forget(object);
    return wr_end_send(&send, NULL);
}

void hla_local_delete_object_instance(hla_object object) {
    if (CALL(wit_om_local_delete_object_instance, object)) wr_forget(object);
}

void hla_request_instance_attribute_value_update(hla_object object, hla_names attributes, hla_bytes tag) {
    void *handles = wr_attributes_of(object, attributes);
    CALL(wit_om_request_instance_attribute_value_update, object, handles, BYTES(tag));
}

void hla_request_class_attribute_value_update(const char *class_name, hla_names attributes, hla_bytes tag) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *handles = wr_handles(WR_ATTRIBUTE, class_handle, attributes);
    CALL(wit_om_request_class_attribute_value_update, class_handle, handles, BYTES(tag));
}

void hla_request_attribute_transportation_type_change(hla_object object, hla_names attributes,
                                                      const char *transportation) {
    void *handles = wr_attributes_of(object, attributes);
    uint32_t type = hla_get_transportation_type_handle(transportation);
    CALL(wit_om_request_attribute_transportation_type_change, object, handles, type);
}

void hla_change_default_attribute_transportation_type(const char *class_name, hla_names attributes,
                                                      const char *transportation) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *handles = wr_handles(WR_ATTRIBUTE, class_handle, attributes);
    uint32_t type = hla_get_transportation_type_handle(transportation);
    CALL(wit_om_change_default_attribute_transportation_type, class_handle, handles, type);
}

void hla_query_attribute_transportation_type(hla_object object, const char *attribute) {
    uint32_t handle = wr_handle(WR_ATTRIBUTE, wr_class_of(object), attribute);
    CALL(wit_om_query_attribute_transportation_type, object, handle);
}

void hla_request_interaction_transportation_type_change(const char *class_name, const char *transportation) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    uint32_t type = hla_get_transportation_type_handle(transportation);
    CALL(wit_om_request_interaction_transportation_type_change, class_handle, type);
}

void hla_query_interaction_transportation_type(const char *federate, const char *class_name) {
    uint32_t sender = hla_get_federate_handle(federate);
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    CALL(wit_om_query_interaction_transportation_type, sender, class_handle);
}
