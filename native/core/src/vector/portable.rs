//! Eight lanes in four registers of the baseline vector unit.

use super::format::Format;
use super::lanes::{LANE_MASKS, Lanes, Rows};
use super::pair::{self, Pair};
use crate::word::Word;
use std::array;

#[derive(Clone, Copy)]
pub(super) struct Portable([Pair; 4]);

impl Word for Portable {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(array::from_fn(|i| pair::xor(self.0[i], other.0[i])))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(array::from_fn(|i| pair::add(self.0[i], other.0[i])))
    }
    #[inline(always)]
    fn and(self, mask: u64) -> Self {
        Self(array::from_fn(|i| pair::and(self.0[i], pair::new([mask; 2]))))
    }
    #[inline(always)]
    fn shl(self, by: u32) -> Self {
        Self(array::from_fn(|i| pair::shl(self.0[i], by)))
    }
    #[inline(always)]
    fn shr(self, by: u32) -> Self {
        Self(array::from_fn(|i| pair::shr(self.0[i], by)))
    }
}

impl Lanes for Portable {
    const ROWS: usize = 2;
    const MIN_SEGMENT: usize = 256;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([pair::new([word; 2]); 4])
    }

    #[inline(always)]
    fn from_words(words: [u64; 8]) -> Self {
        Self(array::from_fn(|i| pair::new([words[2 * i], words[2 * i + 1]])))
    }

    #[inline(always)]
    fn xor_where(self, lanes: u8, other: Self) -> Self {
        let halves =
            [lanes & 15, lanes >> 4].map(|half| LANE_MASKS[usize::from(half)].as_chunks().0);
        self.xor(Self(array::from_fn(|i| pair::and(other.0[i], pair::new(halves[i / 2][i % 2])))))
    }

    #[inline(always)]
    fn last(self) -> u64 {
        pair::words(self.0[3])[1]
    }

    #[inline(always)]
    unsafe fn write_tile<const F: u8>(rng: &mut impl Rows<Self>, out: *mut u8, stride: usize) {
        let format = Format::ALL[F as usize];
        let rows = [rng.next(format), rng.next(format)];
        for place in 0..4 {
            for (row, pairs) in rows.iter().enumerate() {
                for (odd, bytes) in encode(format, pairs.0[place]).into_iter().enumerate() {
                    let offset = (2 * place + odd) * stride + row * format.size();
                    // SAFETY: the caller gives room for the rows, and for the eighth byte of `Bytes`.
                    unsafe { out.add(offset).cast::<[u8; 8]>().write(bytes) };
                }
            }
        }
    }
}

#[inline(always)]
fn encode(format: Format, words: Pair) -> [[u8; 8]; 2] {
    if format != Format::Floats {
        return pair::words(words).map(|word| format.encode(word, 64));
    }
    // SSE2 can't convert 64-bit integers to floats, so this builds the float from its bits, as
    // `unit_float_on_lanes` does.
    let half = pair::new([0.5f64.to_bits(); 2]);
    let upper = pair::xor(pair::shr(pair::shl(words, 1), 12), half);
    let excess = pair::and(pair::add(pair::shr(words, 63), pair::new([u64::MAX; 2])), half);
    pair::words(pair::sub_floats(upper, excess)).map(u64::to_le_bytes)
}
