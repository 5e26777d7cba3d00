//! The synchronisation primitives that this folder uses. `tests/lock.rs` puts loom's models in its
//! place.

pub use std::cell::UnsafeCell;
pub use std::sync::atomic::{AtomicPtr, AtomicU8, AtomicUsize};
pub use std::thread::yield_now;

use std::hint::spin_loop;
use std::time::{Duration, Instant};

/// How long to spin. This is longer than any draw that is made under the spin lock, unless the
/// operating system has taken the CPU from its thread.
const SPIN: Duration = Duration::from_micros(100);
/// This many pauses of the CPU take about a microsecond.
const ROUND: u32 = 64;

/// Repeats `attempt` until it gives a value, for a short time at most. Its argument says whether the
/// wait has already lasted longer than a single draw does.
#[cold]
pub fn spin<T>(mut attempt: impl FnMut(bool) -> Option<T>) -> Option<T> {
    // Most waits end before the clock is first read.
    let mut start = None;
    loop {
        for _ in 0..ROUND {
            match attempt(start.is_some()) {
                None => spin_loop(),
                value => return value,
            }
        }
        match start.get_or_insert_with(Instant::now).elapsed() {
            waited if waited > SPIN => return None,
            // The holder may be waiting for this very CPU.
            waited if waited > SPIN / 2 => yield_now(),
            _ => {}
        }
    }
}

/// Waits long enough for a thread that is spinning to take a free lock.
#[cold]
pub fn stand_aside() {
    (0..ROUND).for_each(|_| spin_loop());
}
