//! The fast path of a hypergeometric with a mode from 10 to 99.

use crate::draw::maths::floor;
use crate::draw::methods::uniform::{one_to_two, unit};
use std::cell::Cell;

/// The rejection method H2PE, of Kachitvichyanukul and Schmeiser (1985). A trial picks a point
/// under an envelope that consists of a rectangle and two exponential tails. It is accepted if the
/// point also lies under the histogram of the probabilities. `rand_distr` computes the height of
/// the histogram anew in each trial, and this caches it. Every operation rounds as it does there.
pub struct H2pe {
    /// The numbers of items of the rarer kind, of the other kind, and in the smaller part.
    sizes: [u64; 3],
    mode: u64,
    /// The rectangle's edges, and the rates of the tails beyond them.
    edges: [f64; 2],
    rates: [f64; 2],
    /// The envelope's cumulative area at the end of the rectangle, of the left tail and of the
    /// right tail.
    areas: [f64; 3],
    /// The histogram's height at each count, or 0 until a trial needs it.
    heights: [Cell<f64>; 256],
}

impl H2pe {
    pub fn new(population: u64, rare: u64, part: u64, mode: u64) -> Self {
        let other = population - rare;
        let [all, rare_f, other_f, part_f, spare, m] =
            [population, rare, other, part, other - part, mode].map(|count| count as f64);
        let variance = (all - part_f) * part_f * rare_f * other_f / ((all - 1.0) * all * all);
        let radius = 1.5 * variance.sqrt() + 0.5;
        let [left, right] = [m - radius + 0.5, m + radius + 0.5];

        let logs = |counts: [f64; 4]| counts.map(log_factorial).into_iter();
        let peak: f64 = logs([m, rare_f - m, part_f - m, spare + m]).sum();
        let height = |counts| libm::exp(logs(counts).fold(peak, |sum, log| sum - log));
        let unpicked = |x: f64| [rare_f - x + 1.0, part_f - x + 1.0];
        let ([a, b], [c, d]) = (unpicked(left), unpicked(right));
        let rates = [left * (spare + left) / (a * b), c * d / (right * (spare + right))]
            .map(|ratio| -libm::log(ratio));
        let with_left =
            2.0 * radius + height([left, rare_f - left, part_f - left, spare + left]) / rates[0];
        let with_right = with_left + height([right - 1.0, c, d, spare + right - 1.0]) / rates[1];
        Self {
            sizes: [rare, other, part],
            mode,
            edges: [left, right],
            rates,
            areas: [2.0 * radius, with_left, with_right],
            heights: [const { Cell::new(0.0) }; 256],
        }
    }

    /// Draws the count of the rarer kind in the smaller part. It gives `None` if the pairs run out,
    /// or if a trial falls outside the possible counts or the cache.
    #[inline(always)]
    pub fn sample(&self, pairs: &mut &[u64]) -> Option<u64> {
        let Self { edges, rates, areas, sizes: [rare, _, part], .. } = *self;
        loop {
            let (&[u, v], rest) = pairs.split_first_chunk()?;
            *pairs = rest;
            let (u, v) = ((one_to_two(u) - 1.0) * areas[2], unit(v));
            let (x, level) = if u <= areas[0] {
                (edges[0] + u, v)
            } else {
                let side = usize::from(u > areas[1]);
                let outwards = libm::log(v) / rates[side] * [1.0, -1.0][side];
                (edges[side] + outwards, v * (u - areas[side]) * rates[side])
            };
            let count = (0.0..=rare.min(part).min(255) as f64).contains(&x).then(|| floor(x))?;
            if level <= self.height(count as u8) {
                return Some(count as u64);
            }
        }
    }

    #[inline(always)]
    fn height(&self, count: u8) -> f64 {
        let kept = &self.heights[usize::from(count)];
        if kept.get() == 0.0 {
            kept.set(self.ratio(count.into()));
        }
        kept.get()
    }

    /// The probability of `count` divided by that of the mode.
    #[cold]
    fn ratio(&self, count: u64) -> f64 {
        let [rare, other, part] = self.sizes;
        (count.min(self.mode) + 1..=count.max(self.mode)).fold(1.0, |ratio, i| {
            let up = (rare - i + 1) as f64 * (part - i + 1) as f64;
            let down = i as f64 * (other - part + i) as f64;
            if count > self.mode { ratio * up / down } else { ratio * down / up }
        })
    }
}

/// The logarithm of x!. Stirling's series is more accurate for larger arguments, so it is applied
/// to x + 3, and the three extra factors are divided out.
fn log_factorial(x: f64) -> f64 {
    const LOG_ROOT_TAU: f64 = 0.9189385332046728;
    let higher = x + 3.0;
    let series = (higher + 0.5) * libm::log(higher) - higher + LOG_ROOT_TAU + 1.0 / (12.0 * higher);
    series - libm::log(higher * (x + 2.0) * (x + 1.0))
}
