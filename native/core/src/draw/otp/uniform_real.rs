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
        Profile::floats(6, 1.0).on_lanes(2).half_open(f64::MIN_POSITIVE, 1.0)
    }

    #[inline]
    fn sample(&self, reader: &mut Reader) -> f64 {
        real_of_pieces(|| reader.top(STRONG_BITS))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let bits = reader.bits;
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = crate::vector::FourTrials::on(reader.path) {
            let (filled, read) = lanes.reals(reader.peek(), bits, out);
            reader.consume(read);
            let end = out.len().min(filled + 4);
            return filled + reader.each(&mut out[filled..end], |reader| self.sample(reader));
        }
        reader.runs(
            out,
            // A word of 1/16 or more is a whole draw. With its 54th significant bit cleared, the
            // conversion rounds down.
            #[inline(always)]
            |[word]| {
                let piece = word >> (bits - STRONG_BITS);
                let real = (piece & !(piece >> 53)) as i64 as f64 / (1u64 << STRONG_BITS) as f64;
                (real, piece >> 52 != 0)
            },
            |reader| (self.sample(reader), true),
        )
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
