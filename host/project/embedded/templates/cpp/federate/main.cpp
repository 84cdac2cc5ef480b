#include <cstdio>
#include <string_view>

#include <wasmrti.hpp>

namespace {

constexpr hla::Member<hla::Float64BE> altitude{"Altitude"};
constexpr hla::Member<hla::UnicodeString> rocket_name{"Rocket"};

class Rocket : public hla::Federate {
    hla::Object rocket{"Rocket"};

    void on_step(hla::Time now) override {
        rocket.update(hla::at(now + 1), altitude(100 * (now + 1)));
        if (now == 4) hla::send("Burnout", hla::at(now + 1), rocket_name(hla_describe_execution().federate_name));
    }
};

class Radar : public hla::Federate {
    void reflect_attribute_values(const hla::Message &message) override {
        std::printf("time %g: altitude %g m\n", message.time, message[altitude]);
    }

    void receive_interaction(const hla::Message &message) override {
        std::printf("time %g: burnout of %s\n", message.time, message[rocket_name].c_str());
    }
};

} // namespace

int main(int argc, char **argv) {
    if (argc > 1 && std::string_view(argv[1]) == "rocket") {
        hla::publish("Rocket", {"Altitude"});
        hla::publish("Burnout");
        Rocket().run_stepped(1);
    } else {
        hla::subscribe("Rocket", {"Altitude"});
        hla::subscribe("Burnout");
        Radar().run_event_driven();
    }
}
