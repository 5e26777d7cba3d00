//! Generators as plain terms: algorithm names, `AlgState`s and exported seeds.

use crate::fault::{Fault, Result};
use crate::plugin::{self, Batch};
use crate::term::{self, Raw};
use rustler::env::OwnedEnv;
use rustler::{Atom, Encoder, Env, Term};
use std::iter;
use std::sync::LazyLock;
use xorshift_core::seed::Seed;
use xorshift_core::{Algorithm, Generator};

/// The most words in a state.
pub const MAX_WORDS: usize = 16;

static NAMES: LazyLock<[Atom; Algorithm::ALL.len()]> =
    LazyLock::new(|| Algorithm::ALL.map(|algorithm| atom(algorithm.name())));

/// The atom for one of our own names.
pub fn atom(name: &str) -> Atom {
    OwnedEnv::new().run(|env| Atom::from_str(env, name).expect("our names are short"))
}

#[inline]
pub fn name<'a>(env: Env<'a>, algorithm: Algorithm) -> Term<'a> {
    NAMES[algorithm as usize].to_term(env)
}

#[inline]
pub fn algorithm(name: Term) -> Option<Algorithm> {
    NAMES.iter().position(|&known| term::is(name, known)).map(|i| Algorithm::ALL[i])
}

#[inline]
pub fn known_algorithm(name: Term) -> Result<Algorithm> {
    algorithm(name).ok_or_else(|| {
        let names = Algorithm::ALL.map(Algorithm::name).join(", ");
        Fault::expected(format_args!("one of the algorithms {names}"), name)
    })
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

/// A generator from exactly its state words, each within the word width.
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

/// The words of a list, with `None` for anything else in it and for an improper end.
fn listed(list: Term) -> impl Iterator<Item = Option<u64>> {
    let mut rest = Some(list);
    let word = move || {
        let cell = term::cell(rest.take().filter(|list| !list.is_empty_list())?);
        rest = cell.map(|(_, tail)| tail);
        Some(cell.and_then(|(head, _)| term::unsigned(head)))
    };
    iter::from_fn(word).take(MAX_WORDS + 1)
}

/// Reads the second half of a state or of an exported seed. `whole` is the term to blame.
#[inline]
pub fn decode<'a>(algorithm: Algorithm, term: Term<'a>, whole: Term<'a>) -> Result<'a, Generator> {
    if is_plugin(algorithm) {
        return match Batch::decode(term) {
            Some(batch) if batch.algorithm == algorithm => batch.position(whole),
            _ => from_words(algorithm, listed(term), whole),
        };
    }
    if algorithm != Algorithm::Exs1024s {
        let (first, second) = term::cell(term).ok_or_else(|| damaged(whole))?;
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

#[inline]
fn word_pair<'a>(env: Env<'a>, generator: &Generator) -> Term<'a> {
    generator.with_words(|words| words[1].encode(env).list_prepend(words[0]))
}

/// The `AlgState` for this position.
#[inline]
pub fn encode<'a>(env: Env<'a>, generator: &Generator) -> Result<'a> {
    match generator.algorithm() {
        algorithm if is_plugin(algorithm) => plugin::encode(env, generator),
        Algorithm::Exs1024s => Ok(generator.with_words(|words| {
            let (front, back) = words.split_at(words.len() - generator.otp_split());
            let back = word_list(env, back.iter().rev().copied());
            (word_list(env, front.iter().copied()), back).encode(env)
        })),
        _ => Ok(word_pair(env, generator)),
    }
}

/// The exported seed for this position: the storage format.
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
