//! The gamma's bulk draw. It accepts only trials that the plain draw accepts, makes the same products
//! of them, and hands every other trial to the plain draw.

use super::{Gamma, Method, NARROW, square};
use crate::draw::continuous::exponential::{fill_with_mean, is_moderate};
use crate::draw::machinery::{Distribution, OnColumns, Reader, by_draw};
use crate::draw::maths::Column;
use crate::draw::methods::columns;
use crate::draw::methods::uniform::open_unit;
use crate::draw::methods::ziggurat::{exponential_point, normal_point, normal_trial};
use crate::vector::{Input, Mask, UsualTrial};

impl Gamma {
    /// The estimate for the profile. Extreme parameters have none, since many of their values are left
    /// to the plain draw.
    #[inline(always)]
    pub fn nanos_on_lanes(&self) -> Option<u64> {
        let nanos = match self.method {
            Method::Exponential | Method::SquaredNormal => 3,
            Method::Cube => 8,
            Method::Boosted => 20,
        };
        ((0.1..1e9).contains(&self.shape) && is_moderate(self.scale)).then_some(nanos)
    }

    pub(super) fn fill_in_bulk(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let (gamma, multiplier) = (*self, self.multiplier());
        match self.method {
            Method::Boosted => columns::fill(
                reader,
                out,
                |reader, out| {
                    reader.runs_on_lanes(
                        out,
                        BoostedFactors(gamma),
                        #[inline(always)]
                        |reader| (self.factors(reader), true),
                    )
                },
                #[inline(always)]
                |[v, u]| self.products(v, u),
                |factors| self.value(factors),
            ),
            _ if NARROW.contains(&self.shape) || multiplier > 1e290 => {
                reader.each(out, |reader| self.sample(reader))
            }
            Method::Cube => reader.runs_on_lanes(
                out.as_chunks_mut().0,
                ScaledCube { gamma, multiplier },
                #[inline(always)]
                |reader| {
                    let (v, accepted) = self.trial(reader);
                    ([v * multiplier], accepted)
                },
            ),
            Method::Exponential => fill_with_mean(multiplier, reader, out),
            Method::SquaredNormal => reader.runs_on_lanes(
                out.as_chunks_mut().0,
                SquareInCore,
                #[inline(always)]
                |reader| {
                    let (x, accepted) = normal_trial(reader);
                    ([square(x)], accepted)
                },
            ),
        }
    }

    /// Draws the `v` of a gamma that is not boosted. It tries the usual trial on the block's next
    /// pairs, and falls back on the plain draw.
    #[inline(always)]
    pub fn fast_factor(&self, reader: &mut Reader) -> f64 {
        let fast = |pairs: &mut &[u64]| {
            let (v, accepted) = match self.method {
                Method::Cube => {
                    self.fast_trial([*pairs.split_off_first()?, *pairs.split_off_first()?])
                }
                Method::Exponential => exponential_point(*pairs.split_off_first()?),
                Method::Boosted | Method::SquaredNormal => return None,
            };
            accepted.then_some(v)
        };
        reader.attempt(fast, |reader| self.factors(reader)[0])
    }

    /// The `v` of a trial, and whether its normal lies in the ziggurat's core and the squeeze accepts.
    #[inline(always)]
    pub(crate) fn fast_trial<I: Input>(&self, [first, second]: [I; 2]) -> (I::Floats, Mask<I>) {
        let (x, in_core) = normal_point(first);
        let root = x * self.c + 1.0;
        (root * root * root, in_core & self.squeeze(x, open_unit(second)))
    }

    /// [`Gamma::product`] on columns, with NaN where something has underflowed.
    #[inline(always)]
    pub fn products(&self, v: &Column, u: &Column) -> Column {
        if self.method != Method::Boosted {
            let multiplier = self.multiplier();
            return v.map(|v| v * multiplier);
        }
        let unscaled =
            v.zip(&u.pow(self.exponent).nan_unless_normal(), |v, power| v * power * self.d);
        unscaled.nan_unless_normal().map(|x| x * self.scale)
    }
}

impl OnColumns<2> for Gamma {
    const TYPICAL: [f64; 2] = [2.0, 1.0];

    /// At these scales a value can't overflow.
    #[inline(always)]
    fn is_usual([shape, scale]: [f64; 2]) -> bool {
        (shape > 0.0) & (shape < NARROW.start) & (scale > 0.0) & (scale < 1e260)
    }

    fn fill_each(&self, params: [&[f64]; 2], reader: &mut Reader, out: &mut [f64]) -> usize {
        reader.each_with(
            by_draw(params, out.len()),
            out,
            #[inline(always)]
            |reader, [shape, scale]| {
                let fast = |pairs: &mut &[u64]| {
                    let gamma = (shape > 1.0).then(|| Self::with(shape, scale))?;
                    let (v, accepted) =
                        gamma.fast_trial([*pairs.split_off_first()?, *pairs.split_off_first()?]);
                    accepted.then(|| v * gamma.multiplier())
                };
                reader.attempt(fast, move |reader| Self::with(shape, scale).sample(reader))
            },
        )
    }
}

/// The usual draw above shape 1: one trial, which gives the value.
#[derive(Clone, Copy)]
struct ScaledCube {
    gamma: Gamma,
    multiplier: f64,
}

impl UsualTrial<2, 1> for ScaledCube {
    #[inline(always)]
    fn attempt<I: Input>(self, pairs: [I; 2]) -> ([I::Floats; 1], Mask<I>) {
        let (v, accepted) = self.gamma.fast_trial(pairs);
        ([v * self.multiplier], accepted)
    }
}

/// The usual draw below shape 1: a uniform and one trial, which give the two factors.
#[derive(Clone, Copy)]
struct BoostedFactors(Gamma);

impl UsualTrial<3, 2> for BoostedFactors {
    #[inline(always)]
    fn attempt<I: Input>(self, [first, second, third]: [I; 3]) -> ([I::Floats; 2], Mask<I>) {
        let (v, accepted) = self.0.fast_trial([second, third]);
        ([v, open_unit(first)], accepted)
    }
}

/// The usual draw of a squared normal: a point in the core of the ziggurat.
#[derive(Clone, Copy)]
struct SquareInCore;

impl UsualTrial<1, 1> for SquareInCore {
    #[inline(always)]
    fn attempt<I: Input>(self, [pair]: [I; 1]) -> ([I::Floats; 1], Mask<I>) {
        let (x, in_core) = normal_point(pair);
        ([square(x)], in_core)
    }
}
