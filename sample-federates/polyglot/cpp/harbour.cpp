// The harbour of ../README.md, in C++. compile_flags.txt makes hla::Time an integer.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

#include <wasmrti.hpp>

namespace {

struct Lot {
    uint8_t kind;
    int32_t tonnes;
};
using LotType = hla::FixedRecord<Lot, hla::Field<&Lot::kind, hla::Octet>, hla::Field<&Lot::tonnes, hla::Int32BE>>;

namespace fom {
constexpr hla::Member<hla::Int16BE> wind{"Wind"};
constexpr hla::Member<hla::UnicodeString> outlook{"Outlook"};
constexpr hla::Member<hla::Int64BE> moved{"Moved"};
constexpr hla::Member<hla::AsciiString> ship{"Ship"};
constexpr hla::Member<hla::VariableArray<LotType>> cargo{"Cargo"};
constexpr hla::Member<hla::Int32LE> tonnes{"Tonnes"};
constexpr hla::Member<hla::Boolean> waited{"Waited"};
constexpr hla::Member<hla::Float64BE> fee{"Fee"};
} // namespace fom

struct Random {
    int64_t state;

    int below(int n) {
        state = state * 48271 % 2147483647;
        return static_cast<int>(state % n);
    }
};

class Weather : public hla::Federate {
    hla::Object sky{"Weather", "sky"};
    Random random{26};
    int wind = 12;

    void on_step(hla::Time now) override {
        wind = std::clamp(wind + random.below(13) - 6, 0, 40);
        const char *outlook = wind < 10 ? "calm" : wind < 25 ? "böig" : "storm 🌊";
        sky.update(hla::at(now + 1), fom::wind(static_cast<int16_t>(wind)), fom::outlook(outlook));
    }
};

class Sea : public hla::Federate {
    Random random{22};
    int wind = 0, ships = 0;

    void reflect_attribute_values(const hla::Message &message) override { wind = message[fom::wind]; }

    void on_step(hla::Time now) override {
        if (wind >= 25 || random.below(3) != 0) return;
        std::vector<Lot> lots(1 + random.below(4));
        for (Lot &lot : lots) lot = {static_cast<uint8_t>(random.below(5)), 10 + random.below(90)};
        hla::send("Arrival", hla::at(now + 1), fom::ship("ship-" + std::to_string(++ships)), fom::cargo(lots));
    }
};

class Pilot : public hla::Federate {
    int wind = 0;

    void reflect_attribute_values(const hla::Message &message) override { wind = message[fom::wind]; }

    void receive_interaction(const hla::Message &arrival) override {
        int32_t tonnes = 0;
        for (const Lot &lot : arrival[fom::cargo]) tonnes += lot.tonnes;
        const hla_sending sending = hla_tagged(hla::at(hla::now() + 1 + wind / 4), hla_text("pilot"));
        hla::send("Berthing", sending, fom::ship(arrival[fom::ship]), fom::tonnes(tonnes));
    }
};

class Crane : public hla::Federate {
  public:
    Crane() { hla::keep_state(state); }

  private:
    hla::Object crane{"Crane", "crane-1"};
    struct {
        Random random{33};
        hla::Time free = 0;
        int64_t moved = 0;
    } state;

    void receive_interaction(const hla::Message &berthing) override {
        const int32_t tonnes = berthing[fom::tonnes];
        const bool waited = state.free > hla::now();
        state.free = std::max(state.free, hla::now()) + 1 + tonnes / 16 + state.random.below(3);
        state.moved += tonnes;
        hla::send("Departure", hla::at(state.free), fom::ship(berthing[fom::ship]), fom::waited(waited),
                  fom::fee(tonnes * 0.25));
        crane.update(hla::at(state.free), fom::moved(state.moved));
    }
};

class Office : public hla::Federate {
    int arrivals = 0, departures = 0, waited = 0;
    int64_t moved = 0;
    double fees = 0;
    std::string outlook;

    void reflect_attribute_values(const hla::Message &message) override {
        moved = message.find(fom::moved).value_or(moved);
        outlook = message.find(fom::outlook).value_or(outlook);
    }

    void receive_interaction(const hla::Message &message) override {
        if (message.is("Arrival")) arrivals++;
        if (!message.is("Departure")) return;
        departures++;
        waited += message[fom::waited];
        fees += message[fom::fee];
    }

    void execution_ended() override {
        std::printf("%d arrived, %d left, %d waited, %" PRId64 " tonnes, fees %.2f, outlook %s\n", arrivals, departures,
                    waited, moved, fees, outlook.c_str());
    }
};

} // namespace

int main(int argc, char **argv) {
    const std::string_view role = argc == 2 ? argv[1] : "";
    if (role == "weather") {
        hla::publish("Weather", {"Wind", "Outlook"});
        Weather().run_stepped(10);
    } else if (role == "sea") {
        hla::publish("Arrival");
        hla::subscribe("Weather", {"Wind"});
        Sea().run_stepped(4);
    } else if (role == "pilot") {
        hla::publish("Berthing");
        hla::subscribe("Weather", {"Wind"});
        hla::subscribe("Arrival");
        Pilot().run_event_driven();
    } else if (role == "crane") {
        hla::publish("Crane", {"Moved"});
        hla::publish("Departure");
        hla::subscribe("Berthing");
        Crane().run_event_driven();
    } else if (role == "office") {
        hla::subscribe("Weather", {"Wind", "Outlook"});
        hla::subscribe("Crane", {"Moved"});
        for (const char *interaction : {"Arrival", "Berthing", "Departure"}) hla::subscribe(interaction);
        Office().run_event_driven();
    } else {
        std::fputs("the one argument is weather, sea, pilot, crane or office\n", stderr);
        return 2;
    }
}
