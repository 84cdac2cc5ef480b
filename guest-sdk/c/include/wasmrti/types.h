// The values that all services share.
#ifndef WASMRTI_TYPES_H
#define WASMRTI_TYPES_H

#include <float.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define HLA_BEGIN_DECLARATIONS extern "C" {
#define HLA_END_DECLARATIONS }
#else
#define HLA_BEGIN_DECLARATIONS
#define HLA_END_DECLARATIONS
#endif

HLA_BEGIN_DECLARATIONS

// A logical time or interval: a double or, with HLA_INTEGER_TIME defined in every file, an int64_t. Either works in
// both kinds of federation while its values convert exactly; one that does not is an error, never rounded.
#ifdef HLA_INTEGER_TIME
typedef int64_t hla_time;
#define HLA_FINAL_TIME INT64_MAX
#define HLA_TIME_MARK hla_time_is_integer
#else
typedef double hla_time;
#define HLA_FINAL_TIME DBL_MAX
#define HLA_TIME_MARK hla_time_is_real
#endif

// Tells `wasmrti build` which variant of the library a file needs.
extern const char HLA_TIME_MARK;
__attribute__((used)) static const char *const hla_time_mark = &HLA_TIME_MARK;

typedef uint64_t hla_object;
typedef uint64_t hla_region;

// Takes back a message. `possible` is false unless it was sent in time-stamp order.
typedef struct hla_retraction {
    bool possible;
    uint64_t handle;
} hla_retraction;

typedef struct hla_bytes {
    const uint8_t *items;
    size_t count;
} hla_bytes;

typedef struct hla_names {
    const char *const *items;
    size_t count;
} hla_names;

typedef struct hla_regions {
    const hla_region *items;
    size_t count;
} hla_regions;

typedef struct hla_attribute_region {
    hla_names attributes;
    hla_regions regions;
} hla_attribute_region;

typedef struct hla_attribute_regions {
    const hla_attribute_region *items;
    size_t count;
} hla_attribute_regions;

// Lists written in place: HLA_NAMES("Position", "Speed"). In C++ they last until the end of the statement.
#ifdef __cplusplus
extern "C++" template <class List, class Item, size_t N> constexpr List hla_list(const Item (&items)[N]) {
    return {items, N};
}
#define HLA_LIST(list, item, ...) (hla_list<list, item>({__VA_ARGS__}))
#define HLA_EMPTY(list) (list{})
#else
#define HLA_LIST(list, item, ...) ((list){(item[]){__VA_ARGS__}, sizeof((item[]){__VA_ARGS__}) / sizeof(item)})
#define HLA_EMPTY(list) ((list){NULL, 0})
#endif
#define HLA_NAMES(...) HLA_LIST(hla_names, const char *, __VA_ARGS__)
#define HLA_REGIONS(...) HLA_LIST(hla_regions, hla_region, __VA_ARGS__)
// HLA_ATTRIBUTE_REGIONS({HLA_NAMES("Position"), HLA_REGIONS(north, south)})
#define HLA_ATTRIBUTE_REGIONS(...) HLA_LIST(hla_attribute_regions, hla_attribute_region, __VA_ARGS__)
#define HLA_NO_NAMES HLA_EMPTY(hla_names)
#define HLA_NO_TAG HLA_EMPTY(hla_bytes)

// The bytes of a string, without its terminator.
hla_bytes hla_text(const char *text);

// Frees a list that a service has returned. The names in it stay valid.
void hla_free_names(hla_names names);

// Whether a class's full path ends in `name`: hla_is(message->class_name, "WeaponFire").
bool hla_is(const char *path, const char *name);

// The half-open range lower..upper of one dimension.
typedef struct hla_range {
    uint64_t lower, upper;
} hla_range;

typedef enum hla_order {
    HLA_ORDER_RECEIVE,
    HLA_ORDER_PRIORITY,
    HLA_ORDER_CAUSAL,
    HLA_ORDER_CAUSAL_TOTAL,
    HLA_ORDER_TIMESTAMP,
} hla_order;

typedef enum hla_resign_action {
    HLA_UNCONDITIONALLY_DIVEST_ATTRIBUTES,
    HLA_DELETE_OBJECTS,
    HLA_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS,
    HLA_DELETE_OBJECTS_THEN_DIVEST,
    HLA_CANCEL_THEN_DELETE_THEN_DIVEST,
    HLA_NO_ACTION,
} hla_resign_action;

// How a message is sent. Among messages with equal times, the lower tie-break comes first.
typedef struct hla_sending {
    bool timed;
    hla_time time;
    uint32_t tie_break;
    hla_bytes tag;
} hla_sending;

static inline hla_sending hla_at(hla_time time) {
    const hla_sending sending = {true, time, 0, {NULL, 0}};
    return sending;
}

static inline hla_sending hla_untimed(void) {
    const hla_sending sending = {false, 0, 0, {NULL, 0}};
    return sending;
}

static inline hla_sending hla_tagged(hla_sending sending, hla_bytes tag) {
    sending.tag = tag;
    return sending;
}

HLA_END_DECLARATIONS

#endif
