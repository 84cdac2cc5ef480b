//! The core's own scenarios, with each federate on a socket.

use std::collections::BTreeMap;

use wasmrti_core::{Call, Callback, FederateHandle, Reply, TimeType};
use wasmrti_net::client::{self, Client};
use wasmrti_net::wire::{Event, FomModule, Request, Response, time_type_name};

use crate::harness::{self, Refusal, SCRIPTS, Setup};
use crate::support::{Rti, rti};

const FEDERATION: &str = "test";

struct Remote<'a> {
    rti: &'a Rti,
    time_type: TimeType,
    /// Each with the callbacks that it has had.
    federates: BTreeMap<String, (Client, Vec<Callback>)>,
}

fn module(text: &str) -> FomModule {
    FomModule::File { name: "module.xml".into(), content: text.into() }
}

impl<'a> Remote<'a> {
    fn create(rti: &'a Rti, setup: &Setup) -> Self {
        let (modules, time) = (vec![module(&setup.fom)], time_type_name(setup.time_type).into());
        let mut creator = rti.connected();
        creator.request(&Request::Create { federation: FEDERATION.into(), modules, mim: None, time }).unwrap();
        creator.terminate().unwrap();
        Self { rti, time_type: setup.time_type, federates: BTreeMap::new() }
    }

    fn request(&mut self, name: &str, request: &Request) -> Result<Response, Refusal> {
        let (client, _) = self.federates.entry(name.into()).or_insert_with(|| (self.rti.connected(), Vec::new()));
        let response = client.request(request);
        self.settle();
        response.map_err(|error| match error {
            client::Error::Refused(exception) => match exception.to_error() {
                Some(error) => (error.kind.name().into(), error.message),
                None => (exception.name.into(), exception.details),
            },
            other => panic!("{other}"),
        })
    }

    /// Callbacks follow the answer that goes out with them, so it takes two quiet round trips to know that none is left.
    fn settle(&mut self) {
        let mut quiet = 0;
        while quiet < 2 {
            quiet += 1;
            for (client, taken) in self.federates.values_mut() {
                client.heartbeat().unwrap();
                while let Some(event) = client.ready_event() {
                    let Event::Callback(callback) = event else { panic!("{event:?}") };
                    taken.push(callback);
                    quiet = 0;
                }
            }
        }
    }
}

impl harness::Rti for Remote<'_> {
    fn join(&mut self, name: &str, federate_type: &str, modules: &[String]) -> Result<FederateHandle, Refusal> {
        let join = Request::Join {
            name: Some(name.into()),
            federate_type: federate_type.into(),
            federation: FEDERATION.into(),
            modules: modules.iter().map(|text| module(text)).collect(),
        };
        match self.request(name, &join)? {
            Response::Joined { federate, .. } => Ok(federate),
            other => panic!("{other:?}"),
        }
    }

    fn call(&mut self, name: &str, call: Call) -> Result<Reply, Refusal> {
        // Such as a tie-break, a time of the other type, or an order that the standard does not have.
        let (request, mut body) = (Request::Service(call), Vec::new());
        request.write(&mut body);
        if Request::read(&body, self.time_type).map(|(_, read)| format!("{read:?}")) != Ok(format!("{request:?}")) {
            return Err((harness::CANNOT_CARRY.into(), String::new()));
        }
        match self.request(name, &request)? {
            Response::Service(reply) => Ok(reply),
            other => panic!("{other:?}"),
        }
    }

    fn callbacks(&mut self, name: &str) -> Vec<Callback> {
        self.federates.get_mut(name).map(|(_, taken)| std::mem::take(taken)).unwrap_or_default()
    }

    fn lose(&mut self, name: &str) {
        self.federates.remove(name).unwrap().0.terminate().unwrap();
        self.settle();
    }
}

impl Drop for Remote<'_> {
    fn drop(&mut self) {
        let mut last = self.rti.connected();
        std::mem::take(&mut self.federates).into_values().for_each(|(client, _)| client.terminate().unwrap());
        last.request(&Request::Destroy { federation: FEDERATION.into() }).unwrap();
        last.terminate().unwrap();
    }
}

#[test]
fn the_scenarios_of_the_core_hold_over_a_socket() {
    let runs = std::thread::scope(|scope| {
        let play = |&(file, script)| {
            scope.spawn(move || {
                let rti = rti();
                harness::play(file, script, |setup| Remote::create(&rti, setup))
            })
        };
        let threads: Vec<_> = SCRIPTS.iter().map(play).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).sum::<usize>()
    });
    assert!(runs > 200, "only {runs} scenarios could be played");
}
