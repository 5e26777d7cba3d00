//! The NIFs for the commonest single draws from a handle. They take no distribution, which would
//! have to be looked up, and can't fail, so they need no copy of the generator.

use crate::functions::draws;
use crate::source::handle::Handle;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::{atoms, term};
use rustler::{Encoder, Term};
use xorshift_core::Generator;
use xorshift_core::draw;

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
        // Within one word of every algorithm.
        Some(n @ 1..0x400_0000_0000_0000) => {
            in_place(call, resource, |rng| draw::uniform_n(rng, n))
        }
        _ => draws::draw(call, [resource, (atoms::uniform(), n).encode(call.env)]),
    }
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
    if let (Some(lo), Some(hi)) = (term::small(lo), term::small(hi))
        && let Some(Ok(last)) = hi.checked_sub(lo).map(u32::try_from)
    {
        return in_place(call, resource, |rng| lo + i64::from(draw::up_to(rng, last)));
    }
    draws::draw(call, [resource, (atoms::integer(), lo, hi).encode(call.env)])
}
