//! The resource behind a generator handle.
//!
//! The type is opened here and not through rustler, which looks it up in a hash map on each call.
//! On a Zen 4 that lookup makes the draw of a single float 17% slower, or 24% slower together with
//! the reference counting of a `ResourceArc`.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::process::SleepingProcess;
use crate::vm::term::Raw;
use rustler::sys::{self, ErlNifResourceFlags, ErlNifResourceType};
use rustler::{Env, Term};
use std::ffi::CStr;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::{mem, ptr};
use xorshift_core::{Algorithm, Generator, Held, Leasable};

/// A new library takes over the handles whose type has this name. So raise its number with any
/// change to [`Resource`], to what it holds or points to, or to the table of algorithms.
const TYPE_NAME: &CStr =
    if cfg!(feature = "test-layout") { c"generator_0" } else { c"generator_2" };

const _: () = assert!(size_of::<Generator>() <= 144 && Algorithm::ALL.len() == 7, "see TYPE_NAME");
// The VM aligns resources to 8 bytes, and frees them with no destructor of ours.
const _: () = assert!(align_of::<Resource>() <= 8 && !mem::needs_drop::<Resource>());

/// Set while the library loads, before any NIF can run.
static TYPE: AtomicPtr<ErlNifResourceType> = AtomicPtr::new(ptr::null_mut());

/// What a handle points to. Every part has a layout that does not depend on the compiler, since a
/// hot upgrade passes existing handles to another build of the library.
pub type Resource = Leasable<SleepingProcess>;

#[derive(Clone, Copy)]
pub struct Handle<'a> {
    term: Raw<'a>,
    pub resource: &'a Resource,
}

/// Takes over the type of an earlier library, or else creates it.
pub fn open_type(env: Env) -> bool {
    use ErlNifResourceFlags::{ERL_NIF_RT_CREATE, ERL_NIF_RT_TAKEOVER};
    // In C the two flags would be combined, but rustler declares them as an enum. So they are tried
    // one after the other.
    let opened = [ERL_NIF_RT_TAKEOVER, ERL_NIF_RT_CREATE].into_iter().find_map(|flag| {
        let (env, name) = (env.as_c_arg(), TYPE_NAME.as_ptr());
        // SAFETY: `env` is that of the load callback.
        let opened = unsafe {
            sys::enif_open_resource_type(env, ptr::null(), name, None, flag, ptr::null_mut())
        };
        (!opened.is_null()).then_some(opened)
    });
    opened.inspect(|opened| TYPE.store(opened.cast_mut(), Relaxed)).is_some()
}

pub fn make<'a>(env: Env<'a>, generator: Generator) -> Term<'a> {
    let value = Resource::new(generator);
    // SAFETY: the allocation has the size and alignment of a `Resource`. The term takes a reference
    // of its own before ours is released.
    unsafe {
        let resource = sys::enif_alloc_resource(TYPE.load(Relaxed), size_of::<Resource>());
        resource.cast::<Resource>().write(value);
        let term = sys::enif_make_resource(env.as_c_arg(), resource);
        sys::enif_release_resource(resource);
        Term::new(env, term)
    }
}

impl<'a> Handle<'a> {
    #[inline(always)]
    pub fn find(term: Term<'a>) -> Option<Self> {
        let (env, mut resource) = (term.get_env().as_c_arg(), ptr::null());
        // SAFETY: a resource of our type is a `Resource`, and the term keeps it alive during the call.
        unsafe {
            match sys::enif_get_resource(env, term.as_c_arg(), TYPE.load(Relaxed), &mut resource) {
                0 => None,
                _ => Some(Self { term: term.into(), resource: &*resource.cast() }),
            }
        }
    }

    #[inline(always)]
    pub fn decode(term: Term<'a>) -> Result<'a, Self> {
        Self::find(term).ok_or_else(|| not_live(term))
    }

    /// Locks the generator for a brief call, or fails with [`Fault::Busy`]. The caller then waits
    /// in Erlang, so that no scheduler is blocked.
    #[inline(always)]
    pub fn hold(self, call: &Call<'a>) -> Result<'a, Held<'a>> {
        match self.resource.hold_if_free() {
            Some(held) => Ok(held),
            None => self.hold_contended(call),
        }
    }

    #[cold]
    fn hold_contended(self, call: &Call<'a>) -> Result<'a, Held<'a>> {
        call.report_contention();
        self.resource.hold(call.ticket.get()).ok_or_else(|| self.busy(call))
    }

    /// Runs `work` as one atomic step. If that fails or unwinds, the generator stays where it was.
    #[inline(always)]
    pub fn update<T>(
        self,
        call: &Call<'a>,
        work: impl FnOnce(&mut Generator) -> Result<'a, T>,
    ) -> Result<'a, T> {
        if !call.is_brief() {
            return self.update_on_lease(call, work);
        }
        let mut held = self.hold(call)?;
        let before = *held;
        let undo = Undo { generator: &mut held, before: &before };
        let value = work(undo.generator)?;
        mem::forget(undo);
        Ok(value)
    }

    #[inline(never)]
    fn update_on_lease<T>(
        self,
        call: &Call<'a>,
        work: impl FnOnce(&mut Generator) -> Result<'a, T>,
    ) -> Result<'a, T> {
        let (lease, mut copy) =
            self.resource.lease(call.ticket.get()).ok_or_else(|| self.busy(call))?;
        call.ticket.set(Some(lease.ticket()));
        let work = || panic::catch_unwind(AssertUnwindSafe(|| work(&mut copy)));
        let outcome = call.while_leased(&lease, work);
        // Work that sees its lease revoked stops with an error, or by unwinding.
        if !call.end_lease(&lease, matches!(outcome, Ok(Ok(_))).then_some(&copy)) {
            return Err(self.busy(call));
        }
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    /// The fault for a busy handle. A call keeps its first ticket however often it has to wait, and
    /// so keeps its place in the order of arrival.
    #[cold]
    fn busy(self, call: &Call<'a>) -> Fault<'a> {
        let ticket = call.ticket.get().unwrap_or_else(|| self.resource.ticket());
        call.ticket.set(Some(ticket));
        Fault::Busy(self.term, ticket)
    }

    #[inline(always)]
    pub fn algorithm(self) -> Algorithm {
        self.resource.algorithm()
    }
}

/// Puts the generator back to `before` when it is dropped. A call that succeeds passes this guard
/// to `mem::forget`, and so keeps the new position.
struct Undo<'g> {
    generator: &'g mut Generator,
    before: &'g Generator,
}

impl Drop for Undo<'_> {
    fn drop(&mut self) {
        *self.generator = *self.before;
    }
}

#[cold]
fn not_live(term: Term) -> Fault {
    let expected = "a generator that lives on this node (a handle does not survive another node, a \
                    file, a restart, a purge of xorshift_nif with no new code loaded, or an upgrade \
                    that changes the layout of handles: send or store the result of export/1 instead)";
    Fault::expected(expected, term)
}
