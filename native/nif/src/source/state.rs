//! Generators as plain terms: exported seeds, and the `AlgState` in a `rand` state
//! `{Handler, AlgState}`.

use crate::source::algorithm::{MAX_WORDS, damaged, from_words, is_plugin, name};
use crate::source::plugin::{self, Batch};
use crate::vm::fault::Result;
use crate::vm::term::{self, Raw};
use rustler::{Encoder, Env, Term};
use std::iter;
use xorshift_core::{Algorithm, Generator};

/// Iterates over a list of state words. It yields `None` for an element that is not a `u64`, and
/// for the tail of an improper list.
fn listed(list: Term) -> impl Iterator<Item = Option<u64>> {
    let mut rest = Some(list);
    let word = move || {
        let cell = term::uncons(rest.take().filter(|list| !list.is_empty_list())?);
        rest = cell.map(|(_, tail)| tail);
        Some(cell.and_then(|(head, _)| term::unsigned(head)))
    };
    iter::from_fn(word).take(MAX_WORDS + 1)
}

/// A fast path of [`decode`] for the usual state, a valid `[S0|S1]`. It is `None` for any other.
#[inline(always)]
pub fn decode_pair(algorithm: Algorithm, term: Term) -> Option<Generator> {
    let (first, second) = term::uncons(term).filter(|_| !is_plugin(algorithm))?;
    Generator::from_pair(algorithm, [term::unsigned(first)?, term::unsigned(second)?])
}

/// Reads the second half of a state or of an exported seed. `whole` is the term that an error
/// shows.
pub fn decode<'a>(algorithm: Algorithm, term: Term<'a>, whole: Term<'a>) -> Result<'a, Generator> {
    if is_plugin(algorithm) {
        return match Batch::decode(term) {
            Some(batch) if batch.algorithm == algorithm => batch.position(whole),
            _ => from_words(algorithm, listed(term), whole),
        };
    }
    if algorithm != Algorithm::Exs1024s {
        let (first, second) = term::uncons(term).ok_or_else(|| damaged(whole))?;
        return from_words(algorithm, [first, second].into_iter().map(term::unsigned), whole);
    }
    let [front, back] = term::fields(term).ok_or_else(|| damaged(whole))?;
    let back: Vec<_> = listed(back).collect();
    if back.len() >= MAX_WORDS {
        return Err(damaged(whole));
    }
    let words = listed(front).chain(back.iter().rev().copied());
    let mut generator = from_words(algorithm, words, whole)?;
    generator.set_otp_split(back.len());
    Ok(generator)
}

fn word_list<'a>(env: Env<'a>, words: impl Iterator<Item = u64>) -> Term<'a> {
    term::make_list(env, &words.map(|word| word.encode(env).into()).collect::<Vec<Raw>>())
}

#[inline(always)]
fn word_pair<'a>(env: Env<'a>, generator: &Generator) -> Term<'a> {
    let [first, second] = generator.pair();
    second.encode(env).list_prepend(first)
}

fn two_lists<'a>(env: Env<'a>, generator: &Generator) -> Term<'a> {
    generator.with_words(|words| {
        let (front, back) = words.split_at(words.len() - generator.otp_split());
        let back = word_list(env, back.iter().rev().copied());
        (word_list(env, front.iter().copied()), back).encode(env)
    })
}

/// The `AlgState` for this position.
#[inline(always)]
pub fn encode<'a>(env: Env<'a>, generator: &Generator) -> Result<'a> {
    match generator.algorithm() {
        algorithm if is_plugin(algorithm) => plugin::encode(env, generator),
        Algorithm::Exs1024s => Ok(two_lists(env, generator)),
        _ => Ok(word_pair(env, generator)),
    }
}

/// The exported seed for this position. Users store it, in the format that `docs/streams.md` gives.
pub fn export<'a>(env: Env<'a>, generator: &Generator) -> Result<'a> {
    // A stream that OTP has goes under OTP's name, so that a VM without this library can continue it.
    let (algorithm, words) = match generator.algorithm().in_otp() {
        Some(Algorithm::Exs1024s) => (Algorithm::Exs1024s, encode(env, generator)?),
        Some(otp) => (otp, word_pair(env, generator)),
        None => {
            let words = generator.with_words(|words| word_list(env, words.iter().copied()));
            (generator.algorithm(), words)
        }
    };
    Ok((name(env, algorithm), words).encode(env))
}
