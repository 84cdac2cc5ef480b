//! `wasmrti bindgen --lang rust`.

mod cases;

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use wasmrti_fom::{Model, Module};

use crate::support::{Ran, Scratch, published_fom, repository, wasmrti};

#[test]
fn the_committed_rust_is_current() {
    let samples = [
        ("convoy", "Convoy"),
        ("fire", "Fire"),
        ("handover", "Airspace"),
        ("intercept", "Intercept"),
        ("machine-shop", "MachineShop"),
        ("mixed", "Waterworks"),
        ("orbit", "Orbit"),
        ("time-warp", "Lock"),
    ];
    let samples =
        samples.map(|(name, fom)| format!("sample-federates/{name}/{fom}.xml -o sample-federates/{name}/src/fom.rs"));
    let others = [
        "sample-federates/phold/Phold.xml --class Event -o sample-federates/phold/src/fom.rs",
        "sample-federates/polyglot/Harbour.xml -o sample-federates/polyglot/rust/src/fom.rs",
        "host/project/embedded/templates/shared/Launch.xml -o host/project/embedded/templates/rust/federate/src/fom.rs",
    ];
    for args in samples.iter().map(String::as_str).chain(others) {
        let command = format!("bindgen --lang rust --require-parameters {args}");
        assert_eq!(wasmrti(command.split(' ').chain(["--check"])).code, Some(0), "run: wasmrti {command}");
    }
}

#[test]
fn stale_output_an_unknown_class_and_a_fom_as_output_are_reported() {
    let fom = fs::read(repository("sample-federates/fire/Fire.xml")).unwrap();
    let scratch = Scratch::new();
    scratch.write("Fire.xml", &fom).write("fom.rs", "// old\n");
    let bindgen = |args: &str| scratch.wasmrti(format!("bindgen --lang rust Fire.xml {args}").split(' '));
    bindgen("-o fom.rs --check").exits(1).says("fom.rs is not current");
    bindgen("-o fom.rs --class Shoot").exits(2).says("did you mean \"Shot\"");
    bindgen("-o ./Fire.xml").exits(2).says("is one of the FOM modules");
    assert_eq!(fs::read(scratch.path("fom.rs")).unwrap(), b"// old\n");
    assert_eq!(fs::read(scratch.path("Fire.xml")).unwrap(), fom);
    let only_shot = bindgen("--class Shot").exits(0).says("pub target: Option<String>");
    assert!(!only_shot.stdout.contains("Kill"));
}

#[test]
fn awkward_types_and_names_compile_and_match_the_hosts_codec() {
    assert!(agrees_with_the_host("awkward", &[repository("host/cli/tests/cli/bindgen/Awkward.xml")]) >= 20);
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn every_type_of_rpr_and_netn_matches_the_hosts_codec() {
    assert!(agrees_with_the_host("netn", &published_fom("netn4-with-rpr2")) > 600);
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn every_type_of_the_space_fom_matches_the_hosts_codec() {
    assert!(agrees_with_the_host("space", &published_fom("spacefom")) > 100);
}

/// How many data types are the parameters of one probing class.
const GROUP: usize = 32;
const CASES_PER_TYPE: usize = 12;

/// The host encodes random values of every type. The generated code must decode each to that value, and encode it to
/// the same bytes. Returns the number of types.
fn agrees_with_the_host(name: &str, files: &[PathBuf]) -> usize {
    let modules: Vec<_> = files.iter().map(|file| Module::parse(name, &fs::read(file).unwrap()).unwrap()).collect();
    let model = Model::new(&modules).unwrap();
    let standard = Model::standard();
    let without_codec = |name: &&str| model.octet_boundary(name).is_err();
    let (opaque, types): (Vec<_>, Vec<_>) = model.data_types().map(|(name, _)| name).partition(without_codec);
    assert!(opaque.iter().all(|name| standard.data_type(name).is_some() || name.starts_with("Opaque")), "{opaque:?}");

    let (mut classes, mut probes, mut input, mut expected) = (String::new(), String::new(), String::new(), Vec::new());
    // NETN gives the root parameters of its own, and they come first in every class.
    let inherited = model.interaction_classes().next().unwrap().1.parameters.len();
    let mut cases = cases::Cases::new(&model);
    for (group, types) in types.chunks(GROUP).enumerate() {
        write!(classes, "<interactionClass><name>Probe{group}</name>").unwrap();
        write!(probes, "probe::<fom::Probe{group}>, ").unwrap();
        for (index, data_type) in (inherited..).zip(types) {
            write!(classes, "<parameter><name>P{index}</name><dataType>{data_type}</dataType></parameter>").unwrap();
            for _ in 0..CASES_PER_TYPE {
                let (value, words) = cases.next(data_type);
                let bytes =
                    model.encode(data_type, &value).unwrap_or_else(|error| panic!("{data_type} {value}: {error}"));
                writeln!(input, "{group} {index} {}", bytes.iter().map(|byte| format!("{byte} ")).collect::<String>())
                    .unwrap();
                expected.push((data_type, value, bytes, words));
            }
        }
        classes += "</interactionClass>";
    }

    let scratch = Scratch::new();
    let root = format!("<interactionClass><name>HLAinteractionRoot</name>{classes}</interactionClass>");
    let sdk = repository("guest-sdk/rust");
    scratch
        .write("Probes.xml", format!("<objectModel><interactions>{root}</interactions></objectModel>"))
        .write("input", input)
        .write("src/main.rs", include_str!("bindgen/probe.rs.in").replace("PROBES", &probes))
        .write(
            "Cargo.toml",
            include_str!("bindgen/Cargo.toml.in").replace("NAME", name).replace("SDK", &format!("{sdk:?}")),
        )
        .write("Cargo.lock", fs::read(sdk.join("Cargo.lock")).unwrap());
    let options = ["bindgen", "--lang", "rust", "-o", "src/fom.rs"].map(PathBuf::from);
    scratch.wasmrti(options.iter().chain(files).chain([&"Probes.xml".into()])).exits(0);

    // The SDK's own tests build in this folder too.
    let target = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).with_file_name("sdk");
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    let ran =
        Ran::of(cargo.current_dir(scratch.path("")).env("CARGO_TARGET_DIR", target).args(["run", "--quiet"])).exits(0);
    assert_eq!(ran.stdout.lines().count(), expected.len());
    for (line, (data_type, value, bytes, words)) in ran.stdout.lines().zip(expected) {
        let (written, decoded) = line.split_once('\t').unwrap();
        assert_eq!(written, format!("{bytes:?}"), "{data_type} {value}: {decoded}");
        assert!(cases::shows(decoded, &words), "{data_type} {value} was decoded as {decoded}");
    }
    types.len()
}
