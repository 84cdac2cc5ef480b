//! Federations of test-federates/script.wasm, which does what its arguments say.

use std::fs;

use serde_json::Value;

use crate::support::{Ran, Scratch, repository};

/// A built test federate.
pub fn component(name: &str) -> Vec<u8> {
    fs::read(repository(&format!("test-federates/{name}.wasm")))
        .expect("`cargo xtask guests` builds the test federates")
}

pub struct Script {
    pub folder: Scratch,
    manifest: String,
}

impl Script {
    /// `head` follows `[federation]` and its `fom`.
    pub fn new(head: &str) -> Self {
        let folder = Scratch::new();
        folder.write("script.wasm", component("script"));
        folder.write("Test.xml", fs::read(repository("test-federates/Test.xml")).unwrap());
        Self { folder, manifest: format!("[federation]\nfom = [\"Test.xml\"]\n{head}\n") }
    }

    /// `keys` and `commands` are each separated by semicolons.
    pub fn federate(self, name: &str, keys: &str, commands: &str) -> Self {
        let commands: Vec<_> = commands.split(';').map(str::trim).filter(|command| !command.is_empty()).collect();
        self.program(name, "script.wasm", &format!("args = {};{keys}", Value::from(commands)))
    }

    pub fn program(mut self, name: &str, wasm: &str, keys: &str) -> Self {
        self.manifest += &format!("[[federate]]\nname = {name:?}\nwasm = {wasm:?}\n{}\n", keys.replace(';', "\n"));
        self.folder.write("federation.toml", &self.manifest);
        self
    }

    /// Runs with `--json` and these flags, and checks the outcome and its exit code.
    #[track_caller]
    pub fn ends(&self, outcome: &str, flags: &str) -> Ended {
        let ran = self.folder.wasmrti(["run", "--json"].into_iter().chain(flags.split_whitespace()));
        Ended::new(ran, outcome)
    }

    #[track_caller]
    pub fn completes(&self) -> Ended {
        self.ends("completed", "")
    }
}

pub struct Ended {
    pub summary: Value,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn new(ran: Ran, outcome: &str) -> Self {
        let ran = ran.exits(i32::from(outcome != "completed"));
        let summary = ran.json();
        assert_eq!(summary["outcome"], outcome, "{}{}", ran.stdout, ran.stderr);
        Self { summary, stderr: ran.stderr }
    }

    pub fn federate(&self, name: &str) -> &Value {
        self.summary["federates"].as_array().unwrap().iter().find(|federate| federate["name"] == name).unwrap()
    }

    pub fn lines(&self, name: &str) -> Vec<&str> {
        let prefix = format!("[{name}] ");
        self.stderr.lines().filter_map(|line| line.strip_prefix(&prefix)).collect()
    }

    #[track_caller]
    pub fn error(&self, name: &str) -> &str {
        assert_eq!(self.federate(name)["status"], "failed", "{}", self.summary);
        self.federate(name)["error"].as_str().unwrap()
    }

    /// Checks that the federate's lines begin, one by one, with these.
    #[track_caller]
    pub fn printed(&self, name: &str, starts: &[&str]) -> &Self {
        let lines = self.lines(name);
        let fits = lines.len() == starts.len() && lines.iter().zip(starts).all(|(line, start)| line.starts_with(start));
        assert!(fits, "{name} printed {lines:#?}\nand not {starts:#?}");
        self
    }
}

/// Asserts that `text` holds each of `parts`.
#[track_caller]
pub fn holds(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}
