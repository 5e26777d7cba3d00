//! Weighted values as terms.

use crate::values::number;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits::{self, Limit};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, slice};
use rustler::{Encoder, Term};
use std::mem::ManuallyDrop;
use std::sync::LazyLock;
use xorshift_core::draw::weighted::Column;
use xorshift_core::draw::{self, CATALOG, CatalogEntry, Param};

/// Up to this many pairs are decoded on the stack. For so few, allocating would take longer than all
/// the rest of a pick.
const FEW: usize = 16;

/// Prepares a weighted choice for any number of draws. It returns `{weighted, Values, Table}`,
/// where `Table` is a binary that holds the alias table.
pub fn weighted<'a>(call: &Call<'a>, [pairs]: [Term<'a>; 1]) -> Result<'a> {
    let buffers = (&mut Buffer::new(pairs.into()), &mut Buffer::new(0.0));
    let (values, weights) = for_choice(call, pairs, buffers)?;
    limits::check_memory(call, values.len(), 1)?;
    let stored = draw::weighted::stored(weights)?;
    let table = term::make_binary(call.env, stored.as_chunks::<4>().0.iter().copied())?;
    Ok((atoms::weighted(), term::make_tuple(call.env, values), table).encode(call.env))
}

/// Runs `work` on what [`weighted`] would prepare: the catalog's entry, its parameters, and the values.
/// The alias table stays in native memory, and is never made into a term.
#[inline(always)]
pub fn with_choice<'a>(
    call: &Call<'a>,
    pairs: Term<'a>,
    work: impl FnOnce(&CatalogEntry, &[Param], &[Raw<'a>]) -> Result<'a>,
) -> Result<'a> {
    static ENTRY: LazyLock<&CatalogEntry> = LazyLock::new(|| {
        CATALOG.iter().find(|entry| entry.name == "weighted").expect("it is listed")
    });
    let buffers = (&mut Buffer::new(pairs.into()), &mut Buffer::new(0.0));
    let (values, weights) = for_choice(call, pairs, buffers)?;
    let mut table = Buffer::new(Column::default());
    let table = table.of_len(weights.len())?;
    draw::weighted::write_table(weights, table);
    // Neither parameter owns memory, so there is nothing to drop.
    let params =
        ManuallyDrop::new([Param::Items(values.len()), Param::Bytes(table.as_flattened())]);
    work(&ENTRY, &*params, values)
}

/// The memory for the values and the weights of some `{Value, Weight}` pairs.
pub type Buffers<'b, 'a> = (&'b mut Buffer<Raw<'a>>, &'b mut Buffer<f64>);

/// Splits the pairs into values and weights with [`unzip`], and fails unless a weight is above 0,
/// as a choice requires.
#[inline(always)]
pub fn for_choice<'b, 'a>(
    call: &Call<'a>,
    pairs: Term<'a>,
    buffers: Buffers<'b, 'a>,
) -> Result<'a, (&'b [Raw<'a>], &'b [f64])> {
    let (values, weights) = unzip(call, pairs, &limits::CHOICES, buffers)?;
    if weights.iter().all(|&weight| weight == 0.0) {
        return Err(Fault::expected("at least one weight above 0", pairs));
    }
    Ok((values, weights))
}

/// The values and the weights in a list of pairs, or in a map that [`sorted_pairs`] takes.
#[inline(always)]
pub fn unzip<'b, 'a>(
    call: &Call<'a>,
    pairs: Term<'a>,
    limit: &Limit,
    (values, weights): Buffers<'b, 'a>,
) -> Result<'a, (&'b [Raw<'a>], &'b [f64])> {
    // The first few pairs take so little time that their work is not declared.
    let (mut len, mut rest) = (0, pairs);
    while len < FEW
        && let Some((pair, tail)) = term::uncons(rest)
    {
        (values.few[len], weights.few[len]) = decode_pair(call, pair)?;
        (len, rest) = (len + 1, tail);
    }
    if rest.is_empty_list() {
        return Ok((&values.few[..len], &weights.few[..len]));
    }
    let mut sorted = [[Raw::from(pairs); 2]; FEW];
    if let Some(len) = sorted_pairs(pairs, &mut sorted) {
        for (i, pair) in sorted[..len].iter().enumerate() {
            (values.few[i], weights.few[i]) = decode_weight(call, pair)?;
        }
        return Ok((&values.few[..len], &weights.few[..len]));
    }
    values.many = limits::elements(call, pairs, limit)?
        .ok_or_else(|| Fault::expected("a proper list of {Value, Weight} pairs", pairs))?;
    call.charge_each(values.many.len(), 80)?;
    weights.many = draw::try_with_capacity(values.many.len())?;
    weights.many.extend(weights.few);
    values.many[..FEW].copy_from_slice(&values.few);
    for slot in &mut values.many[FEW..] {
        let (value, weight) = decode_pair(call, slot.term(call.env))?;
        *slot = value;
        weights.many.push(weight);
    }
    Ok((&values.many, &weights.many))
}

/// If this is a map whose keys are at most [`FEW`] atoms, writes its pairs to `sorted` in the order
/// of their keys, and returns their number.
///
/// From OTP 26, a map no longer keeps atom keys in sorted order, and sorting them in Erlang takes
/// twice as long as the rest of a pick. `xorshift_order.erl` sorts every other map.
#[inline(always)]
fn sorted_pairs<'a>(map: Term<'a>, sorted: &mut [[Raw<'a>; 2]; FEW]) -> Option<usize> {
    let (env, mut len) = (map.get_env(), 0);
    let insert = |key: Raw<'a>, weight| {
        if len == FEW || !key.term(env).is_atom() {
            return false;
        }
        let mut place = len;
        while place > 0 && sorted[place - 1][0].term(env) > key.term(env) {
            sorted[place] = sorted[place - 1];
            place -= 1;
        }
        (sorted[place], len) = ([key, weight], len + 1);
        true
    };
    term::all_pairs(map, insert).then_some(len)
}

#[inline(always)]
fn decode_pair<'a>(call: &Call<'a>, pair: Term<'a>) -> Result<'a, (Raw<'a>, f64)> {
    let fields = term::tuple(pair).and_then(|fields| fields.try_into().ok());
    decode_weight(call, fields.ok_or_else(|| Fault::expected("a pair {Value, Weight}", pair))?)
}

#[inline(always)]
fn decode_weight<'a>(call: &Call<'a>, pair: &[Raw<'a>; 2]) -> Result<'a, (Raw<'a>, f64)> {
    match number::float(call, pair[1].term(call.env))? {
        Some(weight) if weight >= 0.0 => Ok((pair[0], weight)),
        _ => Err(Fault::expected(
            "Weight in {Value, Weight} to be a number of 0 or more",
            term::make_tuple(call.env, pair),
        )),
    }
}

/// The memory for one slice, which is on the heap only if it has more than [`FEW`] elements.
pub struct Buffer<T> {
    few: [T; FEW],
    many: Vec<T>,
}

impl<T: Copy> Buffer<T> {
    #[inline(always)]
    pub fn new(filler: T) -> Self {
        Self { few: [filler; FEW], many: Vec::new() }
    }

    #[inline(always)]
    fn of_len<'a>(&mut self, len: usize) -> Result<'a, &mut [T]> {
        if len <= FEW {
            return Ok(&mut self.few[..len]);
        }
        self.many = draw::try_with_capacity(len)?;
        self.many.resize(len, self.few[0]);
        Ok(&mut self.many)
    }
}

/// The values and the stored table in what [`weighted`] made.
pub fn decode_prepared<'a>(
    call: &Call<'a>,
    [values, table]: [Term<'a>; 2],
) -> Result<'a, (&'a [Raw<'a>], &'a [u8])> {
    term::tuple(values).zip(slice::bytes(call, table)?).ok_or_else(|| {
        let prepared = draw::weighted::PREPARED;
        Fault::expected(
            format_args!("Table in {{weighted, Values, Table}} to be {prepared}"),
            table,
        )
    })
}

/// The values and the weights in what [`weighted`] made.
pub fn weights_of_prepared<'a>(
    call: &Call<'a>,
    fields: [Term<'a>; 2],
) -> Result<'a, (&'a [Raw<'a>], Vec<f64>)> {
    let (values, stored) = decode_prepared(call, fields)?;
    call.charge_each(values.len(), 20)?;
    Ok((values, draw::weighted::recover(values.len(), stored)?))
}
