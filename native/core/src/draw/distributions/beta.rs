//! The beta distribution. Cheng's two methods overflow into a bias for small shapes and lose
//! precision for huge ones, so there it is a Dirichlet's first component.

use super::continuous::{Continuous, serve};
use super::dirichlet::{HUGE, is_ordinary, narrow};
use super::gamma::LogGamma;
use super::rejection::{REJECTED, Rejection, Trials};
use super::variates::{CHECKED, open_unit};
use crate::draw::machinery::{Entry, Reader, Spec, entry};
use crate::draw::maths::{Column, Floats};
use rand_distr::{Beta, Distribution};
use std::f64::consts::LN_2;

pub const BETA: Entry = entry("beta", &["A", "B"], |p| {
    let (a, b) = (p.shape(0)?, p.shape(1)?);
    if is_ordinary(a) && is_ordinary(b) {
        let cheng = Cheng { a, b, sampler: Beta::new(a, b).expect(CHECKED) };
        p.serve(Spec::floats(120, 2.0).of_pairs(), Trials(cheng))
    } else if a.min(b) > HUGE {
        p.serve_each(Spec::floats(40, 4.0), move |reader| {
            let mut row = [0; 2];
            narrow(&[a, b], reader, &mut row);
            row[0]
        })
    } else {
        serve(p, Spec::floats(150, 10.0), LogOdds(LogGamma::new(a), LogGamma::new(b)))
    }
});

struct LogOdds(LogGamma, LogGamma);

impl Continuous<4> for LogOdds {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 4] {
        let ([a, b], [c, d]) = (self.0.variates(reader), self.1.variates(reader));
        [a, b, c, d]
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [a, b, c, d]: &[F; 4]) -> F {
        let log_odds = self.0.formula(a, b).zip(&self.1.formula(c, d), |a, b| a - b);
        let odds = log_odds.map(|x| -x.abs()).exp();
        odds.zip(&log_odds, |odds, log_odds| if log_odds < 0.0 { odds } else { 1.0 } / (1.0 + odds))
    }
}

/// The methods BB and BC of R. C. H. Cheng, "Generating beta variates with nonintegral shape
/// parameters" (1978). Both propose log-logistic odds.
struct Cheng {
    a: f64,
    b: f64,
    sampler: Beta<f64>,
}

const LN_4: f64 = 2.0 * LN_2;
const LN_5: f64 = 1.6094379124341003;

impl Rejection for Cheng {
    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        self.sampler.sample(&mut reader.rng())
    }

    #[inline(always)]
    fn variate(pair: u64) -> f64 {
        open_unit(pair)
    }

    fn trials(&self, u1: &Column, u2: &Column) -> Column {
        let (small, large, sum) = (self.a.min(self.b), self.a.max(self.b), self.a + self.b);
        let is_bb = small > 1.0;
        let (own, other) = if is_bb { (small, large) } else { (large, small) };
        let spread =
            if is_bb { ((sum - 2.0) / (2.0 * small * large - sum)).sqrt() } else { 1.0 / small };

        let v = u1.map(|u| u / (1.0 - u)).log().map(|x| spread * x);
        let w = v.exp().map(|x| own * x);
        let z =
            u1.zip(u2, |u1, u2| if is_bb | (u1 >= 0.5) { u1 * u1 * u2 } else { u1 * (u1 * u2) });
        let (log_z, log_share) = (z.log(), w.map(|w| sum / (other + w)).log());
        let own_is_a = (self.a < self.b) == is_bb;
        let values = w.map(|w| if own_is_a { w } else { other } / (other + w));

        if is_bb {
            let slope = small + 1.0 / spread;
            return v.with(|i| {
                let r = slope * v[i] - LN_4;
                let s = small + r - w[i];
                let squeezed = (s + 1.0 + LN_5 >= 5.0 * z[i]) | (s >= log_z[i]);
                if squeezed | (r + sum * log_share[i] >= log_z[i]) { values[i] } else { REJECTED }
            });
        }
        let gap = 1.0 + large - small;
        let lower_limit =
            gap * (1.0 / 18.0 / 4.0 + 3.0 / 18.0 / 4.0 * small) / (large * spread - 14.0 / 18.0);
        let upper_limit = 0.25 + (0.5 + 0.25 / gap) * small;
        v.with(|i| {
            let lower = u1[i] < 0.5;
            let within = (lower & (0.25 * u2[i] + z[i] - u1[i] * u2[i] < lower_limit))
                | (!lower & (z[i] < upper_limit));
            let passes = sum * (log_share[i] + v[i]) - LN_4 >= log_z[i];
            if (!lower & (z[i] <= 0.25)) | (within & passes) { values[i] } else { REJECTED }
        })
    }

    #[inline(always)]
    fn cell(value: f64) -> u64 {
        value.to_bits()
    }
}
