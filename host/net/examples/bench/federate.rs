//! One federate of the benchmark: blocking helpers round the client, and the checks on what it receives.

use std::collections::HashSet;
use std::net::SocketAddr;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use wasmrti_core::{Advance, Call, Callback, Delivery, LogicalTime, Order, Reply, ResignAction, Subject};
use wasmrti_net::client::Client;
use wasmrti_net::wire::{Event, Request};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Default)]
#[repr(align(64))]
pub struct Slot {
    pub work: AtomicU64,
    /// The last step that this federate has asked for.
    pub requested: AtomicU64,
}

/// What the federates and the timing thread share. No simulation data passes through it.
#[derive(Default)]
pub struct Board {
    pub slots: Vec<Slot>,
    pub started: AtomicUsize,
    pub stopping: AtomicBool,
    /// 0 until the first federate has chosen it.
    pub last_step: AtomicU64,
    pub misordered: AtomicU64,
    pub bad_grants: AtomicU64,
    pub bad_payloads: AtomicU64,
}

impl Board {
    pub fn new(count: usize) -> Self {
        Self { slots: (0..count).map(|_| Slot::default()).collect(), ..Self::default() }
    }

    pub fn work(&self) -> u64 {
        self.slots.iter().map(|slot| slot.work.load(Relaxed)).sum()
    }
}

pub fn count_if(fault: bool, counter: &AtomicU64) {
    if fault {
        counter.fetch_add(1, Relaxed);
    }
}

/// One object class, and an interaction class for each destination.
fn module(count: usize) -> String {
    let how = "<transportation>HLAreliable</transportation><order>TimeStamp</order>";
    let to = (0..count).map(|id| format!("<interactionClass><name>To{id}</name>{how}</interactionClass>"));
    format!(
        "<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\">\
         <objects><objectClass><name>HLAobjectRoot</name><objectClass><name>Thing</name>\
         <attribute><name>State</name><dataType>HLAopaqueData</dataType>{how}</attribute>\
         </objectClass></objectClass></objects>\
         <interactions><interactionClass><name>HLAinteractionRoot</name><interactionClass><name>Event</name>{how}\
         <parameter><name>Data</name><dataType>HLAopaqueData</dataType></parameter>{}\
         </interactionClass></interactionClass></interactions></objectModel>",
        to.collect::<String>()
    )
}

/// The 16 bytes of an interaction.
#[derive(Clone, Copy)]
pub struct Token {
    pub time: f64,
    pub word: u64,
}

pub struct Federate<'a> {
    pub id: usize,
    pub board: &'a Board,
    pub client: Client,
    pub inbox: Vec<Token>,
    pub now: f64,
    pub sent: u64,
    pub received: u64,
    pub discovered: usize,
    timed: bool,
    granted: bool,
    last_stamp: f64,
    announced: HashSet<String>,
    synchronized: HashSet<String>,
}

impl<'a> Federate<'a> {
    pub fn join(id: usize, address: SocketAddr, federation: &str, board: &'a Board) -> Result<Self> {
        let mut client = Client::tcp(address)?;
        client.connect()?;
        if id == 0 {
            client.create(federation, &module(board.slots.len()))?;
        }
        client.join(&format!("f{id}"), federation)?;
        Ok(Self {
            id,
            board,
            client,
            inbox: Vec::new(),
            now: 0.0,
            sent: 0,
            received: 0,
            discovered: 0,
            timed: false,
            granted: false,
            last_stamp: 0.0,
            announced: HashSet::new(),
            synchronized: HashSet::new(),
        })
    }

    /// Calls a service that returns a handle.
    pub fn handle(&mut self, call: Call) -> Result<u64> {
        match self.client.call(call)? {
            Reply::Number(handle) => Ok(handle),
            other => Err(format!("{other:?} is no handle").into()),
        }
    }

    pub fn wait(&mut self, done: impl Fn(&Self) -> bool) -> Result {
        while !done(self) {
            let callback = match self.client.event()? {
                Event::Callback(callback) => callback,
                other => return Err(format!("unexpected {other:?}").into()),
            };
            match callback {
                Callback::Message(delivery) => self.receive(&delivery),
                Callback::TimeAdvanceGrant { time }
                | Callback::TimeRegulationEnabled { time }
                | Callback::TimeConstrainedEnabled { time } => (self.granted, self.now) = (true, time.as_f64()),
                Callback::DiscoverObjectInstance { .. } => self.discovered += 1,
                Callback::AnnounceSynchronizationPoint { label, .. } => _ = self.announced.insert(label),
                Callback::FederationSynchronized { label, .. } => _ = self.synchronized.insert(label),
                _ => {}
            }
        }
        Ok(())
    }

    fn receive(&mut self, delivery: &Delivery) {
        let message = &delivery.message;
        let size = match message.subject {
            Subject::Reflect(_) => 64,
            Subject::Interaction(_) => 16,
            _ => return,
        };
        let value = message.payload.values().next().map_or(&[][..], |(_, value)| value);
        let word = |index: usize| value.as_chunks().0.get(index).map_or(0, |&bytes| u64::from_be_bytes(bytes));
        let token = Token { time: f64::from_bits(word(0)), word: word(1) };
        count_if(value.len() != size, &self.board.bad_payloads);
        if self.timed {
            let stamp = message.stamp.map_or(-1.0, |stamp| stamp.time.as_f64());
            let late = stamp < self.last_stamp || stamp < self.now;
            count_if(late || delivery.received_order != Order::Timestamp, &self.board.misordered);
            count_if(token.time != stamp, &self.board.bad_payloads);
            self.last_stamp = stamp;
        }
        self.received += 1;
        if size == 16 {
            self.inbox.push(token);
        }
    }

    pub fn barrier(&mut self, label: &str) -> Result {
        if self.id == 0 {
            let (label, tag, members) = (label.into(), Vec::new(), Vec::new());
            self.client.call(Call::RegisterFederationSynchronizationPoint { label, tag, members })?;
        }
        self.wait(|this| this.announced.contains(label))?;
        self.client.call(Call::SynchronizationPointAchieved { label: label.into(), successfully: true })?;
        self.wait(|this| this.synchronized.contains(label))
    }

    pub fn start(&mut self) -> Result {
        self.barrier("start")?;
        self.board.started.fetch_add(1, Relaxed);
        Ok(())
    }

    fn ask(&mut self, call: Call) -> Result {
        self.granted = false;
        self.client.pipeline(call)?;
        self.wait(|this| this.granted)
    }

    pub fn use_time(&mut self) -> Result {
        self.timed = true;
        self.ask(Call::EnableTimeRegulation { lookahead: LogicalTime::Real(1.0) })?;
        self.barrier("regulating")?;
        self.ask(Call::EnableTimeConstrained)?;
        self.barrier("constrained")
    }

    pub fn advance(&mut self, how: Advance, time: f64) -> Result {
        self.ask(Call::Advance { how, time: LogicalTime::Real(time) })
    }

    /// Whether the step at which all stop is still ahead.
    pub fn may_step(&self) -> bool {
        let last = self.board.last_step.load(SeqCst);
        last == 0 || (self.now as u64) < last
    }

    /// One step. Its grant is bad if the neighbour has not yet asked for that time.
    pub fn step(&mut self) -> Result {
        let (board, step) = (self.board, self.now as u64 + 1);
        if self.id == 0 && board.stopping.load(Relaxed) && board.last_step.load(SeqCst) == 0 {
            board.last_step.store(step + 2, SeqCst);
        }
        board.slots[self.id].requested.store(step, SeqCst);
        self.advance(Advance::TimeAdvanceRequest, step as f64)?;
        let neighbour = board.slots[(self.id + 1) % board.slots.len()].requested.load(SeqCst);
        count_if(self.now != step as f64 || neighbour < step, &board.bad_grants);
        Ok(())
    }

    pub fn count(&self, work: u64) {
        self.board.slots[self.id].work.store(work, Relaxed);
    }

    /// Leaves the RTI as it was found. Returns how many messages it sent and received.
    pub fn finish(mut self, federation: &str) -> Result<(u64, u64)> {
        self.barrier("end")?;
        self.client.call(Call::ResignFederationExecution { action: ResignAction::CancelThenDeleteThenDivest })?;
        // Refused for all but the last to resign.
        let _ = self.client.request(&Request::Destroy { federation: federation.into() });
        self.client.terminate()?;
        Ok((self.sent, self.received))
    }
}
