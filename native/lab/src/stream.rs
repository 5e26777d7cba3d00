//! `stream`: raw output for other test suites.

use crate::bits::{Bits, Pieces, Single, Words};
use crate::interleave;
use crate::subject::{Experiment, Subject};
use anyhow::Result;
use std::io::{self, IsTerminal, Write};
use xorshift_core::Engine;
use xorshift_core::recurrence::Recurrence;
use xorshift_core::scrambler::Scrambler;
use xorshift_core::seed::{self, Seed};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    streams: interleave::Args,
    /// An integer seed, as on the BEAM
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The bits of each word to write. Whole 64-bit words are little-endian; anything else goes out
    /// in little-endian 32-bit pieces
    #[arg(long, value_enum, default_value_t = Bits::All)]
    bits: Bits,
    /// Reverse the chosen bits of each word
    #[arg(long)]
    reverse: bool,
    /// Stop after this many bytes [default: when the pipe closes]
    #[arg(long)]
    bytes: Option<u64>,
}

pub fn run(args: &Args) -> Result<()> {
    anyhow::ensure!(
        !io::stdout().is_terminal(),
        "the output is binary: send it to a pipe or a file"
    );
    match args.streams.family(args.subject)? {
        Some(family) => args.write(family.start(args.seed, 0)),
        None => args.subject.run(args)?,
    }
}

impl Experiment for &Args {
    type Output = Result<()>;

    fn run<R: Recurrence, S: Scrambler, const N: usize>(self, recurrence: R) -> Result<()> {
        let words = seed::words(Seed::Integer(self.seed), recurrence.mask())?;
        self.write(Single::<R, S, N>(Engine::new(recurrence, words).into(), recurrence))
    }
}

impl Args {
    fn write(&self, words: impl Words) -> Result<()> {
        let whole_words = self.bits == Bits::All && words.bits() == 64;
        let mut pieces = Pieces { words, spare: (0, 0), bits: self.bits, reversed: self.reverse };

        let (mut out, mut buffer) = (io::stdout().lock(), vec![[0; 8]; 8192]);
        let mut left = self.bytes.unwrap_or(u64::MAX);
        while left > 0 {
            buffer.fill_with(|| {
                let (first, second) = (u64::from(pieces.next()), u64::from(pieces.next()));
                if whole_words { (first << 32) | second } else { (second << 32) | first }
                    .to_le_bytes()
            });
            let bytes = buffer.as_flattened();
            let len = left.min(bytes.len() as u64);
            out.write_all(&bytes[..len as usize])?;
            left -= len;
        }
        Ok(out.flush()?)
    }
}
