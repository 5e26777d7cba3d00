//! Keeps an estimate of the work in one attempt at a call, which decides the scheduler that it runs
//! on.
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
/// The estimated nanoseconds of a *brief* call, which may hold a handle's spin lock: half of the time
/// for which other callers spin before they give up.
const BRIEF: u64 = 50_000;
/// Below this many nanoseconds, the reductions of the call itself cover the work.
const NEGLIGIBLE: u64 = 250;

/// One attempt at a call.
pub struct Call<'a> {
    pub env: Env<'a>,
    /// The caller's place among those who want its handle, once it has had to wait or has a lease.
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

    /// Declares work that is about to be done.
    #[inline]
    pub fn charge(&self, nanos: u64) -> Result<'a, ()> {
        self.nanos.set(self.nanos.get().saturating_add(nanos));
        if self.nanos.get() > BUDGET && thread_type() != sys::ERL_NIF_THR_DIRTY_CPU_SCHEDULER {
            return Err(Fault::TooLong);
        }
        Ok(())
    }

    /// Declares `count` pieces of work.
    #[inline]
    pub fn charge_each(&self, count: usize, nanos: u64) -> Result<'a, ()> {
        self.charge((count as u64).saturating_mul(nanos))
    }

    /// Moves to a dirty scheduler now if `count` pieces of work, which are declared later, would move the
    /// call there. Otherwise it would do most of a budget's work first, and then throw that away.
    pub fn foresee(&self, count: usize, nanos: u64) -> Result<'a, ()> {
        let work = (count as u64).saturating_mul(nanos);
        if self.nanos.get().saturating_add(work) > BUDGET { self.go_dirty() } else { Ok(()) }
    }

    /// Declares work that may be long, or of unknown length.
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

    /// Ends `lease` and wakes its sleepers. It moves the generator to `position`, if there is one, and
    /// says `true`, unless the lease has ended already.
    pub fn end_lease(&self, lease: &Lease<SleepingProcess>, position: Option<&Generator>) -> bool {
        let (was_in_force, sleepers) = lease.finish(position);
        process::wake_all(self.env, sleepers);
        was_in_force
    }

    /// Whether a long call must stop, since its caller was killed or its lease revoked. If so, its
    /// handle is given up at once. Long calls ask this often, so it is also where the records of
    /// killed waiters are freed.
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
