// Taking callbacks, advancing time and keeping state. Only these functions wait, and a callback may not call them,
// hla_reserve_and_register apart. Wherever they take a table of callbacks, it may be NULL.
#ifndef WASMRTI_RUN_H
#define WASMRTI_RUN_H

#include "callbacks.h"

HLA_BEGIN_DECLARATIONS

// The time of the last grant.
hla_time hla_now(void);

// Whether the callback execution_ended has been taken. Nothing follows it.
bool hla_has_ended(void);

// ---- Whole federates. Each returns when the execution has ended. ----

// Calls `on_step` now, and then at every multiple of `step` later, after all messages up to and including that time.
void hla_run_stepped(const hla_callbacks *callbacks, hla_time step, void (*on_step)(hla_time now));

// Advances from message to message. In its callback, hla_now() is the message's time, and replies count from there.
void hla_run_event_driven(const hla_callbacks *callbacks);

// Takes callbacks, and never asks for time.
void hla_run(const hla_callbacks *callbacks);

// ---- Single steps. Each returns false if the execution ended first. ----

bool hla_advance_to(const hla_callbacks *callbacks, hla_time time);

// Advances to the next message or to `limit`, whichever is earlier, as hla_run_event_driven does.
bool hla_advance_to_next_message(const hla_callbacks *callbacks, hla_time limit);

// Waits for the grant of a request that the caller has made.
bool hla_await_grant(const hla_callbacks *callbacks);

// Registers the point unless another federate has, achieves it, and waits for all the others.
bool hla_synchronize(const hla_callbacks *callbacks, const char *label);

// Reserves the name, waits for the answer, and registers the instance. Other callbacks are kept for later.
hla_object hla_reserve_and_register(const char *class_name, const char *name);

// ---- The standard's evoked model, and a plain loop ----

#define HLA_FOREVER (-1.0)

// Waits up to `seconds` for callbacks, calls at most `most` of them, and returns how many.
size_t hla_evoke(const hla_callbacks *callbacks, uint32_t most, double seconds);

// The next callback. NULL once `seconds` have passed, and after HLA_ON_EXECUTION_ENDED.
const hla_callback *hla_next_callback(double seconds);

// For a loop's default case: answers a save or a restore as complete, and ignores any other callback.
void hla_answer_by_default(hla_callback_kind kind);

// ---- State transfer, for `optimistic = true` and quick restores. Call these before the first request for time. ----
//
// The host copies the state while a request is pending, and may put an earlier copy back at any such moment. So all
// that changes must be in the state, and not in local variables. Each call adds one part.

// For plain data with no pointers to the heap: hla_keep_state(&state, sizeof state).
void hla_keep_state(void *state, size_t size);

void hla_enable_state_transfer(void (*give)(hla_encoder *to, void *state), void (*take)(hla_decoder *from, void *state),
                               void *state);

HLA_END_DECLARATIONS

#endif
