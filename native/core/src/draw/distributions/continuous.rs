//! Distributions that are a formula in a few standard variates. A bulk draw reads the variates one
//! by one, since their words vary in number, and computes the formula on whole columns.

use crate::draw::machinery::{Built, Law, Reader, Request, Spec};
use crate::draw::maths::{COLUMN, Column, Floats, Scalar};
use std::array;

/// Fewer values than this don't repay a whole column.
pub const FEW: usize = 10;

pub trait Continuous<const K: usize> {
    fn variates(&self, reader: &mut Reader) -> [f64; K];

    /// The same, where one pair settles them, or one word in the high end of `read`.
    #[inline(always)]
    fn variates_of(&self, _read: u64) -> Option<[f64; K]> {
        None
    }

    fn value<F: Floats>(&self, variates: &[F; K]) -> F;

    /// The right value, where the formula's is not finite or something in it left the normal floats.
    fn rescue(&self, _variates: [f64; K], value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn settle(&self, variates: [f64; K]) -> f64 {
        let Scalar { value, strained } = self.value(&variates.map(Scalar::new));
        if strained || !value.is_finite() { self.rescue(variates, value) } else { value }
    }
}

/// Chooses between a formula's `value` and the one that was worked out through its logarithm.
///
/// The formula's stays wherever it is right, since it is the released one. That includes the last
/// bits of a subnormal result, unless what underflowed was then multiplied by a large `gain`.
pub fn mended(value: f64, logarithm: f64, gain: f64) -> f64 {
    let exact = libm::exp(logarithm);
    let slack = 1e-9 * exact + if gain > 1000.0 { 0.0 } else { f64::MIN_POSITIVE };
    if exact.is_finite() && (value - exact).abs() <= slack { value } else { exact }
}

#[inline(always)]
pub fn serve<const K: usize>(
    p: &mut Request,
    spec: Spec,
    law: impl Continuous<K> + 'static,
) -> Built {
    p.serve(spec, Formula(law))
}

struct Formula<C, const K: usize>(C);

impl<C: Continuous<K>, const K: usize> Law for Formula<C, K> {
    #[inline(always)]
    fn one(&self, reader: &mut Reader) -> u64 {
        self.0.settle(self.0.variates(reader)).to_bits()
    }

    fn many(&self, reader: &mut Reader, cells: &mut [u64]) -> usize {
        let (mut columns, mut filled) = ([Column::new(reader.path); K], 0);
        while filled < cells.len() && !reader.is_spent() {
            let shift = if reader.is_paired() { 0 } else { 64 - reader.bits };
            let count = reader.runs(
                COLUMN.min(cells.len() - filled),
                #[inline(always)]
                |read| self.0.variates_of(read << shift),
                #[inline(always)]
                |reader| self.0.variates(reader),
                #[inline(always)]
                |i, variates| {
                    for (column, variate) in columns.iter_mut().zip(variates) {
                        column[i] = variate;
                    }
                },
            );
            let cells = &mut cells[filled..][..count];
            filled += count;
            if count < FEW {
                cells.fill(f64::NAN.to_bits());
            } else if reader.path.widen(
                #[inline(always)]
                || store(&self.0.value(&columns), cells),
            ) {
                continue;
            }
            for (i, cell) in cells.iter_mut().enumerate() {
                if !f64::from_bits(*cell).is_finite() {
                    *cell = self.0.settle(array::from_fn(|k| columns[k][i])).to_bits();
                }
            }
        }
        filled
    }
}

/// Copies the values, and says whether all are finite.
#[inline(always)]
fn store(values: &Column, cells: &mut [u64]) -> bool {
    let mut carries = 0;
    for (cell, value) in cells.iter_mut().zip(values.values) {
        *cell = value.to_bits();
        // Only an exponent of all ones carries into the sign.
        carries |= value.abs().to_bits() + (1 << 52);
    }
    carries >> 63 == 0
}
