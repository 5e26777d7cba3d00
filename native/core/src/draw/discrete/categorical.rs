//! The categorical distribution.

use crate::draw::machinery::{
    Distribution, Invalid, OnColumns, Param, Params, Profile, Reader, try_collect,
};

/// The categorical distribution: position i, from 0, has the probability of weight i divided by the
/// sum of the weights.
///
/// It is drawn by inversion. With u a uniform from one word, the value is the first position whose
/// running sum exceeds u times the total. A weight of 0 is never drawn, since its running sum equals
/// the one before.
pub struct Categorical {
    /// The running sums of the weights, added from the left.
    sums: Vec<f64>,
}

impl Distribution<'_> for Categorical {
    const NAME: &'static str = "categorical";
    const PARAMS: &'static [&'static str] = &["Weights"];
    const SET_UP_NANOS: u64 = 6;
    const BUILDS_A_TABLE: bool = true;
    type Value = i64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let weights = params.weights(0)?;
        let scale = rescaling(total(0.0, weights));
        Ok(Self::with(try_collect(weights.iter().map(|weight| weight * scale))?))
    }

    fn profile(&self) -> Profile {
        profile(self.sums.len())
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> i64 {
        let target = reader.unit() * self.sums[self.sums.len() - 1];
        self.sums.partition_point(|&sum| sum <= target) as i64
    }

    #[inline(always)]
    fn check(params: &Params) -> Option<Profile> {
        let weights =
            usual(params).map(|(weights, _)| weights).or_else(|| params.weights(0).ok())?;
        Some(profile(weights.len()))
    }

    /// One draw needs no table of the running sums. It adds them up again as it searches.
    #[inline(always)]
    fn sample_once(params: &Params, reader: &mut Reader) -> Result<(i64, Profile), Invalid> {
        let Some((weights, total)) = usual(params) else {
            return reader.out_of_line(|reader| {
                Self::new(params).map(|built| (built.sample(reader), built.profile()))
            });
        };
        Ok((search(0.0, weights, reader.unit() * total) as i64, profile(weights.len())))
    }
}

impl OnColumns<1> for Categorical {
    const TYPICAL: [f64; 1] = [1.0];

    /// The total of a list of such weights can't overflow.
    #[inline(always)]
    fn is_usual([weight]: [f64; 1]) -> bool {
        (0.0..1e300).contains(&weight)
    }

    fn are_usual_lists(&self, [weights]: [&[f64]; 1]) -> bool {
        weights.chunks_exact(self.sums.len()).all(|row| total(0.0, row) > f64::MIN_POSITIVE)
    }

    fn fill_each(&self, [weights]: [&[f64]; 1], reader: &mut Reader, out: &mut [i64]) -> usize {
        reader.each_with(
            weights.chunks_exact(self.sums.len()),
            out,
            #[inline(always)]
            |reader, row| search(0.0, row, reader.unit() * total(0.0, row)) as i64,
        )
    }
}

/// The weights and their total, if one pass shows that they are valid and need no [`rescaling`]. A weight
/// that is infinite or NaN shows in the total.
#[inline(always)]
fn usual<'p>(params: &Params<'p, '_>) -> Option<(&'p [f64], f64)> {
    let Param::Numbers(weights) = &params.values[0] else { return None };
    let add = |(sum, signs): (f64, u64), weight: &f64| (sum + weight, signs | weight.to_bits());
    let (total, signs) = weights.iter().fold((0.0, 0), add);
    (signs >> 63 == 0 && total > f64::MIN_POSITIVE && total <= f64::MAX).then_some((weights, total))
}

impl Categorical {
    /// The weights must be 0 or more, and their total must need no [`rescaling`].
    pub fn with(mut weights: Vec<f64>) -> Self {
        let mut sum = 0.0;
        for weight in &mut weights {
            sum += *weight;
            *weight = sum;
        }
        Self { sums: weights }
    }
}

/// The profile for `len` weights. The search through many of them misses the cache.
#[inline(always)]
pub fn profile(len: usize) -> Profile {
    let nanos = match len {
        ..=16 => 10,
        17..=50_000 => 40,
        _ => 400,
    };
    Profile::integers(nanos, 1.0).between(0, len as i64 - 1)
}

/// What to multiply the weights by. A uniform times the total is always less than the total, except at
/// the two ends of the range of floats. A power of two moves the total away from those, and keeps the ratios.
#[inline(always)]
fn rescaling(total: f64) -> f64 {
    const FACTOR: f64 = (1u128 << 64) as f64;
    match total {
        ..=f64::MIN_POSITIVE => FACTOR,
        f64::INFINITY => 1.0 / FACTOR,
        _ => 1.0,
    }
}

/// The running sum after `weights`, if it was `start` before them.
#[inline(always)]
pub fn total(start: f64, weights: &[f64]) -> f64 {
    weights.iter().fold(start, |sum, weight| sum + weight)
}

/// The number of running sums, from `start` on, that do not exceed `target`. It counts them all and does
/// not stop at the first that does, because the CPU could not predict that branch.
#[inline(always)]
pub fn search(start: f64, weights: &[f64], target: f64) -> usize {
    let (mut sum, mut count) = (start, 0);
    for weight in weights {
        sum += weight;
        count += usize::from(sum <= target);
    }
    count
}
