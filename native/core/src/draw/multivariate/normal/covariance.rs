//! The factor of a covariance that may be singular, and may be off by rounding.

use crate::draw::machinery::{Invalid, refuse, try_collect, try_with_capacity};

/// The share of a variance below which what is left of it counts as rounding.
const SPENT: f64 = 1e-12;
/// How far a correlation may lie from that of a true covariance, for the matrix to be taken as it is.
const EXACT: f64 = 1e-8;
/// How far rounding may have moved an entry, in the units of [`rounding_units`].
const ROUNDING: f64 = 1e-7;

/// The columns of a matrix that gives `rows` when multiplied by its transpose.
pub fn factor(rows: &[Vec<f64>]) -> Result<Vec<f64>, Invalid> {
    let len = rows.len();
    let deviations = try_collect((0..len).map(|i| rows[i][i].sqrt()))?;
    if is_symmetric(rows, &deviations, EXACT)
        && let Some(columns) = cholesky(rows, &deviations, 0.0)?
    {
        return Ok(columns);
    }

    // Errors of some size in every entry move an eigenvalue by at most `len` times that. So this
    // adds up to so much to the diagonal, and as little as it can.
    let units = rounding_units(rows)?;
    if !is_symmetric(rows, &units, 2.0 * ROUNDING) {
        return refuse(1, "a covariance (symmetric)");
    }
    for share in [0.0, 1e-4, 1e-2, 1e-1, 1.0] {
        if let Some(mut columns) = cholesky(rows, &units, share * ROUNDING * len as f64)? {
            // A component whose variance is 0, or has been rounded below that, is its mean.
            for (i, entry) in columns.iter_mut().enumerate() {
                *entry = if rows[i % len][i % len] > 0.0 { *entry } else { 0.0 };
            }
            return Ok(columns);
        }
    }
    refuse(1, "a covariance (positive semidefinite, but for rounding)")
}

/// For each component, the deviation that its rounding errors are in proportion to. A small variance
/// is often the difference of larger ones, and has their errors. If all are small, the larger ones
/// are taken to have been of about unit size.
fn rounding_units(rows: &[Vec<f64>]) -> Result<Vec<f64>, Invalid> {
    let variances = (0..rows.len()).map(|i| rows[i][i].max(0.0));
    let least = (0.01 * variances.clone().fold(0.0, f64::max)).max(1e-5);
    Ok(try_collect(variances.map(|variance| variance.max(least).sqrt()))?)
}

/// An entry in the units of its row and its column. With the deviations, that is a correlation.
fn scaled(rows: &[Vec<f64>], units: &[f64], i: usize, j: usize) -> f64 {
    match rows[i][j] {
        0.0 => 0.0,
        variance if i == j && variance.sqrt() == units[i] => 1.0,
        covariance => covariance / units[i] / units[j],
    }
}

fn is_symmetric(rows: &[Vec<f64>], units: &[f64], tolerance: f64) -> bool {
    let differs = |i, j| (scaled(rows, units, i, j) - scaled(rows, units, j, i)).abs() > tolerance;
    !(0..rows.len()).any(|i| (0..i).any(|j| differs(i, j)))
}

/// Cholesky's method on the scaled matrix with `shift` added to its diagonal, with the largest
/// remaining variance first. It gives a column for each of the rank, or `None` if more is left over
/// than [`EXACT`] allows.
fn cholesky(rows: &[Vec<f64>], units: &[f64], shift: f64) -> Result<Option<Vec<f64>>, Invalid> {
    let len = rows.len();
    let mut left = try_collect((0..len * len).map(|at| {
        let (i, j) = (at / len, at % len);
        scaled(rows, units, i.max(j), i.min(j)) + if i == j { shift } else { 0.0 }
    }))?;

    let mut columns = try_with_capacity(len * len)?;
    for _ in 0..len {
        let variance = |i: usize| left[i * len + i];
        let pivot = (0..len).fold(0, |best, i| if variance(i) > variance(best) { i } else { best });
        if variance(pivot) <= SPENT {
            break;
        }
        let (root, start) = (variance(pivot).sqrt(), columns.len());
        columns.extend(left[pivot * len..][..len].iter().map(|entry| entry / root));
        let column = &mut columns[start..];
        for (row, &times) in left.chunks_exact_mut(len).zip(&*column) {
            row.iter_mut().zip(&*column).for_each(|(entry, term)| *entry -= times * term);
        }
        for i in 0..len {
            (left[i * len + pivot], left[pivot * len + i]) = (0.0, 0.0);
            column[i] *= units[i];
        }
    }
    let is_spent = left.iter().all(|entry| entry.abs() <= EXACT);
    Ok((is_spent && columns.iter().all(|entry| entry.is_finite())).then_some(columns))
}
