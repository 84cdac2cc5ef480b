#include "base.h"

hla_bytes hla_encoded(const hla_encoder *encoder) { return (hla_bytes){encoder->items, encoder->count}; }

void hla_free_encoder(hla_encoder *encoder) {
    free(encoder->items);
    *encoder = (hla_encoder){0};
}

hla_decoder hla_decode(hla_bytes bytes) { return (hla_decoder){bytes, 0}; }

static size_t remaining(const hla_decoder *decoder) { return decoder->bytes.count - decoder->position; }

bool hla_has_more(const hla_decoder *decoder) { return remaining(decoder) > 0; }

// Ends the decoder too, so that a loop on hla_has_more stops.
static void malformed(hla_decoder *decoder, const char *what) {
    hla_raise(HLA_COULD_NOT_DECODE, "%s, at byte %zu of %zu", what, decoder->position, decoder->bytes.count);
    decoder->position = decoder->bytes.count;
}

static uint8_t *extend(hla_encoder *encoder, size_t count) {
    if (!encoder->items || count > encoder->capacity - encoder->count) {
        // Asking for SIZE_MAX fails, as a size that overflows should.
        uint64_t capacity = 2 * ((uint64_t)encoder->count + count) + 48;
        encoder->capacity = capacity < SIZE_MAX ? (size_t)capacity : SIZE_MAX;
        encoder->items = wr_reallocate(encoder->items, encoder->capacity);
    }
    encoder->count += count;
    return encoder->items + encoder->count - count;
}

void hla_put_bytes(hla_encoder *encoder, const void *bytes, size_t count) {
    if (count) memcpy(extend(encoder, count), bytes, count);
}

hla_bytes hla_get_bytes(hla_decoder *decoder, size_t count) {
    if (count > remaining(decoder)) {
        malformed(decoder, "the value ends too soon");
        count = 0;
    }
    decoder->position += count;
    return (hla_bytes){count ? decoder->bytes.items + decoder->position - count : NULL, count};
}

static size_t gap(size_t position, size_t alignment) {
    return alignment > 1 ? (alignment - position % alignment) % alignment : 0;
}

void hla_put_padding(hla_encoder *encoder, size_t alignment) {
    size_t count = gap(encoder->count - encoder->origin, alignment);
    if (count) memset(extend(encoder, count), 0, count);
}

void hla_get_padding(hla_decoder *decoder, size_t alignment) {
    size_t count = gap(decoder->position, alignment);
    decoder->position += count < remaining(decoder) ? count : remaining(decoder);
}

// WebAssembly is little-endian.
static inline void copy_number(uint8_t *to, const uint8_t *from, size_t size, bool big_endian) {
    for (size_t i = 0; i < size; i++) to[i] = from[big_endian ? size - 1 - i : i];
}

#define NUMBER(name, type, big_endian) \
    void hla_put_##name(hla_encoder *encoder, type value) { \
        hla_put_padding(encoder, sizeof value); \
        copy_number(extend(encoder, sizeof value), (const uint8_t *)&value, sizeof value, big_endian); \
    } \
    type hla_get_##name(hla_decoder *decoder) { \
        type value = 0; \
        hla_get_padding(decoder, sizeof value); \
        hla_bytes bytes = hla_get_bytes(decoder, sizeof value); \
        if (bytes.items) copy_number((uint8_t *)&value, bytes.items, sizeof value, big_endian); \
        return value; \
    }
HLA_NUMBERS(NUMBER)

void hla_put_boolean(hla_encoder *encoder, bool value) { hla_put_uint32be(encoder, value); }

bool hla_get_boolean(hla_decoder *decoder) {
    uint32_t value = hla_get_uint32be(decoder);
    if (value > 1) malformed(decoder, "a boolean is neither 0 nor 1");
    return value == 1;
}

void hla_put_count(hla_encoder *encoder, size_t count, size_t element_alignment) {
    hla_put_padding(encoder, element_alignment);
    hla_put_uint32be(encoder, count);
}

size_t hla_get_count(hla_decoder *decoder, size_t element_alignment) {
    hla_get_padding(decoder, element_alignment);
    size_t count = hla_get_uint32be(decoder);
    if (count <= remaining(decoder)) return count;
    malformed(decoder, "an array has more elements than there are bytes");
    return 0;
}

void hla_put_opaque_data(hla_encoder *encoder, hla_bytes bytes) {
    hla_put_count(encoder, bytes.count, 1);
    hla_put_bytes(encoder, bytes.items, bytes.count);
}

hla_bytes hla_get_opaque_data(hla_decoder *decoder) { return hla_get_bytes(decoder, hla_get_count(decoder, 1)); }

static void overwrite_count(hla_encoder *encoder, size_t at, uint32_t count) {
    copy_number(encoder->items + at, (const uint8_t *)&count, sizeof count, true);
}

hla_sized hla_begin_sized(hla_encoder *encoder) {
    hla_put_uint32be(encoder, 0);
    size_t length_at = encoder->count - 4;
    hla_put_padding(encoder, 8);
    return (hla_sized){length_at, encoder->count};
}

void hla_end_sized(hla_encoder *encoder, hla_sized sized) {
    overwrite_count(encoder, sized.length_at, encoder->count - sized.start);
    // Nothing pads an alternative that is absent.
    if (encoder->count == sized.start) encoder->count = sized.length_at + 4;
}

hla_decoder hla_get_sized(hla_decoder *decoder) {
    size_t length = hla_get_uint32be(decoder);
    if (length) hla_get_padding(decoder, 8);
    return hla_decode(hla_get_bytes(decoder, length));
}

// ---- Text ----

static bool is_surrogate(uint32_t point) { return point >= 0xd800 && point < 0xe000; }

// Steps over one character. 0 at the end, and where the text is not UTF-8, in which case it does not step.
static uint32_t next_character(const uint8_t **text) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *at = *text;
    if (at[0] == 0 || (at[0] >= 0x80 && at[0] < 0xc0) || at[0] >= 0xf8) return 0;
    size_t more = (size_t)(at[0] >= 0xc0) + (at[0] >= 0xe0) + (at[0] >= 0xf0);
    uint32_t point = more ? at[0] & (0x3fU >> more) : at[0];
    for (size_t i = 1; i <= more; i++) {
        if ((at[i] & 0xc0) != 0x80) return 0;
        point = point << 6 | (at[i] & 0x3fU);
    }
    if (point < least[more] || point > 0x10ffff || is_surrogate(point)) return 0;
    *text += 1 + more;
    return point;
}

static char *append_character(char *end, uint32_t point) {
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    size_t more = (size_t)(point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    *end++ = (char)(lead[more] | point >> 6 * more);
    while (more--) *end++ = (char)(0x80 | (point >> 6 * more & 0x3f));
    return end;
}

// Returns how many units it put. A unit of one byte is Latin-1, which is what those who send more than ASCII mean.
static size_t put_text(hla_encoder *encoder, const char *text, size_t unit) {
    size_t start = encoder->count;
    const uint8_t *at = (const uint8_t *)text;
    for (uint32_t point; (point = next_character(&at));) {
        if (unit == 1) {
            if (point > 0xff) hla_raise(HLA_COULD_NOT_ENCODE, "U+%04X does not fit in an HLAASCIIchar", point);
            hla_put_octet(encoder, (uint8_t)point);
            continue;
        }
        if (point > 0xffff) hla_put_uint16be(encoder, (uint16_t)(0xd800 + ((point - 0x10000) >> 10)));
        hla_put_uint16be(encoder, (uint16_t)(point > 0xffff ? 0xdc00 + (point & 0x3ff) : point));
    }
    if (*at) hla_raise(HLA_COULD_NOT_ENCODE, "a string is not UTF-8 at byte %td", (const char *)at - text);
    return (encoder->count - start) / unit;
}

static void put_counted_text(hla_encoder *encoder, const char *text, size_t unit) {
    hla_put_count(encoder, 0, unit);
    size_t count_at = encoder->count - 4;
    if (!wr_failing) overwrite_count(encoder, count_at, put_text(encoder, text, unit));
}

void hla_put_ascii_string(hla_encoder *encoder, const char *text) { put_counted_text(encoder, text, 1); }

void hla_put_unicode_string(hla_encoder *encoder, const char *text) { put_counted_text(encoder, text, 2); }

void hla_put_null_terminated_string(hla_encoder *encoder, const char *text) {
    if (!wr_failing) put_text(encoder, text, 1);
    hla_put_octet(encoder, 0);
}

static char *from_latin1(hla_decoder *decoder, hla_bytes bytes) {
    if (bytes.count && memchr(bytes.items, 0, bytes.count - 1)) malformed(decoder, "a string holds a null");
    if (wr_failing) return NULL;
    char *text = wr_allocate(bytes.count + 1, 2), *end = text;
    for (size_t i = 0; i < bytes.count; i++) end = append_character(end, bytes.items[i]);
    return text;
}

char *hla_get_ascii_string(hla_decoder *decoder) { return from_latin1(decoder, hla_get_opaque_data(decoder)); }

char *hla_get_null_terminated_string(hla_decoder *decoder) {
    size_t length = 0;
    while (length < remaining(decoder) && decoder->bytes.items[decoder->position + length]) length++;
    return from_latin1(decoder, hla_get_bytes(decoder, length + 1));
}

char *hla_get_unicode_string(hla_decoder *decoder) {
    size_t count = hla_get_count(decoder, 2);
    char *text = wr_allocate(count + 1, 3), *end = text;
    for (size_t i = 0; i < count && !wr_failing; i++) {
        uint32_t point = hla_get_uint16be(decoder);
        // Some RTIs' encoders begin with a byte-order mark.
        if (i == 0 && point == 0xfeff) continue;
        if (point >> 10 == 0x36 && ++i < count) {
            uint32_t low = hla_get_uint16be(decoder);
            if (low >> 10 == 0x37) point = 0x10000 + ((point & 0x3ff) << 10 | (low & 0x3ff));
        }
        if (is_surrogate(point)) malformed(decoder, "a string holds half a surrogate pair");
        if (point == 0 && i + 1 < count) malformed(decoder, "a string holds a null");
        end = append_character(end, point);
    }
    if (!wr_failing) return text;
    free(text);
    return NULL;
}

// ---- Values of messages ----

hla_encoder *hla_add(hla_values *values, const char *name) {
    wr_added added = {name, values->bytes.count};
    hla_put_bytes(&values->index, &added, sizeof added);
    values->bytes.origin = added.start;
    return &values->bytes;
}

void hla_free_values(hla_values *values) {
    hla_free_encoder(&values->bytes);
    hla_free_encoder(&values->index);
}

static hla_decoder *find(const hla_message *message, const char *name) {
    for (size_t i = 0; i < message->value_count; i++) {
        if (strcmp(message->values[i].name, name) == 0) return &message->values[i].decoder;
    }
    return NULL;
}

bool hla_has(const hla_message *message, const char *name) { return find(message, name); }

hla_decoder *hla_value(const hla_message *message, const char *name) {
    static hla_decoder empty;
    hla_decoder *decoder = find(message, name);
    if (!decoder) {
        hla_raise(HLA_COULD_NOT_DECODE, "this message of %s has no value of %s", message->class_name, name);
        return &empty;
    }
    decoder->position = 0;
    return decoder;
}
