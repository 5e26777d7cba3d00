// Each test file uses some of these.
#![allow(dead_code)]

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use xorshift_core::draw::{AnySampler, CATALOG, CatalogEntry, DrawError, Param, Sampler, Stream};
use xorshift_core::seed::Seed;
use xorshift_core::vector::Path;
use xorshift_core::{Algorithm, Generator};

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(116),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn any_generator() -> impl Strategy<Value = Generator> {
    (prop::sample::select(&Algorithm::ALL[..]), any::<u64>())
        .prop_map(|(algorithm, seed)| Generator::new(algorithm, Seed::Integer(seed)).unwrap())
}

pub fn entry(name: &str, params: &[Param]) -> &'static CatalogEntry {
    CATALOG.iter().find(|entry| entry.name == name && entry.params.len() == params.len()).unwrap()
}

pub fn sampler<'a>(generator: &Generator, name: &str, params: &[Param<'a>]) -> Sampler<'a> {
    match entry(name, params).build(generator.algorithm(), params) {
        Ok(AnySampler::Cells(sampler)) => sampler,
        _ => panic!("{name} refuses {params:?}"),
    }
}

/// The cells of `count` draws, computed on `path`.
pub fn cells(sampler: &Sampler, path: Path, stream: &mut dyn Stream, count: usize) -> Vec<u64> {
    let mut cells = Vec::new();
    let keep = |drawn: &[u64]| {
        cells.extend_from_slice(drawn);
        Ok::<_, DrawError>(())
    };
    sampler.draw_on(path, stream, count, keep).unwrap();
    cells
}

/// The words of a tape from which a sampler reads these pairs.
pub fn words_of_pairs(pairs: &[u64]) -> Vec<[u8; 8]> {
    pairs.iter().flat_map(|pair| [pair >> 32 << 32, pair << 32]).map(u64::to_le_bytes).collect()
}
