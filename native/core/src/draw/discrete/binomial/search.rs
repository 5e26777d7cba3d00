//! A binomial with a mean below 10.

use crate::draw::machinery::Reader;
use crate::draw::methods::CHECKED;
use crate::draw::methods::inversion::Inversion;
use crate::draw::methods::uniform::unit;
use rand_distr::Distribution as _;
use std::cell::OnceCell;

/// How far a sum of probabilities here may be from the plain draw's, through rounding.
const MARGIN: f64 = 1e-12;

/// The fast path leaves larger counts to the plain draw.
const MOST: u64 = 60;

/// Inversion by a search: the count is the first whose cumulative probability reaches a uniform.
///
/// Each part is computed on first use, since a draw needs only one of them, and a check of the
/// parameters needs none.
pub struct Search {
    n: u64,
    p: f64,
    plain: OnceCell<rand_distr::Binomial>,
    /// The probability of a count of 0.
    first_mass: OnceCell<f64>,
    /// Interval 2k of the uniforms gives the count k. The odd intervals are the margins.
    table: OnceCell<Box<Inversion>>,
}

impl Search {
    #[inline(always)]
    pub fn new(n: u64, p: f64) -> Self {
        Self { n, p, plain: OnceCell::new(), first_mass: OnceCell::new(), table: OnceCell::new() }
    }

    #[inline]
    pub fn sample(&self, reader: &mut Reader) -> u64 {
        let plain = || rand_distr::Binomial::new(self.n, self.p).expect(CHECKED);
        self.plain.get_or_init(plain).sample(reader)
    }

    /// The count for this pair, or `None` if rounding could decide it.
    #[inline(always)]
    pub fn count(&self, pair: u64) -> Option<u64> {
        if let Some(table) = self.table.get() {
            let interval = table.count((pair >> 56) as u8, unit(pair));
            return interval.is_multiple_of(2).then_some(interval as u64 / 2);
        }
        let (count, sum) = self.sums().find(|&(_, sum)| unit(pair) < sum + MARGIN)?;
        (unit(pair) < sum - MARGIN).then_some(count)
    }

    pub fn make_table(&self) {
        self.table.get_or_init(|| {
            let mut ends = Vec::new();
            for (_, sum) in self.sums() {
                ends.extend([sum - MARGIN, sum + MARGIN]);
            }
            // The last margin extends to 1, so the far tail is left to the plain draw too.
            ends.pop();
            Box::new(Inversion::new(ends, 1.0))
        });
    }

    /// Each count with its cumulative probability, for as long as the margins leave room between them.
    #[inline(always)]
    fn sums(&self) -> impl Iterator<Item = (u64, f64)> {
        let (n, q) = (self.n as f64, 1.0 - self.p);
        let mut mass = *self.first_mass.get_or_init(|| power(q, self.n));
        let (odds, mut sum) = (self.p / q, 0.0);
        (0..self.n.min(MOST) + 1).map_while(move |count| {
            let (own, k) = (mass, count as i64 as f64);
            sum += own;
            mass *= (n - k) / (k + 1.0) * odds;
            (own >= 4.0 * MARGIN).then_some((count, sum))
        })
    }
}

/// `q` to the power of `n`, to about 3e-14 if that is above exp(-14). `pow` takes several times as long.
#[inline(always)]
fn power(q: f64, n: u64) -> f64 {
    if n >= 1 << 8 {
        return libm::exp(n as f64 * libm::log(q));
    }
    // The product of the repeated squares of `q` whose bits are set in `n`.
    let step = |(product, square): (f64, f64), bit: u32| {
        (product * [1.0, square][(n >> bit) as usize & 1], square * square)
    };
    (0..8).fold((1.0, q), step).0
}
