//! The categorical distribution.

use crate::draw::machinery::{
    Distribution, DrawError, Invalid, Params, Profile, Reader, try_collect,
};

/// Up to this many running sums are kept in place. For so few, an allocation would take longer than
/// the rest of the draw.
const FEW: usize = 16;

/// The categorical distribution: position i, from 0, has the probability of weight i divided by the
/// sum of the weights.
///
/// It is drawn by inversion. With u a uniform from one word, the value is the first position whose
/// running sum exceeds u times the total. A weight of 0 is never drawn, since its running sum equals
/// the one before.
pub struct Categorical(Sums);

enum Sums {
    Few([f64; FEW], usize),
    Many(Vec<f64>),
}

impl Distribution<'_> for Categorical {
    const NAME: &'static str = "categorical";
    const PARAMS: &'static [&'static str] = &["Weights"];
    const SET_UP_NANOS: u64 = 3;
    type Value = i64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self::with(params.weights(0)?)?)
    }

    #[inline(always)]
    fn check(params: &Params) -> Option<Profile> {
        Some(Self::profile_of(params.weights(0).ok()?.len()))
    }

    fn profile(&self) -> Profile {
        Self::profile_of(self.sums().len())
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> i64 {
        let sums = self.sums();
        let target = reader.unit() * sums[sums.len() - 1];
        sums.partition_point(|&sum| sum <= target) as i64
    }
}

impl Categorical {
    /// The weights must be finite, 0 or more, and not all 0.
    #[inline(always)]
    pub fn with(weights: &[f64]) -> Result<Self, DrawError> {
        let sums = Sums::of(weights, 1.0)?;
        // A uniform times the total is always less than the total, except at the two ends of the range
        // of floats. Scaling by a power of two leaves those ends, and keeps the ratios.
        Ok(Self(match sums.as_slice()[weights.len() - 1] {
            ..=f64::MIN_POSITIVE => Sums::of(weights, (1u128 << 64) as f64)?,
            f64::INFINITY => Sums::of(weights, 1.0 / (1u128 << 64) as f64)?,
            _ => sums,
        }))
    }

    /// The profile for `len` weights. The search through many of them misses the cache.
    #[inline(always)]
    pub fn profile_of(len: usize) -> Profile {
        let nanos = match len {
            ..=FEW => 10,
            ..=50_000 => 40,
            _ => 400,
        };
        Profile::integers(nanos, 1.0).between(0, len as i64 - 1)
    }

    #[inline(always)]
    fn sums(&self) -> &[f64] {
        self.0.as_slice()
    }
}

impl Sums {
    /// The running sums of the weights times `scale`, added from the left.
    #[inline(always)]
    fn of(weights: &[f64], scale: f64) -> Result<Self, DrawError> {
        let mut sum = 0.0;
        let running = weights.iter().map(move |weight| {
            sum += weight * scale;
            sum
        });
        if weights.len() > FEW {
            return Ok(Self::Many(try_collect(running)?));
        }
        let mut few = [0.0; FEW];
        few.iter_mut().zip(running).for_each(|(slot, sum)| *slot = sum);
        Ok(Self::Few(few, weights.len()))
    }

    #[inline(always)]
    fn as_slice(&self) -> &[f64] {
        match self {
            Self::Few(sums, len) => &sums[..*len],
            Self::Many(sums) => sums,
        }
    }
}
