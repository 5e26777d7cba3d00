//! A shared generator for calls of any length, where a caller that can't have it goes to sleep.
//!
//! A brief call draws under the spin lock. Any other takes a *lease* instead: it marks the generator
//! as leased, draws from a copy, and writes the copy back at the end. Callers that find a lease go to
//! sleep, and its end wakes them all.
//!
//! The generator is never reserved for a particular waiter. A free generator goes to whoever asks
//! first, so a waiter that is slow to run again holds nobody up. What keeps such a waiter from
//! starving is the wound-wait rule of databases (Rosenkrantz, Stearns and Lewis, 1978). Each waiter
//! and each lease has a ticket, in order of arrival, and a waiter that finds a lease with a later
//! ticket *revokes* it. The call that loses its lease has changed nothing, and starts again with
//! its old ticket. Only the finitely many calls that came before it can do that to it.
//!
//! The spin lock has a rule of its own. A thread that loops on brief calls would nearly always take it
//! again before a spinner saw it free. So a spinner that has waited a while marks the lock as *wanted*,
//! and newcomers then stand aside for a microsecond.
//!
//! A library that is loaded over another shares these types with calls that still run in the old one.
//! So their layouts are fixed.

use super::lock::{FREE, Held, LEASED, Shared};
use super::sync::{AtomicPtr, AtomicUsize, spin, stand_aside, yield_now};
use crate::generator::{Algorithm, Generator};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::{iter, ptr};

/// The low bit of [`Leasable::counter`]. The other bits count tickets.
const WANTED: usize = 1;
/// A long call sleeps on a lease only if it is within this many tickets of it. Otherwise a burst of
/// long calls would all be woken at the end of each, to find that only one can run. The caller says
/// which calls are *long*: for the NIF, those that need a dirty scheduler.
const NEAR: isize = 16;

/// A caller's place in the order of arrival. The numbers are even, and wrap round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Ticket(pub usize);

impl Ticket {
    /// How many tickets this one comes after `other`, which is negative if it comes before.
    fn after(self, other: Self) -> isize {
        self.0.wrapping_sub(other.0) as isize >> 1
    }
}

/// A caller that sleeps until a lease ends.
pub trait Sleeper: Send {
    /// Tells the caller to try again.
    fn wake(self);
}

/// What a waiter should do next.
#[derive(Debug, PartialEq, Eq)]
pub enum Wait {
    /// Make the call again: the generator has no lease, or one that the waiter may revoke.
    Retry,
    /// Sleep until [`Sleeper::wake`], which is sure to come.
    Sleep,
    /// Ask again later, since up to this many other calls come first.
    Behind(usize),
}

/// A generator that can be locked for a brief call or leased for any other.
#[repr(C)]
pub struct Leasable<S> {
    shared: Shared,
    /// While the lock's state is `LEASED`, the record of that lease. It is written under the lock.
    lease: AtomicPtr<Record<S>>,
    /// The next ticket, and the flag [`WANTED`]. Any value will do to start from.
    counter: AtomicUsize,
}

/// The part of a lease that other threads use. They do so only under the lock, while it is in force.
#[repr(C)]
struct Record<S> {
    ticket: Ticket,
    /// A stack of the sleepers that the lease's own thread has not collected yet.
    arrivals: AtomicPtr<Arrival<S>>,
}

#[repr(C)]
struct Arrival<S> {
    next: *mut Self,
    ticket: Ticket,
    sleeper: S,
}

/// What a caller finds under the lock.
enum Found<'a, S> {
    Free(Held<'a>),
    /// A lease that the caller may revoke.
    LaterLease(Held<'a>),
    /// A lease that the caller must wait for. The reference is valid while the lock is held.
    EarlierLease(Held<'a>, &'a Record<S>),
}

impl<S: Sleeper> Leasable<S> {
    /// Shares `generator`.
    pub fn new(generator: Generator) -> Self {
        let (lease, counter) = (AtomicPtr::new(ptr::null_mut()), AtomicUsize::new(0));
        Self { shared: Shared::new(generator), lease, counter }
    }

    /// The algorithm, which takes no lock.
    #[inline(always)]
    pub fn algorithm(&self) -> Algorithm {
        self.shared.algorithm()
    }

    /// A ticket that comes after all earlier ones.
    pub fn ticket(&self) -> Ticket {
        Ticket(self.counter.fetch_add(2, Relaxed) & !WANTED)
    }

    /// Takes the lock for a brief call, if the generator is free and no spinner wants it.
    #[inline(always)]
    pub fn hold_if_free(&self) -> Option<Held<'_>> {
        if self.is_wanted() { None } else { self.shared.take(FREE) }
    }

    /// Takes the lock for a brief call. It spins while another brief call holds the lock, and
    /// revokes a lease that comes after `ticket`. A caller that has not had to wait has no ticket.
    pub fn hold(&self, ticket: Option<Ticket>) -> Option<Held<'_>> {
        match self.find(ticket)? {
            Found::Free(held) => Some(held),
            Found::LaterLease(held) => {
                self.lease.store(ptr::null_mut(), Release);
                Some(held)
            }
            Found::EarlierLease(held, _) => {
                held.release_leased();
                None
            }
        }
    }

    /// Takes a lease for a call that is not brief, under the same conditions as [`Leasable::hold`]. It comes
    /// with a copy of the generator to draw from.
    pub fn lease(&self, ticket: Option<Ticket>) -> Option<(Lease<'_, S>, Generator)> {
        let held = self.hold(ticket)?;
        let ticket = ticket.unwrap_or_else(|| self.ticket());
        let record = Box::new(Record { ticket, arrivals: AtomicPtr::new(ptr::null_mut()) });
        let (record, generator) = (Box::into_raw(record), *held);
        self.lease.store(record, Release);
        held.release_leased();
        Some((Lease { owner: self, record, sleepers: RefCell::default() }, generator))
    }

    /// Tells a waiter what to do. If that is to sleep, `sleeper` is woken exactly once.
    pub fn wait(&self, ticket: Ticket, is_long: bool, sleeper: S) -> Wait {
        match self.shared.is_leased().then(|| self.find(Some(ticket))).flatten() {
            None | Some(Found::Free(_)) => Wait::Retry,
            Some(Found::LaterLease(held)) => {
                held.release_leased();
                Wait::Retry
            }
            Some(Found::EarlierLease(held, record))
                if is_long && ticket.after(record.ticket) > NEAR =>
            {
                let ahead = ticket.after(record.ticket).unsigned_abs();
                held.release_leased();
                Wait::Behind(ahead)
            }
            Some(Found::EarlierLease(held, record)) => {
                // Nobody else pushes while the lock is held, but the lease's thread may take the stack.
                let next = record.arrivals.swap(ptr::null_mut(), Acquire);
                let arrival = Box::new(Arrival { next, ticket, sleeper });
                record.arrivals.swap(Box::into_raw(arrival), Release);
                held.release_leased();
                Wait::Sleep
            }
        }
    }

    /// Takes the lock, whether or not there is a lease. It gives up if another thread keeps holding it.
    fn find(&self, ticket: Option<Ticket>) -> Option<Found<'_, S>> {
        let (held, state) = self.take_in_turn()?;
        if state == FREE {
            return Some(Found::Free(held));
        }
        // SAFETY: a lease that is in force can't end, and so free its record, without the lock.
        let record = unsafe { &*self.lease.load(Relaxed) };
        Some(match ticket {
            Some(ticket) if record.ticket.after(ticket) > 0 => Found::LaterLease(held),
            _ => Found::EarlierLease(held, record),
        })
    }

    fn take_in_turn(&self) -> Option<(Held<'_>, u8)> {
        if self.is_wanted() {
            stand_aside();
        }
        let taken = spin(|is_overdue| {
            if is_overdue && !self.is_wanted() {
                self.counter.fetch_or(WANTED, Relaxed);
            }
            self.shared.take_unless_held()
        });
        // Those who are still spinning set the flag again.
        if self.is_wanted() {
            self.counter.fetch_and(!WANTED, Relaxed);
        }
        taken
    }

    #[inline(always)]
    fn is_wanted(&self) -> bool {
        self.counter.load(Relaxed) & WANTED != 0
    }
}

/// The right to move a generator at the end of a call. Dropping it leaves the generator where it
/// was. Either way, those who slept on it are woken.
pub struct Lease<'a, S: Sleeper> {
    owner: &'a Leasable<S>,
    /// This is from a `Box`, which the lease owns.
    record: *mut Record<S>,
    sleepers: RefCell<VecDeque<(Ticket, S)>>,
}

impl<'a, S: Sleeper> Lease<'a, S> {
    /// The ticket with which to wait, if the lease is revoked.
    pub fn ticket(&self) -> Ticket {
        self.record().ticket
    }

    /// Whether an earlier caller has taken the generator. The call should then stop.
    pub fn is_revoked(&self) -> bool {
        self.owner.lease.load(Acquire) != self.record
    }

    /// Looks at the next few sleepers in turn, and forgets those that `is_gone`. A long call does this
    /// now and then, so that callers who were killed in their sleep don't pile up.
    pub fn sweep(&self, is_gone: impl Fn(&S) -> bool) {
        let mut sleepers = self.sleepers.borrow_mut();
        sleepers.extend(self.take_arrivals());
        for _ in 0..sleepers.len().min(8) {
            let kept = sleepers.pop_front().filter(|(_, sleeper)| !is_gone(sleeper));
            sleepers.extend(kept);
        }
    }

    /// Ends the lease. It moves the generator to `position` and says `true`, unless it was revoked.
    pub fn commit(self, position: &Generator) -> bool {
        let (was_in_force, sleepers) = self.finish(Some(position));
        sleepers.into_iter().for_each(S::wake);
        was_in_force
    }

    /// Ends the lease without moving the generator, and wakes its sleepers. Dropping the lease does
    /// this too, but a call that stops may first have much memory to free.
    pub fn give_up(&self) {
        self.finish(None).1.into_iter().for_each(S::wake);
    }

    /// Ends the lease, and says whether it was still in force. If so, the generator moves to
    /// `position`, if there is one. The caller must wake the sleepers that are returned.
    #[must_use]
    pub fn finish(&self, position: Option<&Generator>) -> (bool, Vec<S>) {
        let was_in_force = match (self.end(), position) {
            (Some(mut held), Some(position)) => {
                *held = *position;
                true
            }
            (held, _) => held.is_some(),
        };
        let mut sleepers = Vec::from(self.sleepers.take());
        sleepers.extend(self.take_arrivals());
        // They are woken in order of arrival. A sleeper that runs later then seldom finds a lease with
        // a later ticket, which it would revoke.
        sleepers.sort_unstable_by_key(|(ticket, _)| ticket.after(self.ticket()));
        (was_in_force, sleepers.into_iter().map(|(_, sleeper)| sleeper).collect())
    }

    /// Ends the lease, and gives the lock. It is `None` if the lease was no longer in force.
    fn end(&self) -> Option<Held<'a>> {
        // While a lease is in force, others hold the lock only for a few instructions.
        while !self.is_revoked() {
            match self.owner.shared.take(LEASED) {
                Some(held) if self.is_revoked() => held.release_leased(),
                Some(held) => {
                    self.owner.lease.store(ptr::null_mut(), Release);
                    return Some(held);
                }
                None => yield_now(),
            }
        }
        None
    }

    fn take_arrivals(&self) -> impl Iterator<Item = (Ticket, S)> {
        let mut top = self.record().arrivals.swap(ptr::null_mut(), Acquire);
        iter::from_fn(move || {
            // SAFETY: each arrival is from a `Box`, and the swap has made the whole stack ours.
            let arrival = (!top.is_null()).then(|| unsafe { Box::from_raw(top) })?;
            top = arrival.next;
            Some((arrival.ticket, arrival.sleeper))
        })
    }

    fn record(&self) -> &Record<S> {
        // SAFETY: the record is freed only when the lease is dropped.
        unsafe { &*self.record }
    }
}

impl<S: Sleeper> Drop for Lease<'_, S> {
    fn drop(&mut self) {
        self.give_up();
        // SAFETY: the lease has ended, so no other thread can reach the record.
        drop(unsafe { Box::from_raw(self.record) });
    }
}
