//! A distribution with its parameters checked, ready to draw from.

use super::integer::BigSampler;
use super::reader::{BLOCK, Reader, aligned};
use crate::generator::Generator;
use crate::vector::{Format, Path};
use std::fmt;

/// Why a draw failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DrawError {
    /// A value was infinite or no number.
    NotFinite,
    /// A value was too large for its packed type.
    DoesNotFit,
    /// An alias table was not made by [`weighted::table`](super::weighted::table).
    BadTable,
    /// An allocation failed.
    OutOfMemory,
}

impl fmt::Display for DrawError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NotFinite => "a value drawn is not finite",
            Self::DoesNotFit => "a value drawn does not fit the packed type",
            Self::BadTable => "the table of weights is damaged",
            Self::OutOfMemory => "out of memory",
        })
    }
}

impl std::error::Error for DrawError {}

/// How to read the 64-bit cells that a [`Sampler`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A `u64`.
    Word,
    /// An `i64`.
    Integer,
    /// The bits of a finite `f64`.
    Float,
    /// 0 or 1.
    Boolean,
    /// A position in a collection of this size, from 0.
    Index(usize),
}

/// What an [`Entry`](super::Entry) builds.
pub enum Distribution<'a> {
    /// Values that fit 64 bits.
    Cells(Sampler<'a>),
    /// Integers that may not.
    Big(BigSampler),
}

/// Draws values into 64-bit cells.
pub struct Sampler<'a> {
    /// The meaning of a cell.
    pub kind: Kind,
    /// The cells in a draw, if a draw is a row and not a single value.
    pub row: Option<usize>,
    /// A generous estimate of the nanoseconds that a cell takes, for scheduling.
    pub nanos: u64,
    /// The vector fill that writes these very values, if there is one.
    pub(super) direct: Option<Format>,
    /// The fewest words that a cell usually takes: so many are generated ahead.
    words: usize,
    fill: Box<FillCells<'a>>,
}

type FillCells<'a> = dyn Fn(&mut Reader, &mut [u64]) + 'a;

impl<'a> Sampler<'a> {
    /// A sampler that fills any number of cells.
    pub(super) fn new(
        kind: Kind,
        nanos: u64,
        words: usize,
        fill: impl Fn(&mut Reader, &mut [u64]) + 'a,
    ) -> Self {
        Self { kind, row: None, nanos, direct: None, words, fill: Box::new(fill) }
    }

    /// A sampler that makes one cell at a time.
    pub(super) fn each(
        kind: Kind,
        nanos: u64,
        words: usize,
        draw: impl Fn(&mut Reader) -> u64 + 'a,
    ) -> Self {
        Self::new(kind, nanos, words, move |reader, cells| cells.fill_with(|| draw(reader)))
    }

    /// A sampler whose draw is a row of `len` cells.
    pub(super) fn rows(
        kind: Kind,
        nanos: u64,
        len: usize,
        draw: impl Fn(&mut Reader, &mut [u64]) + 'a,
    ) -> Self {
        let fill = move |reader: &mut Reader, cells: &mut [u64]| {
            cells.chunks_exact_mut(len).for_each(|row| draw(reader, row));
        };
        Self { row: Some(len), ..Self::new(kind, nanos, 1, fill) }
    }

    /// A sampler that turns each word into a cell and says whether to keep it. A block is first
    /// converted without a branch, on vector lanes, in the hope that every word is kept.
    pub(super) fn per_word(kind: Kind, convert: impl Fn(u64) -> (u64, bool) + Copy + 'a) -> Self {
        Self::new(kind, if Path::active().is_wide() { 2 } else { 3 }, 1, move |reader, cells| {
            let (words, mut filled) = (reader.peek(), 0);
            if words.len() == cells.len() {
                let all_kept = Path::active().widen(
                    #[inline(always)]
                    || convert_all(convert, words, cells),
                );
                if all_kept {
                    return reader.consume(words.len());
                }
            }
            while filled < cells.len() {
                let (cell, keep) = convert(reader.word());
                cells[filled] = cell;
                filled += usize::from(keep);
            }
        })
    }

    /// The cells in one draw.
    pub fn width(&self) -> usize {
        self.row.unwrap_or(1)
    }

    /// Makes `count` draws, and hands their cells to `sink` in order, whole draws at a time.
    pub fn draw<E: From<DrawError>>(
        &self,
        generator: &mut Generator,
        count: usize,
        mut sink: impl FnMut(&[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut draw_into = |reader: &mut Reader, cells: &mut [u64]| {
            (self.fill)(reader, cells);
            self.check(cells)?;
            sink(cells)
        };
        let width = self.width();
        if count == 1 && width == 1 {
            return draw_into(&mut Reader::new(generator), &mut [0]);
        }
        let per_block = (BLOCK / (width * self.words)).max(1);
        let mut storage = Vec::new();
        let cells = aligned(&mut storage, count.min(per_block) * width)?;
        Reader::in_blocks(generator, count, per_block, width * self.words, |reader, draws| {
            draw_into(reader, &mut cells[..draws * width])
        })
    }

    fn check(&self, cells: &[u64]) -> Result<(), DrawError> {
        // Folds, because an early exit would keep the loops from vectorising.
        let all_finite =
            || cells.iter().fold(true, |all, &cell| all & f64::from_bits(cell).is_finite());
        match self.kind {
            Kind::Float if !Path::active().widen(all_finite) => Err(DrawError::NotFinite),
            Kind::Index(len) if cells.iter().any(|&cell| cell >= len as u64) => {
                Err(DrawError::BadTable)
            }
            _ => Ok(()),
        }
    }
}

#[inline(always)]
fn convert_all(convert: impl Fn(u64) -> (u64, bool), words: &[u64], cells: &mut [u64]) -> bool {
    let mut all_kept = true;
    for (cell, &word) in cells.iter_mut().zip(words) {
        let (value, keep) = convert(word);
        *cell = value;
        all_kept &= keep;
    }
    all_kept
}

impl<'a> From<Sampler<'a>> for Distribution<'a> {
    fn from(sampler: Sampler<'a>) -> Self {
        Self::Cells(sampler)
    }
}
