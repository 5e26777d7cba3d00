//! The beta distribution.

use super::gamma::shares::{self, HUGE, is_ordinary};
use super::gamma::{LogGamma, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::maths::Column;
use crate::draw::methods::rejection::{self, REJECTED};
use crate::draw::methods::uniform::open_unit;
use crate::draw::methods::{CHECKED, columns};
use rand_distr::Distribution as _;
use std::f64::consts::LN_2;

/// The beta distribution. For x from 0 to 1, its density is x^(A - 1) (1 - x)^(B - 1) / B(A, B),
/// where B(A, B) is the beta function. Its mean is A / (A + B).
///
/// At ordinary shapes, `rand_distr` draws it by R. C. H. Cheng, "Generating beta variates with
/// nonintegral shape parameters" (1978). Those methods overflow for small shapes, which biases
/// them, and lose precision for huge ones. There it is drawn as X / (X + Y), for gamma variates X
/// and Y with the shapes A and B.
pub struct Beta {
    a: f64,
    b: f64,
    method: Method,
}

enum Method {
    Cheng(rand_distr::Beta<f64>),
    Logarithms([LogGamma; 2]),
    BothHuge,
}

impl Distribution<'_> for Beta {
    const NAME: &'static str = "beta";
    const PARAMS: &'static [&'static str] = &["A", "B"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let (a, b) = (positive_shape(params, 0)?, positive_shape(params, 1)?);
        let method = if is_ordinary(a) && is_ordinary(b) {
            Method::Cheng(rand_distr::Beta::new(a, b).expect(CHECKED))
        } else if a.min(b) > HUGE {
            Method::BothHuge
        } else {
            let factor = shares::rescaling(a.max(b));
            Method::Logarithms([a * factor, b * factor].map(LogGamma::new))
        };
        Ok(Self { a, b, method })
    }

    fn profile(&self) -> Profile {
        match self.method {
            Method::Cheng(_) => Profile::floats(120, 2.0)
                .of_pairs()
                .on_lanes(if self.a.min(self.b) > 1.0 { 20 } else { 50 }),
            Method::Logarithms(_) => Profile::floats(150, 10.0),
            Method::BothHuge => Profile::floats(40, 4.0),
        }
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        match &self.method {
            Method::Cheng(cheng) => cheng.sample(reader),
            Method::Logarithms([a, b]) => {
                let log_odds = a.sample(reader) - b.sample(reader);
                share(log_odds, libm::exp(-log_odds.abs()))
            }
            Method::BothHuge => {
                let mut row = [0.0; 2];
                shares::of_huge(&[self.a, self.b], reader, &mut row);
                row[0]
            }
        }
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let plain = |reader: &mut Reader| self.sample(reader);
        match &self.method {
            Method::Cheng(_) => rejection::fill(
                reader,
                out,
                open_unit,
                #[inline(always)]
                |u1, u2| self.trials(u1, u2),
                |value| value,
                plain,
            ),
            Method::Logarithms(gammas) => fill_by_logarithms(gammas, reader, out),
            Method::BothHuge => reader.each(out, plain),
        }
    }
}

/// X / (X + Y), from the logarithm of X / Y. `smaller` is X / Y or Y / X, whichever is at most 1.
#[inline(always)]
fn share(log_odds: f64, smaller: f64) -> f64 {
    (if log_odds < 0.0 { smaller } else { 1.0 }) / (1.0 + smaller)
}

fn fill_by_logarithms([a, b]: &[LogGamma; 2], reader: &mut Reader, out: &mut [f64]) -> usize {
    columns::fill(
        reader,
        out,
        columns::one_by_one(
            #[inline(always)]
            |reader| {
                let ([larger_a, u_a], [larger_b, u_b]) = (a.factors(reader), b.factors(reader));
                [larger_a, u_a, larger_b, u_b]
            },
        ),
        #[inline(always)]
        |[larger_a, u_a, larger_b, u_b]| {
            let log_a = LogGamma::values(larger_a, u_a, &u_a.map(|_| a.shape));
            let log_b = LogGamma::values(larger_b, u_b, &u_b.map(|_| b.shape));
            let log_odds = log_a.zip(&log_b, |a, b| a - b);
            log_odds.zip(&log_odds.map(|x| -x.abs()).exp(), share)
        },
        |_| unreachable!("a share lies from 0 to 1"),
    )
}

const LN_4: f64 = 2.0 * LN_2;
const LN_5: f64 = 1.6094379124341003;

impl Beta {
    /// A column of Cheng's trials, in the paper's notation: algorithm BB if both shapes are above
    /// 1, and otherwise BC. The plain draw stops at the first test that decides a trial. This
    /// computes all the tests, with the same roundings, so that it needs no branch.
    #[inline(always)]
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
}
