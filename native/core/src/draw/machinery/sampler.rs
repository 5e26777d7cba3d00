//! A distribution with its parameters checked, ready to draw from in bulk.

use super::error::{DrawError, try_with_capacity};
use super::profile::{Kind, Profile};
use super::reader::{Reader, aligned};
use super::stream::Stream;
use crate::vector::Path;
use std::hint::black_box;

/// The cells that are filled at a time. They stay in the first-level cache until they are packed.
const BATCH: usize = 1024;

/// Draws values into 64-bit cells.
pub struct Sampler<'a> {
    /// The meaning of a cell.
    pub kind: Kind,
    /// The cells in a draw, if a draw is a row and not a single value.
    pub row: Option<usize>,
    /// A generous estimate of the nanoseconds that a cell takes, for scheduling.
    pub nanos: u64,
    pub(super) profile: Profile,
    fill: Box<FillCells<'a>>,
}

/// Fills cells until the reader's block is spent, whole draws at a time, and says how many. It can
/// fail only if each draw has a set-up of its own, which may run out of memory.
type FillCells<'a> = dyn Fn(&mut Reader, &mut [u64]) -> Result<usize, DrawError> + 'a;

impl<'a> Sampler<'a> {
    pub(crate) fn new(
        profile: Profile,
        fill: impl Fn(&mut Reader, &mut [u64]) -> Result<usize, DrawError> + 'a,
    ) -> Self {
        Self {
            kind: profile.kind,
            row: profile.row,
            nanos: profile.nanos,
            profile,
            fill: Box::new(fill),
        }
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
        self.draw_unchecked(path, stream, count, |cells| {
            path.widen(
                #[inline(always)]
                || self.kind.check(cells),
            )?;
            sink(cells)
        })
    }

    /// As [`Sampler::draw_on`], for a `sink` that refuses bad cells itself.
    pub(super) fn draw_unchecked<E: From<DrawError>>(
        &self,
        path: Path,
        stream: &mut dyn Stream,
        count: usize,
        mut sink: impl FnMut(&[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (width, mut storage) = (self.width(), Vec::new());
        let at_once = self.batch(count)?;
        let cells = aligned(&mut storage, at_once * width)?;
        Reader::in_blocks(stream, path, count, self.reads(), |reader, left| {
            let filled = (self.fill)(reader, &mut cells[..left.min(at_once) * width])?;
            sink(&cells[..filled])?;
            Ok(filled / width)
        })
    }

    /// How many of `count` draws to make at a time, if there is the memory for them.
    fn batch(&self, count: usize) -> Result<usize, DrawError> {
        let width = self.width();
        if width > BATCH {
            // A plain draw allocates its row, and a failure there would abort the process. Trying a
            // larger allocation first turns that into an error.
            black_box(try_with_capacity::<u64>(2 * width)?);
        }
        Ok(count.min(BATCH / width).max(1))
    }

    /// About how many words or pairs a draw reads, and whether they are pairs.
    fn reads(&self) -> (f64, bool) {
        (self.profile.reads * self.width() as f64, self.profile.paired)
    }
}
