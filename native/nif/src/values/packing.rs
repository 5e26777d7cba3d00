//! Packed values: their types as atoms, and binaries of them as parameters.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{atoms, slice, term};
use rustler::{Atom, Term};
use std::borrow::Cow;
use std::fmt::Display;
use xorshift_core::draw::Packing::{self, *};

pub const ALL: [Packing; 10] = [F64, F32, S64, U64, S32, U32, S16, U16, S8, U8];

pub fn atom(packing: Packing) -> Atom {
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

/// Finds the packed type that has this name among `choices`.
pub fn find(name: Term, choices: &[Packing]) -> Option<Packing> {
    choices.iter().copied().find(|&choice| term::is(name, atom(choice)))
}

/// The names of `choices`, for an error.
#[cold]
pub fn names(choices: &[Packing]) -> String {
    let names: Vec<_> = choices.iter().map(|&choice| format!("`{:?}`", atom(choice))).collect();
    names.join(" or ")
}

/// Little-endian values of one type.
pub struct Packed<'a> {
    pub packing: Packing,
    pub bytes: Cow<'a, [u8]>,
}

/// Calls `$set_float` or `$set_integer` with each of `$slots` and a value, from `$position` on. It is a
/// macro so that each type gets a loop of its own.
macro_rules! for_each_value {
    (@ $type:ty, $packed:expr, $position:expr, $slots:expr, $set:expr) => {
        for (slot, &value) in $slots.zip(&$packed.bytes.as_chunks().0[$position..]) {
            $set(slot, <$type>::from_le_bytes(value).into());
        }
    };
    ($packed:expr, $position:expr, $slots:expr, $set_float:expr, $set_integer:expr) => {
        match $packed.packing {
            Packing::F64 => for_each_value!(@ f64, $packed, $position, $slots, $set_float),
            Packing::F32 => for_each_value!(@ f32, $packed, $position, $slots, $set_float),
            Packing::U64 => for_each_value!(@ u64, $packed, $position, $slots, $set_integer),
            Packing::S64 => for_each_value!(@ i64, $packed, $position, $slots, $set_integer),
            Packing::U32 => for_each_value!(@ u32, $packed, $position, $slots, $set_integer),
            Packing::S32 => for_each_value!(@ i32, $packed, $position, $slots, $set_integer),
            Packing::U16 => for_each_value!(@ u16, $packed, $position, $slots, $set_integer),
            Packing::S16 => for_each_value!(@ i16, $packed, $position, $slots, $set_integer),
            Packing::U8 => for_each_value!(@ u8, $packed, $position, $slots, $set_integer),
            Packing::S8 => for_each_value!(@ i8, $packed, $position, $slots, $set_integer),
        }
    };
}
pub(super) use for_each_value;

impl<'a> Packed<'a> {
    /// Decodes a type's name and a binary of its values, or returns `None` if `binary` is not a
    /// binary. `what` is the parameter's name in the error for an unknown type.
    pub fn decode(
        call: &Call<'a>,
        [name, binary]: [Term<'a>; 2],
        what: &dyn Display,
    ) -> Result<'a, Option<Self>> {
        let packing = find(name, &ALL).ok_or_else(|| {
            Fault::expected(format_args!("the packed type of {what} to be {}", names(&ALL)), name)
        })?;
        Ok(slice::bytes(call, binary)?.map(|bytes| Self { packing, bytes: bytes.into() }))
    }

    /// The number of whole values.
    pub fn len(&self) -> usize {
        self.bytes.len() / self.packing.size()
    }

    /// Whether some bytes are left over after the last whole value.
    pub fn has_trailing_bytes(&self) -> bool {
        !self.bytes.len().is_multiple_of(self.packing.size())
    }

    /// Fills `out` with the values from `position` on.
    #[inline(always)]
    pub fn floats(&self, position: usize, out: &mut [f64]) {
        let set_float = |slot: &mut f64, float: f64| *slot = float;
        let set_integer = |slot: &mut f64, integer: i128| *slot = integer as f64;
        for_each_value!(self, position, out.iter_mut(), set_float, set_integer);
    }
}
