//! What a user can do about a refused matrix, if its fault comes from rounding.

use crate::draw::machinery::{DrawError, float_text, try_collect};

/// A test of a matrix.
type Test = fn(&[Vec<f64>]) -> Result<bool, DrawError>;

/// The end of the message for `rows`. The change that it advises has been tried, and works. It is
/// empty if no change does, which takes entries near the largest float.
///
/// `average` is that of `rows` with its transpose, and comes with whether it is accepted. `is_exact`
/// accepts only a matrix that needs no repair, and is quick to refuse one.
pub fn advice(
    rows: &[Vec<f64>],
    (average, is_accepted): (Vec<Vec<f64>>, bool),
    is_exact: Test,
) -> Result<String, DrawError> {
    const IF: &str = "; if that is only rounding error,";
    if is_accepted {
        return Ok(format!("{IF} average the matrix with its transpose"));
    }
    let is_symmetric = average == rows;
    let first = if is_symmetric { "" } else { " average the matrix with its transpose and" };
    Ok(least_addition(average, is_exact)?.map_or(String::new(), |amount| {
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
