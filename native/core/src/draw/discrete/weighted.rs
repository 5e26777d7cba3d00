//! Weighted choice: with replacement by Walker's alias method, without it by exponential keys.

mod table;
mod take;

pub use table::{Column, checked, recover, stored, table, write_table};
pub use take::take;

use crate::draw::machinery::{
    Distribution, Invalid, Kind, Param, Params, Profile, Reader, STRONG_BITS, refuse,
};
use crate::draw::methods::below::below;
use std::hint::select_unpredictable as pick;

/// How an error describes the parameter `Table`. Its usual cause is a list of weights in that
/// place.
pub const PREPARED: &str =
    "what weighted/1 returns (zip values and weights into {weighted, Pairs})";

/// A weighted choice among n items: position i, from 0, has the probability of weight i divided by
/// the sum of the weights.
///
/// It is drawn by Walker's alias method. The table has a column for each position, and all columns
/// are equally likely. A second word then picks either the column's own position or its *alias*,
/// another position that fills the rest of the column.
pub struct Weighted<'a>(pub(super) &'a [Column]);

impl<'a> Distribution<'a> for Weighted<'a> {
    const NAME: &'static str = "weighted";
    const PARAMS: &'static [&'static str] = &["Values", "Table"];
    type Value = u64;

    #[inline]
    fn new(params: &Params<'_, 'a>) -> Result<Self, Invalid> {
        match *params.values {
            [Param::Items(len), Param::Bytes(stored)] => Ok(Self(table::split(len, stored)?.0)),
            _ => refuse(1, PREPARED),
        }
    }

    fn profile(&self) -> Profile {
        // A large table costs a cache miss for each draw.
        Profile::new(Kind::Index(self.0.len()), if self.0.len() > 10_000 { 150 } else { 15 }, 2.0)
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> u64 {
        let index = below(reader, self.0.len() as u64);
        let (threshold, alias) = table::parts(self.0[index as usize]);
        pick(reader.top(STRONG_BITS) < threshold, index, alias)
    }
}
