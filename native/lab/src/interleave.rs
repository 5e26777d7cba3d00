//! Many streams read word by word, made in the ways that the BEAM API offers.

use crate::bits::Words;
use crate::subject::{Name, Subject};
use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use std::fmt;
use xorshift_core::seed::{Key, Seed};
use xorshift_core::{Algorithm, Generator};

const MOST_STREAMS: u64 = 1 << 20;

#[derive(clap::Args, Clone, Copy)]
#[group(id = "streams")]
pub struct Args {
    /// Read K streams in turn, a word from each. With `endless`, read the first word of each of
    /// endless streams
    #[arg(long, value_name = "K", value_parser = parse_count, requires = "by", conflicts_with = "triple")]
    interleave: Option<Count>,
    /// How stream I is made from the seed
    #[arg(long, value_enum, requires = "interleave")]
    by: Option<By>,
}

#[derive(Clone, Copy)]
enum Count {
    Streams(u64),
    Endless,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum By {
    /// The substream with index I
    Substream,
    /// The stream derived with the integer key I
    Derive,
    /// The integer seed Seed + I
    Integer,
    /// The seed {Seed, 1, I}
    Triple,
}

fn parse_count(text: &str) -> Result<Count> {
    match text.parse() {
        Ok(count @ 1..=MOST_STREAMS) => Ok(Count::Streams(count)),
        _ if text == "endless" => Ok(Count::Endless),
        _ => bail!("expected a number of streams from 1 to {MOST_STREAMS}, or `endless`"),
    }
}

impl Args {
    /// The streams that the flags ask for, if they ask for any.
    pub fn family(self, subject: Subject) -> Result<Option<Family>> {
        let (Some(count), Some(by)) = (self.interleave, self.by) else { return Ok(None) };
        let algorithm = match subject.name {
            Name::Xorshift116Plus => Some(Algorithm::Xorshift116Plus),
            Name::Xorshift128Plus => Some(Algorithm::Xorshift128Plus),
            Name::Xorshift1024Plus => Some(Algorithm::Xorshift1024Plus),
            Name::Xorshift1024Star => Some(Algorithm::Exs1024s),
            Name::Exsss => Some(Algorithm::Exsss),
            Name::Xorshift128Star | Name::XsAdd => None,
        };
        let algorithm = algorithm.with_context(|| {
            format!("--interleave needs a generator of the BEAM, not {subject}")
        })?;
        Ok(Some(Family { algorithm, count, by }))
    }
}

#[derive(Clone, Copy)]
pub struct Family {
    algorithm: Algorithm,
    count: Count,
    by: By,
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let by = format!("{:?}", self.by).to_lowercase();
        match self.count {
            Count::Streams(count) => write!(f, "{count}-by-{by}"),
            Count::Endless => write!(f, "endless-by-{by}"),
        }
    }
}

impl Family {
    /// The interleaved words of a seed, from the one at `position`.
    pub fn start(self, seed: u64, position: u64) -> Interleaved {
        let root = self.seeded(Seed::Integer(seed));
        let mut words = Interleaved { family: self, seed, root, position, turn: 0, live: vec![] };
        words.live = match self.count {
            Count::Endless => vec![words.stream(position)],
            Count::Streams(count) => {
                words.turn = (position % count) as usize;
                let moved = |index| {
                    let mut stream = words.stream(index);
                    stream.advance(&((position + count - 1 - index) / count).into());
                    stream
                };
                (0..count).map(moved).collect()
            }
        };
        words
    }

    fn seeded(self, seed: Seed) -> Generator {
        Generator::new(self.algorithm, seed).expect("these seeds give no zero state")
    }
}

pub struct Interleaved {
    family: Family,
    seed: u64,
    root: Generator,
    position: u64,
    /// All the streams. If their number is endless, this holds only the next one.
    live: Vec<Generator>,
    turn: usize,
}

impl Interleaved {
    fn stream(&self, index: u64) -> Generator {
        match self.family.by {
            By::Substream => self.root.substream(&index.into()).expect("fewer than 2^52 streams"),
            By::Derive => self.root.derive(Key::Integer(&index.into())),
            By::Integer => self.family.seeded(Seed::Integer(self.seed.wrapping_add(index))),
            By::Triple => self.family.seeded(Seed::Triple([self.seed, 1, index])),
        }
    }
}

impl Words for Interleaved {
    fn bits(&self) -> u32 {
        self.family.algorithm.bits()
    }

    #[inline]
    fn next_word(&mut self) -> u64 {
        self.position += 1;
        if let Count::Streams(_) = self.family.count {
            let word = self.live[self.turn].next_word();
            self.turn = if self.turn + 1 == self.live.len() { 0 } else { self.turn + 1 };
            return word;
        }
        let mut stream = self.live[0];
        match self.family.by {
            By::Substream => self.live[0].jump(),
            _ => self.live[0] = self.stream(self.position),
        }
        stream.next_word()
    }

    #[cfg(feature = "testu01")]
    fn place(&self) -> Vec<u64> {
        vec![self.position]
    }
}

#[test]
fn a_start_in_the_middle_continues_the_words() {
    for count in [Count::Streams(1), Count::Streams(7), Count::Endless] {
        for &by in By::value_variants() {
            let family = Family { algorithm: Algorithm::Exsss, count, by };
            let mut whole = family.start(3, 0);
            for position in 0..20 {
                assert_eq!(family.start(3, position).next_word(), whole.next_word());
            }
        }
    }
}
