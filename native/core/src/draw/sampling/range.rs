//! A sample of a range, in time and memory that follow the size of the sample.

use super::shuffle::shuffle_front;
use crate::draw::discrete::Range;
use crate::draw::machinery::{DrawError, Reader, Stream, try_with_capacity};
use crate::draw::methods::below::big_below;
use num_bigint::{BigInt, BigUint};
use std::collections::HashMap;

impl Range {
    /// Whether `count` is so large a part of the range that [`Range::take_listed`] is faster than
    /// [`Range::take`].
    pub fn is_worth_listing(&self, count: usize) -> bool {
        self.small().is_some() && *self.size() <= BigUint::from(count as u64 * 8 + 256)
    }

    /// Takes the same sample as [`Range::take`], by listing all the integers and shuffling the
    /// front of the list.
    ///
    /// # Panics
    ///
    /// Unless the range [`is_worth_listing`](Range::is_worth_listing).
    pub fn take_listed(
        &self,
        stream: &mut dyn Stream,
        count: usize,
    ) -> Result<Vec<i64>, DrawError> {
        let (first, step) = self.small().expect("the integers are small");
        let size = usize::try_from(self.size()).map_err(|_| DrawError::OutOfMemory)?;
        let mut all = try_with_capacity(size)?;
        for start in (0..size).step_by(1 << 16) {
            stream.checkpoint();
            let part = start..size.min(start + (1 << 16));
            all.extend(part.map(|i| first.wrapping_add(step.wrapping_mul(i as i64))));
        }
        shuffle_front(stream, &mut all, count)?;
        all.truncate(count);
        Ok(all)
    }

    /// Takes `count` of the integers without replacement: those that [`shuffle_front`] would put
    /// first in a list of them all. Only the positions that a swap has touched are stored, so the
    /// cost is O(`count`).
    ///
    /// # Panics
    ///
    /// If `count` is above the size.
    pub fn take(&self, stream: &mut dyn Stream, count: usize) -> Result<Vec<BigInt>, DrawError> {
        let (mut taken, mut moved) = (try_with_capacity(count)?, HashMap::new());
        moved.try_reserve(count).map_err(|_| DrawError::OutOfMemory)?;
        let mut reader = Reader::new(stream);
        for step in 0..count {
            if (step + 1).is_multiple_of(256) {
                reader.check_interrupt();
            }
            let here = BigUint::from(step);
            let left = self.size() - &here;
            let reach = if left.bits() > 1 { big_below(&mut reader, &left) } else { BigUint::ZERO };
            let there = &here + reach;
            let displaced = moved.get(&here).cloned().unwrap_or(here);
            taken.push(self.at(moved.insert(there.clone(), displaced).unwrap_or(there)));
        }
        Ok(taken)
    }
}
