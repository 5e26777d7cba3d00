//! `planes`: the pattern that Haramoto, Matsumoto and Saito found in xorshift128+ (arXiv 1907.03251).
//!
//! An exclusive or is often close to a sum or a difference. So three successive outputs x, y, z
//! tend to z = ±2^a x ± y (mod 1), where a is the left shift. That shows once x is magnified by 2^a.

use crate::output::Table;
use crate::subject::{self, Experiment, Name, Subject, parse_triple};
use anyhow::{Context, Result};
use std::fmt::Write;
use std::path::PathBuf;
use xorshift_core::recurrence::Recurrence;
use xorshift_core::scrambler::Scrambler;
use xorshift_core::seed::{self, Seed};
use xorshift_core::{Engine, Xorshift};

/// The cube is cut into 2^4 slices along each axis.
const CELL_BITS: u32 = 4;
/// A point is near a plane if it is within 2^-7 of it along z.
const NEAR_BITS: u32 = 7;
/// The picture shows the points whose y has these 6 high bits.
const SLICE: u64 = 0b010100;

#[derive(clap::Args)]
pub struct Args {
    /// The generator [default: xorshift128plus, xorshift116plus and exsss]
    generator: Option<Name>,
    /// Other shifts than the generator's own
    #[arg(long, value_name = "A,B,C", value_parser = parse_triple, requires = "generator")]
    triple: Option<[u32; 3]>,
    /// Magnify x by 2^M, modulo 1 [default: the left shift a]
    #[arg(long, value_name = "M", value_parser = clap::value_parser!(u32).range(0..=54))]
    magnify: Option<u32>,
    /// Keep the triples whose x is below 2^-K. The authors take K = a; each point costs 2^K triples
    #[arg(long, value_name = "K", default_value_t = 8, value_parser = clap::value_parser!(u32).range(0..=31))]
    slab: u32,
    /// The number of triples to keep
    #[arg(long, default_value_t = 200_000, value_parser = clap::value_parser!(u32).range(1000..=50_000_000))]
    points: u32,
    /// An integer seed, as on the BEAM
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Also draw a thin slice of each cube into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The magnified x, y and z, as fractions of 2^64.
type Point = [u64; 3];

pub fn run(args: &Args) -> Result<Table> {
    let usual = [Name::Xorshift128Plus, Name::Xorshift116Plus, Name::Exsss];
    let mut table = Table::new(&["algorithm", "magnified", "near_planes", "chi_square_sigmas"]);
    let mut clouds = Vec::new();
    for &name in args.generator.as_ref().map_or(&usual[..], std::slice::from_ref) {
        let subject = Subject { name, triple: args.triple };
        let (magnify, points) = subject.run(args)??;
        let (near, sigmas) = (near_planes(&points), chi_square_sigmas(&points));
        table.row(&[
            &subject,
            &format!("2^{magnify}"),
            &format!("{near:.2}"),
            &format!("{sigmas:.1}"),
        ]);
        clouds.push((subject, points));
    }
    if let Some(path) = &args.svg {
        std::fs::write(path, plot(&clouds)?)
            .with_context(|| format!("can't write {}", path.display()))?;
    }
    Ok(table)
}

impl Experiment for &Args {
    type Output = Result<(u32, Vec<Point>)>;

    fn run<R: Recurrence, S: Scrambler, const N: usize>(self, recurrence: R) -> Self::Output {
        let left_shift = self.triple.map(|[a, _, _]| a).or(R::FIXED.map(|triple| triple.a));
        let magnify = self.magnify.or(left_shift).context("this generator needs --magnify")?;
        let words = seed::words(Seed::Integer(self.seed), recurrence.mask())?;
        let mut rng = Xorshift::<R, S, N>::from(Engine::new(recurrence, words));
        let mut next =
            || subject::next_word(&mut rng, recurrence) << (64 - subject::word_bits(recurrence));
        let triples = std::iter::repeat_with(|| [next(), next(), next()]);
        // With bad shifts, a generator may never give an x that is small enough to keep.
        let enough = (2 * u64::from(self.points)) << self.slab;
        let points: Vec<Point> = (triples.take(enough.try_into()?))
            .filter(|[x, _, _]| x.leading_zeros() >= self.slab)
            .map(|[x, y, z]| [x << magnify, y, z])
            .take(self.points as usize)
            .collect();
        anyhow::ensure!(!points.is_empty(), "no x of this generator falls in the slab");
        Ok((magnify, points))
    }
}

/// How often a point is near one of the four planes, as a multiple of what chance gives.
fn near_planes(points: &[Point]) -> f64 {
    let is_near = |gap: u64| (gap as i64).unsigned_abs() >> (64 - NEAR_BITS) == 0;
    let hits = points.iter().flat_map(|&[x, y, z]| {
        let (sum, difference) = (x.wrapping_add(y), x.wrapping_sub(y));
        [sum, difference, sum.wrapping_neg(), difference.wrapping_neg()]
            .map(|at| at.wrapping_sub(z))
    });
    let by_chance = 4.0 * points.len() as f64 * 2.0 / f64::from(1 << NEAR_BITS);
    hits.filter(|&gap| is_near(gap)).count() as f64 / by_chance
}

/// Pearson's statistic over the cells, in standard deviations above its mean. It sees any pattern.
fn chi_square_sigmas(points: &[Point]) -> f64 {
    let mut counts = vec![0u32; 1 << (3 * CELL_BITS)];
    for point in points {
        let cell = point.iter().fold(0, |cell, axis| cell << CELL_BITS | axis >> (64 - CELL_BITS));
        counts[cell as usize] += 1;
    }
    let (expected, freedom) =
        (points.len() as f64 / counts.len() as f64, counts.len() as f64 - 1.0);
    let sum: f64 = counts.iter().map(|&count| (f64::from(count) - expected).powi(2)).sum();
    (sum / expected - freedom) / (2.0 * freedom).sqrt()
}

/// One path holds all the dots of a panel, in a tenth of the bytes that plotters' circles take.
fn plot(clouds: &[(Subject, Vec<Point>)]) -> Result<String> {
    let width = 296 * clouds.len() + 10;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} 320" font-family="sans-serif" font-size="15" text-anchor="middle">
<rect width="100%" height="100%" fill="white"/>
"#
    );
    for (left, (subject, points)) in (30..).step_by(296).zip(clouds) {
        let slice = points.iter().filter(|[_, y, _]| y >> 58 == SLICE).take(4000);
        let dots: String =
            slice.map(|[x, _, z]| format!("M{} {}h0", x >> 56, 255 - (z >> 56))).collect();
        writeln!(
            svg,
            r##"<g transform="translate({left} 34)"><text x="128" y="-12">{subject}</text>
<text x="128" y="276">x, magnified</text><text x="-12" y="132">z</text>
<rect x="-1" y="-1" width="257" height="257" fill="none" stroke="#333"/>
<path stroke="#0072b2" stroke-width="1.6" stroke-linecap="round" d="{dots}"/></g>"##
        )?;
    }
    Ok(svg + "</svg>\n")
}

#[test]
fn the_statistics_follow_their_definitions() {
    let grid: Vec<Point> = (0..4096).map(|i| [i >> 8 << 60, i >> 4 << 60, i << 60]).collect();
    assert_eq!(chi_square_sigmas(&grid), -4095.0 / 8190f64.sqrt());
    // One plane of the four holds this point, and a band is 1/64 of the cube.
    assert_eq!(near_planes(&[[1 << 60, 3 << 60, 4 << 60]]), 16.0);
}
