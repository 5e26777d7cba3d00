//! The position that a choice picks, for draws that each have a collection of their own.

use super::{Integer, Weighted, big_sampler};
use crate::draw::machinery::{
    BigSampler, Distribution, Invalid, Kind, Param, Params, Profile, Reader, refuse,
};

/// The position, from 0, that a uniform or a weighted choice picks. The parameter is the last position
/// of a collection, or the bytes of an alias table without its weights. So the draws of one call may
/// be of both kinds. The aliases are not checked here: take a stored table through [`checked`](super::weighted::checked).
pub enum Position<'a> {
    Uniform(Integer<false>),
    Weighted(Weighted<'a>),
}

impl<'a> Distribution<'a> for Position<'a> {
    const NAME: &'static str = "choice";
    const PARAMS: &'static [&'static str] = &["Items"];
    type Value = i64;

    #[inline(always)]
    fn new(params: &Params<'_, 'a>) -> Result<Self, Invalid> {
        match params.values[0] {
            Param::Integer(last @ 0..) => Ok(Self::Uniform(Integer::up_to(last as u64))),
            Param::Bytes(table) => match table.as_chunks() {
                (columns @ [_, ..], []) => Ok(Self::Weighted(Weighted(columns))),
                _ => Err(Invalid::LEFT_TO_BIG),
            },
            _ => Err(Invalid::LEFT_TO_BIG),
        }
    }

    #[inline(always)]
    fn profile(&self) -> Profile {
        match self {
            Self::Uniform(integer) => integer.profile(),
            Self::Weighted(weighted) => Profile { kind: Kind::Integer, ..weighted.profile() }
                .between(0, weighted.0.len() as i64 - 1),
        }
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> i64 {
        match self {
            Self::Uniform(integer) => integer.sample(reader),
            Self::Weighted(weighted) => weighted.sample(reader) as i64,
        }
    }
}

/// The same distribution, for a range with more than 2^63 integers.
pub fn big_position(params: &Params) -> Result<BigSampler, Invalid> {
    let ends = [Param::Integer(0), params.values[0].clone()];
    big_sampler(&Params { values: &ends, ..*params })
        .or_else(|_| refuse(0, "a collection that is not empty"))
}
