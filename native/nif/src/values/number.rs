//! Numbers as parameters.

use crate::values::bignum;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::{atoms, term};
use rustler::Term;
use xorshift_core::draw::Param;

/// A float, or an integer of up to 64 bits.
pub enum Plain {
    Integer(i64),
    Float(f64),
}

#[inline(always)]
pub fn plain(term: Term) -> Option<Plain> {
    let (integer, float) =
        (|| term::signed(term).map(Plain::Integer), || term::float(term).map(Plain::Float));
    // Today's VMs set the lowest bit in the term of a small integer. This only chooses which type
    // is tried first, so the result is right even if that changes.
    if term::bits(term.as_c_arg()) & 1 == 1 {
        integer().or_else(float)
    } else {
        float().or_else(integer)
    }
}

#[inline]
pub fn any<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<Param<'a>>> {
    Ok(match plain(term) {
        Some(Plain::Integer(integer)) => Some(Param::Integer(integer)),
        Some(Plain::Float(float)) => Some(Param::Float(float)),
        None => bignum::decode(call, term)?.map(Param::Big),
    })
}

/// Converts any number to a float. It returns `None` for another term, and for an integer that is
/// too large.
#[inline(always)]
pub fn float<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<f64>> {
    Ok(match plain(term) {
        Some(Plain::Integer(integer)) => Some(integer as f64),
        Some(Plain::Float(float)) => Some(float),
        None => bignum::decode(call, term)?.and_then(|big| Param::Big(big).to_f64()),
    })
}

/// Decodes an entry in a list of numbers. The VM has no infinite floats, so the atoms `infinity`
/// and `neg_infinity` stand for them. Any other term gives NaN.
#[inline(never)]
pub fn entry<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, f64> {
    Ok(match float(call, term)? {
        Some(float) => float,
        None if term::is(term, atoms::neg_infinity()) => f64::NEG_INFINITY,
        None if term::is(term, atoms::infinity()) => f64::INFINITY,
        None => f64::NAN,
    })
}
