// From the SDK's arguments to those of wit.h, which `wasmrti build` generates from the WIT.
#ifndef WASMRTI_CALL_H
#define WASMRTI_CALL_H

#include "base.h"
#include "wit.h"

// Memory that is freed all at once. The first block serves most calls with no malloc.
typedef struct wr_arena {
    size_t used;
    struct wr_block *blocks;
    uint64_t first[64];
} wr_arena;
void *wr_take(wr_arena *arena, size_t count, size_t size);
void wr_clear(wr_arena *arena);

// Holds the arguments of one CALL.
extern wr_arena wr_arguments;

extern wit_error_t wr_refusal;
bool wr_raise_refusal(void);

static inline bool wr_end_call(bool succeeded) {
    wr_clear(&wr_arguments);
    return succeeded;
}

// Calls a function of wit.h, and tells whether it succeeded. It does nothing if an error is pending, so work out any
// argument that can fail beforehand. ASK is for look-ups while arguments are being worked out.
#define ASK(function, ...) (!wr_failing && (function(__VA_ARGS__ __VA_OPT__(, ) & wr_refusal) || wr_raise_refusal()))
#define CALL(...) wr_end_call(ASK(__VA_ARGS__))

#define STRING(text) (&(wit_string_t){(uint8_t *)(text), strlen(text)})
#define OPTIONAL_STRING(text) ((text) ? STRING(text) : NULL)
#define BYTES(bytes) (&(wit_list_u8_t){(uint8_t *)(bytes).items, (bytes).count})
#define ACTIVE(subscription) (!(subscription) || !(subscription)->passive)
#define UPDATE_RATE(subscription) ((subscription) ? OPTIONAL_STRING((subscription)->update_rate) : NULL)

// wit.h has a type of this shape for each list in each interface, so the functions that make one return `void *`.
typedef struct wr_list {
    void *items;
    size_t count;
} wr_list;
void *wr_list_of(const void *items, size_t count);

// ---- Names (names.c) ----

typedef enum wr_kind {
    WR_OBJECT_CLASS,
    WR_INTERACTION_CLASS,
    WR_ATTRIBUTE,
    WR_PARAMETER,
    WR_DIMENSION,
    WR_TRANSPORTATION,
    WR_FEDERATE,
} wr_kind;

// `owner` is the class of an attribute or parameter, and otherwise 0.
uint32_t wr_handle(wr_kind kind, uint32_t owner, const char *name);
const char *wr_name(wr_kind kind, uint32_t owner, uint32_t handle);
void *wr_handles(wr_kind kind, uint32_t owner, hla_names names);
// Frees `handles`, a list from the host. The result is for hla_free_names.
hla_names wr_names(wr_kind kind, uint32_t owner, uint32_t *handles, size_t count);
// Takes over a string from the host, and returns a copy that lasts for good.
const char *wr_intern(wit_string_t *text);
// After a restore, a federate's handle may have another name.
void wr_forget_federates(void);

// ---- Known instances (instances.c) ----
//
// The host counts a whole batch as delivered, so it may have forgotten an instance that a callback is still about.

uint32_t wr_class_of(hla_object object);
// `name` may be NULL, and is asked for when needed.
void wr_learn(hla_object object, uint32_t class_handle, const wit_string_t *name);
// Takes effect at wr_sweep, once no callback is left that could name the instance.
void wr_forget(hla_object object);
void wr_forget_all(void);
void wr_sweep(void);
void wr_give_instances(hla_encoder *to);
void wr_take_instances(hla_decoder *from);

static inline void *wr_attributes_of(hla_object object, hla_names attributes) {
    return wr_handles(WR_ATTRIBUTE, wr_class_of(object), attributes);
}

// ---- Times and messages (call.c) ----

wit_logical_time_t wr_to_wit(hla_time time);
hla_time wr_from_wit(const wit_logical_time_t *time);

// The last four arguments of a send, and its result.
typedef struct wr_send {
    void *values;
    wit_list_u8_t bytes, tag;
    wit_stamp_t *at;
    wit_om_option_message_retraction_handle_t sent;
} wr_send;
wr_send wr_begin_send(wr_kind kind, uint32_t owner, const hla_values *values, const hla_sending *sending);
hla_retraction wr_end_send(const wr_send *send, hla_values *values);
#define SEND(send) (send).values, &(send).bytes, &(send).tag, (send).at, (void *)&(send).sent

// ---- Callbacks (callbacks.c, run.c and state.c) ----

// The result lasts until the next translation, and points into `batch`.
const hla_callback *wr_translate(const wit_fa_callback_t *raw, const wit_fa_batch_t *batch);
// NULL unless the callback is a message.
const wit_fa_envelope_t *wr_envelope(const wit_fa_callback_t *raw);

// What run.c must have back after a rollback.
typedef struct wr_clock {
    hla_time now, first_step;
    int64_t steps;
} wr_clock;
// After joining again, hla_now must ask the host.
void wr_forget_time(void);
void wr_give_state(const wr_clock *clock);
void wr_take_state(wr_clock *clock, hla_bytes state);

#endif
