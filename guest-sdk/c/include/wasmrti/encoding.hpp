// HLA data types as C++ types. Each has a native `Value`, an `alignment`, and static `put` and `get`.
//
//     struct Lot { uint8_t kind; int32_t tonnes; };
//     using LotType = hla::FixedRecord<Lot, hla::Field<&Lot::kind, hla::Octet>,
//                                      hla::Field<&Lot::tonnes, hla::Int32BE>>;
//     std::vector<uint8_t> bytes = hla::encode<hla::VariableArray<LotType>>({{1, 40}, {2, 75}});
#ifndef WASMRTI_ENCODING_HPP
#define WASMRTI_ENCODING_HPP

#include <algorithm>
#include <array>
#include <cstdlib>
#include <span>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "encoding.h"
#include "error.h"

namespace hla {

template <class T, auto Put, auto Get, size_t Alignment = sizeof(T)> struct Basic {
    using Value = T;
    static constexpr size_t alignment = Alignment;
    static void put(hla_encoder *to, const T &value) { Put(to, value); }
    static T get(hla_decoder *from) { return static_cast<T>(Get(from)); }
};

using Octet = Basic<uint8_t, hla_put_octet, hla_get_octet>;
using Int16BE = Basic<int16_t, hla_put_int16be, hla_get_int16be>;
using Int16LE = Basic<int16_t, hla_put_int16le, hla_get_int16le>;
using Int32BE = Basic<int32_t, hla_put_int32be, hla_get_int32be>;
using Int32LE = Basic<int32_t, hla_put_int32le, hla_get_int32le>;
using Int64BE = Basic<int64_t, hla_put_int64be, hla_get_int64be>;
using Int64LE = Basic<int64_t, hla_put_int64le, hla_get_int64le>;
using Uint16BE = Basic<uint16_t, hla_put_uint16be, hla_get_uint16be>;
using Uint16LE = Basic<uint16_t, hla_put_uint16le, hla_get_uint16le>;
using Uint32BE = Basic<uint32_t, hla_put_uint32be, hla_get_uint32be>;
using Uint32LE = Basic<uint32_t, hla_put_uint32le, hla_get_uint32le>;
using Uint64BE = Basic<uint64_t, hla_put_uint64be, hla_get_uint64be>;
using Uint64LE = Basic<uint64_t, hla_put_uint64le, hla_get_uint64le>;
using Float32BE = Basic<float, hla_put_float32be, hla_get_float32be>;
using Float32LE = Basic<float, hla_put_float32le, hla_get_float32le>;
using Float64BE = Basic<double, hla_put_float64be, hla_get_float64be>;
using Float64LE = Basic<double, hla_put_float64le, hla_get_float64le>;
using Boolean = Basic<bool, hla_put_boolean, hla_get_boolean, 4>;
using AsciiChar = Basic<char, hla_put_octet, hla_get_octet>;
using UnicodeChar = Basic<char16_t, hla_put_uint16be, hla_get_uint16be>;

template <class Enum, class Representation> struct Enumeration {
    using Value = Enum;
    static constexpr size_t alignment = Representation::alignment;
    static void put(hla_encoder *to, Enum value) { Representation::put(to, static_cast<Representation::Value>(value)); }
    static Enum get(hla_decoder *from) { return static_cast<Enum>(Representation::get(from)); }
};

template <auto Put, auto Get, size_t Alignment> struct Text {
    using Value = std::string;
    static constexpr size_t alignment = Alignment;
    static void put(hla_encoder *to, const Value &value) {
        if (value.find('\0') != Value::npos) hla_raise(HLA_COULD_NOT_ENCODE, "a string holds a null");
        Put(to, value.c_str());
    }
    static Value get(hla_decoder *from) {
        char *text = Get(from);
        Value value = text ? text : "";
        std::free(text);
        return value;
    }
};

using AsciiString = Text<hla_put_ascii_string, hla_get_ascii_string, 4>;
using UnicodeString = Text<hla_put_unicode_string, hla_get_unicode_string, 4>;
using RprNullTerminatedString = Text<hla_put_null_terminated_string, hla_get_null_terminated_string, 1>;

template <class Element, size_t N> struct FixedArray {
    using Value = std::array<typename Element::Value, N>;
    static constexpr size_t alignment = Element::alignment;
    static void put(hla_encoder *to, const Value &value) {
        for (const auto &element : value) Element::put(to, element);
    }
    static Value get(hla_decoder *from) {
        Value value{};
        for (auto &element : value) element = Element::get(from);
        return value;
    }
};

// Takes the rest of the value.
template <class Element> struct RprLengthlessArray {
    using Value = std::vector<typename Element::Value>;
    static constexpr size_t alignment = Element::alignment;
    static void put(hla_encoder *to, const Value &value) {
        for (const auto &element : value) Element::put(to, element);
    }
    static Value get(hla_decoder *from) {
        Value value;
        while (hla_get_padding(from, alignment), hla_has_more(from)) value.push_back(Element::get(from));
        return value;
    }
};

template <class Element> struct VariableArray {
    using Value = std::vector<typename Element::Value>;
    static constexpr size_t alignment = std::max<size_t>(4, Element::alignment);
    static void put(hla_encoder *to, const Value &value) {
        hla_put_count(to, value.size(), alignment);
        RprLengthlessArray<Element>::put(to, value);
    }
    static Value get(hla_decoder *from) {
        Value value;
        for (size_t count = hla_get_count(from, alignment); count > 0; count--) value.push_back(Element::get(from));
        return value;
    }
};

using OpaqueData = VariableArray<Octet>;

template <auto Member, class Type> struct Field {
    static constexpr size_t alignment = Type::alignment;
    static void put(hla_encoder *to, const auto &record) { Type::put(to, record.*Member); }
    static void get(hla_decoder *from, auto &record) { record.*Member = Type::get(from); }
};

// An RPRlengthlessArray whose length is another field, which comes earlier.
template <auto Member, class Element, auto Length> struct RprCountedField : Field<Member, RprLengthlessArray<Element>> {
    static void get(hla_decoder *from, auto &record) {
        for (auto left = record.*Length; left > 0; left--) {
            if (!hla_has_more(from)) return hla_raise(HLA_COULD_NOT_DECODE, "an array ends before its length");
            (record.*Member).push_back(Element::get(from));
        }
    }
};

// These two stand among the fields of a record.
template <size_t Boundary> struct RprPadding {
    static constexpr size_t alignment = 1;
    static void put(hla_encoder *to, const auto &) { hla_put_padding(to, Boundary); }
    static void get(hla_decoder *from, auto &) { hla_get_padding(from, Boundary); }
};
using RprPaddingTo32 = RprPadding<4>;
using RprPaddingTo64 = RprPadding<8>;

template <class Record, class... Fields> struct FixedRecord {
    using Value = Record;
    static constexpr size_t alignment = std::max({size_t{1}, Fields::alignment...});
    static void put(hla_encoder *to, const Value &value) {
        hla_put_padding(to, alignment);
        (Fields::put(to, value), ...);
    }
    static Value get(hla_decoder *from) {
        Value value{};
        hla_get_padding(from, alignment);
        (Fields::get(from, value), ...);
        return value;
    }
};

// The alternative for these values of the discriminant. With none, it stands last, for all other values.
template <class T, auto... Selectors> struct Alternative {
    using Type = T;
    static bool selects([[maybe_unused]] auto discriminant) {
        return sizeof...(Selectors) == 0 || ((discriminant == static_cast<decltype(discriminant)>(Selectors)) || ...);
    }
};

template <bool Sized, class Discriminant, class... Alternatives> struct Variant {
    struct Value {
        Discriminant::Value discriminant;
        // Index 0 if the discriminant has no alternative, and then the alternatives in order.
        std::variant<std::monostate, typename Alternatives::Type::Value...> alternative;
        bool operator==(const Value &) const = default;
    };
    static constexpr size_t inner = std::max({size_t{1}, Alternatives::Type::alignment...});
    static constexpr size_t alignment = Sized ? 8 : std::max(Discriminant::alignment, inner);

    static void put(hla_encoder *to, const Value &value) {
        hla_put_padding(to, alignment);
        Discriminant::put(to, value.discriminant);
        hla_sized sized{};
        if constexpr (Sized) sized = hla_begin_sized(to);
        select(value, [&]<size_t I, class Type>() {
            hla_put_padding(to, inner);
            if (value.alternative.index() == I) return Type::put(to, *std::get_if<I>(&value.alternative));
            hla_raise(HLA_COULD_NOT_ENCODE, "a variant record holds another alternative than its discriminant selects");
        });
        if constexpr (Sized) hla_end_sized(to, sized);
    }
    static Value get(hla_decoder *from) {
        hla_get_padding(from, alignment);
        Value value{Discriminant::get(from), {}};
        hla_decoder sized = Sized ? hla_get_sized(from) : hla_decoder{};
        if constexpr (Sized) from = &sized;
        select(value, [&]<size_t I, class Type>() {
            hla_get_padding(from, inner);
            value.alternative.template emplace<I>(Type::get(from));
        });
        return value;
    }

  private:
    template <size_t I = 0> static void select(const Value &value, [[maybe_unused]] auto use) {
        if constexpr (I < sizeof...(Alternatives)) {
            using Candidate = std::tuple_element_t<I, std::tuple<Alternatives...>>;
            if (!Candidate::selects(value.discriminant)) return select<I + 1>(value, use);
            use.template operator()<I + 1, typename Candidate::Type>();
        }
    }
};

template <class Discriminant, class... Cases> using VariantRecord = Variant<false, Discriminant, Cases...>;
template <class Discriminant, class... Cases> using ExtendableVariantRecord = Variant<true, Discriminant, Cases...>;
template <class Discriminant, class... Cases> using RprExtendedVariantRecord = Variant<true, Discriminant, Cases...>;

template <class Type> std::vector<uint8_t> encode(const typename Type::Value &value) {
    hla_encoder encoder{};
    Type::put(&encoder, value);
    std::vector<uint8_t> bytes(encoder.items, encoder.items + encoder.count);
    hla_free_encoder(&encoder);
    return bytes;
}

template <class Type> Type::Value decode(std::span<const uint8_t> bytes) {
    hla_decoder decoder = hla_decode({bytes.data(), bytes.size()});
    return Type::get(&decoder);
}

} // namespace hla

#endif
