//! The wrapper around every NIF. It returns the result, raises an exception, or schedules the call
//! again on a dirty scheduler.
//!
//! The wrapper replaces `#[rustler::nif]`, which can't move a running call to a dirty scheduler.
//! That macro also allocates on each call, which costs more than a draw.
//!
//! When a call is repeated after waiting for its handle, it gets one argument more than its arity.
//! That last argument is its ticket, which records its place in the order of arrival.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{atoms, term};
use rustler::sys::{self, ErlNifEnv, ErlNifFunc, ErlNifTerm, c_int};
use rustler::{Encoder, Env, SchedulerFlags, Term};
use std::ffi::CStr;
use std::panic::{self, AssertUnwindSafe};
use xorshift_core::Ticket;

type Function = unsafe extern "C" fn(*mut ErlNifEnv, c_int, *const ErlNifTerm) -> ErlNifTerm;

/// Runs `body`, and turns its fault or panic into an exception or a second attempt at `function`.
///
/// # Safety
///
/// `raw_env` and the `argc` terms at `argv` must be those of a call, and `argc` at least `N`.
#[inline(always)]
pub unsafe fn enter<const N: usize>(
    raw_env: *mut ErlNifEnv,
    (argc, argv): (c_int, *const ErlNifTerm),
    (name, function): (&'static CStr, Function),
    body: impl for<'a> FnOnce(&Call<'a>, [Term<'a>; N]) -> Result<'a>,
) -> ErlNifTerm {
    // SAFETY: the caller's promise. Neither the environment nor a term outlives this function.
    let env = unsafe { Env::new(&raw_env, raw_env) };
    // SAFETY: as above. The arguments are read from `argv` each time they are needed, which is
    // cheaper than keeping a copy.
    let arg = |i| unsafe { Term::new(env, *argv.add(i)) };
    let args = || std::array::from_fn(arg);
    let call = Call::new(env, if argc as usize > N { decode_ticket(arg(N)) } else { None });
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
                sys::enif_schedule_nif(raw_env, name.as_ptr(), dirty, function, argc, argv)
            };
        }
        Err(Fault::Busy(resource, ticket)) => {
            busy((resource.term(env), call.is_long()).encode(env), ticket, name, &args())
        }
        Err(Fault::Error(error)) => error.encode(env),
        Err(Fault::Declined) => atoms::internal_error().encode(env),
    };
    call.report_time();
    // SAFETY: the exception is returned to the VM at once.
    unsafe { sys::enif_raise_exception(raw_env, exception.as_c_arg()) }
}

#[cold]
pub fn decode_ticket(term: Term) -> Option<Ticket> {
    term::unsigned(term)?.try_into().ok().map(Ticket)
}

/// The exception for a busy handle, which `xorshift_wait.erl` catches. It holds the arguments with
/// which `xorshift_nif:retry/3` repeats this call.
#[cold]
fn busy<'a>(handle: Term<'a>, ticket: Ticket, name: &CStr, args: &[Term<'a>]) -> Term<'a> {
    let env = handle.get_env();
    let name = term::atom(&name.to_string_lossy());
    let retry = [ticket.0.encode(env), name.encode(env), args.encode(env)];
    (atoms::xorshift(), atoms::busy(), handle, (atoms::retry(), &retry[..])).encode(env)
}

/// Looks up a NIF in `functions` by its name and arity, and calls it with the ticket as an extra
/// argument. The result may not be a real term, but the special value with which a NIF raises an
/// exception or moves to a dirty scheduler. So the caller must return it to the VM untouched.
pub fn with_ticket<'a>(
    functions: &[ErlNifFunc],
    [ticket, name, args]: [Term<'a>; 3],
) -> Result<'a> {
    const MOST_ARGS: usize = 8;
    let (env, mut argv, mut rest) = (name.get_env(), Vec::with_capacity(MOST_ARGS), args);
    while let Some((arg, tail)) = term::uncons(rest).filter(|_| argv.len() < MOST_ARGS) {
        argv.push(arg.as_c_arg());
        rest = tail;
    }
    let wanted = name.atom_to_string().unwrap_or_default();
    let is_wanted = |nif: &&ErlNifFunc| {
        // SAFETY: the names in the table are C string literals.
        let name = unsafe { CStr::from_ptr(nif.name) };
        nif.arity as usize == argv.len() && name.to_bytes() == wanted.as_bytes()
    };
    // If `retry` could call itself, nested arguments would overflow the native stack.
    let nif = functions.iter().find(is_wanted).filter(|_| !term::is(name, atoms::retry()));
    let nif = nif.ok_or_else(|| Fault::expected("a NIF other than retry", name))?;
    argv.push(ticket.as_c_arg());
    let (raw_env, argc, argv) = (env.as_c_arg(), argv.len() as c_int, argv.as_ptr());
    // SAFETY: the arguments are terms of this call, and there is one more than the arity.
    Ok(unsafe { Term::new(env, (nif.function)(raw_env, argc, argv)) })
}

/// The table of NIFs that the VM reads.
macro_rules! functions {
    ($($name:literal / $arity:literal => $body:path,)*) => {&[$({
        use rustler::sys::{ErlNifEnv, ErlNifFunc, ErlNifTerm, c_int};

        unsafe extern "C" fn function(
            env: *mut ErlNifEnv,
            argc: c_int,
            argv: *const ErlNifTerm,
        ) -> ErlNifTerm {
            // SAFETY: only the VM and `with_ticket` call this, and both go by the arity below.
            unsafe { $crate::vm::entry::enter::<$arity>(env, (argc, argv), ($name, function), $body) }
        }

        ErlNifFunc { name: $name.as_ptr(), arity: $arity, function, flags: 0 }
    }),*]};
}
pub(crate) use functions;
