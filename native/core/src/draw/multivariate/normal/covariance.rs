//! The factor of a covariance that may be singular, and may be off by rounding.
//!
//! A factor F is a matrix whose product with its transpose is the covariance that gets drawn. No
//! factor is returned until that product has been compared with the given matrix, entry by entry.
//! [`tolerance`] says how close the two must be.
//!
//! The components fall into *blocks*, such that every entry between two blocks is exactly 0. Each
//! block is accepted or refused by itself, so the units of one have no bearing on another.

mod blame;
mod cancellation;
mod cholesky;
mod repair;
mod tolerance;

use crate::draw::machinery::{DrawError, Invalid, try_collect, try_with_capacity};
use std::iter;

/// The columns of a factor, one after another.
type Columns = Vec<f64>;

/// The factor of the square matrix `rows`.
pub fn factor(rows: &[Vec<f64>]) -> Result<Columns, Invalid> {
    if let Some(columns) = factor_without_repair(rows)? {
        return Ok(columns);
    }

    let len = rows.len();
    let mut allowances = zeros(len)?;
    let (blocks, mut joined) = (blocks(rows)?, try_with_capacity(len * len)?);
    let largest = cancellation::largest_variance(rows);
    for members in &blocks {
        let block = submatrix(rows, members)?;
        let (columns, granted) = match factor_without_repair(&block)? {
            Some(columns) => (columns, zeros(members.len())?),
            None => factor_with_repair(&block, members, largest)?,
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
    if blocks.len() > 1
        && let Some(columns) = repair::in_common_units(rows)?
        && tolerance::is_met(rows, &columns, &allowances)?
    {
        return Ok(columns);
    }
    Ok(joined)
}

fn factor_without_repair(rows: &[Vec<f64>]) -> Result<Option<Columns>, DrawError> {
    match repair::unchanged(rows)? {
        Some(columns) if tolerance::is_met(rows, &columns, &zeros(rows.len())?)? => {
            Ok(Some(columns))
        }
        _ => Ok(None),
    }
}

/// The checked factor of one block, and the allowances that its components needed. `members` are
/// the block's positions in the whole matrix, whose largest variance is `largest`.
fn factor_with_repair(
    block: &[Vec<f64>],
    members: &[usize],
    largest: f64,
) -> Result<(Columns, Vec<f64>), Invalid> {
    let common = repair::in_common_units(block)?;
    // Each attempt extends the allowances to more components, so that a component gets one only if
    // the block can't be drawn without.
    let mut tried = Vec::new();
    for (step, allowances) in cancellation::allowances(block, largest)?.into_iter().enumerate() {
        if allowances == tried {
            continue;
        }
        if let Some(columns) = &common
            && tolerance::is_met(block, columns, &allowances)?
        {
            return Ok((try_collect(columns.iter().copied())?, allowances));
        }
        if step == 1
            && let Some(columns) = repair::slightest(block)?
            && tolerance::is_met(block, &columns, &allowances)?
        {
            return Ok((columns, allowances));
        }
        if let Some(columns) = repair::in_own_units(block, &allowances)?
            && tolerance::is_met(block, &columns, &allowances)?
        {
            return Ok((columns, allowances));
        }
        tried = allowances;
    }
    Err(blame::refusal(block, members, &tried)?)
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
