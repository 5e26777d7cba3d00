//! `rand:uniform/1`. The Erlang code has a copy of it for single draws.

use crate::draw::machinery::{
    BigSampler, Distribution, Invalid, Kind, Param, Params, Profile, Reader, Words, refuse,
};
use crate::draw::methods::until_accepted;
use crate::generator::{Algorithm, Generator};
use num_bigint::{BigInt, BigUint, Sign};

/// The uniform distribution on the integers from 1 to N, each of which has the probability 1 / N.
///
/// It is drawn as 1 plus the remainder of a word divided by N. The largest few words, which would
/// make the small remainders more likely, are rejected. This type is for an N that one word covers,
/// and [`big_sampler`] is for any other.
pub struct UniformN(u64);

impl Distribution<'_> for UniformN {
    const NAME: &'static str = "uniform";
    const PARAMS: &'static [&'static str] = &["N"];
    type Value = u64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        match params.values[0] {
            Param::Integer(n @ 1..) if n as u128 <= 1 << params.algorithm.bits() => {
                Ok(Self(n as u64))
            }
            _ => Err(Invalid::LEFT_TO_BIG),
        }
    }

    fn profile(&self) -> Profile {
        Profile::per_word(Kind::Integer).between(1, self.0 as i64)
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        remainder(self.0, reader.bits, || reader.word())
    }

    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        remainders(self.0, reader, out)
    }
}

/// `rand:uniform/1`, for `n` from 1 up to the largest word.
#[inline]
pub fn uniform_n(generator: &mut Generator, n: u64) -> u64 {
    remainder(n, generator.algorithm().bits(), || generator.next_word())
}

#[inline(always)]
fn remainder(n: u64, bits: u32, mut next_word: impl FnMut() -> u64) -> u64 {
    let last_start = (u64::MAX >> (64 - bits)) - (n - 1);
    loop {
        let word = next_word();
        if word - word % n <= last_start {
            return word % n + 1;
        }
    }
}

/// [`uniform_n`] in bulk, for `n` up to the number of different words. It multiplies by 2^64 / n in
/// place of dividing. The quotient may then be slightly too small, and subtracting `n` from the
/// remainder corrects that.
fn remainders(n: u64, reader: &mut Reader, out: &mut [u64]) -> usize {
    let largest = u64::MAX >> (64 - reader.bits);
    let last_kept = largest - (largest - (n - 1)) % n;
    let inverse = u64::MAX / n;
    if n > 1 << 30 || !reader.path.is_wide() {
        return reader.per_word(out, move |word| {
            let rest = word - ((u128::from(word) * u128::from(inverse)) >> 64) as u64 * n;
            (rest.min(rest.wrapping_sub(n)) + 1, word <= last_kept)
        });
    }
    // Vector units multiply 32-bit halves. Leaving out the lowest partial product makes the
    // quotient at most 3 short, so the rest is below 4n and the low 32 bits hold it.
    let (n, inverse_high, inverse_low) = (n as u32, (inverse >> 32) as u32, inverse as u32);
    reader.per_word(out, move |word| {
        let times = |a: u32, b: u32| u64::from(a) * u64::from(b);
        let (high, low) = ((word >> 32) as u32, word as u32);
        let quotient = times(high, inverse_high)
            + (times(high, inverse_low) >> 32)
            + (times(low, inverse_high) >> 32);
        let rest = low.wrapping_sub((quotient as u32).wrapping_mul(n));
        let rest = rest.min(rest.wrapping_sub(2 * n));
        (u64::from(rest.min(rest.wrapping_sub(n)) + 1), word <= last_kept)
    })
}

/// The same distribution, for an N of any size.
pub fn big_sampler(params: &Params) -> Result<BigSampler, Invalid> {
    let Some((Sign::Plus, n)) = params.values[0].to_integer().map(BigInt::into_parts) else {
        return refuse(0, "an integer of 1 or more");
    };
    let (algorithm, ends) = (params.algorithm, [1.into(), n.clone().into()]);
    Ok(BigSampler::new(ends, move |reader| joined_uniform(reader, algorithm, &n).into()))
}

/// `rand:uniform/1`, for an `n` of 1 or more, from the `words` of `algorithm`.
pub fn uniform_big(words: &mut dyn Words, algorithm: Algorithm, n: &BigUint) -> BigUint {
    joined_uniform(&mut Reader::of_words(words, algorithm.bits()), algorithm, n)
}

/// Draws from a number that is made of several words, with the first as the most significant. Each
/// word but the last loses its weak low bits.
fn joined_uniform(reader: &mut Reader, algorithm: Algorithm, n: &BigUint) -> BigUint {
    let (bits, weak) = (u64::from(algorithm.bits()), algorithm.weak_low_bits());
    let strong = bits - u64::from(weak);
    // With more than one word, two extra bits make rejection rare. A power of two never rejects,
    // and needs none.
    let spare = if n.count_ones() == 1 || n.bits() <= bits { 0 } else { 2 };
    let more = (n.bits() - 1 + spare).saturating_sub(bits).div_ceil(strong);
    let total = bits + more * strong;
    let mut word = |place| if place == 0 { reader.word() } else { (reader.word() >> weak) << weak };

    // Up to two words fit a `u128`. These are the steps of the general case below, without the cost
    // of big integers.
    if let (0 | 1, Ok(n)) = (more, u128::try_from(n)) {
        let last_start = (u128::MAX >> (128 - total)) - (n - 1);
        return until_accepted(|| {
            let joined = (0..=more)
                .rev()
                .fold(0, |sum, place| sum | (u128::from(word(place)) << (place * strong)));
            (joined % n + 1, joined - joined % n <= last_start)
        })
        .into();
    }
    until_accepted(|| {
        let mut digits = vec![0u32; total as usize / 32 + 3];
        for place in (0..=more).rev() {
            let shifted = u128::from(word(place)) << (place * strong % 32);
            for (i, digit) in digits[(place * strong / 32) as usize..][..3].iter_mut().enumerate() {
                *digit |= (shifted >> (32 * i)) as u32;
            }
        }
        let joined = BigUint::new(digits);
        // A power of two needs no division, and rejects nothing.
        if n.count_ones() == 1 {
            return ((joined & (n - 1u8)) + 1u8, true);
        }
        let remainder = &joined % n;
        // Whether the last number with the same quotient is one that the words can make.
        let accepted = (joined - &remainder + n - 1u8).bits() <= total;
        (remainder + 1u8, accepted)
    })
}
