//! Our samplers against those of `rand_distr` that they stand in for: the same bits and the same
//! final position, one at a time and in bulk on every vector path.

mod common;

use common::{any_generator, entry, sampler, seeded};
use proptest::prelude::*;
use rand::rand_core::{Infallible, TryRng};
use rand_distr::multi::{Dirichlet, MultiDistribution};
use rand_distr::{self as distr, Distribution};
use xorshift_core::Generator;
use xorshift_core::draw::Param::{Float as F, Integer as I, Numbers};
use xorshift_core::draw::{DrawError, Param};
use xorshift_core::vector::Path;

/// The top halves of two words make a `u64`.
struct Pairs(Generator);

impl TryRng for Pairs {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.0.next_word() >> (self.0.algorithm().bits() - 32)) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok((u64::from(self.try_next_u32()?) << 32) | u64::from(self.try_next_u32()?))
    }

    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        unimplemented!("no sampler reads bytes")
    }
}

/// A generator, and a number of draws.
type Run = (Generator, usize);

fn run() -> impl Strategy<Value = Run> {
    (any_generator(), prop_oneof![1 => 0..300usize, 3 => 2000..9000usize])
}

/// From 10^lo to 10^hi, or one of the numbers at which a method changes.
fn size(lo: f64, hi: f64) -> impl Strategy<Value = f64> {
    let special = prop::sample::select(&[0.5, 1.0, 2.0][..]);
    prop_oneof![5 => (lo..hi).prop_map(|power| 10f64.powf(power)), 1 => special]
}

fn check<const K: usize>(
    (start, count): Run,
    name: &str,
    params: &[Param],
    oracle: impl Fn(&mut Pairs) -> [u64; K],
) {
    let mut pairs = Pairs(start);
    let expected: Vec<u64> = (0..count).flat_map(|_| oracle(&mut pairs)).collect();
    for path in Path::available() {
        let (mut generator, mut cells) = (start, Vec::new());
        let keep = |drawn: &[u64]| {
            cells.extend_from_slice(drawn);
            Ok::<_, DrawError>(())
        };
        sampler(&start, name, params).draw_on(path, &mut generator, count, keep).unwrap();
        let first_wrong = cells.iter().zip(&expected).position(|(a, b)| a != b);
        assert_eq!(
            (first_wrong, cells.len(), generator),
            (None, K * count, pairs.0),
            "{name} {params:?} {path:?}"
        );
    }
    let mut generator = start;
    for &cell in expected.iter().take(if K == 1 { 300 } else { 0 }) {
        let mut drawn = [0];
        let kind =
            entry(name, params).draw_few(start.algorithm(), params, &mut generator, &mut drawn);
        assert_eq!(kind.map(|_| drawn[0]), Some(cell), "{name} {params:?}");
    }
}

fn floats<E: std::fmt::Debug>(
    run: Run,
    name: &str,
    params: &[f64],
    oracle: Result<impl Distribution<f64>, E>,
) {
    let (oracle, params) = (oracle.unwrap(), params.iter().copied().map(F).collect::<Vec<_>>());
    check(run, name, &params, |rng| [oracle.sample(rng).to_bits()]);
}

fn poisson(mean: f64, rng: &mut Pairs) -> u64 {
    distr::Poisson::new(mean).map_or(0, |poisson| poisson.sample(rng) as u64)
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_gamma_family(run in run(), a in size(-0.7, 3.0), b in size(-0.7, 22.0), scale in size(-9.0, 9.0)) {
        floats(run, "exponential", &[scale], distr::Exp::new(scale));
        floats(run, "gamma", &[a, scale], distr::Gamma::new(a, scale));
        floats(run, "gamma", &[b, scale], distr::Gamma::new(b, scale));
        floats(run, "gamma", &[a / 100.0, 2.0], distr::Gamma::new(a / 100.0, 2.0));
        floats(run, "chi_squared", &[a], distr::ChiSquared::new(a));
        floats(run, "student_t", &[a], distr::StudentT::new(a));
        floats(run, "f", &[a, b], distr::FisherF::new(a, b));
    }

    #[test]
    fn the_mixture_of_a_noncentral_chi_squared(run in run(), df in size(-1.0, 0.0), noncentrality in size(-2.0, 4.0)) {
        let df = df.min(0.999);
        check(run, "noncentral_chi_squared", &[F(df), F(noncentrality)], |rng| {
            let count = poisson(noncentrality / 2.0, rng) as f64;
            [distr::ChiSquared::new(df + 2.0 * count).unwrap().sample(rng).to_bits()]
        });
    }

    #[test]
    fn formulas_of_one_or_two_variates(run in run(), at in -9.0..9.0, a in size(-1.0, 1.5), scale in size(-9.0, 9.0), peak in 0.0..=1.0) {
        floats(run, "lognormal", &[at, a], distr::LogNormal::new(at, a));
        floats(run, "cauchy", &[at, scale], distr::Cauchy::new(at, scale));
        floats(run, "gumbel", &[at, scale], distr::Gumbel::new(at, scale));
        floats(run, "pareto", &[a, scale], distr::Pareto::new(scale, a));
        floats(run, "weibull", &[a, scale], distr::Weibull::new(scale, a));
        floats(run, "triangular", &[0.0, peak, 1.0], distr::Triangular::new(0.0, 1.0, peak));
        floats(run, "inverse_gaussian", &[1.0, a], distr::InverseGaussian::new(1.0, a));
    }

    #[test]
    fn proportions(run in run(), a in size(-0.99, 1.0), b in size(-0.99, 1.0), c in size(0.0, 9.0)) {
        floats(run, "beta", &[a, b], distr::Beta::new(a, b));
        floats(run, "beta", &[c, b], distr::Beta::new(c, b));
        floats(run, "beta", &[c, c.powf(a.min(1.0))], distr::Beta::new(c, c.powf(a.min(1.0))));
        for alphas in [[a, b, c], [a; 3], [c; 3]] {
            let dirichlet = Dirichlet::new(&alphas).unwrap();
            check(run, "dirichlet", &[Numbers(alphas.to_vec())], |rng| {
                let mut row = [0.0; 3];
                dirichlet.sample_to_slice(rng, &mut row);
                row.map(f64::to_bits)
            });
        }
    }

    #[test]
    fn counts(run in run(), small in size(-2.0, 2.0), large in size(1.0, 15.0), p in 0.001..0.999, tiny in size(-12.0, 0.0)) {
        for mean in [small, large] {
            check(run, "poisson", &[F(mean)], |rng| [poisson(mean, rng)]);
        }
        for p in [p, tiny.min(1.0)] {
            let geometric = distr::Geometric::new(p).unwrap();
            check(run, "geometric", &[F(p)], |rng| [geometric.sample(rng) + 1]);
        }
        let gamma = distr::Gamma::new(small, (1.0 - p) / p).unwrap();
        check(run, "negative_binomial", &[F(small), F(p)], |rng| [poisson(gamma.sample(rng), rng)]);
        let (n, zipf) = (large.ceil() as i64, distr::Zipf::new(large.ceil(), small).unwrap());
        check(run, "zipf", &[I(n), F(small)], |rng| [zipf.sample(rng) as u64]);
    }

    #[test]
    fn hypergeometrics(run in run(), population in size(2.0, 10.0), mode in 11.0..120.0f64, skew in -0.9..0.9f64, flips in any::<[bool; 2]>()) {
        let population = population.max(5.0 * mode);
        let (middle, room) = (f64::sqrt(mode * population), f64::sqrt(population / mode) / 2.0);
        let [successes, draws] = [(skew, flips[0]), (-skew, flips[1])].map(|(skew, flip)| {
            let size = middle * room.powf(skew);
            (if flip { population - size } else { size }) as u64
        });
        let oracle = distr::Hypergeometric::new(population as u64, successes, draws).unwrap();
        let params = [population as u64, successes, draws].map(|count| I(count as i64));
        check(run, "hypergeometric", &params, |rng| [oracle.sample(rng)]);
    }

    #[test]
    fn binomials(run in run(), few in 1..200i64, some in 200..5000i64, many in size(3.0, 15.0), p in 0.001..0.999, rare in size(-8.9, -2.0)) {
        let binomial = |n: u64, p: f64, rng: &mut Pairs| distr::Binomial::new(n, p).unwrap().sample(rng);
        for n in [few, some, many.ceil() as i64] {
            for p in [p, rare.min(1.0)] {
                check(run, "binomial", &[I(n), F(p)], |rng| [binomial(n as u64, p, rng)]);
            }
            check(run, "multinomial", &[I(n), Numbers(vec![p, 1.0, 0.5])], |rng| {
                let first = binomial(n as u64, p / (1.5 + p), rng);
                let left = n as u64 - first;
                let second = if left == 0 { 0 } else { binomial(left, 1.0 / 1.5, rng) };
                [first, second, left - second]
            });
        }
    }
}
