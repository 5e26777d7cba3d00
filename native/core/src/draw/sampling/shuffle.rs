//! The Fisher-Yates shuffle, from the front: step i swaps item i with one from i onwards.
//! So taking k items is the first k steps of a shuffle.

use crate::draw::machinery::{DrawError, Reader, Stream};
use crate::draw::methods::below::below;
use crate::vector::Path;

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
