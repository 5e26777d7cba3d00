//! The geometric distribution. `rand_distr` defines the values, by the method of Bringmann and
//! Friedrich (2013): it counts whole stretches of 2^k failures, and draws the rest by rejection.
//!
//! Each of its branches is a coin toss, which the CPU guesses wrong about once a draw. So a bulk
//! draw runs it as a machine that takes one pair at a time, and has no branch.

use super::inversion::WORTH_A_TABLE;
use super::variates::CHECKED;
use crate::draw::machinery::{Entry, Law, Reader, Spec, entry};
use rand_distr::Distribution;
use std::cell::OnceCell;
use std::hint::select_unpredictable as pick;

pub const GEOMETRIC: Entry = entry("geometric", &["P"], |p| {
    // The sampler works with 1 - P, which keeps four digits of the smallest P.
    let chance =
        p.such_that(0, "a number from 1.0e-12 to 1", |chance| (1e-12..=1.0).contains(&chance))?;
    let failures = rand_distr::Geometric::new(chance).expect(CHECKED);
    let spec = Spec::integers(200, if chance >= LIKELY { 1.0 } else { 3.5 });
    p.serve(spec.of_pairs(), Geometric { chance, failures, stretches: OnceCell::new() })
});

/// From this chance on, each trial is made.
const LIKELY: f64 = 2.0 / 3.0;
/// A pair's top 53 bits over this are its uniform.
const UNIT: f64 = (1u64 << 53) as f64;

struct Geometric {
    chance: f64,
    failures: rand_distr::Geometric,
    stretches: OnceCell<Box<Stretches>>,
}

impl Law for Geometric {
    fn one(&self, reader: &mut Reader) -> u64 {
        self.failures.sample(&mut reader.rng()) + 1
    }

    fn many(&self, reader: &mut Reader, cells: &mut [u64]) -> usize {
        let pairs = reader.peek();
        let (filled, read) = if self.chance >= LIKELY {
            trial_by_trial(self.chance, pairs, cells)
        } else if pairs.len() >= WORTH_A_TABLE || self.stretches.get().is_some() {
            self.stretches.get_or_init(|| Box::new(Stretches::new(self.chance))).run(pairs, cells)
        } else {
            return reader.each(cells, |reader| self.one(reader));
        };
        reader.consume(read);
        cells.get_mut(filled).map_or(filled, |cell| {
            *cell = self.one(reader);
            filled + 1
        })
    }
}

/// The cells that these pairs settle, and the pairs that those take.
fn trial_by_trial(chance: f64, pairs: &[u64], cells: &mut [u64]) -> (usize, usize) {
    let (last_success, pairs) = ((chance * UNIT) as u64, &pairs[..pairs.len().min(cells.len())]);
    let (mut filled, mut trials) = (0, 0);
    for &pair in pairs {
        let success = pair >> 11 <= last_success;
        cells[filled] = trials + 1;
        filled += usize::from(success);
        trials = pick(success, 0, trials + 1);
    }
    (filled, pairs.len() - trials as usize)
}

struct Stretches {
    /// A stretch is 2^k trials.
    k: u32,
    /// The uniforms below this fail a whole stretch.
    whole: u64,
    /// For each value of the top eight bits of a rest: uniforms below this accept it.
    accepted: [u64; 256],
    /// Uniforms this much higher reject it.
    doubt: u64,
}

impl Stretches {
    fn new(chance: f64) -> Self {
        let (mut k, mut whole) = (1, (1.0 - chance) * (1.0 - chance));
        while whole > 0.5 {
            (k, whole) = (k + 1, whole * whole);
        }
        // A power by repeated squaring is off by about its exponent times the rounding of one product.
        let error = 1e-12 + (1u64 << k) as f64 * 4e-16;
        let (slope, shared) = (libm::log(1.0 - chance), 1u64 << k.max(8) >> 8);
        let power = |rest: u64| libm::exp(slope * rest as f64);
        let accepted =
            std::array::from_fn(|i| ((power((i as u64 + 1) * shared - 1) - error) * UNIT) as u64);
        let doubt = ((1.0 - power(shared - 1) + 3.0 * error) * UNIT) as u64;
        Self { k, whole: (whole * UNIT).ceil() as u64, accepted, doubt }
    }

    /// As [`trial_by_trial`]. It stops before a draw with a trial that is too close to call.
    fn run(&self, pairs: &[u64], cells: &mut [u64]) -> (usize, usize) {
        let Self { k, whole, doubt, .. } = *self;
        let (mask, coarse) = ((1 << k) - 1, k.saturating_sub(8));
        // A draw counts stretches, and then alternates between proposing a rest and testing it.
        let (mut counting, mut testing) = (true, false);
        let (mut filled, mut read, mut stretches, mut rest) = (0, 0, 0, 0);
        for (i, &pair) in pairs.iter().enumerate() {
            let (u, bound) = (pair >> 11, self.accepted[(rest >> coarse) as usize & 255]);
            if filled == cells.len() || pick(testing, u.wrapping_sub(bound), u64::MAX) < doubt {
                break;
            }
            let (done, longer) = (testing & (u < bound), counting & (u < whole));
            cells[filled] = stretches + rest + 1;
            filled += usize::from(done);
            read = pick(done, i + 1, read);
            stretches = pick(done, 0, pick(longer, stretches + mask + 1, stretches));
            (counting, testing, rest) = (done | longer, !(counting | testing), pair & mask);
        }
        (filled, read)
    }
}
