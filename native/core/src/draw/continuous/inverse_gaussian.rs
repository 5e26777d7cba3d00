//! The inverse Gaussian distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::uniform::unit;
use crate::draw::methods::ziggurat::{normal, normal_point};

/// The inverse Gaussian or Wald distribution: the time that a Brownian motion with drift takes to
/// reach a level. For x above 0, its density is
/// sqrt(Shape / (2π x³)) exp(-Shape (x - Mean)² / (2 Mean² x)).
///
/// It is drawn by the method of J. R. Michael, W. R. Schucany and R. W. Haas, "Generating random
/// variates using transformations with multiple roots" (1976). A squared normal gives a quadratic
/// equation, and a uniform picks one of its two roots.
pub struct InverseGaussian {
    mean: f64,
    shape: f64,
    /// The shape divided by the mean, capped at 1e100. Beyond that every value rounds to the mean.
    ratio: f64,
}

/// Below this ratio the usual formula subtracts two nearly equal numbers.
const SKEWED: f64 = 1e-5;

impl Distribution<'_> for InverseGaussian {
    const NAME: &'static str = "inverse_gaussian";
    const PARAMS: &'static [&'static str] = &["Mean", "Shape"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let (mean, shape) = (params.positive(0)?, params.positive(1)?);
        Ok(Self { mean, shape, ratio: (shape / mean).min(1e100) })
    }

    fn profile(&self) -> Profile {
        Profile::floats(30, 2.0).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        let (z, u) = (normal(reader), unit(reader.pair()));
        if self.ratio < SKEWED { self.conjugate_root(z, u) } else { self.root(z, u) }
    }

    /// The formula of the plain draw, with its square root and its divisions on vector lanes.
    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        if self.ratio < SKEWED {
            return reader.each(out, |reader| self.sample(reader));
        }
        let fast = |[first, second]: [u64; 2]| {
            let (z, in_core) = normal_point(first);
            ([z, unit(second)], in_core)
        };
        columns::fill(
            reader,
            out,
            |reader, out| {
                reader.runs(out, fast, |reader| ([normal(reader), unit(reader.pair())], true))
            },
            #[inline(always)]
            |[z, u]| z.zip(u, |z, u| self.root(z, u)),
            |[z, u]| self.root(z, u),
        )
    }
}

impl InverseGaussian {
    /// The value for the normal `z` and the uniform `u`.
    #[inline(always)]
    fn root(&self, z: f64, u: f64) -> f64 {
        let (square, factor) = (z * z, 1.0 / (2.0 * self.ratio));
        let root = 1.0 + factor * (square - (4.0 * self.ratio * square + square * square).sqrt());
        self.mean * if u <= 1.0 / (1.0 + root) { root } else { 1.0 / root }
    }

    /// The value of [`InverseGaussian::root`] for a small ratio. The formula is multiplied through
    /// by its conjugate, which turns the difference into a sum.
    fn conjugate_root(&self, z: f64, u: f64) -> f64 {
        let Self { mean, shape, ratio } = *self;
        let sum = ratio + z * z / 2.0 + z.abs() * (ratio + z * z / 4.0).sqrt();
        if u * (sum + ratio) <= sum { shape / sum } else { mean * (sum / ratio) }
    }
}
