//! The inverse Gaussian, by the method of Michael, Schucany and Haas: one of the two roots of a
//! quadratic in a squared normal.

use super::continuous::{Continuous, serve};
use super::variates::{normal, unit};
use crate::draw::machinery::{Entry, Reader, Spec, entry};
use crate::draw::maths::Floats;

pub const INVERSE_GAUSSIAN: Entry = entry("inverse_gaussian", &["Mean", "Shape"], |p| {
    let (mean, shape) = (p.positive(0)?, p.positive(1)?);
    serve(p, Spec::floats(30, 2.0).of_pairs(), InverseGaussian { mean, shape })
});

struct InverseGaussian {
    mean: f64,
    shape: f64,
}

impl Continuous<2> for InverseGaussian {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 2] {
        [normal(reader), unit(reader.pair())]
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [z, u]: &[F; 2]) -> F {
        let Self { mean, shape } = *self;
        // Beyond this ratio every value rounds to the mean.
        let ratio = (shape / mean).min(1e100);
        if ratio < 1e-5 {
            // The usual form subtracts two nearly equal numbers here, so this is its conjugate.
            return z.zip(u, |z, u| {
                let sum = ratio + z * z / 2.0 + z.abs() * (ratio + z * z / 4.0).sqrt();
                if u * (sum + ratio) <= sum { shape / sum } else { mean * (sum / ratio) }
            });
        }
        let factor = 1.0 / (2.0 * ratio);
        z.zip(u, |z, u| {
            let square = z * z;
            let root = 1.0 + factor * (square - (4.0 * ratio * square + square * square).sqrt());
            mean * if u <= 1.0 / (1.0 + root) { root } else { 1.0 / root }
        })
    }
}
