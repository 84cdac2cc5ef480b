// Two federates go through each service group. One takes callbacks in a plain loop, and the other by a table.
#include "tests.h"

// Skips to the next callback of this kind.
static const hla_callback *await(hla_callback_kind kind) {
    const hla_callback *callback;
    while ((callback = hla_next_callback(HLA_FOREVER)) && callback->kind != kind) hla_answer_by_default(callback->kind);
    assert(callback);
    return callback;
}

static bool only(hla_names names, const char *name) { return names.count == 1 && SAME(names.items[0], name); }

static hla_region region(uint64_t lower, uint64_t upper) {
    hla_region made = hla_create_region(HLA_NAMES("X"));
    hla_set_range_bounds(made, "X", lower, upper);
    hla_commit_region_modifications(HLA_REGIONS(made));
    return made;
}

static hla_values *force(int32_t newtons) {
    static hla_values values;
    hla_put_int32be(hla_add(&values, "Force"), newtons);
    return &values;
}

static void release(hla_object object, hla_names attributes, hla_bytes tag) {
    assert(HLA_TRY(hla_run(NULL)) == HLA_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK);
    hla_names given = hla_attribute_ownership_divestiture_if_wanted(object, attributes, tag);
    assert(only(given, "Colour"));
    hla_free_names(given);
}

void kicker(void) {
    hla_publish_object_class_attributes("Ball", HLA_NAMES("Place", "Colour"));
    hla_publish_interaction_class("Kick");
    hla_publish_object_class_directed_interactions("Ball", HLA_NAMES("Kick"));
    hla_object ball = hla_reserve_and_register("Ball", "match ball");
    assert(hla_synchronize(NULL, "ready"));

    hla_values values = {0};
    hla_put_ascii_string(hla_add(&values, "Colour"), "red");
    hla_put_int32be(hla_add(&values, "Place"), 7);
    hla_update_attribute_values(ball, &values, hla_tagged(hla_at(1), hla_text("tag")));
    hla_send_interaction_with_regions("Kick", HLA_REGIONS(region(50, 60)), force(1), hla_at(2));
    hla_retract(hla_send_interaction("Kick", force(2), hla_at(3)));
    hla_send_interaction_with_regions("Kick", HLA_REGIONS(region(5, 15)), force(3), hla_at(4));
    hla_send_directed_interaction("Kick", ball, force(4), hla_at(5));
    assert(hla_advance_to(NULL, 10) && hla_now() == 10);

    assert(hla_synchronize(&(hla_callbacks){.request_attribute_ownership_release = release}, "handed over"));
    assert(!hla_is_attribute_owned_by_federate(ball, "Colour") && hla_is_attribute_owned_by_federate(ball, "Place"));
    hla_update_attribute_values(ball, (hla_put_int32be(hla_add(&values, "Place"), 8), &values), hla_at(11));
    hla_delete_object_instance(ball, hla_at(11));
    hla_run_event_driven(NULL);
}

static hla_object watch_the_ball(void) {
    hla_time_advance_request(10);
    const hla_message *m = await(HLA_ON_REFLECT_ATTRIBUTE_VALUES)->message;
    assert(SAME(m->class_name, "HLAobjectRoot.Ball") && SAME(m->object_name, "match ball") &&
           SAME(m->sender, "kicker"));
    assert(m->timed && m->time == 1 && m->received_order == HLA_ORDER_TIMESTAMP && m->retraction.possible);
    assert(SAME(m->transportation, "HLAreliable") && m->tag.count == 3 && memcmp(m->tag.items, "tag", 3) == 0);
    assert(m->value_count == 2 && hla_get_int32be(hla_value(m, "Place")) == 7 && !hla_has(m, "Weight"));
    assert(HLA_TRY(hla_value(m, "Weight")) == HLA_COULD_NOT_DECODE);
    hla_object ball = m->object;
    assert(hla_get_object_instance_handle("match ball") == ball);

    m = await(HLA_ON_RECEIVE_INTERACTION)->message;
    assert(hla_is(m->class_name, "Kick") && !hla_is(m->class_name, "ick") && m->object == 0);
    assert(hla_get_int32be(hla_value(m, "Force")) == 3 && m->sent_range_count == 1);
    assert(SAME(m->sent_ranges->dimension, "X") && m->sent_ranges->range.lower == 5 &&
           m->sent_ranges->range.upper == 15);
    m = await(HLA_ON_RECEIVE_DIRECTED_INTERACTION)->message;
    assert(m->object == ball && hla_get_int32be(hla_value(m, "Force")) == 4);
    assert(await(HLA_ON_TIME_ADVANCE_GRANT)->time == 10);
    return ball;
}

void keeper(void) {
    hla_publish_object_class_attributes("Ball", HLA_NAMES("Colour"));
    hla_subscribe_object_class_attributes("Ball", HLA_NAMES("Place", "Colour"), NULL);
    hla_subscribe_interaction_class_with_regions("Kick", HLA_REGIONS(region(0, 10)),
                                                 &(hla_subscription){.passive = true});
    hla_subscribe_object_class_directed_interactions("Ball", HLA_NAMES("Kick"), true);
    hla_set_convey_region_designator_sets_switch(true);
    assert(hla_synchronize(NULL, "ready"));
    hla_object ball = watch_the_ball();

    hla_query_attribute_ownership(ball, HLA_NAMES("Colour"));
    const hla_callback *c = await(HLA_ON_INFORM_ATTRIBUTE_OWNERSHIP);
    assert(c->object == ball && only(c->attributes, "Colour") && SAME(c->federate, "kicker"));
    hla_attribute_ownership_acquisition(ball, HLA_NAMES("Colour"), hla_text("please"));
    c = await(HLA_ON_ATTRIBUTE_OWNERSHIP_ACQUISITION_NOTIFICATION);
    assert(only(c->attributes, "Colour") && c->tag.count == 6);
    hla_request_attribute_transportation_type_change(ball, HLA_NAMES("Colour"), "HLAbestEffort");
    assert(SAME(await(HLA_ON_CONFIRM_ATTRIBUTE_TRANSPORTATION_TYPE_CHANGE)->transportation, "HLAbestEffort"));
    assert(hla_synchronize(NULL, "handed over"));

    // The host has forgotten the ball by the time these two are taken.
    hla_next_message_request(20);
    assert(hla_get_int32be(hla_value(await(HLA_ON_REFLECT_ATTRIBUTE_VALUES)->message, "Place")) == 8);
    assert(SAME(await(HLA_ON_REMOVE_OBJECT_INSTANCE)->message->object_name, "match ball"));
    assert(hla_await_grant(NULL) && hla_now() == 11);
    puts("the tour is over");
}
