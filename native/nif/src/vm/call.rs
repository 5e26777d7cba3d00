//! The way into every NIF, and the choice of scheduler.
//!
//! A call starts on a normal scheduler and estimates its work as it decodes. Once the estimate
//! passes the budget, the call gives up, having changed nothing, and starts again on a dirty one.
//!
//! `#[rustler::nif]` can't do that, and allocates on each call, which costs more than a draw.

use crate::vm::fault::{Fault, Result};
use crate::vm::{atoms, term};
use rustler::sys::{self, ErlNifEnv, ErlNifTerm, c_int};
use rustler::{Encoder, Env, SchedulerFlags, Term};
use std::cell::Cell;
use std::ffi::CStr;
use std::panic::{self, AssertUnwindSafe};

/// The estimated nanoseconds that a call may take on a normal scheduler.
const BUDGET: u64 = 500_000;
/// The VM's time slice, in nanoseconds.
const TIME_SLICE: u64 = 1_000_000;
/// About as long as `Shared::try_hold` spins, in nanoseconds.
const BRIEF: u64 = 10_000;
/// Below this many nanoseconds, the reductions of the call itself cover the work.
const NEGLIGIBLE: u64 = 250;

/// One attempt at a call.
pub struct Call<'a> {
    pub env: Env<'a>,
    nanos: Cell<u64>,
}

impl<'a> Call<'a> {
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

    /// Declares work that may be long, or of unknown length.
    pub fn go_dirty(&self) -> Result<'a, ()> {
        self.charge(BUDGET + 1)
    }

    /// Whether others can outwait the work that was declared, by spinning.
    #[inline]
    pub fn is_brief(&self) -> bool {
        self.nanos.get() <= BRIEF
    }

    /// Whether the work that was declared is that of a dirty scheduler.
    #[inline]
    pub fn is_long(&self) -> bool {
        self.nanos.get() > BUDGET
    }

    /// Whether the caller was killed during the call, which only long calls can see.
    #[inline]
    pub fn is_abandoned(&self) -> bool {
        // SAFETY: the environment is that of the calling process.
        self.is_long() && unsafe { sys::enif_is_current_process_alive(self.env.as_c_arg()) } == 0
    }

    #[inline]
    fn report_time(&self) {
        let nanos = self.nanos.get();
        if nanos > NEGLIGIBLE && thread_type() == sys::ERL_NIF_THR_NORMAL_SCHEDULER {
            rustler::schedule::consume_timeslice(self.env, nanos.div_ceil(TIME_SLICE / 100) as i32);
        }
    }
}

fn thread_type() -> c_int {
    // SAFETY: any thread may ask.
    unsafe { sys::enif_thread_type() }
}

type Entry = unsafe extern "C" fn(*mut ErlNifEnv, c_int, *const ErlNifTerm) -> ErlNifTerm;

/// Runs `body`, and turns its fault or panic into an exception or a second attempt at `entry`.
///
/// # Safety
///
/// `raw_env` and the `N` terms at `argv` must be what the VM passed to `entry`.
#[inline(always)]
pub unsafe fn enter<const N: usize>(
    raw_env: *mut ErlNifEnv,
    argv: *const ErlNifTerm,
    (name, entry): (&'static CStr, Entry),
    body: impl for<'a> FnOnce(&Call<'a>, [Term<'a>; N]) -> Result<'a>,
) -> ErlNifTerm {
    // SAFETY: the caller's promise. Neither the environment nor a term outlives this function.
    let env = unsafe { Env::new(&raw_env, raw_env) };
    // SAFETY: as above. They are read again where they are needed, since keeping them costs more.
    let args = || std::array::from_fn(|i| unsafe { Term::new(env, *argv.add(i)) });
    let call = Call { env, nanos: Cell::new(0) };
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| body(&call, args())));
    let exception = match outcome.unwrap_or_else(|payload| Err(Fault::panicked(payload))) {
        Ok(result) => {
            call.report_time();
            return result.as_c_arg();
        }
        Err(Fault::TooLong) => {
            let dirty = SchedulerFlags::DirtyCpu as c_int;
            // SAFETY: the same function and arguments again, and the VM gets the result at once.
            return unsafe {
                sys::enif_schedule_nif(raw_env, name.as_ptr(), dirty, entry, N as c_int, argv)
            };
        }
        Err(Fault::Busy(resource)) => busy(resource.term(env), name, &args()),
        Err(Fault::Error(error)) => error.encode(env),
        Err(Fault::Declined) => atoms::internal_error().encode(env),
    };
    call.report_time();
    // SAFETY: the exception is returned to the VM at once.
    unsafe { sys::enif_raise_exception(raw_env, exception.as_c_arg()) }
}

/// What `xorshift_queue.erl` needs to make the same call again, when it is the caller's turn.
#[cold]
fn busy<'a>(resource: Term<'a>, name: &CStr, args: &[Term<'a>]) -> Term<'a> {
    let function = term::atom(&name.to_string_lossy());
    (atoms::xorshift(), atoms::busy(), resource, (function, args)).encode(resource.get_env())
}

/// The table of NIFs that the VM reads. One marked `dirty` starts on a dirty scheduler.
macro_rules! functions {
    (@flags) => { rustler::SchedulerFlags::Normal };
    (@flags dirty) => { rustler::SchedulerFlags::DirtyCpu };
    ($($($dirty:ident)? $name:literal / $arity:literal => $body:path,)*) => {&[$({
        use rustler::sys::{ErlNifEnv, ErlNifFunc, ErlNifTerm, c_int};

        unsafe extern "C" fn function(
            env: *mut ErlNifEnv,
            _argc: c_int,
            argv: *const ErlNifTerm,
        ) -> ErlNifTerm {
            // SAFETY: only the VM calls this, with the arity that is given below.
            unsafe { $crate::vm::call::enter::<$arity>(env, argv, ($name, function), $body) }
        }

        let flags = $crate::vm::call::functions!(@flags $($dirty)?) as _;
        ErlNifFunc { name: $name.as_ptr(), arity: $arity, function, flags }
    }),*]};
}
pub(crate) use functions;
