//! The categorical distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader, try_collect};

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
    const SET_UP_NANOS: u64 = 2;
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
        Some(profile(params.weights(0).ok()?.len()))
    }

    /// One draw needs no table of the running sums. It adds them up again as it searches.
    #[inline(always)]
    fn sample_once(params: &Params, reader: &mut Reader) -> Result<(i64, Profile), Invalid> {
        let weights = params.weights(0)?;
        let total = total(0.0, weights);
        let position = if rescaling(total) == 1.0 {
            search(0.0, weights, reader.unit() * total) as i64
        } else {
            reader.out_of_line(|reader| Self::new(params).map(|built| built.sample(reader)))?
        };
        Ok((position, profile(weights.len())))
    }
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
