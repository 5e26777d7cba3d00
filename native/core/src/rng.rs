//! The `rand_core` traits, for use with the `rand` crates.

use crate::recurrence::Recurrence;
use crate::scrambler::Scrambler;
use crate::seed::Seed;
use crate::vector::{self, Fill, Format};
use crate::xorshift::Xorshift;
use rand_core::{Infallible, SeedableRng, TryRng, utils};

/// A `u32` is the high bits of a word. A `u64` is a whole word, or, with narrower words, two `u32`s,
/// the first one on top. Bytes are little-endian `u64`s.
impl<R: Recurrence, S: Scrambler, const N: usize> TryRng for Xorshift<R, S, N>
where
    Self: Fill,
{
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_word() >> (self.engine.recurrence().bits() - 32)) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        if self.engine.recurrence().bits() == 64 {
            return Ok(self.next_word());
        }
        Ok((u64::from(self.try_next_u32()?) << 32) | u64::from(self.try_next_u32()?))
    }

    fn try_fill_bytes(&mut self, mut bytes: &mut [u8]) -> Result<(), Infallible> {
        if self.engine.recurrence().bits() == 64 {
            let (words, rest) = bytes.split_at_mut(bytes.len() / 8 * 8);
            vector::fill_initialised(self, vector::Path::active(), Format::Words, words);
            bytes = rest;
        }
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

/// The state of a generator with `N` words, as little-endian bytes.
#[derive(Clone, Debug)]
pub struct StateBytes<const N: usize>(pub [[u8; 8]; N]);

impl<const N: usize> Default for StateBytes<N> {
    fn default() -> Self {
        Self([[0; 8]; N])
    }
}

impl<const N: usize> AsRef<[u8]> for StateBytes<N> {
    fn as_ref(&self) -> &[u8] {
        self.0.as_flattened()
    }
}

impl<const N: usize> AsMut<[u8]> for StateBytes<N> {
    fn as_mut(&mut self) -> &mut [u8] {
        self.0.as_flattened_mut()
    }
}

/// `from_seed` can't fail, so the all-zero seed stands for `seed_from_u64(0)`.
macro_rules! seedable {
    ($words:literal, $seed:ty) => {
        impl<R: Recurrence + Default, S: Scrambler> SeedableRng for Xorshift<R, S, $words> {
            type Seed = $seed;

            fn from_seed(seed: $seed) -> Self {
                let words: [u64; $words] = utils::read_words(seed.as_ref());
                Self::seeded(Seed::Words(&words)).unwrap_or_else(|_| Self::seed_from_u64(0))
            }

            fn seed_from_u64(seed: u64) -> Self {
                Self::seeded(Seed::Integer(seed)).expect("SplitMix64 skips zero words")
            }
        }
    };
}

// A macro, because stable Rust can't write `[u8; 8 * N]`.
seedable!(2, [u8; 16]);
seedable!(4, [u8; 32]);
seedable!(16, StateBytes<16>);
