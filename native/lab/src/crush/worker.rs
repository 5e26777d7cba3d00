//! One run: the tests in order on one generator, saved after each.

use super::feed::{Feed, Paper};
use super::journal::{Entry, Journal};
use super::{Args, Direction, Run, printed, testu01};
use crate::bits::{Pieces, Single, Words};
use crate::subject::Experiment;
use anyhow::{Context, Result};
use std::{array, io, process, thread};
use xorshift_core::recurrence::Recurrence;
use xorshift_core::scrambler::Scrambler;
use xorshift_core::{BigUint, Engine};

/// An experiment that does nothing. Running it checks that the generator and its shifts are valid.
pub struct DryRun;

impl Experiment for DryRun {
    type Output = ();
    fn run<R: Recurrence, S: Scrambler, const N: usize>(self, _: R) {}
}

pub struct Worker<'a> {
    pub args: &'a Args,
    pub run: Run,
}

impl Worker<'_> {
    pub fn work(self) -> Result<()> {
        thread::spawn(|| {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            process::exit(1);
        });
        let Some(family) = self.args.family()? else { return self.args.subject.run(self)? };
        let journal = self.args.journal(self.run)?;
        let [position] = saved(&journal)?.unwrap_or([0]);
        // The seeds of the runs are far apart, so that no two runs use the same one among their
        // consecutive integer seeds.
        self.test(journal, family.start(u64::from(self.run.seed) << 40, position))
    }

    fn test(&self, journal: Journal, words: impl Words) -> Result<()> {
        let spare = journal.entries.last().map_or((0, 0), |entry| entry.spare);
        let reversed = self.run.direction == Direction::Reversed;
        match self.args.bits.pieces() {
            Some(bits) => self.feed(journal, Pieces { words, spare, bits, reversed }),
            None => self.feed(journal, Paper { words, spare, reversed }),
        }
    }

    fn feed(&self, mut journal: Journal, mut feed: impl Feed) -> Result<()> {
        for &test in &self.args.tests()[journal.entries.len()..] {
            let mut summary = Vec::new();
            let printed =
                printed::during(|| summary = testu01::run(self.args.battery, test, &mut feed))?;
            let (spare, words) = feed.place();
            journal.append(Entry { test, spare, words, summary, printed })?;
        }
        Ok(())
    }
}

impl Experiment for Worker<'_> {
    type Output = Result<()>;

    fn run<R: Recurrence, S: Scrambler, const N: usize>(self, recurrence: R) -> Result<()> {
        let journal = self.args.journal(self.run)?;
        let words = saved(&journal)?
            .unwrap_or_else(|| equispaced(recurrence.bits(), self.run.seed, self.args.seeds));
        self.test(journal, Single::<R, S, N>(Engine::new(recurrence, words).into(), recurrence))
    }
}

fn saved<const N: usize>(journal: &Journal) -> Result<Option<[u64; N]>> {
    let words = journal.entries.last().map(|entry| entry.words[..].try_into());
    words.transpose().context("a saved state has the wrong size")
}

/// The state 1 + index * floor(2^n / count), lowest word first.
fn equispaced<const N: usize>(bits: u32, index: u32, count: u32) -> [u64; N] {
    let state = (BigUint::from(1u8) << (bits as usize * N)) / count * index + 1u8;
    let word = |i: usize| (&state >> (i * bits as usize)).iter_u64_digits().next().unwrap_or(0);
    array::from_fn(|i| word(i) & (u64::MAX >> (64 - bits)))
}

#[test]
fn seeds_are_equispaced() {
    let state = 1 + 37 * (u128::MAX / 100);
    assert_eq!(equispaced(64, 37, 100), [state as u64, (state >> 64) as u64]);
    assert_eq!(equispaced(58, 1, 2), [1, 1 << 57]);
}
