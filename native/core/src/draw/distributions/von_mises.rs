//! The von Mises distribution, by Best and Fisher's rejection from a wrapped Cauchy (1979).
//!
//! It is written in the tangent of half the angle, which stays exact for any concentration. A point
//! in half a disc gives the Cauchy variate by its slope, and the test's uniform by its radius.

use super::variates::open_unit;
use crate::draw::machinery::{Entry, Spec, entry};
use std::f64::consts::{PI, TAU};

pub const VON_MISES: Entry = entry("von_mises", &["Mean", "Kappa"], |p| {
    let (mean, kappa) = (libm::remainder(p.number(0)?, TAU), p.non_negative(1)?);
    // The paper's c at the angle 0, and the scale of the Cauchy variate.
    let least = 0.5 + 0.25 / (libm::hypot(0.5, kappa) + kappa);
    let scale = (least / 2.0).sqrt() / (least / 2.0 + kappa).sqrt();
    p.serve_each(Spec::floats(120, 2.5).of_pairs().closed(-PI, PI), move |reader| {
        loop {
            let (x, y) = (open_unit(reader.pair()), 2.0 * open_unit(reader.pair()) - 1.0);
            let (u, rise) = (x * x + y * y, scale * y);
            let c = least * u / (x * x + rise * rise);
            if u < 1.0 && (u < c * (2.0 - c) || u < c * libm::exp(1.0 - c)) {
                let angle = mean + 2.0 * libm::atan(rise / x);
                let turns = if angle.abs() > PI { TAU.copysign(angle) } else { 0.0 };
                return (angle - turns).to_bits();
            }
        }
    })
});
