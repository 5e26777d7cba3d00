//! An engine and a scrambler together.

use crate::engine::Engine;
use crate::recurrence::Recurrence;
use crate::scrambler::Scrambler;
use crate::seed::{self, Seed, SeedError};
use std::marker::PhantomData;

/// A generator: an [`Engine`] with recurrence `R` and `N` words, read through the scrambler `S`.
///
/// It is `Copy`, and a copy repeats the original's numbers. Pass `&mut` to share a stream.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Xorshift<R, S, const N: usize> {
    pub(crate) engine: Engine<R, N>,
    scrambler: PhantomData<S>,
}

impl<R: Recurrence + PartialEq, S, const N: usize> PartialEq for Xorshift<R, S, N> {
    fn eq(&self, other: &Self) -> bool {
        self.engine == other.engine
    }
}

impl<R: Recurrence, S: Scrambler, const N: usize> From<Engine<R, N>> for Xorshift<R, S, N> {
    fn from(engine: Engine<R, N>) -> Self {
        Self { engine, scrambler: PhantomData }
    }
}

impl<R: Recurrence, S: Scrambler, const N: usize> Xorshift<R, S, N> {
    /// A generator from a seed.
    pub fn seeded(seed: Seed) -> Result<Self, SeedError>
    where
        R: Default,
    {
        let recurrence = R::default();
        Ok(Engine::new(recurrence, seed::words(seed, recurrence.mask())?).into())
    }

    /// The next output word.
    #[inline(always)]
    pub fn next_word(&mut self) -> u64 {
        let recurrence = self.engine.recurrence();
        S::scramble(self.engine.step(), recurrence.bits()) & recurrence.mask()
    }

    /// The list seed that continues this stream.
    pub fn words(&self) -> [u64; N] {
        self.engine.words()
    }
}
