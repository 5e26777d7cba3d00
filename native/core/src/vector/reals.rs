//! OTP's `uniform_real` from four words at a time, in the lanes of an AVX2 register.
//!
//! One word in 16 is *short* of 53 significant bits, and a draw that begins with one takes the next word
//! too. A branch on that would often be mispredicted. So the lanes compute the value of a draw that begins
//! at each word, and a permutation drops those of the words that an earlier draw has taken.

use super::four_trials::FourTrials;
use bytemuck::cast;
use std::arch::x86_64::*;

impl FourTrials {
    /// Makes draws from `words` of `bits` bits, and returns how many it made and how many words those
    /// read. It stops up to four short of either end, or of a word with 12 leading zeros. It may
    /// overwrite the next four slots of `out`.
    pub fn reals(self, words: &[u64], bits: u32, out: &mut [f64]) -> (usize, usize) {
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { reals(words, bits.into(), out) }
    }
}

/// What becomes of four words.
#[derive(Clone, Copy)]
struct Group {
    /// The permutation of 32-bit halves that moves the lanes at which a draw begins to the front.
    order: [u32; 8],
    draws: u8,
    /// [`TAKEN`] if the last draw takes the first word of the next group, and otherwise 0.
    carry: u8,
}

const TAKEN: usize = 1 << 4;

/// The index has a bit for each word that is short, and [`TAKEN`] if the first word is taken.
static GROUPS: [Group; 32] = {
    let (mut groups, mut index) = ([Group { order: [0; 8], draws: 0, carry: 0 }; 32], 0);
    while index < 32 {
        let (group, mut lane) = (&mut groups[index], index / TAKEN);
        while lane < 4 {
            group.order[2 * group.draws as usize] = 2 * lane as u32;
            group.order[2 * group.draws as usize + 1] = 2 * lane as u32 + 1;
            group.draws += 1;
            lane += 1 + (index >> lane & 1);
        }
        group.carry = ((lane - 4) * TAKEN) as u8;
        index += 1;
    }
    groups
};

#[target_feature(enable = "avx2")]
fn reals(words: &[u64], bits: i64, out: &mut [f64]) -> (usize, usize) {
    let (mut filled, mut read, mut carry) = (0, 0, 0);
    while let Some(&[a, b, c, d, e]) = words[read..].first_chunk()
        && let Some(slots) = out[filled..].first_chunk_mut::<4>()
    {
        // The top 56 bits of a word and 8 of the next hold 53 significant ones, from 2^-12 on.
        let first = _mm256_sllv_epi64(cast([a, b, c, d]), cast([64 - bits; 4]));
        let second = _mm256_srlv_epi64(cast([b, c, d, e]), cast([bits - 8; 4]));
        let values =
            truncated(_mm256_or_si256(_mm256_and_si256(first, cast([!0xffu64; 4])), second));
        let below =
            |limit: f64| _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(values, cast([limit; 4])));
        if below(1.0 / 4096.0) != 0 {
            break;
        }
        let group = &GROUPS[(below(1.0 / 16.0) as usize | carry) % 32];
        *slots = cast(_mm256_permutevar8x32_epi32(cast(values), cast(group.order)));
        (filled, read, carry) = (filled + usize::from(group.draws), read + 4, group.carry.into());
    }
    (filled, read + carry / TAKEN)
}

/// Binary fractions of 64 bits, truncated after 53 significant ones.
#[inline]
#[target_feature(enable = "avx2")]
fn truncated(fractions: __m256i) -> __m256d {
    // The mantissas of these powers of two count in units of 2^-32 and of 2^-64.
    const HIGH: f64 = (1 << 20) as f64;
    const LOW: f64 = 1.0 / (1 << 12) as f64;
    // With the 54th significant bit cleared, rounding goes down.
    let cut = _mm256_andnot_si256(_mm256_srli_epi64::<53>(fractions), fractions);
    // AVX2 can't convert a 64-bit integer, so each half is made a mantissa. Only their sum rounds.
    let high = _mm256_blend_epi32::<0xaa>(_mm256_srli_epi64::<32>(cut), cast([HIGH; 4]));
    let low = _mm256_blend_epi32::<0xaa>(cut, cast([LOW; 4]));
    _mm256_add_pd(_mm256_sub_pd(cast(high), cast([HIGH + LOW; 4])), cast(low))
}
