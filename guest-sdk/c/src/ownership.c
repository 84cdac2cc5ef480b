// Ownership management.
#include "call.h"

#define TAGGED(service) \
    void hla_##service(hla_object object, hla_names attributes, hla_bytes tag) { \
        void *handles = wr_attributes_of(object, attributes); \
        CALL(wit_own_##service, object, handles, BYTES(tag)); \
    }
TAGGED(unconditional_attribute_ownership_divestiture)
TAGGED(negotiated_attribute_ownership_divestiture)
TAGGED(confirm_divestiture)
TAGGED(attribute_ownership_acquisition)
TAGGED(attribute_ownership_acquisition_if_available)
TAGGED(attribute_ownership_release_denied)

#define UNTAGGED(service) \
    void hla_##service(hla_object object, hla_names attributes) { \
        void *handles = wr_attributes_of(object, attributes); \
        CALL(wit_own_##service, object, handles); \
    }
UNTAGGED(cancel_negotiated_attribute_ownership_divestiture)
UNTAGGED(cancel_attribute_ownership_acquisition)
UNTAGGED(query_attribute_ownership)

hla_names hla_attribute_ownership_divestiture_if_wanted(hla_object object, hla_names attributes, hla_bytes tag) {
    void *handles = wr_attributes_of(object, attributes);
    wr_list divested = {0};
    CALL(wit_own_attribute_ownership_divestiture_if_wanted, object, handles, BYTES(tag), (void *)&divested);
    return wr_names(WR_ATTRIBUTE, wr_class_of(object), divested.items, divested.count);
}

bool hla_is_attribute_owned_by_federate(hla_object object, const char *attribute) {
    uint32_t handle = wr_handle(WR_ATTRIBUTE, wr_class_of(object), attribute);
    bool owned = false;
    CALL(wit_own_is_attribute_owned_by_federate, object, handle, &owned);
    return owned;
}
