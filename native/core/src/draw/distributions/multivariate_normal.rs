//! The multivariate normal: the means plus a factor of the covariance times standard normals.

use super::variates::normal;
use crate::draw::machinery::{
    Entry, Invalid, Param, Sampler, Spec, entry, refuse, try_collect, try_with_capacity,
};

pub const MULTIVARIATE_NORMAL: Entry =
    entry("multivariate_normal", &["Means", "CovarianceRows"], |p| {
        let means = match &p.values[0] {
            Param::Numbers(means) if !means.is_empty() => try_collect(means.iter().copied())?,
            _ => return refuse(0, "a list of one or more numbers"),
        };
        let len = means.len();
        let columns = match &p.values[1] {
            Param::Rows(rows) if rows.len() == len && rows.iter().all(|row| row.len() == len) => {
                factor(rows)?
            }
            _ => return refuse(1, format!("a list of {len} lists of {len} numbers")),
        };
        let reads = (columns.len() / len) as f64 / len as f64;
        let spec = Spec::floats(15 + len as u64, reads).of_pairs().in_rows(len);
        p.keep(Sampler::new(spec, move |reader, cells| {
            len * reader.times(
                cells.len() / len,
                #[inline(always)]
                |reader, i| {
                    let row = &mut cells[i * len..][..len];
                    let add = |row: &mut [u64], terms: &[f64], times: f64| {
                        for (cell, term) in row.iter_mut().zip(terms) {
                            *cell = (f64::from_bits(*cell) + times * term).to_bits();
                        }
                    };
                    // The means come last, so that a large one rounds the sum only once.
                    row.fill(0);
                    columns.chunks_exact(len).for_each(|column| add(row, column, normal(reader)));
                    add(row, &means, 1.0);
                },
            )
        }))
    });

/// The share of a variance below which what is left of it counts as rounding.
const SPENT: f64 = 1e-12;
/// How far a correlation may lie from that of a true covariance.
const TOLERANCE: f64 = 1e-8;

/// The columns of a matrix that gives `rows` when multiplied by its transpose, one for each of its
/// rank. This is Cholesky's method on the correlations, with the largest remaining variance first.
fn factor(rows: &[Vec<f64>]) -> Result<Vec<f64>, Invalid> {
    let (len, indefinite) = (rows.len(), || refuse(1, "a covariance (positive semidefinite)"));
    let deviations = try_collect((0..len).map(|i| rows[i][i].sqrt()))?;
    let correlation = |i: usize, j: usize| match rows[i][j] {
        0.0 => 0.0,
        variance if i == j => variance.signum(),
        covariance => covariance / deviations[i] / deviations[j],
    };
    let mut left = try_with_capacity(len * len)?;
    for (i, j) in (0..len).flat_map(|i| (0..len).map(move |j| (i, j))) {
        if (correlation(i, j) - correlation(j, i)).abs() > TOLERANCE {
            return refuse(1, "a covariance (symmetric)");
        }
        left.push(correlation(i.max(j), i.min(j)));
    }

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
            column[i] *= deviations[i];
        }
    }
    let is_spent = left.iter().all(|entry| entry.abs() <= TOLERANCE);
    if is_spent && columns.iter().all(|entry| entry.is_finite()) {
        Ok(columns)
    } else {
        indefinite()
    }
}
