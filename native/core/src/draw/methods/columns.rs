//! The bulk draw of a formula in a few standard variates, a [`Column`] at a time.
//!
//! A column's functions round as `libm`'s do, so a formula gives the bits of the plain draw if it
//! makes the same operations in the same order. Any result that is not finite is computed again by
//! the plain formula, which handles overflow and underflow.

use super::uniform::open_unit;
use crate::draw::machinery::Reader;
use crate::draw::maths::{COLUMN, Column, all_finite};
use std::array;

/// The draws whose variates are gathered at a time.
const BATCH: usize = 4 * COLUMN;

/// `variates` is a bulk draw of the `K` numbers that each value is made of. `formula` makes the
/// values of a column of each, and `plain` makes one.
#[inline(always)]
pub fn fill<const K: usize>(
    reader: &mut Reader,
    out: &mut [f64],
    variates: impl Fn(&mut Reader, &mut [[f64; K]]) -> usize,
    formula: impl Fn(&[Column; K]) -> Column,
    plain: impl Fn([f64; K]) -> f64,
) -> usize {
    let (mut batch, blank) = ([[Column::FILLER; K]; BATCH], Column::new(reader.path));
    let mut filled = 0;
    while filled < out.len() && !reader.is_spent() {
        let count = variates(reader, &mut batch[..BATCH.min(out.len() - filled)]);
        let parts = out[filled..][..count].chunks_mut(COLUMN);
        for (out, variates) in parts.zip(batch.as_chunks::<COLUMN>().0) {
            let is_done = reader.path.widen(
                #[inline(always)]
                || {
                    let values = formula(&array::from_fn(|k| blank.with(|i| variates[i][k])));
                    out.iter_mut().zip(&values.values).for_each(|(slot, &value)| *slot = value);
                    all_finite(out)
                },
            );
            if !is_done {
                let missing = out.iter_mut().zip(variates).filter(|(value, _)| !value.is_finite());
                missing.for_each(|(value, &variates)| *value = plain(variates));
            }
        }
        filled += count;
    }
    filled
}

/// [`fill`] for a quantile function: its one variate is what `uniform` makes of a word or a pair.
#[inline(always)]
pub fn of_uniform(
    reader: &mut Reader,
    out: &mut [f64],
    uniform: impl Fn(u64) -> f64 + Copy,
    formula: impl Fn(&Column) -> Column,
    plain: impl Fn(f64) -> f64,
) -> usize {
    fill(
        reader,
        out,
        |reader, out| reader.per_word(out, move |read| ([uniform(read)], true)),
        #[inline(always)]
        |[u]| formula(u),
        |[u]| plain(u),
    )
}

/// [`of_uniform`] where the plain draw reads [`Reader::open_unit`].
#[inline(always)]
pub fn of_open_unit(
    reader: &mut Reader,
    out: &mut [f64],
    formula: impl Fn(&Column) -> Column,
    plain: impl Fn(f64) -> f64,
) -> usize {
    let spare_bits = 64 - reader.bits;
    of_uniform(reader, out, move |word| open_unit(word << spare_bits), formula, plain)
}

/// Turns a plain draw of the variates into the `variates` argument of [`fill`].
#[inline(always)]
pub fn one_by_one<const K: usize>(
    draw: impl Fn(&mut Reader) -> [f64; K],
) -> impl Fn(&mut Reader, &mut [[f64; K]]) -> usize {
    move |reader, out| {
        reader.each_row(
            out,
            1,
            #[inline(always)]
            |reader, slot| slot[0] = draw(reader),
        )
    }
}

/// Replaces each of `values` by its exponential.
pub fn exponentiate(reader: &Reader, values: &mut [f64]) {
    let mut column = Column::new(reader.path);
    for part in values.chunks_mut(COLUMN) {
        column.values[..part.len()].copy_from_slice(part);
        part.copy_from_slice(&column.exp().values[..part.len()]);
    }
}
