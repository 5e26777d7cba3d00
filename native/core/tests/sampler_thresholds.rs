//! The tables and squeezes of the samplers, tried on the words on each side of their thresholds.
//!
//! Random words almost never fall between a right threshold and a slightly wrong one. So each test
//! varies one input of a draw, finds by bisection where the reference changes its outcome, and has the
//! sampler draw from the inputs next to those places.

mod common;

use common::{cells, entry, sampler, words_of_pairs};
use rand::rand_core::{Infallible, TryRng};
use rand_distr::{self as distr, Distribution};
use std::f64::consts::{PI, TAU};
use xorshift_core::draw::Param::{Bytes, Float as F, Integer as I, Items};
use xorshift_core::draw::{Param, Tape, Words, weighted};
use xorshift_core::seed::Seed;
use xorshift_core::vector::Path;
use xorshift_core::{Algorithm, Generator};

/// The algorithm whose width a tape has.
const ALGORITHM: Algorithm = Algorithm::Xorshift128Plus;
/// An input is varied in its top 56 bits. Its low byte, which picks a ziggurat's layer, stays.
const LAST: u64 = (1 << 56) - 1;
/// How far from a threshold the inputs are tried. The wider steps pass the margins within which a
/// fast path leaves the decision to the plain draw.
const STEPS: [u64; 9] = [0, 8, 1 << 10, 1 << 17, 1 << 21, 1 << 27, 1 << 34, 1 << 41, 1 << 47];

/// The 64-bit inputs of one draw: words, or pairs for a sampler that reads those.
struct Inputs<'a> {
    inputs: &'a [u64],
    read: usize,
}

impl Words for Inputs<'_> {
    fn next_word(&mut self) -> u64 {
        self.read += 1;
        self.inputs[self.read - 1]
    }
}

impl TryRng for Inputs<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        unimplemented!("the samplers read 64 bits at a time")
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next_word())
    }

    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        unimplemented!("no sampler reads bytes")
    }
}

/// A draw's value, and the number of inputs that it read.
type Outcome = (u64, usize);

/// The last place from `lo` on that is like `lo`, given that `hi` is not.
fn bisect(mut lo: u64, mut hi: u64, is_like_lo: impl Fn(u64) -> bool) -> u64 {
    while hi - lo > 1 {
        let middle = lo.midpoint(hi);
        *if is_like_lo(middle) { &mut lo } else { &mut hi } = middle;
    }
    lo
}

/// Places after which `outcome` changes. The search is finer towards both ends, where the tails are.
fn thresholds(outcome: impl Fn(u64) -> Outcome) -> Vec<u64> {
    let ends = (0..51).flat_map(|power| [1 << power, LAST - (1 << power)]);
    let mut grid = Vec::from_iter((0..32).map(|i| i << 51).chain(ends).chain([LAST]));
    grid.sort_unstable();
    let mut found = Vec::new();
    for cell in grid.windows(2) {
        let (first, last) = (outcome(cell[0]), outcome(cell[1]));
        if first.1 != last.1 {
            found.push(bisect(cell[0], cell[1], |place| outcome(place).1 == first.1));
        }
        if first.0 != last.0 {
            found.push(bisect(cell[0], cell[1], |place| outcome(place).0 == first.0));
            found.push(bisect(cell[0], cell[1], |place| outcome(place).0 != last.0));
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

struct Case<'a> {
    name: &'a str,
    params: &'a [Param<'a>],
    reads_pairs: bool,
    /// For the first input, the second and so on: with how many sets of other inputs it is varied.
    sweeps: &'a [usize],
    steps: &'a [u64],
}

impl<'a> Case<'a> {
    fn of_pairs(name: &'a str, params: &'a [Param<'a>], sweeps: &'a [usize]) -> Self {
        Self { name, params, reads_pairs: true, sweeps, steps: &STEPS }
    }

    fn of_words(name: &'a str, params: &'a [Param<'a>], sweeps: &'a [usize]) -> Self {
        Self { reads_pairs: false, ..Self::of_pairs(name, params, sweeps) }
    }

    /// The inputs of one draw after another, each next to a threshold, and the reference's values.
    fn draws(&self, reference: impl Fn(&mut Inputs) -> u64) -> (Vec<u64>, Vec<u64>) {
        let (mut generator, mut all_inputs, mut values) = (start(), Vec::new(), Vec::new());
        let run = |inputs: &[u64]| {
            let mut inputs = Inputs { inputs, read: 0 };
            (reference(&mut inputs), inputs.read)
        };
        for (varied, &sweeps) in self.sweeps.iter().enumerate() {
            for _ in 0..sweeps {
                let others: [u64; 64] = std::array::from_fn(|_| generator.next_word());
                let at = |place: u64| {
                    let mut inputs = others;
                    inputs[varied] = (place << 8) | (others[varied] & 0xff);
                    inputs
                };
                for last in thresholds(|place| run(&at(place))) {
                    let sides = |step| [last.saturating_sub(step), LAST.min(last + 1 + step)];
                    for inputs in self.steps.iter().copied().flat_map(sides).map(at) {
                        let (value, read) = run(&inputs);
                        all_inputs.extend(&inputs[..read]);
                        values.push(value);
                    }
                }
            }
        }
        (all_inputs, values)
    }

    fn assert_follows(&self, reference: impl Fn(&mut Inputs) -> u64) {
        let Self { name, params, .. } = *self;
        let (inputs, expected) = self.draws(reference);
        assert!(!expected.is_empty(), "{name} {params:?} has no threshold");
        let words = if self.reads_pairs {
            words_of_pairs(&inputs)
        } else {
            inputs.into_iter().map(u64::to_le_bytes).collect()
        };
        // Short calls take the fast paths that have no tables.
        let calls = Path::available().map(|path| (path, expected.len()));
        for (path, count) in calls.chain([(Path::active(), 50)]) {
            let (sampler, mut tape) = (sampler(&start(), name, params), Tape::new(&words, 58));
            for expected in expected.chunks(count) {
                let drawn = cells(&sampler, path, &mut tape, expected.len());
                let wrong = drawn.iter().zip(expected).find(|(drawn, expected)| drawn != expected);
                assert_eq!(wrong, None, "{name} {params:?} on {path:?}, {count} at a time");
            }
            assert_eq!(tape.words_read(), words.len(), "{name} {params:?} on {path:?}");
        }
    }

    /// For a sampler of single words, whose plain draw has no table.
    fn assert_follows_the_plain_draw(&self) {
        let entry = entry(self.name, self.params);
        self.assert_follows(|inputs| {
            let mut cell = [0];
            entry.draw_few(ALGORITHM, self.params, inputs, &mut cell).unwrap();
            cell[0]
        });
    }
}

fn start() -> Generator {
    Generator::new(ALGORITHM, Seed::Integer(27)).unwrap()
}

#[test]
fn the_binomials_inversion_table() {
    for (n, p) in [(1, 0.5), (19, 0.5), (30, 0.9), (1_000_000, 9.9e-6), (1000, 1e-8)] {
        let reference = distr::Binomial::new(n, p).unwrap();
        Case::of_pairs("binomial", &[I(n as i64), F(p)], &[20])
            .assert_follows(|inputs| reference.sample(inputs));
    }
}

/// The cases have a variance for the trials on columns, for the table, and for the squeeze beyond it.
#[test]
fn btpe() {
    for (n, p) in [(20, 0.5), (400, 0.7), (1500, 0.4), (9000, 0.3), (100_000_000, 0.001)] {
        let reference = distr::Binomial::new(n, p).unwrap();
        Case::of_pairs("binomial", &[I(n as i64), F(p)], &[10, 200])
            .assert_follows(|inputs| reference.sample(inputs));
    }
}

#[test]
fn the_hypergeometrics_guide_table() {
    for counts in [[50, 10, 12], [50, 45, 38], [10_000_000_000, 1_000_000_000, 90]] {
        Case::of_words("hypergeometric", &counts.map(I), &[20]).assert_follows_the_plain_draw();
    }
}

#[test]
fn h2pe() {
    for counts @ [population, successes, draws] in
        [[44, 22, 22], [900, 700, 200], [50_000, 990, 5000]]
    {
        let reference = distr::Hypergeometric::new(population, successes, draws).unwrap();
        Case::of_pairs("hypergeometric", &counts.map(|count| I(count as i64)), &[10, 200])
            .assert_follows(|inputs| reference.sample(inputs));
    }
}

#[test]
fn the_poissons_product_and_its_squeeze() {
    let (products, squeeze) = (&[5, 5, 5, 5][..], &[20, 400][..]);
    // 13.148 and 13.149 lie on either side of a step in the count that is accepted at once.
    let means = [0.3, 5.9, 11.9, 12.0, 13.148, 13.149, 40.5, 1e4];
    for mean in means {
        let reference = distr::Poisson::new(mean).unwrap();
        Case::of_pairs("poisson", &[F(mean)], if mean < 12.0 { products } else { squeeze })
            .assert_follows(|inputs| reference.sample(inputs) as u64);
    }
}

#[test]
fn the_geometrics_estimate_of_a_power() {
    for p in [0.9, 2.0 / 3.0, 0.66, 0.5, 0.29, 0.01, 0.010_7, 1e-6, 3e-8, 1e-12] {
        let reference = distr::Geometric::new(p).unwrap();
        Case::of_pairs("geometric", &[F(p)], &[20, 5, 400])
            .assert_follows(|inputs| reference.sample(inputs) + 1);
    }
}

/// The second pair of a trial decides it. The first says how far out the squeeze's series is taken.
#[test]
fn the_squeeze_of_a_beta() {
    let above_one =
        [[1.001, 1.002], [1.2, 900.0], [5.0, 2.0], [30.0, 30.0], [40.0, 1e6], [1e9, 7e8]];
    for [a, b] in above_one.into_iter().chain([[1.0, 3.0], [0.5, 0.2]]) {
        let reference = distr::Beta::new(a, b).unwrap();
        Case::of_pairs("beta", &[F(a), F(b)], &[0, 150])
            .assert_follows(|inputs| reference.sample(inputs).to_bits());
    }
}

#[test]
fn the_second_word_of_a_uniform_real() {
    Case::of_words("uniform_real", &[], &[3]).assert_follows_the_plain_draw();
}

#[test]
fn the_zipfs_trials_on_columns() {
    for (n, exponent) in [(10, 0.0), (1000, 0.6), (50, 1.0), (1_000_000, 1.2), (100, 7.0)] {
        let reference = distr::Zipf::new(n as f64, exponent).unwrap();
        // Ours draws again where rounding takes a rank past n.
        let rank = |inputs: &mut Inputs| reference.sample_iter(inputs).find(|&k| k <= n as f64);
        Case::of_pairs("zipf", &[I(n), F(exponent)], &[10, 200])
            .assert_follows(|inputs| rank(inputs).unwrap() as u64);
    }
}

#[test]
fn the_rejections_of_an_integer_and_the_edge_of_a_coin() {
    for last in [2, 5, 999, (1 << 32) - 2, 1 << 32, 3 << 54] {
        Case::of_words("integer", &[I(0), I(last)], &[3]).assert_follows_the_plain_draw();
    }
    for p in [1e-9, 0.3, 0.5] {
        Case::of_words("bernoulli", &[F(p)], &[3]).assert_follows_the_plain_draw();
    }
}

fn open_unit(inputs: &mut Inputs) -> f64 {
    ((inputs.next_word() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}

/// The reference is Kemp's formula without the comparisons that spare its logarithms.
#[test]
fn the_shortcuts_of_a_logseries() {
    for p in [0.1, 0.6, 0.99] {
        let params = [F(p)];
        // At the threshold itself the two round differently.
        let case = Case { steps: &STEPS[3..], ..Case::of_words("logseries", &params, &[20, 20]) };
        case.assert_follows(|inputs| match open_unit(inputs) {
            v if v >= p => 1,
            v => {
                let rest = libm::exp(libm::log1p(-p) * open_unit(inputs));
                1 + (libm::log(v) / libm::log1p(-rest)) as u64
            }
        });
    }
}

/// The reference is Best and Fisher's test without its squeeze.
#[test]
fn the_squeeze_of_a_von_mises() {
    for kappa in [0.0, 0.5, 4.0, 1e6] {
        let least = 0.5 + 0.25 / (libm::hypot(0.5, kappa) + kappa);
        let scale = (least / 2.0).sqrt() / (least / 2.0 + kappa).sqrt();
        Case::of_pairs("von_mises", &[F(1.0), F(kappa)], &[20, 20]).assert_follows(|inputs| {
            loop {
                let (x, y) = (open_unit(inputs), 2.0 * open_unit(inputs) - 1.0);
                let (u, rise) = (x * x + y * y, scale * y);
                let c = least * u / (x * x + rise * rise);
                if u < 1.0 && u < c * libm::exp(1.0 - c) {
                    let angle = 1.0 + 2.0 * libm::atan(rise / x);
                    return if angle > PI { angle - TAU } else { angle }.to_bits();
                }
            }
        });
    }
}

/// The words that give each value, summed over the columns, are its share of the weights.
#[test]
fn the_thresholds_of_an_alias_table() {
    let weights = [1.0, 0.0, 2.5, 7.0, 0.1, 1e-9, 3.0, 3.0];
    let table = weighted::table(&weights).unwrap().concat();
    let sampler = sampler(&start(), "weighted", &[Items(8), Bytes(&table)]);
    let mut shares = [0.0; 8];
    for column in 0..8 {
        let value = |place: u64| {
            let words = [column << 61, place << 8].map(u64::to_le_bytes);
            cells(&sampler, Path::active(), &mut Tape::new(&words, 58), 1)[0] as usize
        };
        let lower = bisect(0, LAST + 1, |place| value(place) == value(0)) + 1;
        shares[value(0)] += lower as f64 / (8 * (LAST + 1)) as f64;
        shares[value(LAST)] += (LAST + 1 - lower) as f64 / (8 * (LAST + 1)) as f64;
    }
    let total: f64 = weights.iter().sum();
    for (share, weight) in shares.into_iter().zip(weights) {
        assert!((share - weight / total).abs() < 1e-15, "{share} for {weight}");
    }
    assert_eq!(shares[1], 0.0);
}
