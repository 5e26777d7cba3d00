//! The lognormal distribution.

use crate::draw::machinery::{Distribution, Invalid, OnColumns, Params, Profile, Reader, by_draw};
use crate::draw::methods::columns;
use crate::draw::methods::normal_limit::NormalLimit;
use crate::draw::methods::ziggurat::{fill_normals, normal};

/// The lognormal distribution, whose logarithm is normal with the mean Mu and the standard
/// deviation Sigma. For x above 0, its density is e^(-(ln x - Mu)^2 / (2 Sigma^2)) / (x Sigma
/// sqrt(2 π)). If Sigma is 0, every value is e^Mu.
///
/// It is drawn as e^(Mu + Sigma Z), for a standard normal Z.
pub struct Lognormal {
    mu: f64,
    sigma: f64,
}

impl Distribution<'_> for Lognormal {
    const NAME: &'static str = "lognormal";
    const PARAMS: &'static [&'static str] = &["Mu", "Sigma"];
    type Value = f64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self { mu: params.number(0)?, sigma: params.non_negative(1)? })
    }

    fn profile(&self) -> Profile {
        // An exponent beyond 708 is left to `libm`.
        let stays_on_lanes = self.mu.abs() + 5.0 * self.sigma < 700.0 && !self.is_narrow();
        Profile::floats(30, 1.0).of_pairs().on_lanes(stays_on_lanes.then_some(6))
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        if self.is_narrow() {
            return NormalLimit { mean: libm::exp(self.mu), spread: self.sigma }.sample(reader);
        }
        libm::exp(self.mu + self.sigma * normal(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        if self.is_narrow() {
            return reader.each(out, |reader| self.sample(reader));
        }
        let Self { mu, sigma } = *self;
        columns::fill(
            reader,
            out,
            fill_normals,
            #[inline(always)]
            |[z]| z.map(|z| mu + sigma * z).exp(),
            |[z]| libm::exp(mu + sigma * z),
        )
    }
}

impl OnColumns<2> for Lognormal {
    const TYPICAL: [f64; 2] = [0.0, 1.0];

    #[inline(always)]
    fn is_usual([mu, sigma]: [f64; 2]) -> bool {
        (mu.abs() <= f64::MAX) & (0.0..=f64::MAX).contains(&sigma) & !Self { mu, sigma }.is_narrow()
    }

    fn fill_each(&self, params: [&[f64]; 2], reader: &mut Reader, out: &mut [f64]) -> usize {
        let filled = fill_normals(reader, out.as_chunks_mut().0);
        for (z, [mu, sigma]) in out.iter_mut().zip(by_draw(params, filled)) {
            *z = mu + sigma * *z;
        }
        columns::exponentiate(reader, &mut out[..filled]);
        filled
    }
}

impl Lognormal {
    /// Whether Sigma is so small that the sum Mu + Sigma Z would keep fewer than four digits of
    /// Sigma Z, although the result could show more of them. The normal limit is drawn then.
    #[inline(always)]
    fn is_narrow(&self) -> bool {
        (2.0..708.0).contains(&self.mu.abs())
            && (1e-18..1e-12 * self.mu.abs()).contains(&self.sigma)
    }
}
