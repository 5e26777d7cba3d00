//! The gamma and the distributions that are made of it, at the ends of their domains: parameters of
//! 0, subnormal parameters, and values that are rounded to `f32`.

mod common;

use common::{entry, sampler};
use std::mem::MaybeUninit;
use xorshift_core::draw::Param::{Float as F, Numbers};
use xorshift_core::draw::{DrawError, Packing, Param, Tape};
use xorshift_core::seed::Seed;
use xorshift_core::vector::Path;
use xorshift_core::{Algorithm, Generator};

const DRAWS: usize = 4000;
const TINY: [f64; 4] = [5e-324, 1e-310, f64::MIN_POSITIVE, 9e-301];

fn start() -> Generator {
    Generator::new(Algorithm::Exsss, Seed::Integer(1)).unwrap()
}

/// The values and the generator after them, which must be the same in bulk on every path as in
/// single draws.
fn draws(name: &str, params: &[Param]) -> (Vec<f64>, Generator) {
    let sampler = sampler(&start(), name, params);
    let in_calls_of = |count: usize, path: Path| {
        let (mut generator, mut cells) = (start(), Vec::new());
        for _ in 0..DRAWS / count {
            let keep = |drawn: &[u64]| {
                cells.extend_from_slice(drawn);
                Ok::<_, DrawError>(())
            };
            sampler.draw_on(path, &mut generator, count, keep).unwrap();
        }
        (cells, generator)
    };
    let single = in_calls_of(1, Path::Scalar);
    for path in Path::available() {
        assert!(in_calls_of(DRAWS, path) == single, "{name} {params:?} {path:?}");
    }
    (single.0.into_iter().map(f64::from_bits).collect(), single.1)
}

fn assert_constant(name: &str, params: &[Param], constant: f64) {
    let wrong = draws(name, params).0.into_iter().find(|x| x.to_bits() != constant.to_bits());
    assert_eq!(wrong, None, "{name} {params:?}");
}

#[test]
fn a_scale_of_zero_gives_the_constant() {
    for zero in [0.0, -0.0] {
        for shape in [0.0, 5e-324, 0.001, 0.5, 1.0, 2.5, 1e30, 1e300] {
            assert_constant("gamma", &[F(shape), F(zero)], 0.0);
        }
        assert_constant("normal", &[F(3.0), F(zero)], 3.0);
        assert_constant("lognormal", &[F(0.0), F(zero)], 1.0);
    }
}

#[test]
fn a_scale_of_zero_reads_the_words_that_any_other_scale_reads() {
    for shape in [0.5, 1.0, 2.5] {
        let after = |scale| draws("gamma", &[F(shape), F(scale)]).1;
        assert_eq!(after(0.0), after(1.0));
    }
}

#[test]
fn a_shape_of_zero_or_nearly_zero_gives_zero() {
    for shape in TINY.into_iter().chain([0.0, -0.0]) {
        for scale in [5e-324, 1.0, f64::MAX] {
            assert_constant("gamma", &[F(shape), F(scale)], 0.0);
        }
    }
    for tiny in TINY {
        assert_constant("chi_squared", &[F(tiny)], 0.0);
        for other in [0.01, 1.0, 5.0, 1e300] {
            assert_constant("f", &[F(tiny), F(other)], 0.0);
            assert_constant("beta", &[F(tiny), F(other)], 0.0);
            assert_constant("beta", &[F(other), F(tiny)], 1.0);
            let rows = draws("dirichlet", &[Numbers(vec![tiny, other, 0.0])]).0;
            assert!(rows.chunks(3).all(|row| row == [0.0, 1.0, 0.0]), "{tiny:e} {other}");
        }
    }
}

#[test]
fn a_subnormal_scale_keeps_the_mean() {
    for shape in [0.5, 1.0, 2.5] {
        let mean = draws("gamma", &[F(shape), F(1e-315)]).0.iter().sum::<f64>() / 1e-315;
        assert!((mean / DRAWS as f64 / shape - 1.0).abs() < 0.08, "{shape}");
    }
}

#[test]
fn one_of_several_tiny_shapes_takes_all_in_proportion_to_its_size() {
    for tiny in TINY {
        let beta = draws("beta", &[F(tiny), F(3.0 * tiny)]).0;
        let rows = draws("dirichlet", &[Numbers(vec![tiny, 2.0 * tiny, tiny])]).0;
        assert!(rows.chunks(3).all(|row| row.iter().sum::<f64>() == 1.0));
        for firsts in [beta, rows.into_iter().step_by(3).collect()] {
            assert!(firsts.iter().all(|&x| x == 0.0 || x == 1.0));
            assert!((firsts.iter().sum::<f64>() / DRAWS as f64 - 0.25).abs() < 0.025, "{tiny:e}");
        }
    }
}

#[test]
fn negative_parameters_and_the_zeros_that_numpy_refuses_are_refused() {
    for (name, params) in [
        ("gamma", vec![F(1.0), F(-5e-324)]),
        ("gamma", vec![F(-5e-324), F(1.0)]),
        ("beta", vec![F(0.0), F(1.0)]),
        ("beta", vec![F(1.0), F(0.0)]),
        ("chi_squared", vec![F(0.0)]),
        ("student_t", vec![F(0.0)]),
        ("f", vec![F(0.0), F(1.0)]),
        ("f", vec![F(1.0), F(0.0)]),
        ("dirichlet", vec![Numbers(vec![1.0, -5e-324])]),
    ] {
        let built = entry(name, &params).build(Algorithm::Exsss, &params);
        assert!(built.is_err(), "{name} {params:?}");
    }
}

/// The tape begins with the words that give the largest and the smallest values.
#[test]
fn values_in_f32_stay_within_the_ends_of_their_distribution() {
    let mut generator = Generator::new(Algorithm::Xorshift128Plus, Seed::Integer(1)).unwrap();
    let extremes = [u64::MAX, u64::MAX, 0, 0, 0, 0];
    let random = (0..20 * DRAWS).map(|_| generator.next_word());
    let words: Vec<_> = extremes.into_iter().chain(random).map(u64::to_le_bytes).collect();
    let (below_one, least_positive) = (1f32.next_down(), 0f32.next_up());
    for (name, params, ends) in [
        ("uniform", vec![], 0.0..=below_one),
        ("uniform_real", vec![], least_positive..=below_one),
        ("exponential", vec![F(1e44)], 0.0..=f32::MAX),
        ("gamma", vec![F(0.01), F(1.0)], 0.0..=f32::MAX),
        ("chi_squared", vec![F(0.02)], 0.0..=f32::MAX),
        ("f", vec![F(0.02), F(9.0)], 0.0..=f32::MAX),
        ("lognormal", vec![F(-100.0), F(5.0)], 0.0..=f32::MAX),
        ("beta", vec![F(0.11), F(0.11)], 0.0..=1.0),
        ("beta", vec![F(0.01), F(0.01)], 0.0..=1.0),
        ("dirichlet", vec![Numbers(vec![0.11, 0.11])], 0.0..=1.0),
        ("dirichlet", vec![Numbers(vec![0.01, 0.01])], 0.0..=1.0),
    ] {
        let mut out = vec![MaybeUninit::uninit(); 4 * DRAWS];
        let sampler = sampler(&generator, name, &params);
        sampler.pack(&mut Tape::new(&words, 58), Packing::F32, &mut out).unwrap();
        for bytes in out.as_chunks::<4>().0 {
            // SAFETY: `pack` has succeeded, so it has initialised every byte.
            let value = f32::from_le_bytes(bytes.map(|byte| unsafe { byte.assume_init() }));
            assert!(ends.contains(&value), "{name} {params:?} gave {value:e}");
        }
    }
}
