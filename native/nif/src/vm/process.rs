//! A process that waits in a `receive` for a message from native code.

use rustler::sys::{self, ErlNifEnv, ErlNifPid, ErlNifTerm};
use rustler::{Env, Term};
use std::time::Duration;
use std::{ptr, thread};
use xorshift_core::Sleeper;

/// During a hot upgrade, one build of the library may make this value and another may use it, so
/// the layout is fixed.
#[repr(C)]
pub struct SleepingProcess {
    pid: ErlNifPid,
    /// A process-independent environment, which keeps `message` alive after the call to `wait` has
    /// returned.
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

    /// Sends the message to the process, and returns whether that succeeded.
    ///
    /// # Safety
    ///
    /// `caller` must be the environment of the running call, or null on a thread that is not the
    /// VM's. The message must not have been sent yet.
    unsafe fn send(&self, caller: *mut ErlNifEnv) -> bool {
        // SAFETY: the caller's promise, and the message lives in `self.env`.
        unsafe { sys::enif_send(caller, &self.pid, self.env, self.message) != 0 }
    }
}

/// Wakes these processes on behalf of the call that `env` belongs to.
pub fn wake_all(env: Env, mut sleepers: Vec<SleepingProcess>) {
    // The VM refuses to send a message for a process that was killed while on a dirty scheduler.
    // The processes that wait for its lease must wake all the same, so any message that was refused
    // is sent again without a sender. SAFETY: `env` is that of the running call, and a sleeper
    // whose message has gone is dropped.
    sleepers.retain(|sleeper| !unsafe { sleeper.send(env.as_c_arg()) } && !sleeper.is_dead(env));
    if !sleepers.is_empty() {
        wake_without_sender(sleepers);
    }
}

/// Sends the messages from a new thread, since `erl_nif` allows a message without a sender only on
/// a thread that is not the VM's.
#[cold]
fn wake_without_sender(mut sleepers: Vec<SleepingProcess>) {
    while !sleepers.is_empty() {
        let send_all = || {
            for sleeper in sleepers.drain(..) {
                // SAFETY: this is our own thread, and the sleeper is dropped next.
                unsafe { sleeper.send(ptr::null_mut()) };
            }
        };
        // The join waits until the thread has left this library's code, which may be unloaded next.
        let joined = thread::scope(|scope| {
            thread::Builder::new().spawn_scoped(scope, send_all).map(|thread| thread.join().is_ok())
        });
        // If no thread could be started, this pauses and tries again. Giving up would leave the
        // sleepers asleep for ever.
        if joined.is_err() {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Sleeper for SleepingProcess {
    /// A call normally wakes its sleepers through [`wake_all`]. This runs only when a panic drops a
    /// lease that has not been ended.
    fn wake(self) {
        wake_without_sender(vec![self]);
    }
}

impl Drop for SleepingProcess {
    fn drop(&mut self) {
        // SAFETY: the environment is ours, and none of its terms is used again.
        unsafe { sys::enif_free_env(self.env) }
    }
}
