// The queue of callbacks, and the functions that wait.
#include "call.h"

typedef struct batch {
    struct batch *later;
    wit_fa_batch_t raw;
    size_t taken;
} batch;

// The last callback taken points into `first`, so a batch stays until the next one is needed.
static batch *first, *last;
static wr_clock clock;
static bool clock_is_set, ended, in_callback, saving_or_restoring;

hla_time hla_now(void) {
    if (!clock_is_set) clock.now = hla_describe_execution().time;
    clock_is_set = true;
    return clock.now;
}

static void set_now(hla_time time) {
    clock.now = time;
    clock_is_set = true;
}

void wr_forget_time(void) { clock_is_set = false; }

bool hla_has_ended(void) { return ended; }

static bool transfer_state(const wit_fa_callback_t *raw) {
    if (raw->tag == WIT_FA_CALLBACK_GIVE_STATE) {
        hla_now();
        wr_give_state(&clock);
    } else if (raw->tag == WIT_FA_CALLBACK_TAKE_STATE) {
        for (batch *undone = first; undone; undone = undone->later) undone->taken = undone->raw.callbacks.len;
        wr_take_state(&clock, (hla_bytes){raw->val.take_state.ptr, raw->val.take_state.len});
        clock_is_set = true;
        ended = false;
    } else {
        return false;
    }
    return true;
}

// Adds one batch to the queue, unless the time runs out.
static bool fetch(uint32_t most, double seconds) {
    uint64_t nanoseconds = seconds >= 0 && seconds < 1e10 ? (uint64_t)(seconds * 1e9) : UINT64_MAX;
    wit_fa_batch_t raw;
    for (;;) {
        wit_fa_evoke(most, nanoseconds == UINT64_MAX ? NULL : &nanoseconds, &raw);
        if (raw.callbacks.len > 0 && !transfer_state(raw.callbacks.ptr)) break;
        bool timed_out = raw.callbacks.len == 0;
        wit_fa_batch_free(&raw);
        if (timed_out) return false;
    }
    batch *added = wr_reallocate(NULL, sizeof *added);
    *added = (batch){.raw = raw};
    *(last ? &last->later : &first) = added;
    last = added;
    return true;
}

static bool has_queued(void) {
    while (first && first->taken == first->raw.callbacks.len) {
        batch *done = first;
        first = done->later;
        wit_fa_batch_free(&done->raw);
        free(done);
    }
    if (first) return true;
    last = NULL;
    wr_sweep();
    return false;
}

static const hla_callback *take(void) {
    const hla_callback *callback = wr_translate(&first->raw.callbacks.ptr[first->taken++], &first->raw);
    switch (callback->kind) {
    case HLA_ON_TIME_REGULATION_ENABLED:
    case HLA_ON_TIME_CONSTRAINED_ENABLED:
    case HLA_ON_TIME_ADVANCE_GRANT:
    case HLA_ON_FLUSH_QUEUE_GRANT: set_now(callback->time); break;
    case HLA_ON_INITIATE_FEDERATE_SAVE:
    case HLA_ON_FEDERATION_RESTORE_BEGUN: saving_or_restoring = true; break;
    case HLA_ON_FEDERATION_RESTORED: wr_forget_time(); __attribute__((fallthrough));
    case HLA_ON_FEDERATION_NOT_RESTORED:
    case HLA_ON_FEDERATION_SAVED:
    case HLA_ON_FEDERATION_NOT_SAVED: saving_or_restoring = false; break;
    case HLA_ON_EXECUTION_ENDED: ended = true; break;
    default: break;
    }
    return callback;
}

void hla_answer_by_default(hla_callback_kind kind) {
    if (kind == HLA_ON_INITIATE_FEDERATE_SAVE) {
        hla_federate_save_begun();
        hla_federate_save_complete();
    } else if (kind == HLA_ON_INITIATE_FEDERATE_RESTORE) {
        hla_federate_restore_complete();
    }
}

static bool call(const hla_callbacks *callbacks, const hla_callback *c) {
#define CASE(kind, name, parameters, arguments) \
    case HLA_ON_##kind: \
        if (callbacks->name) callbacks->name arguments; \
        return callbacks->name;
    switch (c->kind) { HLA_CALLBACKS(CASE) }
#undef CASE
    return false;
}

static const hla_callback *deliver(const hla_callbacks *callbacks) {
    const hla_callback *callback = take();
    in_callback = true;
    if (!callbacks || !call(callbacks, callback)) hla_answer_by_default(callback->kind);
    in_callback = false;
    return callback;
}

static bool may_wait(void) {
    if (in_callback) hla_raise(HLA_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK, "a callback cannot wait for callbacks");
    return !wr_failing;
}

size_t hla_evoke(const hla_callbacks *callbacks, uint32_t most, double seconds) {
    if (!may_wait()) return 0;
    wr_try outer = wr_suspend_try();
    size_t count = 0;
    if (has_queued() || fetch(most, seconds)) {
        do deliver(callbacks);
        while (++count < most && has_queued());
    }
    wr_resume_try(outer);
    return count;
}

static bool has_next(double seconds) { return !ended && (has_queued() || fetch(UINT32_MAX, seconds)); }

const hla_callback *hla_next_callback(double seconds) {
    if (!may_wait()) return NULL;
    wr_try outer = wr_suspend_try();
    const hla_callback *callback = has_next(seconds) ? take() : NULL;
    wr_resume_try(outer);
    return callback;
}

void hla_run(const hla_callbacks *callbacks) {
    while (!ended && may_wait()) hla_evoke(callbacks, UINT32_MAX, HLA_FOREVER);
}

static bool is_in_timestamp_order(const wit_fa_callback_t *raw) {
    const wit_fa_envelope_t *envelope = wr_envelope(raw);
    return envelope && envelope->received_order == WIT_ORDER_TYPE_TIMESTAMP;
}

// A federate may send at its granted time only once the host has delivered the grant. So where messages of a
// next-message request have come without it, this fetches on, unless something needs an answer first.
static void fetch_up_to_grant(void) {
    size_t i = last->taken;
    while (i < last->raw.callbacks.len && !is_in_timestamp_order(&last->raw.callbacks.ptr[i])) i++;
    if (i == last->raw.callbacks.len) return;
    for (;;) {
        const wit_fa_callback_t *latest = &last->raw.callbacks.ptr[last->raw.callbacks.len - 1];
        switch (latest->tag) {
        case WIT_FA_CALLBACK_TIME_ADVANCE_GRANT: set_now(wr_from_wit(&latest->val.time_advance_grant)); return;
        case WIT_FA_CALLBACK_INITIATE_FEDERATE_SAVE:
        case WIT_FA_CALLBACK_FEDERATION_RESTORE_BEGUN:
        case WIT_FA_CALLBACK_FEDERATE_RESIGNED:
        case WIT_FA_CALLBACK_EXECUTION_ENDED: return;
        default: fetch(UINT32_MAX, HLA_FOREVER);
        }
    }
}

static bool await_grant(const hla_callbacks *callbacks, bool grant_first) {
    if (!may_wait()) return false;
    wr_try outer = wr_suspend_try();
    bool granted = false;
    while (!granted && !ended) {
        if (!has_queued()) {
            if (fetch(UINT32_MAX, HLA_FOREVER) && grant_first) fetch_up_to_grant();
            continue;
        }
        hla_callback_kind kind = deliver(callbacks)->kind;
        granted = kind == HLA_ON_TIME_ADVANCE_GRANT || kind == HLA_ON_FLUSH_QUEUE_GRANT;
    }
    wr_resume_try(outer);
    return granted;
}

bool hla_await_grant(const hla_callbacks *callbacks) { return await_grant(callbacks, false); }

// What is still queued comes before the request: it may be the end, or a save that would refuse the request.
static bool may_request(const hla_callbacks *callbacks) {
    if (!may_wait()) return false;
    wr_try outer = wr_suspend_try();
    while (saving_or_restoring ? has_next(HLA_FOREVER) : has_queued()) deliver(callbacks);
    wr_resume_try(outer);
    return !ended;
}

bool hla_advance_to(const hla_callbacks *callbacks, hla_time time) {
    if (!may_request(callbacks)) return false;
    hla_time_advance_request(time);
    return await_grant(callbacks, false);
}

bool hla_advance_to_next_message(const hla_callbacks *callbacks, hla_time limit) {
    if (!may_request(callbacks)) return false;
    hla_next_message_request(limit);
    return await_grant(callbacks, true);
}

void hla_run_event_driven(const hla_callbacks *callbacks) {
    while (hla_now() < HLA_FINAL_TIME && hla_advance_to_next_message(callbacks, HLA_FINAL_TIME)) {
    }
    hla_run(callbacks);
}

void hla_run_stepped(const hla_callbacks *callbacks, hla_time step, void (*on_step)(hla_time now)) {
    if (!(step > 0)) hla_raise(HLA_INVALID_ARGUMENT, "a step must be above 0");
    if (!may_request(callbacks)) return;
    clock.first_step = hla_now();
    clock.steps = 0;
    do {
        wr_try outer = wr_suspend_try();
        on_step(hla_now());
        wr_resume_try(outer);
        // A product, because a sum of steps such as 0.1 drifts.
    } while (step <= HLA_FINAL_TIME - clock.now &&
             hla_advance_to(callbacks, clock.first_step + (hla_time)++clock.steps * step));
    hla_run(callbacks);
}

bool hla_synchronize(const hla_callbacks *callbacks, const char *label) {
    if (!may_request(callbacks)) return false;
    bool achieved = HLA_TRY(hla_synchronization_point_achieved(label, true)) == HLA_OK;
    if (!achieved) hla_register_federation_synchronization_point(label, HLA_NO_TAG, HLA_NO_NAMES);
    if (wr_failing) return false;
    wr_try outer = wr_suspend_try();
    bool synchronized = false;
    while (!synchronized && has_next(HLA_FOREVER)) {
        const hla_callback *callback = deliver(callbacks);
        if (callback->kind == HLA_ON_FEDERATION_SYNCHRONIZED) synchronized = strcmp(callback->label, label) == 0;
        // This is refused until the point is announced, and for good if the federate's own callback achieves it.
        if (!achieved && !synchronized) achieved = HLA_TRY(hla_synchronization_point_achieved(label, true)) == HLA_OK;
    }
    wr_resume_try(outer);
    return synchronized;
}

// Whether the last batch settles the reservation of `name`.
static bool answers_reservation(const char *name, bool *taken) {
    for (size_t i = 0; i < last->raw.callbacks.len; i++) {
        const wit_fa_callback_t *raw = &last->raw.callbacks.ptr[i];
        if (raw->tag == WIT_FA_CALLBACK_EXECUTION_ENDED) return true;
        bool failed = raw->tag == WIT_FA_CALLBACK_OBJECT_INSTANCE_NAME_RESERVATION_FAILED;
        if (!failed && raw->tag != WIT_FA_CALLBACK_OBJECT_INSTANCE_NAME_RESERVATION_SUCCEEDED) continue;
        const wit_string_t *answered = failed ? &raw->val.object_instance_name_reservation_failed
                                              : &raw->val.object_instance_name_reservation_succeeded;
        if (answered->len != strlen(name) || memcmp(answered->ptr, name, answered->len) != 0) continue;
        *taken = failed;
        return true;
    }
    return false;
}

hla_object hla_reserve_and_register(const char *class_name, const char *name) {
    hla_get_object_class_handle(class_name);
    hla_reserve_object_instance_name(name);
    if (wr_failing) return 0;
    wr_try outer = wr_suspend_try();
    bool taken = false;
    while (!fetch(UINT32_MAX, HLA_FOREVER) || !answers_reservation(name, &taken)) {
    }
    wr_resume_try(outer);
    if (taken) hla_raise(HLA_OBJECT_INSTANCE_NAME_IN_USE, "the name \"%s\" is taken", name);
    return hla_register_object_instance(class_name, name);
}
