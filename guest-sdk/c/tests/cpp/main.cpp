#include <cassert>
#include <cstdio>
#include <iostream>
#include <string>

#include <wasmrti.hpp>

using namespace hla;

namespace {

std::vector<uint8_t> bytes(std::string hex) {
    std::erase(hex, ' ');
    std::vector<uint8_t> all;
    for (size_t i = 0; i < hex.size(); i += 2) all.push_back(std::stoi(hex.substr(i, 2), nullptr, 16));
    return all;
}

template <class Type> void is(const typename Type::Value &value, const char *hex) {
    assert(encode<Type>(value) == bytes(hex));
    assert(decode<Type>(bytes(hex)) == value);
}

template <class Type> void is_refused(const char *hex) {
    const auto error = attempt([&] { decode<Type>(bytes(hex)); });
    assert(error && error->kind == HLA_COULD_NOT_DECODE);
}

template <class A, class B> using Pair = std::pair<typename A::Value, typename B::Value>;
template <class A, class B, class... Padding>
using Two = FixedRecord<Pair<A, B>, Field<&Pair<A, B>::first, A>, Padding..., Field<&Pair<A, B>::second, B>>;

struct Three {
    uint8_t octet;
    bool boolean;
    double real;
    bool operator==(const Three &) const = default;
};

void standard_examples() {
    is<UnicodeString>("Hi", "00000002 0048 0069");
    is<FixedRecord<Three, Field<&Three::octet, Octet>, Field<&Three::boolean, Boolean>,
                   Field<&Three::real, Float64BE>>>({1, true, 1.0}, "01 000000 00000001 3FF0000000000000");
    is<FixedArray<Two<Int32BE, Octet>, 2>>({{{1, 0xAA}, {2, 0xBB}}}, "00000001 AA 000000 00000002 BB");
    is<VariableArray<Float64BE>>({1.0}, "00000001 00000000 3FF0000000000000");
    is<VariableArray<AsciiString>>({"a", "bc"}, "00000002 00000001 61 000000 00000002 6263");
    is<Two<AsciiString, Int16LE>>({"abc", 258}, "00000003 616263 00 0201");
    using Shape = VariantRecord<Int32BE, Alternative<Int16BE, 1>, Alternative<Float64BE, 2>>;
    is<Shape>({1, int16_t{7}}, "00000001 00000000 0007");
    is<Float64BE>(1.5, "3FF8000000000000");

    is<Shape>({3, {}}, "00000003");
    assert(attempt([] { encode<Shape>({1, 2.5}); }));
    is<VariableArray<Float64BE>>({}, "00000000");
    assert(decode<VariableArray<Float64BE>>(bytes("00000000 00000000")).empty());
    is<Two<Octet, Two<Octet, Int32BE>>>({1, {2, 3}}, "01 000000 02 000000 00000003");
    enum class Side : uint8_t { red = 1, blue };
    is<VariantRecord<Enumeration<Side, Octet>, Alternative<Int16BE, Side::red>, Alternative<Boolean>>>(
        {Side::blue, true}, "02 000000 00000001");
    is_refused<VariableArray<Int32BE>>("00000002 00000001");
}

void rpr_examples() {
    is<RprLengthlessArray<Int16BE>>({1, 2}, "0001 0002");
    is_refused<RprLengthlessArray<Int16BE>>("0001 00");
    is<RprNullTerminatedString>("ab", "616200");
    is<Two<Octet, Octet, RprPaddingTo32>>({1, 2}, "01 000000 02");
    is<Two<Octet, Octet, RprPaddingTo64>>({1, 2}, "01 00000000000000 02");
    using Extended = RprExtendedVariantRecord<Int32BE, Alternative<Int16BE, 1>>;
    is<Extended>({1, int16_t{7}}, "00000001 00000002 0007");
    is<Extended>({2, {}}, "00000002 00000000");
    assert((decode<Two<Extended, Octet>>(bytes("00000009 00000003 AAAAAA 05")).second == 5));

    using List = std::pair<uint8_t, std::vector<int16_t>>;
    using Counted =
        FixedRecord<List, Field<&List::first, Octet>, RprCountedField<&List::second, Int16BE, &List::first>>;
    assert(decode<Counted>(bytes("01 00 0007 FFFF")).second == std::vector<int16_t>{7});
    is_refused<Counted>("02 00 0007");
}

constexpr Member<Int32BE> place{"Place"};

class Watcher : public Federate {
    void reflect_attribute_values(const Message &message) override {
        std::cout << "place " << message[place] << " at " << now() << '\n';
    }
    void remove_object_instance(const Message &message) override {
        std::cout << message.object_name << " removed at " << now() << '\n';
    }
};

} // namespace

int main(int argc, char **argv) {
    const std::string role = argv[argc - 1];
    if (role == "alone") {
        standard_examples();
        rpr_examples();
        hla_region handle = 0;
        {
            const Region region({{"X", 1, 5}});
            handle = region.handle();
            assert(hla_get_range_bounds(handle, "X").upper == 5);
        }
        assert(attempt([&] { hla_get_range_bounds(handle, "X"); }));
        std::puts("passed");
    } else if (role == "thrower") {
        publish("Ball", {"Place"});
        Object("Ball", "brief").update(at(5), place(3));
        Federate().run_event_driven();
    } else {
        subscribe("Ball", {"Place"});
        Watcher().run_event_driven();
    }
}
