//! Ways to factor a covariance: as it is, or with a little added to its diagonal to make up for
//! rounding. Each only proposes a factor, which the caller checks.

use super::Columns;
use super::cancellation::UNIT_PRIOR_ERROR;
use super::cholesky::{LEFTOVER, Position, Remainder, scaled};
use super::tolerance::{RELATIVE, deviation, is_met};
use crate::draw::machinery::{DrawError, try_collect, try_with_capacity};
use std::iter;

/// The greatest relative error of a number that was rounded to six significant digits.
const SIX_DIGITS: f64 = 5e-6;
/// The most by which two such roundings of one number differ.
pub const TWICE_SIX_DIGITS: f64 = 2.0 * SIX_DIGITS;

/// The factor of a matrix that needs no repair.
pub fn unchanged(rows: &[Vec<f64>]) -> Result<Option<Columns>, DrawError> {
    let deviations = try_collect((0..rows.len()).map(|i| rows[i][i].sqrt()))?;
    if !is_symmetric(rows, &deviations, LEFTOVER) {
        return Ok(None);
    }
    Ok(shifted(rows, &deviations, 0.0)?.ok())
}

/// A repair that counts every variance as at least a hundredth of the largest, and at least 1e-5.
///
/// It suits components that share one unit, and swamps those in far smaller units. Released seeds
/// depend on every step of it, so it must stay as it is.
pub fn in_common_units(rows: &[Vec<f64>]) -> Result<Option<Columns>, DrawError> {
    const ROUNDING: f64 = 1e-7;
    let len = rows.len();
    let variances = (0..len).map(|i| rows[i][i].max(0.0));
    let least = (0.01 * variances.clone().fold(0.0, f64::max)).max(1e-5);
    let units = try_collect(variances.map(|variance| variance.max(least).sqrt()))?;
    if !is_symmetric(rows, &units, 2.0 * ROUNDING) {
        return Ok(None);
    }
    for share in [0.0, 1e-4, 1e-2, 1e-1, 1.0] {
        if let Ok(mut columns) = shifted(rows, &units, share * ROUNDING * len as f64)? {
            // A component whose variance is 0, or has been rounded below that, is its mean.
            for column in columns.chunks_exact_mut(len) {
                (0..len).filter(|&i| rows[i][i] <= 0.0).for_each(|i| column[i] = 0.0);
            }
            return Ok(Some(columns));
        }
    }
    Ok(None)
}

/// A repair that raises each variance by a share of itself and a share of its allowance. It takes the
/// smallest of a few shares that is enough.
pub fn in_own_units(block: &[Vec<f64>], allowances: &[f64]) -> Result<Option<Columns>, DrawError> {
    let is_negative = |i: usize| block[i][i] < -allowances[i];
    if (0..block.len()).any(is_negative)
        || asymmetric_entry(block, allowances, TWICE_SIX_DIGITS).is_some()
    {
        return Ok(None);
    }
    let Ok(with_most) = raised(block, allowances, MOST_SHARE)? else { return Ok(None) };
    // If this misses, it is by the dropped covariances of a constant, which no smaller share mends.
    if !is_met(block, &with_most, allowances)? {
        return Ok(None);
    }
    for share in [LEAST_SHARE, 1e-3, 1e-2, 1e-1, 0.3] {
        if let Ok(columns) = raised(block, allowances, share)? {
            return Ok(Some(columns));
        }
    }
    Ok(Some(with_most))
}

/// A repair that drops the constants, and raises the other variances by next to nothing: 1e-17 for
/// each row, and 5e-9 of themselves at most. Seeded values depend on it.
pub fn slightest(block: &[Vec<f64>]) -> Result<Option<Columns>, DrawError> {
    let len = block.len();
    let allowances = try_collect(iter::repeat_n(len as f64 * UNIT_PRIOR_ERROR, len))?;
    Ok(raised(block, &allowances, LEAST_SHARE)?.ok())
}

/// The least share for [`raised`].
const LEAST_SHARE: f64 = 1e-5;
/// The greatest share for [`raised`]. It is below 1, so that the result is clearly within tolerance.
pub const MOST_SHARE: f64 = 0.99;

/// The share of itself by which a variance may be raised. Errors of some size in every entry move an
/// eigenvalue by at most the number of rows times that size.
pub fn greatest_rise(block: &[Vec<f64>]) -> f64 {
    (SIX_DIGITS * block.len() as f64).min(RELATIVE)
}

/// The first entry above the diagonal that differs from its mirror image by more than this `share` of
/// the product of its two standard deviations, and its allowance.
pub fn asymmetric_entry(block: &[Vec<f64>], allowances: &[f64], share: f64) -> Option<Position> {
    let differs = |&(i, j): &Position| {
        let rounding = share * deviation(block, i) * deviation(block, j);
        (block[i][j] - block[j][i]).abs() > rounding + allowances[i].max(allowances[j])
    };
    above_diagonal(block.len()).find(differs)
}

pub fn average_with_transpose(rows: &[Vec<f64>]) -> Result<Vec<Vec<f64>>, DrawError> {
    let mut average = try_with_capacity(rows.len())?;
    for (i, row) in rows.iter().enumerate() {
        let entry =
            |j: usize| if row[j] == rows[j][i] { row[j] } else { (row[j] + rows[j][i]) / 2.0 };
        average.push(try_collect((0..rows.len()).map(entry))?);
    }
    Ok(average)
}

pub fn above_diagonal(len: usize) -> impl Iterator<Item = Position> {
    (0..len).flat_map(move |i| (i + 1..len).map(move |j| (i, j)))
}

/// Factors the mean of `block` and its transpose, with each variance raised by `share` of the most
/// that it may be. Components whose variance is 0 or less are left out, and so are constants.
pub fn raised(
    block: &[Vec<f64>],
    allowances: &[f64],
    share: f64,
) -> Result<Result<Columns, Position>, DrawError> {
    let (len, rise) = (block.len(), greatest_rise(block));
    // In these units, the most by which a variance may be raised is `rise` for every component.
    let unit = |i: usize| libm::hypot(deviation(block, i), (allowances[i] / rise).sqrt());
    let units = try_collect((0..len).map(unit))?;
    let entry = |i: usize, j: usize| match scaled(block, &units, i, j) {
        _ if block[i][i] <= 0.0 || block[j][j] <= 0.0 => 0.0,
        variance if i == j => variance + share * rise,
        covariance => (covariance + scaled(block, &units, j, i)) / 2.0,
    };
    Remainder::new(len, entry)?.factor(&units)
}

/// Factors the lower triangle of `rows` in these units, with `shift` added to the diagonal.
fn shifted(
    rows: &[Vec<f64>],
    units: &[f64],
    shift: f64,
) -> Result<Result<Columns, Position>, DrawError> {
    let entry = |i, j| scaled(rows, units, i, j) + if i == j { shift } else { 0.0 };
    Remainder::new(rows.len(), entry)?.factor(units)
}

fn is_symmetric(rows: &[Vec<f64>], units: &[f64], tolerance: f64) -> bool {
    let differs =
        |(i, j)| (scaled(rows, units, i, j) - scaled(rows, units, j, i)).abs() > tolerance;
    !above_diagonal(rows.len()).any(differs)
}
