//! A distribution with its parameters checked, ready to draw from in bulk.

use super::error::DrawError;
use super::reader::{BLOCK, Reader, aligned};
use super::stream::Stream;
use crate::vector::{Format, Path};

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

impl Kind {
    /// Refuses a cell that is no value of this kind.
    #[inline(always)]
    pub(super) fn check(self, cells: &[u64]) -> Result<(), DrawError> {
        // A fold, because an early exit would keep the loop from vectorising.
        let finite = |all, &cell| all & f64::from_bits(cell).is_finite();
        match self {
            Self::Float if !cells.iter().fold(true, finite) => Err(DrawError::NotFinite),
            Self::Index(len) if cells.iter().any(|&cell| cell >= len as u64) => {
                Err(DrawError::BadTable)
            }
            _ => Ok(()),
        }
    }
}

/// What a distribution promises of its values, and a narrower packed type must keep.
#[derive(Clone, Copy)]
pub enum Bounds {
    None,
    /// From the first up to but not including the second.
    HalfOpen(f64, f64),
    /// The least and the greatest.
    Integers(i64, i64),
}

/// What there is to know of a sampler beside its code.
#[derive(Clone, Copy)]
pub struct Spec {
    pub kind: Kind,
    pub row: Option<usize>,
    pub nanos: u64,
    /// The words or pairs that a cell takes, or somewhat fewer: so many are generated ahead.
    pub reads: f64,
    pub paired: bool,
    /// The vector fill that writes these very values, if there is one.
    pub direct: Option<Format>,
    pub bounds: Bounds,
}

impl Spec {
    #[inline(always)]
    pub fn new(kind: Kind, nanos: u64, reads: f64) -> Self {
        Self { kind, row: None, nanos, reads, paired: false, direct: None, bounds: Bounds::None }
    }

    #[inline(always)]
    pub fn floats(nanos: u64, reads: f64) -> Self {
        Self::new(Kind::Float, nanos, reads)
    }

    #[inline(always)]
    pub fn integers(nanos: u64, reads: f64) -> Self {
        Self::new(Kind::Integer, nanos, reads)
    }

    /// For a sampler that is [`Reader::per_word`].
    #[inline(always)]
    pub fn per_word(kind: Kind) -> Self {
        Self::new(kind, if Path::active().is_wide() { 2 } else { 3 }, 1.0)
    }

    /// The same, for a sampler that reads only pairs.
    #[inline(always)]
    pub fn of_pairs(self) -> Self {
        Self { paired: true, ..self }
    }

    /// The same, for a draw of `len` cells.
    pub fn in_rows(self, len: usize) -> Self {
        Self { row: Some(len), ..self }
    }

    #[inline(always)]
    pub fn between(self, a: i64, b: i64) -> Self {
        Self { bounds: Bounds::Integers(a.min(b), a.max(b)), ..self }
    }

    #[inline(always)]
    pub fn closed(self, lo: f64, hi: f64) -> Self {
        self.half_open(lo, hi.next_up())
    }

    #[inline(always)]
    pub fn half_open(self, lo: f64, hi: f64) -> Self {
        Self { bounds: Bounds::HalfOpen(lo, hi), ..self }
    }
}

/// Draws values into 64-bit cells.
pub struct Sampler<'a> {
    /// The meaning of a cell.
    pub kind: Kind,
    /// The cells in a draw, if a draw is a row and not a single value.
    pub row: Option<usize>,
    /// A generous estimate of the nanoseconds that a cell takes, for scheduling.
    pub nanos: u64,
    pub(super) spec: Spec,
    fill: Box<FillCells<'a>>,
}

/// Fills cells until the reader's block is spent, whole draws at a time, and says how many.
type FillCells<'a> = dyn Fn(&mut Reader, &mut [u64]) -> usize + 'a;

impl<'a> Sampler<'a> {
    pub(crate) fn new(spec: Spec, fill: impl Fn(&mut Reader, &mut [u64]) -> usize + 'a) -> Self {
        Self { kind: spec.kind, row: spec.row, nanos: spec.nanos, spec, fill: Box::new(fill) }
    }

    /// The cells in one draw.
    pub fn width(&self) -> usize {
        self.row.unwrap_or(1)
    }

    /// Makes `count` draws, and hands their cells to `sink` in order, whole draws at a time.
    pub fn draw<E: From<DrawError>>(
        &self,
        stream: &mut dyn Stream,
        count: usize,
        sink: impl FnMut(&[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.draw_on(Path::active(), stream, count, sink)
    }

    /// As [`Sampler::draw`], computed on `path`.
    pub fn draw_on<E: From<DrawError>>(
        &self,
        path: Path,
        stream: &mut dyn Stream,
        count: usize,
        mut sink: impl FnMut(&[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (width, mut storage) = (self.width(), Vec::new());
        let at_once = count.min(BLOCK / width).max(1);
        let cells = aligned(&mut storage, at_once * width)?;
        let reads = (self.spec.reads * width as f64, self.spec.paired);
        Reader::in_blocks(stream, path, count, reads, |reader, left| {
            let filled = (self.fill)(reader, &mut cells[..left.min(at_once) * width]);
            path.widen(
                #[inline(always)]
                || self.kind.check(&cells[..filled]),
            )?;
            sink(&cells[..filled])?;
            Ok(filled / width)
        })
    }
}
