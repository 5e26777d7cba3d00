//! A parameter that is a list of numbers: a plain list, or `{packed, Type, Binary}`.

use crate::values::number;
use crate::values::packing::Packed;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits::{self, Limit};
use crate::vm::{atoms, term};
use rustler::Term;
use std::fmt::Display;
use xorshift_core::draw::DrawError;

/// The estimated nanoseconds to read one entry of a plain list.
pub const ENTRY_NANOS: u64 = 10;

/// Appends the entries of such a list to `out`, and says whether `term` is one. An entry that is
/// not a number becomes NaN, so that the distribution refuses it with an error that gives its
/// position. `what` is the list's name in an error message.
#[inline(always)]
pub fn append<'a>(
    call: &Call<'a>,
    term: Term<'a>,
    (limit, what): (&Limit, &dyn Display),
    out: &mut Vec<f64>,
) -> Result<'a, bool> {
    Ok(append_plain(call, term, limit, out)? || append_packed(call, term, (limit, what), out)?)
}

/// Does the work of [`append`] for a plain list, and returns `false` for a packed one.
#[inline(always)]
pub fn append_plain<'a>(
    call: &Call<'a>,
    mut list: Term<'a>,
    limit: &Limit,
    out: &mut Vec<f64>,
) -> Result<'a, bool> {
    let start = out.len();
    while let Some((head, tail)) = term::uncons(list) {
        if out.len() == out.capacity() {
            grow(call, limit, start, out)?;
        }
        out.push(match term::float(head) {
            Some(float) => float,
            None => number::entry(call, head)?,
        });
        list = tail;
    }
    call.charge_each(limit.check((out.len() - start) as u64, 1)?, ENTRY_NANOS)?;
    Ok(list.is_empty_list())
}

/// Doubles the capacity of `out`, in which the current list's entries begin at `start`. Reading a
/// long list calls this again and again, so it also checks the list's limit, and declares the work
/// so far. That may move the call to a dirty scheduler.
#[inline(never)]
fn grow<'a>(call: &Call<'a>, limit: &Limit, start: usize, out: &mut Vec<f64>) -> Result<'a, ()> {
    let read = limit.check((out.len() - start) as u64, 1)?;
    call.charge_each(read, ENTRY_NANOS / 2)?;
    limits::stop_if_abandoned(call);
    Ok(out.try_reserve_exact(out.len().max(32)).map_err(|_| DrawError::OutOfMemory)?)
}

#[inline(never)]
fn append_packed<'a>(
    call: &Call<'a>,
    term: Term<'a>,
    (limit, what): (&Limit, &dyn Display),
    out: &mut Vec<f64>,
) -> Result<'a, bool> {
    let [name, binary] = match term::fields(term) {
        Some([tag, name, binary]) if term::is(tag, atoms::packed()) => [name, binary],
        _ => return Ok(false),
    };
    let Some(packed) = Packed::decode(call, [name, binary], what)? else { return Ok(false) };
    let len = packed.len();
    if packed.has_trailing_bytes() {
        let text = format!("{what} to have whole values, but it has {len} and a part of another");
        return Err(Fault::expected(text, binary));
    }
    call.charge_each(limit.check(len as u64, 1)?, 1)?;
    out.try_reserve(len).map_err(|_| DrawError::OutOfMemory)?;
    let start = out.len();
    out.resize(start + len, 0.0);
    packed.floats(0, &mut out[start..]);
    Ok(true)
}
