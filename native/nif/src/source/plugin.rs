//! The `AlgState` of our own `rand` plug-ins, which `xorshift_plugin.erl` pops words from.
//!
//! It is the list `[Slot, ..., {Algorithm, Words, Start, End}]`. Words are generated ahead in
//! batches. `Words` is the size of the current batch, and the slots are integers that hold its
//! unused words. `Start` and `End` are the positions before and after the batch, as little-endian
//! binaries. A 64-bit word would be a bignum, so it takes two slots: its high 58 bits, then its low
//! 6. Users store these terms, so this layout must stay readable.

use crate::source::algorithm;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term::{self, Raw};
use rustler::{Encoder, Env, Term};
use xorshift_core::draw::Words;
use xorshift_core::seed::Seed;
use xorshift_core::{Algorithm, Fill, Generator};

/// The first batch is short, so that a state that is drawn from only once stays small. Each later
/// batch is four times the one before.
const FIRST_BATCH: usize = 4;
const FULL_BATCH: usize = 256;

fn slots_per_word(algorithm: Algorithm) -> usize {
    if algorithm.bits() == 64 { 2 } else { 1 }
}

/// The decoded `AlgState`: a batch of `words` words, of which `left` have not been used yet.
pub struct Batch<'a> {
    pub algorithm: Algorithm,
    start: Term<'a>,
    end: Term<'a>,
    words: usize,
    left: usize,
}

impl<'a> Batch<'a> {
    #[inline]
    pub fn decode(term: Term<'a>) -> Option<Self> {
        let ((mut last, mut rest), mut slots) = (term::uncons(term)?, 0usize);
        while slots < 2 * FULL_BATCH
            && let Some(cell) = term::uncons(rest)
        {
            ((last, rest), slots) = (cell, slots + 1);
        }
        let [algorithm, words, start, end] = term::fields(last).filter(|_| rest.is_empty_list())?;
        let algorithm = algorithm::named(algorithm).filter(|&found| algorithm::is_plugin(found))?;
        let words = usize::try_from(term::unsigned(words)?).ok()?;
        let left = slots / slots_per_word(algorithm);
        let whole = slots.is_multiple_of(slots_per_word(algorithm));
        (whole && left <= words && words <= FULL_BATCH).then_some(Self {
            algorithm,
            start,
            end,
            words,
            left,
        })
    }

    /// The generator just before the first unused word of the batch, which is the state's position
    /// in the stream. `whole` is the term that an error shows.
    #[inline]
    pub fn position(&self, whole: Term<'a>) -> Result<'a, Generator> {
        let (from, used) =
            if self.left == 0 { (self.end, 0) } else { (self.start, self.words - self.left) };
        let (pieces, rest) = term::bytes(from).unwrap_or_default().as_chunks();
        if !rest.is_empty() {
            return Err(algorithm::damaged(whole));
        }
        let words = pieces.iter().map(|&piece| Some(u64::from_le_bytes(piece)));
        let mut generator = algorithm::from_words(self.algorithm, words, whole)?;
        generator.skip(used);
        Ok(generator)
    }
}

#[inline]
fn position<'a>(env: Env<'a>, generator: &Generator) -> Result<'a> {
    Ok(generator
        .with_words(|words| term::make_binary(env, words.iter().map(|w| w.to_le_bytes())))?)
}

/// The tuple that ends a state.
#[inline]
fn trailer<'a>(algorithm: Algorithm, words: usize, start: Term<'a>, end: Term<'a>) -> Raw<'a> {
    let env = start.get_env();
    let fields = [algorithm::name(env, algorithm), words.encode(env), start, end];
    term::make_tuple(env, &fields.map(Raw::from)).into()
}

/// A state with no words generated ahead.
#[inline]
pub fn encode<'a>(env: Env<'a>, generator: &Generator) -> Result<'a> {
    let here = position(env, generator)?;
    Ok(term::make_list(env, &[trailer(generator.algorithm(), 0, here, here)]))
}

/// Returns an `AlgState` at the same position, with a new batch of words generated ahead.
pub fn refill<'a>(call: &Call<'a>, [alg_state]: [Term<'a>; 1]) -> Result<'a> {
    let batch = Batch::decode(alg_state).ok_or_else(|| algorithm::damaged(alg_state))?;
    let (env, mut generator) = (call.env, batch.position(alg_state)?);
    let start = if batch.left == 0 { batch.end } else { position(env, &generator)? };
    next_batch(&mut generator, start, batch.words)
}

/// Generates the next batch. `generator` is at the position `start`, and the batch before this one
/// had `previous` words.
fn next_batch<'a>(generator: &mut Generator, start: Term<'a>, previous: usize) -> Result<'a> {
    let (env, algorithm) = (start.get_env(), generator.algorithm());
    let words = &mut [0; FULL_BATCH][..(previous * 4).clamp(FIRST_BATCH, FULL_BATCH)];
    generator.fill_words(words);
    let last = trailer(algorithm, words.len(), start, position(env, generator)?);

    let mut slots = vec![last; words.len() * slots_per_word(algorithm) + 1];
    let slot = |part: u64| Raw::from(part.encode(env));
    if slots_per_word(algorithm) == 1 {
        slots.iter_mut().zip(words).for_each(|(place, word)| *place = slot(*word));
    } else {
        for (pair, &mut word) in slots.as_chunks_mut().0.iter_mut().zip(words) {
            *pair = [slot(word >> 6), slot(word & 63)];
        }
    }
    Ok(term::make_list(env, &slots))
}

/// Pops words from a state as Erlang does, so that the new state shares the rest of the list, and
/// the unused words are not generated again.
pub struct BatchReader<'a> {
    algorithm: Algorithm,
    env: Env<'a>,
    rest: Raw<'a>,
    /// This is set once the batch has run out. It holds the generator that gives the further words,
    /// and the size of the used-up batch. The size is `None` if the state is damaged.
    after_batch: Option<Box<(Generator, Option<usize>)>>,
}

impl<'a> BatchReader<'a> {
    #[inline(always)]
    pub fn new(algorithm: Algorithm, alg_state: Term<'a>) -> Self {
        Self { algorithm, env: alg_state.get_env(), rest: alg_state.into(), after_batch: None }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u64> {
        let slot =
            |list| term::uncons(list).and_then(|(head, tail)| Some((term::unsigned(head)?, tail)));
        // A word of zero may come from an all-zero state, so it is left to `word_after_batch`, which
        // reports the state as damaged.
        let (high, rest) = slot(self.rest.term(self.env)).filter(|&(high, _)| high << 6 != 0)?;
        if slots_per_word(self.algorithm) == 1 {
            self.rest = rest.into();
            return Some(high & (u64::MAX >> 6));
        }
        let (low, rest) = slot(rest)?;
        self.rest = rest.into();
        Some((high << 6) | (low & 63))
    }

    #[cold]
    fn word_after_batch(&mut self) -> u64 {
        let rest = self.rest.term(self.env);
        let after_batch = self.after_batch.get_or_insert_with(|| {
            let batch = Batch::decode(rest).filter(|batch| batch.algorithm == self.algorithm);
            let spent = batch.filter(|batch| batch.left == 0);
            let found =
                spent.and_then(|batch| Some((batch.position(rest).ok()?, Some(batch.words))));
            // If the state is damaged, the sampler still needs words in order to finish. It gets
            // those of an arbitrary seed, and `finish` then fails.
            let any = || Generator::new(self.algorithm, Seed::Integer(0)).expect("no word is zero");
            Box::new(found.unwrap_or_else(|| (any(), None)))
        });
        after_batch.0.next_word()
    }

    /// The `AlgState` after the words that were read, unless the given one was damaged.
    #[inline(always)]
    pub fn finish(self) -> Option<Term<'a>> {
        let Some(mut after_batch) = self.after_batch else { return Some(self.rest.term(self.env)) };
        let start = position(self.env, &after_batch.0).ok()?;
        next_batch(&mut after_batch.0, start, after_batch.1?).ok()
    }
}

impl Words for BatchReader<'_> {
    #[inline]
    fn next_word(&mut self) -> u64 {
        self.pop().unwrap_or_else(|| self.word_after_batch())
    }
}
