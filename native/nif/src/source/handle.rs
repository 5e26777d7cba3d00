//! The resource behind a generator handle.
//!
//! The type is opened here and not through rustler, which looks it up in a hash map on each call.
//! On a Zen 4 that makes a single float 17% slower, and 24% with the counting of a `ResourceArc`.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use rustler::sys::{self, ErlNifResourceFlags, ErlNifResourceType};
use rustler::{Encoder, Env, Term};
use std::ffi::CStr;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed};
use std::{mem, ptr};
use xorshift_core::{Algorithm, Generator, Held, Shared};

/// A new library takes over the handles whose type has this name. So raise its number with any
/// change to [`Resource`], to what is inside it, or to the table of algorithms.
const TYPE_NAME: &CStr =
    if cfg!(feature = "test-layout") { c"generator_0" } else { c"generator_2" };

const _: () = assert!(size_of::<Generator>() <= 144 && Algorithm::ALL.len() == 7, "see TYPE_NAME");
// The VM aligns resources to 8 bytes, and frees them with no destructor of ours.
const _: () = assert!(align_of::<Resource>() <= 8 && !mem::needs_drop::<Resource>());

/// Set while the library loads, before any NIF can run.
static TYPE: AtomicPtr<ErlNifResourceType> = AtomicPtr::new(ptr::null_mut());

/// Every part has a layout that does not depend on the compiler.
#[repr(C)]
pub struct Resource {
    pub shared: Shared,
    /// The two ends of the queue in `xorshift_queue.erl`, as [`caller`] gives them, or 0.
    pub first_waiter: AtomicUsize,
    pub last_place: AtomicUsize,
}

#[derive(Clone, Copy)]
pub struct Handle<'a> {
    term: Raw<'a>,
    pub resource: &'a Resource,
}

/// Takes over the type of an earlier library, or else creates it.
pub fn open_type(env: Env) -> bool {
    use ErlNifResourceFlags::{ERL_NIF_RT_CREATE, ERL_NIF_RT_TAKEOVER};
    // Rust's enum can't hold both flags at once.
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
    let value =
        Resource { shared: Shared::new(generator), first_waiter: 0.into(), last_place: 0.into() };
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

/// The calling process as a word. A local pid is an immediate, and so stays valid after the call.
pub fn caller(call: &Call) -> usize {
    term::bits(call.env.pid().encode(call.env).as_c_arg())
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

    /// Locks the generator, or leaves it to Erlang to wait: no scheduler ever sleeps here.
    ///
    /// A brief call may pass the queue, since the first waiter outwaits it by spinning. Otherwise one
    /// collision between single draws would send all later ones through the queue.
    #[inline(always)]
    pub fn hold(self, call: &Call<'a>) -> Result<'a, Held<'a>> {
        let Resource { shared, first_waiter, last_place } = self.resource;
        let may_pass = call.is_brief()
            || last_place.load(Relaxed) == 0
            || first_waiter.load(Relaxed) == caller(call);
        may_pass.then(|| shared.try_hold()).flatten().ok_or(Fault::Busy(self.term))
    }

    /// Runs `work` under the lock. If that fails or unwinds, the generator is put back where it was.
    #[inline(always)]
    pub fn update<T>(
        self,
        call: &Call<'a>,
        work: impl FnOnce(&mut Generator) -> Result<'a, T>,
    ) -> Result<'a, T> {
        let mut held = self.hold(call)?;
        let before = *held;
        let undo = Undo { generator: &mut held, before: &before };
        let value = work(undo.generator)?;
        mem::forget(undo);
        Ok(value)
    }

    #[inline(always)]
    pub fn algorithm(self) -> Algorithm {
        self.resource.shared.algorithm()
    }
}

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
