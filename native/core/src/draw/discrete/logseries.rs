//! The logarithmic series distribution, in which k = 1, 2, 3 and so on has the weight P^k / k.
//!
//! It is a geometric variate whose chance to go on, q, is itself random: A. W. Kemp's algorithm LK, from
//! "Efficient generation of logarithmically distributed pseudo-random variables" (1981).

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};

pub struct Logseries {
    p: f64,
    /// log(1 - P).
    log_rest: f64,
}

impl Distribution<'_> for Logseries {
    const NAME: &'static str = "logseries";
    const PARAMS: &'static [&'static str] = &["P"];
    type Value = u64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let expected = "a number from 0 up to but not including 1";
        let p = params.such_that(0, expected, |p| (0.0..1.0).contains(&p))?;
        Ok(Self { p, log_rest: libm::log1p(-p) })
    }

    fn profile(&self) -> Profile {
        Profile::integers(100, 1.0 + 0.9 * self.p)
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        let v = reader.open_unit();
        // q never exceeds P, so this needs none.
        if v >= self.p {
            return 1;
        }
        let rest = libm::exp(self.log_rest * reader.open_unit());
        let q = 1.0 - rest;
        if v > q * q {
            return 1 + u64::from(v <= q);
        }
        // Next to 1, q has lost digits that its complement still has.
        1 + (libm::log(v) / libm::log1p(-rest)) as u64
    }
}
