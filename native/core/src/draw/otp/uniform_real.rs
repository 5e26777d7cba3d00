//! `rand:uniform_real/0`: a float in (0, 1) with 53 random bits however small it is.
//!
//! `real/3` in `xorshift_single.erl` is its twin.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader, STRONG_BITS};
use crate::generator::Generator;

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
        reals(reader, out)
    }
}

/// `rand:uniform_real/0`.
#[inline]
pub fn uniform_real(generator: &mut Generator) -> f64 {
    UniformReal.sample(&mut Reader::new(generator))
}

/// 56-bit pieces spell a binary fraction, which is cut after 53 significant
/// bits. A fraction too small for a normalised float is drawn again.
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

/// The fast path. One draw in 16 takes a second word, which is too often to branch on. So every word
/// gets the value of a draw that begins with it, and then those that were second words are dropped.
fn reals(reader: &mut Reader, out: &mut [f64]) -> usize {
    let (mut filled, mut values, shift) = (0, [0.0; 64], 64 - reader.bits);
    while let Some(words) = reader.peek().first_chunk::<65>()
        && let Some(slots) = out[filled..].first_chunk_mut::<64>()
    {
        let (mut short, tiny) = reader.path.widen(
            #[inline(always)]
            || as_if_first(words, shift, &mut values),
        );
        if tiny {
            filled += reader.each(&mut slots[..32], |reader| UniformReal.sample(reader));
            continue;
        }
        // A short word that is no second word itself has the next for its second.
        let mut takers = 0;
        while short != 0 {
            let firsts = short & !(short << 1);
            (takers, short) = (takers | firsts, short & !(firsts | (firsts << 1)));
        }
        let (mut begins, mut count) = (!(takers << 1), 0);
        for &value in &values {
            slots[count % 64] = value;
            (count, begins) = (count + (begins & 1) as usize, begins >> 1);
        }
        filled += count;
        reader.consume(64 + (takers >> 63) as usize);
    }
    if filled > 0 {
        return filled;
    }
    reader.each(out, |reader| UniformReal.sample(reader))
}

/// Gives each of 64 words the value of a draw that begins with it. It returns a bit for each that
/// needs a second word, and whether any has more leading zeros than this way has room for.
#[inline(always)]
fn as_if_first(words: &[u64; 65], shift: u32, values: &mut [f64; 64]) -> (u64, bool) {
    let (mut short, mut tiny) = (0, 0);
    for (i, value) in values.iter_mut().enumerate() {
        let (first, second) = ((words[i] << shift) >> 8, (words[i + 1] << shift) >> 8);
        let fraction = (first << 8) | (second >> 48);
        // The exponent of a float is a count of leading zeros, which AVX2 has no instruction for.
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
