//! Jumps, substreams and moves of any distance.

use super::poly::{Modulus, Poly};
use super::powers::Powers;
use crate::engine::Engine;
use crate::recurrence::Recurrence;
use crate::scrambler::Scrambler;
use crate::xorshift::Xorshift;
use num_bigint::{BigInt, BigUint};
use std::array;

/// A recurrence that has period 2^n - 1 on `N` words, with the polynomials that move it.
pub trait FullPeriod<const N: usize>: Recurrence + Default {
    /// The characteristic polynomial.
    const MODULUS: Modulus<N>;
    /// A jump is 2 to this power steps.
    const JUMP_LOG2: u32;
    /// x^(2^`JUMP_LOG2`) modulo `MODULUS`.
    const JUMP: Poly<N>;

    /// The state one jump after `words`.
    fn jumped(words: [u64; N]) -> [u64; N] {
        Engine::new(Self::default(), words).evaluate(&Self::JUMP)
    }

    /// The tables that make long moves fast, for the engines of this crate.
    #[doc(hidden)]
    fn powers() -> Option<&'static Powers<N>> {
        None
    }
}

impl<R: FullPeriod<N>, S: Scrambler, const N: usize> Xorshift<R, S, N> {
    /// There are 2 to this power substreams before one would wrap round into the first.
    pub fn substreams_log2(&self) -> u32 {
        R::MODULUS.degree - R::JUMP_LOG2
    }

    /// Moves 2^64 words ahead, or 2^512 with 1024 bits of state.
    pub fn jump(&mut self) {
        self.engine.set_words(R::jumped(self.words()));
    }

    /// Moves by `steps` words; backwards if `steps` is negative.
    pub fn advance(&mut self, steps: &BigInt) {
        if steps.bits() > R::MODULUS.degree.into() {
            return self.advance(&(steps % ((BigInt::from(1) << R::MODULUS.degree) - 1)));
        }
        self.apply(&match R::powers() {
            Some(powers) => powers.of_x(steps),
            None => R::MODULUS.power_of_x(steps),
        });
    }

    /// The generator `index` jumps ahead, or `None` if its stream would wrap round.
    pub fn substream(mut self, index: &BigUint) -> Option<Self> {
        (index.bits() <= self.substreams_log2().into()).then(|| {
            self.apply(&match R::powers() {
                Some(powers) => powers.of_jump(index),
                None => R::MODULUS.power(&R::JUMP, index),
            });
            self
        })
    }

    fn apply(&mut self, poly: &Poly<N>) {
        self.engine.set_words(self.engine.evaluate(poly));
    }
}

/// The jump of a two-word engine as a matrix. A jump is linear, so it is the sum of the jumps of
/// the state's 32 nibbles: 32 look-ups in place of 128 dependent steps.
pub(crate) struct JumpMatrix([[[u64; 2]; 16]; 32]);

impl JumpMatrix {
    pub(crate) fn new<R: FullPeriod<2>>() -> Self {
        Self(array::from_fn(|place| {
            array::from_fn(|nibble| {
                let mut words = [0; 2];
                words[place / 16] = (nibble as u64) << (place % 16 * 4);
                Engine::new(R::default(), words).evaluate(&R::JUMP)
            })
        }))
    }

    pub(crate) fn apply(&self, words: [u64; 2]) -> [u64; 2] {
        self.0.iter().enumerate().fold([0; 2], |sum, (place, row)| {
            let image = row[(words[place / 16] >> (place % 16 * 4)) as usize & 15];
            [sum[0] ^ image[0], sum[1] ^ image[1]]
        })
    }
}
