//! The bulk draw of a rejection method whose trial always reads two pairs. The trials don't depend on
//! each other, so a [`Column`] of them is made at a time, and the accepted ones are kept.

use crate::draw::machinery::Reader;
use crate::draw::maths::{COLUMN, Column};

/// The outcome of a rejected trial. It can't be mistaken for a value, since these methods give no
/// negative ones.
pub const REJECTED: f64 = -1.0;

/// `uniform` turns each pair into a float, and `trials` gets a column of the first floats and a
/// column of the second. For each trial it gives the value, or [`REJECTED`], or NaN if the test is
/// so close that rounding could change its outcome. The `plain` draw takes over at such a trial.
#[inline(always)]
pub fn fill<T>(
    reader: &mut Reader,
    out: &mut [T],
    uniform: impl Fn(u64) -> f64,
    trials: impl Fn(&Column, &Column) -> Column,
    value: impl Fn(f64) -> T,
    plain: impl Fn(&mut Reader) -> T,
) -> usize {
    let (blank, mut filled) = (Column::new(reader.path), 0);
    while let Some(pairs) = reader.peek().as_chunks::<2>().0.first_chunk::<COLUMN>()
        && filled < out.len()
    {
        let outcomes = reader.path.widen(
            #[inline(always)]
            || trials(&blank.with(|i| uniform(pairs[i][0])), &blank.with(|i| uniform(pairs[i][1]))),
        );
        let mut made = 0;
        while made < COLUMN && filled < out.len() && !outcomes[made].is_nan() {
            out[filled] = value(outcomes[made]);
            filled += usize::from(outcomes[made] >= 0.0);
            made += 1;
        }
        reader.consume(2 * made);
        if made < COLUMN && filled < out.len() {
            out[filled] = plain(reader);
            filled += 1;
        }
    }
    filled + reader.each_row(&mut out[filled..], 1, |reader, slot| slot[0] = plain(reader))
}
