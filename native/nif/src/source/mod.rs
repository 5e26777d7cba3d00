//! What a call draws from, and what it must hand back.

pub mod algorithm;
pub mod handle;
mod interruptible;
pub mod plugin;
pub mod state;

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{atoms, limits, term};
use handle::Handle;
use interruptible::Interruptible;
use plugin::Ahead;
use rustler::{Encoder, Term};
use xorshift_core::draw::{Stream, Tape, Words};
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
    /// In this `AlgState`, which is decoded when it is used.
    State(Algorithm, Term<'a>),
    /// A draw gives `{Value, WordsRead}`.
    Tape(Tape<'a>),
    /// A call checks its arguments and the room for its result, and gives `none`.
    Nowhere,
}

impl<'a> Source<'a> {
    #[inline(always)]
    pub fn decode(term: Term<'a>) -> Result<'a, Self> {
        if let Some(handle) = Handle::find(term) {
            return Ok(Self { term, handler: None, place: Place::Shared(handle) });
        }
        let Some([handler, alg_state]) = term::fields(term) else {
            return Ok(Self { term, handler: None, place: foreign(term)? });
        };
        let name = handler.map_get(atoms::type_()).unwrap_or(handler);
        let place = if term::is(name, atoms::xorshift_generator()) {
            Place::Shared(Handle::decode(alg_state)?)
        } else {
            Place::State(algorithm::known(name)?, alg_state)
        };
        Ok(Self { term, handler: Some(handler), place })
    }

    #[inline]
    pub fn algorithm(&self) -> Algorithm {
        match &self.place {
            Place::Shared(handle) => handle.resource.shared.algorithm(),
            Place::State(algorithm, _) => *algorithm,
            Place::Tape(_) | Place::Nowhere => Algorithm::Xorshift128Plus,
        }
    }

    /// A copy of the generator as it stands.
    #[inline(always)]
    pub fn position(&self, call: &Call<'a>) -> Result<'a, Generator> {
        match self.place {
            Place::Shared(handle) => Ok(*handle.hold(call)?),
            Place::State(algorithm, alg_state) => state::decode(algorithm, alg_state, self.term),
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
    #[inline(always)]
    pub fn update<T>(
        &self,
        call: &Call<'a>,
        work: impl FnOnce(&mut Generator) -> Result<'a, T>,
    ) -> Result<'a, (T, Term<'a>)> {
        let mut held = None;
        let mut generator = match self.place {
            Place::Shared(handle) => **held.insert(handle.hold(call)?),
            _ => self.position(call)?,
        };
        let result = work(&mut generator)?;
        let Some(mut held) = held else {
            return Ok((result, self.with_handler(state::encode(call.env, &generator)?)));
        };
        if call.is_abandoned() {
            return Err(Fault::new(atoms::badarg(), "the caller is dead", None));
        }
        *held = generator;
        Ok((result, self.term))
    }

    /// [`Source::update`] for a value: it comes bare from a handle, and as `{Value, State}` else.
    #[inline(always)]
    pub fn draw(
        &mut self,
        call: &Call<'a>,
        work: impl FnOnce(&mut dyn Stream) -> Result<'a>,
    ) -> Result<'a> {
        match &mut self.place {
            Place::Nowhere => return Ok(self.term),
            Place::Tape(tape) => return from_tape(call, tape, work),
            Place::Shared(_) | Place::State(..) => {}
        }
        let (value, source) = self.update(
            call,
            #[inline(always)]
            |generator| {
                let mut interruptible;
                work(if call.is_long() {
                    interruptible = Interruptible::new(generator, call);
                    &mut interruptible
                } else {
                    generator
                })
            },
        )?;
        Ok(if self.handler.is_some() { term::pair(value, source) } else { value })
    }

    /// [`Source::draw`] for work that reads few words. A plug-in's state has those at hand, and then
    /// keeps the others that it has generated ahead.
    #[inline(always)]
    pub fn draw_words(
        &mut self,
        call: &Call<'a>,
        work: impl FnOnce(&mut dyn Words) -> Result<'a>,
    ) -> Result<'a> {
        match self.place {
            Place::State(algorithm, alg_state) if algorithm::is_plugin(algorithm) => {
                let mut ahead = Ahead::new(algorithm, alg_state);
                let value = work(&mut ahead)?;
                let after = ahead.finish().ok_or_else(|| algorithm::damaged(self.term))?;
                Ok(term::pair(value, self.with_handler(after)))
            }
            _ => self.draw(call, |stream| work(stream)),
        }
    }

    /// A new source of the same kind for another stream.
    pub fn sibling(&self, call: &Call<'a>, generator: Generator) -> Result<'a> {
        let inner = match self.place {
            Place::Shared(_) => handle::make(call.env, generator),
            _ => state::encode(call.env, &generator)?,
        };
        Ok(self.with_handler(inner))
    }

    #[inline(always)]
    fn with_handler(&self, inner: Term<'a>) -> Term<'a> {
        self.handler.map_or(inner, |handler| term::pair(handler, inner))
    }
}

/// The two sources of `xorshift_foreign.erl`. Any other term is blamed as a dead handle.
#[cold]
fn foreign(term: Term) -> Result<Place> {
    match term::fields(term) {
        Some([tag, bits, words]) if term::is(tag, atoms::tape()) => {
            let tape = term::unsigned(bits).zip(term::bytes(words));
            let (bits, words) = tape.ok_or_else(|| algorithm::damaged(term))?;
            Ok(Place::Tape(Tape::new(words.as_chunks().0, bits as u32)))
        }
        _ if term::is(term, atoms::none()) => Ok(Place::Nowhere),
        _ => Handle::decode(term).map(Place::Shared),
    }
}

#[inline(never)]
fn from_tape<'a>(
    call: &Call<'a>,
    tape: &mut Tape,
    work: impl FnOnce(&mut dyn Stream) -> Result<'a>,
) -> Result<'a> {
    // Stand-ins may have caused an error, and Erlang drops what they give anyway.
    let dropped = atoms::none().to_term(call.env);
    let value = work(tape).or_else(|fault| tape.is_overrun().then_some(dropped).ok_or(fault))?;
    Ok((value, tape.words_read()).encode(call.env))
}
