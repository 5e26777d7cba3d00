//! Why a block is no covariance, told by the entry that is most plainly wrong.

use super::cholesky::Position;
use super::repair::{
    MOST_SHARE, TWICE_SIX_DIGITS, above_diagonal, asymmetric_entry, greatest_rise, raised,
};
use super::tolerance::{RELATIVE, deviation};
use crate::draw::machinery::{DrawError, float_text};

/// What is wrong with a block that no repair has made accurate enough. `members` are its positions in the
/// whole matrix. The message counts rows and columns from 1.
pub fn fault(
    block: &[Vec<f64>],
    members: &[usize],
    allowances: &[f64],
) -> Result<String, DrawError> {
    let name = |(i, j): Position| {
        format!("row {}, column {} ({})", members[i] + 1, members[j] + 1, float_text(block[i][j]))
    };
    let indefinite = |fault: String| format!("a covariance (positive semidefinite), but {fault}");
    let asymmetric = |(i, j): Position| {
        format!("a covariance (symmetric), but {} differs from {}", name((i, j)), name((j, i)))
    };
    let expected = if let Some(i) = (0..block.len()).find(|&i| block[i][i] < -allowances[i]) {
        indefinite(format!("the variance in {} is negative", name((i, i))))
    } else if let Some(entry) = asymmetric_entry(block, allowances, RELATIVE) {
        asymmetric(entry)
    } else {
        let (entry, correlation) = greatest_correlation(block, allowances);
        // A difference this small is accepted, so it is blamed only if nothing else is wrong.
        let uneven = asymmetric_entry(block, allowances, TWICE_SIX_DIGITS);
        match (raised(block, allowances, MOST_SHARE)?, uneven) {
            (Ok(_), Some(entry)) if correlation <= 1.0 => asymmetric(entry),
            (Err(entry), _) if correlation <= 1.0 => indefinite(format!(
                "{} contradicts the other correlations, by more than rounding to six digits can",
                name(entry)
            )),
            _ => indefinite(format!(
                "{} is larger than the product of its two standard deviations",
                name(entry)
            )),
        }
    };
    Ok(expected)
}

/// The entry that is the greatest multiple of the most that its two variances permit, and that multiple.
fn greatest_correlation(block: &[Vec<f64>], allowances: &[f64]) -> (Position, f64) {
    let stretch = (1.0 + MOST_SHARE * greatest_rise(block)).sqrt();
    let most = |i: usize| libm::hypot(stretch * deviation(block, i), allowances[i].sqrt());
    let correlation = |(i, j): Position| ((i, j), block[i][j].abs() / most(i) / most(j));
    let greater =
        |best: (Position, f64), next: (Position, f64)| if next.1 > best.1 { next } else { best };
    above_diagonal(block.len()).map(correlation).fold(((0, 0), 0.0), greater)
}
