//! What a call draws from, and what it must hand back.

use crate::call::Call;
use crate::fault::{Fault, Result};
use crate::handle::Handle;
use crate::interruptible::Interruptible;
use crate::{algorithm, atoms, handle, limits, state, term};
use rustler::{Encoder, Term};
use xorshift_core::draw::{Stream, Tape};
use xorshift_core::{Algorithm, Generator};

/// A handle's resource, a `rand` state `{Handler, AlgState}`, or an exported seed `{Name, Words}`.
/// For the states of other algorithms, `xorshift_foreign.erl` gives `none` or `{tape, Bits, Words}`.
pub struct Source<'a> {
    term: Term<'a>,
    /// The first half of a state or a seed.
    handler: Option<Term<'a>>,
    place: Place<'a>,
}

enum Place<'a> {
    /// In a handle, which the state that `as_rand` makes also refers to.
    Shared(Handle<'a>),
    Value(Generator),
    /// A draw gives `{Value, WordsRead}`.
    Tape(Tape<'a>),
    /// A call checks its arguments and the room for its result, and gives `none`.
    Nowhere,
}

impl<'a> Source<'a> {
    #[inline]
    pub fn decode(term: Term<'a>) -> Result<'a, Self> {
        let Some([handler, alg_state]) = term::fields(term) else {
            let place = match term::fields(term) {
                Some([tag, bits, words]) if term::is(tag, atoms::tape()) => {
                    let (bits, words) = (term::unsigned(bits).zip(term::bytes(words)))
                        .ok_or_else(|| algorithm::damaged(term))?;
                    Place::Tape(Tape::new(words.as_chunks().0, bits as u32))
                }
                _ if term::is(term, atoms::none()) => Place::Nowhere,
                _ => Place::Shared(Handle::decode(term)?),
            };
            return Ok(Self { term, handler: None, place });
        };
        let name = handler.map_get(atoms::type_()).unwrap_or(handler);
        let place = if term::is(name, atoms::xorshift_generator()) {
            Place::Shared(Handle::decode(alg_state)?)
        } else {
            Place::Value(state::decode(algorithm::known(name)?, alg_state, term)?)
        };
        Ok(Self { term, handler: Some(handler), place })
    }

    #[inline]
    pub fn algorithm(&self) -> Algorithm {
        match &self.place {
            Place::Shared(handle) => handle.resource.shared.algorithm(),
            Place::Value(generator) => generator.algorithm(),
            Place::Tape(_) | Place::Nowhere => Algorithm::Xorshift128Plus,
        }
    }

    /// A copy of the generator as it stands.
    pub fn position(&self, call: &Call<'a>) -> Result<'a, Generator> {
        match self.place {
            Place::Shared(handle) => Ok(*handle.hold(call)?),
            Place::Value(generator) => Ok(generator),
            Place::Tape(_) | Place::Nowhere => Err(algorithm::damaged(self.term)),
        }
    }

    /// Declares a binary that Erlang will put together, if it is not this call that allocates it.
    pub fn expect_binary(&self, call: &Call<'a>, len: usize) -> Result<'a, ()> {
        match self.place {
            Place::Nowhere => limits::expect_room(call, len / 8, 1),
            _ => Ok(()),
        }
    }

    /// Runs `work` as one atomic step. It gives the result and the source to go on with.
    /// A handle moves only if `work` succeeds and the caller is there to take the result.
    #[inline]
    pub fn update<T>(
        &mut self,
        call: &Call<'a>,
        work: impl FnOnce(&mut Generator) -> Result<'a, T>,
    ) -> Result<'a, (T, Term<'a>)> {
        let (mut held, mut copy) = (None, None);
        let generator = match &mut self.place {
            Place::Shared(handle) => copy.insert(**held.insert(handle.hold(call)?)),
            Place::Value(generator) => generator,
            Place::Tape(_) | Place::Nowhere => return Err(algorithm::damaged(self.term)),
        };
        let result = work(generator)?;
        let Some(mut held) = held else {
            return Ok((
                result,
                (self.handler, state::encode(call.env, generator)?).encode(call.env),
            ));
        };
        if call.is_abandoned() {
            return Err(Fault::new(atoms::badarg(), "the caller is dead", None));
        }
        *held = *generator;
        Ok((result, self.term))
    }

    /// [`Source::update`] for a value: it comes bare from a handle, and as `{Value, State}` else.
    #[inline]
    pub fn draw(
        &mut self,
        call: &Call<'a>,
        work: impl FnOnce(&mut dyn Stream) -> Result<'a>,
    ) -> Result<'a> {
        match &mut self.place {
            Place::Nowhere => return Ok(self.term),
            Place::Tape(tape) => {
                // Stand-ins may have caused an error, and Erlang drops what they give anyway.
                let value = work(tape)
                    .or_else(|fault| tape.is_overrun().then_some(self.term).ok_or(fault))?;
                return Ok((value, tape.words_read()).encode(call.env));
            }
            Place::Shared(_) | Place::Value(_) => {}
        }
        let (value, source) = self.update(call, |generator| {
            if call.is_long() {
                work(&mut Interruptible::new(generator, call))
            } else {
                work(generator)
            }
        })?;
        Ok(if self.handler.is_some() { (value, source).encode(call.env) } else { value })
    }

    /// A new source of the same kind for another stream.
    pub fn sibling(&self, call: &Call<'a>, generator: Generator) -> Result<'a> {
        let inner = match self.place {
            Place::Shared(_) => handle::make(call.env, generator),
            _ => state::encode(call.env, &generator)?,
        };
        Ok(self.handler.map_or(inner, |handler| (handler, inner).encode(call.env)))
    }
}
