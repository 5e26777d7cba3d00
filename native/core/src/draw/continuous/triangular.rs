//! The triangular distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::interval::Interval;
use crate::draw::methods::uniform::{unit, unit_on_lanes};
use std::hint::select_unpredictable as pick;

/// The triangular distribution. Its density rises in a straight line from 0 at Lo to 2 / (Hi - Lo)
/// at Mode, and falls in a straight line to 0 at Hi.
///
/// It is drawn by applying its quantile function to a uniform. That function squares the width,
/// which could overflow, so it is computed on the unit interval and the result is stretched.
#[derive(Clone, Copy)]
pub struct Triangular {
    interval: Interval,
    /// The position of the mode, as a fraction of the way from Lo to Hi.
    peak: f64,
    lo: f64,
    hi: f64,
}

impl Distribution<'_> for Triangular {
    const NAME: &'static str = "triangular";
    const PARAMS: &'static [&'static str] = &["Lo", "Mode", "Hi"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let lo = params.number(0)?;
        let hi = params.such_that(2, "a number of Lo or more", |hi| hi >= lo)?;
        let mode =
            params.such_that(1, "a number from Lo to Hi", |mode| (lo..=hi).contains(&mode))?;
        let interval = Interval::new(lo, hi);
        Ok(Self { interval, peak: interval.fraction(mode), lo, hi })
    }

    fn profile(&self) -> Profile {
        Profile::floats(20, 1.0).of_pairs().closed(self.lo, self.hi)
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.quantile(unit(reader.pair()))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let triangular = *self;
        reader.per_word(out, move |pair| (triangular.quantile(unit_on_lanes(pair)), true))
    }
}

impl Triangular {
    #[inline(always)]
    fn quantile(self, u: f64) -> f64 {
        let Self { interval, peak, hi, .. } = self;
        let root = pick(u < peak, u * peak, (1.0 - u) * (1.0 - peak)).sqrt();
        interval.at(pick(u < peak, root, 1.0 - root)).min(hi)
    }
}
