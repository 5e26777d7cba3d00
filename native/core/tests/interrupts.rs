//! A wide row lets its stream stop it, however few words it reads. The checks are counted, not timed.

mod common;

use std::mem::MaybeUninit;
use xorshift_core::draw::Param::{Bytes, Integer as I, Numbers};
use xorshift_core::draw::{MAX_COMPONENTS, Param, Range, ReadBlock, Stream, Words};
use xorshift_core::seed::Seed;
use xorshift_core::vector::{Format, Path};
use xorshift_core::{Algorithm, Generator};

/// A generator that counts the checks for an interrupt.
struct Counting {
    generator: Generator,
    checks: usize,
}

impl Counting {
    fn new() -> Self {
        Self { generator: Generator::new(Algorithm::Exsss, Seed::Integer(1)).unwrap(), checks: 0 }
    }
}

impl Words for Counting {
    fn next_word(&mut self) -> u64 {
        self.generator.next_word()
    }

    fn check_interrupt(&mut self) {
        self.checks += 1;
    }
}

impl Stream for Counting {
    fn bits(&self) -> u32 {
        self.generator.bits()
    }

    fn with_block(&mut self, path: Path, paired: bool, block: &mut [u64], read: &mut ReadBlock) {
        self.generator.with_block(path, paired, block, &mut |block, more| {
            read(block, &mut Within { more, checks: &mut self.checks })
        });
    }

    fn next_low_bits(&mut self) -> (u64, u32) {
        self.generator.next_low_bits()
    }

    fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]) {
        self.generator.fill(format, out);
    }
}

/// What a draw sees of a [`Counting`] while it reads a block.
struct Within<'a> {
    more: &'a mut dyn Words,
    checks: &'a mut usize,
}

impl Words for Within<'_> {
    fn next_word(&mut self) -> u64 {
        self.more.next_word()
    }

    fn check_interrupt(&mut self) {
        *self.checks += 1;
    }
}

/// Draws one row, with the plain draw and with the bulk draw.
fn assert_checks(least: usize, name: &str, params: &[Param]) {
    for path in [Path::Scalar, Path::active()] {
        let mut stream = Counting::new();
        let sampler = common::sampler(&stream.generator, name, params);
        common::cells(&sampler, path, &mut stream, 1);
        assert!(stream.checks >= least, "{name} made {} checks on {path:?}", stream.checks);
    }
}

// Each least count is the work in a row over a millisecond's worth of it on a slow machine.

#[test]
fn a_wide_multinomial_checks_even_without_trials() {
    for trials in [0, 3, 1_000_000_000] {
        assert_checks(500, "multinomial", &[I(trials), Numbers(vec![1.0; MAX_COMPONENTS])]);
    }
}

#[test]
fn a_wide_urn_checks_by_either_method() {
    for (drawn, least) in [(128, 128), (129, 500), (5_000_000, 500)] {
        let params = [Numbers(vec![10.0; MAX_COMPONENTS]), I(drawn)];
        assert_checks(least, "multivariate_hypergeometric", &params);
    }
}

#[test]
fn a_point_in_many_dimensions_checks() {
    for name in ["sphere", "ball"] {
        assert_checks(100, name, &[I(MAX_COMPONENTS as i64)]);
    }
}

#[test]
fn a_large_multivariate_normal_checks_for_every_row() {
    // A factor of one column reads few words, so that a block of them lasts for all the rows.
    for rank in [1, 1000] {
        let (factor, mut stream) = (1f64.to_le_bytes().repeat(1000 * rank), Counting::new());
        let params = [Numbers(vec![0.0; 1000]), Bytes(&factor)];
        let sampler = common::sampler(&stream.generator, "multivariate_normal", &params);
        common::cells(&sampler, Path::active(), &mut stream, 20);
        assert!(stream.checks >= 20, "{} checks", stream.checks);
    }
}

#[test]
fn a_large_sample_of_a_range_checks() {
    let mut stream = Counting::new();
    Range::new(&[I(1), I(i64::MAX)]).unwrap().take(&mut stream, 50_000).unwrap();
    assert!(stream.checks >= 100, "{} checks", stream.checks);
}
