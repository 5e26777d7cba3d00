//! The samplers that make the draws of one call.
//!
//! Usually one sampler makes them all, even if a parameter is given with `each`. Where such draws are
//! rows or big integers, their sizes may differ, so every draw gets a sampler of its own. That way is
//! also taken to find which draw has a bad parameter.

use crate::values::dist::{DistTerm, TermSampler};
use crate::values::each::{self, Each};
use crate::values::{number, param};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits;
use crate::vm::term::Raw;
use rustler::Term;
use std::borrow::Cow;
use std::rc::Rc;
use xorshift_core::Algorithm;
use xorshift_core::draw::{AnySampler, Invalid, Packing, Param, Sampler};

/// The estimated nanoseconds to read one value of an `each`, in both passes of a bulk draw.
const LOAD_NANOS: u64 = 10;
/// The estimated nanoseconds that it costs to have a sampler for one draw alone.
const SAMPLER_NANOS: u64 = 500;

/// A sampler may ask the call whether to go on, and so borrows it for `'c`.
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
            None => Plan::PerDraw(varying),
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

/// A distribution with one or more parameters that are given with `each`.
struct Varying<'a> {
    dist: DistTerm<'a>,
    /// The index of every such parameter, and its values.
    columns: Rc<[(usize, Each<'a>)]>,
    algorithm: Algorithm,
    count: usize,
}

impl<'a> Varying<'a> {
    /// It gives `None` for any other term.
    fn decode(
        call: &Call<'a>,
        (term, count): (Term<'a>, u64),
        algorithm: Algorithm,
    ) -> Result<'a, Option<Self>> {
        let Some(dist) = DistTerm::find(term) else { return Ok(None) };
        let mut columns = Vec::new();
        for (index, arg) in dist.args.iter().map(|arg| arg.term(call.env)).enumerate() {
            if each::is_each(dist.entry.params[index], arg) {
                // Every value takes a byte or more of the result.
                limits::BINARY.check(count, 1)?;
                columns.push((index, Each::decode(call, arg, count, dist.param_name(index))?));
            }
        }
        Ok((!columns.is_empty()).then(|| Self {
            dist,
            columns: columns.into(),
            algorithm,
            count: count as usize,
        }))
    }

    /// One sampler for all the draws, if there can be one.
    fn in_bulk<'c>(
        &self,
        call: &'c Call<'a>,
        packing: Option<Packing>,
    ) -> Result<'a, Option<Sampler<'c>>> {
        let (entry, columns, width) = (self.dist.entry, self.columns.clone(), self.dist.args.len());
        call.charge_each(self.count, entry.set_up_nanos() + LOAD_NANOS * columns.len() as u64)?;
        let mut shared = self.dist.params(call)?;
        columns.iter().for_each(|(index, _)| shared[*index] = Param::Integer(0));
        let load = move |position, batch: &mut [Param]| {
            limits::stop_if_abandoned(call);
            for (index, values) in &*columns {
                let slots = batch.chunks_exact_mut(width).map(|params| &mut params[*index]);
                values.load(call.env, position, slots);
            }
        };
        Ok(entry.build_each(self.algorithm, (&shared[..width], self.count), load, packing))
    }

    fn one_by_one(
        &self,
        call: &Call<'a>,
        visit: &mut dyn FnMut(&AnySampler) -> Result<'a, ()>,
    ) -> Result<'a, ()> {
        call.charge_each(self.count, SAMPLER_NANOS)?;
        let (mut params, width) = (self.dist.params(call)?, self.dist.args.len());
        for position in 0..self.count {
            limits::stop_if_abandoned(call);
            for (index, values) in &*self.columns {
                let value = values.term(call.env, position);
                let number = number::any(call, value)?.or_else(|| param::infinity(value));
                params[*index] = number.ok_or_else(|| {
                    self.blame(call, position, Invalid::Param(*index, "a number".into()))
                })?;
            }
            let built = self.dist.entry.build(self.algorithm, &params[..width]);
            visit(&built.map_err(|invalid| self.blame(call, position, invalid))?)?;
        }
        Ok(())
    }

    /// The error for the draw at `position`. A shared parameter may be at fault too, since its domain
    /// can depend on the others.
    #[cold]
    fn blame(&self, call: &Call<'a>, position: usize, invalid: Invalid) -> Fault<'a> {
        let (index, expected) = match invalid {
            Invalid::Setup(error) => return error.into(),
            Invalid::Param(index, expected) => (index, expected),
        };
        let place = format!(", in the draw at position {position} (from 0)");
        let got = self.dist.args[index].term(call.env);
        match self.columns.iter().find(|(varying, _)| *varying == index) {
            Some(_) if param::is_list(self.dist.entry.params[index]) => {
                let name = self.dist.param_name(index);
                let text =
                    format!("{name} to be a list, as `each` stands only for a single number");
                Fault::expected(text, got)
            }
            Some((_, values)) => {
                self.dist.refuse(index, &expected, &place, values.term(call.env, position))
            }
            None => self.dist.refuse(index, &expected, &place, got),
        }
    }
}
