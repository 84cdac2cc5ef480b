//! The Python and TypeScript that `bindgen` writes, against the host's codec. The SDKs' encodings need no host, so
//! Python and Node.js run them directly, after `cargo xtask guests` has installed the bundler.

#[allow(dead_code)]
#[path = "../../fom/tests/fom/build.rs"]
mod build;
#[path = "../../fom/tests/fom/values.rs"]
mod values;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use wasmrti_fom::{Model, Module};
use wasmrti_project::{BindgenOptions, Language, bindgen};

/// The numbers in a value, as far as every language holds them exactly.
fn numbers(value: &Value, found: &mut Vec<f32>) {
    match value {
        Value::Number(number) => found.extend(number.as_f64().map(|number| number as f32)),
        Value::Array(items) => items.iter().for_each(|item| numbers(item, found)),
        Value::Object(fields) => fields.values().for_each(|field| numbers(field, found)),
        _ => {}
    }
}

/// Each language must read the host's bytes, find the host's numbers in them, and write the same bytes again.
fn agrees_with_the_host(model: &Model, rounds: usize) -> usize {
    let types: Vec<_> = model.data_types().map(|(name, _)| name).collect();
    let parameter = |(index, name)| build::row("parameter", &format!("name=p{index} dataType={name}"), "");
    let parameters: String = types.iter().enumerate().map(parameter).collect();
    let class = format!("<interactionClass><name>Everything</name>{parameters}</interactionClass>");
    let root = format!(
        "<interactions><interactionClass><name>HLAinteractionRoot</name>{class}</interactionClass></interactions>"
    );
    let with_class = model.merged(&[build::module("everything.xml", &root)]).unwrap();

    let mut values = values::Values::new(model);
    let mut cases = Vec::new();
    for (index, name) in types.iter().enumerate().flat_map(|one| [one].repeat(rounds)) {
        let value = values.of(name, None).unwrap_or_default();
        let hex: String = model.encode(name, &value).unwrap().iter().map(|byte| format!("{byte:02x}")).collect();
        cases.push((format!("p{index} {hex}\n"), name, value, hex));
    }
    let scratch = tempfile::tempdir().unwrap();
    let input = scratch.path().join("cases");
    fs::write(&input, cases.iter().map(|case| case.0.as_str()).collect::<String>()).unwrap();

    let sdk = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../guest-sdk");
    let mut python = Command::new("python3");
    python.arg("-B").arg(sdk.join("python/tests/check_bindings.py")).env("PYTHONPATH", sdk.join("python/src"));
    let mut node = Command::new("node");
    node.arg(sdk.join("js/tests/check-bindings.js")).arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tools/js"));
    for (language, file, mut command) in [(Language::Python, "fom.py", python), (Language::JavaScript, "fom.ts", node)]
    {
        fs::write(scratch.path().join(file), bindgen(&with_class, language, &BindgenOptions::default()).unwrap())
            .unwrap();
        let output = command.current_dir(scratch.path()).stdin(fs::File::open(&input).unwrap()).output().unwrap();
        assert!(output.status.success(), "{file}: {}", String::from_utf8_lossy(&output.stderr));
        let answers = String::from_utf8(output.stdout).unwrap();
        assert_eq!(answers.lines().count(), cases.len());
        for (answer, (_, name, value, hex)) in answers.lines().zip(&cases) {
            let mut words = answer.split(' ');
            assert_eq!(words.next(), Some(hex.as_str()), "{file}: {name}: {value}");
            let mut theirs: Vec<_> = words.map(|word| word.parse::<f64>().unwrap() as f32).collect();
            let mut ours = Vec::new();
            numbers(value, &mut ours);
            for number in ours {
                let place = theirs.iter().position(|other| *other == number);
                theirs
                    .swap_remove(place.unwrap_or_else(|| panic!("{file}: {name}: no {number} of {value} in {answer}")));
            }
        }
    }
    types.len()
}

#[test]
fn the_standard_types_and_every_encoding() {
    assert!(agrees_with_the_host(&values::MODEL, 20) > 120);
}

#[test]
fn names_that_a_language_cannot_take() {
    let model = build::types(&[
        build::enumerated("None", "HLAinteger64BE", "1st:1 name:-2 mro:3 _:4"),
        build::record(
            "Uint8Array",
            "class:None __proto__:HLAoctet constructor:HLAopaqueData 0:HLAboolean self:HLAoctet",
        ),
        build::variant("hla", "None", "HLAvariantRecord", "1st:int:Uint8Array name:NA:NA HLAother:a\"\\b:HLAoctet"),
        build::variant("hlaCodec", "HLAboolean", "HLAextendableVariantRecord", "HLAtrue:HLAother:hla"),
    ]);
    agrees_with_the_host(&model, 10);
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn the_published_models() {
    let corpus = PathBuf::from(env::var_os("WASMRTI_FOM_CORPUS").expect("set WASMRTI_FOM_CORPUS"));
    let table = fs::read_to_string(corpus.join("EXPECTED.tsv")).unwrap();
    let module = |file| Module::parse(file, &fs::read(corpus.join(file)).unwrap()).unwrap();
    let mut types = 0;
    for files in table.lines().filter_map(|row| row.split('\t').nth(1)) {
        if files.contains("netn4/") || files.contains("spacefom/") {
            let model = Model::new(&files.split(' ').map(module).collect::<Vec<_>>()).unwrap();
            types += agrees_with_the_host(&model, 3);
        }
    }
    assert!(types > 700, "{types}");
}
