//! The parameters of a distribution, and the checks on them.

use super::error::DrawError;
use crate::generator::Algorithm;
use num_bigint::{BigInt, Sign};
use std::ops::RangeInclusive;

/// The most components that a row may have.
pub const MAX_COMPONENTS: usize = 1_000_000;

/// The largest count. Samplers compute counts as floats, which are exact for integers up to about
/// 9e15.
pub const MAX_COUNT: u64 = 1_000_000_000_000_000;

/// One parameter as it was given.
#[derive(Clone, Debug)]
// A tag of its own is quicker to test than one that is hidden in a vector's capacity.
#[repr(u8)]
pub enum Param<'a> {
    /// An integer.
    Integer(i64),
    /// An integer that does not fit an `i64`.
    Big(BigInt),
    /// A float. One that is not finite is refused, unless it is an infinite bound of an interval.
    Float(f64),
    /// A list of numbers. NaN stands for an entry that is no number.
    Numbers(Vec<f64>),
    /// A list of lists of finite numbers.
    Rows(Vec<Vec<f64>>),
    /// An infinite bound of an interval.
    Infinity {
        /// Whether it is minus infinity.
        negative: bool,
    },
    /// A collection of this many items. The caller keeps the items, and only positions are drawn.
    Items(usize),
    /// A byte string.
    Bytes(&'a [u8]),
    /// Anything else.
    Other,
}

impl Param<'_> {
    pub(crate) fn to_integer(&self) -> Option<BigInt> {
        match self {
            Self::Integer(integer) => Some((*integer).into()),
            Self::Big(big) => Some(big.clone()),
            _ => None,
        }
    }

    /// The value as a float, if it is a number within the range of one.
    #[inline(always)]
    pub fn to_f64(&self) -> Option<f64> {
        // `is_finite` would be compiled to tests of the bits, which take several times as long.
        let finite = |float: f64| (float.abs() <= f64::MAX).then_some(float);
        match self {
            Self::Float(float) => finite(*float),
            Self::Integer(integer) => Some(*integer as f64),
            Self::Big(big) => finite(big_to_f64(big)),
            _ => None,
        }
    }
}

#[cold]
fn big_to_f64(big: &BigInt) -> f64 {
    let digits = big.iter_u64_digits().rev();
    let magnitude = digits.fold(0.0, |sum, digit| sum * (1u128 << 64) as f64 + digit as f64);
    if big.sign() == Sign::Minus { -magnitude } else { magnitude }
}

/// Why a distribution can't be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Invalid {
    /// The parameter at this index is not what the text describes.
    Param(usize, String),
    /// The set-up failed.
    Setup(DrawError),
}

impl Invalid {
    /// The error with which a 64-bit sampler passes its parameters on to the sampler of big
    /// integers, which [`or_big`](super::CatalogEntry::or_big) has named. It never reaches a
    /// caller.
    pub(crate) const LEFT_TO_BIG: Self = Self::Setup(DrawError::DoesNotFit);
}

impl From<DrawError> for Invalid {
    fn from(error: DrawError) -> Self {
        Self::Setup(error)
    }
}

/// The parameters of one distribution. Each method checks the one at an index, and names its domain if
/// that fails.
pub struct Params<'p, 'a> {
    pub values: &'p [Param<'a>],
    pub algorithm: Algorithm,
}

/// The error for the parameter at `index`. It reads "expected NAME to be `expected`".
#[cold]
pub fn refuse<T>(index: usize, expected: impl Into<String>) -> Result<T, Invalid> {
    Err(Invalid::Param(index, expected.into()))
}

impl<'p> Params<'p, '_> {
    /// A number that passes `test`, which `expected` describes.
    #[inline]
    pub fn such_that(
        &self,
        index: usize,
        expected: &str,
        test: impl Fn(f64) -> bool,
    ) -> Result<f64, Invalid> {
        match self.values[index].to_f64() {
            Some(number) if test(number) => Ok(number),
            _ => refuse(index, expected),
        }
    }

    #[inline]
    pub fn number(&self, index: usize) -> Result<f64, Invalid> {
        self.such_that(index, "a number within the range of a float", |_| true)
    }

    #[inline]
    pub fn positive(&self, index: usize) -> Result<f64, Invalid> {
        self.such_that(index, "a number above 0", |number| number > 0.0)
    }

    #[inline]
    pub fn non_negative(&self, index: usize) -> Result<f64, Invalid> {
        self.such_that(index, "a number of 0 or more", |number| number >= 0.0)
    }

    /// A shape or a number of degrees of freedom. Samplers halve it and take its reciprocal, which
    /// would underflow or overflow for the very smallest floats.
    #[inline]
    pub fn shape(&self, index: usize) -> Result<f64, Invalid> {
        self.such_that(index, "a number from 1.0e-300 to 1.0e300", is_shape)
    }

    #[inline]
    pub fn probability(&self, index: usize) -> Result<f64, Invalid> {
        self.such_that(index, "a number from 0 to 1", |number| (0.0..=1.0).contains(&number))
    }

    /// The mean of a Poisson variate.
    #[inline]
    pub fn mean_count(&self, index: usize) -> Result<f64, Invalid> {
        self.such_that(index, "a number from 0 to 1.0e15", |mean| (0.0..=1e15).contains(&mean))
    }

    #[inline]
    pub fn count(&self, index: usize, range: RangeInclusive<u64>) -> Result<u64, Invalid> {
        match self.values[index] {
            Param::Integer(count @ 0..) if range.contains(&(count as u64)) => Ok(count as u64),
            _ => refuse(index, format!("an integer from {} to {}", range.start(), range.end())),
        }
    }

    /// A list whose entries all pass `test`. `expected` describes the whole list, and the error adds
    /// the first entry that fails.
    #[inline(always)]
    pub fn list(
        &self,
        index: usize,
        expected: &str,
        test: impl Fn(f64) -> bool,
    ) -> Result<&'p [f64], Invalid> {
        let Param::Numbers(entries) = &self.values[index] else { return refuse(index, expected) };
        // This does not stop at the first failure, so that it can run on vector lanes.
        if entries.iter().fold(0, |failed, &entry| failed | u64::from(!test(entry))) == 0 {
            return Ok(entries);
        }
        refuse_entry(index, expected, entries, &test)
    }

    #[inline(always)]
    pub fn weights(&self, index: usize) -> Result<&'p [f64], Invalid> {
        const EXPECTED: &str = "a list of numbers of 0 or more, not all 0";
        match self.list(index, EXPECTED, |weight| (0.0..=f64::MAX).contains(&weight))? {
            weights if weights.iter().any(|&weight| weight > 0.0) => Ok(weights),
            _ => refuse(index, EXPECTED),
        }
    }
}

#[cold]
fn refuse_entry<T>(
    index: usize,
    expected: &str,
    entries: &[f64],
    test: &dyn Fn(f64) -> bool,
) -> Result<T, Invalid> {
    let position = entries.iter().position(|&entry| !test(entry)).expect("one has failed");
    let entry = match entries[position] {
        f64::INFINITY => "`infinity`".into(),
        f64::NEG_INFINITY => "`neg_infinity`".into(),
        entry if entry.is_nan() => "not a number within the range of a float".into(),
        entry => float_text(entry),
    };
    refuse(index, format!("{expected}, but its entry at position {position} (from 0) is {entry}"))
}

/// A float as Erlang and Elixir write it, with a decimal point before any exponent.
pub fn float_text(float: f64) -> String {
    let text = format!("{float:?}");
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}

fn is_shape(number: f64) -> bool {
    (1e-300..=1e300).contains(&number)
}
