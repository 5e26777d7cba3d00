//! The Poisson distribution.

mod products;

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::maths::floor;
use crate::draw::methods::CHECKED;
use crate::draw::methods::uniform::unit;
use crate::draw::methods::ziggurat::normal_point;
use rand_distr::Distribution as _;
use std::cell::OnceCell;

/// The least mean for the method of Ahrens and Dieter.
const LARGE: f64 = 12.0;

/// From this mean on, [`products`] is faster than the plain draw only in wide vector registers.
const LONG: f64 = 4.0;

/// The Poisson distribution: the number of independent events in an interval in which Mean are
/// expected. The probability of k, from 0 on, is Mean^k exp(-Mean) / k!.
///
/// The variants are the ways in which it is drawn.
pub enum Poisson {
    /// A mean of 0 gives 0, and reads no words.
    Zero,
    /// Knuth's method, for a small mean: it counts how many uniforms can be multiplied together
    /// before the product falls to `limit`, which is exp(-mean). That is computed on first use, since
    /// a check of the parameters does not need it.
    Product { mean: f64, limit: OnceCell<f64> },
    /// Ahrens and Dieter's PD (1982), which starts from a normal. `rand_distr` draws it for us.
    Normal { mean: f64, deviation: f64 },
}

impl Distribution<'_> for Poisson {
    const NAME: &'static str = "poisson";
    const PARAMS: &'static [&'static str] = &["Mean"];
    type Value = u64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        params.mean_count(0).map(Self::with)
    }

    #[inline(always)]
    fn profile(&self) -> Profile {
        let reads = if let Self::Product { mean, .. } = self { 1.0 + 0.9 * mean } else { 1.4 };
        Profile::integers(100, reads).of_pairs()
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> u64 {
        match *self {
            Self::Zero => 0,
            Self::Product { mean, ref limit } => {
                let limit = limit_of(mean, limit);
                let (mut product, mut count) = (unit(reader.pair()), 0);
                while product > limit {
                    product *= unit(reader.pair());
                    count += 1;
                }
                count
            }
            Self::Normal { mean, .. } => reader
                .out_of_line(|reader| rand_distr::Poisson::new(mean).expect(CHECKED).sample(reader))
                as u64,
        }
    }

    /// Makes the first two steps of Ahrens and Dieter's method, the immediate acceptance and the
    /// squeeze, which need no set-up. If neither accepts, the plain draw starts again from the same
    /// pairs.
    #[inline(always)]
    fn sample_fast(&self, reader: &mut Reader) -> u64 {
        let Self::Normal { mean, deviation } = *self else { return self.sample(reader) };
        reader.attempt(
            #[inline(always)]
            |pairs| {
                let (z, in_core) = normal_point(*pairs.split_off_first()?);
                let x = mean + deviation * z;
                let count = (in_core && x >= 0.0).then_some(floor(x))?;
                let short = mean - count;
                let accepted = count >= floor(mean - 1.1484)
                    || 6.0 * (mean * mean) * unit(*pairs.split_off_first()?)
                        >= short * (short * short);
                accepted.then_some(count as i64 as u64)
            },
            |reader| self.sample(reader),
        )
    }

    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        if let Self::Product { mean, ref limit } = *self
            && (mean < LONG || reader.path.is_wide())
        {
            let limit = limit_of(mean, limit);
            return products::fill(reader, out, mean, limit, |reader| self.sample(reader));
        }
        reader.each(
            out,
            #[inline(always)]
            |reader| self.sample_fast(reader),
        )
    }
}

impl Poisson {
    #[inline(always)]
    pub fn with(mean: f64) -> Self {
        match mean {
            0.0 => Self::Zero,
            ..LARGE => Self::Product { mean, limit: OnceCell::new() },
            _ => Self::Normal { mean, deviation: mean.sqrt() },
        }
    }
}

#[inline(always)]
fn limit_of(mean: f64, kept: &OnceCell<f64>) -> f64 {
    *kept.get_or_init(|| libm::exp(-mean))
}
