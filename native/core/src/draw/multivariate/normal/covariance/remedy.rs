//! What a user can do about a refused matrix, if its fault comes from rounding.

use super::repair::above_diagonal;
use crate::draw::machinery::{DrawError, float_text, try_collect, try_with_capacity};

/// A test of a matrix.
type Test = fn(&[Vec<f64>]) -> Result<bool, DrawError>;

/// The end of the message for `rows`. The change that it advises has been tried, and works. It is
/// empty if no change does, which takes entries near the largest float.
///
/// `is_accepted` may repair a matrix. `is_exact` does not, and is much quicker to refuse one.
pub fn advice(rows: &[Vec<f64>], is_accepted: Test, is_exact: Test) -> Result<String, DrawError> {
    const IF: &str = "; if that is only rounding error,";
    let len = rows.len();
    let mut mean = try_with_capacity(len)?;
    for (i, row) in rows.iter().enumerate() {
        let entry =
            |j: usize| if row[j] == rows[j][i] { row[j] } else { (row[j] + rows[j][i]) / 2.0 };
        mean.push(try_collect((0..len).map(entry))?);
    }
    let is_symmetric = above_diagonal(len).all(|(i, j)| rows[i][j] == rows[j][i]);
    if !is_symmetric && is_accepted(&mean)? {
        return Ok(format!("{IF} average the matrix with its transpose"));
    }
    let first = if is_symmetric { "" } else { " average the matrix with its transpose and" };
    Ok(least_addition(mean, is_exact)?.map_or(String::new(), |amount| {
        format!("{IF}{first} add {} to the diagonal", float_text(amount))
    }))
}

/// The least of the amounts ... 0.5, 1, 2, 5, 10 ... that makes a covariance of the symmetric `rows`
/// when added to the diagonal. A bisection finds it in 11 trials.
fn least_addition(mut rows: Vec<Vec<f64>>, is_exact: Test) -> Result<Option<f64>, DrawError> {
    let variances = try_collect((0..rows.len()).map(|i| rows[i][i]))?;
    let (mut too_little, mut enough, mut found) = (3 * -308, 3 * 308, None);
    while enough - too_little > 1 {
        let middle = i32::midpoint(too_little, enough);
        // Parsing gives the very float that the user will get by typing the amount.
        let text = format!("{}e{}", [1, 2, 5][middle.rem_euclid(3) as usize], middle.div_euclid(3));
        let amount: f64 = text.parse().expect("a float");
        (0..rows.len()).for_each(|i| rows[i][i] = variances[i] + amount);
        if is_exact(&rows)? {
            (enough, found) = (middle, Some(amount));
        } else {
            too_little = middle;
        }
    }
    Ok(found)
}
