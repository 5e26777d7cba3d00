//! Carry-less multiplication, which multiplies words as polynomials over GF(2), by the CPU's own
//! instruction where it has one.

/// A way to multiply without carries.
pub(super) trait Carryless: Copy {
    /// The sum of the products of the pairs.
    fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u128;
}

/// A computation that is generic over [`Carryless`], so that it is compiled once for each
/// implementation.
pub(super) trait Work {
    type Output;
    fn run(self, unit: impl Carryless) -> Self::Output;
}

/// Does `work` in the fastest way that this CPU has.
pub(super) fn run<W: Work>(work: W) -> W::Output {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    if hardware::is_available() {
        // SAFETY: the CPU has the instruction.
        return unsafe { hardware::run(work) };
    }
    work.run(Shifting)
}

/// A generous estimate of the nanoseconds for a product of two words.
pub(crate) fn product_nanos() -> u64 {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    if hardware::is_available() {
        return 1;
    }
    80
}

#[derive(Clone, Copy)]
pub(super) struct Shifting;

impl Carryless for Shifting {
    fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u128 {
        let product = |(a, b): (u64, u64)| {
            let a = u128::from(a);
            let multiples = [0, a, a << 1, a ^ (a << 1)];
            (0..32).rev().fold(0, |sum, i| (sum << 2) ^ multiples[(b >> (2 * i)) as usize & 3])
        };
        pairs.map(product).fold(0, |sum, product| sum ^ product)
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod hardware {
    use super::{Carryless, Work};

    /// Private to this module, and used only under [`run`].
    #[derive(Clone, Copy)]
    struct Instruction;

    pub fn is_available() -> bool {
        #[cfg(target_arch = "x86_64")]
        return is_x86_feature_detected!("pclmulqdq");
        #[cfg(target_arch = "aarch64")]
        return std::arch::is_aarch64_feature_detected!("aes");
    }

    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "pclmulqdq"))]
    #[cfg_attr(target_arch = "aarch64", target_feature(enable = "aes"))]
    pub fn run<W: Work>(work: W) -> W::Output {
        work.run(Instruction)
    }

    impl Carryless for Instruction {
        #[cfg(target_arch = "x86_64")]
        #[inline(always)]
        fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u128 {
            use std::arch::x86_64::*;
            // SAFETY: this type exists only where the CPU has the instruction, and both types of
            // the transmutation are 16 plain bytes.
            unsafe {
                let mut sum = _mm_setzero_si128();
                for (a, b) in pairs {
                    let (a, b) = (_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
                    sum = _mm_xor_si128(sum, _mm_clmulepi64_si128::<0>(a, b));
                }
                std::mem::transmute::<__m128i, u128>(sum)
            }
        }

        #[cfg(target_arch = "aarch64")]
        #[inline(always)]
        fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u128 {
            #[target_feature(enable = "neon,aes")]
            #[inline]
            fn product(a: u64, b: u64) -> u128 {
                std::arch::aarch64::vmull_p64(a, b)
            }
            // SAFETY: this type exists only where the CPU has the instruction.
            pairs.fold(0, |sum, (a, b)| sum ^ unsafe { product(a, b) })
        }
    }
}
