//! A parameter that has a value for each draw: `{each, List}` or `{each, Type, Packed}`.

mod choices;
mod numbers;
mod rows;

pub use numbers::Lists;

use crate::values::dist::DistTerm;
use crate::values::number;
use crate::values::packing::Packed;
use crate::values::param::{self, Form};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{limits, term};
use numbers::Numbers;
use rows::Rows;
use rustler::Env;
use std::fmt::Display;
use std::iter;
use xorshift_core::draw::{self, Param};

/// The values of such a parameter.
pub enum Each<'a> {
    Numbers(Numbers<'a>),
    Rows(Rows<'a>),
    Choices(Vec<Param<'a>>),
}

impl<'a> Each<'a> {
    /// Checks the form of the parameter at `index`, and that it has `count` values.
    pub fn decode(
        call: &Call<'a>,
        dist: &DistTerm<'a>,
        index: usize,
        count: usize,
    ) -> Result<'a, Self> {
        let (term, what) = (dist.args[index].term(call.env), dist.param_name(index));
        let form = Form::of(dist.entry.params[index]);
        let misshapen = || {
            let forms = "{each, List} with a proper list, or {each, Type, Packed} with a binary";
            Fault::expected(format_args!("{what} to be {forms}"), term)
        };
        let wrong_length = |has: &dyn Display, got| {
            let each = if form == Form::List { "one row" } else { "one value" };
            let text =
                format!("{what} to have {each} for each of the {count} draws, but it has {has}");
            Err(Fault::expected(text, got))
        };

        if let Some([_, list]) = term::fields(term) {
            if form != Form::List
                && let Some(packed) = Numbers::pack(call, list, count as u64)?
            {
                return Ok(Self::Numbers(packed));
            }
            let values = limits::elements(call, list, &limits::LIST)?.ok_or_else(misshapen)?;
            return match form {
                _ if values.len() != count => wrong_length(&values.len(), list),
                Form::List => {
                    Rows::listed(call, values, (dist.list_limit(), &what)).map(Self::Rows)
                }
                Form::Items => choices::decode(call, &values).map(Self::Choices),
                _ => {
                    // These terms are read twice: once to check the parameters, and once to draw.
                    call.charge_each(count, 15)?;
                    Ok(Self::Numbers(Numbers::List(values)))
                }
            };
        }

        let [_, name, binary] = term::fields(term).ok_or_else(misshapen)?;
        let packed = Packed::decode(call, [name, binary], &what)?.ok_or_else(misshapen)?;
        let len = packed.len();
        match form {
            _ if packed.has_trailing_bytes() => {
                wrong_length(&format_args!("{len} and a part of another value"), binary)
            }
            Form::List if len.is_multiple_of(count) => {
                let len = dist.list_limit().check((len / count.max(1)) as u64, 1)?;
                // The first row is unpacked and checked before the cost of a draw is known.
                call.charge_each(len, 4)?;
                Ok(Self::Rows(Rows::Packed { packed, len }))
            }
            Form::List => wrong_length(
                &format_args!("{len} values, which make no {count} equal rows"),
                binary,
            ),
            _ if len == count => Ok(Self::Numbers(Numbers::Packed(packed))),
            _ => wrong_length(&len, binary),
        }
    }

    /// Makes a placeholder parameter for [`Each::load`] to overwrite. If the values are rows, it is
    /// a list with room for the longest, so that loading a row allocates nothing.
    pub fn slot<'p>(&self) -> Result<'a, Param<'p>> {
        let Self::Rows(rows) = self else { return Ok(Param::Integer(0)) };
        let len = rows.longest();
        let mut row = draw::try_with_capacity(len)?;
        row.resize(len, 0.0);
        Ok(Param::Numbers(row))
    }

    /// Writes the values from `position` on into `slots`, each of which began as an [`Each::slot`].
    /// A value that would need more memory, such as a big integer, is written as [`Param::Other`].
    #[inline]
    pub fn load<'s, 'p: 's>(
        &self,
        env: Env<'a>,
        position: usize,
        slots: impl Iterator<Item = &'s mut Param<'p>>,
    ) where
        'a: 'p,
    {
        match self {
            Self::Numbers(numbers) => numbers.load(env, position, slots),
            Self::Rows(rows) => {
                for (slot, position) in slots.zip(position..) {
                    let Param::Numbers(row) = slot else { unreachable!("it is a slot for rows") };
                    rows.load(position, row);
                }
            }
            Self::Choices(params) => {
                for (slot, param) in slots.zip(&params[position..]) {
                    *slot = if let Param::Big(_) = param { Param::Other } else { param.clone() };
                }
            }
        }
    }

    /// Writes the value at `position` into `slot`, even if it is a big integer.
    pub fn load_one(
        &self,
        call: &Call<'a>,
        position: usize,
        slot: &mut Param<'a>,
    ) -> Result<'a, ()> {
        match self {
            Self::Numbers(numbers) => {
                let value = numbers.term(call.env, position);
                let number = number::any(call, value)?.or_else(|| param::infinity(value));
                *slot = number.unwrap_or(Param::Other);
            }
            Self::Rows(_) => self.load(call.env, position, iter::once(slot)),
            Self::Choices(params) => *slot = params[position].clone(),
        }
        Ok(())
    }

    /// The value at `position`, for an error to show. It is `None` for a choice, whose collections
    /// stay in Erlang.
    pub fn term(&self, env: Env<'a>, position: usize) -> Option<Result<'a>> {
        match self {
            Self::Numbers(numbers) => Some(Ok(numbers.term(env, position))),
            Self::Rows(rows) => Some(rows.term(env, position)),
            Self::Choices(_) => None,
        }
    }
}
