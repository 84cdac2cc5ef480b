//! `new` and `build`, on C projects. These need the C toolchain that `cargo xtask guests c` installs.

use std::cell::RefCell;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use wasmrti_project::{CompileError, Event, Language, build, new};
use wit_bindgen_core::wit_parser::{Resolve, TypeDefKind};

/// The components that a build compiled.
fn built(project: &Path) -> anyhow::Result<Vec<String>> {
    let names = RefCell::new(Vec::new());
    build(project, &|event| {
        if let Event::Building(wasm, _) = event {
            names.borrow_mut().push(wasm.display().to_string());
        }
    })?;
    Ok(names.into_inner())
}

#[test]
fn new_writes_nothing_if_any_of_its_files_exists() {
    for existing in ["README.md", "federate/main.c", "federate", ".wasmrti"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(existing);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, "mine").unwrap();
        let error = new(folder.path(), Language::C).unwrap_err().to_string();
        assert!(error.contains(existing) && error.contains("nothing was written"), "{error}");
        assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_folders_name_is_made_safe_for_the_manifest() {
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path().join("My {{Language}} 'rocket' é");
    new(&project, Language::C).unwrap();
    let manifest: toml::Table = fs::read_to_string(project.join("federation.toml")).unwrap().parse().unwrap();
    assert_eq!(manifest["federation"]["name"].as_str(), Some("my-language-rocket"));
}

#[test]
fn a_manifest_is_read_by_its_byte_order_mark_and_never_by_a_guess() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("federation.toml");
    let text = "\u{feff}[[federate]]\r\nname = 'x'\r\nwasm = 'x.wasm'\r\nsource = 'é'\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        fs::write(&path, bytes).unwrap();
        assert!(format!("{:#}", built(&path).unwrap_err()).contains("\"é\", is not a folder"));
    }
    fs::write(&path, b"[[federate]]\nsource = '\xe9'\n").unwrap();
    assert!(format!("{:#}", built(&path).unwrap_err()).contains("line 2 is not valid UTF-8"));
}

#[test]
fn a_manifest_that_cannot_be_built_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for source in ["a", "b", "empty"] {
        fs::create_dir(folder.path().join(source)).unwrap();
    }
    fs::write(folder.path().join("a/main.c"), "").unwrap();
    fs::write(folder.path().join("b/main.c"), "").unwrap();
    let one = |keys: &str| format!("[[federate]]\nname = 'x'\n{keys}\n");
    for (manifest, cause) in [
        (one("wasm = 'x.wasm'\nsource = 'absent'"), "is not a folder"),
        (one("wasm = 'a/main.c'\nsource = 'a'"), "must end in .wasm"),
        (one("wasm = 'x.wasm'\nsource = 'empty'"), "set `language`"),
        (one("wasm = 'x.wasm'\nsource = 'a'\nlanguage = 'ada'"), "\"ada\" is not one of"),
        (one("wasm = 'x.wasm'\nsource = 'a'") + &one("wasm = 'x.wasm'\nsource = 'b'"), "from different sources"),
        (one("source = 'a'"), "missing field `wasm`"),
    ] {
        fs::write(folder.path().join("federation.toml"), &manifest).unwrap();
        let error = format!("{:#}", built(folder.path()).unwrap_err());
        assert!(error.contains(cause), "{manifest}{error}");
    }
}

/// One test, so that the SDK is compiled once.
#[test]
fn c_builds_follow_their_inputs_and_reach_all_of_the_wit() {
    let folder = tempfile::tempdir().unwrap();
    let project = &folder.path().join("a folder");
    new(project, Language::C).unwrap();
    let write = |path: &str, text: &str| fs::write(project.join(path), text).unwrap();
    let component = || fs::read(project.join("federate.wasm")).unwrap();

    write("outside.h", "#define STATUS 0\n");
    write("federate/main.c", "#include <wasmrti.h>\n#include \"../outside.h\"\nint main(void) { return STATUS; }\n");
    assert_eq!(built(project).unwrap(), ["federate.wasm"], "two federates share one component");
    assert_eq!(built(project).unwrap(), [""; 0]);
    write("outside.h", "#define STATUS 1\n");
    assert_eq!(built(project).unwrap().len(), 1, "a header outside the folder counts");
    fs::remove_file(project.join("federate.wasm")).unwrap();
    assert_eq!(built(project).unwrap().len(), 1);

    let good = component();
    write("federate/other.c", "#error refused on purpose\n");
    assert!(built(project).unwrap_err().is::<CompileError>());
    write("federate/other.c", "#define HLA_INTEGER_TIME\n#include <wasmrti.h>\n");
    assert!(format!("{:#}", built(project).unwrap_err()).contains("other.c defines HLA_INTEGER_TIME and"));
    assert!(component() == good, "a failed build leaves the last component");

    let (functions, callbacks) = contract();
    let imports = |component: &[u8], name: &str| {
        let import = [&[name.len() as u8], name.as_bytes()].concat();
        component.windows(import.len()).any(|window| window == import)
    };
    assert!(functions.len() > 100 && !imports(&good, "retract"), "a component imports only what it uses");
    let mut source = "#include <wasmrti.h>\nvoid *const volatile services[] = {\n".to_owned();
    // The SDK answers the two callbacks of state transfer itself.
    let own = |name: &&String| !["give-state", "take-state"].contains(&name.as_str());
    for name in functions.iter().filter(own) {
        writeln!(source, "hla_{},", name.replace('-', "_")).unwrap();
    }
    source += "};\nconst hla_callbacks callbacks = {\n";
    for name in callbacks.iter().filter(own) {
        writeln!(source, ".{} = NULL,", name.replace('-', "_")).unwrap();
    }
    write("federate/other.c", &(source + "};\n"));
    write("federate/main.c", "extern void *const volatile services[];\nint main(void) { return !services[0]; }\n");
    built(project).unwrap();
    let component = component();
    let missing: Vec<_> = functions.iter().filter(|name| !imports(&component, name)).collect();
    assert!(missing.is_empty(), "no function of the C SDK calls {missing:?}");
}

/// The names of the WIT's functions and callbacks.
fn contract() -> (Vec<String>, Vec<String>) {
    let mut resolve = Resolve::default();
    resolve.push_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("embedded/wit")).unwrap();
    let functions = resolve.interfaces.iter().flat_map(|(_, interface)| interface.functions.keys().cloned());
    let callback = resolve.types.iter().find(|(_, definition)| definition.name.as_deref() == Some("callback"));
    let TypeDefKind::Variant(variant) = &callback.unwrap().1.kind else { panic!("`callback` is a variant") };
    (functions.collect(), variant.cases.iter().map(|case| case.name.clone()).collect())
}
