// State transfer: the SDK's own state, and then each part of the federate's.
#include "call.h"

typedef struct part {
    void (*give)(hla_encoder *, void *);
    void (*take)(hla_decoder *, void *);
    void *state;
    size_t size; // of plain data, which has no functions
} part;

static part *parts;
static size_t part_count;

static void add(part added) {
    if (part_count == 0) wit_st_enable_state_transfer();
    parts = wr_reallocate(parts, (part_count + 1) * sizeof *parts);
    parts[part_count++] = added;
}

void hla_keep_state(void *state, size_t size) { add((part){.state = state, .size = size}); }

void hla_enable_state_transfer(void (*give)(hla_encoder *to, void *state), void (*take)(hla_decoder *from, void *state),
                               void *state) {
    add((part){give, take, state, 0});
}

void wr_give_state(const wr_clock *clock) {
    hla_encoder all = {0};
    hla_put_bytes(&all, clock, sizeof *clock);
    wr_give_instances(&all);
    for (size_t i = 0; i < part_count; i++) {
        hla_sized sized = hla_begin_sized(&all);
        hla_put_bytes(&all, parts[i].state, parts[i].size);
        if (parts[i].give) parts[i].give(&all, parts[i].state);
        hla_end_sized(&all, sized);
    }
    CALL(wit_st_give_state, BYTES(all));
    hla_free_encoder(&all);
}

static void take_plain(hla_decoder *from, void *state, size_t size) {
    if (size) memcpy(state, hla_get_bytes(from, size).items, size);
}

void wr_take_state(wr_clock *clock, hla_bytes state) {
    hla_decoder all = hla_decode(state);
    take_plain(&all, clock, sizeof *clock);
    wr_take_instances(&all);
    for (size_t i = 0; i < part_count; i++) {
        hla_decoder own = hla_get_sized(&all);
        take_plain(&own, parts[i].state, parts[i].size);
        if (parts[i].take) parts[i].take(&own, parts[i].state);
    }
}
