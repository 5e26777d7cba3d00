//! A uniform choice among items.

use super::Integer;
use crate::draw::machinery::{Distribution, Invalid, Kind, Param, Params, Profile, Reader, refuse};

/// A uniform choice among n items: each position from 0 to n - 1 has the probability 1 / n.
///
/// Only the position is drawn, as an [`Integer`]. The caller keeps the items and looks it up.
pub struct Choice {
    len: usize,
    position: Integer<false>,
}

impl Distribution<'_> for Choice {
    const NAME: &'static str = "choice";
    const PARAMS: &'static [&'static str] = &["Items"];
    type Value = i64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        match *params.values {
            [Param::Items(len @ 1..)] => Ok(Self { len, position: Integer::up_to(len as u64 - 1) }),
            _ => refuse(0, "a proper list, a tuple or a map that is not empty"),
        }
    }

    fn profile(&self) -> Profile {
        Profile::per_word(Kind::Index(self.len))
    }

    fn sample(&self, reader: &mut Reader) -> i64 {
        self.position.sample(reader)
    }

    fn fill(&self, reader: &mut Reader, out: &mut [i64]) -> usize {
        self.position.fill(reader, out)
    }
}
