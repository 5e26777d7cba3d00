//! A range of integers of any size.

use crate::draw::machinery::{Invalid, Param, refuse};
use num_bigint::{BigInt, BigUint, Sign};

/// A range that is not empty.
pub struct Range {
    first: BigInt,
    step: BigInt,
    size: BigUint,
}

impl Range {
    /// A range from the parameters `Lo, Hi` or `First, Last, Step`.
    ///
    /// # Panics
    ///
    /// If there are fewer than two.
    pub fn new(params: &[Param]) -> Result<Self, Invalid> {
        let integer = |i: usize| params[i].to_integer().map_or_else(|| refuse(i, "an integer"), Ok);
        let (first, last, stepped) = (integer(0)?, integer(1)?, params.len() > 2);
        let step = if stepped { integer(2)? } else { 1.into() };
        let (direction, distance) = (last - &first).into_parts();
        match (step.sign(), direction == -step.sign()) {
            (Sign::NoSign, _) => refuse(2, "an integer other than 0"),
            (_, true) if stepped => {
                refuse(1, "an integer that Step leads to from First (the range is empty)")
            }
            (_, true) => refuse(1, "an integer of Lo or more"),
            _ => Ok(Self { size: distance / step.magnitude() + 1u8, first, step }),
        }
    }

    /// The number of integers.
    pub fn size(&self) -> &BigUint {
        &self.size
    }

    /// The most bits that one of the integers has.
    pub fn bits(&self) -> u64 {
        let [first, last] = self.ends();
        first.bits().max(last.bits())
    }

    /// The first integer and the step, if these and the last fit an `i64`.
    pub(crate) fn small(&self) -> Option<(i64, i64)> {
        let [first, last] = self.ends().map(|end| i64::try_from(end).ok());
        last.and(first).zip(i64::try_from(&self.step).ok())
    }

    pub(super) fn ends(&self) -> [BigInt; 2] {
        [self.first.clone(), self.at(&self.size - 1u8)]
    }

    pub(crate) fn at(&self, position: BigUint) -> BigInt {
        &self.first + &self.step * BigInt::from(position)
    }
}
