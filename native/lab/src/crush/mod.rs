//! `crush`: TestU01 from equispaced seeds, as in the paper's section 3.2.
//!
//! TestU01 keeps its state in globals, so each run is a process of its own: this program again,
//! with `--worker`. Runs keep their results in files, from which the report is made.

mod feed;
mod journal;
mod printed;
mod report;
pub mod select;
mod testu01;
mod worker;

use crate::interleave::{self, Family};
use crate::output::{Table, progress};
use crate::subject::Subject;
use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use indicatif::ParallelProgressIterator;
use journal::Journal;
use rayon::prelude::*;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};
use testu01::Battery;

#[derive(Parser)]
pub struct Args {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    streams: interleave::Args,
    #[arg(long, value_enum, default_value_t = Battery::Small)]
    /// The battery: SmallCrush, Crush or BigCrush
    battery: Battery,
    /// Only these tests, by their numbers in TestU01's guide, as in 80,81
    #[arg(long, value_delimiter = ',')]
    tests: Vec<usize>,
    /// The number of seeds, equispaced in the state space. With --interleave they are the integers
    /// 0, 2^40, 2 * 2^40 and so on
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    seeds: u32,
    /// The order of the bits
    #[arg(long, value_enum, default_value_t = Direction::Both)]
    direction: Direction,
    /// How words become TestU01's uniforms and 32-bit pieces
    #[arg(long, value_enum, default_value_t = feed::Choice::Paper)]
    bits: feed::Choice,
    #[command(flatten)]
    work: Work,
    /// Run nothing, and report on the tests that are finished so far
    #[arg(long)]
    so_far: bool,
    /// Report each statistic of TestU01's summary on a line of its own
    #[arg(long)]
    detail: bool,
    /// With --detail, report the statistics of the paper's test of p-values instead: all that
    /// TestU01 prints, but for four
    #[arg(long, requires = "detail")]
    printed: bool,
    #[arg(long, hide = true)]
    worker: Option<usize>,
}

/// Where runs are kept, and how they are shared among machines and cores.
#[derive(clap::Args)]
struct Work {
    /// Where results are kept. The same command goes on from what it finds there
    #[arg(long, default_value = "crush-results")]
    dir: PathBuf,
    /// Do only the I-th of N shares of the runs. Copy all result files into one directory, and the
    /// command without --shard reports on them all
    #[arg(long, value_name = "I/N", value_parser = parse_shard, default_value = "1/1")]
    shard: (usize, usize),
    /// Runs at a time [default: the number of cores]
    #[arg(long)]
    jobs: Option<NonZeroUsize>,
}

/// A `crush` command, with the words that start a worker for it.
struct Plan {
    args: Args,
    line: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Direction {
    Forward,
    Reversed,
    Both,
}

/// One pass through the tests.
#[derive(Clone, Copy)]
struct Run {
    seed: u32,
    direction: Direction,
}

fn parse_shard(text: &str) -> Result<(usize, usize)> {
    let shard = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    shard
        .filter(|(index, count)| (1..=*count).contains(index))
        .context("expected I/N with I from 1 to N, as in 2/8")
}

fn name(value: impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().into()
}

impl Args {
    fn family(&self) -> Result<Option<Family>> {
        self.streams.family(self.subject)
    }

    fn label(&self) -> Result<String> {
        let subject = self.subject;
        Ok(self.family()?.map_or(subject.to_string(), |family| format!("{subject}-{family}")))
    }

    fn tests(&self) -> Vec<usize> {
        (1..=self.battery.tests())
            .filter(|test| self.tests.is_empty() || self.tests.contains(test))
            .collect()
    }

    fn runs(&self) -> Vec<Run> {
        let directions = [Direction::Forward, Direction::Reversed].into_iter();
        (directions
            .filter(|&direction| self.direction == direction || self.direction == Direction::Both))
        .flat_map(|direction| (0..self.seeds).map(move |seed| Run { seed, direction }))
        .collect()
    }

    /// The file's name holds all that decides the results, so that experiments can share a directory.
    fn journal(&self, run: Run) -> Result<Journal> {
        let tests = self.tests.iter().fold(0u128, |set, test| set | (1 << test));
        let (battery, bits, direction) = (name(self.battery), name(self.bits), name(run.direction));
        let file = format!(
            "{}_{battery}-{tests:x}_{bits}_{direction}_{}-of-{}.tsv",
            self.label()?,
            run.seed,
            self.seeds
        );
        Journal::open(self.work.dir.join(file), &self.tests())
    }

    fn is_finished(&self, journal: &Journal) -> bool {
        journal.entries.len() >= self.tests().len()
    }
}

pub fn run(args: Args) -> Result<Table> {
    let most = args.battery.tests();
    for test in &args.tests {
        ensure!(
            (1..=most).contains(test),
            "expected tests from 1 to {most} in this battery, got {test}"
        );
    }
    if let Some(index) = args.worker {
        let run = *args.runs().get(index).context("no such run")?;
        worker::Worker { args: &args, run }.work()?;
        return Ok(Table::new(&[]));
    }
    args.subject.run(worker::DryRun)?;
    let label = args.label()?;
    let plans = [Plan { args, line: env::args_os().skip(1).collect() }];
    let args = &plans[0].args;
    if !args.so_far {
        args.work.finish(&plans)?;
    }
    let results = args.work.share(args.runs()).map(|run| Ok((run, args.journal(run)?)));
    let results: Vec<(Run, Journal)> = results.collect::<Result<_>>()?;
    ensure!(
        !args.so_far || results.iter().any(|(_, journal)| !journal.entries.is_empty()),
        "no test of this run is recorded in {}: give the options that it was started with",
        args.work.dir.display()
    );
    Ok(report::table(args, &label, &results))
}

impl Plan {
    /// `line` starts with the word `crush`.
    fn new(line: impl Iterator<Item = OsString>) -> Result<Self> {
        let line = Vec::from_iter(line);
        let args = Args::try_parse_from(&line)?;
        args.subject.run(worker::DryRun)?;
        Ok(Self { args, line })
    }
}

impl Work {
    fn share<T>(&self, all: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        all.into_iter().skip(self.shard.0 - 1).step_by(self.shard.1)
    }

    /// Brings this shard's share of the plans' runs to their end.
    fn finish(&self, plans: &[Plan]) -> Result<()> {
        fs::create_dir_all(&self.dir)
            .with_context(|| format!("can't create {}", self.dir.display()))?;
        let runs = plans.iter().flat_map(|plan| {
            plan.args.runs().into_iter().enumerate().map(move |(index, run)| (plan, index, run))
        });
        let mut unfinished = Vec::new();
        for (plan, index, run) in self.share(runs) {
            if !plan.args.is_finished(&plan.args.journal(run)?) {
                unfinished.push((plan, index));
            }
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs.map_or(0, NonZeroUsize::get))
            .build()?;
        pool.install(|| {
            (unfinished.par_iter().with_max_len(1))
                .map(|&(plan, index)| spawn_worker(plan, index))
                .progress_with(progress(unfinished.len()))
                .collect()
        })
    }
}

fn spawn_worker(plan: &Plan, index: usize) -> Result<()> {
    let mut child = Command::new(env::current_exe()?)
        .args(&plan.line)
        .arg(format!("--worker={index}"))
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()?;
    // The worker ends when this pipe closes, so that none outlives a killed parent.
    let _lifeline = child.stdin.take();
    let status = child.wait()?;
    ensure!(status.success(), "a worker failed ({status}); the same command goes on from there");
    Ok(())
}
