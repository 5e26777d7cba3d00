//! Families with a location and a scale, drawn by their quantile functions.

use super::continuous::{Continuous, serve};
use super::variates::{open_unit, unit, unit_above_zero};
use crate::draw::machinery::{Built, Entry, Reader, Request, Spec, entry};
use crate::draw::maths::{Floats, Scalar};
use std::f64::consts::PI;
use std::marker::PhantomData;

const PARAMS: &[&str] = &["Location", "Scale"];

pub const CAUCHY: Entry = entry("cauchy", PARAMS, family::<Cauchy>);
pub const LAPLACE: Entry = entry("laplace", PARAMS, family::<Laplace>);
pub const LOGISTIC: Entry = entry("logistic", PARAMS, family::<Logistic>);
pub const GUMBEL: Entry = entry("gumbel", PARAMS, family::<Gumbel>);

trait Standard: 'static {
    const PAIRED: bool = false;

    #[inline(always)]
    fn uniform(read: u64) -> f64 {
        open_unit(read)
    }

    fn quantile<F: Floats>(u: &F) -> F;
}

struct Cauchy;

impl Standard for Cauchy {
    const PAIRED: bool = true;

    #[inline(always)]
    fn uniform(read: u64) -> f64 {
        unit(read)
    }

    #[inline(always)]
    fn quantile<F: Floats>(u: &F) -> F {
        u.map(|u| PI * u).tan()
    }
}

struct Laplace;

impl Standard for Laplace {
    #[inline(always)]
    fn quantile<F: Floats>(u: &F) -> F {
        let left = u.map(|u| 2.0 * if u < 0.5 { u } else { 1.0 - u }).log();
        left.zip(u, |left, u| if u < 0.5 { left } else { -left })
    }
}

struct Logistic;

impl Standard for Logistic {
    #[inline(always)]
    fn quantile<F: Floats>(u: &F) -> F {
        u.map(|u| u / (1.0 - u)).log()
    }
}

struct Gumbel;

impl Standard for Gumbel {
    const PAIRED: bool = true;

    #[inline(always)]
    fn uniform(read: u64) -> f64 {
        unit_above_zero(read)
    }

    #[inline(always)]
    fn quantile<F: Floats>(u: &F) -> F {
        u.log().map(|x| -x).log().map(|x| -x)
    }
}

struct Family<S> {
    location: f64,
    scale: f64,
    standard: PhantomData<S>,
}

fn family<S: Standard>(p: &mut Request) -> Built {
    let law = Family::<S> { location: p.number(0)?, scale: p.positive(1)?, standard: PhantomData };
    serve(p, Spec { paired: S::PAIRED, ..Spec::floats(40, 1.0) }, law)
}

impl<S: Standard> Continuous<1> for Family<S> {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 1] {
        [S::uniform(if S::PAIRED { reader.pair() } else { reader.word() << (64 - reader.bits) })]
    }

    #[inline(always)]
    fn variates_of(&self, read: u64) -> Option<[f64; 1]> {
        Some([S::uniform(read)])
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [u]: &[F; 1]) -> F {
        S::quantile(u).map(|x| self.location + self.scale * x)
    }

    /// The product may overflow where the sum does not.
    fn rescue(&self, [u]: [f64; 1], _: f64) -> f64 {
        2.0 * (self.location / 2.0 + self.scale / 2.0 * S::quantile(&Scalar::new(u)).value)
    }
}
