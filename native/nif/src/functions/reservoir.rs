//! The NIF that works out in advance which items will enter a reservoir sample, so that Elixir can
//! skip the others.

use crate::source::Source;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{limits, term};
use rustler::{Encoder, Term};
use xorshift_core::draw::shuffle;

/// The most items in one call, which keeps its result small.
const MOST_ITEMS: u64 = 4096;
/// The most items that a reservoir can be fed in all. An item's place is drawn from the top 56 bits
/// of one word, so its index must fit in those.
const MOST_INDEXES: u64 = 1 << 56;

/// Makes the draws for a run of `items` items, of which the first has the index `first`. It returns
/// `{Index, Place}` for each one that enters a reservoir of size `count`.
pub fn entrants<'a>(call: &Call<'a>, [source, count, first, items]: [Term<'a>; 4]) -> Result<'a> {
    let (source, count) = (Source::decode(source)?, limits::count(count)?);
    let at_most = |most: u64, given| {
        let number = term::unsigned(given).filter(|&number| number <= most);
        number.ok_or_else(|| Fault::expected(format_args!("an integer from 0 to {most}"), given))
    };
    let (first, items) = (at_most(MOST_INDEXES - MOST_ITEMS, first)?, at_most(MOST_ITEMS, items)?);
    call.charge_each(items as usize, 10)?;
    source.draw(call, |stream| {
        let mut entrants = Vec::new();
        shuffle::reservoir(stream, first..first + items, count, |index, place| {
            entrants.push((index, place));
        })?;
        Ok(entrants.encode(call.env).into())
    })
}
