//! One attempt at a NIF call, with an estimate of its work. The estimate decides which kind of
//! scheduler the call runs on.
//!
//! A call starts on a normal scheduler and estimates its work as it decodes. Once the estimate
//! passes the budget, the call gives up, having changed nothing, and starts again on a dirty one.

use crate::vm::fault::{Fault, Result};
use crate::vm::process::{self, SleepingProcess};
use rustler::Env;
use rustler::schedule::consume_timeslice;
use rustler::sys::{self, c_int};
use std::cell::Cell;
use std::ptr;
use xorshift_core::{Generator, Lease, Ticket};

/// The estimated nanoseconds that a call may take on a normal scheduler. One that needs more is *long*.
const BUDGET: u64 = 500_000;
/// The VM's time slice, in nanoseconds.
const TIME_SLICE: u64 = 1_000_000;
/// A call that is estimated at no more than this many nanoseconds is *brief*, and may hold a
/// handle's spin lock. Other callers spin for twice this long before they give up.
const BRIEF: u64 = 50_000;
/// Work of up to this many nanoseconds is not reported to the VM, since the reductions that it
/// charges for any NIF call cover that much.
const NEGLIGIBLE: u64 = 250;

/// One attempt at a call.
pub struct Call<'a> {
    pub env: Env<'a>,
    /// The call's place in the order of arrival at its handle. A call gets a ticket when it first
    /// has to wait or takes a lease. (`shared/lease.rs` in the core crate explains leases.)
    pub ticket: Cell<Option<Ticket>>,
    nanos: Cell<u64>,
    /// This is null except during [`Call::while_leased`].
    lease: Cell<*const Lease<'a, SleepingProcess>>,
}

impl<'a> Call<'a> {
    #[inline(always)]
    pub fn new(env: Env<'a>, ticket: Option<Ticket>) -> Self {
        Self { env, ticket: Cell::new(ticket), nanos: Cell::new(0), lease: Cell::new(ptr::null()) }
    }

    /// Adds work that is about to be done to the estimate. On a normal scheduler, it fails with
    /// [`Fault::TooLong`] if the estimate is then over the budget.
    #[inline]
    pub fn charge(&self, nanos: u64) -> Result<'a, ()> {
        self.nanos.set(self.nanos.get().saturating_add(nanos));
        if self.nanos.get() > BUDGET && thread_type() != sys::ERL_NIF_THR_DIRTY_CPU_SCHEDULER {
            return Err(Fault::TooLong);
        }
        Ok(())
    }

    /// Adds `count` pieces of work, of `nanos` each, to the estimate.
    #[inline]
    pub fn charge_each(&self, count: usize, nanos: u64) -> Result<'a, ()> {
        self.charge((count as u64).saturating_mul(nanos))
    }

    /// Moves the call to a dirty scheduler now if `count` more pieces of work would exceed the
    /// budget. The caller still declares each piece as it comes to it. Without this check, the call
    /// would do most of a budget's work on the normal scheduler, and then throw that away.
    pub fn go_dirty_if_over_budget(&self, count: usize, nanos: u64) -> Result<'a, ()> {
        let work = (count as u64).saturating_mul(nanos);
        if self.nanos.get().saturating_add(work) > BUDGET { self.go_dirty() } else { Ok(()) }
    }

    /// Moves the call to a dirty scheduler, for work that may be long or whose length is unknown.
    pub fn go_dirty(&self) -> Result<'a, ()> {
        self.charge(BUDGET + 1)
    }

    /// Whether the declared work is short enough to do under the spin lock, while other callers
    /// spin.
    #[inline]
    pub fn is_brief(&self) -> bool {
        self.nanos.get() <= BRIEF
    }

    /// Whether the declared work is long enough to need a dirty scheduler.
    #[inline]
    pub fn is_long(&self) -> bool {
        self.nanos.get() > BUDGET
    }

    /// Runs `work`, during which [`Call::is_abandoned`] watches `lease` too.
    pub fn while_leased<T>(
        &self,
        lease: &Lease<'a, SleepingProcess>,
        work: impl FnOnce() -> T,
    ) -> T {
        struct Clear<'c, T>(&'c Cell<*const T>);
        impl<T> Drop for Clear<'_, T> {
            fn drop(&mut self) {
                self.0.set(ptr::null());
            }
        }

        self.lease.set(lease);
        let _clear = Clear(&self.lease);
        work()
    }

    /// Ends `lease` and wakes its sleepers. If the lease was still in force, the generator moves to
    /// `position` when one is given, and the result is `true`. If it had been revoked or ended
    /// before, the result is `false`.
    pub fn end_lease(&self, lease: &Lease<SleepingProcess>, position: Option<&Generator>) -> bool {
        let (was_in_force, sleepers) = lease.finish(position);
        process::wake_all(self.env, sleepers);
        was_in_force
    }

    /// Whether a long call must stop, since its caller was killed or its lease revoked. If so, this
    /// also ends its lease, so that others can use the handle at once. Long calls ask this often,
    /// so it is also where the records of killed waiters are freed.
    #[inline]
    pub fn is_abandoned(&self) -> bool {
        self.is_long() && self.check_long_call()
    }

    fn check_long_call(&self) -> bool {
        // SAFETY: the pointer is set only while `while_leased` borrows the lease.
        let Some(lease) = (unsafe { self.lease.get().as_ref() }) else {
            return self.is_caller_dead();
        };
        lease.sweep(|sleeper| sleeper.is_dead(self.env));
        let must_stop = lease.is_revoked() || self.is_caller_dead();
        if must_stop {
            self.end_lease(lease, None);
        }
        must_stop
    }

    fn is_caller_dead(&self) -> bool {
        // SAFETY: the environment is that of the calling process.
        unsafe { sys::enif_is_current_process_alive(self.env.as_c_arg()) == 0 }
    }

    /// Ends the time slice of a caller that has found its handle in use. Spinning costs no reductions,
    /// so processes that compete for a handle would otherwise keep each other waiting in the run queue.
    pub fn report_contention(&self) {
        if thread_type() == sys::ERL_NIF_THR_NORMAL_SCHEDULER {
            consume_timeslice(self.env, 100);
        }
    }

    /// Counts the declared work against the calling process's time slice.
    #[inline]
    pub fn report_time(&self) {
        let nanos = self.nanos.get();
        if nanos > NEGLIGIBLE && thread_type() == sys::ERL_NIF_THR_NORMAL_SCHEDULER {
            consume_timeslice(self.env, nanos.div_ceil(TIME_SLICE / 100) as i32);
        }
    }
}

fn thread_type() -> c_int {
    // SAFETY: any thread may ask.
    unsafe { sys::enif_thread_type() }
}
