//! Zipf's distribution.

use crate::draw::machinery::{Distribution, Invalid, MAX_COUNT, Params, Profile, Reader};
use crate::draw::maths::{Column, floor};
use crate::draw::methods::rejection::{self, REJECTED};
use crate::draw::methods::uniform::{unit, unit_on_lanes};
use crate::draw::methods::{CHECKED, until_accepted};
use rand_distr::Distribution as _;

/// Zipf's distribution on the ranks from 1 to N. The probability of rank k is proportional to k^-s,
/// where s is the Exponent.
///
/// It is drawn by rejection, under an envelope that is 1 up to x = 1 and x^-s from there to N.
/// `rand_distr` draws it for us, except where s is so close to 1 that its formula loses precision.
pub struct Zipf {
    n: f64,
    s: f64,
    /// `None` if s is close to 1. The envelope's integral is then inverted by a power series.
    sampler: Option<rand_distr::Zipf<f64>>,
}

impl Distribution<'_> for Zipf {
    const NAME: &'static str = "zipf";
    const PARAMS: &'static [&'static str] = &["N", "Exponent"];
    const SET_UP_NANOS: u64 = 100;
    type Value = i64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let (n, s) = (params.count(0, 1..=MAX_COUNT)? as f64, params.non_negative(1)?);
        // The usual form divides by 1 - s, which is all rounding error this close to 1.
        let s = if (s - 1.0).abs() < 1e-8 { 1.0 } else { s };
        // A little further from 1 it still loses four digits or more. That matters if N is so large
        // that the remaining digits cannot tell neighbouring ranks apart.
        let gap = (1.0 - s).abs();
        let coarse = gap > 0.0 && gap < 1e-4 && n > 1e12 * gap;
        let sampler = (!coarse).then(|| rand_distr::Zipf::new(n, s).expect(CHECKED));
        Ok(Self { n, s, sampler })
    }

    fn profile(&self) -> Profile {
        Profile::integers(200, 2.0).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> i64 {
        until_accepted(|| {
            let (rank, accepted) = match &self.sampler {
                Some(sampler) => (sampler.sample(reader), true),
                None => self.trial_by_series(reader),
            };
            // Rounding may take a rank past n.
            (rank as i64, accepted && rank <= self.n)
        })
    }

    fn fill(&self, reader: &mut Reader, out: &mut [i64]) -> usize {
        rejection::fill(
            reader,
            out,
            unit_on_lanes,
            #[inline(always)]
            |u, y| self.trials(u, y),
            |rank| rank as i64,
            |reader| self.sample(reader),
        )
    }
}

impl Zipf {
    fn trial_by_series(&self, reader: &mut Reader) -> (f64, bool) {
        let (area, y) = (unit(reader.pair()) * self.area(), unit(reader.pair()));
        let point = if area <= 1.0 { area } else { libm::exp(self.log_point(area)) };
        let rank = floor(point + 1.0);
        (rank, rank == 1.0 || y < libm::pow(point / rank, self.s))
    }

    /// The area under the envelope.
    fn area(&self) -> f64 {
        let Self { n, s, .. } = *self;
        match self.sampler {
            None => 1.0 + libm::expm1((1.0 - s) * libm::log(n)) / (1.0 - s),
            Some(_) if s == 1.0 => 1.0 + libm::log(n),
            Some(_) => (libm::pow(n, 1.0 - s) - s) * (1.0 / (1.0 - s)),
        }
    }

    /// The logarithm of the point that has `area` of the envelope to its left. It uses a power
    /// series, and is for s at or close to 1.
    #[inline(always)]
    fn log_point(&self, area: f64) -> f64 {
        let w = (area - 1.0) * (self.s - 1.0);
        (area - 1.0) * (1..8).rev().fold(0.0, |sum, k| 1.0 / f64::from(k) + w * sum)
    }

    /// A column of trials. The ranks come from the operations of the plain draw, and so are the same.
    #[inline(always)]
    fn trials(&self, u: &Column, y: &Column) -> Column {
        let (&Self { n, s, .. }, total) = (self, self.area());
        let areas = u.map(|u| u * total);
        let points = if self.sampler.is_none() || s == 1.0 {
            areas.map(|area| self.log_point(area)).exp()
        } else {
            areas.map(|area| area * (1.0 - s) + s).pow(1.0 / (1.0 - s))
        };
        let points = points.zip(&areas, |point, area| if area <= 1.0 { area } else { point });
        let ranks = points.map(|point| floor(point + 1.0));

        // The probability of acceptance is only compared with a uniform, so it may round
        // differently from the two powers in the plain draw. A comparison within the margin is left
        // to that draw.
        let fractions =
            points.zip(&ranks, |point, rank| if rank == 1.0 { 1.0 } else { point / rank });
        let chances = fractions.log().map(|x| s * x).exp();
        let margin = if s < 500.0 { 1e-11 } else { f64::INFINITY };
        u.with(|i| {
            let outcome = if (y[i] < chances[i]) & (ranks[i] <= n) { ranks[i] } else { REJECTED };
            if (ranks[i] == 1.0) | ((y[i] - chances[i]).abs() > margin) {
                outcome
            } else {
                f64::NAN
            }
        })
    }
}
