//! No flag that writes a file replaces one of the user's own.

use crate::support::{Scratch, repository};

#[test]
fn an_output_replaces_only_a_file_of_its_own_kind() {
    let folder = Scratch::new();
    let (convoy, fom) = (repository("sample-federates/convoy"), repository("sample-federates/convoy/Convoy.xml"));
    let (convoy, fom) = (convoy.to_str().unwrap(), fom.to_str().unwrap());
    folder.write("mine", "my only copy");
    folder.wasmrti(["run", convoy, "--until", "3", "--record", "run.rec"]).exits(0);
    let commands: [&[&str]; 6] = [
        &["submit", convoy, "--pack"],
        &["test", convoy, "--junit"],
        &["run", convoy, "--until", "3", "--report"],
        &["run", convoy, "--until", "3", "--record"],
        &["report", "run.rec", "-o"],
        &["bindgen", "--lang", "rust", fom, "-o"],
    ];
    for (index, command) in commands.into_iter().enumerate() {
        folder.wasmrti(command.iter().chain(&["mine"])).exits(2).says("is not replaced");
        assert_eq!(std::fs::read(folder.path("mine")).unwrap(), b"my only copy");
        for _ in 0..2 {
            folder.wasmrti(command.iter().copied().chain([format!("out-{index}").as_str()])).exits(0);
        }
    }
}
