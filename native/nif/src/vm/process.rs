//! A process that waits in a `receive` for a message from native code.

use rustler::sys::{self, ErlNifEnv, ErlNifPid, ErlNifTerm};
use rustler::{Env, Term};
use std::ptr;
use xorshift_core::Sleeper;

/// During a hot upgrade, one build of the library may make this value and another may use it, so
/// the layout is fixed.
#[repr(C)]
pub struct SleepingProcess {
    pid: ErlNifPid,
    /// The environment that keeps `message` after the call that brought it.
    env: *mut ErlNifEnv,
    message: ErlNifTerm,
}

// SAFETY: an allocated environment belongs to no thread.
unsafe impl Send for SleepingProcess {}

impl SleepingProcess {
    /// The calling process, which is to be woken with `message`.
    pub fn new(message: Term) -> Self {
        let pid = *message.get_env().pid().as_c_arg();
        // SAFETY: a term of this call is copied into a new environment.
        unsafe {
            let env = sys::enif_alloc_env();
            Self { pid, env, message: sys::enif_make_copy(env, message.as_c_arg()) }
        }
    }

    pub fn is_dead(&self, env: Env) -> bool {
        // SAFETY: `env` is that of the running call, and the pid is a local one.
        unsafe { sys::enif_is_process_alive(env.as_c_arg(), &self.pid) == 0 }
    }
}

impl Sleeper for SleepingProcess {
    /// The message has no sender. The VM drops what a killed process sends from a dirty scheduler,
    /// and the sleepers on a killed process's lease must wake too.
    fn wake(self) {
        // SAFETY: the message lives in `self.env`, which is only freed after this.
        unsafe { sys::enif_send(ptr::null_mut(), &self.pid, self.env, self.message) };
    }
}

impl Drop for SleepingProcess {
    fn drop(&mut self) {
        // SAFETY: the environment is ours, and none of its terms is used again.
        unsafe { sys::enif_free_env(self.env) }
    }
}
