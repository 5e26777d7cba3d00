//! Weighted values as terms.

use crate::values::{number, param};
use crate::vm::atoms;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits::{self, Limit};
use crate::vm::term::{self, Raw};
use rustler::{Encoder, Term};
use std::mem::ManuallyDrop;
use std::sync::LazyLock;
use xorshift_core::draw::weighted::Column;
use xorshift_core::draw::{self, CATALOG, CatalogEntry, Param};

/// Up to this many pairs are decoded on the stack. For so few, allocating would take longer than all
/// the rest of a pick.
const FEW: usize = 16;

/// `{weighted, Values, Table}`: a choice that is prepared for any number of draws.
pub fn weighted<'a>(call: &Call<'a>, [pairs]: [Term<'a>; 1]) -> Result<'a> {
    let mut buffer = Unzipped::new(pairs);
    let (values, weights) = buffer.for_choice(call)?;
    limits::expect_room(call, values.len(), 1)?;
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
    let (mut buffer, mut table) = (Unzipped::new(pairs), Buffer::new(Column::default()));
    let (values, weights) = buffer.for_choice(call)?;
    let table = table.of_len(weights.len())?;
    draw::weighted::write_table(weights, table);
    // Neither parameter owns memory, so there is nothing to drop.
    let params =
        ManuallyDrop::new([Param::Items(values.len()), Param::Bytes(table.as_flattened())]);
    work(&ENTRY, &*params, values)
}

/// A list of `{Value, Weight}` pairs, and the memory for its values and its weights.
pub struct Unzipped<'a> {
    pairs: Term<'a>,
    values: Buffer<Raw<'a>>,
    weights: Buffer<f64>,
}

impl<'a> Unzipped<'a> {
    #[inline(always)]
    pub fn new(pairs: Term<'a>) -> Self {
        Self { pairs, values: Buffer::new(pairs.into()), weights: Buffer::new(0.0) }
    }

    #[inline(always)]
    fn for_choice(&mut self, call: &Call<'a>) -> Result<'a, (&[Raw<'a>], &[f64])> {
        let pairs = self.pairs;
        let (values, weights) = self.decode(call, &limits::CHOICES)?;
        if weights.iter().all(|&weight| weight == 0.0) {
            return Err(Fault::expected("at least one weight above 0", pairs));
        }
        Ok((values, weights))
    }

    /// The values and the weights.
    #[inline(always)]
    pub fn decode(&mut self, call: &Call<'a>, limit: &Limit) -> Result<'a, (&[Raw<'a>], &[f64])> {
        let values = self
            .values
            .of_list(call, self.pairs, limit)?
            .ok_or_else(|| Fault::expected("a proper list of {Value, Weight} pairs", self.pairs))?;
        // The estimate allows for cache misses. A few pairs take too little time to count.
        call.charge_each(values.len().saturating_sub(FEW), 80)?;
        let weights = self.weights.of_len(values.len())?;
        for (slot, place) in values.iter_mut().zip(&mut *weights) {
            let pair = slot.term(call.env);
            let [value, weight] = term::fields(pair)
                .ok_or_else(|| Fault::expected("a pair {Value, Weight}", pair))?;
            *place =
                number::float(call, weight)?.filter(|&weight| weight >= 0.0).ok_or_else(|| {
                    Fault::expected("Weight in {Value, Weight} to be a number of 0 or more", pair)
                })?;
            *slot = value.into();
        }
        Ok((values, weights))
    }
}

/// The memory for one slice, which is on the heap only if it has more than [`FEW`] elements.
struct Buffer<T> {
    few: [T; FEW],
    many: Vec<T>,
}

impl<T: Copy> Buffer<T> {
    #[inline(always)]
    fn new(filler: T) -> Self {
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

impl<'a> Buffer<Raw<'a>> {
    /// The elements of a proper list, or `None` for any other term.
    #[inline(always)]
    fn of_list(
        &mut self,
        call: &Call<'a>,
        list: Term<'a>,
        limit: &Limit,
    ) -> Result<'a, Option<&mut [Raw<'a>]>> {
        let (mut len, mut rest) = (0, list);
        while len < FEW
            && let Some((head, tail)) = term::cell(rest)
        {
            (self.few[len], len, rest) = (head.into(), len + 1, tail);
        }
        if rest.is_empty_list() {
            return Ok(Some(&mut self.few[..len]));
        }
        let Some(elements) = limits::elements(call, list, limit)? else { return Ok(None) };
        self.many = elements;
        Ok(Some(&mut self.many))
    }
}

/// The values and the weights in what [`weighted`] made.
pub fn recover<'a>(
    call: &Call<'a>,
    [values, table]: [Term<'a>; 2],
) -> Result<'a, (&'a [Raw<'a>], Vec<f64>)> {
    let (values, stored) =
        term::tuple(values).zip(param::table(call, table)?).ok_or_else(|| {
            let prepared = draw::weighted::PREPARED;
            Fault::expected(
                format_args!("Table in {{weighted, Values, Table}} to be {prepared}"),
                table,
            )
        })?;
    call.charge_each(values.len(), 20)?;
    Ok((values, draw::weighted::recover(values.len(), stored)?))
}
