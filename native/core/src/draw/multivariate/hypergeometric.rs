//! The multivariate hypergeometric distribution.

use super::interrupt::{self, COMPONENTS_PER_CHECK};
use crate::draw::discrete::{Hypergeometric, MAX_POPULATION};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader, refuse, try_collect};
use crate::draw::methods::below::below;
use crate::draw::methods::inversion::WORTH_A_TABLE;
use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// The multivariate hypergeometric distribution: how many items of each kind are among those that
/// are drawn, without replacement, from an urn that holds Counts of each kind. The probability of a
/// row k is the product of C(Counts(i), k(i)), divided by C(the sum of Counts, Drawn).
///
/// A few items are drawn one by one. For more, the count of each kind in turn is drawn as a
/// hypergeometric variate.
pub struct MultivariateHypergeometric {
    counts: Vec<u64>,
    population: u64,
    drawn: u64,
    /// The hypergeometrics that a bulk draw has set up, by their parameters.
    kept: RefCell<HashMap<Urn, Hypergeometric, BuildHasherDefault<Multiplicative>>>,
}

/// The parameters of a hypergeometric: a population, its successes and a number of draws.
type Urn = (u64, u64, u64);

/// Up to this many items are drawn one by one, which is faster than setting up a hypergeometric for
/// each kind. Changing it would change the values that a seed gives.
const MOST_DRAWN_SINGLY: u64 = 128;
/// The most hypergeometrics that are cached. They take a megabyte or two.
const MOST_KEPT: usize = 2000;

impl Distribution<'_> for MultivariateHypergeometric {
    const NAME: &'static str = "multivariate_hypergeometric";
    const PARAMS: &'static [&'static str] = &["Counts", "Drawn"];
    const SET_UP_NANOS: u64 = 90;
    type Value = Vec<u64>;

    fn new(params: &Params) -> Result<Self, Invalid> {
        const EXPECTED: &str =
            "a list of whole numbers of 0 or more, not empty, with a sum up to 10^10";
        let given = params.list(0, EXPECTED, |count| count >= 0.0 && count.fract() == 0.0)?;
        if given.is_empty() || given.iter().sum::<f64>() > MAX_POPULATION as f64 {
            return refuse(0, EXPECTED);
        }
        let counts = try_collect(given.iter().map(|&count| count as u64))?;
        let population = counts.iter().sum();
        let drawn = params.count(1, 0..=population)?;
        Ok(Self { counts, population, drawn, kept: RefCell::default() })
    }

    fn profile(&self) -> Profile {
        let len = self.counts.len();
        let reads =
            if self.drawn <= MOST_DRAWN_SINGLY { self.drawn as f64 / len as f64 } else { 1.0 };
        Profile::integers(700, reads).in_rows(len)
    }

    fn sample(&self, reader: &mut Reader) -> Vec<u64> {
        if self.drawn <= MOST_DRAWN_SINGLY {
            return self.item_by_item(reader);
        }
        let mut row = vec![0; self.counts.len()];
        self.kind_by_kind(reader, &mut row, |reader, urn| set_up(urn).sample(reader));
        row
    }

    /// The plain draw with a cache of the hypergeometrics, since the same few parameters recur from
    /// row to row.
    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        if self.drawn <= MOST_DRAWN_SINGLY || reader.peek().len() < WORTH_A_TABLE {
            return reader.each(out, |reader| self.sample(reader));
        }
        let mut kept = self.kept.borrow_mut();
        reader.each_row(out, self.counts.len(), |reader, row| {
            self.kind_by_kind(reader, row, |reader, urn| {
                if kept.len() == MOST_KEPT {
                    kept.clear();
                }
                kept.entry(urn).or_insert_with(|| set_up(urn)).sample(reader)
            })
        })
    }
}

impl MultivariateHypergeometric {
    /// Draws one item at a time. The remaining items are numbered kind after kind, and a uniform
    /// number picks one of them.
    fn item_by_item(&self, reader: &mut Reader) -> Vec<u64> {
        let mut left = self.counts.clone();
        for taken in 0..self.drawn {
            let mut place = below(reader, self.population - taken);
            for count in &mut left {
                // After the kind that holds the item, `place` wraps around to a huge number and
                // matches no later kind. So the loop needs no branch.
                (*count, place) = (*count - u64::from(place < *count), place.wrapping_sub(*count));
            }
            // A pass over the most kinds that an urn may have takes about a millisecond.
            if left.len() > COMPONENTS_PER_CHECK {
                reader.check_interrupt();
            }
        }
        left.iter_mut().zip(&self.counts).for_each(|(left, count)| *left = count - *left);
        left
    }

    /// Draws the count of each kind in turn, among the draws that the earlier kinds have not taken.
    /// `hypergeometric` draws one count.
    fn kind_by_kind(
        &self,
        reader: &mut Reader,
        row: &mut [u64],
        mut hypergeometric: impl FnMut(&mut Reader, Urn) -> u64,
    ) {
        let (mut population, mut draws) = (self.population, self.drawn);
        for (kind, (taken, &count)) in row.iter_mut().zip(&self.counts).enumerate() {
            interrupt::check_at(reader, kind);
            *taken = hypergeometric(reader, (population, count, draws));
            (population, draws) = (population - count, draws - *taken);
        }
    }
}

fn set_up((population, successes, draws): Urn) -> Hypergeometric {
    Hypergeometric::with(population, successes, draws)
}

/// Hashes integers with one multiplication each. The default hasher would take a third of the time of
/// a draw. It guards against keys that are chosen to collide, which can do little harm among
/// [`MOST_KEPT`].
#[derive(Default)]
struct Multiplicative(u64);

impl Hasher for Multiplicative {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, integer: u64) {
        // The factor is 2^64 over the golden ratio. The table reads the low bits, and the rotation
        // brings the better mixed ones there.
        self.0 = (self.0 ^ integer).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
