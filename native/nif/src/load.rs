//! Loading the library, and upgrading from an earlier one. This is written by hand because
//! rustler's `init!` has no upgrade callback.

use crate::source::handle;
use crate::vm::term;
use rustler::sys::{ErlNifEntry, ErlNifEnv, ErlNifFunc, ErlNifTerm, c_int, c_void};
use rustler::{Env, Term};
use std::hint::black_box;

/// The version of the interface between Erlang and this library. Loading fails unless it equals
/// `INTERFACE` in `xorshift_nif.erl`. Raise both when a NIF, or a term that it takes or returns,
/// changes.
const INTERFACE: i64 = 6;

/// A string that identifies the source code and the target that this library was built from. The
/// build step looks for it in a prebuilt library, to tell whether that library can be used.
static MARK: Option<&str> = option_env!("XORSHIFT_MARK");

pub const fn entry(functions: &'static [ErlNifFunc]) -> ErlNifEntry {
    ErlNifEntry { upgrade: Some(upgrade), ..ErlNifEntry::new(c"xorshift_nif", functions, load) }
}

/// The VM's load callback. It checks the interface version and opens the handles' resource type,
/// and returns 0 for success.
unsafe extern "C" fn load(env: *mut ErlNifEnv, _: *mut *mut c_void, info: ErlNifTerm) -> c_int {
    // Microsoft's linker drops a static that nothing reads, even with `#[used]`.
    black_box(&MARK);
    // SAFETY: the VM's environment and term, which don't outlive this function.
    let interface = unsafe { Term::new(Env::new_init_env(&env, env), info) };
    let loaded =
        term::signed(interface) == Some(INTERFACE) && handle::open_type(interface.get_env());
    c_int::from(!loaded)
}

/// An upgrade is the same as a load. Only the handles must survive it, and `load` takes over their
/// resource type. The tracer's queue is not carried over, since only tests use it.
unsafe extern "C" fn upgrade(
    env: *mut ErlNifEnv,
    data: *mut *mut c_void,
    _old_data: *mut *mut c_void,
    info: ErlNifTerm,
) -> c_int {
    // SAFETY: the VM's own arguments.
    unsafe { load(env, data, info) }
}
