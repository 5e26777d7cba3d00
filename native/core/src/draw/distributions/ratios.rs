//! Student's t and Fisher's F: ratios with a chi-squared variate below.

use super::continuous::{Continuous, mended, serve};
use super::gamma::{Gamma, NARROW, serve_narrow};
use super::variates::normal;
use crate::draw::machinery::{Entry, Reader, Spec, entry};
use crate::draw::maths::Floats;

pub const STUDENT_T: Entry = entry("student_t", &["Df"], |p| {
    let df = p.shape(0)?;
    let below = Gamma::chi_squared(df);
    serve(p, Spec::floats(100, 1.0 + below.reads()).of_pairs(), StudentT { df, below })
});

pub const F: Entry = entry("f", &["Df1", "Df2"], |p| {
    let dfs = [p.shape(0)?, p.shape(1)?];
    if NARROW.contains(&(dfs[0].min(dfs[1]) / 2.0)) {
        return serve_narrow(p, 1.0, 2.0 / dfs[0] + 2.0 / dfs[1]);
    }
    let (above, below) = (Gamma::chi_squared(dfs[0]), Gamma::chi_squared(dfs[1]));
    serve(
        p,
        Spec::floats(160, above.reads() + below.reads()).of_pairs(),
        Fisher { dfs, above, below },
    )
});

struct StudentT {
    df: f64,
    below: Gamma,
}

impl Continuous<3> for StudentT {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 3] {
        let (z, [cube, u]) = (normal(reader), self.below.variates(reader));
        [z, cube, u]
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [z, cube, u]: &[F; 3]) -> F {
        z.zip(&self.below.formula(cube, u), |z, below| z * (self.df / below).sqrt())
    }

    fn rescue(&self, [z, cube, u]: [f64; 3], value: f64) -> f64 {
        let spread = (libm::log(self.df) - self.below.logarithm([cube, u])) / 2.0;
        mended(value.abs(), libm::log(z.abs()) + spread, 1.0).copysign(z)
    }
}

struct Fisher {
    dfs: [f64; 2],
    above: Gamma,
    below: Gamma,
}

impl Continuous<4> for Fisher {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 4] {
        let ([a, b], [c, d]) = (self.above.variates(reader), self.below.variates(reader));
        [a, b, c, d]
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [a, b, c, d]: &[F; 4]) -> F {
        let quotient =
            self.above.formula(a, b).zip(&self.below.formula(c, d), |above, below| above / below);
        let ratio = self.dfs[1] / self.dfs[0];
        quotient.watched().map(|quotient| quotient * ratio).watched()
    }

    fn rescue(&self, [a, b, c, d]: [f64; 4], value: f64) -> f64 {
        let above = self.above.logarithm([a, b]) - libm::log(self.dfs[0]);
        let below = self.below.logarithm([c, d]) - libm::log(self.dfs[1]);
        mended(value, above - below, self.dfs[1].max(1.0) / self.dfs[0])
    }
}
