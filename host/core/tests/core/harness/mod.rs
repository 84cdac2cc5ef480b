//! Plays the scripts in ../scenarios against anything that implements [`Rti`], once with each time type.
//!
//! ```text
//! == what the scenario shows
//! create float until=9                 optional: see `Setup::read`
//! A,B join regulating=1 constrained    also publishes and subscribes to Signal and Note, unless `bare`
//! A send Signal @5 #first              a call: see calls.rs. `@` is a time, `#` a tag
//! A register Tank -> tank              names the handle that the call returns
//! A galt = 1                           checks the reply; `~` checks a part of it
//! A tar @-1 ! InvalidLogicalTime text  checks the exception, and a part of its message
//! B> receive Signal @5 #first; grant 5 every callback that B has had since the last call: see callbacks.rs
//! ```
//!
//! Callbacks are taken after every call, and one that no line expects fails the scenario. So a script also says when
//! nothing happens. `skip` drops them all. Lines that begin with `host` need the federation itself: see local.rs.

mod callbacks;
pub mod calls;
pub mod local;
pub mod words;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use wasmrti_core::{Call, Callback, FederateHandle, Model, Module, Reply, TimeType};

use local::Local;
use words::{Names, Words};

/// An exception's name as the standard spells it, and its message.
pub type Refusal = (String, String);

/// In place of an exception: the way to this RTI has no form for the call, so the scenario is left out.
pub const CANNOT_CARRY: &str = "CannotCarry";

pub trait Rti {
    fn join(&mut self, name: &str, federate_type: &str, modules: &[String]) -> Result<FederateHandle, Refusal>;
    fn call(&mut self, name: &str, call: Call) -> Result<Reply, Refusal>;
    /// All that the calls so far have caused for this federate.
    fn callbacks(&mut self, name: &str) -> Vec<Callback>;
    /// The federate dies without resigning.
    fn lose(&mut self, name: &str);
    /// Without it, scenarios that have `host` lines are left out.
    fn local(&mut self) -> Option<&mut Local> {
        None
    }
}

/// What an execution is created with.
pub struct Setup {
    pub fom: String,
    pub time_type: TimeType,
}

impl Setup {
    /// Of the words after `create`, `float` and `integer` choose one time type, `+name` and `-name` set a switch of
    /// the FOM, `resign=Action` its automatic directive, and `default-z` gives dimension Z the default range 0..2.
    pub fn read(options: &str, time_type: TimeType) -> Self {
        let (mut fom, mut switches) = (include_str!("fom.xml").to_owned(), String::new());
        for option in options.split_whitespace() {
            if let Some(name) = option.strip_prefix(['+', '-']) {
                switches += &format!(r#"<{name} isEnabled="{}"/>"#, option.starts_with('+'));
            } else if let Some(action) = option.strip_prefix("resign=") {
                switches += &format!(r#"<automaticResignAction resignAction="{action}"/>"#);
            } else if option == "default-z" {
                fom = fom.replace(r#""Z" upperBound="10" value="Excluded""#, r#""Z" upperBound="10" value="[0..2)""#);
            } else {
                assert!(["float", "integer"].contains(&option), "unknown option {option}");
            }
        }
        Self { fom: fom.replace("<switches/>", &format!("<switches>{switches}</switches>")), time_type }
    }

    pub fn model(&self) -> Model {
        static READ: Mutex<BTreeMap<String, Model>> = Mutex::new(BTreeMap::new());
        READ.lock()
            .unwrap()
            .entry(self.fom.clone())
            .or_insert_with(|| Model::new(&[module(&self.fom)]).unwrap())
            .clone()
    }
}

pub fn module(text: &str) -> Module {
    Module::parse("module.xml", text.as_bytes()).unwrap()
}

/// The modules that `join module=NAME` brings: a new class, and a class that contradicts the FOM.
fn extra_module(name: &str) -> String {
    let attribute = |name, order| format!(r#"<attribute name="{name}" order="{order}" transportation="HLAreliable"/>"#);
    let (class, attributes) = match name {
        "boats" => ("Boat", attribute("draught", "Receive") + &attribute("flag", "Receive")),
        "wider" => ("Tree", attribute("girth", "Receive")),
        "conflict" => ("Tree", attribute("height", "TimeStamp")),
        _ => panic!("unknown module {name}"),
    };
    format!(
        r#"<objectModel xmlns="http://standards.ieee.org/IEEE1516-2025"><objects><objectClass name="HLAobjectRoot">
        <objectClass name="{class}">{attributes}</objectClass></objectClass></objects></objectModel>"#
    )
}

macro_rules! scripts {
    ($($name:ident)*) => {
        /// Each file of scenarios, by name.
        pub const SCRIPTS: &[(&str, &str)] =
            &[$((stringify!($name), include_str!(concat!("../scenarios/", stringify!($name), ".txt")))),*];
    };
}
scripts!(smoke time order objects advisories federation ownership regions support save faults operator hosted);

/// Plays every scenario of a script, and panics with all that failed. Returns how many runs there were.
pub fn play<R: Rti>(file: &str, script: &str, mut create: impl FnMut(&Setup) -> R) -> usize {
    let lines = script.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with("//"));
    let lines: Vec<(&str, usize)> = lines.collect();
    let (mut runs, mut failures) = (0, Vec::new());
    for scenario in lines.chunk_by(|_, (next, _)| !next.starts_with("==")) {
        let options = scenario[1].0.strip_prefix("create ");
        let steps = &scenario[1 + usize::from(options.is_some())..];
        let options = options.unwrap_or_default();
        for (time_type, other) in [(TimeType::Float64, "integer"), (TimeType::Integer64, "float")] {
            if options.split(' ').any(|option| option == other) {
                continue;
            }
            let setup = Setup::read(options, time_type);
            let mut player = Player { rti: create(&setup), names: Names::new(&setup), taken: BTreeMap::new() };
            if player.rti.local().is_none() && steps.iter().any(|(line, _)| line.starts_with("host ")) {
                continue;
            }
            runs += 1;
            let end = ("end", scenario[scenario.len() - 1].1 + 1);
            let failure = steps.iter().chain([&end]).find_map(|&(line, number)| {
                let result = catch_unwind(AssertUnwindSafe(|| player.step(line))).unwrap_or(Err("a panic".into()));
                result
                    .err()
                    .map(|why| format!("{file}.txt:{number} {} ({time_type:?})\n  {line}\n  {why}", scenario[0].0))
            });
            if failure.as_ref().is_some_and(|failure| failure.contains(CANNOT_CARRY)) {
                runs -= 1;
            } else if let Some(failure) = failure {
                failures.push(failure);
                break;
            }
        }
    }
    assert!(failures.is_empty(), "{} scenarios failed:\n{}", failures.len(), failures.join("\n"));
    runs
}

struct Player<R> {
    rti: R,
    names: Names,
    /// Callbacks that no line has expected yet.
    taken: BTreeMap<String, Vec<Callback>>,
}

impl<R: Rti> Player<R> {
    fn step(&mut self, line: &str) -> Result<(), String> {
        let (who, rest) = line.split_once(' ').unwrap_or((line, ""));
        if let Some(who) = who.strip_suffix('>') {
            return who.split(',').try_for_each(|name| compare(rest, &self.show(name)));
        }
        for name in self.taken.keys().cloned().collect::<Vec<_>>() {
            let shown = self.show(&name);
            if !shown.is_empty() && who != "skip" {
                return Err(format!("before this line, unexpected: {name}> {shown}"));
            }
        }
        if matches!(who, "skip" | "end") {
            return Ok(());
        }
        let (rest, refusal) = split(rest, " ! ");
        let (rest, reply) = split(rest, " = ");
        let (rest, part) = split(rest, " ~ ");
        let (rest, binding) = split(rest, " -> ");
        for name in who.split(',') {
            match (self.act(name, rest, binding), refusal) {
                (Ok(shown), None) if !shown.contains(part.unwrap_or_default()) => {
                    return Err(format!("found: {shown}"));
                }
                (Ok(shown), None) => compare(reply.unwrap_or(&shown), &shown)?,
                (Ok(_), Some(refusal)) => return Err(format!("{name} was not refused with {refusal}")),
                (Err((exception, message)), refusal) => {
                    let (expected, part) = split(refusal.unwrap_or_default(), " ");
                    if expected != exception || !message.contains(part.unwrap_or_default()) {
                        return Err(format!("{name} was refused with {exception}: {message}"));
                    }
                }
            }
            self.collect();
        }
        Ok(())
    }

    fn collect(&mut self) {
        for name in self.names.federates.keys() {
            self.taken.entry(name.clone()).or_default().extend(self.rti.callbacks(name));
        }
    }

    fn show(&mut self, name: &str) -> String {
        let taken = self.taken.remove(name).unwrap_or_default();
        taken.iter().map(|callback| self.names.callback(callback)).collect::<Vec<_>>().join("; ")
    }

    fn act(&mut self, name: &str, text: &str, binding: Option<&str>) -> Result<String, Refusal> {
        let (verb, rest) = text.split_once(' ').unwrap_or((text, ""));
        match verb {
            _ if name == "host" => return self.rti.local().unwrap().host(verb, rest, &mut self.names),
            "join" => self.join(name, rest)?,
            "dies" => self.rti.lose(name),
            // `region X=0..5 Y=1..2` creates, sets and commits; `move` does so for one that exists.
            "region" | "move" => {
                let (region, ranges) = binding.map_or_else(|| rest.split_once(' ').unwrap(), |region| (region, rest));
                let ranges: Vec<_> = ranges.split(' ').map(|range| range.split_once('=').unwrap()).collect();
                if verb == "region" {
                    let dimensions: Vec<_> = ranges.iter().map(|(dimension, _)| *dimension).collect();
                    self.act(name, &format!("create-region {}", dimensions.join(" ")), binding)?;
                }
                for (dimension, range) in ranges {
                    self.act(name, &format!("set-range {region} {dimension} {range}"), None)?;
                }
                self.act(name, &format!("commit-regions {region}"), None)?;
            }
            _ => {
                let words = Words::read(rest, &self.names);
                let call = words.call(verb);
                let reply = self.rti.call(name, call.clone())?;
                self.names.note(name, &call, &reply, binding);
                return Ok(self.names.reply(&call, &reply));
            }
        }
        Ok(String::new())
    }

    fn join(&mut self, name: &str, options: &str) -> Result<(), Refusal> {
        let option = |key| words::option(options, key);
        let modules: Vec<String> = option("module").map(extra_module).into_iter().collect();
        let handle = self.rti.join(name, option("type").unwrap_or("any"), &modules)?;
        self.names.federates.insert(name.to_owned(), handle);
        for text in &modules {
            self.names.model = self.names.model.merged(&[module(text)]).unwrap();
        }
        if option("bare").is_none() {
            for call in ["publish Signal", "publish Note", "subscribe Signal", "subscribe Note"] {
                self.act(name, call, None)?;
            }
        }
        let regulate = option("regulating").map(|lookahead| (format!("regulate @{lookahead}"), "regulating 0"));
        for (call, callback) in
            regulate.into_iter().chain(option("constrained").map(|_| ("constrain".into(), "constrained 0")))
        {
            self.act(name, &call, None)?;
            self.collect();
            assert_eq!(self.show(name), callback);
        }
        Ok(())
    }
}

fn split<'a>(text: &'a str, mark: &str) -> (&'a str, Option<&'a str>) {
    text.split_once(mark).map_or((text, None), |(before, after)| (before, Some(after)))
}

fn compare(expected: &str, found: &str) -> Result<(), String> {
    if expected == found { Ok(()) } else { Err(format!("found: {found}")) }
}
