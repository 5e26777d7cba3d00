//! A weighted sample without replacement.

use crate::draw::machinery::{DrawError, Reader, Stream, try_with_capacity};
use crate::vector::Path;

/// The positions of up to `count` items, as if each were picked by weight from those that are left
/// (Efraimidis and Spirakis). An item of weight 0 is never picked. Every item takes one word.
pub fn take(
    stream: &mut dyn Stream,
    weights: &[f64],
    count: usize,
) -> Result<impl ExactSizeIterator<Item = usize> + use<>, DrawError> {
    let mut keys: Vec<(f64, usize)> = try_with_capacity(weights.len())?;
    let mut items = weights.iter().enumerate();
    Reader::in_blocks::<DrawError>(
        stream,
        Path::active(),
        weights.len(),
        (1.0, false),
        |reader, _| {
            let draws = reader.peek().len();
            for (index, &weight) in items.by_ref().take(draws) {
                let wait = -libm::log(reader.open_unit());
                if weight > 0.0 {
                    // The logarithm of wait / weight, since the quotient itself may overflow.
                    keys.push((libm::log(wait) - libm::log(weight), index));
                }
            }
            Ok(draws)
        },
    )?;

    let mut compared = 0u16;
    let mut order = |a: &(f64, usize), b: &(f64, usize)| {
        compared = compared.wrapping_add(1);
        if compared == 0 {
            stream.checkpoint();
        }
        a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
    };
    if count < keys.len() {
        keys.select_nth_unstable_by(count, &mut order);
        keys.truncate(count);
    }
    keys.sort_unstable_by(order);
    Ok(keys.into_iter().map(|(_, index)| index))
}
