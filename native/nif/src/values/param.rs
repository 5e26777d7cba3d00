//! The parameters of distributions as terms.

use crate::values::number;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::Term;
use xorshift_core::draw::{self, Param};

/// The most parameters that a distribution has.
pub const MOST_PARAMS: usize = 4;

/// The name of the only parameter that may be a binary. Other parameters are never read as
/// binaries, since reading one can make the VM copy it.
const TABLE: &str = "Table";

pub fn decode<'a>(call: &Call<'a>, name: &str, term: Term<'a>) -> Result<'a, Param<'a>> {
    if name == TABLE {
        return Ok(binary(call, term)?.map_or(Param::Other, Param::Bytes));
    }
    // `dist::prepare` replaces the rows of a covariance with `{xorshift_factor, Binary}`.
    if name == "CovarianceRows"
        && let Some([tag, factor]) = term::fields(term)
        && term::is(tag, atoms::xorshift_factor())
    {
        return Ok(term::bytes(factor).map_or(Param::Other, Param::Bytes));
    }
    if let Some(param) = number::any(call, term)?.or_else(|| borrowed(name, term)) {
        return Ok(param);
    }
    let Some(elements) = limits::elements(call, term, &limits::ROW)? else {
        return Ok(Param::Other);
    };
    let decoded = match elements.first() {
        Some(first) if first.term(call.env).is_list() => rows(call, &elements)?.map(Param::Rows),
        _ => numbers(call, &elements)?.map(Param::Numbers),
    };
    Ok(decoded.unwrap_or(Param::Other))
}

/// Decodes a parameter that is not a number and needs no allocation: a tuple of items, a table or
/// an infinite bound.
#[inline(never)]
pub fn borrowed<'a>(name: &str, term: Term<'a>) -> Option<Param<'a>> {
    if name == TABLE {
        return term::bytes(term).map(Param::Bytes);
    }
    infinity(term).or_else(|| term::tuple(term).map(|items| Param::Items(items.len())))
}

/// Decodes an infinite bound.
pub fn infinity<'p>(term: Term) -> Option<Param<'p>> {
    let negative = term::is(term, atoms::neg_infinity());
    (negative || term::is(term, atoms::infinity())).then_some(Param::Infinity { negative })
}

/// Whether the parameter of this name is a list. This only chooses the words of an error.
pub fn is_list(name: &str) -> bool {
    matches!(name, "Alphas" | "Counts" | "CovarianceRows" | "Means" | "Weights")
}

/// Whether the parameter of this name is one number. This only chooses the words of an error.
pub fn is_number(name: &str) -> bool {
    !is_list(name) && !matches!(name, "Items" | "Values" | TABLE)
}

/// The bytes of an alias table or of packed values. The Erlang code wraps them as `{slice, Binary}` if
/// the VM may have to copy them in order to read them, which can take long.
pub fn binary<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<&'a [u8]>> {
    match term::fields(term) {
        Some([tag, table]) if term::is(tag, atoms::slice()) => {
            call.go_dirty().map(|()| term::bytes(table))
        }
        _ => Ok(term::bytes(term)),
    }
}

fn numbers<'a>(call: &Call<'a>, elements: &[Raw<'a>]) -> Result<'a, Option<Vec<f64>>> {
    // The estimate includes setting up a sampler for each number, as a Dirichlet does.
    call.charge_each(elements.len(), 100)?;
    let mut numbers = draw::try_with_capacity(elements.len())?;
    for element in elements {
        let Some(number) = number::float(call, element.term(call.env))? else { return Ok(None) };
        numbers.push(number);
    }
    Ok(Some(numbers))
}

fn rows<'a>(call: &Call<'a>, lists: &[Raw<'a>]) -> Result<'a, Option<Vec<Vec<f64>>>> {
    let len = limits::SIDE.check(lists.len() as u64, 1)?;
    // The matrix will be factored, and about twenty times if rounding errors in it have to be
    // repaired.
    call.charge_each(len * len, 400 + 4 * len as u64)?;
    let mut rows = draw::try_with_capacity(len)?;
    for list in lists {
        let elements = limits::elements(call, list.term(call.env), &limits::SIDE)?;
        let Some(row) = elements.map_or(Ok(None), |row| numbers(call, &row))? else {
            return Ok(None);
        };
        rows.push(row);
    }
    Ok(Some(rows))
}
