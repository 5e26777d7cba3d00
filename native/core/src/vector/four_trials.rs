//! Four consecutive trials of a rejection method in the lanes of an AVX2 register.

use super::path::Path;
use super::trials::{Floats, Input, UsualTrial};
use std::arch::x86_64::*;
use std::array;
use std::mem::transmute;
use std::ops::{Add, BitAnd, Div, Mul, Sub};

/// Proof that the CPU has AVX2. The AVX-512 path uses the same code.
#[derive(Clone, Copy)]
pub(crate) struct FourTrials(());

impl FourTrials {
    /// `None` unless `path` is one with wide registers, and the CPU has them.
    #[inline(always)]
    pub fn on(path: Path) -> Option<Self> {
        (path.is_wide() && Path::Avx2.is_available()).then_some(Self(()))
    }

    /// Runs `work` compiled for AVX2, so that [`FourTrials::until_miss`] can be inlined into it.
    #[inline(always)]
    pub fn widen<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2")]
        fn avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the CPU has AVX2.
        unsafe { avx2(work) }
    }

    /// Writes the results of the trials before the first that is not `usual`, and says how many those
    /// are. It may stop up to three short of the end, and may overwrite the next four slots of `out`.
    #[inline(always)]
    pub fn until_miss<const K: usize, const N: usize>(
        self,
        usual: impl UsualTrial<K, N>,
        trials: &[[u64; K]],
        out: &mut [[f64; N]],
    ) -> usize {
        let mut hits = 0;
        for (slots, trials) in out.as_chunks_mut::<4>().0.iter_mut().zip(trials.as_chunks().0) {
            let (results, mask) = usual.attempt(array::from_fn(|at| FourWords { trials, at }));
            // SAFETY: `self` proves that the CPU has AVX2, and both types are 32 plain bytes.
            let (results, mask) = unsafe {
                (results.map(|x| transmute::<__m256d, [f64; 4]>(x.0)), _mm256_movemask_pd(mask.0))
            };
            *slots = array::from_fn(|lane| array::from_fn(|n| results[n][lane]));
            if mask != 0b1111 {
                return hits + mask.trailing_ones() as usize;
            }
            hits += 4;
        }
        hits
    }
}

/// Four floats, or four masks of all ones or all zeros. Like [`FourWords`] it is private to this file,
/// and reaches other code only from a method of [`FourTrials`], so the CPU has AVX2.
#[derive(Clone, Copy)]
struct Four(__m256d);

/// The word with the index `at` in each of four trials.
#[derive(Clone, Copy)]
struct FourWords<'a, const K: usize> {
    trials: &'a [[u64; K]; 4],
    at: usize,
}

impl From<f64> for Four {
    #[inline(always)]
    fn from(number: f64) -> Self {
        // SAFETY: this type exists only where the CPU has AVX2.
        Self(unsafe { _mm256_set1_pd(number) })
    }
}

macro_rules! operators {
    ($($operator:ident::$method:ident => $intrinsic:ident,)*) => {$(
        impl<T: Into<Self>> $operator<T> for Four {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                // SAFETY: this type exists only where the CPU has AVX2.
                Self(unsafe { $intrinsic(self.0, other.into().0) })
            }
        }
    )*};
}
operators! {
    Add::add => _mm256_add_pd,
    Sub::sub => _mm256_sub_pd,
    Mul::mul => _mm256_mul_pd,
    Div::div => _mm256_div_pd,
    BitAnd::bitand => _mm256_and_pd,
}

impl Floats for Four {
    type Mask = Self;

    #[inline(always)]
    fn abs(self) -> Self {
        self & f64::from_bits(u64::MAX >> 1)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        // SAFETY: this type exists only where the CPU has AVX2.
        Self(unsafe { _mm256_sqrt_pd(self.0) })
    }
    #[inline(always)]
    fn is_less(self, other: Self) -> Self {
        // SAFETY: as in `sqrt`.
        Self(unsafe { _mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0) })
    }
}

impl<const K: usize> FourWords<'_, K> {
    /// Loads two neighbouring words of each trial, and keeps the wanted one. The compiler reuses
    /// those loads for the other word.
    #[inline(always)]
    fn load(self) -> __m256i {
        // SAFETY: the CPU has AVX2. The first load covers the four trials of one word exactly, and
        // each of the others covers a slice of two words.
        unsafe {
            if K == 1 {
                return _mm256_loadu_si256(self.trials.as_ptr().cast());
            }
            let first = (self.at & !1).min(K - 2);
            let two = |lane: usize| self.trials[lane][first..first + 2].as_ptr().cast();
            let even = _mm256_loadu2_m128i(two(2), two(0));
            let odd = _mm256_loadu2_m128i(two(3), two(1));
            if self.at == first {
                _mm256_unpacklo_epi64(even, odd)
            } else {
                _mm256_unpackhi_epi64(even, odd)
            }
        }
    }
}

impl<const K: usize> Input for FourWords<'_, K> {
    type Floats = Four;

    #[inline(always)]
    fn as_mantissa(self, shift: u32, base: f64) -> Four {
        // SAFETY: this type exists only where the CPU has AVX2.
        Four(unsafe {
            let mantissa = _mm256_srlv_epi64(self.load(), _mm256_set1_epi64x(shift.into()));
            _mm256_or_pd(_mm256_castsi256_pd(mantissa), Four::from(base).0)
        })
    }

    /// Each row is one 128-bit load, which is several times faster than the gather instruction.
    #[inline(always)]
    fn look_up<const ROWS: usize>(self, shift: u32, table: &[[f64; 2]; ROWS]) -> [Four; 2] {
        // A volatile read keeps the compiler from taking the index out of a vector register, which
        // is slower than reading it again.
        let row = |lane: usize| {
            let word = &raw const self.trials[lane][self.at];
            // SAFETY: the pointer comes from a reference. On x86 a word's low byte is its first.
            let index = unsafe {
                match (shift, ROWS) {
                    (0, 256) => word.cast::<u8>().read_volatile().into(),
                    _ => (word.read_volatile() >> shift) as usize % ROWS,
                }
            };
            table[index].as_ptr()
        };
        // SAFETY: the CPU has AVX2, and each pointer is to a row of two floats.
        unsafe {
            let even = _mm256_loadu2_m128d(row(2), row(0));
            let odd = _mm256_loadu2_m128d(row(3), row(1));
            [Four(_mm256_unpacklo_pd(even, odd)), Four(_mm256_unpackhi_pd(even, odd))]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::Mask;

    /// Gives the last word of a trial, which is usual if that word is below 100.
    #[derive(Clone, Copy)]
    struct LastWord;

    impl<const K: usize> UsualTrial<K, 1> for LastWord {
        fn attempt<I: Input>(self, words: [I; K]) -> ([I::Floats; 1], Mask<I>) {
            let integers = (1u64 << 52) as f64;
            let last = words[K - 1].as_mantissa(0, integers) - integers;
            ([last], last.is_less(100.0.into()))
        }
    }

    fn check_guards<const K: usize>(lanes: FourTrials) {
        const GUARD: [f64; 1] = [-1.0];
        for (len, room, miss) in (0..14 * 14 * 14).map(|i| (i % 14, i / 14 % 14, i / 196)) {
            let last = |i: usize| if i == miss { 100 } else { i as u64 };
            let trial = |i| array::from_fn(|at| if at == K - 1 { last(i) } else { 999 });
            let trials: Vec<[u64; K]> = (0..len).map(trial).collect();
            let mut buffer = [GUARD; 24];
            let hits = lanes.until_miss(LastWord, &trials, &mut buffer[4..4 + room]);
            assert_eq!(hits, miss.min(len.min(room) / 4 * 4));
            assert!((0..hits).all(|i| buffer[4 + i] == [i as f64]));
            assert!(buffer[..4].iter().chain(&buffer[4 + room..]).all(|&slot| slot == GUARD));
        }
    }

    #[test]
    fn the_lanes_stop_at_the_first_miss_and_leave_the_guards_alone() {
        if let Some(lanes) = FourTrials::on(Path::Avx2) {
            check_guards::<1>(lanes);
            check_guards::<2>(lanes);
            check_guards::<3>(lanes);
            check_guards::<4>(lanes);
        }
    }
}
