//! The types of packed values as atoms.

use crate::vm::{atoms, term};
use rustler::{Atom, Term};
use xorshift_core::draw::Packing::{self, *};

pub const ALL: [Packing; 10] = [F64, F32, S64, U64, S32, U32, S16, U16, S8, U8];

fn atom(packing: Packing) -> Atom {
    match packing {
        U64 => atoms::u64(),
        S64 => atoms::s64(),
        F64 => atoms::f64(),
        F32 => atoms::f32(),
        U8 => atoms::u8(),
        S8 => atoms::s8(),
        U16 => atoms::u16(),
        S16 => atoms::s16(),
        U32 => atoms::u32(),
        S32 => atoms::s32(),
    }
}

/// The one of `choices` that has this name.
pub fn find(name: Term, choices: &[Packing]) -> Option<Packing> {
    choices.iter().copied().find(|&choice| term::is(name, atom(choice)))
}

/// The names of `choices`, for an error.
#[cold]
pub fn names(choices: &[Packing]) -> String {
    let names: Vec<_> = choices.iter().map(|&choice| format!("`{:?}`", atom(choice))).collect();
    names.join(" or ")
}
