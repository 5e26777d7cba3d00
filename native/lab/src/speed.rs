//! `speed`: the time to emit 64 bits, one word after another.

use crate::output::{Table, progress};
use crate::subject::{self, Experiment, Name, Subject, parse_triple};
use anyhow::Result;
use indicatif::ProgressIterator;
use std::hint::black_box;
use std::time::Instant;
use xorshift_core::recurrence::Recurrence;
use xorshift_core::scrambler::Scrambler;
use xorshift_core::{Engine, Xorshift};

const ROUNDS: usize = 11;

#[derive(clap::Args)]
pub struct Args {
    /// The generator [default: all]
    generator: Option<Name>,
    /// Other shifts than the generator's own. They are not compile-time constants, so the generator
    /// runs slower
    #[arg(long, value_name = "A,B,C", value_parser = parse_triple, requires = "generator")]
    triple: Option<[u32; 3]>,
    /// The words in each of the 11 rounds, of which the median counts
    #[arg(long, default_value_t = 50_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    words: u64,
}

pub fn run(args: &Args) -> Result<Table> {
    let subjects = Subject::chosen_or_all(args.generator, args.triple);
    let mut times = vec![Vec::new(); subjects.len()];
    // The generators take turns, so that a period of load on the machine slows them all equally.
    for _ in (0..ROUNDS).progress_with(progress(ROUNDS)) {
        for (subject, times) in subjects.iter().zip(&mut times) {
            times.push(subject.run(args)?);
        }
    }
    let mut table = Table::new(&["algorithm", "ns_per_64_bits"]);
    for (subject, times) in subjects.iter().zip(&mut times) {
        times.sort_by(f64::total_cmp);
        table.row(&[subject, &format!("{:.2}", times[ROUNDS / 2])]);
    }
    Ok(table)
}

impl Experiment for &Args {
    type Output = f64;

    fn run<R: Recurrence, S: Scrambler, const N: usize>(self, recurrence: R) -> f64 {
        let mut rng = Xorshift::<R, S, N>::from(Engine::new(recurrence, black_box([1; N])));
        let start = Instant::now();
        black_box((0..self.words).fold(0, |sum, _| sum ^ subject::next_word(&mut rng, recurrence)));
        let bits = self.words as f64 * f64::from(subject::word_bits(recurrence));
        start.elapsed().as_secs_f64() * 1e9 * 64.0 / bits
    }
}
