//! Integers of any size. The NIF API can read and make them only through the external term format.

use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::{limits, term};
use rustler::{Encoder, Env, Term};
use xorshift_core::{BigInt, Sign};

const VERSION: u8 = 131;
const SMALL_BIG: u8 = 110;
const LARGE_BIG: u8 = 111;

/// The integer, or `None` for any other term.
pub fn decode<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<BigInt>> {
    if let Some(small) = term::signed(term) {
        return Ok(Some(small.into()));
    }
    if !term.is_integer() {
        return Ok(None);
    }
    // Copying the digits of a huge integer takes long. The only way to learn its size without
    // copying them is to compare it with another number.
    if term > 1e300.encode(call.env) || term < (-1e300).encode(call.env) {
        call.go_dirty()?;
    }
    call.charge(500)?;
    let external = term.to_binary();
    let ([VERSION, SMALL_BIG, _, negative, digits @ ..]
    | [VERSION, LARGE_BIG, _, _, _, _, negative, digits @ ..]) = external.as_slice()
    else {
        unreachable!("an integer beyond 64 bits is a big one");
    };
    // Arithmetic on the integer makes a few copies of it, and Rust would abort the VM if one of
    // those allocations failed.
    limits::check_memory(call, 4, digits.len() / 8)?;
    let sign = if *negative == 0 { Sign::Plus } else { Sign::Minus };
    Ok(Some(BigInt::from_bytes_le(sign, digits)))
}

/// The integer modulo 2^64, or `None` for any other term.
#[inline]
pub fn low_word<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<u64>> {
    if let Some(word) = term::unsigned(term) {
        return Ok(Some(word));
    }
    Ok(decode(call, term)?.map(|integer| {
        let low = integer.iter_u64_digits().next().unwrap_or(0);
        if integer.sign() == Sign::Minus { low.wrapping_neg() } else { low }
    }))
}

/// The heap words that a list spends on an integer of this many bits.
pub fn list_words(bits: u64) -> usize {
    bits as usize / 64 + 4
}

/// Makes the term for an integer. The integer must not exceed the largest that the VM can hold. A
/// drawn value never does, since it lies between two bounds that came from the VM.
pub fn encode<'a>(env: Env<'a>, integer: &BigInt) -> Term<'a> {
    if let Ok(small) = i64::try_from(integer) {
        return small.encode(env);
    }
    let digits = integer.iter_u64_digits();
    let mut external = Vec::with_capacity(7 + 8 * digits.len());
    let [a, b, c, d] = (integer.bits().div_ceil(8) as u32).to_be_bytes();
    external.extend_from_slice(&[
        VERSION,
        LARGE_BIG,
        a,
        b,
        c,
        d,
        (integer.sign() == Sign::Minus).into(),
    ]);
    digits.for_each(|digit| external.extend_from_slice(&digit.to_le_bytes()));
    env.binary_to_term(&external).expect("the VM holds an integer of this size").0
}
