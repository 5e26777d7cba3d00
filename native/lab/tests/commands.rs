//! The command line: help, bad arguments, and pipes.

mod common;

use common::{csv, lab};
use std::io::Read;
use std::process::Stdio;
use xorshift_core::seed::{Key, Seed};
use xorshift_core::{Algorithm, Generator};

#[test]
fn every_command_has_help() {
    for name in
        ["poly", "triples", "equidistribution", "zeroland", "planes", "speed", "crush", "stream"]
    {
        assert!(csv(lab(name).arg("--help")).iter().any(|line| line.starts_with("Usage: ")));
    }
}

#[test]
fn bad_arguments_are_refused_with_the_cause() {
    for (args, cause) in [
        ("poly mersenne", "possible values: xorshift128star"),
        ("poly xorshift128plus --triple 1,2", "expected three shifts"),
        ("poly xorshift116plus --triple 1,2,58", "expected shifts from 1 to 57"),
        ("poly xsadd --triple 1,2,3", "takes no --triple"),
        ("poly xsadd --jump far", "expected an integer or a power of two"),
        ("equidistribution --max-bits 99", "6..=24"),
        ("zeroland xsadd --svg no/such/folder.svg", "can't write no/such/folder.svg"),
        ("stream exsss --interleave 4", "--by"),
        ("stream exsss --interleave 0 --by derive", "from 1 to 1048576, or `endless`"),
        ("stream xsadd --interleave 2 --by derive", "needs a generator of the BEAM"),
        ("stream exsss --interleave 2 --by derive --triple 1,2,3", "cannot be used with"),
        ("speed --words 0", "--words"),
    ] {
        let output = lab(args).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && message.contains(cause), "{args}: {message}");
    }
}

#[test]
fn speed_has_a_time_for_each_generator() {
    let lines = csv(&mut lab("speed --words 10000"));
    assert_eq!((&*lines[0], lines.len()), ("algorithm,ns_per_64_bits", 8));
    assert!(
        lines[1..].iter().all(|line| line.split(',').nth(1).unwrap().parse::<f64>().unwrap() > 0.0)
    );
}

#[test]
fn stream_writes_the_words_of_the_beam_and_ends_quietly_on_a_closed_pipe() {
    let mut command = lab("stream xorshift128plus --seed 42");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut bytes = vec![0; 100_000];
    child.stdout.take().unwrap().read_exact(&mut bytes).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());

    let mut generator = Generator::new(Algorithm::Xorshift128Plus, Seed::Integer(42)).unwrap();
    assert!(bytes.chunks(8).all(|word| word == generator.next_word().to_le_bytes()));
}

#[test]
fn stream_picks_and_reverses_bits() {
    let word = Generator::new(Algorithm::Exsp, Seed::Integer(0)).unwrap().next_word();
    let first = |args| lab(args).output().unwrap().stdout;
    assert_eq!(first("stream exsp --bytes 4"), ((word >> 26) as u32).to_le_bytes());
    assert_eq!(
        first("stream exsp --bytes 4 --bits low --reverse"),
        (word as u32).reverse_bits().to_le_bytes()
    );
}

#[test]
fn stream_interleaves_the_streams_of_the_beam() {
    let new = |seed| Generator::new(Algorithm::Xorshift128Plus, seed).unwrap();
    let make = |by, i: u64| match by {
        "substream" => new(Seed::Integer(9)).substream(&i.into()).unwrap(),
        "derive" => new(Seed::Integer(9)).derive(Key::Integer(&i.into())),
        "integer" => new(Seed::Integer(9 + i)),
        _ => new(Seed::Triple([9, 1, i])),
    };
    for by in ["substream", "derive", "integer", "triple"] {
        for (flag, count) in [("3", 3), ("endless", 12)] {
            let mut streams: Vec<Generator> = (0..count).map(|i| make(by, i)).collect();
            let words = (0..12).map(|i| streams[i % count as usize].next_word());
            let expected: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();
            let args = format!("stream xorshift128plus --seed 9 --bytes 96 --by {by}");
            assert_eq!(lab(&args).args(["--interleave", flag]).output().unwrap().stdout, expected);
        }
    }
}

#[test]
fn triples_of_the_plus_generators_gather_on_planes_and_those_of_exsss_do_not() {
    let near = |args| -> Vec<f64> {
        let lines = csv(&mut lab(&format!("planes --points 20000{args}")));
        lines[1..].iter().map(|line| line.split(',').nth(2).unwrap().parse().unwrap()).collect()
    };
    let [plus128, plus116, starstar] = near("")[..] else { panic!("expected three rows") };
    assert!(plus128 > 2.0 && plus116 > 2.0 && (starstar - 1.0).abs() < 0.15);
    let magnified = near(" --magnify 16");
    assert!(magnified.len() == 3 && magnified.iter().all(|ratio| (ratio - 1.0).abs() < 0.15));
}
