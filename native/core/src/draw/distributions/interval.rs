//! Floats between two ends.

use super::continuous::{Continuous, serve};
use super::variates::unit;
use crate::draw::machinery::{Entry, Kind, Reader, Spec, entry};
use crate::draw::maths::Floats;
use crate::vector::unit_float;
use std::hint::select_unpredictable as pick;

pub const FLOAT: Entry = entry("float", &["Lo", "Hi"], |p| {
    let lo = p.number(0)?;
    let hi = p.such_that(1, "a number of Lo or more", |hi| hi >= lo)?;
    let (interval, bits) = (Interval::new(lo, hi), p.algorithm.bits());
    p.serve_words(Spec::per_word(Kind::Float).half_open(lo, hi), move |word| {
        let x = interval.at(unit_float(word, bits));
        // Rounding can reach Hi, which is outside the range.
        (x.to_bits(), (x < hi) | (lo == hi))
    })
});

pub const TRIANGULAR: Entry = entry("triangular", &["Lo", "Mode", "Hi"], |p| {
    let lo = p.number(0)?;
    let hi = p.such_that(2, "a number of Lo or more", |hi| hi >= lo)?;
    let mode = p.such_that(1, "a number from Lo to Hi", |mode| (lo..=hi).contains(&mode))?;
    let interval = Interval::new(lo, hi);
    serve(
        p,
        Spec::floats(20, 1.0).of_pairs(),
        Triangular { interval, peak: interval.fraction(mode), hi },
    )
});

/// By its quantile function on the unit interval, since that squares the width.
struct Triangular {
    interval: Interval,
    peak: f64,
    hi: f64,
}

impl Continuous<1> for Triangular {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 1] {
        [unit(reader.pair())]
    }

    #[inline(always)]
    fn variates_of(&self, read: u64) -> Option<[f64; 1]> {
        Some([unit(read)])
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [u]: &[F; 1]) -> F {
        let Self { interval, peak, hi } = *self;
        u.map(|u| {
            let root = pick(u < peak, u * peak, (1.0 - u) * (1.0 - peak)).sqrt();
            interval.at(pick(u < peak, root, 1.0 - root)).min(hi)
        })
    }
}

/// An interval of floats. If its width would overflow, it is held at half size.
#[derive(Clone, Copy)]
struct Interval {
    lo: f64,
    width: f64,
    zoom: f64,
}

impl Interval {
    fn new(lo: f64, hi: f64) -> Self {
        let zoom = if (hi - lo).is_finite() { 1.0 } else { 2.0 };
        Self { lo: lo / zoom, width: hi / zoom - lo / zoom, zoom }
    }

    #[inline(always)]
    fn at(self, fraction: f64) -> f64 {
        (self.lo + self.width * fraction) * self.zoom
    }

    fn fraction(self, x: f64) -> f64 {
        if self.width == 0.0 { 0.0 } else { (x / self.zoom - self.lo) / self.width }
    }
}
