//! The binomial distribution. `rand_distr` defines the values. A bulk draw settles nearly all of
//! them from tables, and leaves to `rand_distr` whatever rounding could decide.

use super::btpe::Shapes;
use super::inversion::{Inversion, WORTH_A_TABLE};
use super::poisson::Poisson;
use super::variates::{CHECKED, unit};
use crate::draw::machinery::{Entry, Law, MAX_COUNT, Reader, Spec, entry};
use rand_distr::Distribution;
use std::cell::OnceCell;

pub const BINOMIAL: Entry = entry("binomial", &["N", "P"], |p| {
    let binomial = Binomial::new(p.count(0, 0..=MAX_COUNT)?, p.probability(1)?);
    let reads = if let Method::Shapes(_) = binomial.method { 2.0 } else { 1.0 };
    p.serve(Spec::integers(150, reads).of_pairs(), binomial)
});

pub struct Binomial {
    n: u64,
    /// The chance of the rarer outcome, which is what gets counted.
    rarer: f64,
    flipped: bool,
    method: Method,
}

enum Method {
    /// `rand_distr` works with 1 - p, which loses a tiny p to rounding. The Poisson distribution
    /// stands in, and differs from the binomial by less than p in total variation.
    Rare(Poisson),
    /// For a mean below 10.
    Search(rand_distr::Binomial, OnceCell<Box<Inversion>>),
    Shapes(Shapes),
}

impl Binomial {
    #[inline(always)]
    pub fn new(n: u64, p: f64) -> Self {
        let rarer = p.min(1.0 - p);
        let method = match n as f64 * rarer {
            mean if rarer < 1e-9 => Method::Rare(Poisson::new(mean)),
            ..10.0 => {
                Method::Search(rand_distr::Binomial::new(n, rarer).expect(CHECKED), OnceCell::new())
            }
            _ => Method::Shapes(Shapes::new(n, rarer)),
        };
        Self { n, rarer, flipped: p > 0.5, method }
    }

    /// Makes the tables, which repay some hundred draws.
    pub fn prepare(&self) {
        match &self.method {
            Method::Rare(_) => {}
            Method::Search(_, table) => _ = table.get_or_init(|| Box::new(self.intervals())),
            Method::Shapes(shapes) => shapes.prepare(),
        }
    }

    /// Value k has interval 2k. Between two of those lies a sliver where rounding decides.
    fn intervals(&self) -> Inversion {
        const SLIVER: f64 = 1e-12;
        let (n, q) = (self.n as f64, 1.0 - self.rarer);
        let (mut mass, mut sum, mut ends) = (libm::pow(q, n), 0.0, Vec::new());
        for k in 0..self.n.min(60) + 1 {
            sum += mass;
            ends.extend([sum - SLIVER, sum + SLIVER]);
            mass *= (n - k as f64) / (k + 1) as f64 * (self.rarer / q);
            if mass < 4.0 * SLIVER {
                break;
            }
        }
        // The last sliver runs to the end.
        ends.pop();
        Inversion::new(ends, 1.0)
    }

    #[inline(always)]
    pub fn sample(&self, reader: &mut Reader) -> u64 {
        let count = match &self.method {
            Method::Rare(poisson) => reader.aside(|reader| poisson.sample(reader)).min(self.n),
            Method::Search(sampler, table) => reader.attempt(
                #[inline(always)]
                |pairs| {
                    let (table, &pair) = (table.get()?, pairs.split_off_first()?);
                    let interval = table.count((pair >> 56) as u8, unit(pair));
                    interval.is_multiple_of(2).then_some(interval as u64 / 2)
                },
                |reader| sampler.sample(&mut reader.rng()),
            ),
            Method::Shapes(shapes) => reader.attempt(
                #[inline(always)]
                |pairs| shapes.sample(pairs),
                |reader| {
                    rand_distr::Binomial::new(self.n, self.rarer)
                        .expect(CHECKED)
                        .sample(&mut reader.rng())
                },
            ),
        };
        if self.flipped { self.n - count } else { count }
    }
}

impl Law for Binomial {
    fn one(&self, reader: &mut Reader) -> u64 {
        self.sample(reader)
    }

    fn many(&self, reader: &mut Reader, cells: &mut [u64]) -> usize {
        if reader.peek().len() >= WORTH_A_TABLE {
            self.prepare();
        }
        reader.each(
            cells,
            #[inline(always)]
            |reader| self.sample(reader),
        )
    }
}
