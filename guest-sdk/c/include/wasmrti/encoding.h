// The encodings of IEEE 1516.2 and of the RPR FOM.
//
// Each item pads itself to its own alignment. A composite is its parts in order, after a call that aligns it:
//
//   HLAfixedRecord              padding(largest alignment of a field), the fields
//   HLAfixedArray               the elements
//   HLAvariableArray            count(n, the element's alignment), the elements
//   HLAvariantRecord            padding(largest of all), discriminant, padding(largest alternative), alternative
//   HLAextendableVariantRecord  padding(8), discriminant, begin_sized, alternative, end_sized
//   RPRextendedVariantRecord    the same
//   RPRlengthlessArray          the elements; read while hla_has_more, or as many as another field says
//   RPRnullTerminatedArray      null_terminated_string
//   RPRpaddingTo32Array         padding(4)
//   RPRpaddingTo64Array         padding(8)
//
// An enumeration is its representation, an octet pair a uint16, a time a float64be or an int64be. Bytes that are cut
// short or malformed raise HLA_COULD_NOT_DECODE.
#ifndef WASMRTI_ENCODING_H
#define WASMRTI_ENCODING_H

#include "types.h"

HLA_BEGIN_DECLARATIONS

// A growing buffer. Start with {0}, and end with hla_free_encoder.
typedef struct hla_encoder {
    uint8_t *items;
    size_t count, capacity;
    size_t origin; // where the value began: padding counts from there
} hla_encoder;

// A place in one value's bytes, which it does not own.
typedef struct hla_decoder {
    hla_bytes bytes;
    size_t position;
} hla_decoder;

hla_bytes hla_encoded(const hla_encoder *encoder);
void hla_free_encoder(hla_encoder *encoder);
hla_decoder hla_decode(hla_bytes bytes);
bool hla_has_more(const hla_decoder *decoder);

// For each of these there are `void hla_put_NAME(hla_encoder *, TYPE)` and `TYPE hla_get_NAME(hla_decoder *)`.
#define HLA_NUMBERS(X) \
    X(octet, uint8_t, false) \
    X(int16be, int16_t, true) \
    X(int16le, int16_t, false) \
    X(int32be, int32_t, true) \
    X(int32le, int32_t, false) \
    X(int64be, int64_t, true) \
    X(int64le, int64_t, false) \
    X(uint16be, uint16_t, true) \
    X(uint16le, uint16_t, false) \
    X(uint32be, uint32_t, true) \
    X(uint32le, uint32_t, false) \
    X(uint64be, uint64_t, true) \
    X(uint64le, uint64_t, false) \
    X(float32be, float, true) \
    X(float32le, float, false) \
    X(float64be, double, true) \
    X(float64le, double, false)

#define HLA_DECLARE_NUMBER(name, type, big_endian) \
    void hla_put_##name(hla_encoder *encoder, type value); \
    type hla_get_##name(hla_decoder *decoder);
HLA_NUMBERS(HLA_DECLARE_NUMBER)
#undef HLA_DECLARE_NUMBER

void hla_put_boolean(hla_encoder *encoder, bool value);
bool hla_get_boolean(hla_decoder *decoder);

// Strings are UTF-8 on this side, and an ASCII one may hold Latin-1. The caller frees a decoded string, which is NULL
// after an error.
void hla_put_ascii_string(hla_encoder *encoder, const char *text);
char *hla_get_ascii_string(hla_decoder *decoder);
void hla_put_unicode_string(hla_encoder *encoder, const char *text);
char *hla_get_unicode_string(hla_decoder *decoder);
void hla_put_null_terminated_string(hla_encoder *encoder, const char *text);
char *hla_get_null_terminated_string(hla_decoder *decoder);

// Decoded bytes point into the decoder's.
void hla_put_opaque_data(hla_encoder *encoder, hla_bytes bytes);
hla_bytes hla_get_opaque_data(hla_decoder *decoder);
void hla_put_bytes(hla_encoder *encoder, const void *bytes, size_t count);
hla_bytes hla_get_bytes(hla_decoder *decoder, size_t count);

// Padding may be missing at the end of a value.
void hla_put_padding(hla_encoder *encoder, size_t alignment);
void hla_get_padding(hla_decoder *decoder, size_t alignment);

// A decoded count is never more than the bytes that remain, so it is safe to allocate by.
void hla_put_count(hla_encoder *encoder, size_t count, size_t element_alignment);
size_t hla_get_count(hla_decoder *decoder, size_t element_alignment);

// An alternative that follows its length in bytes. hla_get_sized steps over it, and returns a decoder for it alone.
typedef struct hla_sized {
    size_t length_at, start;
} hla_sized;
hla_sized hla_begin_sized(hla_encoder *encoder);
void hla_end_sized(hla_encoder *encoder, hla_sized sized);
hla_decoder hla_get_sized(hla_decoder *decoder);

// The attributes or parameters of a message to send. Start with {0}. Sending frees them, even if it is refused.
//
//     hla_values values = {0};
//     hla_put_float64be(hla_add(&values, "Altitude"), 1500);
//     hla_update_attribute_values(rocket, &values, hla_at(now + 1));
typedef struct hla_values {
    hla_encoder bytes, index;
} hla_values;

// Begins the next value, and returns where to encode it. `name` must last until the values are sent.
hla_encoder *hla_add(hla_values *values, const char *name);

// For values that are not sent after all.
void hla_free_values(hla_values *values);

HLA_END_DECLARATIONS

#endif
