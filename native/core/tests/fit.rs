//! Each distribution against its exact distribution function, by the Kolmogorov-Smirnov distance.

mod common;

use statrs::distribution::{self as exact, ContinuousCDF, Discrete, DiscreteCDF};
use statrs::function::beta::{beta_reg, ln_beta};
use statrs::function::factorial::binomial;
use statrs::function::gamma::{digamma, ln_gamma};
use std::collections::HashMap;
use std::fmt::Debug;
use xorshift_core::draw::Param::{Bytes, Float as F, Infinity, Integer as I, Items, Numbers, Rows};
use xorshift_core::draw::{DrawError, Kind, MAX_COMPONENTS, Param, Tape, shuffle, weighted};
use xorshift_core::seed::Seed;
use xorshift_core::vector::Path;
use xorshift_core::{Algorithm, Generator};

const DRAWS: usize = 500_000;
/// A true sample is further from its distribution function once in 10,000 times.
const TOLERANCE: f64 = 0.003_15;

type Cdf = Box<dyn Fn(f64) -> f64>;
type Case<'a> = (&'a str, Vec<Param<'a>>, Cdf);

fn seeded(name: &str) -> Generator {
    let algorithm = Algorithm::ALL[name.len() % Algorithm::ALL.len()];
    Generator::new(algorithm, Seed::Bytes(name.as_bytes())).unwrap()
}

/// Sorted draws. Of a row, only the second component is kept.
fn sample(name: &str, params: &[Param]) -> Vec<f64> {
    let mut generator = seeded(&format!("{name}{params:?}"));
    let sampler = common::sampler(&generator, name, params);
    let mut values = Vec::new();
    let keep = |cells: &[u64]| {
        let cells = cells.iter().skip(sampler.row.map_or(0, |_| 1)).step_by(sampler.width());
        values.extend(cells.map(|&cell| match sampler.kind {
            Kind::Float => f64::from_bits(cell),
            _ => cell as i64 as f64,
        }));
        Ok::<_, DrawError>(())
    };
    sampler.draw(&mut generator, DRAWS, keep).unwrap();
    values.sort_by(f64::total_cmp);
    values
}

/// The largest gap, at 1,000 quantiles and just below them.
fn distance(sorted: &[f64], cdf: impl Fn(f64) -> f64) -> f64 {
    let gap = |x: f64| {
        let gap = sorted.partition_point(|&value| value <= x) as f64 / DRAWS as f64 - cdf(x);
        assert!(gap.is_finite(), "the distribution function fails at {x}");
        gap.abs()
    };
    let quantiles = sorted.iter().skip(DRAWS / 2000).step_by(DRAWS / 1000);
    // Values that small have rounded to 0, or to a few bits.
    let points = quantiles.flat_map(|&x| [x, x - x.abs() * 1e-15]).filter(|x| !x.is_subnormal());
    points.map(|x| if x == 0.0 { 1e-300 } else { x }).map(gap).fold(0.0, f64::max)
}

fn assert_fit(cases: Vec<Case>, would_see_a_wrong_scale: bool) {
    for (name, params, cdf) in cases {
        let values = sample(name, &params);
        let found = distance(&values, &cdf);
        assert!(found < TOLERANCE, "{name} {params:?} is off by {found}");
        for scale in [0.97, 1.03].into_iter().filter(|_| would_see_a_wrong_scale) {
            let found = distance(&values, |x| cdf(x * scale));
            assert!(found > TOLERANCE, "{name} {params:?} fits at scale {scale} too");
        }
    }
}

fn smooth<E: Debug>(built: Result<impl ContinuousCDF<f64, f64> + 'static, E>) -> Cdf {
    let distribution = built.unwrap();
    Box::new(move |x| distribution.cdf(x))
}

fn stepped<E: Debug>(built: Result<impl DiscreteCDF<u64, f64> + 'static, E>) -> Cdf {
    let distribution = built.unwrap();
    Box::new(move |x| if x < 0.0 { 0.0 } else { distribution.cdf(x as u64) })
}

/// The distribution on 0, 1, 2 and so on with masses in these proportions.
fn masses(weights: impl IntoIterator<Item = f64>) -> Cdf {
    let add = |sum: &mut f64, weight| {
        *sum += weight;
        Some(*sum)
    };
    let sums: Vec<f64> = weights.into_iter().scan(0.0, add).collect();
    let last = sums.len() - 1;
    Box::new(move |x| sums[(x as usize).min(last)] / sums[last])
}

fn even(lo: f64, hi: f64) -> Cdf {
    Box::new(move |x| ((x / 2.0 - lo / 2.0) / (hi / 2.0 - lo / 2.0)).clamp(0.0, 1.0))
}

fn even_integers(first: f64, step: f64, count: f64) -> Cdf {
    Box::new(move |x| ((((x - first) / step).floor() + 1.0) / count).clamp(0.0, 1.0))
}

/// Also the limit of other distributions, where it is far closer than the tolerance.
fn normal(mean: f64, variance: f64) -> Cdf {
    smooth(exact::Normal::new(mean, variance.sqrt()))
}

fn inverse_gaussian(mean: f64, shape: f64) -> Cdf {
    let phi = normal(0.0, 1.0);
    Box::new(move |x| {
        let root = (shape / x).sqrt();
        phi(root * (x / mean - 1.0)) + (2.0 * shape / mean).exp() * phi(-root * (x / mean + 1.0))
    })
}

fn hypergeometric(population: u64, successes: u64, draws: u64) -> Cdf {
    let exact = exact::Hypergeometric::new(population, successes, draws).unwrap();
    masses((0..=draws.min(successes)).map(|x| exact.ln_pmf(x).exp()))
}

fn zipf(n: u32, exponent: f64) -> Cdf {
    masses([0.0].into_iter().chain((1..=n).map(|rank| f64::from(rank).powf(-exponent))))
}

#[test]
fn ordinary_continuous_cases_fit_and_a_scale_three_percent_off_would_not() {
    let cases: Vec<Case> = vec![
        ("uniform", vec![], even(0.0, 1.0)),
        ("uniform_real", vec![], even(0.0, 1.0)),
        ("normal", vec![], normal(0.0, 1.0)),
        ("normal", vec![I(0), I(9)], normal(0.0, 9.0)),
        ("float", vec![I(-2), F(5.5)], even(-2.0, 5.5)),
        ("exponential", vec![I(4)], smooth(exact::Exp::new(4.0))),
        ("gamma", vec![F(0.6), I(2)], smooth(exact::Gamma::new(0.6, 0.5))),
        ("gamma", vec![I(1), I(2)], smooth(exact::Gamma::new(1.0, 0.5))),
        ("gamma", vec![I(7), I(4)], smooth(exact::Gamma::new(7.0, 0.25))),
        ("beta", vec![I(2), I(5)], smooth(exact::Beta::new(2.0, 5.0))),
        ("beta", vec![F(0.7), F(0.5)], smooth(exact::Beta::new(0.7, 0.5))),
        ("lognormal", vec![I(1), F(0.5)], smooth(exact::LogNormal::new(1.0, 0.5))),
        ("chi_squared", vec![I(1)], smooth(exact::ChiSquared::new(1.0))),
        ("chi_squared", vec![I(3)], smooth(exact::ChiSquared::new(3.0))),
        ("student_t", vec![I(5)], smooth(exact::StudentsT::new(0.0, 1.0, 5.0))),
        ("f", vec![I(4), I(9)], smooth(exact::FisherSnedecor::new(4.0, 9.0))),
        ("cauchy", vec![I(0), I(2)], smooth(exact::Cauchy::new(0.0, 2.0))),
        ("laplace", vec![I(0), I(2)], smooth(exact::Laplace::new(0.0, 2.0))),
        ("logistic", vec![I(0), I(2)], Box::new(|x| 1.0 / (1.0 + (-x / 2.0).exp()))),
        ("gumbel", vec![I(0), I(2)], smooth(exact::Gumbel::new(0.0, 2.0))),
        ("pareto", vec![I(3), I(2)], smooth(exact::Pareto::new(2.0, 3.0))),
        ("weibull", vec![F(1.5), I(2)], smooth(exact::Weibull::new(1.5, 2.0))),
        ("triangular", vec![I(0), I(1), I(4)], smooth(exact::Triangular::new(0.0, 4.0, 1.0))),
        ("inverse_gaussian", vec![I(2), I(3)], inverse_gaussian(2.0, 3.0)),
        ("dirichlet", vec![Numbers(vec![1.0, 2.0, 3.0])], smooth(exact::Beta::new(2.0, 4.0))),
    ];
    assert_fit(cases, true);
}

#[test]
fn extreme_continuous_cases_fit() {
    let power = |exponent: f64| -> Cdf { Box::new(move |x| x.powf(exponent)) };
    let cases: Vec<Case> = vec![
        ("normal", vec![F(-1e150), F(1e300)], normal(-1e150, 1e300)),
        ("float", vec![F(f64::MIN), F(f64::MAX)], even(f64::MIN, f64::MAX)),
        ("exponential", vec![F(1e-300)], smooth(exact::Exp::new(1e-300))),
        ("exponential", vec![F(1e200)], smooth(exact::Exp::new(1e200))),
        // Near 0 the function is x^shape / Γ(shape + 1), where statrs gives 0.
        ("gamma", vec![F(0.02), I(1)], {
            let usual = smooth(exact::Gamma::new(0.02, 1.0));
            Box::new(move |x| if x < 1e-9 { x.powf(0.02) / 0.988_844 } else { usual(x) })
        }),
        ("gamma", vec![F(1e12), I(1)], normal(1e12, 1e12)),
        ("beta", vec![F(0.02), I(1)], power(0.02)),
        ("beta", vec![F(1e10), I(1)], power(1e10)),
        ("beta", vec![F(1e9), F(1e9)], normal(0.5, 1.0 / 8e9)),
        ("beta", vec![F(1e15), F(1e15)], normal(0.5, 1.0 / 8e15)),
        ("beta", vec![F(1e-200), F(3e-200)], masses([3.0, 1.0])),
        ("lognormal", vec![I(-50), I(60)], smooth(exact::LogNormal::new(-50.0, 60.0))),
        ("chi_squared", vec![F(1e12)], normal(1e12, 2e12)),
        ("student_t", vec![F(0.5)], smooth(exact::StudentsT::new(0.0, 1.0, 0.5))),
        ("student_t", vec![F(1e300)], normal(0.0, 1.0)),
        ("f", vec![I(1), F(0.8)], Box::new(|x| 1.0 - beta_reg(0.4, 0.5, 0.8 / (x + 0.8)))),
        ("f", vec![I(2), F(1e200)], smooth(exact::Exp::new(1.0))),
        ("cauchy", vec![I(7), F(1e-9)], smooth(exact::Cauchy::new(7.0, 1e-9))),
        ("laplace", vec![F(-1e300), F(1e299)], smooth(exact::Laplace::new(-1e300, 1e299))),
        ("logistic", vec![I(5), F(1e-9)], Box::new(|x| 1.0 / (1.0 + ((5.0 - x) * 1e9).exp()))),
        ("gumbel", vec![F(1e200), F(1e200)], smooth(exact::Gumbel::new(1e200, 1e200))),
        ("pareto", vec![F(0.05), I(1)], smooth(exact::Pareto::new(1.0, 0.05))),
        ("pareto", vec![F(1e9), I(1)], smooth(exact::Pareto::new(1.0, 1e9))),
        ("weibull", vec![F(0.05), I(1)], smooth(exact::Weibull::new(0.05, 1.0))),
        ("weibull", vec![F(1e9), I(1)], smooth(exact::Weibull::new(1e9, 1.0))),
        ("triangular", vec![I(0), F(1e300), F(1e300)], Box::new(|x| (x / 1e300).powi(2))),
        ("inverse_gaussian", vec![I(1), F(1e-5)], inverse_gaussian(1.0, 1e-5)),
        ("inverse_gaussian", vec![I(1), F(1e14)], normal(1.0, 1e-14)),
        ("inverse_gaussian", vec![F(1e8), F(2.25)], inverse_gaussian(1e8, 2.25)),
        ("inverse_gaussian", vec![F(1e300), F(1e-300)], inverse_gaussian(1e300, 1e-300)),
        ("dirichlet", vec![Numbers(vec![0.0, 2.0, 0.0, 3.0])], smooth(exact::Beta::new(2.0, 3.0))),
        ("dirichlet", vec![Numbers(vec![0.5, 0.02, 0.5])], power(0.02)),
        ("dirichlet", vec![Numbers(vec![1e-99, 1e-99, 2e-99])], masses([3.0, 1.0])),
    ];
    assert_fit(cases, false);
}

#[test]
fn ordinary_discrete_cases_fit() {
    let weights = [1.0, 0.0, 2.5, 7.0, 0.1];
    let table = weighted::table(&weights).unwrap().concat();
    let many: Vec<f64> = (0..100).map(|i| f64::from(i * i % 7)).collect();
    let cases: Vec<Case> = vec![
        ("uniform", vec![I(6)], even_integers(1.0, 1.0, 6.0)),
        ("integer", vec![I(-3), I(3)], even_integers(-3.0, 1.0, 7.0)),
        ("integer", vec![I(100), I(1), I(-7)], even_integers(2.0, 7.0, 15.0)),
        ("bernoulli", vec![F(0.3)], masses([0.7, 0.3])),
        ("weighted", vec![Items(5), Bytes(&table)], masses(weights)),
        ("categorical", vec![Numbers(weights.into())], masses(weights)),
        ("categorical", vec![Numbers(many.clone())], masses(many.clone())),
        ("softmax", vec![Numbers(weights.map(f64::ln).into())], masses(weights)),
        ("softmax", vec![Numbers(many.iter().map(|weight| weight.ln()).collect())], masses(many)),
        ("poisson", vec![I(3)], stepped(exact::Poisson::new(3.0))),
        ("poisson", vec![I(13)], stepped(exact::Poisson::new(13.0))),
        ("poisson", vec![I(500)], stepped(exact::Poisson::new(500.0))),
        ("binomial", vec![I(10), F(0.3)], stepped(exact::Binomial::new(0.3, 10))),
        ("binomial", vec![I(1000), F(0.6)], stepped(exact::Binomial::new(0.6, 1000))),
        ("negative_binomial", vec![I(4), F(0.3)], stepped(exact::NegativeBinomial::new(4.0, 0.3))),
        ("geometric", vec![F(0.1)], stepped(exact::Geometric::new(0.1))),
        ("geometric", vec![F(0.8)], stepped(exact::Geometric::new(0.8))),
        ("hypergeometric", vec![I(50), I(10), I(12)], hypergeometric(50, 10, 12)),
        ("hypergeometric", vec![I(50), I(45), I(38)], hypergeometric(50, 45, 38)),
        ("hypergeometric", vec![I(100), I(40), I(30)], hypergeometric(100, 40, 30)),
        ("hypergeometric", vec![I(5000), I(3000), I(4300)], hypergeometric(5000, 3000, 4300)),
        ("zipf", vec![I(1000), F(1.2)], zipf(1000, 1.2)),
        ("zipf", vec![I(50), I(1)], zipf(50, 1.0)),
        (
            "multinomial",
            vec![I(20), Numbers(vec![1.0, 2.0, 0.0, 5.0])],
            stepped(exact::Binomial::new(0.25, 20)),
        ),
    ];
    assert_fit(cases, false);
}

#[test]
fn extreme_discrete_cases_fit() {
    let (huge, third) = (1_000_000_000_000_000, 3 << 54);
    let cases: Vec<Case> = vec![
        // Ranges in which a remainder or a product without rejection is far from even.
        ("uniform", vec![I(third * 4)], even(0.0, third as f64 * 4.0)),
        ("integer", vec![I(0), I(third)], even(0.0, third as f64)),
        ("integer", vec![I(i64::MIN), I(1 << 62)], even(i64::MIN as f64, 2f64.powi(62))),
        ("bernoulli", vec![F(0.995)], masses([0.005, 0.995])),
        // The sum of the first overflows, and that of the second is subnormal.
        ("categorical", vec![Numbers(vec![1e308, 0.0, 1.5e308])], masses([2.0, 0.0, 3.0])),
        ("categorical", vec![Numbers(vec![5e-324, 1e-323, 0.0])], masses([1.0, 2.0, 0.0])),
        ("softmax", vec![Numbers(vec![1e9, -1e308, 1e9 + 1.0])], masses([1.0, 0.0, 1f64.exp()])),
        ("softmax", vec![Numbers(vec![-1e308, f64::MIN, -1e308])], masses([1.0, 0.0, 1.0])),
        ("poisson", vec![F(0.01)], stepped(exact::Poisson::new(0.01))),
        ("poisson", vec![F(1e15)], normal(1e15, 1e15)),
        ("binomial", vec![I(huge), F(0.5)], normal(5e14, 2.5e14)),
        ("binomial", vec![I(huge), F(3e-15)], stepped(exact::Poisson::new(3.0))),
        ("binomial", vec![I(4_000_000_000), F(2e-9)], stepped(exact::Poisson::new(8.0))),
        ("negative_binomial", vec![I(1), F(1e-12)], smooth(exact::Exp::new(1e-12))),
        ("negative_binomial", vec![F(1e12), F(0.5)], normal(1e12, 2e12)),
        ("geometric", vec![F(1e-12)], smooth(exact::Exp::new(1e-12))),
        (
            "hypergeometric",
            vec![I(10_000_000_000), I(5_000_000_000), I(5_000_000_000)],
            normal(2.5e9, 6.25e8),
        ),
        (
            "hypergeometric",
            vec![I(10_000_000_000), I(1_000_000_000), I(30)],
            stepped(exact::Binomial::new(0.1, 30)),
        ),
        ("zipf", vec![I(huge), I(0)], even(0.0, 1e15)),
        ("zipf", vec![I(huge), I(6)], zipf(1000, 6.0)),
        ("zipf", vec![I(1000), F(1.0 + 1e-14)], zipf(1000, 1.0)),
        ("multinomial", vec![I(huge), Numbers(vec![1e308; 4])], normal(2.5e14, 1.875e14)),
    ];
    assert_fit(cases, false);
}

/// The distribution whose density from `lo` to `hi` is in proportion to exp(`log_density`).
fn integrated(lo: f64, hi: f64, log_density: impl Fn(f64) -> f64) -> Cdf {
    const STEPS: usize = 100_000;
    let step = (hi - lo) / STEPS as f64;
    let cdf = masses((0..STEPS).map(|i| log_density(lo + (i as f64 + 0.5) * step).exp()));
    Box::new(move |x| cdf((x - lo) / step))
}

#[test]
fn a_truncated_normal_fits_wherever_the_interval_lies() {
    let end = |x: f64| if x.is_finite() { F(x) } else { Infinity { negative: x < 0.0 } };
    let case = |mean: f64, deviation: f64, lo: f64, hi: f64| -> Case {
        let peak = mean.clamp(lo, hi);
        let reach = 14.0 * deviation / (1.0 + (peak - mean).abs() / deviation);
        let log_density =
            |x: f64| (peak - x) * (x + peak - 2.0 * mean) / (2.0 * deviation * deviation);
        let cdf = integrated(lo.max(peak - reach), hi.min(peak + reach), log_density);
        ("truncated_normal", vec![F(mean), F(deviation * deviation), end(lo), end(hi)], cdf)
    };
    let far = f64::INFINITY;
    let cases = vec![
        case(1.0, 2.0, -far, far),
        case(1.0, 2.0, 0.0, 7.0),
        case(1.0, 2.0, 0.0, 4.5),
        case(1.0, 2.0, 1.0, far),
        case(1.0, 2.0, 2.0, 3.0),
        case(1.0, 2.0, -3.0, 0.0),
        case(1.0, 2.0, -0.5, 0.0),
        case(-40.0, 1.0, 0.0, 0.02),
        case(1e9, 3.0, -far, 0.0),
    ];
    assert_fit(cases, true);
    assert_fit(vec![case(0.0, 1.0, 1000.0, far), case(0.0, 1.0, -50.001, -50.0)], false);
}

#[test]
fn a_von_mises_fits_at_any_concentration() {
    use std::f64::consts::PI;
    let case = |mean: f64, kappa: f64| -> Case {
        let cdf = integrated(-PI, PI, |x| kappa * ((x - mean).cos() - 1.0));
        ("von_mises", vec![F(mean), F(kappa)], cdf)
    };
    let narrow = ("von_mises", vec![I(0), F(1e200)], normal(0.0, 1e-200));
    assert_fit(
        vec![case(0.0, 0.0), case(1.0, 0.3), case(3.0, 4.0), case(-20.0, 90.0), narrow],
        true,
    );
}

/// The distribution that is `part(k)` for a Poisson count k of this mean.
fn poisson_mixture(mean: f64, part: impl Fn(f64) -> Cdf) -> Cdf {
    let poisson = exact::Poisson::new(mean).unwrap();
    let parts: Vec<_> =
        (0..40 + 3 * mean as u64).map(|k| (poisson.pmf(k), part(k as f64))).collect();
    Box::new(move |x| parts.iter().map(|(weight, part)| weight * part(x)).sum())
}

/// Near 0 the function is a power, where statrs gives 0.
fn chi_squared(df: f64) -> Cdf {
    let usual = smooth(exact::ChiSquared::new(df));
    let near_zero = move |x: f64| (df / 2.0 * (x / 2.0).ln() - ln_gamma(df / 2.0 + 1.0)).exp();
    Box::new(move |x| if x < 1e-9 { near_zero(x) } else { usual(x) })
}

#[test]
fn a_noncentral_chi_squared_fits_over_its_domain() {
    let name = "noncentral_chi_squared";
    let case = |df: f64, shift: f64| -> Case {
        (name, vec![F(df), F(shift)], poisson_mixture(shift / 2.0, |k| chi_squared(df + 2.0 * k)))
    };
    let wide = |df: f64, shift: f64| -> Case {
        (name, vec![F(df), F(shift)], normal(df + shift, 2.0 * df + 4.0 * shift))
    };
    let central = (name, vec![I(3), I(0)], chi_squared(3.0));
    assert_fit(
        vec![
            case(0.5, 3.0),
            case(0.9, 60.0),
            case(1.0, 2.0),
            case(2.5, 0.1),
            case(7.0, 30.0),
            central,
        ],
        true,
    );
    let extremes = vec![
        case(1e-300, 2.0),
        case(0.02, 1e-300),
        case(1f64.next_up(), 1.0),
        wide(0.5, 1e15),
        wide(1.0, 1e15),
        wide(1e15, 1e15),
        wide(1e22, 5.0),
    ];
    assert_fit(extremes, false);
}

#[test]
fn a_noncentral_f_fits_over_its_domain() {
    let name = "noncentral_f";
    let case = |df1: f64, df2: f64, shift: f64| -> Case {
        let part = |k: f64| -> Cdf {
            let (a, b) = (df1 / 2.0 + k, df2 / 2.0);
            Box::new(move |x| match df1 * x / df2 {
                // There statrs gives 0 for a power.
                odds @ ..1e-9 => (a * odds.ln() - ln_beta(a, b)).exp() / a,
                odds @ 1e9.. => 1.0 - (-b * odds.ln() - ln_beta(a, b)).exp() / b,
                odds => beta_reg(a, b, odds / (1.0 + odds)),
            })
        };
        (name, vec![F(df1), F(df2), F(shift)], poisson_mixture(shift / 2.0, part))
    };
    assert_fit(vec![case(4.0, 9.0, 2.0), case(1.0, 3.0, 40.0), case(0.5, 9.0, 30.0)], true);

    // With a huge Df2 it is the numerator alone, and with a huge Df1 or shift the denominator.
    let (above, below) = (poisson_mixture(1.5, |k| chi_squared(2.0 + 2.0 * k)), chi_squared(5.0));
    let far = chi_squared(5.0);
    let extremes: Vec<Case> = vec![
        case(0.06, 0.06, 0.5),
        case(3.0, 0.06, 1.0),
        case(0.5, 1.0, 1e-300),
        (name, vec![I(2), F(1e300), I(3)], Box::new(move |x| above(2.0 * x))),
        (name, vec![F(1e300), I(5), I(3)], Box::new(move |x| 1.0 - below(5.0 / x))),
        (name, vec![F(1e-200), I(5), F(1e15)], Box::new(move |x| 1.0 - far(5e215 / x))),
    ];
    assert_fit(extremes, false);
}

#[test]
fn a_logseries_fits_over_its_domain() {
    let summed = |p: f64| -> Case {
        let weights = (1..200_000).map(|k| p.powi(k - 1) / f64::from(k));
        ("logseries", vec![F(p)], masses([0.0].into_iter().chain(weights)))
    };
    // The sum of p^k / k up to n is the harmonic number less the integral of (1 - p^t) / t.
    let integrated = |p: f64| -> Case {
        let rate = -(p - 1.0).ln_1p();
        let lost = |z: f64| {
            (0..4000)
                .map(|i| f64::from(i) + 0.5)
                .map(|t| -(-z * t / 4000.0).exp_m1() / t)
                .sum::<f64>()
        };
        let harmonic = |n: f64| digamma(n + 1.0) - digamma(1.0);
        let cdf = move |x: f64| (harmonic(x.floor()) - lost(rate * x.floor())) / -(1.0 - p).ln();
        ("logseries", vec![F(p)], Box::new(cdf))
    };
    let cases = [0.0, 1e-300, 0.02, 0.6, 0.9999].map(summed).into_iter();
    assert_fit(cases.chain([1.0 - 1e-9, 1f64.next_down()].map(integrated)).collect(), false);
}

#[test]
fn a_multivariate_hypergeometric_fits_over_its_domain() {
    let params = |counts: &[f64], drawn| vec![Numbers(counts.into()), I(drawn)];
    let name = "multivariate_hypergeometric";
    let cases: Vec<Case> = vec![
        (name, params(&[16.0, 8.0, 0.0, 4.0], 6), hypergeometric(28, 8, 6)),
        (name, params(&[3000.0, 1500.0, 500.0], 4300), hypergeometric(5000, 1500, 4300)),
        (name, params(&[6e9, 3e9, 1e9], 16), stepped(exact::Binomial::new(0.3, 16))),
        (name, params(&[2e9, 5e9, 3e9], 5_000_000_000), normal(2.5e9, 6.25e8)),
        (name, params(&[99_000.0, 3.0, 997.0], 200), hypergeometric(100_000, 3, 200)),
        (name, params(&[1.0, 400.0, 2.0], 200), hypergeometric(403, 400, 200)),
        (name, params(&[0.0, 300.0, 300.0], 599), hypergeometric(600, 300, 599)),
        (name, params(&[7e9, 1e9, 2e9], 129), stepped(exact::Binomial::new(0.1, 129))),
        (name, params(&[200.0, 7.0, 0.0], 207), even_integers(7.0, 1.0, 1.0)),
    ];
    assert_fit(cases, false);

    // Whole rows, by both methods.
    for (counts, drawn, outcomes) in [([2u64, 3, 4], 4, 11), ([2, 300, 3], 170, 12)] {
        let mut generator = seeded("urn");
        let sampler = common::sampler(&generator, name, &params(&counts.map(|n| n as f64), drawn));
        let row = || {
            let mut row = Vec::new();
            let keep = |cells: &[u64]| {
                row.extend(cells.iter().map(|&cell| cell as usize));
                Ok::<_, DrawError>(())
            };
            sampler.draw(&mut generator, 1, keep).unwrap();
            row
        };
        assert_chances(outcomes, row, |row| {
            let ways: f64 = counts.iter().zip(row).map(|(&n, &k)| binomial(n, k as u64)).product();
            ways / binomial(counts.iter().sum(), drawn as u64)
        });
    }
}

/// A vector is normal with this covariance if each of its projections is.
#[test]
fn every_projection_of_a_multivariate_normal_fits() {
    let means = vec![1.0, -2.0, 0.5];
    let full = [[4.0, 1.2, -0.6], [1.2, 1.0, 0.3], [-0.6, 0.3, 9.0]];
    let singular = [[1.0, 2.0, 3.0], [2.0, 5.0, 7.0], [3.0, 7.0, 10.0]];
    for covariance in [full, singular] {
        let params = [Numbers(means.clone()), Rows(covariance.map(Vec::from).into())];
        let (mut generator, mut cells) = (seeded("rows"), Vec::new());
        let sampler = common::sampler(&generator, "multivariate_normal", &params);
        let keep = |drawn: &[u64]| {
            cells.extend(drawn.iter().copied().map(f64::from_bits));
            Ok::<_, DrawError>(())
        };
        sampler.draw(&mut generator, DRAWS, keep).unwrap();
        for axis in [[1, 0, 0], [0, 1, 0], [0, 0, 1], [2, -1, 0], [0, 3, 1], [1, 1, -1]] {
            let along = |row: &[f64]| row.iter().zip(axis).map(|(x, a)| x * f64::from(a)).sum();
            let mut values: Vec<f64> = cells.chunks(3).map(along).collect();
            values.sort_by(f64::total_cmp);
            match along(&covariance.map(|row| along(&row))) {
                0.0 => assert!(values.iter().all(|x| (x - along(&means)).abs() < 1e-12)),
                variance => assert!(distance(&values, normal(along(&means), variance)) < TOLERANCE),
            }
        }
    }
}

/// The coordinates of `count` points of a sphere or a ball, one point after another.
fn points(name: &str, dimensions: usize, count: usize) -> Vec<f64> {
    let mut generator = seeded(&format!("{name}{dimensions}"));
    let sampler = common::sampler(&generator, name, &[I(dimensions as i64)]);
    let cells = common::cells(&sampler, Path::active(), &mut generator, count);
    cells.into_iter().map(f64::from_bits).collect()
}

fn length(point: &[f64]) -> f64 {
    point.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// The component of a uniform point along any unit vector, moved from [-1, 1] to [0, 1], is a
/// symmetric beta variate. In a ball the radius to the power of N is uniform too.
#[test]
fn points_on_a_sphere_and_in_a_ball_are_uniform() {
    for (name, dimensions) in
        [("sphere", 2), ("sphere", 3), ("sphere", 12), ("ball", 1), ("ball", 2), ("ball", 9)]
    {
        let (coordinates, n) = (points(name, dimensions, DRAWS), dimensions as f64);
        let sorted = |measure: &dyn Fn(&[f64]) -> f64| {
            let mut values: Vec<f64> = coordinates.chunks(dimensions).map(measure).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let shape = if name == "ball" { (n + 1.0) / 2.0 } else { (n - 1.0) / 2.0 };
        let cdf = |x: f64| beta_reg(shape, shape, ((x + 1.0) / 2.0).clamp(0.0, 1.0));
        for along in [
            sorted(&|point| point[0]),
            sorted(&|point| point[dimensions - 1]),
            sorted(&|point| point.iter().sum::<f64>() / n.sqrt()),
        ] {
            assert!(distance(&along, cdf) < TOLERANCE, "{name} {dimensions}");
            assert!(distance(&along, |x| cdf(1.03 * x)) > TOLERANCE, "{name} {dimensions}");
        }
        let radii = sorted(&length);
        if name == "ball" {
            assert!(distance(&radii, |radius| radius.powf(n)) < TOLERANCE, "{dimensions}");
            assert!(radii[DRAWS - 1] <= 1.0);
        } else {
            assert!(radii.iter().all(|radius| (radius - 1.0).abs() < 1e-15), "{dimensions}");
        }
    }
}

#[test]
fn a_sphere_and_a_ball_fit_at_the_ends_of_their_domain() {
    let mut signs = points("sphere", 1, DRAWS);
    signs.sort_by(f64::total_cmp);
    assert!(signs.iter().all(|sign| sign.abs() == 1.0));
    assert!(distance(&signs, even_integers(-1.0, 2.0, 2.0)) < TOLERANCE);

    // In so many dimensions the coordinates of one point are a sample of a normal.
    for (name, shortest) in [("sphere", 1.0 - 1e-12), ("ball", 1.0 - 2e-5)] {
        let mut point = points(name, MAX_COMPONENTS, 1);
        assert!((shortest..1.0 + 1e-12).contains(&length(&point)), "{name}");
        point.truncate(DRAWS);
        point.sort_by(f64::total_cmp);
        assert!(distance(&point, normal(0.0, 1.0 / MAX_COMPONENTS as f64)) < TOLERANCE, "{name}");
    }
}

#[test]
fn a_vector_of_zeros_is_drawn_again() {
    // The pair 2^63 is the middle of the normal's ziggurat, and gives exactly 0.
    let words = common::words_of_pairs(&[1 << 63, 1 << 63, 0x9000_0000_0000_0005, 1 << 63]);
    let mut tape = Tape::new(&words, 58);
    let sampler = common::sampler(&seeded(""), "sphere", &[I(2)]);
    let point = common::cells(&sampler, Path::active(), &mut tape, 1);
    assert_eq!((point, tape.words_read()), (vec![1f64.to_bits(), 0], 8));
}

/// Pearson's test of `outcome`, which has `outcomes` values with the chances that `chance` gives.
fn assert_chances(
    outcomes: usize,
    mut outcome: impl FnMut() -> Vec<usize>,
    chance: impl Fn(&[usize]) -> f64,
) {
    let mut counts = HashMap::<_, f64>::new();
    (0..DRAWS).for_each(|_| *counts.entry(outcome()).or_default() += 1.0);
    assert_eq!(counts.len(), outcomes);
    let term = |(seen, count): (&Vec<usize>, &f64)| {
        let expected = chance(seen) * DRAWS as f64;
        (count - expected).powi(2) / expected
    };
    let statistic = counts.iter().map(term).sum();
    assert!(exact::ChiSquared::new(outcomes as f64 - 1.0).unwrap().cdf(statistic) < 0.9999);
}

#[test]
fn all_orders_of_a_short_list_are_equally_likely() {
    let mut generator = seeded("orders");
    let shuffled = || {
        let mut items = vec![0, 1, 2, 3, 4];
        shuffle::shuffle_front(&mut generator, &mut items, 5).unwrap();
        items
    };
    assert_chances(120, shuffled, |_| 1.0 / 120.0);
}

#[test]
fn a_weighted_sample_is_as_if_picked_one_by_one() {
    let (mut generator, weights) = (seeded("weights"), [1.0, 0.0, 2.0, 3.0, 4.0]);
    assert_chances(
        12,
        || weighted::take(&mut generator, &weights, 2).unwrap().collect(),
        |taken| weights[taken[0]] / 10.0 * weights[taken[1]] / (10.0 - weights[taken[0]]),
    );
}
