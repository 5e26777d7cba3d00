//! The collections of `{choice, {each, Collections}}`, as parameters of [`draw::POSITION`].
//!
//! Native code draws only positions, and `xorshift_choices.erl` looks up the items. So Erlang
//! passes a weighted collection as its weights, and any other as the position of its last item.

use crate::values::number;
use crate::values::weights::{self, Buffer};
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::limits;
use crate::vm::term::{self, Raw};
use rustler::Term;
use xorshift_core::draw::weighted::{self, Column};
use xorshift_core::draw::{self, DrawError, Param};

/// The estimated nanoseconds to read a weighted pair, and to make its column of an alias table.
const PAIR_NANOS: u64 = 40;

/// A parameter for each collection.
pub fn decode<'a>(call: &Call<'a>, collections: &[Raw<'a>]) -> Result<'a, Vec<Param<'a>>> {
    call.charge_each(collections.len(), 15)?;
    let (mut params, mut tables) = (draw::try_with_capacity(collections.len())?, Vec::new());
    for (position, collection) in collections.iter().map(|raw| raw.term(call.env)).enumerate() {
        limits::stop_now_and_then(call, position);
        params.push(match number::any(call, collection)? {
            Some(last) => last,
            None => Param::Items(
                append_table(call, collection, &mut tables)
                    .map_err(|fault| fault.in_draw(position))?,
            ),
        });
        if position == 0 {
            // The other collections are usually like the first.
            call.go_dirty_if_over_budget(collections.len() - 1, tables.len() as u64 * PAIR_NANOS)?;
        }
    }
    // So far, the parameter of a weighted collection holds only the length of its alias table. It
    // must borrow the table itself, so the tables are copied into a binary, which lives until the
    // call ends.
    let binary = term::make_binary(call.env, tables.into_iter())?;
    let mut tables = term::bytes(binary).expect("it is a binary");
    for param in &mut params {
        if let Param::Items(len) = *param {
            let table = tables.split_off(..len * size_of::<Column>()).expect("they are in order");
            *param = Param::Bytes(table);
        }
    }
    Ok(params)
}

/// Appends the alias table for `{weighted, Pairs}` or `{weighted, Values, Table}`, and gives its length.
fn append_table<'a>(
    call: &Call<'a>,
    term: Term<'a>,
    tables: &mut Vec<Column>,
) -> Result<'a, usize> {
    let start = tables.len();
    let mut make_room = |len: usize| {
        limits::LIST.check((start + len) as u64, 1)?;
        tables.try_reserve(len).map_err(|_| DrawError::OutOfMemory)?;
        tables.resize(start + len, Column::default());
        Result::<()>::Ok(())
    };
    if let Some([_, values, table]) = term::fields(term) {
        let (values, stored) = weights::decode_prepared(call, [values, table])?;
        call.charge_each(values.len(), 10)?;
        make_room(values.len())?;
        tables[start..].copy_from_slice(weighted::checked(values.len(), stored)?);
    } else if let Some([_, pairs]) = term::fields(term) {
        let buffers = (&mut Buffer::new(pairs.into()), &mut Buffer::new(0.0));
        let (_, weights) = weights::for_choice(call, pairs, buffers)?;
        call.charge_each(weights.len(), PAIR_NANOS)?;
        make_room(weights.len())?;
        weighted::write_table(weights, &mut tables[start..]);
    }
    Ok(tables.len() - start)
}
