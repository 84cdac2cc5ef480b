// The harbour of ../README.md, in C. compile_flags.txt makes hla_time an integer.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <wasmrti.h>

// All that changes in any role, so that one line lets the host save it or roll it back.
static struct {
    int64_t random;
    hla_object object;
    int wind, ships, departures, waited;
    hla_time free;
    int64_t moved;
    double fees;
    char outlook[32];
} state;

static int below(int n) {
    state.random = state.random * 48271 % 2147483647;
    return (int)(state.random % n);
}

static void note_conditions(const hla_message *message) {
    if (hla_has(message, "Wind")) state.wind = hla_get_int16be(hla_value(message, "Wind"));
    if (hla_has(message, "Moved")) state.moved = hla_get_int64be(hla_value(message, "Moved"));
    if (hla_has(message, "Outlook")) {
        char *outlook = hla_get_unicode_string(hla_value(message, "Outlook"));
        snprintf(state.outlook, sizeof state.outlook, "%s", outlook);
        free(outlook);
    }
}

static void copy_ship(hla_values *values, const hla_message *from) {
    char *ship = hla_get_ascii_string(hla_value(from, "Ship"));
    hla_put_ascii_string(hla_add(values, "Ship"), ship);
    free(ship);
}

static void blow(hla_time now) {
    state.wind += below(13) - 6;
    if (state.wind < 0) state.wind = 0;
    if (state.wind > 40) state.wind = 40;
    hla_values values = {0};
    hla_put_int16be(hla_add(&values, "Wind"), (int16_t)state.wind);
    hla_put_unicode_string(hla_add(&values, "Outlook"), state.wind < 10   ? "calm"
                                                        : state.wind < 25 ? "böig"
                                                                          : "storm 🌊");
    hla_update_attribute_values(state.object, &values, hla_at(now + 1));
}

static void weather(void) {
    state.random = 26;
    state.wind = 12;
    hla_publish_object_class_attributes("Weather", HLA_NAMES("Wind", "Outlook"));
    state.object = hla_reserve_and_register("Weather", "sky");
    hla_run_stepped(NULL, 10, blow);
}

static void sail(hla_time now) {
    if (state.wind >= 25 || below(3) != 0) return;
    char ship[24];
    snprintf(ship, sizeof ship, "ship-%d", ++state.ships);
    hla_values values = {0};
    hla_put_ascii_string(hla_add(&values, "Ship"), ship);
    hla_encoder *cargo = hla_add(&values, "Cargo");
    int lots = 1 + below(4);
    hla_put_count(cargo, lots, 4);
    while (lots--) {
        hla_put_padding(cargo, 4);
        hla_put_octet(cargo, below(5));
        hla_put_int32be(cargo, 10 + below(90));
    }
    hla_send_interaction("Arrival", &values, hla_at(now + 1));
}

static void sea(void) {
    state.random = 22;
    hla_publish_interaction_class("Arrival");
    hla_subscribe_object_class_attributes("Weather", HLA_NAMES("Wind"), NULL);
    hla_run_stepped(&(hla_callbacks){.reflect_attribute_values = note_conditions}, 4, sail);
}

static void bring_in(const hla_message *arrival) {
    int32_t tonnes = 0;
    hla_decoder *cargo = hla_value(arrival, "Cargo");
    for (size_t lots = hla_get_count(cargo, 4); lots > 0; lots--) {
        hla_get_padding(cargo, 4);
        hla_get_octet(cargo);
        tonnes += hla_get_int32be(cargo);
    }
    hla_values values = {0};
    copy_ship(&values, arrival);
    hla_put_int32le(hla_add(&values, "Tonnes"), tonnes);
    hla_send_interaction("Berthing", &values, hla_tagged(hla_at(hla_now() + 1 + state.wind / 4), hla_text("pilot")));
}

static void pilot(void) {
    hla_publish_interaction_class("Berthing");
    hla_subscribe_object_class_attributes("Weather", HLA_NAMES("Wind"), NULL);
    hla_subscribe_interaction_class("Arrival", NULL);
    hla_run_event_driven(
        &(hla_callbacks){.reflect_attribute_values = note_conditions, .receive_interaction = bring_in});
}

static void unload(const hla_message *berthing) {
    int32_t tonnes = hla_get_int32le(hla_value(berthing, "Tonnes"));
    bool waited = state.free > hla_now();
    state.free = (waited ? state.free : hla_now()) + 1 + tonnes / 16 + below(3);
    state.moved += tonnes;
    hla_values values = {0};
    copy_ship(&values, berthing);
    hla_put_boolean(hla_add(&values, "Waited"), waited);
    hla_put_float64be(hla_add(&values, "Fee"), tonnes * 0.25);
    hla_send_interaction("Departure", &values, hla_at(state.free));
    hla_put_int64be(hla_add(&values, "Moved"), state.moved);
    hla_update_attribute_values(state.object, &values, hla_at(state.free));
}

static void crane(void) {
    state.random = 33;
    hla_publish_object_class_attributes("Crane", HLA_NAMES("Moved"));
    hla_publish_interaction_class("Departure");
    hla_subscribe_interaction_class("Berthing", NULL);
    state.object = hla_reserve_and_register("Crane", "crane-1");
    hla_run_event_driven(&(hla_callbacks){.receive_interaction = unload});
}

static void keep_books(const hla_message *message) {
    if (hla_is(message->class_name, "Arrival")) state.ships++;
    if (!hla_is(message->class_name, "Departure")) return;
    state.departures++;
    state.waited += hla_get_boolean(hla_value(message, "Waited"));
    state.fees += hla_get_float64be(hla_value(message, "Fee"));
}

static void office(void) {
    hla_subscribe_object_class_attributes("Weather", HLA_NAMES("Wind", "Outlook"), NULL);
    hla_subscribe_object_class_attributes("Crane", HLA_NAMES("Moved"), NULL);
    hla_subscribe_interaction_class("Arrival", NULL);
    hla_subscribe_interaction_class("Berthing", NULL);
    hla_subscribe_interaction_class("Departure", NULL);
    const hla_callbacks callbacks = {.reflect_attribute_values = note_conditions, .receive_interaction = keep_books};
    hla_run_event_driven(&callbacks);
    printf("%d arrived, %d left, %d waited, %" PRId64 " tonnes, fees %.2f, outlook %s\n", state.ships, state.departures,
           state.waited, state.moved, state.fees, state.outlook);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } roles[] = {{"weather", weather}, {"sea", sea}, {"pilot", pilot}, {"crane", crane}, {"office", office}};
    hla_keep_state(&state, sizeof state);
    for (size_t i = 0; argc == 2 && i < sizeof roles / sizeof *roles; i++) {
        if (strcmp(argv[1], roles[i].name) != 0) continue;
        roles[i].run();
        return 0;
    }
    fputs("the one argument is weather, sea, pilot, crane or office\n", stderr);
    return 2;
}
