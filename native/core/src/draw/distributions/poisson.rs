//! Poisson, and the negative binomial, which is a Poisson whose mean is gamma-distributed.

use super::continuous::Continuous;
use super::gamma::Gamma;
use super::variates::{CHECKED, normal_core, unit};
use crate::draw::machinery::{Entry, Reader, Spec, entry};
use crate::draw::maths::{Scalar, floor};
use rand_distr::Distribution;

pub const POISSON: Entry = entry("poisson", &["Mean"], |p| {
    let mean = p.such_that(0, "a number from 0 to 1.0e15", |mean| (0.0..=1e15).contains(&mean))?;
    let poisson = Poisson::new(mean);
    p.serve_each(
        Spec::integers(100, reads(mean)).of_pairs(),
        #[inline(always)]
        move |reader| poisson.sample(reader),
    )
});

pub const NEGATIVE_BINOMIAL: Entry = entry("negative_binomial", &["R", "P"], |p| {
    let r = p.shape(0)?;
    let expected = "a number above 0 and up to 1, with max(R, 1) * (1 - P) / P at most 1.0e13";
    let chance =
        p.such_that(1, expected, |c| c > 0.0 && c <= 1.0 && r.max(1.0) * (1.0 - c) / c <= 1e13)?;
    let odds = (1.0 - chance) / chance;
    let gamma = Gamma::new(r, odds);
    p.serve_each(Spec::integers(250, gamma.reads() + 1.0).of_pairs(), move |reader| {
        if odds == 0.0 {
            return 0;
        }
        // The formula alone: a mean that underflows counts nothing, but decides what is read.
        let variates = gamma.variates(reader).map(Scalar::new);
        Poisson::new(gamma.value(&variates).value).sample(reader)
    })
});

/// The least mean for the method of Ahrens and Dieter.
const LARGE: f64 = 12.0;

fn reads(mean: f64) -> f64 {
    if mean < LARGE { 1.0 + 0.9 * mean } else { 1.4 }
}

#[derive(Clone, Copy)]
pub enum Poisson {
    Zero,
    /// Knuth's method: the uniforms whose product stays above e^-mean.
    Product {
        limit: f64,
    },
    /// Ahrens and Dieter's PD (1982), which starts from a normal.
    Normal {
        mean: f64,
        deviation: f64,
    },
}

impl Poisson {
    #[inline(always)]
    pub fn new(mean: f64) -> Self {
        match mean {
            0.0 => Self::Zero,
            ..LARGE => Self::Product { limit: libm::exp(-mean) },
            _ => Self::Normal { mean, deviation: mean.sqrt() },
        }
    }

    #[inline(always)]
    pub fn sample(&self, reader: &mut Reader) -> u64 {
        match *self {
            Self::Zero => 0,
            Self::Product { limit } => {
                let (mut product, mut count) = (unit(reader.pair()), 0);
                while product > limit {
                    product *= unit(reader.pair());
                    count += 1;
                }
                count
            }
            Self::Normal { mean, deviation } => reader.attempt(
                #[inline(always)]
                |pairs| {
                    // Its immediate acceptance and its squeeze.
                    let x = mean + deviation * normal_core(*pairs.split_off_first()?)?;
                    let count = (x >= 0.0).then_some(floor(x))?;
                    let short = mean - count;
                    let accepted = count >= floor(mean - 1.1484)
                        || 6.0 * (mean * mean) * unit(*pairs.split_off_first()?)
                            >= short * (short * short);
                    accepted.then_some(count as i64 as u64)
                },
                |reader| {
                    rand_distr::Poisson::new(mean).expect(CHECKED).sample(&mut reader.rng()) as u64
                },
            ),
        }
    }
}
