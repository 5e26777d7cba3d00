//! The callbacks that make `xorshift_nif` a tracer module (see OTP's `erl_tracer`), for replay in
//! tests. `xorshift_tracing.erl` is their only user.
//!
//! A process can't serve as the tracer, since the VM may delay the trace messages about one process
//! while later ones about another arrive. These callbacks run inside the traced operation and
//! append to one queue. So an event is in the queue before anything that it causes, and a child's
//! start is there before the child runs.
//!
//! The tracer's state is the pid of the process that reads the queue. Before OTP 27 two more states
//! keep a supervisor untraced unless a traced process is asking it for a child. `{client, Pid}` sees
//! those requests begin and end, and `{supervisor, Pid}` is enabled only for a supervisor that has one.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term;
use rustler::env::{OwnedEnv, SavedTerm};
use rustler::{Atom, Encoder, LocalPid, Term};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

rustler::atoms! {
    spawned, exit, call, return_from, exception_from, trace_status,
    trace_ = "trace", discard, remove, extra, match_spec_result, traced, client, supervisor,
}

/// A process that adds to a long queue sleeps, so that processes which do nothing but spawn can't
/// outrun the reader. It sleeps for the time that its event took to copy, which stands for the event's
/// size, once for each `EVENTS_PER_COPY` events that are waiting.
const EVENTS_PER_COPY: u32 = 16;
/// The system can't sleep for less. For small events this is reached at a few thousand.
const SHORTEST_SLEEP: Duration = Duration::from_micros(50);
/// This is the VM's time slice. Only an event that is itself slow to copy sleeps longer.
const LONGEST_SLEEP: Duration = Duration::from_millis(1);

#[derive(Default)]
struct Queue {
    /// The environment that keeps the events.
    env: OwnedEnv,
    events: Vec<SavedTerm>,
}

static QUEUE: Mutex<Option<Queue>> = Mutex::new(None);
/// Each traced process that is waiting for a supervisor to start a child, with that supervisor.
static REQUESTS: Mutex<Vec<(LocalPid, LocalPid)>> = Mutex::new(Vec::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The role in a tracer's state, if it has one, and the reader.
fn decode_state(state: Term) -> Option<(Option<Atom>, LocalPid)> {
    match term::fields(state) {
        Some([role, reader]) => Some((role.decode().ok(), reader.decode().ok()?)),
        None => Some((None, state.decode().ok()?)),
    }
}

/// Tells the VM which events are wanted. Once the reader has exited, the VM removes the tracer.
pub fn enabled<'a>(this: &Call<'a>, [tag, state, tracee]: [Term<'a>; 3]) -> Result<'a> {
    let wanted = [spawned(), exit(), call(), return_from(), exception_from(), trace_status()];
    let is_asked = || lock(&REQUESTS).iter().any(|&(_, asked)| tracee.decode().ok() == Some(asked));
    let answer = match decode_state(state).filter(|(_, reader)| reader.is_alive(this.env)) {
        None if term::is(tag, trace_status()) => remove(),
        Some((role, _)) if role == Some(supervisor()) && !is_asked() => discard(),
        Some(_) if wanted.into_iter().any(|atom| term::is(tag, atom)) => trace_(),
        _ => discard(),
    };
    Ok(answer.encode(this.env))
}

/// Records an event. The detail of `spawned` is `{Parent, Call}`, and that of `call` is the message of
/// its match specification. Nothing else is kept, since a call's arguments may hold a server's state.
pub fn trace<'a>(this: &Call<'a>, args: [Term<'a>; 5]) -> Result<'a> {
    let [tag, state, tracee, about, options] = args;
    let (role, reader) = decode_state(state).ok_or_else(|| Fault::expected("a pid", state))?;
    let message = options.map_get(match_spec_result()).ok();
    if role == Some(client()) || term::is(tag, exit()) {
        note_request(tracee, message);
    }
    if term::is(tag, spawned()) {
        append(this, reader, (tag, tracee, (about, options.map_get(extra()).ok())));
    } else if role != Some(client()) {
        append(this, reader, (tag, tracee, message));
    }
    Ok(traced().encode(this.env))
}

/// Notes that `client` is waiting for this supervisor, or for none.
fn note_request(client: Term, supervisor: Option<Term>) {
    let Ok(client) = client.decode::<LocalPid>() else { return };
    let mut requests = lock(&REQUESTS);
    requests.retain(|&(waiting, _)| waiting != client);
    requests.extend(supervisor.and_then(|pid| Some((client, pid.decode().ok()?))));
}

/// Appends an event to the queue, and sends `traced` to the reader if the queue was empty.
fn append(this: &Call, reader: LocalPid, event: impl Encoder) {
    let mut guard = lock(&QUEUE);
    let (Queue { env, events }, start) = (guard.get_or_insert_default(), Instant::now());
    events.push(env.run(|own| env.save(event.encode(own))));
    let (waiting, copy) = (events.len() as u32 - 1, start.elapsed());
    drop(guard);

    let sleep = (copy * (waiting / EVENTS_PER_COPY)).min(LONGEST_SLEEP.max(4 * copy));
    if waiting == 0 {
        // A reader that has exited needs no notice.
        let _ = this.env.send(&reader, traced());
    } else if sleep >= SHORTEST_SLEEP {
        thread::sleep(sleep);
    }
}

/// Empties the queue, and returns its events from the oldest on, each as `{Tag, Tracee, Detail}`.
pub fn take_events<'a>(this: &Call<'a>, []: [Term<'a>; 0]) -> Result<'a> {
    let Some(Queue { env, events }) = lock(&QUEUE).take() else {
        return Ok(Term::list_new_empty(this.env));
    };
    let copy = |event: &SavedTerm| env.run(|own| event.load(own).in_env(this.env));
    Ok(Vec::from_iter(events.iter().map(copy)).encode(this.env))
}
