//! The callbacks that make `xorshift_nif` a tracer module (see OTP's `erl_tracer`), for replay in
//! tests. `xorshift_tracing.erl` is their only user.
//!
//! A tracer that is a process gets messages, and the VM may hold those of one process back while
//! later ones from another arrive. These callbacks run inside the traced operation and append to one
//! queue. So an event is in the queue before anything that it causes, and a child's start is there
//! before the child runs.
//!
//! The tracer's state is the pid of the process that reads the queue.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term;
use rustler::env::{OwnedEnv, SavedTerm};
use rustler::{Encoder, LocalPid, Term};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

rustler::atoms! {
    spawned, exit, call, return_from, exception_from, trace_status,
    trace_ = "trace", discard, remove, extra, match_spec_result, traced,
}

/// Beyond this many unread events, a process sleeps for each one that it adds. So processes that do
/// nothing but spawn can't outrun the reader, and memory stays level.
const BACKLOG: usize = 5_000;
/// The sleep grows with the backlog, up to the VM's time slice.
const LONGEST_SLEEP: Duration = Duration::from_millis(1);

#[derive(Default)]
struct Queue {
    /// The environment that keeps the events.
    env: OwnedEnv,
    events: Vec<SavedTerm>,
}

fn queue() -> MutexGuard<'static, Option<Queue>> {
    static QUEUE: Mutex<Option<Queue>> = Mutex::new(None);
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Tells the VM which events are wanted. Once the reader has exited, the VM removes the tracer.
pub fn enabled<'a>(this: &Call<'a>, [tag, reader, _tracee]: [Term<'a>; 3]) -> Result<'a> {
    let is_alive = || reader.decode().is_ok_and(|pid: LocalPid| pid.is_alive(this.env));
    let wanted = [spawned(), exit(), call(), return_from(), exception_from(), trace_status()];
    let answer = match wanted.into_iter().any(|atom| term::is(tag, atom)) {
        true if is_alive() => trace_(),
        true if term::is(tag, trace_status()) => remove(),
        _ => discard(),
    };
    Ok(answer.encode(this.env))
}

/// Appends `{Tag, Tracee, Detail}` to the queue, and sends `traced` to the reader if that was empty.
///
/// The detail of `spawned` is `{Parent, Call}`, and that of `call` is the message of its match
/// specification. Nothing else is copied, since a call's arguments may hold a server's whole state.
pub fn trace<'a>(
    this: &Call<'a>,
    [tag, reader, tracee, about, options]: [Term<'a>; 5],
) -> Result<'a> {
    let reader: LocalPid = reader.decode().map_err(|_| Fault::expected("a pid", reader))?;
    let mut guard = queue();
    let Queue { env, events } = guard.get_or_insert_default();
    events.push(env.run(|own| {
        let detail = match term::is(tag, spawned()) {
            true => (about, options.map_get(extra()).ok()).encode(own),
            false => options.map_get(match_spec_result()).ok().encode(own),
        };
        env.save((tag, tracee, detail).encode(own))
    }));
    let length = events.len();
    drop(guard);

    if length == 1 {
        // A reader that has exited needs no notice.
        let _ = this.env.send(&reader, traced());
    } else if length > BACKLOG {
        thread::sleep(Duration::from_micros((length / 100) as u64).min(LONGEST_SLEEP));
    }
    Ok(traced().encode(this.env))
}

/// Empties the queue, and returns its events from the oldest on.
pub fn take_events<'a>(this: &Call<'a>, []: [Term<'a>; 0]) -> Result<'a> {
    let Some(Queue { env, events }) = queue().take() else {
        return Ok(Term::list_new_empty(this.env));
    };
    let copy = |event: &SavedTerm| env.run(|own| event.load(own).in_env(this.env));
    Ok(Vec::from_iter(events.iter().map(copy)).encode(this.env))
}
