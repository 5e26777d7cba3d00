//! The values of a parameter that is one number, and is given with `each`.

use crate::values::number::{self, Plain};
use crate::values::packing::{Packed, for_each_value};
use crate::values::param::{self, MOST_PARAMS};
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::{Encoder, Env, Term};
use std::mem;
use xorshift_core::draw::{self, Packing, Param};

pub enum Numbers<'a> {
    List(Vec<Raw<'a>>),
    /// A packed binary, or a list of numbers of one type that was packed as it was read.
    Packed(Packed<'a>),
}

impl<'a> Numbers<'a> {
    /// Packs a list of `count` floats, or of `count` integers of 64 bits, and gives `None` for any
    /// other term. A bulk draw reads the values twice, to check them and to draw, and packed values
    /// are faster to read than terms that are scattered over the heap.
    pub fn pack(call: &Call<'a>, mut list: Term<'a>, count: u64) -> Result<'a, Option<Self>> {
        let Some((first, _)) = term::uncons(list).filter(|_| count <= limits::LIST.most) else {
            return Ok(None);
        };
        call.charge_each(count as usize, 10)?;
        let Ok(mut packed) = draw::try_with_capacity::<[u8; 8]>(count as usize) else {
            return Ok(None);
        };
        let has_floats = term::float(first).is_some();
        for position in 0..count {
            let Some((head, tail)) = term::uncons(list) else { return Ok(None) };
            let bytes = if has_floats {
                term::float(head).map(f64::to_le_bytes)
            } else {
                term::signed(head).map(i64::to_le_bytes)
            };
            let Some(bytes) = bytes else { return Ok(None) };
            packed.push(bytes);
            if position.is_multiple_of(1 << 16) {
                limits::stop_if_abandoned(call);
            }
            list = tail;
        }
        let packing = if has_floats { Packing::F64 } else { Packing::S64 };
        Ok(list
            .is_empty_list()
            .then(|| Self::Packed(Packed { packing, bytes: packed.into_flattened().into() })))
    }

    /// The value at `position`. A packed float that the VM has no term for gives `infinity`,
    /// `neg_infinity` or `nan`.
    pub fn term(&self, env: Env<'a>, position: usize) -> Term<'a> {
        match *self {
            Self::List(ref values) => values[position].term(env),
            Self::Packed(Packed { packing: Packing::U64, ref bytes }) => {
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

    /// Fills `out` with the values from `position` on, and writes NaN for a term that is neither a
    /// float nor an integer of 64 bits.
    pub fn floats(&self, env: Env<'a>, position: usize, out: &mut [f64]) {
        match self {
            Self::List(values) => {
                for (slot, raw) in out.iter_mut().zip(&values[position..]) {
                    *slot = match number::plain(raw.term(env)) {
                        Some(Plain::Integer(integer)) => integer as f64,
                        Some(Plain::Float(float)) => float,
                        None => f64::NAN,
                    };
                }
            }
            Self::Packed(packed) => packed.floats(position, out),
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
        match self {
            Self::List(values) => {
                slots
                    .zip(&values[position..])
                    .for_each(|(slot, raw)| set_term(slot, raw.term(env)));
            }
            Self::Packed(packed) => {
                for_each_value!(packed, position, slots, set_float, set_integer)
            }
        }
    }
}

/// The parameters of a distribution that are given as `{each, List}`, read one draw at a time.
pub struct Lists<'a> {
    /// For each such parameter, what is unread of its list.
    rests: [Option<Term<'a>>; MOST_PARAMS],
}

impl<'a> Lists<'a> {
    /// Finds the parameters that are given as `{each, List}`, or returns `None` if there are none.
    #[inline]
    pub fn find(env: Env<'a>, names: &[&str], args: &[Raw<'a>]) -> Option<Self> {
        let mut rests = [None; MOST_PARAMS];
        for ((rest, name), arg) in rests.iter_mut().zip(names).zip(args) {
            let arg = arg.term(env);
            *rest = term::fields(arg).filter(|_| param::is_each(name, arg)).map(|[_, list]| list);
        }
        rests.iter().any(Option::is_some).then_some(Self { rests })
    }

    /// Writes the next draw's values into `params`, as [`Numbers::load`] does. It returns `None` if
    /// one of the lists has run out.
    #[inline]
    pub fn next(&mut self, params: &mut [Param]) -> Option<()> {
        for (rest, slot) in self.rests.iter_mut().zip(params) {
            if let Some(list) = rest {
                let (head, tail) = term::uncons(*list)?;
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

/// Overwrites a parameter that owns no memory. A plain assignment would drop the old value, and so
/// spend time on testing whether it owns any.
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
