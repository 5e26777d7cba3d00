//! The beta distribution.

mod cheng;

use super::gamma::shares::{self, HUGE, is_ordinary};
use super::gamma::{LogGamma, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, OnColumns, Params, Profile, Reader};
use crate::draw::methods::uniform::open_unit;
use crate::draw::methods::{columns, rejection};
use cheng::Cheng;

/// The beta distribution. For x from 0 to 1, its density is x^(A - 1) (1 - x)^(B - 1) / B(A, B),
/// where B(A, B) is the beta function. Its mean is A / (A + B).
///
/// At ordinary shapes it is drawn by the methods of [`Cheng`]. Those overflow for small shapes, which
/// biases them, and lose precision for huge ones. There it is drawn as X / (X + Y), for gamma variates
/// X and Y with the shapes A and B.
pub struct Beta {
    a: f64,
    b: f64,
    method: Method,
}

enum Method {
    Cheng(Cheng),
    Logarithms([LogGamma; 2]),
    BothHuge,
}

impl Distribution<'_> for Beta {
    const NAME: &'static str = "beta";
    const PARAMS: &'static [&'static str] = &["A", "B"];
    type Value = f64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        let (a, b) = (positive_shape(params, 0)?, positive_shape(params, 1)?);
        let method = if is_ordinary(a) && is_ordinary(b) {
            Method::Cheng(Cheng::new(a, b))
        } else if a.min(b) > HUGE {
            Method::BothHuge
        } else {
            let factor = shares::rescaling(a.max(b));
            Method::Logarithms([a * factor, b * factor].map(LogGamma::new))
        };
        Ok(Self { a, b, method })
    }

    #[inline(always)]
    fn profile(&self) -> Profile {
        match self.method {
            Method::Cheng(_) => Profile::floats(120, 2.0)
                .of_pairs()
                .on_lanes(if self.a.min(self.b) > 1.0 { 20 } else { 50 }),
            Method::Logarithms(_) => Profile::floats(150, 10.0),
            Method::BothHuge => Profile::floats(40, 4.0),
        }
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        match &self.method {
            Method::Cheng(cheng) => cheng.sample(reader),
            Method::Logarithms([a, b]) => reader.out_of_line(|reader| {
                let log_odds = a.sample(reader) - b.sample(reader);
                share(log_odds, libm::exp(-log_odds.abs()))
            }),
            Method::BothHuge => reader.out_of_line(|reader| {
                let mut row = [0.0; 2];
                shares::of_huge(&[self.a, self.b], reader, &mut row);
                row[0]
            }),
        }
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let plain = |reader: &mut Reader| self.sample(reader);
        match &self.method {
            Method::Cheng(cheng) => rejection::fill(
                reader,
                out,
                open_unit,
                #[inline(always)]
                |u1, u2| cheng.trials(u1, u2),
                |value| value,
                plain,
            ),
            Method::Logarithms(gammas) => fill_by_logarithms(gammas, reader, out),
            Method::BothHuge => reader.each(out, plain),
        }
    }
}

impl OnColumns<2> for Beta {
    const TYPICAL: [f64; 2] = [2.0, 2.0];

    #[inline(always)]
    fn is_usual([a, b]: [f64; 2]) -> bool {
        is_ordinary(a) & is_ordinary(b)
    }

    fn fill_each(&self, params: [&[f64]; 2], reader: &mut Reader, out: &mut [f64]) -> usize {
        Cheng::fill_each(params, reader, out)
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
