//! Eight lanes in one AVX-512 register.

use super::format::{FLOAT_UNIT, Format};
use super::lanes::{Kernel, Lanes, Rows, SHORTEST_SEGMENT};
use crate::word::Word;
use std::arch::{asm, x86_64::*};
use std::mem::transmute;

#[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl")]
pub(super) fn run(kernel: impl Kernel) -> usize {
    kernel.run::<Avx512>()
}

/// Private to this file, and used only under [`run`], which needs the CPU to have AVX-512.
#[derive(Clone, Copy)]
struct Avx512(__m512i);

impl Word for Avx512 {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: this type exists only where the CPU has AVX-512.
        Self(unsafe { _mm512_xor_si512(self.0, other.0) })
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // Without `opaque`, a shift and a sum become a multiplication, which is slower than both.
        // SAFETY: as in `xor`.
        Self(unsafe { _mm512_add_epi64(opaque(self.0), other.0) })
    }
    #[inline(always)]
    fn and(self, mask: u64) -> Self {
        // SAFETY: as in `xor`.
        Self(unsafe { _mm512_and_si512(self.0, Self::splat(mask).0) })
    }
    #[inline(always)]
    fn shl(self, by: u32) -> Self {
        // SAFETY: as in `xor`.
        Self(unsafe { _mm512_sllv_epi64(self.0, Self::splat(by.into()).0) })
    }
    #[inline(always)]
    fn shr(self, by: u32) -> Self {
        // SAFETY: as in `xor`.
        Self(unsafe { _mm512_srlv_epi64(self.0, Self::splat(by.into()).0) })
    }
    #[inline(always)]
    fn times(self, factor: u64) -> Self {
        // SAFETY: as in `xor`.
        Self(unsafe { _mm512_mullo_epi64(self.0, Self::splat(factor).0) })
    }
}

impl Lanes for Avx512 {
    const ROWS: usize = 8;
    const MIN_SEGMENT: usize = SHORTEST_SEGMENT;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        // SAFETY: as in `xor`.
        Self(unsafe { _mm512_set1_epi64(word as i64) })
    }

    #[inline(always)]
    fn from_words(words: [u64; 8]) -> Self {
        // SAFETY: both types are 64 plain bytes.
        Self(unsafe { transmute::<[u64; 8], __m512i>(words) })
    }

    #[inline(always)]
    fn xor_where(self, lanes: u8, other: Self) -> Self {
        // SAFETY: as in `xor`.
        Self(unsafe { _mm512_mask_xor_epi64(self.0, lanes, self.0, other.0) })
    }

    #[inline(always)]
    fn last(self) -> u64 {
        // SAFETY: both types are 64 plain bytes.
        unsafe { transmute::<__m512i, [u64; 8]>(self.0)[7] }
    }

    #[inline(always)]
    unsafe fn write_tile<const F: u8>(rng: &mut impl Rows<Self>, out: *mut u8, stride: usize) {
        let format = Format::ALL[F as usize];
        let mut rows = [Self::splat(0).0; 8];
        for row in &mut rows {
            *row = rng.next(format).0;
        }
        // SAFETY: the CPU has AVX-512, and the caller gives room for eight words and the spill.
        unsafe {
            if format == Format::Bytes {
                return store_bytes(rows, out, stride);
            }
            for (half, rows) in rows.as_chunks().0.iter().enumerate() {
                for (i, words) in transpose(*rows).into_iter().enumerate() {
                    let words = if format == Format::Floats { floats(words) } else { words };
                    let pieces: [__m256i; 2] = transmute(opaque(words));
                    for (j, piece) in pieces.into_iter().enumerate() {
                        let lane = i / 2 * 4 + i % 2 + 2 * j;
                        _mm256_storeu_si256(out.add(lane * stride + 32 * half).cast(), piece);
                    }
                }
            }
        }
    }
}

/// Four words of the lanes 0 and 2, 1 and 3, 4 and 6, 5 and 7. Storing the halves apart spares a
/// third round of shuffles.
#[inline]
#[target_feature(enable = "avx512f")]
fn transpose([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
    let words = |a, b| (_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b));
    let low = |a, b| _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), b);
    let high =
        |a, b| _mm512_permutex2var_epi64(a, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), b);
    let ((ab_even, ab_odd), (cd_even, cd_odd)) = (words(a, b), words(c, d));
    [low(ab_even, cd_even), low(ab_odd, cd_odd), high(ab_even, cd_even), high(ab_odd, cd_odd)]
}

#[inline]
#[target_feature(enable = "avx512f,avx512dq")]
fn floats(words: __m512i) -> __m512i {
    let integers = _mm512_cvtepi64_pd(_mm512_srli_epi64::<11>(words));
    _mm512_castpd_si512(_mm512_mul_pd(integers, _mm512_set1_pd(FLOAT_UNIT)))
}

/// Stores two words of a lane at a time. Shuffles are the bottleneck here and stores are not, so
/// this beats a whole transposition and the packing of its rows.
///
/// # Safety
///
/// The CPU must have AVX-512, and each lane room for eight words of seven bytes and the spill.
#[inline(always)]
unsafe fn store_bytes(rows: [__m512i; 8], out: *mut u8, stride: usize) {
    // SAFETY: the caller's promise. The last store of a lane ends at byte 58.
    unsafe {
        let order = _mm512_broadcast_i32x4(super::avx2::TOP_SEVEN_BYTES);
        for pair in 0..4 {
            let (a, b) = (rows[2 * pair], rows[2 * pair + 1]);
            let halves = [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)];
            for (odd, words) in halves.into_iter().enumerate() {
                let pieces: [__m128i; 4] = transmute(opaque(_mm512_shuffle_epi8(words, order)));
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
#[target_feature(enable = "avx512f")]
fn opaque(mut value: __m512i) -> __m512i {
    // SAFETY: there is no instruction.
    unsafe {
        asm!("/* {} */", inout(zmm_reg) value, options(pure, nomem, nostack, preserves_flags))
    };
    value
}
