//! The Fisher-Yates shuffle, from the front: step i swaps item i with one from i onwards.
//! So taking k items is the first k steps of a shuffle.

use crate::draw::machinery::{DrawError, Reader, Stream};
use crate::draw::methods::below::below;
use crate::vector::Path;
use std::ops::Range;

/// Makes the first `count` items a uniform sample of all, in random order.
pub fn shuffle_front<T>(
    stream: &mut dyn Stream,
    items: &mut [T],
    count: usize,
) -> Result<(), DrawError> {
    // The last item could only be swapped with itself, so it needs no step and reads no word.
    let steps = count.min(items.len().saturating_sub(1));
    let mut done = 0;
    Reader::in_blocks(stream, Path::active(), steps, (1.0, false), |reader, left| {
        let draws = left.min(reader.peek().len());
        for i in done..done + draws {
            items.swap(i, i + below(reader, (items.len() - i) as u64) as usize);
        }
        done += draws;
        Ok(draws)
    })
}

/// The steps of a reservoir sample for the items at `indexes`. Each draws a place from 0 to its own
/// index, and `enter` gets the index and the place of those whose place is below `count`.
pub fn reservoir(
    stream: &mut dyn Stream,
    mut indexes: Range<u64>,
    count: u64,
    mut enter: impl FnMut(u64, u64),
) -> Result<(), DrawError> {
    let steps = indexes.end.saturating_sub(indexes.start) as usize;
    Reader::in_blocks(stream, Path::active(), steps, (1.0, false), |reader, left| {
        let (mut places, mut span) = ([0; 256], indexes.start);
        let draws = reader.each(&mut places[..left.min(256)], |reader| {
            span += 1;
            below(reader, span)
        });
        for (&place, index) in places[..draws].iter().zip(&mut indexes) {
            if place < count {
                enter(index, place);
            }
        }
        Ok(draws)
    })
}
