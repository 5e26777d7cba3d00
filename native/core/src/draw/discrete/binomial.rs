//! The binomial distribution.

mod btpe;

use super::Poisson;
use crate::draw::machinery::{Distribution, Invalid, MAX_COUNT, Params, Profile, Reader};
use crate::draw::methods::inversion::{Inversion, WORTH_A_TABLE};
use crate::draw::methods::uniform::{one_to_two, unit};
use crate::draw::methods::{CHECKED, rejection};
use btpe::Btpe;
use rand_distr::Distribution as _;
use std::cell::OnceCell;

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
    /// The plain draw's set-up and the table are both made on first use, so that checking the
    /// parameters stays cheap.
    Search(OnceCell<rand_distr::Binomial>, OnceCell<Box<Inversion>>),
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
        let plain = || rand_distr::Binomial::new(self.n, self.rarer).expect(CHECKED);
        self.successes(match &self.method {
            Method::Rare(poisson) => poisson.sample(reader).min(self.n),
            Method::Search(search, _) => search.get_or_init(plain).sample(reader),
            Method::Btpe(_) => plain().sample(reader),
        })
    }

    /// This looks up in tables the probabilities that the plain draw computes in each trial. The two
    /// round differently, so a trial whose outcome could depend on rounding is left to the plain draw.
    #[inline(always)]
    fn sample_fast(&self, reader: &mut Reader) -> u64 {
        reader.attempt(
            #[inline(always)]
            |pairs| {
                let count = match &self.method {
                    Method::Rare(_) => None,
                    Method::Search(_, table) => {
                        let (table, &pair) = (table.get()?, pairs.split_off_first()?);
                        let interval = table.count((pair >> 56) as u8, unit(pair));
                        interval.is_multiple_of(2).then_some(interval as u64 / 2)
                    }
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
            ..10.0 => Method::Search(OnceCell::new(), OnceCell::new()),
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
}

/// The tables of the fast path.
impl Binomial {
    /// Builds the tables of the fast path, which is worth it for a few hundred draws or more.
    pub fn make_tables(&self) {
        match &self.method {
            Method::Rare(_) => {}
            Method::Search(_, table) => _ = table.get_or_init(|| Box::new(self.intervals())),
            Method::Btpe(btpe) => btpe.make_table(),
        }
    }

    /// The inversion table. Interval 2k of the uniforms gives the value k. The odd intervals are
    /// narrow margins around the boundaries, where rounding could decide and the plain draw is
    /// used.
    fn intervals(&self) -> Inversion {
        const MARGIN: f64 = 1e-12;
        let (n, q) = (self.n as f64, 1.0 - self.rarer);
        let (mut mass, mut sum, mut ends) = (libm::pow(q, n), 0.0, Vec::new());
        for k in 0..self.n.min(60) + 1 {
            sum += mass;
            ends.extend([sum - MARGIN, sum + MARGIN]);
            mass *= (n - k as f64) / (k + 1) as f64 * (self.rarer / q);
            if mass < 4.0 * MARGIN {
                break;
            }
        }
        // The last margin extends to 1, so the far tail is left to the plain draw too.
        ends.pop();
        Inversion::new(ends, 1.0)
    }
}
