//! The words on each side of every threshold in the ziggurats, the gamma and the beta. Random words
//! almost never land there, so a wrong table entry or squeeze would pass the other tests.
//!
//! The reference is `rand_distr`. Its thresholds are found by bisection, from the number of `u64`s that
//! a draw reads, so this file repeats no table and no formula of the code under test.

mod common;

use common::sampler;
use rand::rand_core::{Infallible, TryRng};
use rand_distr::{self as distr, Distribution};
use std::ops::RangeInclusive;
use xorshift_core::draw::{DrawError, Param, Tape};
use xorshift_core::seed::Seed;
use xorshift_core::vector::Path;
use xorshift_core::{Algorithm, Generator};

/// The largest fraction. The top 52 bits of a `u64` are a fraction, and its low 8 bits pick a layer.
const MOST: u64 = (1 << 52) - 1;
/// For a normal, this fraction is the point 0, and those below it are negative points.
const MIDDLE: u64 = 1 << 51;

fn pair(fraction: u64, layer: u64) -> u64 {
    (fraction << 12) | layer
}

fn random() -> Generator {
    Generator::new(Algorithm::Xorshift128Plus, Seed::Integer(1)).unwrap()
}

/// Gives the `chosen` values and then random ones, and keeps all that it has given.
struct Script<'a> {
    chosen: &'a [u64],
    random: &'a mut Generator,
    given: Vec<u64>,
}

impl TryRng for Script<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        unimplemented!("these samplers read 64 bits at a time")
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let next =
            self.chosen.split_off_first().copied().unwrap_or_else(|| self.random.next_word());
        self.given.push(next);
        Ok(next)
    }

    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        unimplemented!("no sampler reads bytes")
    }
}

/// The reference's draw that begins with `chosen`, and all that it reads.
fn draw(
    reference: &impl Distribution<f64>,
    chosen: &[u64],
    random: &mut Generator,
) -> (f64, Vec<u64>) {
    let mut script = Script { chosen, random, given: Vec::new() };
    (reference.sample(&mut script), script.given)
}

/// Whether the reference's draw needs nothing beyond `chosen`.
fn is_enough(reference: &impl Distribution<f64>, chosen: &[u64]) -> bool {
    draw(reference, chosen, &mut random()).1.len() <= chosen.len()
}

/// The two neighbours between which `test` changes its answer, or the two ends if they agree.
fn sides(range: RangeInclusive<u64>, test: impl Fn(u64) -> bool) -> [u64; 2] {
    let (mut low, mut high) = range.into_inner();
    let at_low = test(low);
    while high - low > 1 && test(high) != at_low {
        let middle = low.midpoint(high);
        if test(middle) == at_low { low = middle } else { high = middle }
    }
    [low, high]
}

/// `before`, followed by each of the uniforms on the two sides of the one that decides acceptance.
fn around_acceptance(reference: &impl Distribution<f64>, before: &[u64]) -> [Vec<u64>; 2] {
    let with = |last: u64| [before, &[last]].concat();
    sides(0..=u64::MAX, |last| is_enough(reference, &with(last))).map(with)
}

/// Holds our draws that begin with each of the `cases` to the reference's. The scalar path makes plain
/// draws, and the others bulk draws. Random draws between the cases move them through the lanes.
fn check(name: &str, params: &[f64], reference: &impl Distribution<f64>, cases: &[Vec<u64>]) {
    let (mut random, mut draws) = (random(), Vec::new());
    for (case, gap) in cases.iter().flat_map(|case| (0..4).map(move |gap| (case, gap))) {
        draws.extend((0..gap).map(|_| draw(reference, &[], &mut random)));
        draws.push(draw(reference, case, &mut random));
    }
    // Our samplers join the top halves of two words.
    let pairs = draws.iter().flat_map(|(_, read)| read);
    let words: Vec<_> = pairs.flat_map(|&pair| [pair, pair << 32]).map(u64::to_le_bytes).collect();
    let params: Vec<_> = params.iter().copied().map(Param::Float).collect();
    for path in Path::available() {
        let (mut tape, mut expected) = (Tape::new(&words, 58), draws.iter());
        let compare = |cells: &[u64]| {
            for (&cell, (value, read)) in cells.iter().zip(&mut expected) {
                assert_eq!(cell, value.to_bits(), "{name} {params:?} on {path:?} from {read:x?}");
            }
            Ok::<_, DrawError>(())
        };
        sampler(&random, name, &params).draw_on(path, &mut tape, draws.len(), compare).unwrap();
        assert_eq!(tape.words_read(), words.len(), "{name} {params:?} on {path:?}");
    }
}

/// For each layer, the points on both sides of the end of its core. For points across its wedge, the
/// heights on both sides of the curve, where a squeeze that claims too much would first be wrong.
/// `outwards` turns a distance from 0, up to `far`, into a fraction.
fn ziggurat_cases(
    reference: &impl Distribution<f64>,
    far: u64,
    outwards: impl Fn(u64) -> u64,
) -> Vec<Vec<u64>> {
    let mut cases = Vec::new();
    for layer in 0..256 {
        let point = |distance| pair(outwards(distance), layer);
        let [inside, outside] = sides(0..=far, |distance| is_enough(reference, &[point(distance)]));
        // The top layer has no core.
        assert_eq!(outside == inside + 1, layer < 255, "layer {layer}");
        cases.extend([inside, outside].map(|distance| vec![point(distance)]));
        for step in 0..=8 {
            let point = point(inside + 1 + (far - inside - 1) * step / 8);
            cases.extend(around_acceptance(reference, &[point]));
            // The lowest layer ends in the tail, where the normal's trial reads two more.
            if layer == 0 {
                cases.extend(around_acceptance(reference, &[point, pair(MOST / 9 * step, 0)]));
            }
        }
    }
    cases
}

fn normal_cases() -> Vec<Vec<u64>> {
    let positive = ziggurat_cases(&distr::StandardNormal, MIDDLE - 1, |by| MIDDLE + by);
    [positive, ziggurat_cases(&distr::StandardNormal, MIDDLE, |by| MIDDLE - by)].concat()
}

#[test]
fn the_ziggurat_of_the_normal() {
    let cases = normal_cases();
    check("lognormal", &[0.0, 1.0], &distr::LogNormal::new(0.0, 1.0).unwrap(), &cases);
    check("chi_squared", &[1.0], &distr::ChiSquared::new(1.0).unwrap(), &cases);
    check("gamma", &[2.5, 1.0], &distr::Gamma::new(2.5, 1.0).unwrap(), &cases);
    check("student_t", &[5.0], &distr::StudentT::new(5.0).unwrap(), &cases);
}

#[test]
fn the_ziggurat_of_the_exponential() {
    let mut cases = ziggurat_cases(&distr::Exp1, MOST, |distance| distance);
    // For a uniform of exactly 0 in the tail, the reference gives infinity, and we give an error.
    cases.retain(|case| draw(&distr::Exp1, case, &mut random()).0.is_finite());
    check("exponential", &[1.0], &distr::Exp::new(1.0).unwrap(), &cases);
}

/// For normals across the widest core, and ever closer to 0, where the squeezes touch the test: the
/// uniforms on both sides of acceptance. And the normals on both sides of a cube of 0.
fn gamma_cases(shape: f64) -> Vec<Vec<u64>> {
    let reference = distr::Gamma::new(shape, 1.0).unwrap();
    let edge = MIDDLE / 100 * 93;
    let distances = (0..=200).map(|step| edge / 200 * step).chain((8..24).map(|k| edge >> k));
    let fractions = distances.flat_map(|by| [MIDDLE - by, MIDDLE + by]);
    let mut cases: Vec<_> = fractions
        .flat_map(|fraction| around_acceptance(&reference, &[pair(fraction, 0)]))
        .collect();
    // A normal whose cube is not positive is dropped without a uniform, so the two after it suffice.
    let then_accepted = |fraction| vec![pair(fraction, 0), pair(MIDDLE, 0), pair(MIDDLE, 0)];
    let reads = |fraction| draw(&reference, &then_accepted(fraction), &mut random()).1.len();
    cases.extend(sides(MIDDLE - edge..=MIDDLE, |fraction| reads(fraction) == 3).map(then_accepted));
    cases
}

#[test]
fn the_squeezes_of_the_gamma() {
    // This is a uniform of 1/2 and a normal of 0, so two of them are an accepted trial.
    let neutral = pair(MIDDLE, 0);
    let after = |count: usize, cases: &[Vec<u64>]| -> Vec<_> {
        cases.iter().map(|case| [&vec![neutral; count], &case[..]].concat()).collect()
    };
    for shape in [1.000001, 1.25, 1.5, 2.5, 10.0, 1e3, 1e6, 1e10, 1e14, 1e18, 1e22] {
        let (cases, df) = (gamma_cases(shape), 2.0 * shape);
        check("gamma", &[shape, 1.0], &distr::Gamma::new(shape, 1.0).unwrap(), &cases);
        check("student_t", &[df], &distr::StudentT::new(df).unwrap(), &after(1, &cases));
        check("f", &[df, 7.0], &distr::FisherF::new(df, 7.0).unwrap(), &cases);
        check("f", &[7.0, df], &distr::FisherF::new(7.0, df).unwrap(), &after(2, &cases));
    }
    for shape in [0.125, 0.5, 0.875] {
        let cases = after(1, &gamma_cases(shape + 1.0));
        check("gamma", &[shape, 1.0], &distr::Gamma::new(shape, 1.0).unwrap(), &cases);
    }
}

/// For first uniforms across their range, and ever closer to its ends and to 1/2, where
/// Cheng's method BC changes its squeezes: the second uniforms on both sides of acceptance.
#[test]
fn the_squeezes_of_the_beta() {
    let near_edges =
        (1..44).flat_map(|k| [1 << k, MIDDLE - (1 << k), MIDDLE + (1 << k), MOST - (1 << k)]);
    let firsts =
        (0..=500).map(|step| MOST / 500 * step).chain(near_edges).chain([MIDDLE - 1, MIDDLE]);
    let shapes = [0.11, 0.5, 1.0, 1.01, 2.0, 5.0, 300.0, 1e9];
    for (a, b) in shapes.into_iter().flat_map(|a| shapes.map(|b| (a, b))) {
        let reference = distr::Beta::new(a, b).unwrap();
        let around = |first| around_acceptance(&reference, &[pair(first, 0)]);
        check("beta", &[a, b], &reference, &firsts.clone().flat_map(around).collect::<Vec<_>>());
    }
}
