// What all of the library's files use. `wr_` marks a name that is not for federates.
#ifndef WASMRTI_BASE_H
#define WASMRTI_BASE_H

#include <stdlib.h>
#include <string.h>

#include "wasmrti.h"

// Whether an error has been raised inside the HLA_TRY that is being evaluated.
extern bool wr_failing;

// The state of HLA_TRY, which is set aside while a callback or the library's own look-ups run.
typedef struct wr_try {
    unsigned depth;
    hla_error error;
} wr_try;
wr_try wr_suspend_try(void);
void wr_resume_try(wr_try outer);

// These fail the federate when memory runs out.
void *wr_allocate(size_t count, size_t size);
void *wr_reallocate(void *old, size_t size);
char *wr_copy(const void *text, size_t length);

// One entry of the `index` of hla_values.
typedef struct wr_added {
    const char *name;
    size_t start;
} wr_added;

// A hash table of entries that begin with a wr_entry. The caller owns them, and compares keys.
typedef struct wr_entry {
    struct wr_entry *next;
    uint32_t hash;
} wr_entry;

typedef struct wr_table {
    wr_entry **buckets;
    size_t bucket_count, count;
} wr_table;

static inline uint32_t wr_hash(uint64_t key) { return (uint32_t)(key * 0x9e3779b97f4a7c15 >> 32); }

static inline wr_entry *wr_chain(const wr_table *table, uint32_t hash) {
    return table->bucket_count ? table->buckets[hash & (table->bucket_count - 1)] : NULL;
}

void wr_insert(wr_table *table, wr_entry *entry, uint32_t hash);
void wr_remove(wr_table *table, const wr_entry *entry);

#endif
