use serde_json::json;

use crate::support::Scratch;

const VEHICLES: &str = r#"<objectModel name="Vehicles"><objects><objectClass name="HLAobjectRoot">
  <objectClass name="Vehicle" semantics="It moves.&#x9b;2J">
    <attribute name="Position" dataType="Point" order="TimeStamp" transportation="HLAbestEffort" semantics="Metres."/>
    <objectClass name="Tank"><attribute name="Shells" dataType="Rounds"/></objectClass>
  </objectClass></objectClass></objects>
  <dataTypes><fixedRecordDataTypes><fixedRecordData name="Point">
    <field name="Level" dataType="HLAoctet"/><field name="X" dataType="HLAfloat32BE"/>
  </fixedRecordData></fixedRecordDataTypes></dataTypes></objectModel>"#;

const FIRE: &str = "(FED (interactions (class InteractionRoot (class Fire reliable timestamp (parameter Target)))))";

fn folder() -> Scratch {
    let folder = Scratch::new();
    folder.write("v.xml", VEHICLES).write("F.FED", FIRE);
    folder
}

#[test]
fn the_tree_of_mixed_formats() {
    let ran = folder().wasmrti(["fom", "v.xml", "F.FED"]).exits(0);
    let tree = "HLAobjectRoot  (1 attribute)\n  Vehicle  (1 attribute)\n    Tank  (1 attribute)\n\n\
        HLAinteractionRoot\n  Fire  (1 parameter)\n\n\
        2 object classes, 2 attributes, 1 interaction class, 1 parameter\n";
    assert_eq!(ran.stdout, tree);
    assert_eq!(ran.stderr, "warning: v.xml:4: the data type Rounds is not defined, so its values are plain bytes\n");
    folder().wasmrti(["fom", "F.FED", "--mom"]).exits(0).says("HLAreportFederateLost");
}

#[test]
fn one_class_in_full() {
    let folder = folder();
    let shown = folder.wasmrti(["fom", "v.xml", "--class", "Tank"]).exits(0);
    shown.says("from HLAobjectRoot.Vehicle\n  Position: Point  [timestamp, HLAbestEffort]\n      Metres.\n");
    assert!(!folder.wasmrti(["fom", "v.xml", "--class", "Vehicle"]).says("It moves.").stdout.contains('\u{9b}'));
    let fire = folder.wasmrti(["fom", "F.FED", "--class", "Fire", "--json"]).exits(0).json();
    assert_eq!((&fire["order"], &fire["parameters"][0]["name"]), (&json!("timestamp"), &json!("Target")));
    folder.wasmrti(["fom", "v.xml", "--class", "Tnak"]).exits(2).says("did you mean \"Tank\"?");
}

#[test]
fn json_and_xml_give_the_merged_model() {
    let folder = folder();
    let model = folder.wasmrti(["fom", "v.xml", "F.FED", "--json"]).exits(0).json();
    assert_eq!(
        model["counts"],
        json!({"object_classes": 2, "attributes": 2, "interaction_classes": 1, "parameters": 1})
    );
    assert_eq!(model["modules"][1], json!({"name": "F.FED", "format": "HLA 1.3"}));
    assert_eq!(model["object_classes"][2]["attributes"][0]["name"], "Shells");
    folder.write("all.xml", folder.wasmrti(["fom", "v.xml", "F.FED", "--xml"]).exits(0).stdout);
    assert_eq!(folder.wasmrti(["fom", "all.xml", "--json"]).json()["counts"], model["counts"]);
}

#[test]
fn a_type_and_its_values() {
    let folder = folder();
    let point = |more: &[&str]| folder.wasmrti([&["fom", "v.xml", "--type", "Point"], more].concat());
    point(&[]).exits(0).says("Point: HLAfixedRecord\n  Level: HLAoctet\n").says("HLAfloat32BE: 32 bits, float");
    assert_eq!(point(&["--encode", r#"{"Level": 1, "X": 0.5}"#]).exits(0).stdout, "010000003f000000\n");
    assert_eq!(point(&["--decode", "01000000 3F000000"]).exits(0).json(), json!({"Level": 1, "X": 0.5}));
    point(&["--decode", "01000000"]).exits(2).says("Point.X: the bytes end after 4");
    point(&["--decode", "010"]).exits(2).says("pairs of hexadecimal digits");
    folder.wasmrti(["fom", "v.xml", "--type", "Piont"]).exits(2).says("did you mean \"Point\"?");
}

#[test]
fn a_pattern_needs_no_shell() {
    let folder = folder();
    folder.wasmrti(["fom", "*.xml", "*.FED"]).exits(0).says("2 object classes, 2 attributes, 1 interaction class");
    folder.wasmrti(["fom", "*.fom"]).exits(2).says("cannot use *.fom: it matches no file");
    folder.wasmrti(["bindgen", "*.xml", "--lang", "ts"]).exits(0).says("Vehicle");
    folder.wasmrti(["bindgen", "*.xml", "--lang", "ts", "-o", "v.xml"]).exits(2).says("one of the FOM modules");
}

#[test]
fn bad_input_exits_2() {
    let folder = folder();
    folder.write("w.xml", VEHICLES.replace("TimeStamp", "Receive")).write("cut.xml", &VEHICLES[..200]);
    folder
        .wasmrti(["fom", "v.xml", "w.xml"])
        .exits(2)
        .says("w.xml:3: the order of the attribute Position")
        .says("v.xml:3");
    folder.wasmrti(["fom", "cut.xml"]).exits(2).says("cut.xml:3");
    folder.wasmrti(["fom", "absent.xml"]).exits(2).says("cannot read the FOM module absent.xml");
}
