//! Jump polynomials, fast: whole words are multiplied at a time, and reduced by Barrett's method.
//! [`Modulus`] does the same bit by bit, and is what the tests compare with.

use super::carryless::{self, Carryless, Work};
use super::poly::{Modulus, Poly};
use num_bigint::{BigInt, BigUint, Sign};
use std::sync::OnceLock;

/// The powers of x and of a jump, modulo one engine's polynomial.
pub struct Powers<const N: usize> {
    modulus: Modulus<N>,
    /// The modulus times the power of x that makes its degree `64 * N`, less its leading term.
    aligned: [u64; N],
    /// x^(`128 * N`) divided by that, less the leading term.
    reciprocal: [u64; N],
    jump: Poly<N>,
    /// Row k has `jump` to the powers d * 16^k for d from 1 to 16, and is made on first use.
    rows: Vec<OnceLock<Box<[Poly<N>; 16]>>>,
}

impl<const N: usize> Powers<N> {
    /// The degree must be above `64 * (N - 1)`.
    pub(super) fn new(modulus: Modulus<N>, jump: Poly<N>) -> Self {
        let aligned = shifted_up(&modulus.low.0, 64 * N as u32 - modulus.degree);
        let whole = Modulus { degree: 64 * N as u32, low: Poly(aligned) };
        // Long division: each bit of the quotient is the bit that is shifted out of the top of the
        // remainder.
        let (mut rest, mut reciprocal) = (whole.low, [0; N]);
        for bit in (0..64 * N).rev() {
            reciprocal[bit / 64] |= (rest.0[N - 1] >> 63) << (bit % 64);
            rest = whole.times_x(&rest);
        }
        let rows = (0..16 * N).map(|_| OnceLock::new()).collect();
        Self { modulus, aligned, reciprocal, jump, rows }
    }

    /// As [`Modulus::power_of_x`].
    pub(crate) fn of_x(&self, exponent: &BigInt) -> Poly<N> {
        let (bits, back) = (exponent.bits(), exponent.sign() == Sign::Minus);
        (0..bits).rev().fold(Poly::monomial(0), |poly, i| {
            let square = self.multiply(&poly, None);
            match exponent.magnitude().bit(i) {
                true if back => self.modulus.over_x(&square),
                true => self.modulus.times_x(&square),
                false => square,
            }
        })
    }

    /// The jump to the power `index`, which is below 2^(`64 * N`).
    pub(super) fn of_jump(&self, index: &BigUint) -> Poly<N> {
        let digits =
            index.iter_u32_digits().flat_map(|word| (0..8).map(move |i| word >> (4 * i) & 15));
        (digits.enumerate().filter(|&(_, digit)| digit > 0))
            .map(|(place, digit)| self.row(place)[digit as usize - 1])
            .reduce(|product, factor| self.multiply(&product, Some(&factor)))
            .unwrap_or(Poly::monomial(0))
    }

    fn row(&self, place: usize) -> &[Poly<N>; 16] {
        if let Some(row) = self.rows[place].get() {
            return row;
        }
        // Each row is made from the one before. That is done in a loop and not by recursion, since
        // a scheduler's stack is small.
        let mut base = self.jump;
        for row in &self.rows[..=place] {
            base = row.get_or_init(|| {
                let mut row = Box::new([base; 16]);
                (1..16).for_each(|d| row[d] = self.multiply(&row[d - 1], Some(&base)));
                row
            })[15];
        }
        self.row(place)
    }

    /// The product, or without `b` the square.
    pub(crate) fn multiply(&self, a: &Poly<N>, b: Option<&Poly<N>>) -> Poly<N> {
        carryless::run(Product { powers: self, a, b })
    }
}

struct Product<'a, const N: usize> {
    powers: &'a Powers<N>,
    a: &'a Poly<N>,
    b: Option<&'a Poly<N>>,
}

impl<const N: usize> Work for Product<'_, N> {
    type Output = Poly<N>;

    #[inline(always)]
    fn run(self, unit: impl Carryless) -> Poly<N> {
        let Self { powers, a: Poly(a), b } = self;
        let padding = 64 * N as u32 - powers.modulus.degree;
        let [low, high] = match b {
            // Squaring has no cross terms.
            None if padding == 0 => {
                let mut halves = [[0; N]; 2];
                for (words, &word) in halves.as_flattened_mut().chunks_exact_mut(2).zip(a) {
                    let square = unit.dot([(word, word)].into_iter());
                    words.copy_from_slice(&[square as u64, (square >> 64) as u64]);
                }
                halves
            }
            _ => {
                let (b, a) = (b.map_or(a, |b| &b.0), shifted_up(a, padding));
                [half(unit, &a, b, 0), half(unit, &a, b, N)]
            }
        };
        let mut quotient = Poly(half(unit, &high, &powers.reciprocal, N));
        quotient.add_if(true, &Poly(high));
        let mut rest = Poly(half(unit, &quotient.0, &powers.aligned, 0));
        rest.add_if(true, &Poly(low));
        Poly(shifted_down(&rest.0, padding))
    }
}

/// The `N` words of a product from word `first` on.
#[inline(always)]
fn half<const N: usize>(
    unit: impl Carryless,
    a: &[u64; N],
    b: &[u64; N],
    first: usize,
) -> [u64; N] {
    let (mut words, mut carry) = ([0; N], 0);
    for place in first.saturating_sub(1)..first + N {
        let span = (place + 1).saturating_sub(N)..(place + 1).min(N);
        let column = unit.dot(a[span.clone()].iter().copied().zip(b[span].iter().copied().rev()));
        if place >= first {
            words[place - first] = column as u64 ^ carry;
        }
        carry = (column >> 64) as u64;
    }
    words
}

#[inline(always)]
fn shifted_up<const N: usize>(words: &[u64; N], by: u32) -> [u64; N] {
    let below = |i: usize| if i == 0 { 0 } else { words[i - 1].unbounded_shr(64 - by) };
    std::array::from_fn(|i| (words[i] << by) | below(i))
}

#[inline(always)]
fn shifted_down<const N: usize>(words: &[u64; N], by: u32) -> [u64; N] {
    let above = |i: usize| words.get(i + 1).map_or(0, |word| word.unbounded_shl(64 - by));
    std::array::from_fn(|i| (words[i] >> by) | above(i))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jump::carryless::Shifting;

    fn check<const N: usize>(degree: u32) {
        let low: [u64; N] =
            std::array::from_fn(|i| 0x9e3779b97f4a7c15u64.wrapping_mul(2 * i as u64 + 1));
        let mut low = Poly(shifted_down(&low, 64 * N as u32 - degree));
        low.0[0] |= 1;
        let modulus = Modulus { degree, low };
        let powers = Powers::new(modulus, low);
        for number in [0, 1, 15, 16, 0xf0_0000_0001, u64::MAX / 7] {
            for exponent in [BigInt::from(number), -BigInt::from(number)] {
                assert_eq!(powers.of_x(&exponent), modulus.power_of_x(&exponent));
            }
            let a = powers.of_jump(&number.into());
            assert_eq!(a, modulus.power(&low, &number.into()));
            let by_shifts = Product { powers: &powers, a: &a, b: Some(&low) }.run(Shifting);
            assert_eq!(by_shifts, modulus.multiply(&a, &low));
        }
    }

    #[test]
    fn whole_words_give_what_single_bits_give() {
        check::<2>(116);
        check::<2>(128);
        check::<16>(1024);
    }
}
