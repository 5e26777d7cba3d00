//! Telling a distribution from a tuple of items.

use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term;
use rustler::{Atom, Encoder, Term};
use std::sync::LazyLock;
use xorshift_core::draw::CATALOG;

static NAMES: LazyLock<Vec<Atom>> =
    LazyLock::new(|| CATALOG.iter().map(|entry| term::atom(entry.name)).collect());

/// Whether a term is a tuple that starts with a distribution's name. The rest does not matter here,
/// since a misshapen distribution should be refused as a collection too.
pub fn is_distribution<'a>(call: &Call<'a>, [term]: [Term<'a>; 1]) -> Result<'a> {
    let first = term::tuple(term).and_then(<[_]>::first).map(|first| first.term(call.env));
    Ok(first.is_some_and(|first| NAMES.iter().any(|&name| term::is(first, name))).encode(call.env))
}
