//! Helps `xorshift_order.erl` to find the key of a given rank in a large map, by ruling out most
//! keys. A key's *rank* is its position in sorted order, from 0.
//!
//! The VM is slow to compare tuples, and slower still to compare structs such as dates. Keys of one
//! shape are ordered field by field. So this reads one field of every key as an integer, finds the
//! integer of the given rank, and keeps only the keys that have that integer. It then does the same
//! with the next field.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::{Encoder, Env, Term};
use xorshift_core::draw;

/// The most fields that a key may have, which bounds the work for each key.
const MOST_FIELDS: usize = 16;

/// What all keys must have in common.
struct Shape<'a> {
    /// The field names of a struct, in the order in which the VM stores them. A tuple has none.
    names: Option<Vec<Raw<'a>>>,
    /// The positions of the fields, in the order in which the VM compares them.
    order: Vec<usize>,
}

/// Returns `{NewRank, FewerKeys}`. Those keys include the one of the given rank and all that
/// compare equal to it, and `NewRank` is its rank among them. The result is `none` if no key can be
/// ruled out.
pub fn narrow<'a>(call: &Call<'a>, [rank, keys]: [Term<'a>; 2]) -> Result<'a> {
    let (env, unchanged) = (call.env, atoms::none().encode(call.env));
    let Some(shape) = term::uncons(keys).and_then(|(first, _)| Shape::of(first)) else {
        return Ok(unchanged);
    };
    let keys = limits::elements(call, keys, &limits::LIST)?
        .ok_or_else(|| Fault::expected("a proper list", keys))?;
    let (mut rank, width) = (limits::count(rank)? as usize, shape.order.len());
    call.charge_each(keys.len(), 20 + 15 * width as u64)?;
    let mut fields = draw::try_with_capacity(keys.len() * width)?;
    if rank >= keys.len() || !keys.iter().all(|key| shape.read(key.term(env), &mut fields)) {
        return Ok(unchanged);
    }

    let mut kept = draw::try_with_capacity(keys.len())?;
    kept.extend(0..keys.len());
    for &position in &shape.order {
        match keep_selected(env, |key| fields[key * width + position], rank, &mut kept)? {
            Some(rank_among_kept) => rank = rank_among_kept,
            None => break,
        }
    }
    if kept.len() == keys.len() {
        return Ok(unchanged);
    }
    limits::check_memory(call, kept.len(), 3)?;
    let kept: Vec<_> = kept.into_iter().map(|key| keys[key]).collect();
    Ok((rank, term::make_list(env, &kept)).encode(env))
}

/// Keeps only the keys that have the same `field` as the key of this rank, and returns that key's
/// rank among them. The field must be an integer in every key, or the same atom in every key.
/// Otherwise this keeps all the keys and returns `None`.
fn keep_selected<'a>(
    env: Env<'a>,
    field: impl Fn(usize) -> Raw<'a>,
    rank: usize,
    kept: &mut Vec<usize>,
) -> Result<'a, Option<usize>> {
    let first = field(kept[0]);
    if first.term(env).is_atom() {
        return Ok(kept.iter().all(|&key| field(key).is_identical(first)).then_some(rank));
    }
    let mut column = draw::try_with_capacity(kept.len())?;
    column.extend(kept.iter().map_while(|&key| term::signed(field(key).term(env))));
    if column.len() < kept.len() {
        return Ok(None);
    }
    let mut scratch = draw::try_with_capacity(column.len())?;
    scratch.extend_from_slice(&column);
    let selected = *scratch.select_nth_unstable(rank).1;
    let mut values = column.iter();
    kept.retain(|_| values.next() == Some(&selected));
    Ok(Some(rank - column.iter().filter(|&&value| value < selected).count()))
}

impl<'a> Shape<'a> {
    /// The shape of a key that is a small tuple, or a small map whose own keys are atoms. It is
    /// `None` unless the first field that is not an atom, in the order of comparison, is an
    /// integer.
    fn of(key: Term<'a>) -> Option<Self> {
        let (env, mut fields) = (key.get_env(), Vec::new());
        let shape = if let Some(tuple) = term::tuple(key) {
            Self { names: None, order: (0..tuple.len().min(MOST_FIELDS)).collect() }
        } else {
            let mut names = Vec::new();
            let has_few_atoms = term::all_pairs(key, |name, _| {
                names.push(name);
                names.len() <= MOST_FIELDS && name.term(env).is_atom()
            });
            let mut order: Vec<_> = (0..has_few_atoms.then_some(names.len())?).collect();
            order.sort_by_key(|&position| names[position].term(env));
            Self { names: Some(names), order }
        };
        shape.read(key, &mut fields).then_some(())?;
        let mut compared = shape.order.iter().map(|&position| fields[position].term(env));
        term::signed(compared.find(|field| !field.is_atom())?).map(|_| shape)
    }

    /// Appends the fields of a key, and says whether it has this shape.
    #[inline(always)]
    fn read(&self, key: Term<'a>, fields: &mut Vec<Raw<'a>>) -> bool {
        let Some(names) = &self.names else {
            let tuple = term::tuple(key).filter(|tuple| tuple.len() == self.order.len());
            return tuple.map(|tuple| fields.extend_from_slice(tuple)).is_some();
        };
        let mut names = names.iter();
        let has_them = term::all_pairs(key, |name, value| {
            let is_next = names.next().is_some_and(|next| next.is_identical(name));
            fields.extend(is_next.then_some(value));
            is_next
        });
        has_them && names.next().is_none()
    }
}
