//! The categorical distribution whose weights are given as logarithms.

use super::Categorical;
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader, refuse, try_collect};
use crate::draw::maths::{COLUMN, Column};
use crate::vector::Path;

/// From this many logits on, a whole column of exponentials takes less time than one for each.
const LEAST_ON_LANES: usize = 16;
/// The exponential of anything below this is 0.
const UNDERFLOW: f64 = -746.0;

/// The [`Categorical`] distribution with the weights exp(logit - largest). Subtracting the largest logit
/// keeps the ratios of the weights, and makes the largest weight 1. A logit of minus infinity is a weight of 0.
pub struct Softmax(Categorical);

impl Distribution<'_> for Softmax {
    const NAME: &'static str = "softmax";
    const PARAMS: &'static [&'static str] = &["Logits"];
    const SET_UP_NANOS: u64 = 6;
    type Value = i64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let logits = logits(params)?;
        let largest = logits.iter().copied().fold(f64::MIN, f64::max);
        let mut weights = try_collect(logits.iter().map(|logit| logit - largest))?;
        exponentiate(&mut weights, Path::active());
        Ok(Self(Categorical::with(&weights)?))
    }

    fn check(params: &Params) -> Option<Profile> {
        Some(Categorical::profile_of(logits(params).ok()?.len()))
    }

    fn profile(&self) -> Profile {
        self.0.profile()
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> i64 {
        self.0.sample(reader)
    }
}

fn logits<'p>(params: &Params<'p, '_>) -> Result<&'p [f64], Invalid> {
    const EXPECTED: &str = "a list of numbers or `neg_infinity`, with at least one number";
    match params.list(0, EXPECTED, |logit| logit < f64::INFINITY)? {
        logits if logits.iter().any(|logit| logit.is_finite()) => Ok(logits),
        _ => refuse(0, EXPECTED),
    }
}

fn exponentiate(values: &mut [f64], path: Path) {
    let mut column = Column::new(path);
    for part in values.chunks_mut(COLUMN) {
        if part.len() < LEAST_ON_LANES || path == Path::Scalar {
            part.iter_mut().for_each(|x| *x = libm::exp(*x));
            continue;
        }
        // The lanes would leave each masked logit to `libm`, and a mask often covers nearly all of them.
        for (slot, &x) in column.values.iter_mut().zip(&*part) {
            *slot = if x < UNDERFLOW { Column::FILLER } else { x };
        }
        for (x, &power) in part.iter_mut().zip(&column.exp().values) {
            *x = if *x < UNDERFLOW { 0.0 } else { power };
        }
    }
}
