//! Cholesky's method with pivoting, for a matrix that may be singular.

use crate::draw::machinery::{DrawError, try_with_capacity};

/// A remaining variance up to this size, in the units of its component, gets no column of its own.
const NEGLIGIBLE: f64 = 1e-12;
/// The greatest entry that may remain when the last column has been taken out.
pub const LEFTOVER: f64 = 1e-8;

/// The row and the column of an entry.
pub type Position = (usize, usize);

/// An entry divided by the units of its row and its column. If the units are the standard
/// deviations, that is a correlation.
pub fn scaled(rows: &[Vec<f64>], units: &[f64], i: usize, j: usize) -> f64 {
    match rows[i][j] {
        0.0 => 0.0,
        variance if i == j && variance.sqrt() == units[i] => 1.0,
        covariance => covariance / units[i] / units[j],
    }
}

/// What remains of a symmetric matrix after some steps of the method: the covariance of the
/// components, given those that have been eliminated.
pub struct Remainder {
    len: usize,
    entries: Vec<f64>,
}

impl Remainder {
    /// The matrix whose entries on and below the diagonal `entry` gives.
    pub fn new(len: usize, entry: impl Fn(usize, usize) -> f64) -> Result<Self, DrawError> {
        let mut entries = try_with_capacity(len * len)?;
        for i in 0..len {
            entries.extend((0..len).map(|j| entry(i.max(j), i.min(j))));
        }
        Ok(Self { len, entries })
    }

    fn variance(&self, i: usize) -> f64 {
        self.entries[i * self.len + i]
    }

    /// The first component with the greatest variance, if that is not negligible.
    fn pivot(&self) -> Option<usize> {
        let greater = |best, i| if self.variance(i) > self.variance(best) { i } else { best };
        (0..self.len).reduce(greater).filter(|&pivot| self.variance(pivot) > NEGLIGIBLE)
    }

    /// Writes the factor's column for `pivot`, and subtracts that column's part of the matrix.
    fn eliminate(&mut self, pivot: usize, column: &mut [f64]) {
        let (len, root) = (self.len, self.variance(pivot).sqrt());
        let pivot_row = &self.entries[pivot * len..][..len];
        column.iter_mut().zip(pivot_row).for_each(|(slot, entry)| *slot = entry / root);
        for (row, &times) in self.entries.chunks_exact_mut(len).zip(&*column) {
            if times != 0.0 {
                row.iter_mut().zip(&*column).for_each(|(entry, term)| *entry -= times * term);
            }
            row[pivot] = 0.0;
        }
        self.entries[pivot * len..][..len].fill(0.0);
    }

    /// The columns of a factor, as many as the matrix has rank, with row i multiplied by `units[i]`.
    /// If the matrix is not positive semidefinite, it gives the entry at which that showed.
    pub fn factor(mut self, units: &[f64]) -> Result<Result<Vec<f64>, Position>, DrawError> {
        let len = self.len;
        let mut columns = try_with_capacity(len * len)?;
        while let Some(pivot) = self.pivot() {
            let start = columns.len();
            columns.resize(start + len, 0.0);
            let column = &mut columns[start..];
            self.eliminate(pivot, column);
            column.iter_mut().zip(units).for_each(|(entry, unit)| *entry *= unit);
            // A variance only ever falls, so one that is clearly negative settles the matter.
            let is_bad = |&i: &usize| self.variance(i) < -LEFTOVER || !column[i].is_finite();
            if let Some(i) = (0..len).find(is_bad) {
                return Ok(Err((i.min(pivot), i.max(pivot))));
            }
        }
        let excess = self.entries.iter().position(|entry| entry.is_nan() || entry.abs() > LEFTOVER);
        Ok(excess.map_or(Ok(columns), |at| Err((at / len, at % len))))
    }
}
