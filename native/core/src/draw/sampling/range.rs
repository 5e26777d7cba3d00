//! A sample of a range that is never listed.

use crate::draw::distributions::integer::Range;
use crate::draw::machinery::{DrawError, Reader, big_below, try_with_capacity};
use crate::generator::Generator;
use num_bigint::{BigInt, BigUint};
use std::collections::HashMap;

impl Range {
    /// What [`shuffle_front`](super::shuffle::shuffle_front) would put first in a list of these
    /// integers. Only the places that a swap has touched are kept, so the cost is O(`count`).
    ///
    /// # Panics
    ///
    /// If `count` is above the size.
    pub fn take(&self, generator: &mut Generator, count: usize) -> Result<Vec<BigInt>, DrawError> {
        let (mut taken, mut moved) = (try_with_capacity(count)?, HashMap::new());
        moved.try_reserve(count).map_err(|_| DrawError::OutOfMemory)?;
        let mut reader = Reader::new(generator);
        for here in (0..count).map(BigUint::from) {
            let left = self.size() - &here;
            let reach = if left.bits() > 1 { big_below(&mut reader, &left) } else { BigUint::ZERO };
            let there = &here + reach;
            let displaced = moved.get(&here).cloned().unwrap_or(here);
            taken.push(self.at(moved.insert(there.clone(), displaced).unwrap_or(there)));
        }
        Ok(taken)
    }
}
