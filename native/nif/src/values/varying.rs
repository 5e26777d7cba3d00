//! A distribution whose parameters vary from draw to draw.
//!
//! There are three ways to draw from it, and each is slower than the one before but accepts more.
//! [`Varying::on_columns`] makes one sampler that reads each parameter as an array of floats.
//! [`Varying::in_bulk`] falls back on one sampler that sets the distribution up again for each
//! draw. [`Varying::one_by_one`] makes a separate sampler for each draw.

use crate::values::dist::{self, DistTerm};
use crate::values::each::Each;
use crate::values::param::{self, Form, MOST_PARAMS};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{atoms, limits, term};
use rustler::Term;
use std::cell::RefCell;
use std::rc::Rc;
use xorshift_core::Algorithm;
use xorshift_core::draw::{AnySampler, Invalid, POSITION, Packing, Param, Sampler};

/// The estimated nanoseconds to read one value of an `each`, which a bulk draw does twice: to check
/// it and to draw.
const LOAD_NANOS: u64 = 10;
/// The estimated nanoseconds to make and run a separate sampler for a single draw.
const SAMPLER_NANOS: u64 = 500;
/// For fewer draws than this, setting up the arrays takes longer than they save.
const LEAST_ON_COLUMNS: usize = 16;

/// A distribution with one or more parameters that are given with `each`.
pub struct Varying<'a> {
    dist: DistTerm<'a>,
    /// The index of every such parameter, and its values.
    columns: Rc<[(usize, Each<'a>)]>,
    /// The parameters that all draws share, and an [`Each::slot`] for each of the others.
    params: RefCell<[Param<'a>; MOST_PARAMS]>,
    algorithm: Algorithm,
    count: usize,
}

impl<'a> Varying<'a> {
    /// Decodes a distribution that has a parameter with `each`, or returns `None` for any other
    /// term.
    pub fn decode(
        call: &Call<'a>,
        (term, count): (Term<'a>, u64),
        algorithm: Algorithm,
    ) -> Result<'a, Option<Self>> {
        let Some((dist, varies)) = with_each(term) else { return Ok(None) };
        // Every value takes at least a byte of the result, so the limit on a binary also limits the
        // count.
        let count = limits::BINARY.check(count, 1)?;
        let (mut columns, mut params) = (Vec::new(), [const { Param::Other }; MOST_PARAMS]);
        for index in 0..dist.args.len() {
            params[index] = if varies[index] {
                let values = Each::decode(call, &dist, index, count)?;
                let slot = values.slot()?;
                columns.push((index, values));
                slot
            } else {
                dist.param(call, index, &params[0])?
            };
        }
        let varying =
            Self { dist, columns: columns.into(), params: params.into(), algorithm, count };
        varying.expect_means_of_one_length(call)?;
        Ok(Some(varying))
    }

    /// Fails if the draws of a multivariate normal have lists of means of different lengths. The
    /// shared covariance was checked only against the longest list, and would be misread with a
    /// shorter one.
    fn expect_means_of_one_length(&self, call: &Call<'a>) -> Result<'a, ()> {
        if self.dist.entry.params.iter().any(|name| Form::of(name) == Form::Matrix)
            && let [(index, Each::Rows(means))] = &*self.columns
            && let Some(position) = means.first_of_another_length()
        {
            let expected = format!("a list of {} numbers, as in the first draw", means.len(0));
            return Err(self.blame(call, position, Invalid::Param(*index, expected)));
        }
        Ok(())
    }

    /// The estimated nanoseconds to load a draw's parameters and to check them.
    fn check_nanos(&self) -> u64 {
        let len = |param: &Param| if let Param::Numbers(list) = param { list.len() } else { 0 };
        let entries = self.params.borrow().iter().map(len).sum::<usize>().max(1) as u64;
        self.dist.entry.set_up_nanos() * entries + LOAD_NANOS * self.columns.len() as u64
    }

    /// Makes one sampler that reads each parameter as an array of floats. It returns `None` unless
    /// the distribution has such a method, and the parameters of every draw are within the range
    /// that the method handles.
    fn on_columns<'c>(
        &self,
        call: &'c Call<'a>,
        packing: Option<Packing>,
    ) -> Result<'a, Option<Sampler<'c>>> {
        if self.count < LEAST_ON_COLUMNS {
            return Ok(None);
        }
        let columns = self.columns.clone();
        let list_len = match &*columns {
            [(_, Each::Rows(rows))] if rows.first_of_another_length().is_some() => return Ok(None),
            [(_, Each::Rows(rows))] => Some(rows.longest()),
            _ => None,
        };
        call.charge_each(self.count, list_len.unwrap_or(columns.len()) as u64)?;
        let shared =
            self.params.borrow().each_ref().map(|param| param.to_f64().unwrap_or(f64::NAN));
        let load = move |index, position, out: &mut [f64]| {
            if index == 0 {
                limits::stop_if_abandoned(call);
            }
            match columns.iter().find(|(varying, _)| *varying == index) {
                Some((_, Each::Numbers(numbers))) => numbers.floats(call.env, position, out),
                Some((_, Each::Rows(rows))) => rows.floats(position, out),
                _ => out.fill(shared[index]),
            }
        };
        Ok(self.dist.entry.build_on_columns(
            self.algorithm,
            (self.count, list_len),
            Box::new(load),
            packing,
        ))
    }

    /// Makes one sampler for all the draws, or returns `None` if they need [`Varying::one_by_one`].
    pub fn in_bulk<'c>(
        &self,
        call: &'c Call<'a>,
        packing: Option<Packing>,
    ) -> Result<'a, Option<Sampler<'c>>> {
        if let Some(sampler) = self.on_columns(call, packing)? {
            return Ok(Some(sampler));
        }
        let (entry, columns, arity) = (self.dist.entry, self.columns.clone(), self.dist.args.len());
        call.charge_each(self.count, self.check_nanos())?;
        let load = move |position, batch: &mut [Param<'c>]| {
            limits::stop_if_abandoned(call);
            for (index, values) in &*columns {
                let slots = batch.chunks_exact_mut(arity).map(|params| &mut params[*index]);
                values.load(call.env, position, slots);
            }
        };
        let shared = &self.params.borrow()[..arity];
        Ok(entry.build_each(self.algorithm, (shared, self.count), load, packing))
    }

    /// Declares the work of [`Varying::one_by_one`], which a call does twice.
    pub fn charge_one_by_one(&self, call: &Call<'a>) -> Result<'a, ()> {
        call.charge_each(self.count, 2 * (SAMPLER_NANOS + self.check_nanos()))
    }

    /// Hands `visit` a sampler for each draw in turn.
    pub fn one_by_one(
        &self,
        call: &Call<'a>,
        visit: &mut dyn FnMut(&AnySampler) -> Result<'a, ()>,
    ) -> Result<'a, ()> {
        let params = &mut self.params.borrow_mut()[..self.dist.args.len()];
        for position in 0..self.count {
            limits::stop_if_abandoned(call);
            for (index, values) in &*self.columns {
                values.load_one(call, position, &mut params[*index])?;
            }
            let built = self.dist.entry.build(self.algorithm, params);
            visit(&built.map_err(|invalid| self.blame(call, position, invalid))?)?;
        }
        Ok(())
    }

    /// The error for the draw at `position`. A shared parameter may be at fault too, since its domain
    /// can depend on the others.
    #[cold]
    fn blame(&self, call: &Call<'a>, position: usize, invalid: Invalid) -> Fault<'a> {
        let Invalid::Param(index, expected) = &invalid else {
            return self.dist.blame(call, invalid);
        };
        let values = self.columns.iter().find(|(varying, _)| varying == index);
        match values.and_then(|(_, values)| values.term(call.env, position)) {
            Some(Ok(got)) => self.dist.refuse(*index, expected, got),
            Some(Err(fault)) => fault,
            None => self.dist.blame(call, invalid),
        }
        .in_draw(position)
    }
}

/// Parses a distribution, and says for each parameter whether it is given with `each`. It returns
/// `None` if none is.
///
/// A tuple of items may start with `each` too. Only the Erlang code can tell such a tuple from a
/// collection for each draw. So it passes the latter under a name of its own, as
/// `{xorshift_position, {each, Collections}}`.
fn with_each(term: Term) -> Option<(DistTerm, [bool; MOST_PARAMS])> {
    let (name, args) = dist::parts(term);
    if term::is(name, atoms::xorshift_position()) && args.len() == 1 {
        return Some((DistTerm { entry: &POSITION, args }, [true; MOST_PARAMS]));
    }
    let (dist, mut varies) = (DistTerm::named(name, args)?, [false; MOST_PARAMS]);
    for ((varies, name), arg) in varies.iter_mut().zip(dist.entry.params).zip(args) {
        *varies = param::is_each(name, arg.term(term.get_env()))
            && matches!(Form::of(name), Form::Number | Form::List);
    }
    varies.contains(&true).then_some((dist, varies))
}
