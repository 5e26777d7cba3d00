//! Eight lanes in two AVX2 registers. Two independent halves hide the latency of a step.

use super::format::Format;
use super::lanes::{Kernel, LANE_MASKS, Lanes, Rows};
use crate::word::Word;
use std::arch::{asm, x86_64::*};
use std::mem::transmute;

/// The byte shuffle that leaves the top seven bytes of two words, big-endian, and two zeros.
// SAFETY: both types are 16 plain bytes.
pub(super) const TOP_SEVEN_BYTES: __m128i =
    unsafe { transmute([7i8, 6, 5, 4, 3, 2, 1, 15, 14, 13, 12, 11, 10, 9, -1, -1]) };

#[target_feature(enable = "avx2")]
pub(super) fn run(kernel: impl Kernel) -> usize {
    kernel.run::<Avx2>()
}

/// Private to this file, and used only under [`run`], which needs the CPU to have AVX2.
#[derive(Clone, Copy)]
struct Avx2(__m256i, __m256i);

impl Avx2 {
    /// Each word shifted left by so many bytes, or right if that is negative.
    #[inline(always)]
    fn move_bytes(self, by: i8) -> Self {
        let from = |i: i8| if (0..8).contains(&(i % 8 - by)) { i % 16 - by } else { -1 };
        let order: [i8; 32] = std::array::from_fn(|i| from(i as i8));
        // SAFETY: as in `xor`, and both types are 32 plain bytes.
        unsafe {
            let order = opaque(transmute::<[i8; 32], __m256i>(order));
            Self(_mm256_shuffle_epi8(self.0, order), _mm256_shuffle_epi8(self.1, order))
        }
    }
}

impl Word for Avx2 {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: this type exists only where the CPU has AVX2.
        unsafe { Self(_mm256_xor_si256(self.0, other.0), _mm256_xor_si256(self.1, other.1)) }
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // Without `opaque`, a shift and a sum become a multiplication, which takes five instructions.
        // SAFETY: as in `xor`.
        unsafe {
            Self(
                _mm256_add_epi64(self.0, opaque(other.0)),
                _mm256_add_epi64(self.1, opaque(other.1)),
            )
        }
    }
    #[inline(always)]
    fn and(self, mask: u64) -> Self {
        let mask = Self::splat(mask).0;
        // SAFETY: as in `xor`.
        unsafe { Self(_mm256_and_si256(self.0, mask), _mm256_and_si256(self.1, mask)) }
    }
    #[inline(always)]
    fn shl(self, by: u32) -> Self {
        // Some CPUs can shift on only one execution port, which then limits the speed of a fill.
        // Additions and byte shuffles run on other ports, so they replace the shifts that they can.
        if by == 2 {
            let twice = self.add(self);
            return twice.add(twice);
        }
        if by.is_multiple_of(8) && by > 0 {
            return self.move_bytes(by as i8 / 8);
        }
        let by = Self::splat(by.into()).0;
        // SAFETY: as in `xor`.
        unsafe { Self(_mm256_sllv_epi64(self.0, by), _mm256_sllv_epi64(self.1, by)) }
    }
    #[inline(always)]
    fn shr(self, by: u32) -> Self {
        if by.is_multiple_of(8) && by > 0 {
            return self.move_bytes(by as i8 / -8);
        }
        let by = Self::splat(by.into()).0;
        // SAFETY: as in `xor`.
        unsafe { Self(_mm256_srlv_epi64(self.0, by), _mm256_srlv_epi64(self.1, by)) }
    }
    #[inline(always)]
    fn times(self, factor: u64) -> Self {
        // There is no 64-bit product, so this adds up those of the halves.
        let (low, high) = (Self::splat(factor), Self::splat(factor >> 32));
        // SAFETY: as in `xor`.
        let product = |a: Self, b: Self| unsafe {
            Self(_mm256_mul_epu32(a.0, b.0), _mm256_mul_epu32(a.1, b.1))
        };
        product(self, high).add(product(self.shr(32), low)).shl(32).add(product(self, low))
    }
}

impl Lanes for Avx2 {
    const ROWS: usize = 4;
    const MIN_SEGMENT: usize = 48;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        // SAFETY: as in `xor`.
        let half = unsafe { _mm256_set1_epi64x(word as i64) };
        Self(half, half)
    }

    #[inline(always)]
    fn from_words(words: [u64; 8]) -> Self {
        // SAFETY: both types are 64 plain bytes.
        let [low, high] = unsafe { transmute::<[u64; 8], [__m256i; 2]>(words) };
        Self(low, high)
    }

    #[inline(always)]
    fn xor_where(self, lanes: u8, other: Self) -> Self {
        // SAFETY: the CPU has AVX2, and each mask is 32 bytes long.
        self.xor(unsafe {
            let low = _mm256_loadu_si256(LANE_MASKS[usize::from(lanes & 15)].as_ptr().cast());
            let high = _mm256_loadu_si256(LANE_MASKS[usize::from(lanes >> 4)].as_ptr().cast());
            Self(_mm256_and_si256(other.0, low), _mm256_and_si256(other.1, high))
        })
    }

    #[inline(always)]
    fn last(self) -> u64 {
        // SAFETY: as in `xor`.
        unsafe { _mm256_extract_epi64::<3>(self.1) as u64 }
    }

    #[inline(always)]
    unsafe fn write_tile<const F: u8>(rng: &mut impl Rows<Self>, out: *mut u8, stride: usize) {
        let format = Format::ALL[F as usize];
        let (a, b, c, d) = (rng.next(format), rng.next(format), rng.next(format), rng.next(format));
        // SAFETY: the CPU has AVX2, and the caller gives room for four words and the spill.
        unsafe {
            if format == Format::Bytes {
                store_bytes([a.0, b.0, c.0, d.0], out, stride);
                return store_bytes([a.1, b.1, c.1, d.1], out.add(4 * stride), stride);
            }
            let (low, high) = (transpose(a.0, b.0, c.0, d.0), transpose(a.1, b.1, c.1, d.1));
            for lane in 0..4 {
                store(format, low[lane], out.add(lane * stride));
                store(format, high[lane], out.add((lane + 4) * stride));
            }
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose(a: __m256i, b: __m256i, c: __m256i, d: __m256i) -> [__m256i; 4] {
    let words = |a, b| (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
    let pairs =
        |a, b| (_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b));
    let ((ab_even, ab_odd), (cd_even, cd_odd)) = (words(a, b), words(c, d));
    let ((lane0, lane2), (lane1, lane3)) = (pairs(ab_even, cd_even), pairs(ab_odd, cd_odd));
    [lane0, lane1, lane2, lane3]
}

/// # Safety
///
/// The CPU must have AVX2, and `out` room for four words of eight bytes.
#[inline(always)]
unsafe fn store(format: Format, words: __m256i, out: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe {
        match format {
            Format::Words | Format::Bytes => _mm256_storeu_si256(out.cast(), words),
            Format::Floats => {
                // The top 53 bits u, put under the exponent of 1/2, make the float u + 1/2 if u is
                // below 1/2. If not, the top bit raises the exponent, and the float is 2u. Undoing
                // either is exact, and the wrong one of the two always gives the larger result.
                let half = _mm256_set1_pd(0.5);
                let x = _mm256_or_pd(_mm256_castsi256_pd(_mm256_srli_epi64::<11>(words)), half);
                let unit = _mm256_min_pd(_mm256_sub_pd(x, half), _mm256_mul_pd(x, half));
                _mm256_storeu_pd(out.cast(), unit);
            }
        }
    }
}

/// Stores two words of a lane at a time, which spares the second half of a transposition.
///
/// # Safety
///
/// The CPU must have AVX2, and each of four lanes room for four words of seven bytes and the spill.
#[inline(always)]
unsafe fn store_bytes(rows: [__m256i; 4], out: *mut u8, stride: usize) {
    // SAFETY: the caller's promise. The last store of a lane ends at byte 30.
    unsafe {
        let order = _mm256_broadcastsi128_si256(TOP_SEVEN_BYTES);
        for (pair, &[a, b]) in rows.as_chunks().0.iter().enumerate() {
            for (odd, words) in
                [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)].into_iter().enumerate()
            {
                let pieces: [__m128i; 2] = transmute(opaque(_mm256_shuffle_epi8(words, order)));
                for (i, piece) in pieces.into_iter().enumerate() {
                    _mm_storeu_si128(out.add((2 * i + odd) * stride + 14 * pair).cast(), piece);
                }
            }
        }
    }
}

/// Returns its argument, but hides it from the optimiser, so that the instructions around it stay
/// as they are written.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut value: __m256i) -> __m256i {
    // SAFETY: there is no instruction.
    unsafe {
        asm!("/* {} */", inout(ymm_reg) value, options(pure, nomem, nostack, preserves_flags))
    };
    value
}
