//! Why a call ends without a result.

use crate::vm::atoms;
use crate::vm::term::Raw;
use rustler::{Atom, Encoder, Env, Term};
use std::any::Any;
use std::fmt::Display;
use xorshift_core::Ticket;
use xorshift_core::draw::DrawError;
use xorshift_core::seed::SeedError;

pub type Result<'a, T = Term<'a>> = std::result::Result<T, Fault<'a>>;

pub enum Fault<'a> {
    /// The work is too long for a normal scheduler.
    TooLong,
    /// Another call is using this handle. The caller is to wait with this ticket.
    Busy(Raw<'a>, Ticket),
    /// A fast path does not apply to these arguments. Its caller falls back on the general path.
    Declined,
    Error(Box<Error<'a>>),
}

pub struct Error<'a> {
    reason: Atom,
    text: String,
    got: Option<Term<'a>>,
}

impl<'a> Error<'a> {
    /// Makes the term that is raised, which has the type `fault()` in `xorshift_error.erl`.
    #[cold]
    pub fn encode(&self, env: Env<'a>) -> Term<'a> {
        (atoms::xorshift(), self.reason, &self.text, self.got.as_slice()).encode(env)
    }
}

impl<'a> Fault<'a> {
    #[cold]
    pub fn new(reason: Atom, text: impl Display, got: Option<Term<'a>>) -> Self {
        Self::Error(Box::new(Error { reason, text: text.to_string(), got }))
    }

    /// A `badarg` that says what was expected and what was given.
    #[cold]
    pub fn expected(what: impl Display, got: Term<'a>) -> Self {
        Self::new(atoms::badarg(), format_args!("expected {what}"), Some(got))
    }

    /// The same fault, with the position of the draw that caused it at the end of its text.
    #[cold]
    pub fn in_draw(mut self, position: usize) -> Self {
        if let Self::Error(error) = &mut self {
            error.text += &format!(", in the draw at position {position} (from 0)");
        }
        self
    }

    #[cold]
    pub fn seed(error: SeedError, got: Term<'a>) -> Self {
        let hint = "; a list is the state itself, so give a name as a binary, or to derive";
        let (reason, hint) = match error {
            SeedError::Zero => (atoms::zero_seed(), ""),
            SeedError::TooManyWords => (atoms::too_many_seed_integers(), hint),
        };
        Self::new(reason, format_args!("{error}{hint}"), Some(got))
    }

    #[cold]
    pub fn panicked(payload: Box<dyn Any + Send>) -> Self {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Self::new(atoms::internal_error(), format_args!("a bug in xorshift: {message}"), None)
    }
}

impl From<DrawError> for Fault<'_> {
    #[cold]
    fn from(error: DrawError) -> Self {
        match error {
            DrawError::OutOfMemory => {
                Self::new(atoms::system_limit(), format_args!("{error}; draw in chunks"), None)
            }
            _ => Self::new(atoms::badarg(), error, None),
        }
    }
}
