//! The alias table, by Vose's construction.
//!
//! The table is plain bytes, unlike `rand_distr`'s, so that a prepared distribution can be stored
//! and sent to other nodes. In that stored form the weights follow the table, as little-endian
//! `f64`. Version 1 of the storage format has only the table.

use crate::draw::machinery::{DrawError, STRONG_BITS, try_collect, try_with_capacity};

/// A column of the table: a little-endian `u64` threshold, then a `u32` alias.
pub type Column = [u8; 12];

/// The threshold of a column that its own value fills.
const FULL: f64 = (1u64 << STRONG_BITS) as f64;

/// The alias table for fewer than 2^32 weights that are finite, 0 or more, and not all 0.
pub fn table(weights: &[f64]) -> Result<Vec<Column>, DrawError> {
    let mut columns = try_collect(weights.iter().map(|_| Column::default()))?;
    build(weights, &mut columns)?;
    Ok(columns)
}

/// Fills each column whose height is below 1 with part of a taller one, which becomes its alias.
/// The taller one may then be below 1 itself.
fn build(weights: &[f64], columns: &mut [Column]) -> Result<(), DrawError> {
    // Dividing by the largest weight first keeps the sum finite.
    let (len, largest) = (weights.len(), weights.iter().copied().fold(0.0, f64::max));
    let sum: f64 = weights.iter().map(|weight| weight / largest).sum();
    // The short and the tall columns are kept on two stacks, as linked lists. Each entry has the
    // height of a column, and the index of the next column on the same stack.
    let mut places =
        try_collect(weights.iter().map(|weight| (weight / largest * len as f64 / sum, None)))?;
    let (mut short, mut tall) = (None, None);
    for (i, (height, under)) in (0u32..).zip(&mut places) {
        columns[i as usize] = column(1.0, i);
        *under = if *height < 1.0 { &mut short } else { &mut tall }.replace(i);
    }
    while let (Some(low), Some(high)) = (short, tall) {
        let (low_height, height);
        ((low_height, short), (height, tall)) = (places[low as usize], places[high as usize]);
        columns[low as usize] = column(low_height, high);
        let left = (height + low_height) - 1.0;
        places[high as usize] =
            (left, if left < 1.0 { &mut short } else { &mut tall }.replace(high));
    }
    Ok(())
}

fn column(height: f64, alias: u32) -> Column {
    let mut column = [0; 12];
    column[..8].copy_from_slice(&((height * FULL) as u64).to_le_bytes());
    column[8..].copy_from_slice(&alias.to_le_bytes());
    column
}

/// The stored form of these weights, which are as [`table`] needs them.
pub fn stored(weights: &[f64]) -> Result<Vec<u8>, DrawError> {
    let mut bytes = try_with_capacity(weights.len() * (size_of::<Column>() + 8))?;
    bytes.resize(weights.len() * size_of::<Column>(), 0);
    build(weights, bytes.as_chunks_mut().0)?;
    weights.iter().for_each(|weight| bytes.extend(weight.to_le_bytes()));
    Ok(bytes)
}

/// The table and the weights, if any, in the stored form for `len` items.
#[inline]
pub fn split(len: usize, stored: &[u8]) -> Result<(&[Column], &[[u8; 8]]), DrawError> {
    match stored.split_at_checked(len.saturating_mul(size_of::<Column>())) {
        Some((table, weights)) if len > 0 && (weights.is_empty() || weights.len() == 8 * len) => {
            Ok((table.as_chunks().0, weights.as_chunks().0))
        }
        _ => Err(DrawError::BadTable),
    }
}

/// The weights in a stored form. From a table alone they come as shares, rounded to 2^-56.
pub fn recover(len: usize, stored: &[u8]) -> Result<Vec<f64>, DrawError> {
    let (columns, kept) = split(len, stored)?;
    let mut weights = try_collect(kept.iter().map(|&weight| f64::from_le_bytes(weight)))?;
    if weights.is_empty() {
        weights = try_collect(columns.iter().map(|_| 0.0))?;
        for (own, &column) in columns.iter().enumerate() {
            let (threshold, alias) = parts(column);
            weights[own] += threshold as f64;
            *weights.get_mut(alias as usize).ok_or(DrawError::BadTable)? += FULL - threshold as f64;
        }
    }
    let is_weight = |weight: &f64| (0.0..=f64::MAX).contains(weight);
    if weights.iter().all(is_weight) { Ok(weights) } else { Err(DrawError::BadTable) }
}

/// The threshold and the alias of a column.
#[inline(always)]
pub fn parts([threshold @ .., a, b, c, d]: Column) -> (u64, u64) {
    (u64::from_le_bytes(threshold), u32::from_le_bytes([a, b, c, d]).into())
}
