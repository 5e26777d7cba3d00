//! The synchronisation primitives that this folder uses. `tests/lock.rs` puts loom's models in its
//! place.

pub use std::cell::UnsafeCell;
pub use std::sync::atomic::{AtomicPtr, AtomicU8, AtomicUsize};
pub use std::thread::yield_now;

use std::time::{Duration, Instant};

/// How long to spin. This is longer than any draw that is made under the spin lock, unless the
/// operating system has taken the CPU from its thread.
const SPIN: Duration = Duration::from_micros(100);

/// Repeats `attempt` until it gives a value, for a short time at most.
#[cold]
pub fn spin<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let mut start = None;
    loop {
        // Most waits end before the clock is first read.
        for _ in 0..64 {
            match attempt() {
                None => std::hint::spin_loop(),
                value => return value,
            }
        }
        if start.get_or_insert_with(Instant::now).elapsed() > SPIN {
            return None;
        }
    }
}
