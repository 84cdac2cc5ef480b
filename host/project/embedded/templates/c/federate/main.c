#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <wasmrti.h>

static hla_object rocket;

static void climb(hla_time now) {
    hla_values values = {0};
    hla_put_float64be(hla_add(&values, "Altitude"), 100 * (now + 1));
    hla_update_attribute_values(rocket, &values, hla_at(now + 1));
    if (now == 4) {
        hla_put_unicode_string(hla_add(&values, "Rocket"), hla_describe_execution().federate_name);
        hla_send_interaction("Burnout", &values, hla_at(now + 1));
    }
}

static void track(const hla_message *message) {
    printf("time %g: altitude %g m\n", message->time, hla_get_float64be(hla_value(message, "Altitude")));
}

static void report_burnout(const hla_message *message) {
    char *name = hla_get_unicode_string(hla_value(message, "Rocket"));
    printf("time %g: burnout of %s\n", message->time, name);
    free(name);
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "rocket") == 0) {
        hla_publish_object_class_attributes("Rocket", HLA_NAMES("Altitude"));
        hla_publish_interaction_class("Burnout");
        rocket = hla_register_object_instance("Rocket", NULL);
        hla_run_stepped(NULL, 1, climb);
    } else {
        hla_subscribe_object_class_attributes("Rocket", HLA_NAMES("Altitude"), NULL);
        hla_subscribe_interaction_class("Burnout", NULL);
        const hla_callbacks radar = {.reflect_attribute_values = track, .receive_interaction = report_burnout};
        hla_run_event_driven(&radar);
    }
}
