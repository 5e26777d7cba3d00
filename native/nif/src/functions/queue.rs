//! The two words that a handle keeps of its queue. `xorshift_queue.erl` has the rest, and the reasons.
//!
//! They decide only whose turn it is. That calls are atomic rests on the lock alone.

use crate::source::handle::{Handle, caller};
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::{atoms, term};
use rustler::{Encoder, Term};
use std::sync::atomic::Ordering::Relaxed;

/// Makes the calling process the last place in the queue, and gives the one before it, or `none`.
pub fn join<'a>(call: &Call<'a>, [handle]: [Term<'a>; 1]) -> Result<'a> {
    Ok(match Handle::decode(handle)?.resource.last_place.swap(caller(call), Relaxed) {
        0 => atoms::none().encode(call.env),
        // SAFETY: nothing but a local pid is ever stored there.
        pid => unsafe { term::immediate(call.env, pid) },
    })
}

/// Lets the calling process pass the queue, and says whether the lock is free.
pub fn claim<'a>(call: &Call<'a>, [handle]: [Term<'a>; 1]) -> Result<'a> {
    let resource = Handle::decode(handle)?.resource;
    resource.first_waiter.store(caller(call), Relaxed);
    Ok(resource.shared.try_hold().is_some().encode(call.env))
}

/// Ends the caller's turn. If its place is the last, the queue is empty.
pub fn leave<'a>(call: &Call<'a>, [handle, place]: [Term<'a>; 2]) -> Result<'a> {
    let (resource, place) = (Handle::decode(handle)?.resource, term::bits(place.as_c_arg()));
    let _ = resource.first_waiter.compare_exchange(caller(call), 0, Relaxed, Relaxed);
    let _ = resource.last_place.compare_exchange(place, 0, Relaxed, Relaxed);
    Ok(rustler::types::atom::ok().encode(call.env))
}
