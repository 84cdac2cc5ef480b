//! The published object models, read from the folder that WASMRTI_FOM_CORPUS names.

use std::path::PathBuf;

use wasmrti_fom::{Counts, Model, Module};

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
