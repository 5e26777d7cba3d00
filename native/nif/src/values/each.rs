//! A parameter that has a value for each draw: `{each, List}` or `{each, Type, Packed}`.

use crate::values::number::{self, Plain};
use crate::values::packing;
use crate::values::param::{self, MOST_PARAMS};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::{Encoder, Env, Term};
use std::borrow::Cow;
use std::fmt::Display;
use std::mem;
use xorshift_core::draw::{self, Packing, Param};

/// The values of such a parameter.
pub enum Each<'a> {
    List(Vec<Raw<'a>>),
    /// A packed binary, or a list of numbers of one type that was packed as it was read.
    Packed(Packing, Cow<'a, [u8]>),
}

/// Whether the parameter of this name is given with `each`. A tuple of items may start with that
/// atom too, and then stays a tuple of items.
#[inline]
pub fn is_each(name: &str, term: Term) -> bool {
    matches!(term::tuple(term), Some([tag, ..]) if term::is(tag.term(term.get_env()), atoms::each()))
        && !matches!(name, "Items" | "Values")
}

impl<'a> Each<'a> {
    /// Checks the form of `term`, and that it has `count` values. An error calls it `what`.
    pub fn decode(
        call: &Call<'a>,
        term: Term<'a>,
        count: u64,
        what: impl Display,
    ) -> Result<'a, Self> {
        let misshapen = || {
            let forms = "{each, List} with a proper list, or {each, Type, Packed} with a binary";
            Fault::expected(format_args!("{what} to be {forms}"), term)
        };
        let wrong_length = |has: &dyn Display, got| {
            let text =
                format!("{what} to have one value for each of the {count} draws, but it has {has}");
            Err(Fault::expected(text, got))
        };
        if let Some([_, list]) = term::fields(term) {
            if let Some(packed) = Self::pack(call, list, count)? {
                return Ok(packed);
            }
            let values = limits::elements(call, list, &limits::LIST)?.ok_or_else(misshapen)?;
            return if values.len() as u64 == count {
                Ok(Self::List(values))
            } else {
                wrong_length(&values.len(), list)
            };
        }
        let [_, name, packed] = term::fields(term).ok_or_else(misshapen)?;
        let packing = packing::find(name, &packing::ALL).ok_or_else(|| {
            let names = packing::names(&packing::ALL);
            Fault::expected(format_args!("the packed type of {what} to be {names}"), name)
        })?;
        let bytes = param::binary(call, packed)?.ok_or_else(misshapen)?;
        // An error shows the binary without the tag that the Erlang code gives a long one.
        let given = term::fields(packed).map_or(packed, |[_, binary]| binary);
        match (bytes.len() / packing.size(), bytes.len() % packing.size()) {
            (len, 0) if len as u64 == count => Ok(Self::Packed(packing, bytes.into())),
            (len, 0) => wrong_length(&len, given),
            (len, _) => wrong_length(&format_args!("{len} and a part of another"), given),
        }
    }

    /// Packs a list of `count` floats, or of `count` integers of 64 bits, and gives `None` for any
    /// other term. Both passes of a bulk draw then read the packed values, and not the scattered terms.
    fn pack(call: &Call<'a>, mut list: Term<'a>, count: u64) -> Result<'a, Option<Self>> {
        let Some((first, _)) = term::cell(list).filter(|_| count <= limits::LIST.most) else {
            return Ok(None);
        };
        call.charge_each(count as usize, 10)?;
        let Ok(mut packed) = draw::try_with_capacity::<[u8; 8]>(count as usize) else {
            return Ok(None);
        };
        let has_floats = term::float(first).is_some();
        for position in 0..count {
            let Some((head, tail)) = term::cell(list) else { return Ok(None) };
            let bytes = if has_floats {
                term::float(head).map(f64::to_le_bytes)
            } else {
                term::small(head).map(i64::to_le_bytes)
            };
            let Some(bytes) = bytes else { return Ok(None) };
            packed.push(bytes);
            if position.is_multiple_of(1 << 16) {
                limits::stop_if_abandoned(call);
            }
            list = tail;
        }
        let packing = if has_floats { Packing::F64 } else { Packing::S64 };
        Ok(list.is_empty_list().then(|| Self::Packed(packing, packed.into_flattened().into())))
    }

    /// The value at `position`. A packed float that the VM has no term for gives `infinity`,
    /// `neg_infinity` or `nan`.
    pub fn term(&self, env: Env<'a>, position: usize) -> Term<'a> {
        match *self {
            Self::List(ref values) => values[position].term(env),
            Self::Packed(Packing::U64, ref bytes) => {
                u64::from_le_bytes(bytes.as_chunks().0[position]).encode(env)
            }
            Self::Packed(..) => {
                let mut value = [Param::Other];
                self.load(env, position, value.iter_mut());
                match value[0] {
                    Param::Integer(integer) => integer.encode(env),
                    Param::Float(float) if float.is_finite() => float.encode(env),
                    Param::Float(f64::NEG_INFINITY) => atoms::neg_infinity().encode(env),
                    Param::Float(f64::INFINITY) => atoms::infinity().encode(env),
                    _ => atoms::nan().encode(env),
                }
            }
        }
    }

    /// Writes the values from `position` on into `slots`, which must own no memory. A value that
    /// would need some, such as a big integer, is written as [`Param::Other`].
    #[inline]
    pub fn load<'s, 'p: 's>(
        &self,
        env: Env<'a>,
        position: usize,
        slots: impl Iterator<Item = &'s mut Param<'p>>,
    ) {
        macro_rules! unpack {
            ($bytes:expr, $type:ty, $set:expr) => {
                for (slot, &value) in slots.zip(&$bytes.as_chunks().0[position..]) {
                    $set(slot, <$type>::from_le_bytes(value).into());
                }
            };
        }
        match *self {
            Self::List(ref values) => {
                slots
                    .zip(&values[position..])
                    .for_each(|(slot, raw)| set_term(slot, raw.term(env)));
            }
            Self::Packed(Packing::F64, ref bytes) => unpack!(bytes, f64, set_float),
            Self::Packed(Packing::F32, ref bytes) => unpack!(bytes, f32, set_float),
            Self::Packed(Packing::U64, ref bytes) => unpack!(bytes, u64, set_integer),
            Self::Packed(Packing::S64, ref bytes) => unpack!(bytes, i64, set_integer),
            Self::Packed(Packing::U32, ref bytes) => unpack!(bytes, u32, set_integer),
            Self::Packed(Packing::S32, ref bytes) => unpack!(bytes, i32, set_integer),
            Self::Packed(Packing::U16, ref bytes) => unpack!(bytes, u16, set_integer),
            Self::Packed(Packing::S16, ref bytes) => unpack!(bytes, i16, set_integer),
            Self::Packed(Packing::U8, ref bytes) => unpack!(bytes, u8, set_integer),
            Self::Packed(Packing::S8, ref bytes) => unpack!(bytes, i8, set_integer),
        }
    }
}

/// The parameters of a distribution that are given as `{each, List}`, read one draw at a time.
pub struct Lists<'a> {
    /// For each such parameter, what is unread of its list.
    rests: [Option<Term<'a>>; MOST_PARAMS],
}

impl<'a> Lists<'a> {
    /// It gives `None` if there is no such parameter.
    #[inline]
    pub fn find(env: Env<'a>, names: &[&str], args: &[Raw<'a>]) -> Option<Self> {
        let mut rests = [None; MOST_PARAMS];
        for ((rest, name), arg) in rests.iter_mut().zip(names).zip(args) {
            let arg = arg.term(env);
            *rest = term::fields(arg).filter(|_| is_each(name, arg)).map(|[_, list]| list);
        }
        rests.iter().any(Option::is_some).then_some(Self { rests })
    }

    /// Writes the next draw's values into `params`, as [`Each::load`] does, if every list has one.
    #[inline]
    pub fn next(&mut self, params: &mut [Param]) -> Option<()> {
        for (rest, slot) in self.rests.iter_mut().zip(params) {
            if let Some(list) = rest {
                let (head, tail) = term::cell(*list)?;
                set_term(slot, head);
                *list = tail;
            }
        }
        Some(())
    }

    pub fn is_spent(&self) -> bool {
        self.rests.iter().flatten().all(|list| list.is_empty_list())
    }
}

/// Overwrites a parameter that owns no memory, without the test that dropping it would make.
#[inline(always)]
fn set<'p>(slot: &mut Param<'p>, value: Param<'p>) {
    mem::forget(mem::replace(slot, value));
}

#[inline(always)]
fn set_term(slot: &mut Param, term: Term) {
    match number::plain(term) {
        Some(Plain::Integer(integer)) => set(slot, Param::Integer(integer)),
        Some(Plain::Float(float)) => set(slot, Param::Float(float)),
        None => set(slot, param::infinity(term).unwrap_or(Param::Other)),
    }
}

#[inline(always)]
fn set_integer(slot: &mut Param, integer: i128) {
    set(slot, integer.try_into().map_or(Param::Other, Param::Integer));
}

#[inline(always)]
fn set_float(slot: &mut Param, float: f64) {
    set(slot, Param::Float(float));
}
