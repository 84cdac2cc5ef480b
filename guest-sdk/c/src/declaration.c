// Declaration management.
#include "call.h"

#define FOR_CLASS(service, kind) \
    void hla_##service(const char *class_name) { \
        uint32_t class_handle = wr_handle(kind, 0, class_name); \
        CALL(wit_dm_##service, class_handle); \
    }
FOR_CLASS(unpublish_object_class, WR_OBJECT_CLASS)
FOR_CLASS(unsubscribe_object_class, WR_OBJECT_CLASS)
FOR_CLASS(publish_interaction_class, WR_INTERACTION_CLASS)
FOR_CLASS(unpublish_interaction_class, WR_INTERACTION_CLASS)
FOR_CLASS(unsubscribe_interaction_class, WR_INTERACTION_CLASS)

#define FOR_ATTRIBUTES(service) \
    void hla_##service(const char *class_name, hla_names attributes) { \
        uint32_t class_handle = hla_get_object_class_handle(class_name); \
        void *handles = wr_handles(WR_ATTRIBUTE, class_handle, attributes); \
        CALL(wit_dm_##service, class_handle, handles); \
    }
FOR_ATTRIBUTES(publish_object_class_attributes)
FOR_ATTRIBUTES(unpublish_object_class_attributes)
FOR_ATTRIBUTES(unsubscribe_object_class_attributes)

#define FOR_SOME_DIRECTED(service) \
    void hla_##service(const char *class_name, const hla_names *optional_interactions) { \
        uint32_t class_handle = hla_get_object_class_handle(class_name); \
        void *handles = optional_interactions ? wr_handles(WR_INTERACTION_CLASS, 0, *optional_interactions) : NULL; \
        CALL(wit_dm_##service, class_handle, handles); \
    }
FOR_SOME_DIRECTED(unpublish_object_class_directed_interactions)
FOR_SOME_DIRECTED(unsubscribe_object_class_directed_interactions)

void hla_publish_object_class_directed_interactions(const char *class_name, hla_names interactions) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *handles = wr_handles(WR_INTERACTION_CLASS, 0, interactions);
    CALL(wit_dm_publish_object_class_directed_interactions, class_handle, handles);
}

void hla_subscribe_object_class_directed_interactions(const char *class_name, hla_names interactions,
                                                      bool universally) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *handles = wr_handles(WR_INTERACTION_CLASS, 0, interactions);
    CALL(wit_dm_subscribe_object_class_directed_interactions, class_handle, handles, universally);
}

void hla_subscribe_object_class_attributes(const char *class_name, hla_names attributes,
                                           const hla_subscription *options) {
    uint32_t class_handle = hla_get_object_class_handle(class_name);
    void *handles = wr_handles(WR_ATTRIBUTE, class_handle, attributes);
    CALL(wit_dm_subscribe_object_class_attributes, class_handle, handles, ACTIVE(options), UPDATE_RATE(options));
}

void hla_subscribe_interaction_class(const char *class_name, const hla_subscription *options) {
    uint32_t class_handle = hla_get_interaction_class_handle(class_name);
    CALL(wit_dm_subscribe_interaction_class, class_handle, ACTIVE(options));
}
