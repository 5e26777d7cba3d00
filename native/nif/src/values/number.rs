//! Numbers as parameters.

use crate::values::bignum;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term;
use rustler::Term;
use xorshift_core::draw::Param;

/// A float, or an integer of up to 64 bits.
#[inline(always)]
pub fn plain<'a>(term: Term<'a>) -> Option<Param<'a>> {
    let (integer, float) =
        (|| term::small(term).map(Param::Integer), || term::float(term).map(Param::Float));
    // Today's VMs mark a small integer with an odd word. It only decides which is asked for first.
    if term::bits(term.as_c_arg()) & 1 == 1 {
        integer().or_else(float)
    } else {
        float().or_else(integer)
    }
}

#[inline]
pub fn any<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<Param<'a>>> {
    match plain(term) {
        None => Ok(bignum::decode(call, term)?.map(Param::Big)),
        number => Ok(number),
    }
}

/// Any number within the range of a float.
pub fn float<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<f64>> {
    Ok(any(call, term)?.and_then(|number| number.to_f64()))
}
