// Data distribution management.
#include "call.h"

#define REGIONS(regions) wr_list_of((regions).items, (regions).count)

static void *attribute_regions(uint32_t class_handle, hla_attribute_regions regions) {
    wit_ddm_attribute_regions_t *raw = wr_take(&wr_arguments, regions.count, sizeof *raw);
    for (size_t i = 0; i < regions.count; i++) {
        const hla_attribute_region *pair = &regions.items[i];
        const wr_list *attributes = wr_handles(WR_ATTRIBUTE, class_handle, pair->attributes);
        raw[i] = (wit_ddm_attribute_regions_t){{attributes->items, attributes->count},
                                               {(hla_region *)pair->regions.items, pair->regions.count}};
    }
    return wr_list_of(raw, regions.count);
}

hla_region hla_create_region(hla_names dimensions) {
    void *handles = wr_handles(WR_DIMENSION, 0, dimensions);
    hla_region region = 0;
    CALL(wit_ddm_create_region, handles, &region);
    return region;
}

void hla_commit_region_modifications(hla_regions regions) {
    CALL(wit_ddm_commit_region_modifications, REGIONS(regions));
}

void hla_delete_region(hla_region region) { CALL(wit_ddm_delete_region, region); }

hla_object hla_register_object_instance_with_regions(const char *class_name, hla_attribute_regions regions,
                                                     const char *optional_name) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *raw = attribute_regions(class_handle, regions);
    hla_object object = 0;
    if (CALL(wit_ddm_register_object_instance_with_regions, class_handle, raw, OPTIONAL_STRING(optional_name),
             &object)) {
        wr_learn(object, class_handle, NULL);
    }
    return object;
}

void hla_associate_regions_for_updates(hla_object object, hla_attribute_regions regions) {
    void *raw = attribute_regions(wr_class_of(object), regions);
    CALL(wit_ddm_associate_regions_for_updates, object, raw);
}

void hla_unassociate_regions_for_updates(hla_object object, hla_attribute_regions regions) {
    void *raw = attribute_regions(wr_class_of(object), regions);
    CALL(wit_ddm_unassociate_regions_for_updates, object, raw);
}

void hla_subscribe_object_class_attributes_with_regions(const char *class_name, hla_attribute_regions regions,
                                                        const hla_subscription *options) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *raw = attribute_regions(class_handle, regions);
    CALL(wit_ddm_subscribe_object_class_attributes_with_regions, class_handle, raw, ACTIVE(options),
         UPDATE_RATE(options));
}

void hla_unsubscribe_object_class_attributes_with_regions(const char *class_name, hla_attribute_regions regions) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *raw = attribute_regions(class_handle, regions);
    CALL(wit_ddm_unsubscribe_object_class_attributes_with_regions, class_handle, raw);
}

void hla_subscribe_interaction_class_with_regions(const char *class_name, hla_regions regions,
                                                  const hla_subscription *options) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    CALL(wit_ddm_subscribe_interaction_class_with_regions, class_handle, REGIONS(regions), ACTIVE(options));
}

void hla_unsubscribe_interaction_class_with_regions(const char *class_name, hla_regions regions) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    CALL(wit_ddm_unsubscribe_interaction_class_with_regions, class_handle, REGIONS(regions));
}

hla_retraction hla_send_interaction_with_regions(const char *class_name, hla_regions regions, hla_values *values,
                                                 hla_sending sending) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    wr_send send = wr_begin_send(WR_PARAMETER, class_handle, values, &sending);
    CALL(wit_ddm_send_interaction_with_regions, class_handle, REGIONS(regions), SEND(send));
    return wr_end_send(&send, values);
}

void hla_request_attribute_value_update_with_regions(const char *class_name, hla_attribute_regions regions,
                                                     hla_bytes tag) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *raw = attribute_regions(class_handle, regions);
    CALL(wit_ddm_request_attribute_value_update_with_regions, class_handle, raw, BYTES(tag));
}
