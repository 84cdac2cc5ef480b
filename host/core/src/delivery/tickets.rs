//! Back-pressure: whatever waits in a queue is charged to the federate that caused it.

use crate::FederateHandle;

/// One message or callback, however many queues it is in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ticket(u32);

#[derive(Clone, Copy, Debug)]
struct Charge {
    payer: FederateHandle,
    holders: u32,
    bytes: u64,
}

#[derive(Clone, Copy, Debug)]
struct Balance {
    queued: u64,
    limit: u64,
}

/// What a place in one queue is taken to cost.
const ENTRY_BYTES: u64 = 48;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tickets {
    charges: Vec<Charge>,
    free: Vec<u32>,
    balances: Vec<Balance>,
    /// Senders that have ceased to be blocked, whom the host must be told of even if they have no callback.
    pub drained: Vec<FederateHandle>,
}

impl Tickets {
    pub fn set_limit(&mut self, payer: FederateHandle, limit: u64) {
        if self.balances.len() <= payer.index() {
            self.balances.resize(payer.index() + 1, Balance { queued: 0, limit });
        }
        self.balances[payer.index()].limit = limit;
    }

    #[inline]
    pub fn queued(&self, payer: FederateHandle) -> u64 {
        self.balances[payer.index()].queued
    }

    #[inline]
    pub fn blocked(&self, payer: FederateHandle) -> bool {
        let balance = self.balances[payer.index()];
        balance.queued > balance.limit
    }

    pub fn payer(&self, ticket: Ticket) -> FederateHandle {
        self.charges[ticket.0 as usize].payer
    }

    /// A ticket with one holder.
    #[inline]
    pub fn issue(&mut self, payer: FederateHandle, bytes: u64) -> Ticket {
        self.balances[payer.index()].queued += bytes + ENTRY_BYTES;
        let charge = Charge { payer, holders: 1, bytes };
        match self.free.pop() {
            Some(index) => {
                self.charges[index as usize] = charge;
                Ticket(index)
            }
            None => {
                self.charges.push(charge);
                Ticket(self.charges.len() as u32 - 1)
            }
        }
    }

    #[inline]
    pub fn share(&mut self, ticket: Ticket) {
        let charge = &mut self.charges[ticket.0 as usize];
        charge.holders += 1;
        self.balances[charge.payer.index()].queued += ENTRY_BYTES;
    }

    #[inline]
    pub fn release(&mut self, ticket: Ticket, unblocked: &mut Vec<FederateHandle>) {
        let charge = &mut self.charges[ticket.0 as usize];
        let balance = &mut self.balances[charge.payer.index()];
        let was_blocked = balance.queued > balance.limit;
        charge.holders -= 1;
        balance.queued -= ENTRY_BYTES;
        if charge.holders == 0 {
            balance.queued -= charge.bytes;
            self.free.push(ticket.0);
        }
        if was_blocked && balance.queued <= balance.limit {
            unblocked.push(charge.payer);
            self.drained.extend(Some(charge.payer).filter(|&payer| payer != FederateHandle::RTI));
        }
    }
}
