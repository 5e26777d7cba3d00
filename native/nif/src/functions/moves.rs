//! The NIFs that move along a stream or branch off it.

use crate::functions::seeds::HASH_NANOS;
use crate::source::Source;
use crate::values::bignum;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::slice;
use crate::vm::term;
use rustler::Term;
use xorshift_core::seed::Key;
use xorshift_core::{BigUint, Generator};

pub fn jump<'a>(call: &Call<'a>, [source]: [Term<'a>; 1]) -> Result<'a> {
    let source = Source::decode(source)?;
    if source.algorithm.state_words() > 2 {
        call.charge(source.algorithm.advance_nanos(0))?;
    }
    moved(call, &source, Generator::jump)
}

pub fn advance<'a>(call: &Call<'a>, [source, steps]: [Term<'a>; 2]) -> Result<'a> {
    let source = Source::decode(source)?;
    let steps = bignum::decode(call, steps)?
        .ok_or_else(|| Fault::expected("a number of steps (any integer)", steps))?;
    call.charge(source.algorithm.advance_nanos(steps.bits()))?;
    moved(call, &source, |generator| generator.advance(&steps))
}

#[inline]
fn moved<'a>(call: &Call<'a>, source: &Source<'a>, go: impl FnOnce(&mut Generator)) -> Result<'a> {
    let work = |generator: &mut Generator| {
        go(generator);
        Ok(())
    };
    Ok(source.update(call, work)?.1.term(call.env))
}

pub fn substream<'a>(call: &Call<'a>, [source, given]: [Term<'a>; 2]) -> Result<'a> {
    let source = Source::decode(source)?;
    let index = bignum::decode(call, given)?.and_then(|index| BigUint::try_from(index).ok());
    call.charge(source.algorithm.advance_nanos(index.as_ref().map_or(0, BigUint::bits)))?;
    let parent = source.position(call)?;
    let child = index.and_then(|index| parent.substream(&index)).ok_or_else(|| {
        let log2 = parent.substreams_log2();
        let expected = format!(
            "a substream index from 0 to 2^{log2} - 1 (a later one would wrap round into another)"
        );
        Fault::expected(expected, given)
    })?;
    source.new_of_same_kind(call, child)
}

pub fn derive<'a>(call: &Call<'a>, [source, given]: [Term<'a>; 2]) -> Result<'a> {
    let source = Source::decode(source)?;
    let integer = bignum::decode(call, given)?;
    // A key that is neither an integer nor a binary is encoded by `xorshift_key.erl`, and comes as
    // `{Encoding}`.
    let encoded = term::fields(given).map(|[encoding]| encoding);
    let bytes = slice::bytes(call, encoded.unwrap_or(given))?;
    let of_bytes = if encoded.is_some() { Key::Encoded } else { Key::Bytes };
    let key = (integer.as_ref().map(Key::Integer).or(bytes.map(of_bytes)))
        .ok_or_else(|| Fault::expected("a key", given))?;
    call.charge_each(bytes.map_or(0, <[u8]>::len) + 256, HASH_NANOS)?;
    source.new_of_same_kind(call, source.position(call)?.derive(key))
}
