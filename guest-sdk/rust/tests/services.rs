//! Every service of the WIT is a method of `Rti`. The compiler checks the callbacks and the error kinds.

use std::fs;
use std::path::Path;

fn read_all(folder: &Path) -> String {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| if path.is_dir() { read_all(&path) } else { fs::read_to_string(path).unwrap() }).collect()
}

#[test]
fn every_function_of_the_wit_has_a_method() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (wit, source) = (read_all(&package.join("wit")), read_all(&package.join("src")));
    let functions: Vec<_> = wit.lines().filter_map(|line| Some(line.split_once(": func(")?.0.trim())).collect();
    let has =
        |name: &str| ["(", "<"].iter().any(|next| source.contains(&format!("fn {}{next}", name.replace('-', "_"))));
    assert!(functions.len() > 150);
    // `Rti::connect` calls that one, and keeps its answer.
    assert_eq!(functions.into_iter().filter(|name| !has(name)).collect::<Vec<_>>(), ["describe-execution"]);
}
