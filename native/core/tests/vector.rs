//! Every vector path against single steps. These tests cover the crate's `unsafe` code, and
//! `make memcheck` runs those named `every_path` and `packed_draws` under valgrind.

mod common;

use common::{any_generator, sampler, seeded};
use proptest::prelude::*;
use std::mem::MaybeUninit;
use xorshift_core::draw::{DrawError, Packing, Param};
use xorshift_core::seed::Seed;
use xorshift_core::vector::{Format, Path, fill_initialised};
use xorshift_core::{Algorithm, Fill, Generator};

fn one_by_one(generator: &mut Generator, format: Format, words: usize) -> Vec<u8> {
    let bits = generator.algorithm().bits();
    let mut bytes = Vec::new();
    for word in (0..words).map(|_| generator.next_word()) {
        match format {
            Format::Words => bytes.extend(word.to_le_bytes()),
            Format::Floats => {
                bytes.extend(((word >> (bits - 53)) as f64 * 2f64.powi(-53)).to_le_bytes())
            }
            Format::Bytes => bytes.extend(&(word >> (bits - 56)).to_be_bytes()[1..]),
        }
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_path_equals_single_steps(start in any_generator(), words in prop_oneof![0..3000usize, 0..70_000usize]) {
        for format in Format::ALL {
            let mut stepped = start;
            let expected = one_by_one(&mut stepped, format, words);
            for path in Path::available() {
                // Exactly sized and uninitialised, so that valgrind sees any stray or missing byte.
                let (mut filled, mut out) = (start, Box::new_uninit_slice(expected.len()));
                filled.fill_on(path, format, &mut out);
                // SAFETY: a fill initialises all of its output.
                prop_assert!(*unsafe { out.assume_init() } == *expected, "{:?} {:?}", path, format);
                prop_assert_eq!(filled, stepped);
            }
        }
    }
}

fn check_guards(
    lengths: impl Iterator<Item = usize> + Clone,
    offsets: impl Iterator<Item = usize> + Clone,
) {
    const GUARD: u8 = 0xa5;
    for algorithm in [Algorithm::Xorshift116Plus, Algorithm::Xorshift128Plus] {
        let start = Generator::new(algorithm, Seed::Integer(3)).unwrap();
        for (format, words) in
            Format::ALL.into_iter().flat_map(|format| lengths.clone().map(move |n| (format, n)))
        {
            let expected = one_by_one(&mut { start }, format, words);
            let mut buffer = vec![0; expected.len() + 256];
            let aligned = 64 + buffer.as_ptr().align_offset(64);
            for (path, offset) in
                Path::available().flat_map(|path| offsets.clone().map(move |i| (path, i)))
            {
                buffer.fill(GUARD);
                let (before, rest) = buffer.split_at_mut(aligned + offset);
                let (out, after) = rest.split_at_mut(expected.len());
                fill_initialised(&mut { start }, path, format, out);
                let intact = before.iter().chain(&*after).all(|&byte| byte == GUARD);
                assert!(
                    intact && *out == *expected,
                    "{algorithm:?} {path:?} {format:?}, {words} words at {offset}"
                );
            }
        }
    }
}

/// The lanes take over at 256, 384 or 2048 words, depending on the path.
#[test]
fn guard_bytes_survive_every_short_length_and_alignment() {
    check_guards((0..1100).chain(2030..2200), 0..64);
}

#[test]
fn guard_bytes_survive_around_a_full_block() {
    let block = 8 * 4088;
    check_guards(block - 9..block + 10, 0..64);
}

#[test]
fn rings_on_lanes_equal_single_steps_at_every_segment_length() {
    for algorithm in [Algorithm::Xorshift1024Plus, Algorithm::Exs1024s] {
        let mut start = Generator::new(algorithm, Seed::Integer(5)).unwrap();
        start.skip(3);
        // One block of each length, and a ragged end.
        for format in Format::ALL {
            let mut stepped = start;
            let expected = one_by_one(&mut stepped, format, 8 * 63_352 + 77);
            for path in Path::available() {
                let (mut filled, mut out) = (start, vec![0; expected.len()]);
                fill_initialised(&mut filled, path, format, &mut out);
                assert!(out == expected, "{algorithm:?} {path:?} {format:?}");
                assert_eq!((filled, filled.otp_split()), (stepped, stepped.otp_split()));
            }
        }
    }
}

/// Trials of one to four words in the lanes, with every remainder at the end of a block of words and
/// of a batch of values. Both are on the heap, where valgrind watches their ends.
#[test]
fn every_path_makes_the_plain_draws_on_lanes_at_every_short_length() {
    for (name, params) in [
        ("normal", &[][..]),
        ("exponential", &[2.0]),
        ("gamma", &[2.5, 1.0]),
        ("gamma", &[0.5, 1.0]),
        ("student_t", &[5.0]),
        ("f", &[4.0, 9.0]),
        ("uniform_real", &[]),
    ] {
        let params: Vec<_> = params.iter().copied().map(Param::Float).collect();
        for count in (0..80).chain(1020..1030).chain(8125..8131) {
            let algorithm = Algorithm::ALL[count % Algorithm::ALL.len()];
            let start = Generator::new(algorithm, Seed::Integer(count as u64)).unwrap();
            let draw = |path| {
                let (mut generator, mut cells) = (start, Vec::new());
                let keep = |drawn: &[u64]| {
                    cells.extend_from_slice(drawn);
                    Ok::<_, DrawError>(())
                };
                sampler(&start, name, &params).draw_on(path, &mut generator, count, keep).unwrap();
                (cells, generator)
            };
            let plain = draw(Path::Scalar);
            for path in Path::available() {
                assert!(draw(path) == plain, "{count} of {name} {params:?} on {path:?}");
            }
        }
    }
}

/// The output is uninitialised, so valgrind sees a draw that leaves a byte unwritten.
#[test]
fn packed_draws_stay_between_guards_at_every_alignment() {
    use Param::{Float, Integer, Numbers};
    const GUARD: u8 = 0xa5;
    let start = Generator::new(Algorithm::Exsss, Seed::Integer(3)).unwrap();
    for (name, params) in [
        ("normal", vec![]),
        ("uniform_real", vec![]),
        ("gamma", vec![Float(0.4), Float(1.0)]),
        ("beta", vec![Float(2.0), Float(5.0)]),
        ("integer", vec![Integer(1), Integer(1000)]),
        ("dirichlet", vec![Numbers(vec![2.0, 0.0, 2.0])]),
        ("multinomial", vec![Integer(2), Numbers(vec![1.0, 0.0, 2.0, 3.0])]),
    ] {
        let sampler = sampler(&start, name, &params);
        for count in [0, 1, 9, 10, 67, 1030] {
            let (mut plain, mut expected) = (start, Vec::new());
            let keep = |cells: &[u64]| {
                expected.extend(cells.iter().flat_map(|cell| cell.to_le_bytes()));
                Ok::<_, DrawError>(())
            };
            sampler.draw_on(Path::Scalar, &mut plain, count, keep).unwrap();
            for offset in 32..48 {
                let mut buffer = Box::new_uninit_slice(offset + expected.len() + 32);
                let (before, rest) = buffer.split_at_mut(offset);
                let (out, after) = rest.split_at_mut(expected.len());
                before.fill(MaybeUninit::new(GUARD));
                after.fill(MaybeUninit::new(GUARD));
                let mut packed = start;
                sampler.pack(&mut packed, Packing::choices(sampler.kind)[0], out).unwrap();
                let guarded = [&vec![GUARD; offset], &expected[..], &[GUARD; 32]].concat();
                // SAFETY: the guards were written above, and `pack` has initialised the rest.
                let buffer = unsafe { buffer.assume_init() };
                assert!(*buffer == *guarded, "{count} of {name} at {offset}");
                assert_eq!(packed, plain);
            }
        }
    }
}
