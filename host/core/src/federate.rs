//! What one federate knows and has said. A turn may change only this.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use crate::commit::{Changes, Effect};
use crate::declaration::Declarations;
use crate::delivery::{Causes, Inbox};
use crate::mom::Managed;
use crate::object::Instances;
use crate::regions::Regions;
use crate::shared::Shared;
use crate::time::{Clock, NEVER, Retractables, Tick, Warp};
use crate::{FederateHandle, ResignAction, RestoreStatus, SaveStatus, Seat, Switch, digest};

#[derive(Clone, Debug)]
pub(crate) struct Federate {
    pub handle: FederateHandle,
    pub seat: Arc<Seat>,
    pub name_hash: u64,
    pub joined: bool,
    pub callbacks_enabled: bool,
    /// It is on the list of those whose turns await the commit.
    pub ended: bool,
    /// It is on the list of those whose bounds are to be worked out again.
    pub touched: bool,
    pub save: SaveStatus,
    pub restore: RestoreStatus,
    /// The time for which it waits on the scaled wallclock.
    pub paced: Tick,
    pub starts: Option<Box<Start>>,
    pub clock: Clock,
    pub inbox: Inbox,
    pub outbox: Vec<Effect>,
    pub changes: Changes,
    pub account: Account,
    pub tally: Tally,
    pub retractable: Retractables,
    pub warp: Option<Box<Warp>>,
    pub causes: Causes,
    pub declarations: Declarations,
    pub instances: Instances,
    pub regions: Regions,
    pub announced: BTreeSet<String>,
    pub switches: [bool; 8],
    pub automatic_resign: ResignAction,
    pub mom: Managed,
}

/// A late joiner that has not started.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    pub time: Tick,
    pub federate_type: String,
    pub clock: Clock,
}

/// The host memory that a federate takes up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    /// Bytes in the outbox.
    pub outbox: u64,
    /// At least the bytes of its tags that the federation keeps for later callbacks.
    pub kept_tags: u64,
    /// Synchronization points that it registered and that are pending.
    pub points: u64,
    /// Instances that it registered and that still exist.
    pub objects: u64,
    pub overrun: Option<String>,
    /// It may take messages although it is blocked, because nobody else can move.
    pub reprieved: bool,
}

/// What outlives a resignation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    /// The serial numbers of its last message, instance and region.
    pub sequence: u64,
    pub objects: u64,
    pub regions: u64,
    pub sent: u64,
    pub received: u64,
    pub grants: u64,
    pub rollbacks: u64,
    /// The rollbacks that a retraction caused.
    pub cascades: u64,
    pub digest: u128,
}

impl Federate {
    pub fn new(handle: FederateHandle, seat: Arc<Seat>) -> Self {
        Self {
            handle,
            name_hash: digest::name(&seat.name),
            seat,
            joined: false,
            callbacks_enabled: true,
            ended: false,
            touched: false,
            save: SaveStatus::default(),
            restore: RestoreStatus::default(),
            paced: NEVER,
            starts: None,
            clock: Clock::default(),
            inbox: Inbox::default(),
            outbox: Vec::new(),
            changes: Changes::default(),
            account: Account::default(),
            tally: Tally::default(),
            retractable: Retractables::default(),
            warp: None,
            causes: Causes::default(),
            declarations: Declarations::default(),
            instances: Instances::default(),
            regions: Regions::default(),
            announced: BTreeSet::new(),
            switches: [false; 8],
            automatic_resign: ResignAction::CancelThenDeleteThenDivest,
            mom: Managed::default(),
        }
    }

    /// Forgets all that belongs to one membership.
    pub fn reset(&mut self) {
        let old = std::mem::replace(self, Self::new(self.handle, self.seat.clone()));
        (self.tally, self.account, self.causes) = (old.tally, old.account, old.causes);
        (self.ended, self.touched, self.paced) = (old.ended, old.touched, old.paced);
        (self.clock.time, self.warp) = (old.clock.time, old.warp);
    }

    /// One of its own switches; the federation's are never on here.
    #[inline]
    pub fn switch(&self, switch: Switch) -> bool {
        self.switches.get(switch as usize).is_some_and(|on| *on)
    }

    /// Whether a save or a restore has stopped it.
    #[inline]
    pub fn paused(&self) -> bool {
        self.save != SaveStatus::NoSaveInProgress || self.restoring()
    }

    #[inline]
    pub fn restoring(&self) -> bool {
        !matches!(self.restore, RestoreStatus::NoRestoreInProgress | RestoreStatus::RestoreRequestPending)
    }

    /// Whether back-pressure keeps its callbacks from it.
    #[inline]
    pub fn withheld(&self, view: &Shared) -> bool {
        view.post.tickets.blocked(self.handle) && !self.seat.remote
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Federates {
    /// By handle. The first is the RTI. A place is empty while its turn is lent out.
    pub places: Vec<Option<Box<Federate>>>,
    /// Those whose turns await the commit.
    pub ended: Vec<FederateHandle>,
}

impl Federates {
    #[inline]
    pub fn mark_ended(&mut self, handle: FederateHandle) {
        if !std::mem::replace(&mut self[handle].ended, true) {
            self.ended.push(handle);
        }
    }

    pub fn get(&self, handle: FederateHandle) -> Option<&Federate> {
        self.places.get(handle.index())?.as_deref()
    }

    /// All but the RTI.
    pub fn all(&self) -> impl Iterator<Item = &Federate> {
        self.places.iter().skip(1).filter_map(Option::as_deref)
    }

    pub fn joined(&self) -> impl Iterator<Item = &Federate> {
        self.all().filter(|federate| federate.joined)
    }

    pub fn joined_handles(&self) -> Vec<FederateHandle> {
        self.joined().map(|federate| federate.handle).collect()
    }
}

const LENT: &str = "every turn is ended before the federation is changed";

impl Index<FederateHandle> for Federates {
    type Output = Federate;

    #[inline]
    fn index(&self, handle: FederateHandle) -> &Federate {
        self.places[handle.index()].as_deref().expect(LENT)
    }
}

impl IndexMut<FederateHandle> for Federates {
    #[inline]
    fn index_mut(&mut self, handle: FederateHandle) -> &mut Federate {
        self.places[handle.index()].as_deref_mut().expect(LENT)
    }
}
