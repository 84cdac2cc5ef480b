#include "call.h"

#include <inttypes.h>

// The SDK passes these enumerations on by number.
#define SAME(ours, theirs) _Static_assert((int)(ours) == (int)(theirs), #ours " differs from the WIT");
#define SAME_ERROR(name) SAME(HLA_##name, WIT_ERROR_KIND_##name + 1)
HLA_ERRORS(SAME_ERROR)
SAME(HLA_ORDER_TIMESTAMP, WIT_ORDER_TYPE_TIMESTAMP)
SAME(HLA_NO_ACTION, WIT_RESIGN_ACTION_NO_ACTION)
SAME(HLA_SUPPORT_SERVICES, WIT_SS_SERVICE_GROUP_SUPPORT_SERVICES)
SAME(HLA_SAVE_ABORTED, WIT_FA_SAVE_FAILURE_REASON_SAVE_ABORTED)
SAME(HLA_RESTORE_ABORTED, WIT_FA_RESTORE_FAILURE_REASON_RESTORE_ABORTED)
SAME(HLA_STATUS_WAITING_FOR_FEDERATION_TO_SAVE, WIT_FA_SAVE_STATUS_WAITING_FOR_FEDERATION_TO_SAVE)
SAME(HLA_STATUS_WAITING_FOR_FEDERATION_TO_RESTORE, WIT_FA_RESTORE_STATUS_WAITING_FOR_FEDERATION_TO_RESTORE)

struct wr_block {
    struct wr_block *next;
    uint64_t memory[];
};

wr_arena wr_arguments;

void *wr_take(wr_arena *arena, size_t count, size_t size) {
    uint64_t words = ((uint64_t)count * size + 7) / 8;
    if (words <= sizeof arena->first / 8 - arena->used) {
        arena->used += words;
        return arena->first + arena->used - words;
    }
    struct wr_block *block = wr_allocate(words < SIZE_MAX ? words + 1 : SIZE_MAX, 8);
    block->next = arena->blocks;
    arena->blocks = block;
    return block->memory;
}

void wr_clear(wr_arena *arena) {
    arena->used = 0;
    while (arena->blocks) {
        struct wr_block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
}

wit_error_t wr_refusal;

bool wr_raise_refusal(void) {
    hla_raise((hla_error)(wr_refusal.kind + 1), "%.*s", (int)wr_refusal.message.len, wr_refusal.message.ptr);
    wit_error_free(&wr_refusal);
    return false;
}

void *wr_list_of(const void *items, size_t count) {
    wr_list *list = wr_take(&wr_arguments, 1, sizeof *list);
    *list = (wr_list){(void *)items, count};
    return list;
}

static int64_t to_integer(double time) {
    if (time >= DBL_MAX) return INT64_MAX;
    if (time >= -0x1p63 && time < 0x1p63 && (double)(int64_t)time == time) return (int64_t)time;
    hla_raise(HLA_INVALID_LOGICAL_TIME, "time %.17g is not a 64-bit integer, as HLAinteger64Time and %s", time,
              "HLA_INTEGER_TIME need");
    return 0;
}

static double to_real(int64_t time) {
    if (time == INT64_MAX) return DBL_MAX;
    if ((double)time < 0x1p63 && (int64_t)(double)time == time) return (double)time;
    hla_raise(HLA_INVALID_LOGICAL_TIME, "time %" PRId64 " does not fit in a double; %s", time,
              "use HLAinteger64Time and define HLA_INTEGER_TIME");
    return 0;
}

#ifdef HLA_INTEGER_TIME
#define AS_INTEGER(time) (time)
#define AS_REAL(time) to_real(time)
#define FROM_INTEGER(time) (time)
#define FROM_REAL(time) to_integer(time)
#else
#define AS_INTEGER(time) to_integer(time)
#define AS_REAL(time) (time)
#define FROM_INTEGER(time) to_real(time)
#define FROM_REAL(time) (time)
#endif

wit_logical_time_t wr_to_wit(hla_time time) {
    static bool asked, integer;
    if (!asked) {
        wit_fm_execution_t execution;
        wit_fm_describe_execution(&execution);
        integer = execution.time.tag == WIT_LOGICAL_TIME_INTEGER;
        asked = true;
        wit_fm_execution_free(&execution);
    }
    if (integer) return (wit_logical_time_t){WIT_LOGICAL_TIME_INTEGER, {.integer = AS_INTEGER(time)}};
    return (wit_logical_time_t){WIT_LOGICAL_TIME_REAL, {.real = AS_REAL(time)}};
}

hla_time wr_from_wit(const wit_logical_time_t *time) {
    return time->tag == WIT_LOGICAL_TIME_INTEGER ? FROM_INTEGER(time->val.integer) : FROM_REAL(time->val.real);
}

wr_send wr_begin_send(wr_kind kind, uint32_t owner, const hla_values *values, const hla_sending *sending) {
    static const hla_values none;
    if (!values) values = &none;
    const wr_added *added = (const wr_added *)values->index.items;
    size_t count = values->index.count / sizeof *added;
    wit_value_t *spans = wr_take(&wr_arguments, count, sizeof *spans);
    for (size_t i = 0; i < count; i++) {
        size_t end = i + 1 < count ? added[i + 1].start : values->bytes.count;
        spans[i] = (wit_value_t){wr_handle(kind, owner, added[i].name), {added[i].start, end - added[i].start}};
    }
    wr_send send = {.values = wr_list_of(spans, count), .bytes = *BYTES(values->bytes), .tag = *BYTES(sending->tag)};
    if (sending->timed) {
        send.at = wr_take(&wr_arguments, 1, sizeof *send.at);
        *send.at = (wit_stamp_t){wr_to_wit(sending->time), sending->tie_break};
    }
    return send;
}

hla_retraction wr_end_send(const wr_send *send, hla_values *values) {
    if (values) hla_free_values(values);
    return (hla_retraction){send->sent.is_some, send->sent.is_some ? send->sent.val : 0};
}
