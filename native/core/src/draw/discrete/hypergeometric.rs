//! The hypergeometric distribution.

mod h2pe;

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::CHECKED;
use crate::draw::methods::inversion::{Inversion, WORTH_A_TABLE};
use crate::vector::unit_float;
use h2pe::H2pe;
use rand_distr::Distribution as _;
use std::cell::OnceCell;

/// The largest population. The method H2PE subtracts logarithms of factorials, which leaves four
/// significant digits at this size.
pub const MAX_POPULATION: u64 = 10_000_000_000;

/// The hypergeometric distribution: the number of successes among Draws items that are taken
/// without replacement from a Population that holds so many Successes. The probability of k is
/// C(Successes, k) C(Population - Successes, Draws - k) / C(Population, Draws).
///
/// By symmetry, it is enough to count the rarer kind of item in the smaller part of the population,
/// which is either the part that is drawn or the part that is left. That count starts at 0. It is
/// drawn by inversion or by rejection: see [`Method`].
pub struct Hypergeometric {
    population: u64,
    successes: u64,
    draws: u64,
    /// The number of items of the rarer kind.
    rare: u64,
    /// The size of the smaller part.
    part: u64,
    /// The most likely count of the rarer kind in the smaller part.
    mode: u64,
    method: Method,
}

enum Method {
    /// For a mode below 10: a search in the cumulative sums of the probabilities. `rand_distr` is
    /// not used here, since its set-up overflows on ordinary parameters and takes time in
    /// proportion to the population.
    Inversion { sums: Vec<f64>, total: f64, table: OnceCell<Box<Inversion>> },
    /// For a larger mode: Kachitvichyanukul and Schmeiser's rejection method (1985), which
    /// `rand_distr` draws for us.
    H2pe { plain: rand_distr::Hypergeometric, fast: OnceCell<Box<H2pe>> },
}

impl Distribution<'_> for Hypergeometric {
    const NAME: &'static str = "hypergeometric";
    const PARAMS: &'static [&'static str] = &["Population", "Successes", "Draws"];
    const SET_UP_NANOS: u64 = 600;
    type Value = u64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let population = params.count(0, 0..=MAX_POPULATION)?;
        Ok(Self::with(
            population,
            params.count(1, 0..=population)?,
            params.count(2, 0..=population)?,
        ))
    }

    fn profile(&self) -> Profile {
        match self.method {
            Method::Inversion { .. } => Profile::integers(40, 1.0),
            Method::H2pe { .. } => Profile::integers(200, 2.0).of_pairs(),
        }
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        match &self.method {
            Method::Inversion { sums, total, .. } => {
                let target = reader.unit() * total;
                self.value(sums.partition_point(|&sum| sum <= target) as u64)
            }
            Method::H2pe { plain, .. } => plain.sample(reader),
        }
    }

    /// Speeds the search up with a guide table, and H2PE with a cache of the probabilities that it
    /// computes.
    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        let plain = |reader: &mut Reader| self.sample(reader);
        match &self.method {
            _ if self.mode >= 100 || reader.peek().len() < WORTH_A_TABLE => reader.each(out, plain),
            Method::Inversion { sums, total, table } => {
                let table = table.get_or_init(|| Box::new(Inversion::new(sums.clone(), *total)));
                reader.each(out, |reader| {
                    let (word, bits) = (reader.word(), reader.bits);
                    let top_byte = (word >> (bits - 8)) as u8;
                    self.value(table.count(top_byte, unit_float(word, bits) * total) as u64)
                })
            }
            Method::H2pe { fast, .. } => {
                let Self { population, rare, part, mode, .. } = *self;
                let fast = fast.get_or_init(|| Box::new(H2pe::new(population, rare, part, mode)));
                reader.each(out, |reader| {
                    reader.attempt(|pairs| fast.sample(pairs).map(|count| self.value(count)), plain)
                })
            }
        }
    }
}

impl Hypergeometric {
    pub fn with(population: u64, successes: u64, draws: u64) -> Self {
        let (rare, part) = (successes.min(population - successes), draws.min(population - draws));
        let mode = ((part + 1) as f64 * (rare + 1) as f64 / (population + 2) as f64) as u64;
        let method = if mode < 10 {
            // Past 80 the masses are far below the 2^-53 that a draw resolves.
            let last = rare.min(part).min(80);
            let (mut sums, mut mass, mut total) = (Vec::with_capacity(last as usize), 1.0, 1.0);
            for x in 0..last {
                sums.push(total);
                mass *= (rare - x) as f64 * (part - x) as f64
                    / ((x + 1) as f64 * (population - rare - part + x + 1) as f64);
                total += mass;
            }
            Method::Inversion { sums, total, table: OnceCell::new() }
        } else {
            let plain =
                rand_distr::Hypergeometric::new(population, successes, draws).expect(CHECKED);
            Method::H2pe { plain, fast: OnceCell::new() }
        };
        Self { population, successes, draws, rare, part, mode, method }
    }

    /// The number of successes drawn, given the count of the rarer kind in the smaller part.
    #[inline(always)]
    fn value(&self, in_part: u64) -> u64 {
        let drawn = if self.part == self.draws { in_part } else { self.rare - in_part };
        if self.rare == self.successes { drawn } else { self.draws - drawn }
    }
}
