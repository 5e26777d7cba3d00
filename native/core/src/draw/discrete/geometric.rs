//! The geometric distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::CHECKED;
use rand_distr::Distribution as _;
use std::array;
use std::cell::OnceCell;
use std::f32::consts::LN_2;
use std::hint::select_unpredictable as pick;

/// From this probability of success on, every trial is simulated.
const LIKELY: f64 = 2.0 / 3.0;
/// A pair's uniform is its top 53 bits divided by this.
const UNIT: f64 = (1u64 << 53) as f64;

/// The geometric distribution: the number of trials up to and including the first success, where
/// each succeeds with probability P. The probability of k, from 1 on, is (1 - P)^(k - 1) P.
///
/// `rand_distr` draws it for us. For a large P it simulates every trial. Otherwise it uses the
/// method of Bringmann and Friedrich (2013), which first counts whole *stretches* of 2^k failures,
/// with one uniform for each. It then draws the *remainder*, the failures after the last whole
/// stretch, by rejection: one pair proposes a number m below 2^k, and the next accepts it with
/// probability (1 - P)^m.
pub struct Geometric {
    chance: f64,
    failures: rand_distr::Geometric,
    stretches: OnceCell<Stretches>,
}

impl Distribution<'_> for Geometric {
    const NAME: &'static str = "geometric";
    const PARAMS: &'static [&'static str] = &["P"];
    type Value = u64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        // The method works with 1 - P, which keeps four digits of the smallest P.
        let chance =
            params.such_that(0, "a number from 1.0e-12 to 1", |p| (1e-12..=1.0).contains(&p))?;
        let failures = rand_distr::Geometric::new(chance).expect(CHECKED);
        Ok(Self { chance, failures, stretches: OnceCell::new() })
    }

    fn profile(&self) -> Profile {
        Profile::integers(200, if self.chance >= LIKELY { 1.0 } else { 4.0 })
            .of_pairs()
            .on_lanes(20)
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        self.failures.sample(reader) + 1
    }

    /// Every branch of the method is about as likely to go either way, so the CPU mispredicts about
    /// one in each draw. Instead, this makes every comparison that the next 64 pairs could be used
    /// for, on vector lanes, and keeps the outcomes as bit masks. The draws are then read off the
    /// masks. A comparison whose outcome is uncertain is left to the plain draw.
    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        let pairs = reader.peek();
        let (filled, read) = if self.chance >= LIKELY {
            trial_by_trial(self.chance, pairs, out)
        } else if pairs.len() > WINDOW {
            let stretches = self.stretches.get_or_init(|| Stretches::new(self.chance));
            reader.path.widen(
                #[inline(always)]
                || stretches.run(pairs, out),
            )
        } else {
            return reader.each(out, |reader| self.sample(reader));
        };
        reader.consume(read);
        out.get_mut(filled).map_or(filled, |slot| {
            *slot = self.sample(reader);
            filled + 1
        })
    }
}

/// Simulates one trial for each pair. It returns the number of draws that it completed, and the
/// number of pairs that those read.
fn trial_by_trial(chance: f64, pairs: &[u64], out: &mut [u64]) -> (usize, usize) {
    let (last_success, pairs) = ((chance * UNIT) as u64, &pairs[..pairs.len().min(out.len())]);
    let (mut filled, mut trials) = (0, 0);
    for &pair in pairs {
        let success = pair >> 11 <= last_success;
        out[filled] = trials + 1;
        filled += usize::from(success);
        trials = pick(success, 0, trials + 1);
    }
    (filled, pairs.len() - trials as usize)
}

/// The number of pairs whose comparisons are made at a time: one for each bit of a mask.
const WINDOW: usize = 64;

/// The bulk form of Bringmann and Friedrich's method. Its comparisons are made on the top bits of each
/// number, since a register holds twice as many numbers of 32 bits.
struct Stretches {
    /// A stretch is 2^k trials.
    k: u32,
    /// A pair whose top 31 bits are below this stands for a whole stretch of failures, and one whose
    /// top bits are above it does not.
    whole: i32,
    /// The low bits of a remainder that are ignored, so that it fits an `f32`.
    ignored: u32,
    /// The logarithm of the chance to fail 2^`ignored` trials.
    slope: f32,
    /// A bound on the error of `gap` in [`Stretches::compare`]. The approximation there contributes
    /// up to 3.8e-3, and rounding the rest.
    max_error: f32,
}

impl Stretches {
    fn new(chance: f64) -> Self {
        let (mut k, mut whole) = (1u32, (1.0 - chance) * (1.0 - chance));
        while whole > 0.5 {
            (k, whole) = (k + 1, whole * whole);
        }
        let ignored = k.saturating_sub(24);
        Self {
            k,
            whole: (whole * f64::from(1u32 << 31)) as i32,
            ignored,
            slope: (libm::log(1.0 - chance) * (1u64 << ignored) as f64) as f32,
            // A power by repeated squaring is off by about its exponent times the rounding of one product.
            max_error: (5e-3 + 34.0 * (1u64 << k) as f64 * 4e-16) as f32,
        }
    }

    /// Makes draws from these pairs, and returns the same two numbers as [`trial_by_trial`]. It
    /// stops before a draw that has an uncertain comparison.
    #[inline(always)]
    fn run(&self, pairs: &[u64], out: &mut [u64]) -> (usize, usize) {
        const EVERY_OTHER: u64 = 0x5555_5555_5555_5555;
        let (mut filled, mut read) = (0, 0);
        while let Some(window) = pairs[read..].first_chunk() {
            let [failed, accepted, uncertain] = self.compare(window);
            // A draw reads a pair for each failed stretch, one that *stops* them, and then two pairs
            // for each proposal. So it *ends* an even number of pairs after its stop.
            let (mut stops, ends) = (!failed, (accepted << 1) & !above_lowest(uncertain));
            let mut used = 0;
            while let stop = stops & stops.wrapping_neg()
                && let end @ 1.. = ends & stop.wrapping_mul(EVERY_OTHER << 2)
                && filled < out.len()
            {
                let last = end.trailing_zeros() as usize;
                let stretches = u64::from(stop.trailing_zeros()) - used as u64;
                out[filled] = (stretches << self.k) + self.remainder(window[last - 1]) + 1;
                (filled, used, stops) = (filled + 1, last + 1, stops & above_lowest(end));
            }
            if used == 0 {
                break;
            }
            read += used;
        }
        (filled, read)
    }

    /// The remainder that a pair proposes.
    #[inline(always)]
    fn remainder(&self, pair: u64) -> u64 {
        pair & ((1 << self.k) - 1)
    }

    /// Three masks, in which bit i tells what pair i would do in each of its possible roles. The
    /// first says that it fails a whole stretch. The second says that the remainder which it
    /// proposes is accepted by pair i + 1. The third says that one of those two answers is uncertain.
    #[inline(always)]
    fn compare(&self, pairs: &[u64; WINDOW + 1]) -> [u64; 3] {
        let tops: [i32; WINDOW + 1] = array::from_fn(|i| (pairs[i] >> 33) as i32);
        let remainders: [i32; WINDOW] =
            array::from_fn(|i| (self.remainder(pairs[i]) >> self.ignored) as i32);
        let gaps: [f32; WINDOW] = array::from_fn(|i| {
            // The probability of acceptance, (1 - P)^remainder, lies between 1/4 and 1. It equals
            // exp(x) / 2, and exp(x) is close to the Padé approximant (even + odd) / (even - odd).
            // The gap is twice the uniform less that estimate, multiplied by the denominator, which
            // is below 17.
            let x = self.slope * remainders[i] as f32 + LN_2;
            let (even, odd) = (x * x + 12.0, 6.0 * x);
            tops[i + 1] as f32 / (1 << 30) as f32 * (even - odd) - (even + odd)
        });
        [
            mask(|i| tops[i] < self.whole),
            mask(|i| gaps[i] < 0.0),
            mask(|i| (tops[i] == self.whole) | (gaps[i].abs() < self.max_error)),
        ]
    }
}

/// A bit for each place in a window. Its halves are made apart, so that lanes of 32 bits can make them.
#[inline(always)]
fn mask(test: impl Fn(usize) -> bool) -> u64 {
    let (mut low, mut high) = (0u32, 0u32);
    for i in 0..32 {
        low |= u32::from(test(i)) << i;
        high |= u32::from(test(32 + i)) << i;
    }
    u64::from(high) << 32 | u64::from(low)
}

/// All the bits above the lowest that is set.
#[inline(always)]
fn above_lowest(bits: u64) -> u64 {
    bits ^ bits.wrapping_neg()
}
