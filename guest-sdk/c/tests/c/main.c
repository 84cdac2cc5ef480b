#include "tests.h"

static void test_errors(void) {
    assert(HLA_TRY(hla_publish_interaction_class("Kik")) == HLA_NAME_NOT_FOUND && strstr(hla_error_message(), "Kik"));
    assert(HLA_TRY(hla_send_interaction("Kick", NULL, hla_untimed())) == HLA_INTERACTION_CLASS_NOT_PUBLISHED);
    assert(SAME(hla_error_name(HLA_INVALID_ARGUMENT), "HLA_INVALID_ARGUMENT"));

    // After the first error, nothing more is done.
    assert(HLA_TRY(hla_get_dimension_handle("Y"), hla_publish_interaction_class("Kick")) == HLA_NAME_NOT_FOUND);
    assert(HLA_TRY(hla_send_interaction("Kick", NULL, hla_untimed())) == HLA_INTERACTION_CLASS_NOT_PUBLISHED);
    assert(HLA_TRY(hla_publish_interaction_class("Kick")) == HLA_OK);
}

static void test_names(void) {
    assert(SAME(hla_get_attribute_name("Ball", hla_get_attribute_handle("Ball", "Colour")), "Colour"));
    assert(SAME(hla_get_federate_name(hla_get_federate_handle("c")), "c"));
    assert(SAME(hla_get_order_name(hla_get_order_type("TimeStamp")), "TimeStamp"));
    hla_names dimensions = hla_get_available_dimensions_for_interaction_class("Kick");
    assert(dimensions.count == 1 && hla_get_dimension_upper_bound(dimensions.items[0]) == 100);
    hla_free_names(dimensions);

    hla_publish_object_class_attributes("Ball", HLA_NAMES("Place"));
    hla_object balls[100];
    for (size_t i = 0; i < 100; i++) balls[i] = hla_register_object_instance("Ball", NULL);
    for (size_t i = 0; i < 100; i++) {
        assert(hla_get_object_instance_handle(hla_get_object_instance_name(balls[i])) == balls[i]);
        hla_delete_object_instance(balls[i], hla_untimed());
    }
    hla_reserve_and_register("Ball", "one");
    assert(HLA_TRY(hla_reserve_and_register("Ball", "one")) == HLA_OBJECT_INSTANCE_NAME_IN_USE);
    while (hla_next_callback(0)) {
    }
    assert(HLA_TRY(hla_get_known_object_class_name(balls[0])) == HLA_OBJECT_INSTANCE_NOT_KNOWN);
}

static void alone(void) {
    test_encodings();
    test_errors();
    test_names();
    puts("passed");
}

__attribute__((noinline)) static void doubt(void) {
    puts("last words");
    assert(hla_now() < 0);
}

static void refused(void) { hla_send_interaction("Kick", NULL, hla_untimed()); }

static void inexact(void) { hla_advance_to(NULL, 0.5); }

static void print_time(hla_time now) { printf("step %.17g\n", now); }

static void stepper(void) { hla_run_stepped(NULL, 0.1, print_time); }

static void note_save(void) { puts("saved"); }

static void saver(void) {
    hla_request_federation_save("noon", NULL);
    hla_run_stepped(&(hla_callbacks){.federation_saved = note_save}, 1, print_time);
}

int main(int argc, char **argv) {
#define ROLE(name) {#name, name}
    static const struct {
        const char *name;
        void (*run)(void);
    } roles[] = {ROLE(alone),   ROLE(doubt), ROLE(refused), ROLE(inexact),
                 ROLE(stepper), ROLE(saver), ROLE(kicker),  ROLE(keeper)};
    size_t i = 0;
    while (i < sizeof roles / sizeof *roles && !SAME(argv[argc - 1], roles[i].name)) i++;
    if (i == sizeof roles / sizeof *roles) return 2;
    roles[i].run();
}
