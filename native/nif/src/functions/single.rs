//! The NIFs for `rand`'s single draws and for a range. They are faster than `draw`, which must look
//! its distribution up in the catalog.

use crate::functions::draws;
use crate::source::Source;
use crate::source::handle::Handle;
use crate::values::bignum;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{atoms, term};
use rustler::{Encoder, Term};
use xorshift_core::draw;
use xorshift_core::{BigUint, Generator};

/// Draws from a handle under its lock. `work` can't fail, so the position need not be saved for a
/// rollback.
#[inline(always)]
fn in_place<'a, T: Encoder>(
    call: &Call<'a>,
    resource: Term<'a>,
    work: impl Fn(&mut Generator) -> T,
) -> Result<'a> {
    let value = work(&mut *Handle::decode(resource)?.hold(call)?);
    Ok(value.encode(call.env))
}

#[inline(always)]
pub fn next<'a>(call: &Call<'a>, [resource]: [Term<'a>; 1]) -> Result<'a> {
    in_place(call, resource, Generator::next_word)
}

#[inline(always)]
pub fn uniform<'a>(call: &Call<'a>, [resource]: [Term<'a>; 1]) -> Result<'a> {
    in_place(call, resource, draw::uniform)
}

#[inline(always)]
pub fn uniform_n<'a>(call: &Call<'a>, [resource, n]: [Term<'a>; 2]) -> Result<'a> {
    match term::unsigned(n) {
        // This N is below 2^58, so it fits in a word of every algorithm.
        Some(n @ 1..0x400_0000_0000_0000) => {
            in_place(call, resource, |rng| draw::uniform_n(rng, n))
        }
        _ => draws::draw(call, [resource, (atoms::uniform(), n).encode(call.env)]),
    }
}

/// Draws an integer from 1 to N from any source, for an N that is a few words wide. N comes as
/// little-endian bytes, since reading a bignum through the NIF API takes longer than all of
/// `rand`'s draw.
pub fn uniform_big<'a>(call: &Call<'a>, [source, bytes]: [Term<'a>; 2]) -> Result<'a> {
    let n = term::bytes(bytes)
        .filter(|n| n.len() <= 128)
        .map(BigUint::from_bytes_le)
        .filter(|n| n.bits() > 0);
    let (n, source) =
        (n.ok_or_else(|| Fault::expected("a range N", bytes))?, Source::decode(source)?);
    source.draw_words(call, |words| {
        Ok(bignum::encode(call.env, &draw::uniform_big(words, source.algorithm, &n).into()).into())
    })
}

#[inline(always)]
pub fn uniform_real<'a>(call: &Call<'a>, [resource]: [Term<'a>; 1]) -> Result<'a> {
    in_place(call, resource, draw::uniform_real)
}

#[inline(always)]
pub fn normal<'a>(call: &Call<'a>, [resource]: [Term<'a>; 1]) -> Result<'a> {
    in_place(call, resource, draw::normal)
}

#[inline(always)]
pub fn integer<'a>(call: &Call<'a>, [resource, lo, hi]: [Term<'a>; 3]) -> Result<'a> {
    if let (Some(lo), Some(hi)) = (term::signed(lo), term::signed(hi))
        && let Some(Ok(last)) = hi.checked_sub(lo).map(u32::try_from)
    {
        return in_place(call, resource, |rng| lo + i64::from(draw::up_to(rng, last)));
    }
    draws::draw(call, [resource, (atoms::integer(), lo, hi).encode(call.env)])
}
