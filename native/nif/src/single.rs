//! The NIFs that draw one value, by the shortest way. A call that doesn't fit that, for whatever
//! reason, has changed nothing and goes to `draws.rs`, which also explains its errors.

use crate::call::Call;
use crate::dist::{Form, MOST_PARAMS};
use crate::fault::Result;
use crate::handle::Handle;
use crate::plugin::Ahead;
use crate::term::{self, Raw};
use crate::{algorithm, atoms, draws, number, param, state};
use rustler::{Encoder, Term};
use std::mem::{self, ManuallyDrop};
use xorshift_core::Generator;
use xorshift_core::draw::{self, Kind, Param};

/// A draw from a handle that can't fail, and so needs no copy of the generator.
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

#[inline(always)]
pub fn draw<'a>(call: &Call<'a>, [source, dist]: [Term<'a>; 2]) -> Result<'a> {
    quick_draw(source, dist).map_or_else(|| draws::draw(call, [source, dist]), Ok)
}

#[inline(always)]
fn quick_draw<'a>(source: Term<'a>, dist: Term<'a>) -> Option<Term<'a>> {
    let (env, Form { entry, args }) = (source.get_env(), Form::find(dist)?);
    // None of these parameters owns memory.
    let mut params = ManuallyDrop::new([const { Param::Other }; MOST_PARAMS]);
    for ((slot, arg), name) in params.iter_mut().zip(args).zip(entry.params) {
        let arg = arg.term(env);
        mem::forget(mem::replace(slot, number::plain(arg).or_else(|| param::borrowed(name, arg))?));
    }
    let params = &params[..args.len()];
    let encode = |(kind, cell): (Kind, u64)| match kind {
        Kind::Float => f64::from_bits(cell).encode(env),
        Kind::Integer => (cell as i64).encode(env),
        Kind::Boolean => (cell != 0).encode(env),
        Kind::Word => cell.encode(env),
        Kind::Index(_) => {
            term::tuple(args[0].term(env)).expect("items are a tuple")[cell as usize].term(env)
        }
    };

    if let Some(handle) = Handle::find(source) {
        let shared = &handle.resource.shared;
        let one = |generator: &mut Generator| entry.draw_one(shared.algorithm(), params, generator);
        return shared.try_update(one).map(encode);
    }
    let [handler, alg_state] = term::fields(source)?;
    let algorithm = algorithm::named(handler.map_get(atoms::type_()).ok()?)?;
    let (drawn, after) = if algorithm::is_plugin(algorithm) {
        let mut ahead = Ahead::new(algorithm, alg_state);
        (entry.draw_one(algorithm, params, &mut ahead)?, ahead.finish()?)
    } else {
        let (first, second) = term::cell(alg_state)?;
        let mut generator =
            Generator::from_pair(algorithm, [term::unsigned(first)?, term::unsigned(second)?])?;
        (entry.draw_one(algorithm, params, &mut generator)?, state::word_pair(env, &generator))
    };
    let pair = |a: Term<'a>, b: Term<'a>| term::make_tuple(env, &[a, b].map(Raw::from));
    Some(pair(encode(drawn), pair(handler, after)))
}
