//! The samplers that make the draws of one call.
//!
//! Usually one sampler makes them all, even if a parameter is given with `each`. Where such draws
//! are big integers, or rows of different lengths, every draw gets a sampler of its own. The same
//! is done when a parameter is bad, in order to find the draw that it belongs to.

use crate::values::dist::TermSampler;
use crate::values::varying::Varying;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term::Raw;
use rustler::Term;
use std::borrow::Cow;
use xorshift_core::Algorithm;
use xorshift_core::draw::{AnySampler, Packing};

/// The samplers of one call. They borrow the [`Call`] for `'c`, in order to check now and then that
/// it has not been abandoned.
pub struct Samplers<'c, 'a> {
    plan: Plan<'c, 'a>,
    /// The terms that a choice picks among.
    pub choices: Cow<'a, [Raw<'a>]>,
}

enum Plan<'c, 'a> {
    /// A sampler, and the number of draws that it makes.
    One(AnySampler<'c>, u64),
    PerDraw(Varying<'a>),
}

impl<'c, 'a: 'c> Samplers<'c, 'a> {
    /// The sampler for `count` draws with the same parameters. It refuses `each`.
    pub fn fixed(
        call: &Call<'a>,
        (dist, count): (Term<'a>, u64),
        algorithm: Algorithm,
    ) -> Result<'a, Self> {
        let TermSampler { sampler, choices } = TermSampler::decode(call, dist, algorithm)?;
        Ok(Self { plan: Plan::One(sampler, count), choices })
    }

    /// The samplers for `count` draws. `packing` is the packed type that was asked for, if any.
    pub fn decode(
        call: &'c Call<'a>,
        (dist, count): (Term<'a>, u64),
        algorithm: Algorithm,
        packing: Option<Packing>,
    ) -> Result<'a, Self> {
        let Some(varying) = Varying::decode(call, (dist, count), algorithm)? else {
            return Self::fixed(call, (dist, count), algorithm);
        };
        let plan = match varying.in_bulk(call, packing)? {
            Some(sampler) => Plan::One(AnySampler::Cells(sampler), count),
            None => {
                varying.charge_one_by_one(call)?;
                Plan::PerDraw(varying)
            }
        };
        Ok(Self { plan, choices: Cow::default() })
    }

    /// Hands each sampler to `visit`, in order, with the number of draws that it is to make. A call
    /// does this once to check and to add up its work, and once more to draw.
    #[inline]
    pub fn for_each(
        &self,
        call: &Call<'a>,
        mut visit: impl FnMut(&AnySampler, u64) -> Result<'a, ()>,
    ) -> Result<'a, ()> {
        match &self.plan {
            Plan::One(sampler, count) => visit(sampler, *count),
            Plan::PerDraw(varying) => varying.one_by_one(call, &mut |sampler| visit(sampler, 1)),
        }
    }
}
