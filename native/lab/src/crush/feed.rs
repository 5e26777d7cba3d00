//! How a generator's words become the two kinds of input that TestU01 asks for.
//!
//! The paper does not describe its feed, but its table of xorshift128+ shows what it was: only
//! whole words as uniforms, and pieces from the low end, give the systematic failures of the
//! triples 25, 8, 55 and 29, 13, 7.

use crate::bits::{Bits, Pieces, Words};
use clap::ValueEnum;

/// The values of `--bits`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Choice {
    /// The paper's feed: a uniform is a whole word, and 32-bit pieces take every bit once, from
    /// the low end of each word up
    Paper,
    /// Uniforms and pieces are both 32 bits, which take every bit once, from the top down
    All,
    /// Uniforms and pieces are both the high 32 bits of a word
    High,
    /// Uniforms and pieces are both the low 32 bits of a word
    Low,
}

impl Choice {
    /// The bits that [`Pieces`] takes, for the feeds that make uniforms from pieces too.
    pub fn pieces(self) -> Option<Bits> {
        match self {
            Self::Paper => None,
            Self::All => Some(Bits::All),
            Self::High => Some(Bits::High),
            Self::Low => Some(Bits::Low),
        }
    }
}

/// The input of TestU01.
pub trait Feed {
    /// The next number in [0, 1).
    fn uniform(&mut self) -> f64;
    /// The next 32 bits.
    fn piece(&mut self) -> u32;
    /// What a later run needs to go on from here: the spare bits with their number, and the place
    /// of the words.
    fn place(&self) -> ((u64, u32), Vec<u64>);
}

impl<W: Words> Feed for Pieces<W> {
    #[inline]
    fn uniform(&mut self) -> f64 {
        f64::from(self.next()) / (1u64 << 32) as f64
    }

    #[inline]
    fn piece(&mut self) -> u32 {
        self.next()
    }

    fn place(&self) -> ((u64, u32), Vec<u64>) {
        (self.spare, self.words.place())
    }
}

/// The paper's feed.
pub struct Paper<W> {
    pub words: W,
    /// The bits that the last piece left of its word, in the low end, and their number. They wait
    /// for the next piece, even if uniforms are drawn first.
    pub spare: (u64, u32),
    /// Whether the bits of each whole word are reversed before anything else.
    pub reversed: bool,
}

impl<W: Words> Paper<W> {
    #[inline]
    fn word(&mut self) -> u64 {
        let word = self.words.next_word();
        if self.reversed { word.reverse_bits() >> (64 - self.words.bits()) } else { word }
    }
}

impl<W: Words> Feed for Paper<W> {
    #[inline]
    fn uniform(&mut self) -> f64 {
        const BELOW_ONE: f64 = 1f64.next_down();
        let uniform = (self.word() << (64 - self.words.bits())) as f64 / (1u128 << 64) as f64;
        // The very largest words round to 1, with which TestU01 would index past its tables.
        if uniform < BELOW_ONE { uniform } else { BELOW_ONE }
    }

    #[inline]
    fn piece(&mut self) -> u32 {
        let (spare, count) = self.spare;
        if count >= 32 {
            self.spare = (spare >> 32, count - 32);
            return spare as u32;
        }
        let (word, needed) = (self.word(), 32 - count);
        self.spare = (word >> needed, self.words.bits() - needed);
        (spare | (word << count)) as u32
    }

    fn place(&self) -> ((u64, u32), Vec<u64>) {
        (self.spare, self.words.place())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::vec;

    struct Given(u32, vec::IntoIter<u64>);

    impl Words for Given {
        fn bits(&self) -> u32 {
            self.0
        }

        fn next_word(&mut self) -> u64 {
            self.1.next().unwrap()
        }

        fn place(&self) -> Vec<u64> {
            Vec::new()
        }
    }

    fn paper(width: u32, words: &[u64], reversed: bool) -> Paper<Given> {
        Paper { words: Given(width, Vec::from(words).into_iter()), spare: (0, 0), reversed }
    }

    #[test]
    fn a_uniform_is_a_whole_word_over_two_to_its_width() {
        for width in [58, 64] {
            let (least, half) = (0.5f64.powi(width as i32), 1 << (width - 1));
            let words = [1, half, u64::MAX >> (64 - width)];
            for (reversed, first, second) in [(false, least, 0.5), (true, 0.5, least)] {
                let mut feed = paper(width, &words, reversed);
                assert_eq!(words.map(|_| feed.uniform()), [first, second, 1f64.next_down()]);
            }
        }
    }

    #[test]
    fn pieces_take_every_bit_once_from_the_low_end_up() {
        for (width, reversed) in [(58, false), (58, true), (64, false), (64, true)] {
            let word = |i: u64| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - width);
            let words = Vec::from_iter((1..=64).map(word));
            let bit = |word: u64, i| (word >> if reversed { width - 1 - i } else { i }) & 1;
            let expected: Vec<u64> =
                words.iter().flat_map(|&word| (0..width).map(move |i| bit(word, i))).collect();
            let mut feed = paper(width, &words, reversed);
            let pieces = (0..2 * width).map(|_| u64::from(feed.piece()));
            let got = pieces.flat_map(|piece| (0..32).map(move |i| (piece >> i) & 1));
            assert_eq!(Vec::from_iter(got), expected);
        }
    }

    #[test]
    fn a_uniform_leaves_the_spare_bits_for_the_next_piece() {
        let mut feed = paper(64, &[(7 << 32) | 5, 1 << 62], false);
        assert_eq!((feed.piece(), feed.uniform(), feed.piece()), (5, 0.25, 7));
    }
}
