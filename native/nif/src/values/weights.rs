//! Weighted values as terms.

use crate::values::{number, param};
use crate::vm::atoms;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits::{self, Limit};
use crate::vm::term::{self, Raw};
use rustler::{Encoder, Term};
use std::sync::LazyLock;
use xorshift_core::draw::weighted::Column;
use xorshift_core::draw::{self, CATALOG, CatalogEntry, Param};

/// `{weighted, Values, Table}`: a choice that is prepared for any number of draws.
pub fn weighted<'a>(call: &Call<'a>, [pairs]: [Term<'a>; 1]) -> Result<'a> {
    let (values, weights) = for_choice(call, pairs)?;
    limits::expect_room(call, values.len(), 1)?;
    let stored = draw::weighted::stored(&weights)?;
    let table = term::make_binary(call.env, stored.as_chunks::<4>().0.iter().copied())?;
    Ok((atoms::weighted(), term::make_tuple(call.env, &values), table).encode(call.env))
}

/// `{weighted, Pairs}`, decoded for a single call. Its alias table stays in native memory, and is
/// never made into a term.
pub struct Pairs<'a> {
    pub values: Vec<Raw<'a>>,
    table: Vec<Column>,
}

impl<'a> Pairs<'a> {
    /// Decodes `{weighted, Pairs}`, and gives [`Fault::Declined`] for any other term.
    #[inline(never)]
    pub fn decode(call: &Call<'a>, dist: Raw<'a>) -> Result<'a, Self> {
        let fields = term::fields(dist.term(call.env))
            .filter(|&[name, _]| term::is(name, atoms::weighted()));
        let (values, weights) = for_choice(call, fields.ok_or(Fault::Declined)?[1])?;
        Ok(Self { values, table: draw::weighted::table(&weights)? })
    }

    /// Writes this choice's parameters into `params`, and returns the catalog's entry for
    /// `weighted`.
    pub fn params<'p>(&'p self, params: &mut [Param<'p>]) -> &'static CatalogEntry {
        static ENTRY: LazyLock<&CatalogEntry> = LazyLock::new(|| {
            CATALOG.iter().find(|entry| entry.name == "weighted").expect("it is listed")
        });
        (params[0], params[1]) =
            (Param::Items(self.values.len()), Param::Bytes(self.table.as_flattened()));
        &ENTRY
    }
}

#[inline(always)]
fn for_choice<'a>(call: &Call<'a>, pairs: Term<'a>) -> Result<'a, (Vec<Raw<'a>>, Vec<f64>)> {
    let (values, weights) = unzip(call, pairs, &limits::CHOICES)?;
    if weights.iter().all(|&weight| weight == 0.0) {
        return Err(Fault::expected("at least one weight above 0", pairs));
    }
    Ok((values, weights))
}

#[inline(always)]
pub fn unzip<'a>(
    call: &Call<'a>,
    pairs: Term<'a>,
    limit: &Limit,
) -> Result<'a, (Vec<Raw<'a>>, Vec<f64>)> {
    let mut values = limits::elements(call, pairs, limit)?
        .ok_or_else(|| Fault::expected("a proper list of {Value, Weight} pairs", pairs))?;
    call.charge_each(values.len(), 80)?;
    let mut weights = draw::try_with_capacity(values.len())?;
    for slot in &mut values {
        let pair = slot.term(call.env);
        let [value, weight] =
            term::fields(pair).ok_or_else(|| Fault::expected("a pair {Value, Weight}", pair))?;
        let weight = number::float(call, weight)?.filter(|&weight| weight >= 0.0);
        weights.push(weight.ok_or_else(|| {
            Fault::expected("Weight in {Value, Weight} to be a number of 0 or more", pair)
        })?);
        *slot = value.into();
    }
    Ok((values, weights))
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
