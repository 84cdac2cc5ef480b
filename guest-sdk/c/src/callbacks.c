// From the host's callbacks to the SDK's.
#include "call.h"

static wr_arena arena;
static hla_callback c;
static hla_message message;

// A federate that the host has just resigned can look nothing up, and must still get its last callbacks.
#define OR_EMPTY(lookup) \
    ({ \
        const char *found = NULL; \
        HLA_TRY(found = (lookup)); \
        found ? found : ""; \
    })

static const char *name(wr_kind kind, uint32_t owner, uint32_t handle) {
    return OR_EMPTY(wr_name(kind, owner, handle));
}

static const char *federate(uint32_t handle) { return name(WR_FEDERATE, 0, handle); }

static uint32_t class_of(hla_object object) {
    uint32_t class_handle = 0;
    HLA_TRY(class_handle = wr_class_of(object));
    return class_handle;
}

static const char *text(const wit_string_t *raw) {
    char *copy = wr_take(&arena, raw->len + 1, 1);
    if (raw->len) memcpy(copy, raw->ptr, raw->len);
    copy[raw->len] = '\0';
    return copy;
}

static hla_bytes bytes(const wit_list_u8_t *raw) { return (hla_bytes){raw->ptr, raw->len}; }

static hla_names names(wr_kind kind, uint32_t owner, const uint32_t *handles, size_t count) {
    const char **items = (const char **)wr_take(&arena, count, sizeof *items);
    for (size_t i = 0; i < count; i++) items[i] = name(kind, owner, handles[i]);
    return (hla_names){items, count};
}

static hla_names texts(const wit_list_string_t *raw) {
    const char **items = (const char **)wr_take(&arena, raw->len, sizeof *items);
    for (size_t i = 0; i < raw->len; i++) items[i] = text(&raw->ptr[i]);
    return (hla_names){items, raw->len};
}

#define ATTRIBUTES(raw) \
    (c.object = (raw).object, \
     c.attributes = names(WR_ATTRIBUTE, class_of((raw).object), (raw).attributes.ptr, (raw).attributes.len))

static hla_bytes span(const wit_fa_data_t *data, wit_span_t at) {
    return (hla_bytes){at.len ? data->bytes.ptr + at.start : NULL, at.len};
}

static void translate_regions(const wit_fa_envelope_t *envelope) {
    size_t region_count = envelope->sent_regions.is_some ? envelope->sent_regions.val.len : 0, count = 0;
    for (size_t i = 0; i < region_count; i++) count += envelope->sent_regions.val.ptr[i].len;
    hla_sent_range *ranges = wr_take(&arena, count, sizeof *ranges);
    message.sent_ranges = ranges;
    message.sent_range_count = count;
    for (size_t i = 0; i < region_count; i++) {
        for (size_t j = 0; j < envelope->sent_regions.val.ptr[i].len; j++) {
            const wit_fa_dimension_range_t *raw = &envelope->sent_regions.val.ptr[i].ptr[j];
            *ranges++ =
                (hla_sent_range){i, name(WR_DIMENSION, 0, raw->dimension), {raw->range.lower, raw->range.upper}};
        }
    }
}

// `interaction` is 0 in a reflection or a removal.
static void translate_message(const wit_fa_envelope_t *envelope, const wit_fa_data_t *data, hla_object object,
                              uint32_t interaction) {
    uint32_t owner = interaction ? interaction : class_of(object);
    message = (hla_message){
        .class_name = name(interaction ? WR_INTERACTION_CLASS : WR_OBJECT_CLASS, 0, owner),
        .object = object,
        .object_name = object ? OR_EMPTY(hla_get_object_instance_name(object)) : "",
        .sender = federate(envelope->producing_federate),
        .values = wr_take(&arena, envelope->values.len, sizeof *message.values),
        .value_count = envelope->values.len,
        .tag = span(data, envelope->tag),
        .timed = envelope->time.is_some,
        .time = envelope->time.is_some ? wr_from_wit(&envelope->time.val) : 0,
        .sent_order = (hla_order)envelope->sent_order,
        .received_order = (hla_order)envelope->received_order,
        .transportation = name(WR_TRANSPORTATION, 0, envelope->transportation),
        .retraction = {envelope->retraction.is_some, envelope->retraction.is_some ? envelope->retraction.val : 0},
    };
    for (size_t i = 0; i < message.value_count; i++) {
        const wit_value_t *value = &data->values.ptr[envelope->values.start + i];
        message.values[i].name = name(interaction ? WR_PARAMETER : WR_ATTRIBUTE, owner, value->handle);
        message.values[i].decoder = hla_decode(span(data, value->bytes));
    }
    translate_regions(envelope);
    c.message = &message;
}

const wit_fa_envelope_t *wr_envelope(const wit_fa_callback_t *raw) {
    switch (raw->tag) {
    case WIT_FA_CALLBACK_REFLECT_ATTRIBUTE_VALUES: return &raw->val.reflect_attribute_values.envelope;
    case WIT_FA_CALLBACK_RECEIVE_INTERACTION: return &raw->val.receive_interaction.envelope;
    case WIT_FA_CALLBACK_RECEIVE_DIRECTED_INTERACTION: return &raw->val.receive_directed_interaction.envelope;
    case WIT_FA_CALLBACK_REMOVE_OBJECT_INSTANCE: return &raw->val.remove_object_instance.envelope;
    default: return NULL;
    }
}

static void translate_statuses(const wit_fa_callback_t *raw) {
    if (raw->tag == WIT_FA_CALLBACK_FEDERATION_SAVE_STATUS_RESPONSE) {
        c.status_count = raw->val.federation_save_status_response.len;
        hla_federate_save_status *statuses = wr_take(&arena, c.status_count, sizeof *statuses);
        for (size_t i = 0; i < c.status_count; i++) {
            statuses[i].federate = federate(raw->val.federation_save_status_response.ptr[i].f0);
            statuses[i].status = (hla_save_status)raw->val.federation_save_status_response.ptr[i].f1;
        }
        c.save_statuses = statuses;
        return;
    }
    c.status_count = raw->val.federation_restore_status_response.len;
    hla_federate_restore_status *statuses = wr_take(&arena, c.status_count, sizeof *statuses);
    for (size_t i = 0; i < c.status_count; i++) {
        const wit_fa_federate_restore_status_t *one = &raw->val.federation_restore_status_response.ptr[i];
        statuses[i] = (hla_federate_restore_status){federate(one->before), federate(one->after), one->status};
    }
    c.restore_statuses = statuses;
}

// Cases whose payloads have one type read it through one member of the union.
#define ON(kind) case WIT_FA_CALLBACK_##kind

static void translate_federation(const wit_fa_callback_t *raw) {
    const __typeof__(raw->val) *v = &raw->val;
    switch (raw->tag) {
    ON(FEDERATE_RESIGNED):
        c.reason = text(&v->federate_resigned);
        wr_forget_all();
        break;
    ON(SYNCHRONIZATION_POINT_REGISTRATION_SUCCEEDED):
    ON(REQUEST_FEDERATION_RESTORE_SUCCEEDED):
    ON(REQUEST_FEDERATION_RESTORE_FAILED): c.label = text(&v->request_federation_restore_failed); break;
    ON(SYNCHRONIZATION_POINT_REGISTRATION_FAILED):
        c.label = text(&v->synchronization_point_registration_failed.f0);
        c.synchronization_failure = (hla_synchronization_failure)v->synchronization_point_registration_failed.f1;
        break;
    ON(ANNOUNCE_SYNCHRONIZATION_POINT):
        c.label = text(&v->announce_synchronization_point.label);
        c.tag = bytes(&v->announce_synchronization_point.tag);
        break;
    ON(FEDERATION_SYNCHRONIZED):
        c.label = text(&v->federation_synchronized.label);
        c.failed = names(WR_FEDERATE, 0, v->federation_synchronized.failed.ptr, v->federation_synchronized.failed.len);
        break;
    ON(INITIATE_FEDERATE_SAVE):
        c.label = text(&v->initiate_federate_save.label);
        c.timed = v->initiate_federate_save.time.is_some;
        c.time = c.timed ? wr_from_wit(&v->initiate_federate_save.time.val) : 0;
        break;
    ON(FEDERATION_NOT_SAVED): c.save_failure = (hla_save_failure)v->federation_not_saved; break;
    ON(INITIATE_FEDERATE_RESTORE):
        c.label = text(&v->initiate_federate_restore.label);
        c.federate = text(&v->initiate_federate_restore.federate_name);
        break;
    ON(FEDERATION_RESTORED): wr_forget_federates(); break;
    ON(FEDERATION_NOT_RESTORED): c.restore_failure = (hla_restore_failure)v->federation_not_restored; break;
    ON(FEDERATION_SAVE_STATUS_RESPONSE):
    ON(FEDERATION_RESTORE_STATUS_RESPONSE): translate_statuses(raw); break;
    default: break;
    }
}

static void translate_attributes(const wit_fa_callback_t *raw) {
    const __typeof__(raw->val) *v = &raw->val;
    switch (raw->tag) {
    ON(ATTRIBUTES_IN_SCOPE):
    ON(ATTRIBUTES_OUT_OF_SCOPE):
    ON(TURN_UPDATES_OFF_FOR_OBJECT_INSTANCE):
    ON(CONFIRM_ATTRIBUTE_OWNERSHIP_ACQUISITION_CANCELLATION):
    ON(ATTRIBUTE_IS_NOT_OWNED):
    ON(ATTRIBUTE_IS_OWNED_BY_RTI): ATTRIBUTES(v->attribute_is_owned_by_rti); break;
    ON(PROVIDE_ATTRIBUTE_VALUE_UPDATE):
    ON(REQUEST_ATTRIBUTE_OWNERSHIP_ASSUMPTION):
    ON(REQUEST_DIVESTITURE_CONFIRMATION):
    ON(ATTRIBUTE_OWNERSHIP_ACQUISITION_NOTIFICATION):
    ON(ATTRIBUTE_OWNERSHIP_UNAVAILABLE):
    ON(REQUEST_ATTRIBUTE_OWNERSHIP_RELEASE):
        ATTRIBUTES(v->request_attribute_ownership_release);
        c.tag = bytes(&v->request_attribute_ownership_release.tag);
        break;
    ON(TURN_UPDATES_ON_FOR_OBJECT_INSTANCE): {
        const wit_fa_relevant_attributes_t *relevant = &v->turn_updates_on_for_object_instance;
        ATTRIBUTES(*relevant);
        c.optional_update_rate = relevant->update_rate.is_some ? text(&relevant->update_rate.val) : NULL;
        break;
    }
    ON(CONFIRM_ATTRIBUTE_TRANSPORTATION_TYPE_CHANGE):
    ON(REPORT_ATTRIBUTE_TRANSPORTATION_TYPE):
        ATTRIBUTES(v->report_attribute_transportation_type);
        c.transportation = name(WR_TRANSPORTATION, 0, v->report_attribute_transportation_type.transportation);
        break;
    ON(INFORM_ATTRIBUTE_OWNERSHIP):
        ATTRIBUTES(v->inform_attribute_ownership);
        c.federate = federate(v->inform_attribute_ownership.owner);
        break;
    default: translate_federation(raw);
    }
}

const hla_callback *wr_translate(const wit_fa_callback_t *raw, const wit_fa_batch_t *batch) {
#define KIND(kind, name, parameters, arguments) [WIT_FA_CALLBACK_##kind] = HLA_ON_##kind,
    static const uint8_t kinds[] = {HLA_CALLBACKS(KIND)};
    const __typeof__(raw->val) *v = &raw->val;
    const wit_fa_envelope_t *envelope = wr_envelope(raw);
    const wit_fa_data_t *data = &batch->data.val;
    wr_clear(&arena);
    c.kind = (hla_callback_kind)kinds[raw->tag];
    switch (raw->tag) {
    ON(REFLECT_ATTRIBUTE_VALUES): translate_message(envelope, data, v->reflect_attribute_values.object, 0); break;
    ON(RECEIVE_INTERACTION): translate_message(envelope, data, 0, v->receive_interaction.class_); break;
    ON(RECEIVE_DIRECTED_INTERACTION):
        translate_message(envelope, data, v->receive_directed_interaction.object,
                          v->receive_directed_interaction.class_);
        break;
    ON(REMOVE_OBJECT_INSTANCE):
        translate_message(envelope, data, v->remove_object_instance.object, 0);
        wr_forget(message.object);
        break;
    ON(DISCOVER_OBJECT_INSTANCE):
        c.object = v->discover_object_instance.object;
        wr_learn(c.object, v->discover_object_instance.class_, &v->discover_object_instance.name);
        c.object_name = hla_get_object_instance_name(c.object);
        c.class_name = name(WR_OBJECT_CLASS, 0, v->discover_object_instance.class_);
        c.federate = federate(v->discover_object_instance.producing_federate);
        break;
    ON(TIME_REGULATION_ENABLED):
    ON(TIME_CONSTRAINED_ENABLED):
    ON(TIME_ADVANCE_GRANT): c.time = wr_from_wit(&v->time_advance_grant); break;
    ON(FLUSH_QUEUE_GRANT):
        c.time = wr_from_wit(&v->flush_queue_grant.time);
        c.optimistic_time = wr_from_wit(&v->flush_queue_grant.optimistic_time);
        break;
    ON(REQUEST_RETRACTION): c.retraction = (hla_retraction){true, v->request_retraction}; break;
    ON(START_REGISTRATION_FOR_OBJECT_CLASS):
    ON(STOP_REGISTRATION_FOR_OBJECT_CLASS):
        c.class_name = name(WR_OBJECT_CLASS, 0, v->stop_registration_for_object_class);
        break;
    ON(TURN_INTERACTIONS_ON):
    ON(TURN_INTERACTIONS_OFF): c.class_name = name(WR_INTERACTION_CLASS, 0, v->turn_interactions_off); break;
    ON(OBJECT_INSTANCE_NAME_RESERVATION_SUCCEEDED):
    ON(OBJECT_INSTANCE_NAME_RESERVATION_FAILED):
        c.object_name = text(&v->object_instance_name_reservation_failed);
        break;
    ON(MULTIPLE_OBJECT_INSTANCE_NAME_RESERVATION_SUCCEEDED):
    ON(MULTIPLE_OBJECT_INSTANCE_NAME_RESERVATION_FAILED):
        c.object_names = texts(&v->multiple_object_instance_name_reservation_failed);
        break;
    ON(CONFIRM_INTERACTION_TRANSPORTATION_TYPE_CHANGE):
    ON(REPORT_INTERACTION_TRANSPORTATION_TYPE):
        c.federate = federate(v->report_interaction_transportation_type.federate);
        c.class_name = name(WR_INTERACTION_CLASS, 0, v->report_interaction_transportation_type.class_);
        c.transportation = name(WR_TRANSPORTATION, 0, v->report_interaction_transportation_type.transportation);
        break;
    default: translate_attributes(raw);
    }
    return &c;
}
