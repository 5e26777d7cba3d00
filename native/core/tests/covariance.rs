//! The factor of a covariance, multiplied out and compared with the matrix that was given.

mod common;

use proptest::prelude::*;
use xorshift_core::draw::{Invalid, factor, normal, uniform};
use xorshift_core::seed::Seed;
use xorshift_core::{Algorithm, Generator};

type Matrix = Vec<Vec<f64>>;

/// The promise of `docs/distributions.md`, as a share of the product of two standard deviations.
const PROMISED: f64 = 5e-4;

fn matrix(len: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    (0..len).map(|i| (0..len).map(|j| entry(i, j)).collect()).collect()
}

fn rows<const N: usize>(rows: [[f64; N]; N]) -> Matrix {
    rows.map(Vec::from).into()
}

/// The covariance that draws would have, or the text of the error.
fn drawn(given: &Matrix) -> Result<Matrix, String> {
    match factor(given) {
        Ok(bytes) => {
            let entries: Vec<f64> = bytes.into_iter().map(f64::from_le_bytes).collect();
            let columns = || entries.chunks(given.len());
            Ok(matrix(given.len(), |i, j| columns().map(|column| column[i] * column[j]).sum()))
        }
        Err(Invalid::Param(1, text)) => Err(text),
        Err(other) => panic!("{other:?}"),
    }
}

/// Holds each entry to the promise, with this allowance for cancellation.
fn assert_drawn_within(given: &Matrix, allowance: f64) {
    let drawn = drawn(given).unwrap_or_else(|text| panic!("{text}"));
    let deviation = |i: usize| given[i][i].max(0.0).sqrt();
    for (i, j) in (0..given.len()).flat_map(|i| (0..given.len()).map(move |j| (i, j))) {
        let mut most = PROMISED * deviation(i) * deviation(j) + allowance;
        if given[i][i] <= 0.0 || given[j][j] <= 0.0 {
            assert_eq!(drawn[i][j], 0.0, "component {i} or {j} is a constant");
            most += allowance.sqrt() * (deviation(i) + deviation(j));
        }
        let (drawn, given) = (drawn[i][j], given[i][j]);
        assert!((drawn - given).abs() <= most, "entry ({i}, {j}) is {drawn:e}, not {given:e}");
    }
}

fn greatest_allowance(given: &Matrix) -> f64 {
    let largest = (0..given.len()).map(|i| given[i][i]).fold(0.0, f64::max);
    given.len() as f64 * (1e-9 * largest).max(1e-12)
}

/// `block`, after an unrelated component of this variance.
fn beside(variance: f64, block: &Matrix) -> Matrix {
    matrix(block.len() + 1, |i, j| match (i, j) {
        (0, 0) => variance,
        (0, _) | (_, 0) => 0.0,
        _ => block[i - 1][j - 1],
    })
}

#[derive(Clone, Copy, Debug)]
enum Saved {
    Double,
    Single,
    Digits(usize),
}

impl Saved {
    fn number(self, x: f64) -> f64 {
        match self {
            Self::Double => x,
            Self::Single => f64::from(x as f32),
            Self::Digits(digits) => format!("{x:.*e}", digits - 1).parse().unwrap(),
        }
    }

    fn matrix(self, exact: &Matrix) -> Matrix {
        matrix(exact.len(), |i, j| self.number(exact[i][j]))
    }
}

fn any_rounding() -> impl Strategy<Value = Saved> {
    prop::sample::select(&[Saved::Double, Saved::Single, Saved::Digits(6), Saved::Digits(8)][..])
}

/// The covariance of `rank` observations, in units that span so many powers of ten.
fn sample_covariance(seed: u64, len: usize, rank: usize, decades: f64) -> Matrix {
    let mut generator = Generator::new(Algorithm::Exsss, Seed::Integer(seed)).unwrap();
    let mut component = |_| {
        let unit = 10f64.powf(decades * (uniform(&mut generator) - 0.5));
        (0..rank).map(|_| unit * normal(&mut generator)).collect()
    };
    let data: Matrix = (0..len).map(&mut component).collect();
    matrix(len, |i, j| data[i].iter().zip(&data[j]).map(|(x, y)| x * y).sum())
}

/// The covariance of a salary, a constant and some rates of size `unit`, computed as the mean of the
/// products less the product of the means. The constant's row is nothing but rounding error.
fn with_a_constant_column(seed: u64, len: usize, count: usize, unit: f64) -> Matrix {
    let mut generator = Generator::new(Algorithm::Exsss, Seed::Integer(seed)).unwrap();
    let constant = 2000.0 * uniform(&mut generator);
    let mut value = |column| match column {
        0 => 5e4 * (2.0 + normal(&mut generator)),
        1 => constant,
        _ => unit * normal(&mut generator),
    };
    let data: Matrix = (0..len).map(|i| (0..count).map(|_| value(i)).collect()).collect();
    let mean = |term: &dyn Fn(usize) -> f64| (0..count).map(term).sum::<f64>() / count as f64;
    matrix(len, |i, j| {
        mean(&|k| data[i][k] * data[j][k]) - mean(&|k| data[i][k]) * mean(&|k| data[j][k])
    })
}

/// Makes one of three mistakes in components `i` and `j`, and gives the entry to blame.
fn spoil(given: &mut Matrix, i: usize, j: usize, mistake: u8) -> String {
    let product = (given[i][i] * given[j][j]).sqrt();
    match mistake {
        0 => (given[i][j], given[j][i]) = (1.5 * product, 1.5 * product),
        1 => (given[i][j], given[j][i]) = (0.9 * product, -0.9 * product),
        _ => given[i][i] *= -1.0,
    }
    format!("row {}, column {} ", i + 1, if mistake < 2 { j + 1 } else { i + 1 })
}

/// A kernel on a grid from 0 to 10: the squared exponential if `is_smooth`, and else the exponential.
fn kernel(len: usize, variance: f64, length: f64, is_smooth: bool) -> Matrix {
    matrix(len, |i, j| {
        let distance = 10.0 * i.abs_diff(j) as f64 / len as f64 / length;
        variance * libm::exp(if is_smooth { -distance * distance / 2.0 } else { -distance })
    })
}

/// The posterior after noise-free observations at these points, with each operation rounded.
fn posterior(prior: &Matrix, observed: &[usize], arithmetic: Saved) -> Matrix {
    observed.iter().fold(arithmetic.matrix(prior), |before, &at| {
        let root = arithmetic.number(before[at][at].sqrt());
        let explained = |i: usize| arithmetic.number(before[at][i] / root);
        matrix(prior.len(), |i, j| {
            arithmetic.number(before[i][j] - arithmetic.number(explained(i) * explained(j)))
        })
    })
}

proptest! {
    #![proptest_config(common::seeded(300))]

    #[test]
    fn a_rounded_covariance_is_drawn_as_given_in_any_units(
        seed: u64, len in 1..40usize, rank in 1..50usize, decades in 0.0..24.0, saved in any_rounding(),
    ) {
        let block = saved.matrix(&sample_covariance(seed, len, rank, decades));
        assert_drawn_within(&block, 0.0);
        assert_drawn_within(&beside(1e-20, &beside(1e20, &block)), 0.0);
    }

    #[test]
    fn a_coarsely_rounded_covariance_is_drawn_as_well_beside_any_other_component(
        seed: u64, len in 2..12usize, rank in 1..8usize, decades in 0.0..8.0, digits in 3..6usize,
    ) {
        let block = Saved::Digits(digits).matrix(&sample_covariance(seed, len, rank, decades));
        let is_accepted = drawn(&block).is_ok();
        for variance in [1e-15, 1.0, 2.5e9, 1e30] {
            let whole = beside(variance, &block);
            if is_accepted {
                assert_drawn_within(&whole, greatest_allowance(&block));
            } else if drawn(&whole).is_ok() {
                assert_drawn_within(&whole, (1e-12 * variance).min(1e-7));
            }
        }
    }

    #[test]
    fn a_mistake_among_the_smallest_units_is_refused_by_its_entry(
        seed: u64, len in 3..30usize, decades in 0.0..9.0, mistake in 0..3u8,
    ) {
        let mut given = sample_covariance(seed, len, 3 * len, decades);
        let mut by_size: Vec<usize> = (0..len).collect();
        by_size.sort_by(|&i, &j| given[i][i].total_cmp(&given[j][j]));
        let (i, j) = (by_size[0].min(by_size[1]), by_size[0].max(by_size[1]));
        let blamed = spoil(&mut given, i, j, mistake);
        prop_assert!(drawn(&given).unwrap_err().contains(&blamed));
    }

    #[test]
    fn weak_links_to_large_variances_change_nothing(
        seed: u64, len in 2..33usize, large in 1..6usize, power in -20.0..-1.0, mistake in 0..3u8,
    ) {
        let (small, link) = (sample_covariance(seed, len, 3 * len, 0.0), 10f64.powf(power));
        let mut given = matrix(large + len, |i, j| match (i < large, j < large) {
            (true, true) => if i == j { 2.5e9 } else { 1e9 },
            (false, false) => small[i - large][j - large] / len as f64,
            _ => link,
        });
        assert_drawn_within(&given, 0.0);
        let blamed = spoil(&mut given, large, large + 1, mistake);
        prop_assert!(drawn(&given).unwrap_err().contains(&blamed));
    }

    #[test]
    fn a_constant_column_earns_no_allowance_for_the_others(
        seed: u64, len in 4..30usize, count in 3..100usize, power in -4.0..0.0, saved in any_rounding(),
        mistake in 0..3u8,
    ) {
        let mut given = saved.matrix(&with_a_constant_column(seed, len, count, 10f64.powf(power)));
        let product = drawn(&given).unwrap();
        let others = || (0..len).filter(|&i| i != 1);
        for (i, j) in others().flat_map(|i| others().map(move |j| (i, j))) {
            let most = PROMISED * (given[i][i] * given[j][j]).sqrt();
            prop_assert!((product[i][j] - given[i][j]).abs() <= most, "entry ({}, {})", i, j);
        }
        let blamed = spoil(&mut given, 2, 3, mistake);
        prop_assert!(drawn(&given).unwrap_err().contains(&blamed));
    }

    #[test]
    fn a_rounded_kernel_is_drawn_as_given(
        len in 2..70usize, power in -9.0..9.0, length in 0.3..30.0, is_smooth: bool, saved in any_rounding(),
    ) {
        let exact = kernel(len, 10f64.powf(power), length, is_smooth);
        assert_drawn_within(&saved.matrix(&exact), 0.0);
    }

    #[test]
    fn a_noise_free_posterior_is_drawn_within_its_allowance(
        len in 12..70usize, power in -6.0..8.0, length in 0.3..3.0, is_smooth: bool, saved in any_rounding(),
    ) {
        let prior = kernel(len, 10f64.powf(power), length, is_smooth);
        let given = saved.matrix(&posterior(&prior, &[1, len / 3, len - 4], Saved::Double));
        assert_drawn_within(&given, greatest_allowance(&given));
    }
}

#[test]
fn a_posterior_that_was_computed_in_single_precision_is_accepted() {
    for (variance, is_smooth) in [(1.0, true), (3.0, false), (7e5, true)] {
        let given = posterior(&kernel(300, variance, 0.4, is_smooth), &[40, 170], Saved::Single);
        assert_drawn_within(&given, greatest_allowance(&given));
    }
}

#[test]
fn a_small_variance_is_kept_beside_a_large_one_that_needs_repair() {
    let singular = rows([[1e6, 333_333.343_75], [333_333.343_75, 111_111.109_375]]);
    for small in [1e-6, 1e-13, 5e-324] {
        assert_drawn_within(&beside(small, &singular), 0.0);
        let drawn = drawn(&beside(1e6, &beside(-1e-20, &rows([[small]])))).unwrap();
        assert_eq!(drawn[1][1], 0.0);
        assert!((drawn[2][2] / small - 1.0).abs() < 1e-12, "{small:e}");
    }
    // A constant column of data, whose variance and covariances were computed as differences.
    let linked = rows([[1e6, 1e-12, 1e-2], [1e-12, -1e-20, 0.0], [1e-2, 0.0, 1e-9]]);
    assert_drawn_within(&linked, 3e-12);
}

#[test]
fn a_weak_link_to_a_large_variance_excuses_no_mistake() {
    let mut cases = vec![
        (rows([[2.5e9, 1e-20], [1e-20, -0.01]]), "row 2, column 2 (-0.01) is negative".to_string()),
        (
            rows([
                [2.5e9, 1e-6, 5.0, 5.0],
                [1e-6, 1e-6, 0.0, 0.0],
                [5.0, 0.0, 1e-6, 1.5e-6],
                [5.0, 0.0, 1.5e-6, 1e-6],
            ]),
            "row 3, column 4 (1.5e-6) is larger".to_string(),
        ),
    ];
    let tiny = rows([[1e6, 1e-3, 1e-3], [1e-3, 1e-10, 1.5e-10], [1e-3, 1.5e-10, 1e-10]]);
    cases.push((tiny, "row 2, column 3 (1.5e-10) is larger".to_string()));
    for (len, variance, link) in [(3, 0.01, 1e-3), (8, 1.0, 0.1), (32, 1.0, 0.1), (32, 1.0, 10.0)] {
        let given = matrix(len, |i, j| match (i.min(j), i.max(j)) {
            (0, 0) => 2.5e9,
            (0, _) => link,
            _ if i == j => variance,
            (first, _) if first == len - 2 => 1.5 * variance,
            _ => 0.0,
        });
        cases.push((given, format!("row {}, column {len} ", len - 1)));
    }
    for (given, blamed) in cases {
        let text = drawn(&given).unwrap_err();
        assert!(text.contains(&blamed), "{text}");
    }
}

#[test]
fn a_constant_column_leaves_the_other_variances_as_they_are() {
    for (large, error, link) in [(2.5e9, -4e-9, 5.0), (2.5e9, -4e-9, 1e-6), (400.0, -5e-10, 1e-3)] {
        let stray = 4e-16 * large;
        let given = rows([[large, stray, link], [stray, error, 0.0], [link, 0.0, 1e-6]]);
        let drawn = drawn(&given).unwrap();
        assert_eq!(drawn[1], [0.0; 3]);
        assert!((drawn[2][2] / 1e-6 - 1.0).abs() < 1e-6, "{:e}", drawn[2][2]);
    }
}

#[test]
fn an_observed_point_may_stand_alone_with_the_last_bit_of_a_large_prior() {
    assert_drawn_within(&beside(5e6, &rows([[-9.3e-10]])), 5e-9);
}

#[test]
fn a_refusal_names_the_entry_whatever_stands_beside_it() {
    let indirect = rows([[1.0, 0.9, 0.9], [0.9, 1.0, -0.9], [0.9, -0.9, 1.0]]);
    for (block, expected) in [
        (rows([[1.0, 1.5], [1.5, 1.0]]), "row 2, column 3 (1.5) is larger than the product"),
        (rows([[1.0, 1.001], [1.001, 1.0]]), "row 2, column 3 (1.001) is larger"),
        (rows([[0.0, 1e-3], [1e-3, 1.0]]), "row 2, column 3 (0.001) is larger"),
        (rows([[1.0, 0.9], [-0.9, 1.0]]), "column 3 (0.9) differs from row 3, column 2 (-0.9)"),
        (rows([[-1.0]]), "the variance in row 2, column 2 (-1.0) is negative"),
        (rows([[-1e-5]]), "the variance in row 2, column 2 (-1.0e-5) is negative"),
        (indirect, "row 3, column 4 (-0.9) contradicts the other correlations"),
    ] {
        for variance in [0.0, 1e-9, 1.0, 2.5e9, 1e300] {
            let text = drawn(&beside(variance, &block)).unwrap_err();
            assert!(text.contains(expected), "{text}");
        }
    }
}

#[test]
fn the_noise_of_a_large_prior_is_drawn_within_its_share_of_the_largest_variance() {
    let real: Vec<_> = pinned().filter(|(name, ..)| name.starts_with("last attempt")).collect();
    assert_eq!(real.len(), 3);
    for (_, _, given) in real {
        let largest = (0..given.len()).map(|i| given[i][i]).fold(0.0, f64::max);
        assert_drawn_within(&given, 1e-12 * largest);
    }
}

#[test]
fn the_noise_of_a_large_prior_has_limits() {
    let stray = |large, error| beside(large, &rows([[0.0, 0.0], [error, 0.0]]));
    for (large, drawn_up_to) in [(1e2, 1e-10), (1e5, 1e-7), (1e30, 1e-7)] {
        assert_drawn_within(&stray(large, 0.9 * drawn_up_to), drawn_up_to);
        assert!(drawn(&stray(large, 1.1 * drawn_up_to)).is_err(), "{large:e}");
    }
    let beside_noise = beside(1e-9, &stray(1e6, 3e-11));
    assert!(drawn(&beside_noise).is_err(), "a small variance would be drawn as 0");
    for variance in [1e-8, 1e-6, 1.0] {
        let block = rows([[variance, 1.3 * variance], [1.3 * variance, variance]]);
        assert!(drawn(&beside(9e9, &block)).is_err());
    }
}

#[test]
fn a_repair_makes_no_variance_larger_than_the_largest_entry() {
    let converged = rows([[2.4e-89, -2.9e-75], [2.1e-90, 5.1e-61]]);
    let mut generator = Generator::new(Algorithm::Exsss, Seed::Integer(1)).unwrap();
    let noise = (0..600).map(|case| {
        let (len, size) = (2 + case % 4, 10f64.powi(-14 - (case % 25i32).pow(2) / 3));
        let mut entry =
            |_| size * normal(&mut generator) * 10f64.powf(-4.0 * uniform(&mut generator));
        (0..len).map(|_| (0..len).map(&mut entry).collect()).collect()
    });
    for given in noise.chain([converged]) {
        let largest = given.iter().flatten().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        let drawn = drawn(&given).unwrap();
        for (i, row) in drawn.iter().enumerate() {
            assert!(row[i] <= (1.0 + PROMISED) * largest, "{:e} for {given:?}", row[i]);
        }
    }
}

#[test]
fn a_matrix_is_accepted_if_its_average_with_its_transpose_is_within_the_promise() {
    for unit in [1e-4, 1.0, 1e6] {
        let uneven = |by: f64| rows([[unit * unit, 0.5 * unit], [(0.5 + by) * unit, 1.0]]);
        for difference in [2e-5, 1e-4, 1.9 * PROMISED] {
            assert_drawn_within(&uneven(difference), 0.0);
            assert_drawn_within(&beside(1e-3, &uneven(difference)), 0.0);
        }
        assert!(drawn(&uneven(2.1 * PROMISED)).unwrap_err().contains("differs from"));
    }
    // A difference that would be accepted is not blamed for a mistake elsewhere.
    let spoilt = rows([[1.0, 0.1, 0.1], [0.10002, 1.0, 1.5], [0.1, 1.5, 1.0]]);
    assert!(drawn(&spoilt).unwrap_err().contains("row 2, column 3 (1.5) is larger"));
}

#[test]
fn a_refusal_says_what_to_do() {
    let average = "average the matrix with its transpose";
    for (given, advice) in [
        (rows([[1.0, 0.9], [0.8, 1.0]]), average.to_string()),
        (rows([[1.0, 1.0003], [1.0003, 1.0]]), "add 0.0005 to the diagonal".into()),
        (rows([[1.0, 2.9], [2.7, 1.0]]), format!("{average} and add 2.0 to the diagonal")),
        // The amount serves every block, and not only the one that is blamed.
        (beside(-1e-3, &rows([[-7.0]])), "add 10.0 to the diagonal".into()),
    ] {
        let text = drawn(&given).unwrap_err();
        assert!(text.ends_with(&format!("; if that is only rounding error, {advice}")), "{text}");
    }
    assert!(drawn(&rows([[-f64::MAX]])).unwrap_err().ends_with("{factor, Rows} instead)"));
}

proptest! {
    #![proptest_config(common::seeded(200))]

    #[test]
    fn a_matrix_that_is_changed_as_its_refusal_says_is_drawn(
        seed: u64, len in 2..12usize, rank in 1..12usize, decades in 0.0..4.0, mistake in 0..3u8,
    ) {
        let mut given = sample_covariance(seed, len, rank, decades);
        spoil(&mut given, 0, 1, mistake);
        let text = drawn(&given).unwrap_err();
        if text.contains("average") {
            given = matrix(len, |i, j| (given[i][j] + given[j][i]) / 2.0);
        }
        if let Some((_, rest)) = text.split_once(" add ") {
            let amount: f64 = rest.split(' ').next().unwrap().parse().unwrap();
            (0..len).for_each(|i| given[i][i] += amount);
        }
        assert_drawn_within(&given, 0.0);
    }
}

/// The name, the digest and the matrix of each line of the fixture.
fn pinned() -> impl Iterator<Item = (&'static str, &'static str, Matrix)> {
    include_str!("fixtures/covariances.txt").lines().filter(|l| !l.starts_with('#')).map(|line| {
        let (name, numbers) = line.split_once(": ").unwrap();
        let (digest, entries) = numbers.split_once(' ').unwrap();
        let entries: Vec<f64> = entries.split(' ').map(|entry| entry.parse().unwrap()).collect();
        (name, digest, entries.chunks(entries.len().isqrt()).map(Vec::from).collect())
    })
}

/// The factor decides the values of a seed. Each matrix here gets another factor, or none, if the
/// attempt or the constant that its line names is taken away.
#[test]
fn golden_factors_stay_as_they_were_released() {
    let fnv = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    for (name, digest, given) in pinned() {
        let bytes = factor(&given).unwrap_or_else(|error| panic!("{name}: {error:?}"));
        let got = bytes.as_flattened().iter().fold(0xcbf2_9ce4_8422_2325, fnv);
        assert_eq!(format!("{got:016x}"), digest, "{name}");
    }
}
