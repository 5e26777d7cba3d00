//! Finds the key of a given rank in a small map whose keys are atoms, for `xorshift_order.erl`.
//!
//! The VM looks up both names each time it compares two atoms. This reads the first 16 bytes of
//! each name once, as an integer that sorts as the name does, and so takes half the time.

use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::term::{self, Raw};
use rustler::Term;
use std::cmp::Ordering;

/// The most keys that are accepted, since [`select`] keeps a set of keys as the bits of a `u64`. It
/// equals `MOST_UNSAMPLED` in `xorshift_order.erl`.
const MOST: usize = 64;

/// Returns the key that has `Rank` smaller keys. It returns `[]`, and leaves the search to Erlang,
/// unless the keys are at most [`MOST`] atoms with Latin-1 names, and the first 16 bytes of those
/// names settle the answer.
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

/// Finds the position of the key of this rank by Hoare's quickselect. It keeps the candidates in a
/// bit set, and so moves no keys. It returns `None` if another key equals the one that is sought.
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
