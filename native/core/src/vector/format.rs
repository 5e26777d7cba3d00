//! What a word becomes in memory.

/// The distance between the floats of OTP's `uniform`: 2^-53.
pub(super) const FLOAT_UNIT: f64 = 1.0 / (1u64 << 53) as f64;

/// The top 53 bits of a word as a float in [0, 1).
#[inline(always)]
pub(crate) fn unit_float(word: u64, bits: u32) -> f64 {
    // Through `i64`, because x86 has had a signed conversion for far longer.
    (word >> (bits - 53)) as i64 as f64 * FLOAT_UNIT
}

/// [`unit_float`] for a loop on lanes. Before AVX-512 those can't convert a 64-bit integer, so the 52
/// bits below the top one become the mantissa of a float in [1/2, 1). That has 1/2 too much, unless the
/// top bit is set.
#[inline(always)]
pub(crate) fn unit_float_on_lanes(word: u64, bits: u32) -> f64 {
    let word = word << (64 - bits);
    f64::from_bits(((word << 1) >> 12) | 0.5f64.to_bits())
        - if (word as i64) < 0 { 0.0 } else { 0.5 }
}

/// The top halves of two words in one, the first on top: what `rand_distr` takes for a `u64`.
#[inline(always)]
pub(crate) fn joined(first: u64, second: u64, bits: u32) -> u64 {
    ((first >> (bits - 32)) << 32) | (second >> (bits - 32))
}

/// The form in which a fill writes each word. All but `Words` need words of 56 bits or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The word as a little-endian `u64`.
    Words,
    /// OTP's `uniform` as a little-endian `f64`.
    Floats,
    /// The top seven bytes, big-endian, as in OTP's `bytes`.
    Bytes,
}

impl Format {
    /// Every format, in the order of the variants. Kernels take an index as a const parameter.
    pub const ALL: [Self; 3] = [Self::Words, Self::Floats, Self::Bytes];

    /// The bytes that one word fills.
    pub const fn size(self) -> usize {
        match self {
            Self::Words | Self::Floats => 8,
            Self::Bytes => 7,
        }
    }

    /// The bytes for `word`, of which the first [`Format::size`] count.
    #[inline(always)]
    pub(crate) fn encode(self, word: u64, bits: u32) -> [u8; 8] {
        match self {
            Self::Words => word.to_le_bytes(),
            Self::Floats => unit_float(word, bits).to_le_bytes(),
            Self::Bytes => (word << (64 - bits)).to_be_bytes(),
        }
    }
}
