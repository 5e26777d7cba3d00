//! Loading the library, and upgrading from an earlier one. rustler's `init!` has no upgrade
//! callback.

use crate::source::handle;
use crate::vm::term;
use rustler::sys::{ErlNifEntry, ErlNifEnv, ErlNifFunc, ErlNifTerm, c_int, c_void};
use rustler::{Env, Term};
use std::hint::black_box;

/// Equal to `INTERFACE` in `xorshift_nif.erl`. Raise both when a function or a term changes.
const INTERFACE: i64 = 6;

/// Names the source and the target, so that the build step can tell if a prebuilt library is this one.
static MARK: Option<&str> = option_env!("XORSHIFT_MARK");

pub const fn entry(functions: &'static [ErlNifFunc]) -> ErlNifEntry {
    ErlNifEntry { upgrade: Some(upgrade), ..ErlNifEntry::new(c"xorshift_nif", functions, load) }
}

/// Gives 0 for success.
unsafe extern "C" fn load(env: *mut ErlNifEnv, _: *mut *mut c_void, info: ErlNifTerm) -> c_int {
    // Microsoft's linker drops a static that nothing reads, even with `#[used]`.
    black_box(&MARK);
    // SAFETY: the VM's environment and term, which don't outlive this function.
    let interface = unsafe { Term::new(Env::new_init_env(&env, env), info) };
    let loaded =
        term::small(interface) == Some(INTERFACE) && handle::open_type(interface.get_env());
    c_int::from(!loaded)
}

/// An upgrade is the same as a load. The only state that outlasts a test is the handles, whose
/// resource type `load` takes over.
unsafe extern "C" fn upgrade(
    env: *mut ErlNifEnv,
    data: *mut *mut c_void,
    _old_data: *mut *mut c_void,
    info: ErlNifTerm,
) -> c_int {
    // SAFETY: the VM's own arguments.
    unsafe { load(env, data, info) }
}
