//! Polynomials over GF(2). Bit `i` of a number is the coefficient of x^i.

use crate::engine::Engine;
use crate::recurrence::Recurrence;
use num_bigint::{BigInt, BigUint, Sign};
use std::array;

/// A polynomial of degree below `64 * N`, lowest word first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Poly<const N: usize>(pub [u64; N]);

impl<const N: usize> Poly<N> {
    const ZERO: Self = Self([0; N]);

    /// The polynomial x^`power`.
    pub const fn monomial(power: u32) -> Self {
        let mut words = [0; N];
        words[power as usize / 64] = 1 << (power % 64);
        Self(words)
    }

    /// The coefficient of x^`power`.
    #[inline(always)]
    pub fn coefficient(&self, power: u32) -> bool {
        (self.0[power as usize / 64] >> (power % 64)) & 1 == 1
    }

    /// The coefficients as the bits of one number.
    pub fn to_biguint(&self) -> BigUint {
        BigUint::from_bytes_le(self.0.map(u64::to_le_bytes).as_flattened())
    }

    /// Adds `other` if `condition` holds. There is no branch, since the CPU could not predict the
    /// condition.
    #[inline(always)]
    pub(crate) fn add_if(&mut self, condition: bool, other: &Self) {
        let mask = u64::from(condition).wrapping_neg();
        for (word, addend) in self.0.iter_mut().zip(other.0) {
            *word ^= addend & mask;
        }
    }

    fn degree(&self) -> Option<u32> {
        let top = self.0.iter().rposition(|&word| word != 0)?;
        Some(top as u32 * 64 + self.0[top].ilog2())
    }
}

/// The polynomial x^`degree` + `low`, and arithmetic modulo it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulus<const N: usize> {
    /// The degree, from 1 to `64 * N`.
    pub degree: u32,
    /// The terms below the leading one.
    pub low: Poly<N>,
}

impl<const N: usize> Modulus<N> {
    /// The characteristic polynomial of the engine with this recurrence and `N` words.
    ///
    /// Stepping a state until it depends on the states before it yields one factor. Starting again
    /// from each unit state yields the rest, so the result is right for reducible polynomials too.
    pub fn characteristic<R: Recurrence>(recurrence: R) -> Self {
        let bits = recurrence.bits();
        let degree = bits * N as u32;
        // The basis for Gaussian elimination, indexed by leading bit. Each entry has a state, and a
        // polynomial whose terms say which steps from the current start state were summed to get
        // it.
        let mut basis: Vec<Option<(Poly<N>, Poly<N>)>> = vec![None; 64 * N];
        let mut product = BigUint::from(1u8);

        for unit in (0..degree).map(|i| i / bits * 64 + i % bits) {
            let mut engine = Engine::new(recurrence, Poly::<N>::monomial(unit).0);
            for power in 0.. {
                let (mut state, mut powers) = (Poly(engine.words()), Poly::ZERO);
                while let Some((known, its_powers)) =
                    state.degree().and_then(|i| basis[i as usize].as_ref())
                {
                    state.add_if(true, known);
                    powers.add_if(true, its_powers);
                }
                let Some(lead) = state.degree() else {
                    product = (0..power)
                        .filter(|&i| powers.coefficient(i))
                        .fold(&product << power, |sum, i| sum ^ (&product << i));
                    break;
                };
                powers.add_if(true, &Poly::monomial(power));
                basis[lead as usize] = Some((state, powers));
                engine.step();
            }
            if product.bits() > u64::from(degree) {
                break;
            }
            for (_, powers) in basis.iter_mut().flatten() {
                *powers = Poly::ZERO;
            }
        }

        product.set_bit(degree.into(), false);
        let mut digits = product.iter_u64_digits();
        Self { degree, low: Poly(array::from_fn(|_| digits.next().unwrap_or(0))) }
    }

    /// All coefficients, the leading one included.
    pub fn to_biguint(&self) -> BigUint {
        self.low.to_biguint() | (BigUint::from(1u8) << self.degree)
    }

    /// The number of terms.
    pub fn weight(&self) -> u32 {
        1 + self.low.0.iter().map(|word| word.count_ones()).sum::<u32>()
    }

    /// The product of two residues.
    pub fn multiply(&self, a: &Poly<N>, b: &Poly<N>) -> Poly<N> {
        (0..=b.degree().unwrap_or(0)).rev().fold(Poly::ZERO, |sum, i| {
            let mut sum = self.times_x(&sum);
            sum.add_if(b.coefficient(i), a);
            sum
        })
    }

    /// `base` to the power `exponent`.
    pub fn power(&self, base: &Poly<N>, exponent: &BigUint) -> Poly<N> {
        self.square_and(exponent, |poly| self.multiply(base, poly))
    }

    /// x to the power `exponent`: the jump polynomial for that many steps. A negative exponent
    /// needs a modulus with a constant term, which every invertible engine has.
    pub fn power_of_x(&self, exponent: &BigInt) -> Poly<N> {
        match exponent.sign() {
            Sign::Minus => self.square_and(exponent.magnitude(), |poly| self.over_x(poly)),
            _ => self.square_and(exponent.magnitude(), |poly| self.times_x(poly)),
        }
    }

    fn square_and(&self, exponent: &BigUint, times_base: impl Fn(&Poly<N>) -> Poly<N>) -> Poly<N> {
        (0..exponent.bits()).rev().fold(Poly::monomial(0), |poly, i| {
            let square = self.multiply(&poly, &poly);
            if exponent.bit(i) { times_base(&square) } else { square }
        })
    }

    #[inline(always)]
    pub(super) fn times_x(&self, poly: &Poly<N>) -> Poly<N> {
        let overflows = poly.coefficient(self.degree - 1);
        let mut rest = *poly;
        rest.add_if(overflows, &Poly::monomial(self.degree - 1));
        let carry = |i: usize| if i == 0 { 0 } else { rest.0[i - 1] >> 63 };
        let mut product = Poly(array::from_fn(|i| (rest.0[i] << 1) | carry(i)));
        product.add_if(overflows, &self.low);
        product
    }

    pub(super) fn over_x(&self, poly: &Poly<N>) -> Poly<N> {
        let odd = poly.coefficient(0);
        let mut even = *poly;
        even.add_if(odd, &self.low);
        let carry = |i: usize| even.0.get(i + 1).map_or(0, |word| word << 63);
        let mut quotient = Poly(array::from_fn(|i| (even.0[i] >> 1) | carry(i)));
        quotient.add_if(odd, &Poly::monomial(self.degree - 1));
        quotient
    }
}
