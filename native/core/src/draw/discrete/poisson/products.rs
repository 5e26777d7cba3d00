//! Knuth's method in bulk.
//!
//! A draw starts where the last one ended, so draws can't simply be made side by side. Instead the
//! lanes find the count of a draw from *every* pair of a window, and the draws then hop from one start
//! to the next. Most of those counts are never used, but no multiplication waits for a comparison, and
//! the CPU has no branch to mispredict.
//!
//! The lanes work with logarithms in 32-bit integers, where the plain draw multiplies floats. Each
//! uniform u has a *cost* of -log2(u), and a draw counts how many costs it can pay from a *budget* of
//! -log2(limit). A draw that has so little left that an error in the costs could decide it is left to
//! the plain draw, and so is a rare long one.

use crate::draw::machinery::Reader;
use std::f64::consts::LOG2_E;

/// The number of pairs whose counts are found at a time.
const WINDOW: usize = 256;
/// The number of draws that are counted side by side, in several registers.
const SIDE_BY_SIDE: usize = 32;
/// Costs and budgets are in units of 2^-16, and are shifted left to leave this many low bits free.
const STEP_BITS: u32 = 5;
/// The most costs that the lanes subtract from one budget. It is also the mask of the free bits.
const MOST_STEPS: usize = (1 << STEP_BITS) - 1;
/// The units in a cost of 1.
const UNITS: f64 = 65536.0;
/// The most by which [`cost`] is off for a uniform of 31 bits.
const COST_ERROR: f64 = 1.5e-4;
/// The count of a draw that is left to the plain method.
const UNDECIDED: u32 = u32::MAX;

/// Makes the draws that `plain` would, which counts the products that are above `limit`, or exp(-`mean`).
pub fn fill(
    reader: &mut Reader,
    out: &mut [u64],
    mean: f64,
    limit: f64,
    plain: impl Fn(&mut Reader) -> u64,
) -> usize {
    let (lanes, mut counts) = (Lanes::new(mean, limit), [UNDECIDED; WINDOW]);
    // The window's place in the block is kept as the number of pairs that were unread at its start.
    let mut unread_at_start = reader.peek().len() + WINDOW;
    reader.each(
        out,
        #[inline(always)]
        |reader| {
            let pairs = reader.peek();
            let mut start = unread_at_start - pairs.len();
            if start >= WINDOW {
                reader.path.widen(
                    #[inline(always)]
                    || lanes.count_from_each(pairs, &mut counts),
                );
                (unread_at_start, start) = (pairs.len(), 0);
            }
            match counts[start] {
                UNDECIDED => reader.out_of_line(&plain),
                count => {
                    reader.consume(count as usize + 1);
                    count.into()
                }
            }
        },
    )
}

struct Lanes {
    /// The number of costs that are subtracted. About one draw in a hundred needs more.
    steps: u32,
    /// The budget is too large by a margin for errors, so a cost that it can't pay surely ends the draw.
    budget: u32,
    /// If at least this much is left after a cost, the plain draw's product is surely above the limit.
    sure: u32,
}

impl Lanes {
    fn new(mean: f64, limit: f64) -> Self {
        let steps = (mean + 2.5 * mean.sqrt() + 2.0).min(MOST_STEPS as f64) as u32;
        // Cutting a uniform to 31 bits moves a product by up to 2^-31. Near the limit, that moves its
        // logarithm by less than 2^-30 / limit.
        let error = COST_ERROR + 1.0 / (f64::from(1 << 30) * limit);
        let margin = f64::from(steps) * error;
        let rounded_up = |cost: f64| ((cost * UNITS) as u32 + 1) << STEP_BITS;
        Self {
            steps,
            budget: rounded_up(mean * LOG2_E + margin),
            sure: rounded_up(2.0 * margin + 1.0 / UNITS),
        }
    }

    /// For each of the first pairs, writes the count of a draw that starts there.
    ///
    /// The free bits of what is left of a budget hold the number of steps that remain, so each step
    /// subtracts its cost and 1 more. An overdrawn budget wraps round to a huge number. The least of
    /// the remainders is therefore the one after the last cost that was paid, and tells its step too.
    #[inline(always)]
    fn count_from_each(&self, pairs: &[u64], counts: &mut [u32; WINDOW]) {
        // Past the last pair the steps cost nothing, so a draw that would read on stays undecided.
        let mut charges = [1; WINDOW + MOST_STEPS + 1];
        // In a single loop, the 64-bit pairs would leave half of each register empty for the costs.
        charges.iter_mut().zip(pairs).for_each(|(top, &pair)| *top = (pair >> 33) as u32);
        for charge in charges.iter_mut().take(pairs.len()) {
            *charge = (cost(*charge) << STEP_BITS) + 1;
        }
        let groups = counts.as_chunks_mut::<SIDE_BY_SIDE>().0;
        for (first, counts) in (0..pairs.len()).step_by(SIDE_BY_SIDE).zip(groups) {
            let mut left = [self.budget + self.steps; SIDE_BY_SIDE];
            // This is the least only if no cost is paid, and a count of 0 is sure whatever the budget.
            let mut least = left.map(|whole| whole + self.sure);
            for charges in charges[first..].windows(SIDE_BY_SIDE).take(self.steps as usize) {
                for lane in 0..SIDE_BY_SIDE {
                    left[lane] = left[lane].wrapping_sub(charges[lane]);
                    least[lane] = least[lane].min(left[lane]);
                }
            }
            for (count, least) in counts.iter_mut().zip(least) {
                let unused = least & MOST_STEPS as u32;
                let is_decided = least >= self.sure && unused > 0;
                *count = if is_decided { self.steps - unused } else { UNDECIDED };
            }
        }
    }
}

/// -log2 of the uniform that has these `top` 31 bits, in [`UNITS`]. The bits are first made odd, so that
/// the cost is 31 at most.
#[inline(always)]
fn cost(top: u32) -> u32 {
    /// The polynomial that equals log2 at the five Chebyshev nodes from 1 to 2, highest power first.
    const LOG2: [f32; 5] = [-0.078_440_67, 0.626_032_2, -2.078_335_3, 4.029_211_5, -2.498_353_2];
    /// The last bit of a float near this number is worth one unit, so adding it converts to units.
    const ROUNDER: f32 = 192.0;

    let bits = ((top | 1) as i32 as f32).to_bits();
    let mantissa = f32::from_bits(bits & 0x7f_ffff | 1f32.to_bits());
    // Estrin's scheme has a shorter chain of dependent operations than Horner's.
    let ([a, b, c, d, e], square) = (LOG2, mantissa * mantissa);
    let log = (a * square + (b * mantissa + c)) * square + (d * mantissa + e);
    let fraction = (log + ROUNDER).to_bits() as i32 - ROUNDER.to_bits() as i32;
    let whole = (127 + 31 - (bits >> 23)) as i32;
    (whole * UNITS as i32 - fraction).max(0) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It tries the least uniforms, the largest, and enough others to give every mantissa.
    #[test]
    fn a_cost_is_within_its_stated_error() {
        let largest = (1 << 31) - (1 << 12)..1 << 31;
        for top in (1..1 << 12).chain((1 << 30..1 << 31).step_by(1 << 7)).chain(largest) {
            let exact = 31.0 - f64::from(top | 1u32).log2();
            let error = f64::from(cost(top)) / UNITS - exact;
            assert!(error.abs() < COST_ERROR, "{top} is off by {error}");
        }
    }
}
