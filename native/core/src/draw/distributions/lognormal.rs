//! The lognormal distribution.

use super::continuous::{Continuous, serve};
use super::variates::{normal, normal_core};
use crate::draw::machinery::{Entry, Reader, Spec, entry};
use crate::draw::maths::Floats;

pub const LOGNORMAL: Entry = entry("lognormal", &["Mu", "Sigma"], |p| {
    let (mu, sigma, spec) = (p.number(0)?, p.non_negative(1)?, Spec::floats(30, 1.0).of_pairs());
    // Added to Mu, such a deviation would keep fewer than four digits, where the result has room for more.
    if (2.0..708.0).contains(&mu.abs()) && (1e-18..1e-12 * mu.abs()).contains(&sigma) {
        let median = libm::exp(mu);
        return p.serve_each(spec, move |reader| {
            (median + median * (sigma * normal(reader))).to_bits()
        });
    }
    serve(p, spec, LogNormal { mu, sigma })
});

struct LogNormal {
    mu: f64,
    sigma: f64,
}

impl Continuous<1> for LogNormal {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 1] {
        [self.mu + self.sigma * normal(reader)]
    }

    #[inline(always)]
    fn variates_of(&self, read: u64) -> Option<[f64; 1]> {
        normal_core(read).map(|x| [self.mu + self.sigma * x])
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [logarithm]: &[F; 1]) -> F {
        logarithm.exp()
    }
}
