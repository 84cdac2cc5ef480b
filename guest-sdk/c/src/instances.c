// The class and name of each known instance.
#include "call.h"

typedef struct instance {
    wr_entry entry;
    hla_object handle;
    uint32_t class_handle;
    bool forgotten;
    char *name;
} instance;

static wr_table instances;
static hla_encoder forgotten;

static instance *find(hla_object object) {
    wr_entry *entry = wr_chain(&instances, wr_hash(object));
    while (entry && ((instance *)entry)->handle != object) entry = entry->next;
    return (instance *)entry;
}

void wr_learn(hla_object object, uint32_t class_handle, const wit_string_t *name) {
    instance *known = find(object);
    if (!known) {
        known = wr_allocate(1, sizeof *known);
        known->handle = object;
        wr_insert(&instances, &known->entry, wr_hash(object));
    }
    known->class_handle = class_handle;
    known->forgotten = false;
    free(known->name);
    known->name = name ? wr_copy(name->ptr, name->len) : NULL;
}

static instance *find_or_ask(hla_object object) {
    if (wr_failing) return NULL;
    instance *known = find(object);
    uint32_t class_handle;
    if (known || !ASK(wit_ss_get_known_object_class_handle, object, &class_handle)) return known;
    wr_learn(object, class_handle, NULL);
    return find(object);
}

uint32_t wr_class_of(hla_object object) {
    const instance *known = find_or_ask(object);
    return known ? known->class_handle : 0;
}

const char *hla_get_object_instance_name(hla_object object) {
    instance *known = find_or_ask(object);
    wit_string_t name;
    if (known && !known->name && ASK(wit_ss_get_object_instance_name, object, &name)) {
        known->name = wr_copy(name.ptr, name.len);
        wit_string_free(&name);
    }
    return known ? known->name : NULL;
}

void wr_forget(hla_object object) {
    instance *known = find(object);
    if (!known || known->forgotten) return;
    known->forgotten = true;
    hla_put_uint64le(&forgotten, object);
}

#define EACH_INSTANCE(known) \
    for (size_t bucket = 0; bucket < instances.bucket_count; bucket++) \
        for (const instance *known = (instance *)instances.buckets[bucket]; known; \
             known = (instance *)known->entry.next)

void wr_forget_all(void) {
    EACH_INSTANCE (known) wr_forget(known->handle);
}

void wr_sweep(void) {
    if (forgotten.count == 0) return;
    for (hla_decoder list = hla_decode(hla_encoded(&forgotten)); hla_has_more(&list);) {
        instance *known = find(hla_get_uint64le(&list));
        if (!known || !known->forgotten) continue;
        wr_remove(&instances, &known->entry);
        free(known->name);
        free(known);
    }
    hla_free_encoder(&forgotten);
}

void wr_give_instances(hla_encoder *to) {
    hla_put_uint32le(to, instances.count);
    EACH_INSTANCE (known) {
        hla_put_uint64le(to, known->handle);
        hla_put_uint32le(to, known->class_handle);
        hla_put_opaque_data(to, hla_text(known->name ? known->name : ""));
    }
}

void wr_take_instances(hla_decoder *from) {
    wr_forget_all();
    for (size_t count = hla_get_uint32le(from); count > 0; count--) {
        hla_object object = hla_get_uint64le(from);
        uint32_t class_handle = hla_get_uint32le(from);
        hla_bytes name = hla_get_opaque_data(from);
        wr_learn(object, class_handle, name.count ? &(wit_string_t){(uint8_t *)name.items, name.count} : NULL);
    }
    wr_sweep();
}
