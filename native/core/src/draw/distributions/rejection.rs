//! Rejection methods whose trial reads two pairs. A bulk draw makes a column of trials at a time,
//! and keeps those that are accepted.

use super::continuous::FEW;
use crate::draw::machinery::{Law, Reader};
use crate::draw::maths::{COLUMN, Column};

/// The outcome of a rejected trial. No value is negative.
pub const REJECTED: f64 = -1.0;

pub trait Rejection {
    /// Makes trials until one is accepted. This defines the values.
    fn sample(&self, reader: &mut Reader) -> f64;

    fn variate(pair: u64) -> f64;

    /// For each trial its value, or [`REJECTED`], or NaN if it is too close to call.
    fn trials(&self, first: &Column, second: &Column) -> Column;

    fn cell(value: f64) -> u64;
}

pub struct Trials<R>(pub R);

impl<R: Rejection> Law for Trials<R> {
    #[inline(always)]
    fn one(&self, reader: &mut Reader) -> u64 {
        R::cell(self.0.sample(reader))
    }

    fn many(&self, reader: &mut Reader, cells: &mut [u64]) -> usize {
        let (mut first, mut second) = (Column::new(reader.path), Column::new(reader.path));
        let mut filled = 0;
        while filled < cells.len() && !reader.is_spent() {
            let trials = reader.peek().as_chunks::<2>().0;
            let trials = &trials[..trials.len().min(COLUMN).min(cells.len() - filled)];
            let mut settled = 0;
            if trials.len() >= FEW {
                for (i, &[a, b]) in trials.iter().enumerate() {
                    (first[i], second[i]) = (R::variate(a), R::variate(b));
                }
                let outcomes = self.0.trials(&first, &second).values;
                for &outcome in
                    outcomes[..trials.len()].iter().take_while(|outcome| !outcome.is_nan())
                {
                    cells[filled] = R::cell(outcome);
                    filled += usize::from(outcome >= 0.0);
                    settled += 1;
                }
                reader.consume(2 * settled);
            }
            if settled < trials.len().max(1) {
                cells[filled] = self.one(reader);
                filled += 1;
            }
        }
        filled
    }
}
