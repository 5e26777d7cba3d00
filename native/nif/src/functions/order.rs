//! Selection among a map's atoms, for `xorshift_order.erl`. The VM compares two atoms by looking up
//! both names. Reading each name once, as a number that sorts alike, takes half the time in all.

use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term::{self, Raw};
use rustler::Term;
use std::cmp::Ordering;

/// A set of keys is a `u64`, with a bit for each. This is `MOST_UNSAMPLED` in `xorshift_order.erl`.
const MOST: usize = 64;

/// The key with `Rank` others below it. It is `[]` unless the keys are a few atoms, and the starts of
/// their names decide.
pub fn atom_of_rank<'a>(call: &Call<'a>, [rank, mut keys]: [Term<'a>; 2]) -> Result<'a> {
    let undecided = || Term::list_new_empty(call.env);
    let (mut atoms, mut names, mut len) = ([Raw::from(keys); MOST], [0; MOST], 0);
    while let Some((key, rest)) = term::uncons(keys) {
        let (0..MOST, Some(name)) = (len, term::start_of_name(key)) else { return Ok(undecided()) };
        (atoms[len], names[len]) = (key.into(), u128::from_be_bytes(name));
        (len, keys) = (len + 1, rest);
    }
    call.charge_each(len, 20)?;
    let rank = term::unsigned(rank).filter(|&rank| rank < len as u64);
    let position = rank.and_then(|rank| select(&names[..len], rank as u32));
    Ok(position.map_or_else(undecided, |position| atoms[position as usize].term(call.env)))
}

/// Hoare's selection, which moves nothing. It gives up if the key that is sought has an equal.
fn select(keys: &[u128], rank: u32) -> Option<u32> {
    let mut candidates = u64::MAX >> (MOST - keys.len());
    while candidates != 0 {
        // Keys are often nearly in order, so the pivot is the first candidate from `rank` on.
        let pivot = (candidates.rotate_right(rank).trailing_zeros() + rank) % MOST as u32;
        let name = keys[pivot as usize];
        let below = keys.iter().rfold(0, |set: u64, &key| 2 * set + u64::from(key < name));
        candidates &= match below.count_ones().cmp(&rank) {
            Ordering::Greater => below,
            Ordering::Less => !below & !(1 << pivot),
            Ordering::Equal => {
                return (keys.iter().filter(|&&key| key == name).count() == 1).then_some(pivot);
            }
        };
    }
    None
}
