//! Turns a cell, the 64 bits in which a sampler returns one value, into a term.

use crate::vm::term::Raw;
use rustler::{Encoder, Env};
use xorshift_core::draw::Kind;

/// Makes the term for a cell. A cell of the kind `Index` is a position in `choices`, and gives the
/// term there.
#[inline(always)]
pub fn encode<'a>(env: Env<'a>, kind: Kind, choices: &[Raw<'a>], cell: u64) -> Raw<'a> {
    match kind {
        Kind::Word => cell.encode(env).into(),
        Kind::Integer => (cell as i64).encode(env).into(),
        Kind::Float => f64::from_bits(cell).encode(env).into(),
        Kind::Boolean => (cell != 0).encode(env).into(),
        Kind::Index(_) => choices[cell as usize],
    }
}
