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
    write_table(weights, &mut columns);
    Ok(columns)
}

/// Writes what [`table`] returns into `columns`, and allocates nothing.
///
/// # Panics
///
/// If there is not one column for each weight.
#[inline]
pub fn write_table(weights: &[f64], columns: &mut [Column]) {
    assert_eq!(weights.len(), columns.len());
    // Dividing by the largest weight first keeps the sum finite.
    let largest = weights.iter().fold(0.0, |most, &next| if next > most { next } else { most });
    let sum: f64 = weights.iter().map(|weight| weight / largest).sum();
    let (mut short, mut tall) = (Stack::EMPTY, Stack::EMPTY);
    for (i, weight) in (0..).zip(weights) {
        let height = weight / largest * weights.len() as f64 / sum;
        if height < 1.0 { short.push(columns, i, height) } else { tall.push(columns, i, height) }
    }
    // Each column whose height is below 1 is filled with part of a taller one, which becomes its
    // alias. That goes on until the taller one is below 1 itself.
    while let Some((high, mut height)) = tall.pop(columns) {
        while height >= 1.0
            && let Some((low, low_height)) = short.pop(columns)
        {
            columns[low as usize] = column(low_height, high);
            height = (height + low_height) - 1.0;
        }
        if height < 1.0 {
            short.push(columns, high, height);
        } else {
            columns[high as usize] = column(1.0, high);
        }
    }
    // What is left falls short of 1 only by rounding.
    while let Some((own, _)) = short.pop(columns) {
        columns[own as usize] = column(1.0, own);
    }
}

/// A stack of unfinished columns, by the index of its top. It is a linked list within the table: such
/// a column has its height in place of the threshold, and the next index in place of the alias.
struct Stack(u32);

impl Stack {
    const EMPTY: Self = Self(u32::MAX);

    #[inline(always)]
    fn push(&mut self, columns: &mut [Column], index: u32, height: f64) {
        columns[index as usize] = from_parts(height.to_bits(), self.0);
        self.0 = index;
    }

    #[inline(always)]
    fn pop(&mut self, columns: &[Column]) -> Option<(u32, f64)> {
        let (index, (height, under)) = (self.0, parts(*columns.get(self.0 as usize)?));
        self.0 = under as u32;
        Some((index, f64::from_bits(height)))
    }
}

#[inline(always)]
fn column(height: f64, alias: u32) -> Column {
    from_parts((height * FULL) as i64 as u64, alias)
}

#[inline(always)]
fn from_parts(threshold: u64, alias: u32) -> Column {
    let mut column = [0; 12];
    column[..8].copy_from_slice(&threshold.to_le_bytes());
    column[8..].copy_from_slice(&alias.to_le_bytes());
    column
}

/// The stored form of these weights, which are as [`table`] needs them.
pub fn stored(weights: &[f64]) -> Result<Vec<u8>, DrawError> {
    let mut bytes = try_with_capacity(weights.len() * (size_of::<Column>() + 8))?;
    bytes.resize(weights.len() * size_of::<Column>(), 0);
    write_table(weights, bytes.as_chunks_mut().0);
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

/// The table in the stored form for `len` items, if every alias in it is one of their positions.
pub fn checked(len: usize, stored: &[u8]) -> Result<&[Column], DrawError> {
    let (columns, _) = split(len, stored)?;
    let is_intact = columns.iter().all(|&column| parts(column).1 < len as u64);
    if is_intact { Ok(columns) } else { Err(DrawError::BadTable) }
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
