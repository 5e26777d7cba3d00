//! The NIFs that make generators and convert between their forms.

use crate::source::Source;
use crate::source::algorithm::{self, MAX_WORDS};
use crate::source::{handle, state};
use crate::values::bignum;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{atoms, slice, term};
use rustler::{Encoder, Term};
use xorshift_core::Generator;
use xorshift_core::seed::{Seed, SeedError};

/// The nanoseconds that hashing a byte may take.
pub const HASH_NANOS: u64 = 8;

pub fn from_entropy<'a>(call: &Call<'a>, [name]: [Term<'a>; 1]) -> Result<'a> {
    let (algorithm, mut entropy) = (algorithm::known(name)?, [0; 32]);
    call.charge(2000)?;
    getrandom::fill(&mut entropy).map_err(|error| {
        Fault::new(atoms::system_limit(), format_args!("the system has no entropy: {error}"), None)
    })?;
    let generator = Generator::new(algorithm, Seed::Bytes(&entropy));
    state::encode(call.env, &generator.expect("hashing skips zero words"))
}

pub fn from_term<'a>(call: &Call<'a>, [name, given]: [Term<'a>; 2]) -> Result<'a> {
    let algorithm = algorithm::known(name)?;
    let mut words = [0; MAX_WORDS];
    let seed = if let Some(integer) = bignum::low_word(call, given)? {
        Seed::Integer(integer)
    } else if let Some(bytes) = slice::bytes(call, given)? {
        call.charge_each(bytes.len() + 128, HASH_NANOS)?;
        Seed::Bytes(bytes)
    } else if let Some(triple) = term::fields::<3>(given) {
        let [a, b, c] =
            triple.map(|part| bignum::low_word(call, part)?.ok_or_else(|| not_a_seed(given)));
        Seed::Triple([a?, b?, c?])
    } else {
        Seed::Words(read_words(call, given, &mut words[..algorithm.state_words()])?)
    };
    let generator = Generator::new(algorithm, seed).map_err(|error| Fault::seed(error, given))?;
    state::encode(call.env, &generator)
}

/// Reads a list seed into `words`. It checks from the front, so that a list with several mistakes
/// gets the error that OTP gives.
fn read_words<'a, 'w>(
    call: &Call<'a>,
    list: Term<'a>,
    words: &'w mut [u64],
) -> Result<'a, &'w [u64]> {
    let (mut rest, mut len) = (list, 0);
    while let Some((head, tail)) = term::uncons(rest) {
        let slot = words.get_mut(len).ok_or_else(|| Fault::seed(SeedError::TooManyWords, list))?;
        *slot = bignum::low_word(call, head)?.ok_or_else(|| {
            Fault::new(atoms::non_integer_seed(), "expected integers in a list seed", Some(head))
        })?;
        (rest, len) = (tail, len + 1);
    }
    if rest.is_empty_list() { Ok(&words[..len]) } else { Err(not_a_seed(list)) }
}

fn not_a_seed(seed: Term) -> Fault {
    let expected = "a seed (an integer, a list of integers, a tuple of three integers or a binary)";
    Fault::expected(expected, seed)
}

/// Returns `{Algorithm, AlgState}` for the position of a handle, a state or an exported seed.
pub fn position<'a>(call: &Call<'a>, [source]: [Term<'a>; 1]) -> Result<'a> {
    let (env, generator) = (call.env, Source::decode(source)?.position(call)?);
    Ok((algorithm::name(env, generator.algorithm()), state::encode(env, &generator)?).encode(env))
}

/// Makes a new handle at the position of a handle, a state or an exported seed, and returns
/// `{Algorithm, Resource}`.
pub fn open<'a>(call: &Call<'a>, [source]: [Term<'a>; 1]) -> Result<'a> {
    let (env, generator) = (call.env, Source::decode(source)?.position(call)?);
    Ok((algorithm::name(env, generator.algorithm()), handle::make(env, generator)).encode(env))
}

pub fn export<'a>(call: &Call<'a>, [source]: [Term<'a>; 1]) -> Result<'a> {
    state::export(call.env, &Source::decode(source)?.position(call)?)
}
