//! A generator behind a spin lock.

use super::sync::{AtomicU8, UnsafeCell, spin, yield_now};
use crate::generator::{Algorithm, Generator};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

/// The states of the lock. `LEASED` means that the lock is not held, but a call is drawing
/// from a copy of the generator. Only `lease.rs` takes the lock in that state.
pub(super) const FREE: u8 = 0;
pub(super) const HELD: u8 = 1;
pub(super) const LEASED: u8 = 2;

/// A generator behind a spin lock.
///
/// A `Mutex` would need a second atomic exchange on unlocking, to see if there are sleepers to
/// wake, and that takes a third of the time of a single draw. No thread sleeps on this lock: a
/// caller that finds it held decides for itself how to wait. A panic does not poison it, since a
/// generator is at a valid position after every word.
///
/// The layout is fixed, so that one build of a library can take over what another has made.
#[repr(C)]
pub struct Shared {
    state: AtomicU8,
    algorithm: Algorithm,
    generator: UnsafeCell<Generator>,
}

// SAFETY: only a `Held` reaches the generator, and the lock lets one exist at a time.
unsafe impl Sync for Shared {}

// A generator is valid whenever a panic interrupts its user.
impl std::panic::RefUnwindSafe for Shared {}

/// Sole access to a [`Shared`] generator.
pub struct Held<'a>(&'a Shared);

impl Deref for Held<'_> {
    type Target = Generator;

    #[inline(always)]
    fn deref(&self) -> &Generator {
        // SAFETY: this is the one `Held`.
        unsafe { &*self.0.generator.get() }
    }
}

impl DerefMut for Held<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Generator {
        // SAFETY: this is the one `Held`, and it is borrowed for as long as the result.
        unsafe { &mut *self.0.generator.get() }
    }
}

impl Drop for Held<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.state.store(FREE, Release);
    }
}

impl Held<'_> {
    /// Releases the lock, and leaves the generator marked as leased.
    pub(super) fn release_leased(self) {
        self.0.state.store(LEASED, Release);
        std::mem::forget(self);
    }
}

impl Shared {
    /// Shares `generator`.
    pub fn new(generator: Generator) -> Self {
        let algorithm = generator.algorithm();
        Self { state: AtomicU8::new(FREE), algorithm, generator: UnsafeCell::new(generator) }
    }

    /// The algorithm, which takes no lock.
    #[inline]
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Takes the lock, however long that needs. It yields the CPU between tries.
    pub fn hold(&self) -> Held<'_> {
        loop {
            match self.try_hold() {
                Some(held) => return held,
                None => yield_now(),
            }
        }
    }

    /// Takes the lock if it is free or about to be. It never sleeps.
    #[inline(always)]
    pub fn try_hold(&self) -> Option<Held<'_>> {
        self.take(FREE).or_else(|| spin(|_| Some(self.take_unless_held()?.0)))
    }

    /// Runs `work` on a copy, unless the lock is held. The generator moves only if that gives a value.
    #[inline(always)]
    pub fn try_update<T>(&self, work: impl FnOnce(&mut Generator) -> Option<T>) -> Option<T> {
        let mut held = self.try_hold()?;
        let mut copy = *held;
        let value = work(&mut copy)?;
        *held = copy;
        Some(value)
    }

    /// Takes the lock if it is in `state`.
    #[inline(always)]
    pub(super) fn take(&self, state: u8) -> Option<Held<'_>> {
        self.state.compare_exchange(state, HELD, Acquire, Relaxed).ok().map(|_| Held(self))
    }

    /// Takes the lock unless it is held, and gives it with the state that it was taken from.
    pub(super) fn take_unless_held(&self) -> Option<(Held<'_>, u8)> {
        // Reading leaves the cache line with the holder, where an exchange would take it away.
        match self.state.load(Relaxed) {
            HELD => None,
            state => Some((self.take(state)?, state)),
        }
    }

    /// Whether the generator is leased, at this moment.
    pub(super) fn is_leased(&self) -> bool {
        self.state.load(Relaxed) == LEASED
    }
}
