//! The experiments of "Further scramblings of Marsaglia's xorshift generators" as a command line.

mod bits;
#[cfg(feature = "testu01")]
mod crush;
mod equidistribution;
mod interleave;
mod output;
mod period;
mod planes;
mod poly;
mod speed;
mod stream;
mod subject;
mod triples;
mod zeroland;

use clap::{Parser, Subcommand};
use std::io;
use std::process::ExitCode;

/// Runs the experiments of Vigna's "Further scramblings of Marsaglia's xorshift generators"
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print tables as CSV
    #[arg(long, global = true)]
    csv: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Characteristic polynomial, weight, primitivity and jump polynomial
    Poly(poly::Args),
    /// Search for full-period 128-bit shift triples with a coprime to b and a + b <= 64
    Triples,
    /// Check the paper's two propositions and its counterexample on small generators
    Equidistribution(equidistribution::Args),
    /// Measure the escape from states with a single one bit
    Zeroland(zeroland::Args),
    /// Look for the planes on which successive triples gather
    Planes(planes::Args),
    /// Time the generators, one word after another
    Speed(speed::Args),
    /// Run TestU01 by the paper's protocol
    #[cfg(feature = "testu01")]
    Crush(crush::Args),
    /// Run TestU01 by the paper's protocol (needs `--features testu01` and libtestu01-0-dev)
    #[cfg(not(feature = "testu01"))]
    Crush {
        #[arg(hide = true, allow_hyphen_values = true)]
        ignored: Vec<String>,
    },
    /// Choose among the 272 triples as the paper does, by SmallCrush, Crush and BigCrush
    #[cfg(feature = "testu01")]
    Select(crush::select::Args),
    /// Choose among the 272 triples as the paper does (needs `--features testu01` too)
    #[cfg(not(feature = "testu01"))]
    Select {
        #[arg(hide = true, allow_hyphen_values = true)]
        ignored: Vec<String>,
    },
    /// Write raw bytes to standard output, for PractRand or dieharder
    Stream(stream::Args),
}

fn run(cli: Cli) -> anyhow::Result<()> {
    let table = match cli.command {
        Command::Poly(args) => poly::run(&args)?,
        Command::Triples => triples::run(),
        Command::Equidistribution(args) => equidistribution::run(&args),
        Command::Zeroland(args) => zeroland::run(&args)?,
        Command::Planes(args) => planes::run(&args)?,
        Command::Speed(args) => speed::run(&args)?,
        #[cfg(feature = "testu01")]
        Command::Crush(args) => crush::run(args)?,
        #[cfg(feature = "testu01")]
        Command::Select(args) => crush::select::run(&args)?,
        #[cfg(not(feature = "testu01"))]
        Command::Crush { .. } | Command::Select { .. } => anyhow::bail!(
            "this build has no TestU01: install libtestu01-0-dev (Debian non-free) and add `--features testu01` to the cargo command"
        ),
        Command::Stream(args) => return stream::run(&args),
    };
    Ok(table.print(cli.csv)?)
}

fn main() -> ExitCode {
    let is_closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match run(Cli::parse()) {
        Err(error) if !error.downcast_ref().is_some_and(is_closed_pipe) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
