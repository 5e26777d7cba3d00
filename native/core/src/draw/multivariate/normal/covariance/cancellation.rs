//! The allowance for a block that was computed as a difference, such as the posterior of a Gaussian
//! process: its prior, less what the observations explain.
//!
//! Every entry of such a block carries the rounding errors of the prior, however small the entry is.
//! So its small variances may be all error, and can't be matched to a share of their own size. In a
//! covariance of quantities in different units, by contrast, small variances are as exact as large
//! ones, and an allowance would hide a mistake among them. Hence the allowance is tiny unless the block
//! shows a sign of cancellation, and then it is in proportion to the size of that sign.

use super::cholesky::{Remainder, scaled};
use super::tolerance::deviation;
use crate::draw::machinery::{DrawError, try_collect};

/// The error of an entry whose prior was of about unit size, in double precision.
const UNIT_PRIOR_ERROR: f64 = 1e-12;

/// The absolute error that each entry of `block` may be drawn with, if it can't be drawn without.
/// `overall` is the largest variance in the whole matrix.
///
/// Errors of one size in every entry move an eigenvalue by up to the number of rows times that size,
/// which is why that number is a factor throughout.
pub fn allowance(block: &[Vec<f64>], overall: f64) -> Result<f64, DrawError> {
    let (len, largest) = (block.len() as f64, largest_variance(block));
    if block.len() == 1 {
        // The covariances of an observed point may cancel exactly, and its variance come out negative
        // by the last bit of a large prior. Only here does a block depend on the others.
        return Ok((1e-15 * overall).clamp(UNIT_PRIOR_ERROR, 1e-6));
    }
    // The prior is unknown, so the limit goes by the largest variance. It grows quickly with the block,
    // since a fine grid is ill-conditioned, while a small matrix is more likely to hold a mistake.
    let most = len * (1e-12 * len * len).min(1e-9) * largest;
    let is_smooth = is_mostly_redundant(block)?;

    // The first sign is a variance that is nothing but error. At a point that was observed without
    // noise, the rest of its row is error too. That tells it from a quantity in small units, whose
    // covariances with large quantities far exceed its variance.
    let is_error = |&i: &usize| {
        let row_is_within = |bound: f64| row_sizes(block, i).all(|size| size <= bound.min(most));
        match block[i][i] {
            0.0 => true,
            variance @ ..0.0 => {
                is_smooth || row_is_within((-100.0 * variance).max(1e-14 * largest))
            }
            variance => row_is_within(30.0 * variance),
        }
    };
    let errors = (0..block.len()).filter(is_error).map(|i| error_in_row(block, i));
    // The few errors that can be seen may happen to be far smaller than the others.
    let for_visible = 100.0 * len * errors.fold(0.0, f64::max);

    // The second sign is smoothness alone. It is weak, and so may cost no variance more than 1%.
    let least = variances(block).filter(|&variance| variance > 0.0).fold(f64::MAX, f64::min);
    let for_hidden = if is_smooth { 0.01 * least } else { 0.0 };
    Ok(for_visible.max(for_hidden).min(most).max(len * UNIT_PRIOR_ERROR))
}

pub fn largest_variance(rows: &[Vec<f64>]) -> f64 {
    variances(rows).fold(0.0, f64::max)
}

fn variances(block: &[Vec<f64>]) -> impl Iterator<Item = f64> {
    block.iter().enumerate().map(|(i, row)| row[i])
}

/// The sizes of the entries in row `i`, or of their mirror images where those are larger.
fn row_sizes(block: &[Vec<f64>], i: usize) -> impl Iterator<Item = f64> {
    block.iter().zip(&block[i]).map(move |(row, entry)| entry.abs().max(row[i].abs()))
}

/// The size of the errors that row `i` shows, given that its variance is nothing but error.
fn error_in_row(block: &[Vec<f64>], i: usize) -> f64 {
    // A covariance with a larger component may be real. It shows only the variance that it implies.
    let error = |(size, other): (f64, f64)| if other > size { size * (size / other) } else { size };
    row_sizes(block, i).zip(variances(block)).map(error).fold(0.0, f64::max)
}

/// Whether half of the components, and at least five, follow from the others but for 1% of their
/// variance. The values of a smooth process on a grid do.
fn is_mostly_redundant(block: &[Vec<f64>]) -> Result<bool, DrawError> {
    let len = block.len();
    let deviations = try_collect((0..len).map(|i| deviation(block, i)))?;
    let correlation = |i: usize, j: usize| {
        if deviations[i].min(deviations[j]) > 0.0 { scaled(block, &deviations, i, j) } else { 0.0 }
    };
    let redundant = len - Remainder::new(len, correlation)?.rank(0.01)?;
    Ok(redundant >= len.div_ceil(2).max(5))
}
