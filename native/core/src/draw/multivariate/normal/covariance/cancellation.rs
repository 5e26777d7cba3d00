//! The allowances for entries that were computed as differences: the posterior of a Gaussian process
//! at an observed point, or the covariances of a constant column of data.
//!
//! Such an entry carries the rounding errors of the numbers that were subtracted, so it may be all
//! error, and can't be matched to a share of its own size. The variance of a quantity in small units,
//! by contrast, is as exact as a large one, and an allowance would hide a mistake in it. The two are
//! told apart by the rest of the row. Cancellation leaves a whole row tiny, whereas a small quantity
//! has covariances with large quantities that far exceed its variance.
//!
//! Each component's allowance comes from its own row, so a defect in one earns nothing for another.
//! Errors of one size in every entry move an eigenvalue by up to the number of rows times that size,
//! so that number is a factor throughout. For a block of m rows:
//!
//! - V is its largest variance, and W is its [`grid_variance`].
//! - L is m times the largest of 1e-12, 1e-14 V and 1e-9 W.
//! - R is the size of the largest entry in a component's row and column.
//!
//! A component's allowance is at most the largest that this table gives it:
//!
//! | The component | Its allowance |
//! | --- | --- |
//! | has a positive variance, and R is at most L and at most 1,000 times that variance | L |
//! | has a variance of 0 or less, and R is at most L or at most 1e-6 | the larger of L and 1e-6 |
//! | has a variance of 0 or less, or is in a block with V ≤ 10 | m × 1e-12 |
//! | has a positive variance | the smaller of 1% of that variance and m × 1e-9 W |
//!
//! If a block can't be drawn so, the whole matrix is held to [`noise_of_the_largest`] instead. A mistake
//! within these limits can't be told from rounding, and may be repaired instead of refused.

use crate::draw::machinery::{DrawError, try_collect};

/// The error of an entry whose prior was of about unit size, in double precision.
pub const UNIT_PRIOR_ERROR: f64 = 1e-12;
/// No variance below minus this is taken for 0, unless the other variances explain so large an error.
const CONSTANT_ERROR: f64 = 1e-6;
/// So many components must have a neighbour for a block to count as a process on a grid.
const LEAST_GRID: usize = 10;

/// The absolute error that each component of `block` may be drawn with, in four steps of which each
/// grants at least as much as the one before. `overall` is the largest variance in the whole matrix.
pub fn allowances(block: &[Vec<f64>], overall: f64) -> Result<[Vec<f64>; 4], DrawError> {
    let (len, largest) = (block.len() as f64, largest_variance(block));
    let least = len * UNIT_PRIOR_ERROR;
    // The posterior on a grid is ill-conditioned, so its errors are far above those of one subtraction.
    let on_grid = 1e-9 * len * grid_variance(block)?;
    let most = (1e-14 * len * largest).max(on_grid).max(least);
    // The covariances of an observed point may cancel exactly, and leave it alone in its block with
    // the last bit of a large prior. Only here does a block depend on the others.
    let for_constant = if block.len() == 1 { 1e-15 * overall } else { 1e-9 * len * largest };
    let most_for_constant = most.max(for_constant.min(CONSTANT_ERROR));
    // A posterior is no larger than its prior, so a large variance rules out a prior of unit size.
    let may_have_unit_prior = largest <= 10.0;

    let steps = |i: usize| {
        let (variance, size) = (block[i][i], largest_in_row(block, i));
        let most = if variance > 0.0 { most } else { most_for_constant };
        let is_error = size <= most && (variance <= 0.0 || size <= 1000.0 * variance);
        // The errors that show in a row may happen to be far smaller than those in the other rows.
        let own = if is_error { (100.0 * len * size).clamp(least, most) } else { 0.0 };
        // Off a grid, a positive variance is more likely to be real, so it is spared for longer.
        let first = if variance <= 0.0 || size <= least.max(on_grid) { own } else { 0.0 };
        // Errors also hide in rows that are not tiny. On a grid, they may cost a variance 1%.
        let hidden = if may_have_unit_prior || variance <= 0.0 { least } else { 0.0 };
        let last = own.max(hidden).max((0.01 * variance).min(on_grid));
        [0.0, first, own, last]
    };
    let steps = try_collect((0..block.len()).map(steps))?;
    let step = |step: usize| try_collect(steps.iter().map(|of_component| of_component[step]));
    Ok([step(0)?, step(1)?, step(2)?, step(3)?])
}

/// The allowances of the last attempt: 1e-12 of the largest variance in the whole matrix, but at most
/// 1e-7, for each component that has no entry above 1,000 times that.
///
/// Conditioning and Kalman updates leave such errors, a few thousand last bits of the prior. The limit
/// of 1e-7 keeps a huge variance from excusing a mistake among ordinary ones.
///
/// A block of nothing but tiny positive variances gets none. It may be meant, in units of its own, and
/// the repair would draw it as 0.
pub fn noise_of_the_largest(
    rows: &[Vec<f64>],
    blocks: &[Vec<usize>],
) -> Result<Vec<f64>, DrawError> {
    let noise = (1e-12 * largest_variance(rows)).min(1e-7);
    let is_tiny = |i: usize| largest_in_row(rows, i) <= 1000.0 * noise;
    let mut allowances = try_collect(rows.iter().map(|_| 0.0))?;
    for block in
        blocks.iter().filter(|block| !block.iter().all(|&i| is_tiny(i) && rows[i][i] > 0.0))
    {
        block.iter().filter(|&&i| is_tiny(i)).for_each(|&i| allowances[i] = noise);
    }
    Ok(allowances)
}

pub fn largest_variance(rows: &[Vec<f64>]) -> f64 {
    rows.iter().enumerate().map(|(i, row)| row[i]).fold(0.0, f64::max)
}

/// The size of the largest entry in row `i` or column `i`.
fn largest_in_row(block: &[Vec<f64>], i: usize) -> f64 {
    let sizes = block.iter().zip(&block[i]).map(|(row, entry)| entry.abs().max(row[i].abs()));
    sizes.fold(0.0, f64::max)
}

/// The tenth largest variance among the components that have a neighbour, or 0 if there are fewer.
///
/// Two components are neighbours if their covariance is at least a quarter of both variances, as it is
/// for adjacent points of a grid. A few large variances, or many unrelated ones, thus count for nothing.
fn grid_variance(block: &[Vec<f64>]) -> Result<f64, DrawError> {
    let len = block.len();
    let are_neighbours =
        |i: usize, j: usize| i != j && 4.0 * block[i][j].abs() >= block[i][i].max(block[j][j]);
    let counted = |i| if (0..len).any(|j| are_neighbours(i, j)) { block[i][i] } else { 0.0 };
    let mut variances = try_collect((0..len).map(counted))?;
    variances.sort_unstable_by(|a, b| b.total_cmp(a));
    Ok(variances.get(LEAST_GRID - 1).map_or(0.0, |variance| variance.max(0.0)))
}
