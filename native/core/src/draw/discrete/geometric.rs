//! The geometric distribution: the trials up to the first success. `rand_distr` draws it for us, by the
//! method of Bringmann and Friedrich (2013), which counts whole stretches of 2^k failures and draws the
//! rest by rejection.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::CHECKED;
use crate::draw::methods::uniform::one_to_two;
use rand_distr::Distribution as _;
use std::cell::OnceCell;
use std::f64::consts::LN_2;
use std::hint::select_unpredictable as pick;

/// From this chance on, each trial is made.
const LIKELY: f64 = 2.0 / 3.0;
/// A pair's top 53 bits over this are its uniform.
const UNIT: f64 = (1u64 << 53) as f64;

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
        Profile::integers(200, if self.chance >= LIKELY { 1.0 } else { 4.0 }).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        self.failures.sample(reader) + 1
    }

    /// Each branch of the method is a coin toss, which the CPU guesses wrong about once a draw. So
    /// this decides every toss that 64 pairs could be asked for, on lanes, and reads the draws off
    /// the bits. A toss that is too close to call is left to the plain draw.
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

/// Makes the draws that end within these pairs. It gives their number, and the pairs that they take.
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

/// The pairs that are decided at a time.
const WINDOW: usize = 64;

struct Stretches {
    /// A stretch is 2^k trials.
    k: u32,
    /// The uniforms below this fail a whole stretch.
    whole: i64,
    /// The logarithm of the chance to fail one trial.
    slope: f64,
    /// The most by which [`Stretches::tosses`] can misjudge a gap. Its estimate is off by 1.9e-3.
    doubt: f64,
}

impl Stretches {
    fn new(chance: f64) -> Self {
        let (mut k, mut whole) = (1, (1.0 - chance) * (1.0 - chance));
        while whole > 0.5 {
            (k, whole) = (k + 1, whole * whole);
        }
        // A power by repeated squaring is off by about its exponent times the rounding of one product.
        let doubt = 2.5e-3 + 17.0 * (1u64 << k) as f64 * 4e-16;
        Self { k, whole: (whole * UNIT).ceil() as i64, slope: libm::log(1.0 - chance), doubt }
    }

    /// As [`trial_by_trial`]. It stops before a draw with a trial that is too close to call.
    #[inline(always)]
    fn run(&self, pairs: &[u64], out: &mut [u64]) -> (usize, usize) {
        const EVERY_OTHER: u64 = 0x5555_5555_5555_5555;
        let (mut filled, mut read) = (0, 0);
        while let Some(window) = pairs[read..].first_chunk() {
            let (mut longer, mut stops, doubtful) = self.tosses(window);
            let mut used = 0;
            loop {
                let stretches = longer.trailing_ones();
                let proposals = stops.unbounded_shr(stretches + 1) & EVERY_OTHER;
                let length = stretches + proposals.trailing_zeros() + 3;
                let rest = used + length as usize - 2;
                if rest >= WINDOW {
                    break;
                }
                if filled == out.len() || (doubtful >> rest) & 1 == 1 {
                    return (filled, read + used);
                }
                out[filled] = (u64::from(stretches) << self.k) + self.rest(window[rest]) + 1;
                (filled, used) = (filled + 1, rest + 2);
                (longer, stops) = (longer.unbounded_shr(length), stops.unbounded_shr(length));
            }
            if used == 0 {
                break;
            }
            read += used;
        }
        (filled, read)
    }

    #[inline(always)]
    fn rest(&self, pair: u64) -> u64 {
        pair & ((1 << self.k) - 1)
    }

    /// A bit for each pair: whether it fails a whole stretch; whether, as a rest, the next pair may
    /// accept it; and whether that is too close to call.
    #[inline(always)]
    fn tosses(&self, pairs: &[u64; WINDOW + 1]) -> (u64, u64, u64) {
        let (mut longer, mut stops, mut doubtful) = (0, 0, 0);
        for i in 0..WINDOW {
            let rest = f64::from_bits((0x433 << 52) | self.rest(pairs[i])) - (1u64 << 52) as f64;
            // The power lies from 1/4 to 1. Padé's quotient about 1/2 estimates it, and the gap
            // is multiplied through by the divisor, which is below 17.
            let x = self.slope * rest + LN_2;
            let (even, odd) = (x * x + 12.0, 6.0 * x);
            let gap = (one_to_two(pairs[i + 1]) - 1.0) * (even - odd) - 0.5 * (even + odd);
            longer |= u64::from(((pairs[i] >> 11) as i64) < self.whole) << i;
            stops |= u64::from(gap < self.doubt) << i;
            doubtful |= u64::from(gap > -self.doubt) << i;
        }
        (longer, stops, doubtful)
    }
}
