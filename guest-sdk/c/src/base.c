#include "base.h"

#include <stdarg.h>
#include <stdio.h>

const char HLA_TIME_MARK = 0;

// Output is not a terminal, so libc would hold lines back, and a trap would lose them.
__attribute__((constructor(101))) static void print_by_lines(void) { setvbuf(stdout, NULL, _IOLBF, 0); }

bool wr_failing;
static wr_try trying;
static char *message;

static void set_error(hla_error error) {
    trying.error = error;
    wr_failing = error != HLA_OK;
}

void hla_begin_try(void) { trying.depth++; }

hla_error hla_end_try(void) {
    hla_error error = trying.error;
    trying.depth--;
    set_error(HLA_OK);
    return error;
}

wr_try wr_suspend_try(void) {
    wr_try outer = trying;
    trying.depth = 0;
    set_error(HLA_OK);
    return outer;
}

void wr_resume_try(wr_try outer) {
    trying.depth = outer.depth;
    set_error(outer.error);
}

const char *hla_error_message(void) { return message ? message : ""; }

const char *hla_error_name(hla_error error) {
#define NAME(name) "HLA_" #name,
    static const char *const names[] = {"HLA_OK", HLA_ERRORS(NAME) NAME(COULD_NOT_ENCODE) NAME(COULD_NOT_DECODE)};
#undef NAME
    return (size_t)error < sizeof names / sizeof *names ? names[error] : "unknown error";
}

void hla_raise(hla_error error, const char *format, ...) {
    if (wr_failing) return;
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = wr_allocate(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    free(message);
    message = text;
    if (trying.depth == 0) {
        fflush(stdout);
        fprintf(stderr, "%s: %s\n", hla_error_name(error), message);
        abort();
    }
    set_error(error);
}

static void *checked(void *memory) {
    if (memory) return memory;
    fputs("out of memory; the manifest's limits.memory sets how much a federate may have\n", stderr);
    abort();
}

void *wr_allocate(size_t count, size_t size) { return checked(calloc(count ? count : 1, size)); }

void *wr_reallocate(void *old, size_t size) { return checked(realloc(old, size ? size : 1)); }

char *wr_copy(const void *text, size_t length) {
    char *copy = wr_allocate(length + 1, 1);
    if (length) memcpy(copy, text, length);
    return copy;
}

static void link_entry(const wr_table *table, wr_entry *entry) {
    wr_entry **bucket = &table->buckets[entry->hash & (table->bucket_count - 1)];
    entry->next = *bucket;
    *bucket = entry;
}

void wr_insert(wr_table *table, wr_entry *entry, uint32_t hash) {
    if (table->count == table->bucket_count) {
        wr_table old = *table;
        table->bucket_count = old.bucket_count ? old.bucket_count * 2 : 16;
        table->buckets = (wr_entry **)wr_allocate(table->bucket_count, sizeof *table->buckets);
        for (size_t i = 0; i < old.bucket_count; i++) {
            for (wr_entry *moved = old.buckets[i], *next; moved; moved = next) {
                next = moved->next;
                link_entry(table, moved);
            }
        }
        free((void *)old.buckets);
    }
    entry->hash = hash;
    link_entry(table, entry);
    table->count++;
}

void wr_remove(wr_table *table, const wr_entry *entry) {
    wr_entry **place = &table->buckets[entry->hash & (table->bucket_count - 1)];
    while (*place != entry) place = &(*place)->next;
    *place = entry->next;
    table->count--;
}

hla_bytes hla_text(const char *text) { return (hla_bytes){(const uint8_t *)text, strlen(text)}; }

void hla_free_names(hla_names names) { free((void *)names.items); }

bool hla_is(const char *path, const char *name) {
    size_t path_length = strlen(path), length = strlen(name);
    if (length > path_length) return false;
    size_t start = path_length - length;
    return (start == 0 || path[start - 1] == '.') && memcmp(path + start, name, length) == 0;
}
