// Names and handles, each asked of the host once.
#include "call.h"

typedef struct pair {
    wr_entry entry;
    wr_kind kind;
    uint32_t owner, handle;
    const char *name;
} pair;

static wr_table by_name, by_handle, interned;

// Stands in for the owner of a federate's name, so that a new number forgets them all.
static uint32_t restores;

void wr_forget_federates(void) { restores++; }

static uint32_t hash_name(wr_kind kind, uint32_t owner, const char *name) {
    uint32_t hash = owner * 8 + kind;
    for (; *name; name++) hash = hash * 31 + (uint8_t)*name;
    return wr_hash(hash);
}

static const pair *find(const wr_table *table, uint32_t hash, const pair *key) {
    for (const wr_entry *entry = wr_chain(table, hash); entry; entry = entry->next) {
        const pair *found = (const pair *)entry;
        if (entry->hash != hash || found->kind != key->kind || found->owner != key->owner) continue;
        if (key->name ? strcmp(found->name, key->name) == 0 : found->handle == key->handle) return found;
    }
    return NULL;
}

static void keep(wr_table *table, uint32_t hash, const pair *key) {
    pair *kept = wr_allocate(1, sizeof *kept);
    *kept = *key;
    wr_insert(table, &kept->entry, hash);
}

const char *wr_intern(wit_string_t *text) {
    char *name = wr_copy(text->ptr, text->len);
    wit_string_free(text);
    pair key = {.name = name};
    uint32_t hash = hash_name(key.kind, key.owner, name);
    const pair *found = find(&interned, hash, &key);
    if (!found) {
        keep(&interned, hash, &key);
        return name;
    }
    free(name);
    return found->name;
}

static bool ask_handle(wr_kind kind, uint32_t owner, wit_string_t *name, uint32_t *handle) {
    switch (kind) {
    case WR_OBJECT_CLASS: return ASK(wit_ss_get_object_class_handle, name, handle);
    case WR_INTERACTION_CLASS: return ASK(wit_ss_get_interaction_class_handle, name, handle);
    case WR_ATTRIBUTE: return ASK(wit_ss_get_attribute_handle, owner, name, handle);
    case WR_PARAMETER: return ASK(wit_ss_get_parameter_handle, owner, name, handle);
    case WR_DIMENSION: return ASK(wit_ss_get_dimension_handle, name, handle);
    case WR_TRANSPORTATION: return ASK(wit_ss_get_transportation_type_handle, name, handle);
    case WR_FEDERATE: return ASK(wit_ss_get_federate_handle, name, handle);
    }
    return false;
}

static bool ask_name(wr_kind kind, uint32_t owner, uint32_t handle, wit_string_t *name) {
    switch (kind) {
    case WR_OBJECT_CLASS: return ASK(wit_ss_get_object_class_name, handle, name);
    case WR_INTERACTION_CLASS: return ASK(wit_ss_get_interaction_class_name, handle, name);
    case WR_ATTRIBUTE: return ASK(wit_ss_get_attribute_name, owner, handle, name);
    case WR_PARAMETER: return ASK(wit_ss_get_parameter_name, owner, handle, name);
    case WR_DIMENSION: return ASK(wit_ss_get_dimension_name, handle, name);
    case WR_TRANSPORTATION: return ASK(wit_ss_get_transportation_type_name, handle, name);
    case WR_FEDERATE: return ASK(wit_ss_get_federate_name, handle, name);
    }
    return false;
}

uint32_t wr_handle(wr_kind kind, uint32_t owner, const char *name) {
    if (!name) hla_raise(HLA_INVALID_ARGUMENT, "a name is NULL");
    if (!name || wr_failing) return 0;
    pair key = {.kind = kind, .owner = owner, .name = name};
    uint32_t hash = hash_name(kind, owner, name);
    const pair *found = find(&by_name, hash, &key);
    if (found) return found->handle;
    if (!ask_handle(kind, owner, STRING(name), &key.handle)) return 0;
    // A federate may resign, so it is asked for each time.
    if (kind != WR_FEDERATE) {
        key.name = wr_copy(name, strlen(name));
        keep(&by_name, hash, &key);
    }
    return key.handle;
}

const char *wr_name(wr_kind kind, uint32_t owner, uint32_t handle) {
    if (wr_failing) return NULL;
    if (kind == WR_FEDERATE && handle == 0) return "RTI";
    pair key = {.kind = kind, .owner = kind == WR_FEDERATE ? restores : owner, .handle = handle};
    uint32_t hash = wr_hash(((uint64_t)key.owner << 24 ^ handle) << 3 | kind);
    const pair *found = find(&by_handle, hash, &key);
    if (found) return found->name;
    wit_string_t name;
    if (!ask_name(kind, owner, handle, &name)) return NULL;
    key.name = wr_intern(&name);
    keep(&by_handle, hash, &key);
    return key.name;
}

void *wr_handles(wr_kind kind, uint32_t owner, hla_names names) {
    uint32_t *handles = wr_take(&wr_arguments, names.count, sizeof *handles);
    for (size_t i = 0; i < names.count; i++) handles[i] = wr_handle(kind, owner, names.items[i]);
    return wr_list_of(handles, names.count);
}

hla_names wr_names(wr_kind kind, uint32_t owner, uint32_t *handles, size_t count) {
    if (count == 0) return HLA_NO_NAMES;
    const char **names = (const char **)wr_allocate(count, sizeof *names);
    for (size_t i = 0; i < count; i++) names[i] = wr_name(kind, owner, handles[i]);
    free(handles);
    return (hla_names){names, wr_failing ? 0 : count};
}
