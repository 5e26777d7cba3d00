//! A generator that threads share.

use crate::generator::{Algorithm, Generator};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::{hint, thread};

/// Enough to outwait another thread's short draw: some tens of microseconds at most.
const SPINS: u32 = 1000;

/// A generator behind a lock.
///
/// A panic does not poison it. Work that can fail or panic runs on a copy and assigns the copy
/// back at the end, so the generator is at a valid position whatever happened.
///
/// A mutex costs two atomic exchanges, which is a third of a single draw. So a state of two words
/// lives behind a flag, which costs one. Longer work takes the mutex as well, for others to sleep on.
pub struct Shared {
    algorithm: Algorithm,
    taken: AtomicBool,
    pair: [AtomicU64; 2],
    generator: Mutex<Generator>,
}

/// Sole access to the `pair` of a [`Shared`].
struct Taken<'a>(&'a Shared);

impl Taken<'_> {
    #[inline(always)]
    fn load(&self) -> Option<Generator> {
        Generator::from_pair(
            self.0.algorithm,
            self.0.pair.each_ref().map(|word| word.load(Relaxed)),
        )
    }

    #[inline(always)]
    fn store(&self, generator: &Generator) {
        self.0.pair.iter().zip(generator.pair()).for_each(|(slot, word)| slot.store(word, Relaxed));
    }
}

impl Drop for Taken<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.taken.store(false, Release);
    }
}

/// Sole access to a [`Shared`] generator.
pub struct Held<'a> {
    taken: Option<Taken<'a>>,
    generator: MutexGuard<'a, Generator>,
}

impl Deref for Held<'_> {
    type Target = Generator;

    fn deref(&self) -> &Generator {
        &self.generator
    }
}

impl DerefMut for Held<'_> {
    fn deref_mut(&mut self) -> &mut Generator {
        &mut self.generator
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.taken.iter().for_each(|taken| taken.store(&self.generator));
    }
}

impl Shared {
    /// Shares `generator`.
    pub fn new(generator: Generator) -> Self {
        let (algorithm, pair) = (generator.algorithm(), generator.pair().map(AtomicU64::new));
        Self { algorithm, taken: false.into(), pair, generator: Mutex::new(generator) }
    }

    /// The algorithm, which takes no lock.
    #[inline]
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Takes the lock, however long that needs.
    pub fn hold(&self) -> Held<'_> {
        let mut generator = self.generator.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match self.complete(&mut generator) {
                Some(taken) => return Held { taken, generator },
                None => thread::yield_now(),
            }
        }
    }

    /// Takes the lock if it is free or about to be. It never sleeps.
    #[inline]
    pub fn try_hold(&self) -> Option<Held<'_>> {
        let mut generator = spin(|| match self.generator.try_lock() {
            Ok(guard) => Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        })?;
        Some(Held { taken: self.complete(&mut generator)?, generator })
    }

    /// Runs a moment's `work`, unless the generator is busy. It moves only if that gives a value.
    /// With `SURE` the work can't fail, and a large state is not copied for it.
    #[inline(always)]
    pub fn briefly<const SURE: bool, T>(
        &self,
        work: impl FnOnce(&mut Generator) -> Option<T>,
    ) -> Option<T> {
        if self.algorithm.state_words() > 2 {
            return self.briefly_large::<SURE, T>(work);
        }
        let taken = self.take()?;
        let mut generator = taken.load()?;
        let value = work(&mut generator)?;
        taken.store(&generator);
        Some(value)
    }

    #[inline(never)]
    fn briefly_large<const SURE: bool, T>(
        &self,
        work: impl FnOnce(&mut Generator) -> Option<T>,
    ) -> Option<T> {
        let mut held = self.try_hold()?;
        if SURE {
            return work(&mut held);
        }
        let mut copy = *held;
        work(&mut copy).inspect(|_| *held = copy)
    }

    #[inline(always)]
    fn take(&self) -> Option<Taken<'_>> {
        (!self.taken.swap(true, Acquire)).then(|| Taken(self))
    }

    /// Takes the flag too if the state lives behind it, and brings `generator` up to date.
    #[inline]
    fn complete(&self, generator: &mut Generator) -> Option<Option<Taken<'_>>> {
        if self.algorithm.state_words() > 2 {
            return Some(None);
        }
        let taken = spin(|| self.take())?;
        *generator = taken.load().expect("a generator never reaches the zero state");
        Some(Some(taken))
    }
}

#[inline]
fn spin<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..SPINS).find_map(|_| {
        attempt().or_else(|| {
            hint::spin_loop();
            None
        })
    })
}
