//! `rand:uniform_real/0`. The Erlang code has a copy of it for single draws.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader, STRONG_BITS};
use crate::generator::Generator;

/// The uniform distribution on (0, 1), whose density is 1. Unlike [`Uniform`](super::Uniform), a
/// value has 53 random significant bits however small it is, and is never 0.
///
/// It is drawn as a binary fraction that takes 56 bits from each word, until it has enough.
pub struct UniformReal;

impl Distribution<'_> for UniformReal {
    const NAME: &'static str = "uniform_real";
    const PARAMS: &'static [&'static str] = &[];
    type Value = f64;

    fn new(_: &Params) -> Result<Self, Invalid> {
        Ok(Self)
    }

    fn profile(&self) -> Profile {
        Profile::floats(6, 1.0).half_open(f64::MIN_POSITIVE, 1.0)
    }

    #[inline]
    fn sample(&self, reader: &mut Reader) -> f64 {
        real_of_pieces(|| reader.top(STRONG_BITS))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        fill_reals(reader, out)
    }
}

/// `rand:uniform_real/0`.
#[inline]
pub fn uniform_real(generator: &mut Generator) -> f64 {
    UniformReal.sample(&mut Reader::new(generator))
}

/// Reads pieces of 56 bits as the digits of a binary fraction, and truncates that after 53
/// significant bits. A fraction that is too small for a normalised float is drawn again.
fn real_of_pieces(mut piece: impl FnMut() -> u64) -> f64 {
    loop {
        let (mut zeros, mut first) = (0, piece());
        while first == 0 && zeros < 18 * 56 {
            (zeros, first) = (zeros + 56, piece());
        }
        let leading = first.leading_zeros() - 8;
        if zeros + leading > 1021 {
            continue;
        }
        let mantissa = match leading {
            0..=3 => first >> (3 - leading),
            _ => (first << (leading - 3)) | (piece() >> (59 - leading)),
        };
        // The mantissa's leading one adds 1 to the exponent field.
        return f64::from_bits((u64::from(1021 - zeros - leading) << 52) + mantissa);
    }
}

/// The bulk draw. One draw in 16 takes a second word, and a branch on that would often be
/// mispredicted. So it computes, for every word, the value of a draw that begins there. Then it
/// drops the values of the words that an earlier draw took as its second.
fn fill_reals(reader: &mut Reader, out: &mut [f64]) -> usize {
    let (mut filled, mut values, shift) = (0, [0.0; 64], 64 - reader.bits);
    while let Some(words) = reader.peek().first_chunk::<65>()
        && let Some(slots) = out[filled..].first_chunk_mut::<64>()
    {
        let (mut short, tiny) = reader.path.widen(
            #[inline(always)]
            || values_from_each_word(words, shift, &mut values),
        );
        if tiny {
            filled += reader.each(&mut slots[..32], |reader| UniformReal.sample(reader));
            continue;
        }
        // A word is `short` if it has fewer than 53 significant bits. A draw that begins with one
        // takes the next word too, and no draw begins there. So in a run of short words, every
        // other one takes a second word.
        let mut take_two = 0;
        while short != 0 {
            let firsts = short & !(short << 1);
            (take_two, short) = (take_two | firsts, short & !(firsts | (firsts << 1)));
        }
        let (mut begins, mut count) = (!(take_two << 1), 0);
        for &value in &values {
            slots[count % 64] = value;
            (count, begins) = (count + (begins & 1) as usize, begins >> 1);
        }
        filled += count;
        reader.consume(64 + (take_two >> 63) as usize);
    }
    if filled > 0 {
        return filled;
    }
    reader.each(out, |reader| UniformReal.sample(reader))
}

/// Computes, for each of 64 words, the value of a draw that begins with it. It returns a bit for
/// each word that needs a second one, and whether any has 12 or more leading zeros, in which case
/// the values can't be used.
#[inline(always)]
fn values_from_each_word(words: &[u64; 65], shift: u32, values: &mut [f64; 64]) -> (u64, bool) {
    let (mut short, mut tiny) = (0, 0);
    for (i, value) in values.iter_mut().enumerate() {
        let (first, second) = ((words[i] << shift) >> 8, (words[i + 1] << shift) >> 8);
        let fraction = (first << 8) | (second >> 48);
        // AVX2 can't count leading zeros, so this converts the top bits to a float and reads its
        // exponent.
        let top = f64::from_bits((0x433 << 52) | (fraction >> 52)) - (1u64 << 52) as f64;
        let zeros = 1034u64.wrapping_sub(top.to_bits() >> 52) & 15;
        *value = f64::from_bits(((1021 - zeros) << 52) + ((fraction << zeros) >> 11));
        short |= u64::from(first >> 52 == 0) << i;
        tiny |= (first >> 44).wrapping_sub(1);
    }
    (short, tiny >> 63 == 1)
}

#[cfg(test)]
mod tests {
    use super::real_of_pieces;

    fn real_of(pieces: &[u64]) -> f64 {
        let mut pieces = pieces.iter().copied();
        let real = real_of_pieces(|| pieces.next().unwrap());
        assert_eq!(pieces.count(), 0);
        real
    }

    // No generator gives this many zeros in a row, so the BEAM tests can't reach these cases.
    #[test]
    fn uniform_real_stops_at_the_smallest_normalised_float() {
        let after_zeros = |rest: &[u64]| real_of(&[&[0; 18], rest].concat());
        assert_eq!(after_zeros(&[1 << 42, 0]), f64::MIN_POSITIVE);
        assert_eq!(after_zeros(&[(1 << 42) - 1, 1 << 55]), 0.5);
        assert_eq!(after_zeros(&[0, 1 << 54]), 0.25);
    }
}
