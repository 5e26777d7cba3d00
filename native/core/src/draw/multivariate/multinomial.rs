//! The multinomial distribution.

use super::interrupt;
use crate::draw::discrete::Binomial;
use crate::draw::machinery::{
    Distribution, Invalid, MAX_COUNT, Params, Profile, Reader, try_collect,
};
use std::cell::RefCell;

/// The multinomial distribution: how many of N independent trials fall into each category. With
/// p(i) for weight i divided by the sum of the weights, the probability of a row k is N! times the
/// product of p(i)^k(i) / k(i)!.
///
/// The count of each category in turn is drawn as a binomial variate, from the trials that the
/// earlier categories have not taken.
pub struct Multinomial {
    trials: u64,
    shares: Vec<Share>,
    cache: RefCell<Cache>,
}

/// The probability that a trial which no earlier category took falls into this one (`Own`). Where
/// that is too close to 1 for a float, it is the probability of the later categories instead
/// (`Others`).
#[derive(Clone, Copy)]
enum Share {
    Own(f64),
    Others(f64),
}

impl Distribution<'_> for Multinomial {
    const NAME: &'static str = "multinomial";
    const PARAMS: &'static [&'static str] = &["N", "Weights"];
    const SET_UP_NANOS: u64 = 90;
    type Value = Vec<u64>;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let (trials, weights) = (params.count(0, 0..=MAX_COUNT)?, params.weights(1)?);
        let largest = weights.iter().fold(0.0, |largest: f64, &weight| largest.max(weight));
        let mut shares = try_collect(weights.iter().map(|weight| Share::Own(weight / largest)))?;
        let mut later = 0.0;
        for share in shares.iter_mut().rev() {
            if let Share::Own(weight) = *share
                && weight > 0.0
            {
                *share = Share::new(weight, later, trials);
                later += weight;
            }
        }
        Ok(Self { trials, shares, cache: RefCell::default() })
    }

    fn profile(&self) -> Profile {
        Profile::integers(250, 1.0).of_pairs().in_rows(self.shares.len())
    }

    fn sample(&self, reader: &mut Reader) -> Vec<u64> {
        let mut row = vec![0; self.shares.len()];
        self.deal(reader, &mut row, |reader, _, trials, chance| {
            Binomial::with(trials, chance).sample(reader)
        });
        row
    }

    /// The binomials of the plain draw, but cached and drawn by their fast path.
    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        let mut cache = self.cache.borrow_mut();
        cache.make_room(out.len() / self.shares.len());
        reader.each_row(
            out,
            self.shares.len(),
            #[inline(always)]
            |reader, row| {
                self.deal(
                    reader,
                    row,
                    #[inline(always)]
                    |reader, category, trials, chance| {
                        cache.get(category, trials, chance).sample_fast(reader)
                    },
                )
            },
        )
    }
}

impl Multinomial {
    /// Shares the trials out among the categories. `binomial` draws the count of one, from its index,
    /// the trials that are left and its chance.
    #[inline(always)]
    fn deal(
        &self,
        reader: &mut Reader,
        row: &mut [u64],
        mut binomial: impl FnMut(&mut Reader, usize, u64, f64) -> u64,
    ) {
        let mut left = self.trials;
        for (category, (count, &share)) in row.iter_mut().zip(&self.shares).enumerate() {
            interrupt::check_at(reader, category);
            *count = match share {
                _ if left == 0 => 0,
                Share::Own(0.0) => 0,
                Share::Own(1.0) => left,
                Share::Own(chance) | Share::Others(chance) => {
                    let drawn = binomial(reader, category, left, chance);
                    if let Share::Own(_) = share { drawn } else { left - drawn }
                }
            };
            left -= *count;
        }
    }
}

impl Share {
    fn new(weight: f64, later: f64, trials: u64) -> Self {
        let (own, others) = (weight / (later + weight), later / (later + weight));
        // A probability within 1e-12 of 1 keeps fewer than four digits of its complement. That
        // matters if there are enough trials for the error to show in a count.
        let is_lost = others < 1e-12 && (1.0 - own - others).abs() * trials as f64 > 1e-12;
        if is_lost { Self::Others(others) } else { Self::Own(own) }
    }
}

/// A direct-mapped cache of binomials, by category and number of trials. The same few numbers of
/// trials recur for a category from row to row.
#[derive(Default)]
struct Cache(Vec<Option<Slot>>);

struct Slot {
    key: (usize, u64),
    uses: u32,
    binomial: Binomial,
}

impl Cache {
    fn make_room(&mut self, rows: usize) {
        if self.0.is_empty() {
            self.0.resize_with(if rows < 32 { 1 } else { 1024 }, || None);
        }
    }

    #[inline(always)]
    fn get(&mut self, category: usize, trials: u64, chance: f64) -> &Binomial {
        let place = (trials as usize).wrapping_add(category.wrapping_mul(397)) & (self.0.len() - 1);
        let (place, key) = (&mut self.0[place], (category, trials));
        place.take_if(|slot| slot.key != key);
        let slot = place.get_or_insert_with(|| Slot {
            key,
            uses: 0,
            binomial: Binomial::with(trials, chance),
        });
        slot.uses = slot.uses.saturating_add(1);
        if slot.uses == 50 {
            slot.binomial.make_tables();
        }
        &slot.binomial
    }
}
