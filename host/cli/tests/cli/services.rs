//! Every function and callback of the WIT, through test-federates/services.wasm, which checks their values.

use std::collections::BTreeSet;
use std::fs;
use std::sync::{Arc, Mutex};
use std::task::Poll;

use regex::Regex;
use wasmrti_core::{Call, Callback, Error, FederateHandle, Reply};
use wasmrti_runtime::port::{Evoke, Fault, Join, Port};
use wasmrti_runtime::{Cache, Event, Options, Outcome, Overrides, Plan, Run};

use crate::support::{cache, repository};

fn names(text: &str, pattern: &str) -> Vec<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
}

fn functions() -> Vec<String> {
    let files = fs::read_dir(repository("wit")).unwrap().map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
    names(&files.collect::<String>(), r"(?m)^\s*([a-z0-9-]+): func\(")
}

fn callbacks() -> Vec<String> {
    let wit = fs::read_to_string(repository("wit/federate-ambassador.wit")).unwrap();
    names(&names(&wit, r"(?s)variant callback \{(.*?)\n  \}")[0], r"(?m)^\s*([a-z0-9-]+)[(,]")
}

/// The letters of a name, however it is spelt.
fn letters(name: &str) -> String {
    name.replace('-', "").to_lowercase()
}

#[derive(Clone, Default)]
struct Seen(Arc<Mutex<BTreeSet<String>>>);

impl Seen {
    fn add(&self, name: &str) {
        self.0.lock().unwrap().insert(letters(name));
    }
}

/// Notes the calls that are accepted. It also plays the host's part in the callbacks that no call brings about.
struct Witness {
    inner: Box<dyn Port>,
    seen: Seen,
    to_give: Vec<Callback>,
}

impl Port for Witness {
    fn inner(&mut self) -> &mut dyn Port {
        &mut *self.inner
    }

    fn call(&mut self, call: Call) -> Result<Result<Reply, Error>, Fault> {
        let name = call.name();
        self.inner.call(call).map(|reply| reply.inspect(|_| self.seen.add(&name)))
    }

    fn join(&mut self, join: &Join) -> Result<Poll<Result<FederateHandle, Error>>, Fault> {
        let joined = self.inner.join(join);
        if let Ok(Poll::Ready(Ok(_))) = joined {
            self.seen.add("join-federation-execution");
        }
        joined
    }

    fn evoke(&mut self, evoke: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        self.seen.add("evoke");
        batch.extend(self.to_give.pop());
        if batch.is_empty() { self.inner.evoke(evoke, batch) } else { Ok(Poll::Ready(())) }
    }

    fn enable_state_transfer(&mut self) -> Result<(), Fault> {
        self.seen.add("enable-state-transfer");
        self.to_give = vec![Callback::FederateResigned { reason: "in jest".into() }, Callback::GiveState];
        Ok(())
    }

    fn give_state(&mut self, state: Vec<u8>) -> Result<Result<(), Error>, Fault> {
        if self.to_give.len() != 1 {
            return self.inner.give_state(state);
        }
        self.seen.add("give-state");
        self.to_give.push(Callback::TakeState { state: state.into() });
        Ok(Ok(()))
    }
}

#[test]
fn every_function_is_called_and_every_callback_is_checked() {
    let plan = Plan::open(&repository("test-federates/services.toml"), &Overrides::default()).unwrap();
    let mut run = Run::new(plan, &Options { cache: Cache::at(cache()), ..Options::default() }).unwrap();
    let (called, mut checked) = (Seen::default(), BTreeSet::new());
    let seen = called.clone();
    run.wrap_ports(Box::new(move |inner| Box::new(Witness { inner, seen: seen.clone(), to_give: Vec::new() })));
    let summary = run.run(&mut [], &mut |event| match event {
        Event::Line { text, .. } => drop(checked.insert(letters(text))),
        Event::Failed { federate, error } => eprintln!("{federate}: {error}"),
        Event::Note(_) => {}
    });
    let summary = summary.unwrap();
    assert_eq!(summary.outcome, Outcome::Completed, "{summary}");

    let missing = |all: Vec<String>, seen: &BTreeSet<String>| -> Vec<String> {
        assert!(all.len() > 50, "the WIT was misread: {all:?}");
        all.into_iter().filter(|name| !seen.contains(&letters(name))).collect()
    };
    assert_eq!(missing(functions(), &called.0.lock().unwrap()), [""; 0]);
    assert_eq!(missing(callbacks(), &checked), [""; 0]);
}

#[test]
fn the_docs_name_every_function_and_callback_and_no_other() {
    let docs = fs::read_to_string(repository("docs/services.md")).unwrap();
    let rows = names(&docs, r"(?m)^\|[^|]*\|[^|]*\|([^|]*)\|").concat();
    let named: BTreeSet<_> = names(&rows, "`([^`]+)`").into_iter().collect();
    assert_eq!(named, functions().into_iter().chain(callbacks()).collect());
}
