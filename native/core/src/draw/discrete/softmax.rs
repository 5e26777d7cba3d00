//! The categorical distribution whose weights are given as logarithms.

use super::categorical::{self, Categorical};
use crate::draw::machinery::{
    Distribution, Invalid, Params, Profile, Reader, refuse, try_with_capacity,
};
use crate::draw::maths::{COLUMN, Column};
use crate::vector::Path;

/// From this many logits on, a whole column of exponentials takes less time than one for each.
const LEAST_ON_LANES: usize = 16;
/// A logit this far below the largest, or further, has the weight 0. Its exponential is near or among the
/// subnormal floats, which take thirty times as long, and only a uniform of exactly 0 could draw it.
const UNDERFLOW: f64 = -708.0;

/// The [`Categorical`] distribution with the weights exp(logit - largest). Subtracting the largest logit
/// keeps the ratios of the weights, and makes the largest weight 1. A logit of minus infinity is a weight of 0.
pub struct Softmax(Categorical);

impl Distribution<'_> for Softmax {
    const NAME: &'static str = "softmax";
    const PARAMS: &'static [&'static str] = &["Logits"];
    const SET_UP_NANOS: u64 = 8;
    const BUILDS_A_TABLE: bool = true;
    type Value = i64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let (logits, largest) = logits_and_largest(params)?;
        let (mut all, mut column) = (try_with_capacity(logits.len())?, Column::new(Path::active()));
        for part in logits.chunks(COLUMN) {
            all.extend_from_slice(weights(part, largest, &mut column));
        }
        Ok(Self(Categorical::with(all)))
    }

    fn profile(&self) -> Profile {
        self.0.profile()
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> i64 {
        self.0.sample(reader)
    }

    fn check(params: &Params) -> Option<Profile> {
        Some(categorical::profile(logits_and_largest(params).ok()?.0.len()))
    }

    /// One draw keeps only the running sum at the end of each column of weights. It then computes the
    /// weights of one column again, and searches those.
    fn sample_once(params: &Params, reader: &mut Reader) -> Result<(i64, Profile), Invalid> {
        let (logits, largest) = logits_and_largest(params)?;
        let (mut ends, mut total) = (try_with_capacity(logits.len().div_ceil(COLUMN))?, 0.0);
        let mut column = Column::new(Path::active());
        for part in logits.chunks(COLUMN) {
            total = categorical::total(total, weights(part, largest, &mut column));
            ends.push(total);
        }
        let target = reader.unit() * total;
        let passed = ends.partition_point(|&end| end <= target);
        let part = logits.chunks(COLUMN).nth(passed).expect("the total exceeds the target");
        // The weights of the last part are still in the column.
        if passed + 1 < ends.len() {
            weights(part, largest, &mut column);
        }
        let start = if passed == 0 { 0.0 } else { ends[passed - 1] };
        let within = categorical::search(start, &column.values[..part.len()], target);
        Ok(((passed * COLUMN + within) as i64, categorical::profile(logits.len())))
    }
}

fn logits_and_largest<'p>(params: &Params<'p, '_>) -> Result<(&'p [f64], f64), Invalid> {
    const EXPECTED: &str = "a list of numbers or `neg_infinity`, with at least one number";
    let logits = params.list(0, EXPECTED, |logit| logit < f64::INFINITY)?;
    // There are eight maxima side by side, so that no comparison waits for the one before.
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let (eights, rest) = logits.as_chunks::<8>();
    let maxima = eights.iter().fold([f64::NEG_INFINITY; 8], |maxima, next| {
        std::array::from_fn(|i| larger(maxima[i], next[i]))
    });
    match maxima.iter().chain(rest).copied().fold(f64::NEG_INFINITY, larger) {
        f64::NEG_INFINITY => refuse(0, EXPECTED),
        largest => Ok((logits, largest)),
    }
}

/// Writes the weights for up to a column of logits to the start of `column`, and returns them.
fn weights<'c>(logits: &[f64], largest: f64, column: &'c mut Column) -> &'c [f64] {
    if logits.len() < LEAST_ON_LANES {
        for (weight, logit) in column.values.iter_mut().zip(logits) {
            *weight = if logit - largest <= UNDERFLOW { 0.0 } else { libm::exp(logit - largest) };
        }
    } else {
        // The lanes would leave each masked logit to `libm`, and a mask often covers nearly all of them.
        for (slot, logit) in column.values.iter_mut().zip(logits) {
            *slot = if logit - largest <= UNDERFLOW { Column::FILLER } else { logit - largest };
        }
        let powers = column.exp();
        for ((weight, logit), &power) in column.values.iter_mut().zip(logits).zip(&powers.values) {
            *weight = if logit - largest <= UNDERFLOW { 0.0 } else { power };
        }
    }
    &column.values[..logits.len()]
}
