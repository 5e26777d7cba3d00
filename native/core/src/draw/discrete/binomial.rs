//! The binomial distribution.

mod btpe;
mod search;

use super::Poisson;
use crate::draw::machinery::{Distribution, Invalid, MAX_COUNT, Params, Profile, Reader};
use crate::draw::methods::inversion::WORTH_A_TABLE;
use crate::draw::methods::uniform::one_to_two;
use crate::draw::methods::{CHECKED, rejection};
use btpe::Btpe;
use rand_distr::Distribution as _;
use search::Search;

/// The binomial distribution: the number of successes in N independent trials that each succeed
/// with probability P. The probability of k is C(N, k) P^k (1 - P)^(N - k).
///
/// `rand_distr` draws it for us, by the methods of V. Kachitvichyanukul and B. W. Schmeiser,
/// "Binomial random variate generation" (1988): inversion by a search for a mean below 10, and the
/// rejection method BTPE from there on.
pub struct Binomial {
    n: u64,
    /// The chance of the rarer outcome, which is what gets counted.
    rarer: f64,
    /// Whether the rarer outcome is a failure.
    flipped: bool,
    method: Method,
}

enum Method {
    /// `rand_distr` works with 1 - p, which loses a tiny p to rounding. The Poisson distribution
    /// stands in, and differs from the binomial by less than p in total variation.
    Rare(Poisson),
    Search(Search),
    Btpe(Btpe),
}

impl Distribution<'_> for Binomial {
    const NAME: &'static str = "binomial";
    const PARAMS: &'static [&'static str] = &["N", "P"];
    type Value = u64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self::with(params.count(0, 0..=MAX_COUNT)?, params.probability(1)?))
    }

    #[inline(always)]
    fn profile(&self) -> Profile {
        Profile::integers(150, if let Method::Btpe(_) = self.method { 2.0 } else { 1.0 }).of_pairs()
    }

    #[inline]
    fn sample(&self, reader: &mut Reader) -> u64 {
        self.successes(match &self.method {
            Method::Rare(poisson) => poisson.sample(reader).min(self.n),
            Method::Search(search) => search.sample(reader),
            Method::Btpe(_) => {
                rand_distr::Binomial::new(self.n, self.rarer).expect(CHECKED).sample(reader)
            }
        })
    }

    /// This computes the probabilities of a trial in a cheaper way than the plain draw, or looks them
    /// up in tables. The two round differently, so a trial whose outcome could depend on rounding is
    /// left to the plain draw.
    #[inline(always)]
    fn sample_fast(&self, reader: &mut Reader) -> u64 {
        reader.attempt(
            #[inline(always)]
            |pairs| {
                let count = match &self.method {
                    Method::Rare(_) => None,
                    Method::Search(search) => search.count(*pairs.split_off_first()?),
                    Method::Btpe(btpe) => btpe.sample(pairs),
                };
                count.map(|count| self.successes(count))
            },
            |reader| self.sample(reader),
        )
    }

    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        if reader.peek().len() >= WORTH_A_TABLE {
            self.make_tables();
        }
        if let Method::Btpe(btpe) = &self.method
            && btpe.suits_columns()
        {
            return rejection::fill(
                reader,
                out,
                |pair| one_to_two(pair) - 1.0,
                #[inline(always)]
                |u, v| btpe.trials(u, v),
                |count| self.successes(count as i64 as u64),
                |reader| self.sample_fast(reader),
            );
        }
        reader.each(
            out,
            #[inline(always)]
            |reader| self.sample_fast(reader),
        )
    }
}

impl Binomial {
    #[inline(always)]
    pub fn with(n: u64, p: f64) -> Self {
        let rarer = p.min(1.0 - p);
        let method = match n as f64 * rarer {
            mean if rarer < 1e-9 => Method::Rare(Poisson::with(mean)),
            ..10.0 => Method::Search(Search::new(n, rarer)),
            _ => Method::Btpe(Btpe::new(n, rarer)),
        };
        Self { n, rarer, flipped: p > 0.5, method }
    }

    /// The number of successes, given the count of the rarer outcome.
    #[inline(always)]
    fn successes(&self, of_rarer: u64) -> u64 {
        // The subtraction wraps because the bulk draw also passes the marker of a rejected trial,
        // whose result it then overwrites.
        if self.flipped { self.n.wrapping_sub(of_rarer) } else { of_rarer }
    }

    /// Builds the tables of the fast path, which is worth it for a few hundred draws or more.
    pub fn make_tables(&self) {
        match &self.method {
            Method::Rare(_) => {}
            Method::Search(search) => search.make_table(),
            Method::Btpe(btpe) => btpe.make_table(),
        }
    }
}
