//! What the lock in `shared.rs` is made of. `tests/lock.rs` puts loom's models in its place.

pub use std::cell::UnsafeCell;
pub use std::hint::spin_loop;
pub use std::sync::atomic::AtomicBool;
pub use std::thread::yield_now;

/// Enough tries to outwait another thread's short draw: some tens of microseconds at most.
pub const SPINS: u32 = 1000;
