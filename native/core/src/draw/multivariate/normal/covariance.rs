//! The factor of a covariance that may be singular, and may be off by rounding.
//!
//! A factor F is a matrix whose product with its transpose is the covariance that gets drawn. No
//! factor is returned until that product has been compared with the given matrix, entry by entry.
//! [`tolerance`] says how close the two must be.
//!
//! [`ATTEMPTS`] lists the ways to get a factor, and the first that succeeds counts. A seed's values
//! depend on which one that is, so the order is frozen, and a new attempt can only go last. If none succeeds on a
//! matrix that is not symmetric, they are made on its average with its transpose.

mod blame;
mod cancellation;
mod cholesky;
mod remedy;
mod repair;
mod tolerance;

use crate::draw::machinery::{DrawError, Invalid, try_collect, try_with_capacity};
use std::iter;

/// The columns of a factor, one after another.
type Columns = Vec<f64>;

/// A factor that has been checked, and the allowance that each component was checked with.
struct Checked {
    columns: Columns,
    allowances: Vec<f64>,
}

/// A checked factor, or else what is wrong with the matrix, if the attempt can tell.
type Outcome = Result<Result<Checked, Option<String>>, DrawError>;

type Attempt = fn(&[Vec<f64>]) -> Outcome;

/// The attempts on the whole matrix, in order.
const ATTEMPTS: [Attempt; 3] = [as_given, by_blocks, with_noise_of_the_largest];

/// The attempts on a block that can't be drawn as given, in order: a repair, and the step of
/// [`cancellation::allowances`] that its factor is held to. Each step extends the allowances to more
/// components, so that a component gets one only if the block can't be drawn without.
const BLOCK_ATTEMPTS: [(Repair, usize); 9] = [
    (Repair::InCommonUnits, 0),
    (Repair::InOwnUnits, 0),
    (Repair::InCommonUnits, 1),
    (Repair::Slightest, 1),
    (Repair::InOwnUnits, 1),
    (Repair::InCommonUnits, 2),
    (Repair::InOwnUnits, 2),
    (Repair::InCommonUnits, 3),
    (Repair::InOwnUnits, 3),
];

/// The functions of [`repair`].
enum Repair {
    InCommonUnits,
    Slightest,
    InOwnUnits,
}

/// The factor of the square matrix `rows`.
pub fn factor(rows: &[Vec<f64>]) -> Result<Columns, Invalid> {
    let fault = match first_success(rows)? {
        Ok(found) => return Ok(found.columns),
        Err(fault) => fault.unwrap_or_else(|| "a covariance (positive semidefinite)".into()),
    };
    let average = repair::average_with_transpose(rows)?;
    let of_average = if average == rows { None } else { first_success(&average)?.ok() };
    let average_is_accepted = match of_average {
        Some(found) if tolerance::is_met(rows, &found.columns, &found.allowances)? => {
            return Ok(found.columns);
        }
        other => other.is_some(),
    };
    let remedy =
        remedy::advice(rows, (average, average_is_accepted), |rows| Ok(as_given(rows)?.is_ok()))?;
    let instead = " (if you have a factor of the matrix, give {factor, Rows} instead)";
    Err(Invalid::Param(1, fault + instead + &remedy))
}

fn first_success(rows: &[Vec<f64>]) -> Outcome {
    let mut fault = None;
    for attempt in ATTEMPTS {
        match attempt(rows)? {
            Ok(mut found) => {
                // Without an allowance, the tolerance has already bounded every variance.
                let is_unchanged = found.allowances.iter().all(|&allowance| allowance == 0.0)
                    || !tolerance::lower_excessive_variances(rows, &mut found.columns);
                if is_unchanged || tolerance::is_met(rows, &found.columns, &found.allowances)? {
                    return Ok(Ok(found));
                }
            }
            Err(found) => fault = fault.or(found),
        }
    }
    Ok(Err(fault))
}

/// Accepts a proposed factor if it matches `rows`, given these allowances.
fn checked(rows: &[Vec<f64>], proposed: Option<Columns>, allowances: &[f64]) -> Outcome {
    Ok(match proposed {
        Some(columns) if tolerance::is_met(rows, &columns, allowances)? => {
            Ok(Checked { columns, allowances: try_collect(allowances.iter().copied())? })
        }
        _ => Err(None),
    })
}

/// A true covariance, singular or not, is drawn to about eight digits or better.
fn as_given(rows: &[Vec<f64>]) -> Outcome {
    checked(rows, repair::unchanged(rows)?, &zeros(rows.len())?)
}

/// The components fall into *blocks*, such that every entry between two blocks is exactly 0. Here each
/// block is repaired by itself. The others bear on it only through the largest variance of all.
fn by_blocks(rows: &[Vec<f64>]) -> Outcome {
    let len = rows.len();
    let mut allowances = zeros(len)?;
    let (blocks, mut joined) = (blocks(rows)?, try_with_capacity(len * len)?);
    let largest = cancellation::largest_variance(rows);
    for members in &blocks {
        let Checked { columns, allowances: granted } = match one_block(rows, members, largest)? {
            Ok(found) => found,
            Err(fault) => return Ok(Err(fault)),
        };
        members.iter().zip(granted).for_each(|(&i, allowance)| allowances[i] = allowance);
        for column in columns.chunks_exact(members.len()) {
            let start = joined.len();
            joined.resize(start + len, 0.0);
            members.iter().zip(column).for_each(|(&i, &entry)| joined[start + i] = entry);
        }
    }

    // Every block is acceptable. Seeded values must not change between releases, so the repair that
    // treats the matrix as a whole is still preferred, wherever it is accurate enough.
    let whole = if blocks.len() > 1 { repair::in_common_units(rows)? } else { None };
    Ok(checked(rows, whole, &allowances)?.or(Ok(Checked { columns: joined, allowances })))
}

/// The checked factor of the block at `members`. `largest` is the largest variance in `rows`.
fn one_block(rows: &[Vec<f64>], members: &[usize], largest: f64) -> Outcome {
    let block = &submatrix(rows, members)?;
    if let Ok(found) = as_given(block)? {
        return Ok(Ok(found));
    }
    let steps = cancellation::allowances(block, largest)?;
    let common = repair::in_common_units(block)?;
    for (repair, step) in BLOCK_ATTEMPTS {
        // A step that grants nothing new is left out.
        if step > 0 && steps[step] == steps[step - 1] {
            continue;
        }
        let proposed = match repair {
            Repair::InCommonUnits => {
                common.as_ref().map(|columns| try_collect(columns.iter().copied())).transpose()?
            }
            Repair::Slightest => repair::slightest(block)?,
            Repair::InOwnUnits => repair::in_own_units(block, &steps[step])?,
        };
        if let Ok(found) = checked(block, proposed, &steps[step])? {
            return Ok(Ok(found));
        }
    }
    Ok(Err(Some(blame::fault(block, members, &steps[3])?)))
}

/// A component whose entries look like rounding errors may be off by 1e-12 of the largest variance.
fn with_noise_of_the_largest(rows: &[Vec<f64>]) -> Outcome {
    checked(
        rows,
        repair::in_common_units(rows)?,
        &cancellation::noise_of_the_largest(rows, &blocks(rows)?)?,
    )
}

fn zeros(len: usize) -> Result<Vec<f64>, DrawError> {
    try_collect(iter::repeat_n(0.0, len))
}

/// The positions of each block's components, in rising order.
fn blocks(rows: &[Vec<f64>]) -> Result<Vec<Vec<usize>>, DrawError> {
    let (mut blocks, mut unplaced) = (try_with_capacity(rows.len())?, try_collect(0..rows.len())?);
    let mut members = try_with_capacity(rows.len())?;
    while !unplaced.is_empty() {
        members.clear();
        members.push(unplaced.remove(0));
        // A breadth-first search, in which `members` is the queue.
        let mut visited = 0;
        while let Some(&i) = members.get(visited) {
            members
                .extend(unplaced.extract_if(.., |&mut j| rows[i][j] != 0.0 || rows[j][i] != 0.0));
            visited += 1;
        }
        members.sort_unstable();
        blocks.push(try_collect(members.iter().copied())?);
    }
    Ok(blocks)
}

fn submatrix(rows: &[Vec<f64>], members: &[usize]) -> Result<Vec<Vec<f64>>, DrawError> {
    let mut block = try_with_capacity(members.len())?;
    for &i in members {
        block.push(try_collect(members.iter().map(|&j| rows[i][j]))?);
    }
    Ok(block)
}
