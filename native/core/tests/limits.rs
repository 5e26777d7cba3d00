//! Parameters at which a distribution is a constant. The gamma's family is in `gamma_limits.rs`.

mod common;

use common::{cells, entry, sampler, words_of_pairs};
use xorshift_core::draw::Param::Float as F;
use xorshift_core::draw::{Param, Tape};
use xorshift_core::seed::Seed;
use xorshift_core::vector::Path;
use xorshift_core::{Algorithm, Generator};

const DRAWS: usize = 600;
const WITH_LOCATION: [&str; 4] = ["cauchy", "laplace", "logistic", "gumbel"];

fn start() -> Generator {
    Generator::new(Algorithm::Exsss, Seed::Integer(1)).unwrap()
}

/// Every value has the bits of `constant`: singly, in bulk on every path, and from the words at which
/// a standard variate is 0 or infinite. It gives the generator after [`DRAWS`] draws.
fn assert_constant(name: &str, params: &[Param], constant: u64) -> Generator {
    let (mut single, mut drawn) = (start(), [0; DRAWS]);
    entry(name, params).draw_few(single.algorithm(), params, &mut single, &mut drawn).unwrap();
    assert_eq!(drawn, [constant; DRAWS], "{name} {params:?}");

    let sampler = sampler(&start(), name, params);
    let ends = words_of_pairs(&[0, u64::MAX, 1 << 63, u64::MAX >> 1].repeat(DRAWS));
    for path in Path::available() {
        let mut bulk = start();
        assert_eq!(cells(&sampler, path, &mut bulk, DRAWS), drawn, "{name} {params:?} {path:?}");
        assert_eq!(bulk, single, "{name} {params:?} {path:?}");
        let from_ends = cells(&sampler, path, &mut Tape::new(&ends, 58), DRAWS);
        assert_eq!(from_ends, drawn, "{name} {params:?} {path:?}");
    }
    single
}

/// Where [`DRAWS`] draws leave the generator.
fn end(name: &str, params: &[Param]) -> Generator {
    let mut generator = start();
    cells(&sampler(&start(), name, params), Path::Scalar, &mut generator, DRAWS);
    generator
}

#[test]
fn a_scale_of_zero_gives_the_location_and_reads_as_any_scale_does() {
    for (name, zero) in WITH_LOCATION.into_iter().flat_map(|name| [(name, 0.0), (name, -0.0)]) {
        for location in [0.0, 5e-324, -2.5, f64::MAX, f64::MIN] {
            let after = assert_constant(name, &[F(location), F(zero)], f64::to_bits(location));
            assert_eq!(after, end(name, &[F(0.0), F(1.0)]));
        }
        assert_constant(name, &[F(-0.0), F(zero)], 0);
    }
}

#[test]
fn a_pareto_or_a_weibull_with_a_scale_of_zero_is_zero() {
    for (name, zero) in [("pareto", 0.0), ("pareto", -0.0), ("weibull", 0.0), ("weibull", -0.0)] {
        for shape in [1e-300, 0.001, 1.0, 2.5, 1e300] {
            let after = assert_constant(name, &[F(shape), F(zero)], 0);
            assert_eq!(after, end(name, &[F(2.0), F(1.0)]));
        }
    }
}

#[test]
fn a_weibull_with_a_shape_of_zero_is_zero_as_in_numpy() {
    for (zero, scale) in [(0.0, 0.0), (0.0, 1.0), (-0.0, f64::MAX)] {
        assert_constant("weibull", &[F(zero), F(scale)], 0);
    }
}

#[test]
fn a_mixture_of_gammas_takes_the_subnormal_shapes_that_a_gamma_gives() {
    for tiny in [5e-324, 1e-310] {
        assert_constant("negative_binomial", &[F(tiny), F(0.5)], 0);
        assert_constant("noncentral_chi_squared", &[F(tiny), F(0.0)], 0);
        assert_constant("noncentral_f", &[F(tiny), F(5.0), F(0.0)], 0);
    }
}

#[test]
fn a_negative_scale_is_refused() {
    for name in WITH_LOCATION.into_iter().chain(["pareto", "weibull"]) {
        let params = [F(1.0), F(-5e-324)];
        assert!(entry(name, &params).build(Algorithm::Exsss, &params).is_err(), "{name}");
    }
}
