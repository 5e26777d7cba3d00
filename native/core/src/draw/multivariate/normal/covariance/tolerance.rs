//! How far the covariance that is drawn may lie from the one that was given.
//!
//! With s(i) for the given standard deviation of component i, entry (i, j) may be off by
//! [`RELATIVE`] × s(i) × s(j), plus the larger of the two components' allowances for
//! [`cancellation`](super::cancellation), which are usually 0. A component whose variance is 0 or less
//! is a constant. Its covariance with j is dropped, and may have been larger by s(j) times the square
//! root of the constant's allowance.
//!
//! Whatever the allowances, no variance is drawn larger than the largest entry of the whole matrix.

use crate::draw::machinery::{DrawError, try_collect};

/// The greatest error of an entry, as a share of the product of its two standard deviations.
pub const RELATIVE: f64 = 5e-4;

/// The standard deviation of component `i`, or 0 if rounding has made its variance negative.
pub fn deviation(rows: &[Vec<f64>], i: usize) -> f64 {
    rows[i][i].max(0.0).sqrt()
}

/// Multiplies the factor out, and says whether every entry of `rows`, on both sides of the diagonal,
/// is matched. `allowances` has one number for each component.
pub fn is_met(rows: &[Vec<f64>], columns: &[f64], allowances: &[f64]) -> Result<bool, DrawError> {
    let len = rows.len();
    let scales = try_collect((0..len).map(|i| Scale::new(deviation(rows, i), allowances[i])))?;
    let mut drawn = try_collect((0..len).map(|_| 0.0))?;
    for (i, row_scale) in scales.iter().enumerate() {
        // Row i of the product up to the diagonal, divided by the unit of i so as not to overflow.
        let drawn = &mut drawn[..=i];
        drawn.fill(0.0);
        for column in columns.chunks_exact(len).filter(|column| column[i] != 0.0) {
            let times = column[i] / row_scale.unit;
            drawn.iter_mut().zip(column).for_each(|(sum, entry)| *sum += times * entry);
        }
        for (j, (drawn, column_scale)) in drawn.iter().zip(&scales).enumerate() {
            let most = row_scale.tolerance_with(column_scale) * column_scale.unit;
            let is_close = |given: f64| (drawn - given / row_scale.unit).abs() <= most;
            if !(is_close(rows[i][j]) && is_close(rows[j][i])) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Gives its own variance back to each component that a repair has raised above the largest entry of
/// `rows`, and says whether there was one. An allowance has a least size, which may dwarf a whole matrix.
pub fn lower_excessive_variances(rows: &[Vec<f64>], columns: &mut [f64]) -> bool {
    let largest = rows.iter().flatten().fold(0.0, |most: f64, entry| most.max(entry.abs()));
    let (len, unit, mut has_lowered) = (rows.len(), largest.sqrt(), false);
    for i in 0..len {
        let in_units = columns.iter().skip(i).step_by(len).map(|entry| entry / unit);
        let variance: f64 = in_units.map(|entry| entry * entry).sum();
        if variance > 1.0 + RELATIVE {
            let ratio = deviation(rows, i) / unit / variance.sqrt();
            columns.iter_mut().skip(i).step_by(len).for_each(|entry| *entry *= ratio);
            has_lowered = true;
        }
    }
    has_lowered
}

/// A component's standard deviation and the square root of its allowance, as multiples of `unit`.
struct Scale {
    unit: f64,
    deviation: f64,
    noise: f64,
}

impl Scale {
    fn new(deviation: f64, allowance: f64) -> Self {
        let noise = allowance.sqrt();
        let unit = if deviation + noise > 0.0 { deviation + noise } else { 1.0 };
        Self { unit, deviation: deviation / unit, noise: noise / unit }
    }

    /// The tolerance for the entry of these two components, divided by both their units.
    fn tolerance_with(&self, other: &Self) -> f64 {
        let if_constant = |one: &Self, other: &Self| match one.deviation {
            0.0 => one.noise * other.deviation,
            _ => 0.0,
        };
        let allowance = |one: &Self, other: &Self| one.noise * one.noise * one.unit / other.unit;
        RELATIVE * self.deviation * other.deviation
            + if_constant(self, other)
            + if_constant(other, self)
            + allowance(self, other).max(allowance(other, self))
    }
}
