//! Bulk draws against plain ones, for methods and parameters that `rand_distr` can't check.

mod common;

use common::{cells, sampler};
use xorshift_core::draw::Param::{self, Float as F, Integer as I, Numbers};
use xorshift_core::seed::Seed;
use xorshift_core::vector::Path;
use xorshift_core::{Algorithm, Generator};

/// The scalar path makes plain draws only. The algorithms have words of both widths.
fn assert_every_path_makes_the_plain_draws(name: &str, params: &[Param]) {
    for algorithm in [Algorithm::Exsss, Algorithm::Xorshift128Plus] {
        let start = Generator::new(algorithm, Seed::Integer(7)).unwrap();
        for count in [11, 300, 5000] {
            let draw = |path| {
                let mut generator = start;
                (cells(&sampler(&start, name, params), path, &mut generator, count), generator)
            };
            let plain = draw(Path::Scalar);
            for path in Path::available() {
                assert!(draw(path) == plain, "{count} of {name} {params:?} on {path:?}");
            }
        }
    }
}

/// Below 1e-16 a shape plus 1 is 1, whose gamma is drawn by another method.
#[test]
fn a_beta_by_logarithms() {
    for shapes in [[0.05, 0.5], [3.0, 0.1], [1e-20, 0.05], [0.05, 1e-20], [1e10, 2.0], [4.0, 1e30]]
    {
        assert_every_path_makes_the_plain_draws("beta", &shapes.map(F));
    }
}

/// With few degrees of freedom the powers underflow.
#[test]
fn a_noncentral_chi_squared_as_a_mixture() {
    for params in [[0.5, 0.0], [1f64.next_down(), 1.0], [0.003, 2.0], [5e-324, 2.0], [0.5, 1e15]] {
        assert_every_path_makes_the_plain_draws("noncentral_chi_squared", &params.map(F));
    }
}

/// The last urn has more hypergeometrics than the cache holds.
#[test]
fn a_multivariate_hypergeometric_kind_by_kind() {
    for (counts, drawn) in
        [([1600.0, 800.0, 400.0], 600), ([9.0, 0.0, 900.0], 200), ([1e9; 3], 1 << 30)]
    {
        let params = [Numbers(counts.to_vec()), I(drawn)];
        assert_every_path_makes_the_plain_draws("multivariate_hypergeometric", &params);
    }
}
