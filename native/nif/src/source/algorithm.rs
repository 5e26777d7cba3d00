//! Converts between algorithms and their atoms, and checks the state words that were read from a
//! term.

use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw, atom};
use rustler::{Atom, Env, Term};
use std::sync::LazyLock;
use xorshift_core::seed::Seed;
use xorshift_core::{Algorithm, Generator};

/// The most words in a state.
pub const MAX_WORDS: usize = 16;

static NAMES: LazyLock<[Atom; Algorithm::ALL.len()]> =
    LazyLock::new(|| Algorithm::ALL.map(|algorithm| atom(algorithm.name())));

#[inline]
pub fn name<'a>(env: Env<'a>, algorithm: Algorithm) -> Term<'a> {
    NAMES[algorithm as usize].to_term(env)
}

#[inline]
pub fn named(name: Term) -> Option<Algorithm> {
    NAMES.iter().position(|&known| term::is(name, known)).map(|i| Algorithm::ALL[i])
}

#[inline(always)]
pub fn known(name: Term) -> Result<Algorithm> {
    named(name).ok_or_else(|| unknown(name.get_env(), name.into()))
}

#[cold]
fn unknown<'a>(env: Env<'a>, name: Raw<'a>) -> Fault<'a> {
    let names = Algorithm::ALL.map(Algorithm::name).join("`, `");
    Fault::expected(format_args!("one of the algorithms `{names}` or `default`"), name.term(env))
}

/// Whether states of this algorithm are ours, and not OTP's own.
#[inline]
pub fn is_plugin(algorithm: Algorithm) -> bool {
    algorithm.in_otp() != Some(algorithm)
}

#[cold]
pub fn damaged(whole: Term) -> Fault {
    Fault::expected("an undamaged state or exported seed", whole)
}

/// Makes a generator from its state words. It fails unless `given` has exactly as many words as the
/// algorithm's state, and each fits the algorithm's word width. `whole` is the term that an error
/// shows.
#[inline]
pub fn from_words<'a>(
    algorithm: Algorithm,
    given: impl Iterator<Item = Option<u64>>,
    whole: Term<'a>,
) -> Result<'a, Generator> {
    let (mut words, mut len) = ([0; MAX_WORDS], 0);
    for word in given {
        match (word, words.get_mut(len)) {
            (Some(word), Some(slot)) if word.leading_zeros() >= 64 - algorithm.bits() => {
                *slot = word
            }
            _ => return Err(damaged(whole)),
        }
        len += 1;
    }
    if len != algorithm.state_words() {
        return Err(damaged(whole));
    }
    Generator::new(algorithm, Seed::Words(&words[..len])).map_err(|error| Fault::seed(error, whole))
}
