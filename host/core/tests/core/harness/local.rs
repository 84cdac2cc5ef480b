//! The core with the least host that will do: it gives a federate a turn only when the core names it as ready.

use std::collections::{BTreeMap, BTreeSet};

use wasmrti_core::*;

use super::words::{Names, option};
use super::{Refusal, Rti, Setup, module};

pub struct Local {
    pub federation: Federation,
    handles: BTreeMap<String, FederateHandle>,
    taken: BTreeMap<FederateHandle, Vec<Callback>>,
    ready: BTreeSet<FederateHandle>,
    held: BTreeSet<FederateHandle>,
    /// Calls are not committed until the round ends.
    in_round: bool,
    started: Vec<FederateHandle>,
}

fn refusal(error: Error) -> Refusal {
    (error.kind.name().to_owned(), error.message)
}

impl Local {
    pub fn create(setup: &Setup) -> Self {
        Self {
            federation: Federation::new(Settings::new("test", setup.time_type), setup.model()),
            handles: BTreeMap::new(),
            taken: BTreeMap::new(),
            ready: BTreeSet::new(),
            held: BTreeSet::new(),
            in_round: false,
            started: Vec::new(),
        }
    }

    fn settle(&mut self) {
        for _ in 0..1000 {
            if self.in_round {
                return;
            }
            self.federation.commit();
            self.federation.take_starters(&mut self.started);
            let mut ready = Vec::new();
            self.federation.take_ready(&mut ready);
            self.ready.extend(ready);
            let due: Vec<_> = self.ready.extract_if(.., |handle| !self.held.contains(handle)).collect();
            if due.is_empty() {
                return;
            }
            for handle in due {
                let mut turn = self.federation.begin_turn(handle);
                self.taken.entry(handle).or_default().extend(std::iter::from_fn(|| turn.next_callback()));
                self.federation.end_turn(turn);
            }
        }
        panic!("the federation never comes to rest");
    }

    fn enroll(&mut self, name: &str, options: &str, names: &mut Names) -> Result<FederateHandle, Refusal> {
        let (option, mut seat) = (|key| option(options, key), Seat::new(name));
        let path = |name: &str| {
            let (name, below) = name.strip_suffix(".*").map_or((name, ""), |name| (name, ".*"));
            let model = &names.model;
            let object = model.find_object_class(name).map(|class| &model.object_class(class).unwrap().name);
            let interaction =
                |_| model.find_interaction_class(name).map(|it| &model.interaction_class(it).unwrap().name);
            format!("{}{below}", object.or_else(interaction).unwrap())
        };
        let classes = |key| {
            option(key).map_or(Classes::All, |list| Classes::Only(list.split_terminator(',').map(path).collect()))
        };
        (seat.allow.publish, seat.allow.subscribe) = (classes("publish"), classes("subscribe"));
        (seat.allow.regulate, seat.allow.save) = (option("no-regulate").is_none(), option("no-save").is_none());
        seat.allow.min_lookahead = option("min-lookahead").map(|time| names.time(time));
        let Limits { queued, objects, regions, names: reserved, .. } = &mut seat.limits;
        for (key, limit) in [("queued", queued), ("objects", objects), ("regions", regions), ("names", reserved)] {
            *limit = option(key).map_or(*limit, |number| number.parse().unwrap());
        }
        (seat.edition_2010, seat.remote) = (option("2010").is_some(), option("remote").is_some());
        let handle = self.federation.enroll(seat).map_err(refusal)?;
        self.handles.insert(name.to_owned(), handle);
        names.federates.insert(name.to_owned(), handle);
        Ok(handle)
    }

    /// Does what a line that begins with `host` says, and returns what it may check.
    pub fn host(&mut self, verb: &str, rest: &str, names: &mut Names) -> Result<String, Refusal> {
        let (option, first) = (|key| option(rest, key), rest.split(' ').next().unwrap());
        let time = |key| option(key).map(|time| names.time(time));
        let mut shown = String::new();
        match verb {
            // Before anyone joins. Latency is in milliseconds.
            "settings" => {
                let mut settings = self.federation.settings().clone();
                (settings.until, settings.hosted) = (time("until"), option("hosted").is_some());
                settings.network = option("latency").map(|latency| {
                    let (latency_ns, loss) =
                        (latency.parse::<u64>().unwrap() * 1_000_000, option("loss").unwrap_or("0"));
                    Network {
                        all: Link { latency_ns, jitter_ns: 0, loss: loss.parse().unwrap() },
                        ..Network::default()
                    }
                });
                self.federation = Federation::new(settings, names.model.clone());
            }
            // Gives a federate its `allow` and `limits`, for a later `join`.
            "enroll" => _ = self.enroll(first, rest, names)?,
            "seat" => {
                let policy = TimePolicy {
                    lookahead: time("regulating"),
                    constrained: option("constrained").is_some(),
                    start_at: time("start-at"),
                    wallclock: option("wallclock").is_some(),
                };
                let handle = self.enroll(first, rest, names)?;
                self.federation.seat(handle, "any", policy).map_err(refusal)?;
            }
            "hold" => _ = self.held.insert(self.handles[rest]),
            "free" => _ = self.held.remove(&self.handles[rest]),
            // One callback for a federate that is held.
            "one" => {
                let mut turn = self.federation.begin_turn(self.handles[rest]);
                self.taken.entry(self.handles[rest]).or_default().extend(turn.next_callback());
                self.federation.end_turn(turn);
            }
            "round" => self.in_round = true,
            "commit" => self.in_round = false,
            "returns" => self.federation.resign_automatically(self.handles[rest], None),
            "clock" => self.federation.set_clock(rest.parse::<u64>().unwrap() * 1_000_000),
            "horizon" => self.federation.set_horizon((rest != "none").then(|| names.time(rest))),
            "timer" => shown = self.federation.next_timer().map_or("none".into(), |ns| (ns / 1_000_000).to_string()),
            "paced" => shown = self.federation.next_paced().map_or("none".into(), |time| names.show_time(time)),
            "started" => shown = self.started.drain(..).fold("now".into(), |all, it| all + " " + &names.federate(it)),
            "blocked" => shown = self.federation.blocked(self.handles[rest]).to_string(),
            "held-by" => {
                shown = self.federation.held_by(self.handles[rest]).map_or("none".into(), |it| names.federate(it))
            }
            "status" => {
                let Status { sent, received, grants, queued, .. } = self.federation.status(self.handles[rest]);
                shown = format!("sent {sent} received {received} grants {grants} queued {queued}");
            }
            "rest" | "overrun" => {
                let mut turn = self.federation.begin_turn(self.handles[rest]);
                turn.rest();
                shown = turn.overrun().unwrap_or("none").to_owned();
                self.federation.end_turn(turn);
            }
            "idle" => {
                shown = match self.federation.resolve_idle() {
                    Idle::Stalled(stall) => stall.to_string().replace('\n', " | "),
                    other => format!("{other:?}"),
                }
            }
            _ => panic!("unknown verb {verb}"),
        }
        self.settle();
        Ok(shown)
    }
}

impl Rti for Local {
    fn join(&mut self, name: &str, federate_type: &str, modules: &[String]) -> Result<FederateHandle, Refusal> {
        if !self.handles.contains_key(name) {
            self.handles.insert(name.to_owned(), self.federation.enroll(Seat::new(name)).map_err(refusal)?);
        }
        let modules: Vec<_> = modules.iter().map(|text| module(text)).collect();
        let joined = self.federation.join(self.handles[name], federate_type, &modules);
        self.settle();
        joined.map(|()| self.handles[name]).map_err(refusal)
    }

    fn call(&mut self, name: &str, call: Call) -> Result<Reply, Refusal> {
        let mut turn = self.federation.begin_turn(self.handles[name]);
        let reply = turn.call(call);
        self.federation.end_turn(turn);
        self.settle();
        reply.map_err(refusal)
    }

    fn callbacks(&mut self, name: &str) -> Vec<Callback> {
        let mut taken = self.taken.remove(&self.handles[name]).unwrap_or_default();
        taken.retain(|callback| !matches!(callback, Callback::FederateResigned { .. }));
        taken
    }

    fn lose(&mut self, name: &str) {
        self.federation.resign_automatically(self.handles[name], Some("it died"));
        self.settle();
    }

    fn local(&mut self) -> Option<&mut Local> {
        Some(self)
    }
}
