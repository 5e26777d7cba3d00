//! The logarithmic series distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};

/// The logarithmic series distribution, a model of the abundance of species. The probability of k,
/// from 1 on, is -P^k / (k ln(1 - P)).
///
/// It is drawn as a geometric variate whose probability of failure, q, is itself random. This is
/// algorithm LK of A. W. Kemp, "Efficient generation of logarithmically distributed pseudo-random
/// variables" (1981).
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
        // The value is 1 if v is above q. Since q never exceeds P, it need not be drawn in this
        // case.
        if v >= self.p {
            return 1;
        }
        let rest = libm::exp(self.log_rest * reader.open_unit());
        let q = 1.0 - rest;
        if v > q * q {
            return 1 + u64::from(v <= q);
        }
        // log(q) is computed from 1 - q, which keeps its precision when q is close to 1.
        1 + (libm::log(v) / libm::log1p(-rest)) as u64
    }
}
