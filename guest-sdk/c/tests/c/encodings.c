#include "tests.h"

static hla_encoder e;
static hla_decoder d;

// Points `d` at these bytes, which are written in hexadecimal with any spaces.
static hla_decoder *from(const char *hex) {
    static uint8_t bytes[64];
    size_t count = 0;
    for (; *hex; hex++) {
        if (*hex == ' ') continue;
        bytes[count++] = (uint8_t)strtol((char[]){hex[0], hex[1], 0}, NULL, 16);
        hex++;
    }
    d = hla_decode((hla_bytes){bytes, count});
    return &d;
}

// Checks and empties `e`, and leaves the same bytes in `d`.
static void is(const char *hex) {
    from(hex);
    assert(e.count == d.bytes.count && memcmp(e.items, d.bytes.items, e.count) == 0);
    hla_free_encoder(&e);
}

static void text_is(char *decoded, const char *expected) {
    assert(SAME(decoded, expected));
    free(decoded);
}

static void standard_examples(void) {
    hla_put_unicode_string(&e, "Hi");
    is("00000002 0048 0069");
    text_is(hla_get_unicode_string(&d), "Hi");

    hla_put_octet(&e, 1), hla_put_boolean(&e, true), hla_put_float64be(&e, 1.0);
    is("01 000000 00000001 3FF0000000000000");
    assert(hla_get_octet(&d) == 1 && hla_get_boolean(&d) && hla_get_float64be(&d) == 1.0);

    hla_put_int32be(&e, 1), hla_put_octet(&e, 0xAA), hla_put_padding(&e, 4);
    hla_put_int32be(&e, 2), hla_put_octet(&e, 0xBB);
    is("00000001 AA 000000 00000002 BB");
    assert(hla_get_int32be(&d) == 1 && hla_get_octet(&d) == 0xAA);
    assert(hla_get_int32be(&d) == 2 && hla_get_octet(&d) == 0xBB);

    hla_put_count(&e, 1, 8), hla_put_float64be(&e, 1.0);
    is("00000001 00000000 3FF0000000000000");
    assert(hla_get_count(&d, 8) == 1 && hla_get_float64be(&d) == 1.0);

    hla_put_count(&e, 2, 4), hla_put_ascii_string(&e, "a"), hla_put_ascii_string(&e, "bc");
    is("00000002 00000001 61 000000 00000002 6263");
    assert(hla_get_count(&d, 4) == 2);
    text_is(hla_get_ascii_string(&d), "a");
    text_is(hla_get_ascii_string(&d), "bc");

    hla_put_ascii_string(&e, "abc"), hla_put_int16le(&e, 258);
    is("00000003 616263 00 0201");
    text_is(hla_get_ascii_string(&d), "abc");
    assert(hla_get_int16le(&d) == 258);

    hla_put_int32be(&e, 1), hla_put_padding(&e, 8), hla_put_int16be(&e, 7);
    is("00000001 00000000 0007");
    assert(hla_get_int32be(&d) == 1 && (hla_get_padding(&d, 8), hla_get_int16be(&d) == 7));

    hla_put_float64be(&e, 1.5);
    is("3FF8000000000000");
    assert(hla_get_float64be(&d) == 1.5 && !hla_has_more(&d));
}

static void texts(void) {
    hla_put_unicode_string(&e, "ö€🌊");
    is("00000004 00F6 20AC D83C DF0A");
    text_is(hla_get_unicode_string(&d), "ö€🌊");
    text_is(hla_get_unicode_string(from("00000002 FEFF 0041")), "A");
    text_is(hla_get_unicode_string(from("00000000")), "");

    hla_put_null_terminated_string(&e, "aé"), hla_put_octet(&e, 9);
    is("61 E9 00 09");
    text_is(hla_get_null_terminated_string(&d), "aé");
    assert(hla_get_octet(&d) == 9);

    const char *not_utf8[] = {"\x80", "a\xc3", "\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xff"};
    for (size_t i = 0; i < sizeof not_utf8 / sizeof *not_utf8; i++) {
        assert(HLA_TRY(hla_put_unicode_string(&e, not_utf8[i])) == HLA_COULD_NOT_ENCODE);
    }
    assert(HLA_TRY(hla_put_ascii_string(&e, "€")) == HLA_COULD_NOT_ENCODE);
    hla_free_encoder(&e);
}

static void malformed_values(void) {
#define REFUSED(call) assert(HLA_TRY(call) == HLA_COULD_NOT_DECODE && !hla_has_more(&d))
    REFUSED(hla_get_int32be(from("000000")));
    REFUSED(hla_get_boolean(from("00000002")));
    REFUSED(hla_get_count(from("FFFFFFFF 00"), 1));
    REFUSED(hla_get_sized(from("00000009 00000000 01")));
    REFUSED(free(hla_get_ascii_string(from("00000003 61 00 62"))));
    REFUSED(free(hla_get_null_terminated_string(from("6162"))));
    REFUSED(free(hla_get_unicode_string(from("00000002 0041"))));
    REFUSED(free(hla_get_unicode_string(from("00000001 D83C"))));
    REFUSED(free(hla_get_unicode_string(from("00000002 D83C 0041"))));
}

void test_encodings(void) {
    standard_examples();
    texts();
    malformed_values();

    // Padding counts from the start of each value, not of the message.
    hla_values values = {0};
    hla_put_octet(hla_add(&values, "first"), 1);
    hla_put_int32be(hla_add(&values, "second"), -2);
    e = values.bytes, values.bytes = (hla_encoder){0};
    is("01 FFFFFFFE");
    hla_free_values(&values);
}
