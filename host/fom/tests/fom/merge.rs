//! Merging modules.

use wasmrti_fom::*;

use crate::build::*;

fn one_of(table: &str, tag: &str, columns: &str) -> String {
    row(table, "", &row(tag, columns, ""))
}

fn update_tag(data_type: &str) -> String {
    one_of("tags", "updateReflectTag", &format!("dataType={data_type}"))
}

fn time(data_type: &str) -> String {
    one_of("time", "timeStamp", &format!("dataType={data_type}"))
}

#[test]
fn a_later_module_adds_members_and_no_handle_changes() {
    let subclass = row("objectClass", "name=Tank", &attribute("name=gun"));
    let first = module("first", &object("Vehicle", &(attribute("name=speed order=TimeStamp") + &subclass)));
    let second = module("second", &object("Vehicle", &(attribute("name=fuel") + &attribute("name=speed"))));
    let before = Model::new(std::slice::from_ref(&first)).unwrap();
    let after = before.merged(std::slice::from_ref(&second)).unwrap();

    assert!(before.attributes().zip(after.attributes()).all(|(old, new)| old == new));
    let tank = before.object_class_handle("Vehicle.Tank").unwrap();
    assert_eq!(before.attribute_handle(tank, "fuel"), None);
    let names = after.object_class(tank).unwrap().attributes.iter().map(|&a| &after.attribute(a).unwrap().name);
    assert_eq!(names.collect::<Vec<_>>(), ["HLAprivilegeToDeleteObject", "speed", "gun", "fuel"]);
    // Whoever comes first, and however often a module is given, all agree.
    let together = Model::new(&[first.clone(), second.clone()]).unwrap().merged(&[second, first]).unwrap();
    assert!(together.attributes().eq(after.attributes()));
    assert_eq!(together.modules().len(), 2);
}

#[test]
fn a_conflict_names_both_files_and_the_thing() {
    let with = |columns: &str| object("A", &attribute(&format!("name=x {columns}")));
    let dimension = |columns: &str| one_of("dimensions", "dimension", &format!("name=D {columns}"));
    let rate = |rate: &str| one_of("updateRates", "updateRate", &format!("name=R rate={rate}"));
    let parameter = |name: &str| interaction("name=I", &row("parameter", &format!("name=p dataType={name}"), ""));
    let closed = |alternatives| data_types(&[variant("V", "HLAboolean", "HLAvariantRecord", alternatives)]);
    for (first, second, what) in [
        (with("order=Receive"), with("order=TimeStamp"), "order of the attribute x of HLAobjectRoot.A is TimeStamp"),
        (with("dataType=HLAbyte"), with("dataType=HLAcount"), "data type of the attribute x of HLAobjectRoot.A"),
        (with("transportation=HLAreliable"), with("transportation=HLAbestEffort"), "transportation of the attribute x"),
        (with("dimensions=D"), with("dimensions=D,E"), "is [D, E] here but [D]"),
        (
            with(""),
            object("A", &row("objectClass", "name=B", &attribute("name=x"))),
            "x is declared here at HLAobjectRoot.A.B",
        ),
        (
            interaction("name=I order=Receive", ""),
            interaction("name=I order=TimeStamp", ""),
            "class HLAinteractionRoot.I",
        ),
        (parameter("HLAbyte"), parameter("HLAcount"), "the parameter p of HLAinteractionRoot.I"),
        (dimension("upperBound=5"), dimension("upperBound=6"), "upper bound of the dimension D is 6 here but 5"),
        (dimension("value=Excluded"), dimension("value=[1..2)"), "default range of the dimension D"),
        (rate("1"), rate("2.5"), "the update rate R is 2.5 here but 1"),
        (time("HLAfloat64Time"), time("HLAinteger64Time"), "the type of logical time"),
        (update_tag("HLAASCIIstring"), update_tag("HLAopaqueData"), "the data type of the updateReflectTag"),
        (data_types(&[record("R", "a:HLAbyte")]), data_types(&[record("R", "a:HLAcount")]), "of the data type R"),
        (
            data_types(&[enumerated("E", "HLAoctet", "a:1")]),
            data_types(&[enumerated("E", "HLAoctet", "a:2")]),
            "the enumerator a of the data type E",
        ),
        (
            closed("HLAtrue:t:HLAbyte"),
            closed("HLAfalse:f:HLAfloat64BE"),
            "the alternative for HLAfalse of the data type V",
        ),
    ] {
        let model = Model::new(&[module("first.xml", &first)]).unwrap();
        let fdd = model.to_xml();
        let error = model.merged(&[module("fine.xml", &object("New", "")), module("second.xml", &second)]).unwrap_err();
        let text = error.to_string();
        assert!(error.is_conflict() && text.starts_with("second.xml:2: "), "{text}");
        assert!(text.contains("first.xml:2") && text.contains(what), "{text}");
        assert_eq!(model.to_xml(), fdd);
        assert!(model.merged(&[module("again.xml", &first), module("empty.xml", "")]).is_ok());
    }
}

#[test]
fn enumerations_and_extendable_variants_grow() {
    let part = |enumerator: &str, alternative: &str| {
        data_types(&[
            enumerated("E", "HLAoctet", enumerator),
            variant("V", "E", "HLAextendableVariantRecord", alternative),
        ])
    };
    let first = Model::new(&[module("first", &part("a:1", "a:x:HLAbyte"))]).unwrap();
    let both = first.merged(&[module("second", &part("b:2", "b:y:HLAbyte"))]).unwrap();
    let bytes = hex("02 000000 00000001 07");
    assert_eq!(first.decode("V", &bytes).unwrap().to_string(), r#"{"Kind":2,"HLAother":[7]}"#);
    assert_eq!(both.decode("V", &bytes).unwrap().to_string(), r#"{"Kind":"b","y":7}"#);
}

#[test]
fn extending_a_type_cannot_take_quadratic_time() {
    let rows: Vec<String> = (0..4000).map(|n| enumerated("E", "HLAinteger32BE", &format!("e{n}:{n}"))).collect();
    let error = Model::new(&[module("many", &data_types(&rows))]).unwrap_err();
    assert!(error.message.contains("extended too often"), "{error}");
}

#[test]
fn a_name_may_be_defined_by_a_later_module() {
    let user = module("user", &(object("A", &attribute("name=x dataType=Tick dimensions=D")) + &time("Tick")));
    let tick = row("simpleData", "name=Tick representation=HLAinteger64BE", "");
    let definer = module("definer", &(data_types(&[tick]) + &one_of("dimensions", "dimension", "name=D upperBound=7")));
    let early = Model::new(&[user]).unwrap();
    assert_eq!((early.warnings().len(), early.time_type()), (2, None));
    let whole = early.merged(&[definer]).unwrap();
    assert_eq!((whole.warnings().len(), whole.time_type()), (0, Some(TimeType::Integer64)));
    assert_eq!(whole.dimension(early.dimension_handle("D").unwrap()).unwrap().upper_bound, 7);
}

#[test]
fn the_first_module_to_set_a_switch_wins() {
    let first = "<switches><autoProvide isEnabled='true'/><serviceReporting/></switches>";
    let second = "<switches><autoProvide/><automaticResignAction resignAction='DeleteObjects'/></switches>";
    let model = Model::new(&[module("first", first), module("second", second)]).unwrap();
    let expected = Switches {
        auto_provide: Some(true),
        service_reporting: Some(false),
        automatic_resign_action: Some(ResignAction::DeleteObjects),
        ..Switches::default()
    };
    assert_eq!(*model.switches(), expected);
    assert_eq!(model.warnings(), ["second:2: the switch autoProvide is set otherwise in first, whose setting holds"]);
}

#[test]
fn dimensions_and_directed_interactions_of_a_2025_class_are_inherited() {
    let members = row("directedInteraction", "name=HLAinteractionRoot.Ping", "")
        + &row("dimensions", "dimension=D", "")
        + &row("objectClass", "name=B", "");
    let text = xml(&(object("A", &members) + &interaction("name=Ping", ""))).replace("2010", "2025");
    let model = Model::new(&[Module::parse("a", text.as_bytes()).unwrap()]).unwrap();
    let class = model.object_class(model.object_class_handle("A.B").unwrap()).unwrap();
    assert_eq!(class.dimensions, [model.dimension_handle("D").unwrap()]);
    assert_eq!(class.directed_interactions, [model.interaction_class_handle("Ping").unwrap()]);
}

#[test]
fn a_users_mim_overrides_the_standard_one_and_a_modules_copy_does_not() {
    let federate =
        attribute("name=Mood dataType=HLAcount") + &attribute("name=HLAfederateName dataType=HLAASCIIstring");
    let mom = module("mom", &object("HLAmanager", &row("objectClass", "name=HLAfederate", &federate)));
    let as_mim = Model::with_mim(&mom, &[]).unwrap();
    let as_module = Model::new(&[mom]).unwrap();
    for (model, name_type) in [(as_mim, "HLAASCIIstring"), (as_module, "HLAunicodeString")] {
        let class = model.object_class_handle("HLAmanager.HLAfederate").unwrap();
        let type_of =
            |name| model.attribute(model.attribute_handle(class, name).unwrap()).unwrap().data_type.as_deref();
        assert_eq!([type_of("Mood"), type_of("HLAfederateName")], [Some("HLAcount"), Some(name_type)]);
        assert_eq!(model.counts(), Counts::default());
    }
}

#[test]
fn a_class_is_found_by_the_end_of_its_path() {
    let leaf = |name: &str| row("objectClass", &format!("name={name}"), "");
    let body = object("Air", &(leaf("Drone") + &leaf("Glider"))) + &object("Sea", &leaf("Drone"));
    let model = Model::new(&[module("a", &body)]).unwrap();
    assert_eq!(model.find_object_class("Glider").ok(), model.object_class_handle("Air.Glider"));
    assert_eq!(model.object_class_handle("Glider"), None);
    assert!(
        model.find_object_class("Drone").unwrap_err().ends_with("HLAobjectRoot.Air.Drone, HLAobjectRoot.Sea.Drone")
    );
    assert!(model.find_object_class("Gilder").unwrap_err().ends_with("did you mean \"Glider\"?"));
}

#[test]
fn an_overridden_order_outlives_merging_and_storing() {
    let mut model = Model::new(&[module("a", &interaction("name=I order=Receive", ""))]).unwrap();
    let class = model.interaction_class_handle("I").unwrap();
    model.set_interaction_order(class, Order::Causal);
    let merged = model.merged(&[module("b", &interaction("name=I order=Receive", ""))]).unwrap();
    let stored: Model = serde_json::from_str(&serde_json::to_string(&merged).unwrap()).unwrap();
    assert_eq!(stored.interaction_class(class).unwrap().order, Order::Causal);
    assert_eq!(stored, merged);
}

#[test]
fn a_subclass_may_repeat_a_member_of_its_own_module() {
    let repeating = |order: &str| {
        let subclass = row("objectClass", "name=B", &attribute(&format!("name=x order={order}")));
        Model::new(&[module("a", &object("A", &(attribute("name=x order=Receive") + &subclass)))])
    };
    let model = repeating("Receive").unwrap();
    assert_eq!(model.counts().attributes, 1);
    assert_eq!(model.warnings(), ["a:2: HLAobjectRoot.A.B repeats the attribute x, which it inherits"]);
    assert!(repeating("TimeStamp").unwrap_err().is_conflict());
}

#[test]
fn a_variant_without_its_discriminants_type_still_keeps_its_encoding() {
    let part = |name, discriminant, encoding| module(name, &data_types(&[variant("V", discriminant, encoding, "")]));
    let first = part("first", "NA", "HLAextendableVariantRecord");
    assert!(Model::new(&[first.clone(), part("second", "HLAboolean", "HLAextendableVariantRecord")]).is_ok());
    assert!(Model::new(&[first, part("second", "HLAboolean", "HLAvariantRecord")]).unwrap_err().is_conflict());
}
