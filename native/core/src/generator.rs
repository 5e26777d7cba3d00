//! The algorithms that the BEAM sees, behind one type chosen at run time.

use crate::algorithms::*;
use crate::engine::Engine;
use crate::jump::product_nanos;
use crate::recurrence::Recurrence;
use crate::scrambler::Scrambler;
use crate::seed::{self, Key, Seed, SeedError};
use crate::vector::{Fill, Format, Path, Sealed};
use crate::xorshift::Xorshift;
use num_bigint::{BigInt, BigUint, Sign};
use std::mem::MaybeUninit;

/// Defines [`Algorithm`], `AnyXorshift` and `with_xorshift!` from the table below.
macro_rules! algorithms {
    ($($variant:ident: $name:literal, $rng:ty, $weak:literal, $otp:expr;)*) => {
        /// An algorithm, by its name on the BEAM.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs)]
        #[repr(u8)]
        pub enum Algorithm { $($variant),* }

        impl Algorithm {
            /// Every algorithm, in the order of the variants.
            pub const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            const FACTS: &[Facts] = &[$(Facts {
                name: $name,
                size: <$rng>::SIZE,
                weak_low_bits: $weak,
                in_otp: $otp,
            }),*];
        }

        #[derive(Clone, Copy, Debug, PartialEq)]
        #[repr(u8)]
        enum AnyXorshift { $($variant($rng)),* }

        impl AnyXorshift {
            fn seeded(algorithm: Algorithm, seed: Seed) -> Result<Self, SeedError> {
                match algorithm { $(Algorithm::$variant => <$rng>::seeded(seed).map(Self::$variant)),* }
            }

            #[inline(always)]
            fn from_pair(algorithm: Algorithm, pair: [u64; 2]) -> Option<Self> {
                match algorithm { $(Algorithm::$variant => <$rng>::from_pair(pair).map(Self::$variant)),* }
            }

            #[inline(always)]
            fn algorithm(&self) -> Algorithm {
                match self { $(Self::$variant(_) => Algorithm::$variant),* }
            }
        }

        /// Evaluates `$body` with `$bound` bound to the concrete generator.
        macro_rules! with_xorshift {
            ($xorshift:expr, $bound:ident => $body:expr) => {
                match $xorshift { $(AnyXorshift::$variant($bound) => $body),* }
            };
        }
    };
}

// The name on the BEAM, the generator, the weak low bits that it declares to `rand`, and OTP's own
// algorithm for the same stream.
algorithms! {
    Xorshift116Plus:     "xorshift116plus",     Xorshift116Plus,     1, Some(Algorithm::Exsp);
    Xorshift128Plus:     "xorshift128plus",     Xorshift128Plus,     1, None;
    Xorshift1024Plus:    "xorshift1024plus",    Xorshift1024Plus,    1, None;
    Exsp:                "exsp",                Xorshift116Plus,     1, Some(Algorithm::Exsp);
    Exsss:               "exsss",               Xorshift116StarStar, 0, Some(Algorithm::Exsss);
    Exs1024s:            "exs1024s",            Xorshift1024Star,    3, Some(Algorithm::Exs1024s);
    Xorshift116StarStar: "xorshift116starstar", Xorshift116StarStar, 0, Some(Algorithm::Exsss);
}

struct Facts {
    name: &'static str,
    /// The bits in a word, and the words in the state.
    size: (u32, usize),
    weak_low_bits: u32,
    in_otp: Option<Algorithm>,
}

impl<R: Recurrence + Default, S: Scrambler, const N: usize> Xorshift<R, S, N> {
    const SIZE: (u32, usize) = (R::FIXED.expect("the table has fixed shifts").bits, N);

    #[inline(always)]
    fn from_pair(pair: [u64; 2]) -> Option<Self> {
        Some(Engine::new(R::default(), pair[..].try_into().ok()?).into())
    }
}

impl Algorithm {
    #[inline(always)]
    const fn facts(self) -> &'static Facts {
        &Self::FACTS[self as usize]
    }

    /// OTP's own algorithm for the same stream, which may be this one.
    #[inline]
    pub const fn in_otp(self) -> Option<Self> {
        self.facts().in_otp
    }

    /// The name on the BEAM.
    pub const fn name(self) -> &'static str {
        self.facts().name
    }

    /// The width of a word.
    #[inline]
    pub const fn bits(self) -> u32 {
        self.facts().size.0
    }

    /// The number of words in the state.
    #[inline]
    pub const fn state_words(self) -> usize {
        self.facts().size.1
    }

    /// The low bits that `rand` drops when it joins words.
    pub const fn weak_low_bits(self) -> u32 {
        self.facts().weak_low_bits
    }

    /// A generous estimate of the nanoseconds that [`Generator::advance`] or
    /// [`Generator::substream`] takes for a number of this many bits, for scheduling. It covers the
    /// making of tables on first use.
    pub fn advance_nanos(self, bits: u64) -> u64 {
        let words = self.state_words() as u64;
        let product = 2 * words * (words + 1) * product_nanos() + 20;
        3 * bits.min(64 * words) * product + 1000 * words + bits
    }
}

/// A generator of any [`Algorithm`].
///
/// It is `Copy`, and a copy repeats the original's numbers. Pass `&mut` to share a stream.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Generator {
    xorshift: AnyXorshift,
}

impl Generator {
    /// A generator from a seed, in the state that OTP's `rand` gives where it has the algorithm.
    pub fn new(algorithm: Algorithm, seed: Seed) -> Result<Self, SeedError> {
        let from_words = |words: &[u64]| Self::new(algorithm, Seed::Words(words));
        match (algorithm.in_otp(), seed) {
            (Some(Algorithm::Exsp), Seed::Triple(triple)) => from_words(&seed::exsp_triple(triple)),
            (Some(Algorithm::Exsss), Seed::Triple(triple)) => {
                from_words(&seed::exsss_triple(triple))
            }
            (Some(Algorithm::Exs1024s), Seed::Triple(triple)) => {
                from_words(&seed::exs1024s_triple(triple))
            }
            _ => AnyXorshift::seeded(algorithm, seed).map(|xorshift| Self { xorshift }),
        }
    }

    /// A generator with these two state words. It is faster than [`Generator::new`], which copies
    /// enough memory for the largest state. It is `None` for a larger algorithm, for words that are
    /// too wide, and for the zero state.
    #[inline(always)]
    pub fn from_pair(algorithm: Algorithm, pair: [u64; 2]) -> Option<Self> {
        let ones = pair[0] | pair[1];
        if ones == 0 || ones >> (algorithm.bits() - 1) > 1 {
            return None;
        }
        AnyXorshift::from_pair(algorithm, pair).map(|xorshift| Self { xorshift })
    }

    /// The first two words of the state: all of it, if [`Generator::from_pair`] made this.
    #[inline(always)]
    pub fn pair(&self) -> [u64; 2] {
        self.with_words(|words| [words[0], words[1]])
    }

    /// The algorithm.
    #[inline(always)]
    pub fn algorithm(&self) -> Algorithm {
        self.xorshift.algorithm()
    }

    /// The next output word.
    #[inline]
    pub fn next_word(&mut self) -> u64 {
        with_xorshift!(&mut self.xorshift, rng => rng.next_word())
    }

    /// The next two words, with one dispatch on the algorithm instead of two.
    #[inline]
    pub(crate) fn next_two(&mut self) -> [u64; 2] {
        with_xorshift!(&mut self.xorshift, rng => [rng.next_word(), rng.next_word()])
    }

    /// Moves `steps` words ahead by stepping, or by a jump where that is faster.
    pub fn skip(&mut self, steps: usize) {
        if steps > 300 * self.algorithm().state_words() {
            return self.advance(&steps.into());
        }
        with_xorshift!(&mut self.xorshift, rng => for _ in 0..steps {
            rng.engine.step();
        })
    }

    /// Calls `read` with the list seed that continues this stream.
    #[inline(always)]
    pub fn with_words<T>(&self, read: impl FnOnce(&[u64]) -> T) -> T {
        with_xorshift!(&self.xorshift, rng => read(&rng.words()))
    }

    /// OTP keeps an `exs1024s` state in two lists, and this is the length of the second: 0 when
    /// seeded, then from 1 to 15 and round again with each step. It has no bearing on the stream.
    pub fn otp_split(&self) -> usize {
        let steps = with_xorshift!(&self.xorshift, rng => rng.engine.cursor());
        steps.checked_sub(1).map_or(0, |steps| steps % 15 + 1) as usize
    }

    /// Sets [`Generator::otp_split`] without moving.
    pub fn set_otp_split(&mut self, split: usize) {
        with_xorshift!(&mut self.xorshift, rng => rng.engine.set_cursor(split as u64))
    }

    /// See [`Xorshift::jump`](crate::Xorshift::jump).
    pub fn jump(&mut self) {
        with_xorshift!(&mut self.xorshift, rng => rng.jump())
    }

    /// See [`Xorshift::advance`](crate::Xorshift::advance).
    pub fn advance(&mut self, steps: &BigInt) {
        with_xorshift!(&mut self.xorshift, rng => rng.advance(steps));
        if self.algorithm() == Algorithm::Exs1024s {
            // Update the lengths of OTP's two lists. After a move forward they are as single steps
            // would leave them. After a move back, a split of 15 is written as 0, as in a freshly
            // seeded state.
            let rest = i64::try_from(steps % 15).expect("a remainder is small");
            let split = self.otp_split() as i64 + rest;
            self.set_otp_split(match steps.sign() {
                Sign::Minus => split.rem_euclid(15),
                Sign::NoSign => split,
                Sign::Plus => split + 15,
            } as usize);
        }
    }

    /// See [`Xorshift::substreams_log2`](crate::Xorshift::substreams_log2).
    pub fn substreams_log2(&self) -> u32 {
        with_xorshift!(&self.xorshift, rng => rng.substreams_log2())
    }

    /// See [`Xorshift::substream`](crate::Xorshift::substream).
    pub fn substream(mut self, index: &BigUint) -> Option<Self> {
        with_xorshift!(&mut self.xorshift, rng => *rng = rng.substream(index)?);
        Some(self)
    }

    /// A new stream of the same algorithm, hashed from this position and `key`.
    pub fn derive(&self, key: Key) -> Self {
        self.with_words(|words| Self::new(self.algorithm(), Seed::Derived(words, key)))
            .expect("hashing skips zero words")
    }
}

impl Sealed for Generator {
    fn fill_pairs_on(&mut self, path: Path, out: &mut [MaybeUninit<u8>]) {
        with_xorshift!(&mut self.xorshift, rng => rng.fill_pairs_on(path, out))
    }
}

impl Fill for Generator {
    fn fill_on(&mut self, path: Path, format: Format, out: &mut [MaybeUninit<u8>]) {
        with_xorshift!(&mut self.xorshift, rng => rng.fill_on(path, format, out))
    }
}
