//! The multivariate normal distribution.

mod covariance;

use crate::draw::machinery::{
    Distribution, Invalid, Param, Params, Profile, Reader, Words, refuse, try_collect,
};
use crate::draw::methods::ziggurat::normal;
use crate::generator::Algorithm;
use std::borrow::Cow;

/// The multivariate normal distribution with the means m and the covariance matrix C. If C is
/// invertible, its density is exp(-(x - m)ᵀ C⁻¹ (x - m) / 2) / sqrt(det(2π C)). If not, its values
/// lie in a subspace through m.
///
/// It is drawn as m + F z, where z is a vector of standard normals and F is a *factor* of the
/// covariance: a matrix with F Fᵀ = C.
pub struct MultivariateNormal<'a> {
    means: Vec<f64>,
    /// The factor's columns, one after another. A covariance gives as many as it has rank.
    /// Each number is little-endian bytes, so that it can stay in the caller's binary.
    columns: Cow<'a, [[u8; 8]]>,
}

impl<'a> Distribution<'a> for MultivariateNormal<'a> {
    const NAME: &'static str = "multivariate_normal";
    const PARAMS: &'static [&'static str] = &["Means", "CovarianceRows"];
    type Value = Vec<f64>;

    fn new(params: &Params<'_, 'a>) -> Result<Self, Invalid> {
        const MEANS: &str = "a list of one or more numbers";
        let means = match params.list(0, MEANS, f64::is_finite)? {
            [] => return refuse(0, MEANS),
            means => try_collect(means.iter().copied())?,
        };
        let len = means.len();
        match &params.values[1] {
            Param::Rows(rows) if rows.len() == len && rows.iter().all(|row| row.len() == len) => {
                Ok(Self { means, columns: factor(rows)?.into() })
            }
            Param::Bytes(factor) if factor.len().is_multiple_of(8 * len) => {
                Ok(Self { means, columns: factor.as_chunks().0.into() })
            }
            _ => refuse(
                1,
                format!(
                    "a list of {len} lists of {len} numbers, or {{factor, Rows}} with {len} lists of numbers that are equally long"
                ),
            ),
        }
    }

    fn profile(&self) -> Profile {
        let len = self.means.len();
        let columns = self.columns.len() / len;
        let reads = columns as f64 / len as f64;
        // A factor that the caller gives may have more columns than rows.
        let nanos = 15 * columns.div_ceil(len).max(1) + columns.max(len);
        Profile::floats(nanos as u64, reads).of_pairs().in_rows(len)
    }

    fn sample(&self, reader: &mut Reader) -> Vec<f64> {
        let mut row = vec![0.0; self.means.len()];
        self.draw_into(reader, &mut row);
        row
    }

    /// The plain draw, without a new vector for each row.
    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        out.fill(0.0);
        reader.each_row(
            out,
            self.means.len(),
            #[inline(always)]
            |reader, row| self.draw_into(reader, row),
        )
    }
}

impl MultivariateNormal<'_> {
    /// `row` starts as zeros. The means come last, so that a large one rounds the sum only once.
    ///
    /// It needs no check for an interrupt. A row of 1,000 components takes under a millisecond, and
    /// [`Reader::in_blocks`] checks after each batch, which is a single row at that size.
    #[inline(always)]
    fn draw_into(&self, reader: &mut Reader, row: &mut [f64]) {
        for column in self.columns.chunks_exact(row.len()) {
            let z = normal(reader);
            row.iter_mut()
                .zip(column)
                .for_each(|(sum, entry)| *sum += z * f64::from_le_bytes(*entry));
        }
        row.iter_mut().zip(&self.means).for_each(|(sum, mean)| *sum += mean);
    }
}

/// Replaces the means in `row` with one draw from the `words` of `algorithm`. `factor` has the rows of a
/// factor one after another, and `normals` is scratch space as long as one of them.
///
/// It gives the bits of [`MultivariateNormal`], but needs no set-up, which would take longer than the draw.
pub fn draw_from_factor(
    algorithm: Algorithm,
    words: &mut dyn Words,
    (factor, normals): (&[f64], &mut [f64]),
    row: &mut [f64],
) {
    let mut reader = Reader::of_words(words, algorithm.bits());
    normals.fill_with(|| normal(&mut reader));
    for (i, mean) in row.iter_mut().enumerate() {
        let entries = factor[i * normals.len()..].iter().zip(&*normals);
        *mean += entries.fold(0.0, |sum, (entry, z)| sum + z * entry);
    }
}

/// The factor of a covariance. As [`Param::Bytes`] it stands in for the rows, and gives the same draws.
///
/// Multiplied by its transpose, it matches each entry to 0.0005 of the product of the entry's two standard
/// deviations, plus a small allowance for components whose entries may be all rounding error. A matrix that
/// can't be matched so is refused, with the entry to blame and a change that would get it accepted.
///
/// # Panics
///
/// If a row is shorter than the number of rows.
pub fn factor(rows: &[Vec<f64>]) -> Result<Vec<[u8; 8]>, Invalid> {
    Ok(try_collect(covariance::factor(rows)?.into_iter().map(f64::to_le_bytes))?)
}
