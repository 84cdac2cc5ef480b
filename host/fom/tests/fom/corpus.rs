//! The published object models, read from the folder that WASMRTI_FOM_CORPUS names.

use std::path::PathBuf;

use serde_json::json;
use wasmrti_fom::*;

use crate::build::{self, hex};
use crate::round_trip::every_type_survives;

fn corpus() -> PathBuf {
    std::env::var_os("WASMRTI_FOM_CORPUS").expect("set WASMRTI_FOM_CORPUS").into()
}

fn module(file: &str) -> Module {
    Module::parse(file, &std::fs::read(corpus().join(file)).unwrap()).unwrap()
}

/// Each set's name, modules and counts.
fn sets() -> Vec<(String, Vec<Module>, Counts)> {
    let table = std::fs::read_to_string(corpus().join("EXPECTED.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|row| {
        let cells: Vec<&str> = row.split('\t').collect();
        let count = |index: usize| cells[index].parse().unwrap();
        let counts = Counts {
            object_classes: count(2),
            attributes: count(3),
            interaction_classes: count(4),
            parameters: count(5),
        };
        (cells[0].to_owned(), cells[1].split(' ').map(module).collect(), counts)
    });
    rows.collect()
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn every_set_gives_its_counts() {
    let sets = sets();
    assert!(sets.len() >= 14);
    for (name, modules, counts) in sets {
        let model = Model::new(&modules).unwrap();
        assert_eq!(model.counts(), counts, "{name}");
        assert_eq!(model.warnings(), [""; 0], "{name}");
    }
}

fn set(name: &str) -> Model {
    let table = std::fs::read_to_string(corpus().join("EXPECTED.tsv")).unwrap();
    let row = table.lines().find_map(|row| row.strip_prefix(name)?.strip_prefix('\t')).unwrap();
    Model::new(&row.split('\t').next().unwrap().split(' ').map(module).collect::<Vec<_>>()).unwrap()
}

/// Each member and interaction class, with how it is delivered.
fn outline(model: &Model) -> std::collections::BTreeSet<String> {
    let attributes = model.attributes().map(|(_, a)| {
        format!("{}.{} {:?} {:?}", model.object_class(a.class).unwrap().name, a.name, a.order, a.transportation)
    });
    let classes = model.interaction_classes().map(|(_, c)| format!("{} {:?} {:?}", c.name, c.order, c.transportation));
    let parameters =
        model.parameters().map(|(_, p)| format!("{}.{}", model.interaction_class(p.class).unwrap().name, p.name));
    attributes.chain(classes).chain(parameters).collect()
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn the_written_fdd_reads_as_the_same_model() {
    for (name, modules, _) in sets() {
        let model = Model::new(&modules).unwrap();
        let again = Model::new(&[Module::parse("fdd", model.to_xml().as_bytes()).unwrap()]).unwrap();
        assert_eq!(outline(&again), outline(&model), "{name}");
        assert!(again.data_types().eq(model.data_types()), "{name}");
        assert_eq!((again.switches(), again.time_type()), (model.switches(), model.time_type()), "{name}");
    }
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn rpr_is_one_model_in_every_format() {
    let modular = set("rpr2-modules");
    let own = |model: &Model| {
        outline(model)
            .into_iter()
            .filter(|line| !line.contains("anager.") && !line.contains("anager ") && !line.contains("RTIprivate"))
            .collect::<Vec<_>>()
    };
    let mut mixed = modular.clone();
    for name in ["rpr2-merged-2010", "rpr2-merged-2000", "rpr2-fed"] {
        let other = set(name);
        assert_eq!(own(&other), own(&modular), "{name}");
        mixed = mixed.merged(other.modules()).unwrap();
    }
    assert_eq!(mixed.counts(), modular.counts());
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn netn_merges_in_reverse_order_too() {
    let model = set("netn4-with-rpr2");
    let reversed = Model::new(&model.modules().iter().rev().cloned().collect::<Vec<_>>()).unwrap();
    assert_eq!(outline(&reversed), outline(&model));
}

/// Every name of a published MIM is built in. With the prefix HLA changed, a MIM reads as an
/// ordinary module, which the built-in one cannot lend anything to.
#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn the_built_in_mim_is_the_union_of_the_published_two() {
    let standard = Model::standard();
    let mut published = std::collections::BTreeSet::new();
    let mut types = std::collections::BTreeSet::new();
    for (file, holds) in [("ieee2010/HLAstandardMIM.xml", true), ("ieee2025/HLAstandardMIM-2025.xml", false)] {
        let mim = module(file);
        let apart = Module::parse(file, mim.text().replace("HLAmanager", "Copy").as_bytes()).unwrap();
        let copy = Model::new(&[apart]).unwrap();
        let original = |name: &str| name.contains(".Copy").then(|| name.replace("Copy", "HLAmanager"));
        for (_, class) in copy.object_classes() {
            let Some(name) = original(&class.name) else { continue };
            let ours = standard.object_class_handle(&name).expect(&name);
            for theirs in class.attributes.iter().map(|&handle| copy.attribute(handle).unwrap()) {
                let ours =
                    standard.attribute(standard.attribute_handle(ours, &theirs.name).expect(&theirs.name)).unwrap();
                let new = published.insert(format!("{name}.{}", theirs.name));
                assert!(!new || ours.data_type == theirs.data_type, "{name}.{}", theirs.name);
                assert!(!holds || ours.dimensions == theirs.dimensions, "{name}.{}", theirs.name);
                assert_eq!((ours.order, ours.transportation), (theirs.order, theirs.transportation));
            }
        }
        for (_, class) in copy.interaction_classes() {
            let Some(name) = original(&class.name) else { continue };
            let handle = standard.interaction_class_handle(&name).expect(&name);
            let ours = standard.interaction_class(handle).unwrap();
            assert_eq!((ours.order, ours.transportation), (class.order, class.transportation), "{name}");
            assert!(!holds || ours.dimensions == class.dimensions, "{name}");
            for theirs in class.parameters.iter().map(|&handle| copy.parameter(handle).unwrap()) {
                let ours =
                    standard.parameter(standard.parameter_handle(handle, &theirs.name).expect(&theirs.name)).unwrap();
                let new = published.insert(format!("{name}.{}", theirs.name));
                let inherited = theirs.name == "HLAfederate";
                assert!(!new || inherited || ours.data_type == theirs.data_type, "{name}.{}", theirs.name);
            }
        }
        // As a user's MIM, its data types replace the built-in ones.
        for (name, theirs) in Model::with_mim(&mim, &[]).unwrap().data_types() {
            if mim.text().contains(&format!("<name>{name}</name>")) && types.insert(name.to_owned()) {
                assert_eq!(standard.data_type(name), Some(theirs), "{name}");
            }
        }
    }
    let attributes =
        standard.attributes().skip(1).map(|(_, a)| (&standard.object_class(a.class).unwrap().name, &a.name));
    let parameters = standard.parameters().map(|(_, p)| (&standard.interaction_class(p.class).unwrap().name, &p.name));
    for (class, member) in attributes.chain(parameters) {
        assert!(published.contains(&format!("{class}.{member}")), "{class}.{member} is in neither MIM");
    }
    assert_eq!(types.len(), standard.data_types().count());
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn every_published_data_type_survives_a_round_trip() {
    assert!(every_type_survives(&set("netn4-with-rpr2"), 30) > 600);
    assert!(every_type_survives(&set("spacefom"), 30) > Model::standard().data_types().count());
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn rpr_values_have_the_bytes_of_dis() {
    let rpr = set("rpr2-modules");
    let spatial = json!({
        "DeadReckoningAlgorithm": "Static",
        "SpatialStatic": {
            "WorldLocation": {"X": 1.0, "Y": 2.0, "Z": -2.0},
            "IsFrozen": true,
            "Orientation": {"Psi": 1.0, "Theta": 0.0, "Phi": 0.5},
        },
    });
    let bytes =
        "01 [00000000000000] 3FF0000000000000 4000000000000000 C000000000000000 01 [000000] 3F800000 00000000 3F000000";
    assert_eq!(rpr.encode("SpatialVariantStruct", &spatial), Ok(hex(bytes)));
    let marking = json!({"MarkingEncodingType": "ASCII", "MarkingData": "TANK"});
    assert_eq!(rpr.encode("MarkingStruct", &marking), Ok(b"\x01TANK\0\0\0\0\0\0\0".to_vec()));
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn rpr_inherits_the_privilege_to_delete_and_guards_its_tags() {
    let rpr = set("rpr2-modules");
    let aircraft = rpr.find_object_class("Aircraft").unwrap();
    assert_eq!(
        rpr.attribute_handle(aircraft, "HLAprivilegeToDeleteObject"),
        Some(AttributeHandle::PRIVILEGE_TO_DELETE)
    );
    let tags = |name: &str| {
        build::module("tags", &format!("<tags><updateReflectTag><dataType>{name}</dataType></updateReflectTag></tags>"))
    };
    assert!(rpr.merged(&[build::module("none", ""), tags("RPRUserDefinedTag")]).is_ok());
    assert!(rpr.merged(&[tags("HLAopaqueData")]).unwrap_err().is_conflict());
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn the_two_restaurants_conflict() {
    let error = set("restaurant-2010").merged(set("portico-restaurant").modules()).unwrap_err().to_string();
    assert!(["portico/", "ieee2010/", "WaiterValue"].iter().all(|part| error.contains(part)), "{error}");
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn the_space_fom_has_integer_time() {
    assert_eq!(set("spacefom").time_type(), Some(TimeType::Integer64));
}
