//! What a call draws from, and the new state that it returns with its value.
//!
//! Moving a `Term` or a `Generator` in and out of a `Result` takes about as long as a whole draw.
//! So the types here hold the smaller [`Raw`] terms, and a state's generator is decoded only where
//! it is used.

pub mod algorithm;
pub mod handle;
pub mod interruptible;
pub mod plugin;
pub mod state;

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use handle::Handle;
use interruptible::Interruptible;
use plugin::BatchReader;
use rustler::{Encoder, Env, Term};
use xorshift_core::draw::{Stream, Tape, Words};
use xorshift_core::{Algorithm, Generator};

/// A handle's resource, a `rand` state `{Handler, AlgState}`, or an exported seed `{Name, Words}`.
///
/// Native code can't read the state of an algorithm that only `rand` has. In its place Erlang
/// passes a *tape*, `{tape, Bits, Words}`, which holds words that it has read from that state. Or
/// it passes `none`, to have the arguments checked without a draw.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    term: Raw<'a>,
    /// The `Handler` of a state, or the `Name` of an exported seed.
    handler: Option<Raw<'a>>,
    pub algorithm: Algorithm,
    place: Place<'a>,
}

/// Where the position in the stream is kept.
#[derive(Clone, Copy)]
enum Place<'a> {
    /// In a handle. The source is the handle itself, or a state that `as_rand` has made from it.
    Shared(Handle<'a>),
    /// In this `AlgState`.
    State(Raw<'a>),
    /// In Erlang, which has passed a tape. A draw returns `{Value, WordsRead}`, so that Erlang can
    /// move the state by that many words.
    Tape,
    /// There is no stream. A call only checks its arguments and that there is memory for its
    /// result, and gives `none`.
    CheckOnly,
}

impl<'a> Source<'a> {
    #[inline(always)]
    pub fn decode(term: Term<'a>) -> Result<'a, Self> {
        let source = |handler: Option<Term<'a>>, algorithm, place| {
            Ok(Self { term: term.into(), handler: handler.map(Raw::from), algorithm, place })
        };
        if let Some(handle) = Handle::find(term) {
            return source(None, handle.algorithm(), Place::Shared(handle));
        }
        let Some([handler, alg_state]) = term::fields(term) else {
            return source(None, Algorithm::Xorshift128Plus, foreign(term)?);
        };
        let name = term::map_value(handler, atoms::type_()).unwrap_or(handler);
        if term::is(name, atoms::xorshift_generator()) {
            let handle = Handle::decode(alg_state)?;
            return source(Some(handler), handle.algorithm(), Place::Shared(handle));
        }
        source(Some(handler), algorithm::known(name)?, Place::State(alg_state.into()))
    }

    /// A copy of the generator as it stands.
    #[inline(always)]
    pub fn position(&self, call: &Call<'a>) -> Result<'a, Generator> {
        let whole = self.term.term(call.env);
        match self.place {
            Place::Shared(handle) => Ok(*handle.hold(call)?),
            Place::State(alg_state) => {
                state::decode(self.algorithm, alg_state.term(call.env), whole)
            }
            Place::Tape | Place::CheckOnly => Err(algorithm::damaged(whole)),
        }
    }

    /// Whether a call is only to check its arguments.
    #[inline(always)]
    pub fn is_check_only(&self) -> bool {
        matches!(self.place, Place::CheckOnly)
    }

    /// Checks that there is room for a binary that Erlang will assemble from chunks. For any other
    /// source the call allocates the binary itself, and sees whether that fails.
    pub fn check_binary_memory(&self, call: &Call<'a>, len: usize) -> Result<'a, ()> {
        match self.place {
            Place::CheckOnly => limits::check_memory(call, len / 8, 1),
            _ => Ok(()),
        }
    }

    /// The number of copies of a resulting list that there must be memory for. For an algorithm
    /// that only `rand` has, Erlang collects the values in reverse order, and then holds that list
    /// and the result at the same time.
    pub fn list_copies(&self) -> usize {
        if self.is_check_only() { 2 } else { 1 }
    }

    /// Runs `work` as one atomic step, and returns its result and the source after it.
    /// A handle moves only if `work` succeeds and the caller is still alive.
    #[inline(always)]
    pub fn update<T>(
        &self,
        call: &Call<'a>,
        work: impl FnOnce(&mut Generator) -> Result<'a, T>,
    ) -> Result<'a, (T, Raw<'a>)> {
        if let Place::Shared(handle) = self.place {
            let result = handle.update(
                call,
                #[inline(always)]
                |generator| match work(generator) {
                    Ok(_) if call.is_abandoned() => {
                        Err(Fault::new(atoms::badarg(), "the caller is dead", None))
                    }
                    result => result,
                },
            )?;
            return Ok((result, self.term));
        }
        let mut generator = match self.place {
            Place::State(alg_state) => state::decode_pair(self.algorithm, alg_state.term(call.env)),
            _ => None,
        };
        let generator = match &mut generator {
            Some(generator) => generator,
            empty => empty.insert(self.position(call)?),
        };
        let result = work(generator)?;
        Ok((result, self.with_handler(state::encode(call.env, generator)?)))
    }

    /// Draws a value atomically. The result is the bare value for a handle, and `{Value, State}` for a state.
    #[inline(always)]
    pub fn draw(
        &self,
        call: &Call<'a>,
        work: impl FnOnce(&mut dyn Stream) -> Result<'a, Raw<'a>>,
    ) -> Result<'a> {
        match self.place {
            Place::CheckOnly => return Ok(self.term.term(call.env)),
            Place::Tape => return from_tape(call, self.term.term(call.env), work),
            Place::Shared(_) | Place::State(_) => {}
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
        Ok(self.with_source(call.env, value, source))
    }

    /// Draws a value with `work` that reads only a few words, and returns what [`Source::draw`]
    /// would. From a plug-in's state it takes the words that were generated ahead, and the new
    /// state keeps those that are left.
    #[inline(always)]
    pub fn draw_words(
        &self,
        call: &Call<'a>,
        work: impl FnOnce(&mut dyn Words) -> Result<'a, Raw<'a>>,
    ) -> Result<'a> {
        match self.place {
            Place::State(alg_state) if algorithm::is_plugin(self.algorithm) => {
                let mut batch = BatchReader::new(self.algorithm, alg_state.term(call.env));
                let value = work(&mut batch)?;
                let after =
                    batch.finish().ok_or_else(|| algorithm::damaged(self.term.term(call.env)))?;
                Ok(self.with_source(call.env, value, self.with_handler(after)))
            }
            _ => self.draw(
                call,
                #[inline(always)]
                |stream| work(stream),
            ),
        }
    }

    /// A new handle or state at the position of `generator`, of the same kind as this source.
    pub fn new_of_same_kind(&self, call: &Call<'a>, generator: Generator) -> Result<'a> {
        let inner = match self.place {
            Place::Shared(_) => handle::make(call.env, generator),
            _ => state::encode(call.env, &generator)?,
        };
        Ok(self.with_handler(inner).term(call.env))
    }

    #[inline(always)]
    fn with_handler(&self, inner: Term<'a>) -> Raw<'a> {
        match self.handler {
            Some(handler) => term::make_tuple(inner.get_env(), &[handler, inner.into()]).into(),
            None => inner.into(),
        }
    }

    #[inline(always)]
    fn with_source(&self, env: Env<'a>, value: Raw<'a>, source: Raw<'a>) -> Term<'a> {
        if self.handler.is_some() {
            term::make_tuple(env, &[value, source])
        } else {
            value.term(env)
        }
    }
}

/// Decodes the two sources that stand in for an algorithm that only `rand` has: a tape, and `none`.
/// Any other term gets the error for a stale handle.
#[cold]
fn foreign(term: Term) -> Result<Place> {
    match term::fields(term) {
        Some([tag, _, _]) if term::is(tag, atoms::tape()) => Ok(Place::Tape),
        _ if term::is(term, atoms::none()) => Ok(Place::CheckOnly),
        _ => Handle::decode(term).map(Place::Shared),
    }
}

#[inline(never)]
fn from_tape<'a>(
    call: &Call<'a>,
    source: Term<'a>,
    work: impl FnOnce(&mut dyn Stream) -> Result<'a, Raw<'a>>,
) -> Result<'a> {
    let parts = term::fields(source)
        .and_then(|[_, bits, words]| term::unsigned(bits).zip(term::bytes(words)));
    let (bits, words) = parts.ok_or_else(|| algorithm::damaged(source))?;
    let (env, mut tape) = (source.get_env(), Tape::new(words.as_chunks().0, bits as u32));
    let outcome = if call.is_long() {
        work(&mut Interruptible::new(&mut tape, call))
    } else {
        work(&mut tape)
    };
    // Past its end the tape gives placeholder words. Erlang discards a result that came from those,
    // so it is not returned, and an error that they may have caused is not raised.
    let value = if tape.is_overrun() { atoms::none().to_term(env).into() } else { outcome? };
    Ok((value.term(env), tape.words_read()).encode(env))
}
