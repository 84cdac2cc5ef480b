// Federation management.
#include "call.h"

hla_execution hla_describe_execution(void) {
    wit_fm_execution_t raw;
    wit_fm_describe_execution(&raw);
    return (hla_execution){
        .federation_name = wr_intern(&raw.federation_name),
        .federate_name = wr_intern(&raw.federate_name),
        .integer_time = raw.time.tag == WIT_LOGICAL_TIME_INTEGER,
        .time = wr_from_wit(&raw.time),
        .until = raw.until.is_some ? wr_from_wit(&raw.until.val) : HLA_FINAL_TIME,
        .regulating = raw.lookahead.is_some,
        .constrained = raw.constrained,
        .lookahead = raw.lookahead.is_some ? wr_from_wit(&raw.lookahead.val) : 0,
    };
}

void hla_join_federation_execution(const char *federate_type, const hla_fom_module *modules, size_t module_count) {
    wit_fm_fom_module_t *raw = wr_take(&wr_arguments, module_count, sizeof *raw);
    for (size_t i = 0; i < module_count; i++) {
        raw[i] = (wit_fm_fom_module_t){*STRING(modules[i].name), *BYTES(modules[i].content)};
    }
    uint32_t federate;
    if (CALL(wit_fm_join_federation_execution, STRING(federate_type), wr_list_of(raw, module_count), &federate)) {
        wr_forget_time();
    }
}

void hla_resign_federation_execution(hla_resign_action action) {
    if (CALL(wit_fm_resign_federation_execution, action)) wr_forget_all();
}

void hla_register_federation_synchronization_point(const char *label, hla_bytes tag, hla_names federates) {
    void *members = wr_handles(WR_FEDERATE, 0, federates);
    CALL(wit_fm_register_federation_synchronization_point, STRING(label), BYTES(tag), members);
}

void hla_synchronization_point_achieved(const char *label, bool successfully) {
    CALL(wit_fm_synchronization_point_achieved, STRING(label), successfully);
}

void hla_request_federation_save(const char *label, const hla_time *optional_time) {
    wit_logical_time_t time = wr_to_wit(optional_time ? *optional_time : 0);
    CALL(wit_fm_request_federation_save, STRING(label), optional_time ? &time : NULL);
}

void hla_request_federation_restore(const char *label) { CALL(wit_fm_request_federation_restore, STRING(label)); }

#define PLAIN(service) \
    void hla_##service(void) { CALL(wit_fm_##service); }
PLAIN(federate_save_begun)
PLAIN(federate_save_complete)
PLAIN(federate_save_not_complete)
PLAIN(abort_federation_save)
PLAIN(query_federation_save_status)
PLAIN(federate_restore_complete)
PLAIN(federate_restore_not_complete)
PLAIN(abort_federation_restore)
PLAIN(query_federation_restore_status)
