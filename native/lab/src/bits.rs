//! A generator's output as the 32-bit pieces that test suites read.

use crate::subject;
use clap::ValueEnum;
use xorshift_core::Xorshift;
use xorshift_core::recurrence::Recurrence;
use xorshift_core::scrambler::Scrambler;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Bits {
    /// Every bit once, from the top down: for 64-bit words, the two halves in turn
    All,
    /// The high 32 bits of each word
    High,
    /// The low 32 bits of each word
    Low,
}

/// What is under test: one generator, or many in turn.
pub trait Words {
    fn bits(&self) -> u32;
    fn next_word(&mut self) -> u64;
    /// What a later run needs to go on from here.
    #[cfg(feature = "testu01")]
    fn place(&self) -> Vec<u64>;
}

pub struct Single<R, S, const N: usize>(pub Xorshift<R, S, N>, pub R);

impl<R: Recurrence, S: Scrambler, const N: usize> Words for Single<R, S, N> {
    fn bits(&self) -> u32 {
        subject::word_bits(self.1)
    }

    #[inline]
    fn next_word(&mut self) -> u64 {
        subject::next_word(&mut self.0, self.1)
    }

    #[cfg(feature = "testu01")]
    fn place(&self) -> Vec<u64> {
        self.0.words().to_vec()
    }
}

pub struct Pieces<W> {
    pub words: W,
    /// Bits not yet handed out, in the low end, and their number.
    pub spare: (u64, u32),
    pub bits: Bits,
    /// Whether the chosen bits of each word come in reverse order.
    pub reversed: bool,
}

impl<W: Words> Pieces<W> {
    #[inline]
    pub fn next(&mut self) -> u32 {
        let (spare, count) = self.spare;
        if count >= 32 {
            self.spare.1 -= 32;
            return (spare >> (count - 32)) as u32;
        }
        let (word, width) = (self.words.next_word(), self.words.bits());
        let (chosen, width) = match self.bits {
            Bits::All => (word, width),
            Bits::High => (word >> (width - 32), 32),
            Bits::Low => (word & u64::from(u32::MAX), 32),
        };
        let chosen = if self.reversed { chosen.reverse_bits() >> (64 - width) } else { chosen };
        self.spare = (chosen, count + width - 32);
        ((spare << (32 - count)) | (chosen >> self.spare.1)) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use xorshift_core::seed::Seed;
    use xorshift_core::{Shifts116, Xorshift116Plus};

    #[test]
    fn pieces_spell_the_chosen_bits_of_58_bit_words() {
        for (bits, range) in [(Bits::All, 0..58), (Bits::High, 0..32), (Bits::Low, 26..58)] {
            for reversed in [false, true] {
                let mut rng = Xorshift116Plus::seeded(Seed::Integer(1)).unwrap();
                let words = Single(rng, Shifts116::default());
                let mut pieces = Pieces { words, spare: (0, 0), bits, reversed };
                let expected: String = (0..64)
                    .map(|_| format!("{:058b}", rng.next_word())[range.clone()].to_string())
                    .map(|digits| if reversed { digits.chars().rev().collect() } else { digits })
                    .collect();
                let got: String =
                    (0..expected.len() / 32).map(|_| format!("{:032b}", pieces.next())).collect();
                assert_eq!(got, expected);
            }
        }
    }
}
