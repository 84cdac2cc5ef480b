//! One model in five languages.

use crate::support::wasmrti;

#[test]
fn all_six_manifests_give_one_digest_and_one_report() {
    let results = ["c", "cpp", "rust", "python", "js", "federation"].map(|name| {
        let ran = wasmrti(["run", &format!("sample-federates/polyglot/{name}.toml"), "--json"]).exits(0);
        let report = ran.stderr.lines().find(|line| line.starts_with("[office] ")).map(str::to_owned);
        (name, ran.json()["digest"].as_str().unwrap().to_owned(), report)
    });
    for (name, digest, report) in &results {
        assert_eq!(
            report.as_deref(),
            Some("[office] 42 arrived, 42 left, 29 waited, 4906 tonnes, fees 1226.50, outlook storm 🌊"),
            "{name}"
        );
        assert_eq!(*digest, results[0].1, "{name} differs from c");
    }
}
