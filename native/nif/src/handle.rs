//! The resource behind a generator handle.
//!
//! The type is opened here and not through rustler, which looks it up in a hash map on each call.
//! On a Zen 4 that makes a single float 17% slower, and 24% with the counting of a `ResourceArc`.

use crate::call::Call;
use crate::fault::{Fault, Result};
use rustler::sys::{self, ErlNifEnv, ErlNifResourceFlags, ErlNifResourceType, c_void};
use rustler::{Env, Term};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use xorshift_core::{Generator, Held, Shared};

/// Set while the library loads, before any NIF can run.
static TYPE: AtomicPtr<ErlNifResourceType> = AtomicPtr::new(ptr::null_mut());

// The VM aligns resources to 8 bytes.
const _: () = assert!(align_of::<Shared>() <= 8);

pub fn open_type(env: Env) -> bool {
    unsafe extern "C" fn destroy(_env: *mut ErlNifEnv, resource: *mut c_void) {
        // SAFETY: `make` initialised the resource, and the VM destroys it once.
        unsafe { resource.cast::<Shared>().drop_in_place() }
    }

    // SAFETY: `env` is that of the load callback.
    let opened = unsafe {
        let (name, create) = (c"generator".as_ptr(), ErlNifResourceFlags::ERL_NIF_RT_CREATE);
        let env = env.as_c_arg();
        sys::enif_open_resource_type(env, ptr::null(), name, Some(destroy), create, ptr::null_mut())
    };
    TYPE.store(opened.cast_mut(), Relaxed);
    !opened.is_null()
}

pub fn make<'a>(env: Env<'a>, generator: Generator) -> Term<'a> {
    // SAFETY: the allocation has the size and alignment of a `Shared`. The term takes a reference
    // of its own before ours is released.
    unsafe {
        let resource = sys::enif_alloc_resource(TYPE.load(Relaxed), size_of::<Shared>());
        resource.cast::<Shared>().write(Shared::new(generator));
        let term = sys::enif_make_resource(env.as_c_arg(), resource);
        sys::enif_release_resource(resource);
        Term::new(env, term)
    }
}

#[inline(always)]
pub fn find<'a>(term: Term<'a>) -> Option<&'a Shared> {
    let (env, mut resource) = (term.get_env().as_c_arg(), ptr::null());
    // SAFETY: a resource of our type is a `Shared`, and the term keeps it alive during the call.
    unsafe {
        match sys::enif_get_resource(env, term.as_c_arg(), TYPE.load(Relaxed), &mut resource) {
            0 => None,
            _ => Some(&*resource.cast()),
        }
    }
}

#[inline]
pub fn decode<'a>(term: Term<'a>) -> Result<'a, &'a Shared> {
    find(term).ok_or_else(|| not_live(term))
}

#[cold]
fn not_live(term: Term) -> Fault {
    let expected = "a generator that lives on this node (a handle does not survive another node, \
                    a file or a restart: send or store the result of export/1 instead)";
    Fault::expected(expected, term)
}

/// Locks the generator. A normal scheduler never sleeps on the lock.
#[inline]
pub fn hold<'a>(call: &Call<'a>, shared: &'a Shared) -> Result<'a, Held<'a>> {
    match shared.try_hold() {
        Some(held) => Ok(held),
        None if call.may_block() => Ok(shared.hold()),
        None => Err(Fault::Busy),
    }
}
