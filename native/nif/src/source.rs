//! What a call draws from, and what it must hand back.

use crate::call::Call;
use crate::fault::{Fault, Result};
use crate::{algorithm, atoms, handle, state, term};
use rustler::{Encoder, Term};
use xorshift_core::{Algorithm, Generator, Shared};

/// A handle's resource, a `rand` state `{Handler, AlgState}`, or an exported seed `{Name, Words}`.
pub struct Source<'a> {
    term: Term<'a>,
    /// The first half of a state or a seed.
    handler: Option<Term<'a>>,
    place: Place<'a>,
}

enum Place<'a> {
    /// In a handle, which the state that `as_rand` makes also refers to.
    Shared(&'a Shared),
    Value(Generator),
}

impl<'a> Source<'a> {
    #[inline]
    pub fn decode(term: Term<'a>) -> Result<'a, Self> {
        let Some([handler, alg_state]) = term::fields(term) else {
            return Ok(Self { term, handler: None, place: Place::Shared(handle::decode(term)?) });
        };
        let name = handler.map_get(atoms::type_()).unwrap_or(handler);
        let place = if term::is(name, atoms::xorshift_generator()) {
            Place::Shared(handle::decode(alg_state)?)
        } else {
            Place::Value(state::decode(algorithm::known(name)?, alg_state, term)?)
        };
        Ok(Self { term, handler: Some(handler), place })
    }

    #[inline]
    pub fn algorithm(&self) -> Algorithm {
        match &self.place {
            Place::Shared(shared) => shared.algorithm(),
            Place::Value(generator) => generator.algorithm(),
        }
    }

    /// A copy of the generator as it stands.
    pub fn position(&self, call: &Call<'a>) -> Result<'a, Generator> {
        match self.place {
            Place::Shared(shared) => Ok(*handle::hold(call, shared)?),
            Place::Value(generator) => Ok(generator),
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
            Place::Shared(shared) => copy.insert(**held.insert(handle::hold(call, shared)?)),
            Place::Value(generator) => generator,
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
        work: impl FnOnce(&mut Generator) -> Result<'a>,
    ) -> Result<'a> {
        let (value, source) = self.update(call, work)?;
        Ok(if self.handler.is_some() { (value, source).encode(call.env) } else { value })
    }

    /// A new source of the same kind for another stream.
    pub fn sibling(&self, call: &Call<'a>, generator: Generator) -> Result<'a> {
        let inner = match self.place {
            Place::Shared(_) => handle::make(call.env, generator),
            Place::Value(_) => state::encode(call.env, &generator)?,
        };
        Ok(self.handler.map_or(inner, |handler| (handler, inner).encode(call.env)))
    }
}
