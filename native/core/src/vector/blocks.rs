//! The part of a vector fill that every engine and every instruction set shares.

use super::format::Format;
use super::lanes::{Kernel, LANES, Lanes, Rows, SEGMENT_UNIT, SHORTEST_SEGMENT, SPILL};
use super::path::Path;
use super::portable::Portable;
use std::mem::MaybeUninit;

/// A stream that can be spread over lanes. Lengths count its outputs.
pub(super) trait Spread {
    type Rows<V: Lanes>: Rows<V>;

    /// The longest segment of at most `most` outputs that this stream supports, or `None` if that
    /// is too short to be worth starting the lanes.
    fn segment<V: Lanes>(most: usize) -> Option<usize>;

    /// Lane k starts `k * segment` outputs ahead.
    fn spread<V: Lanes>(&self, segment: usize) -> Self::Rows<V>;

    /// Moves the stream to where the last lane has stopped, which is the end of the block.
    fn follow<V: Lanes>(&mut self, rows: &Self::Rows<V>, segment: usize);

    /// Fills `out` without lanes.
    fn fill_alone<const F: u8>(&mut self, out: &mut [MaybeUninit<u8>]);
}

/// Fills `out` in the format `F`. It uses lanes for as much as is faster that way, and single steps
/// for the rest.
pub(super) fn fill<const F: u8>(stream: &mut impl Spread, path: Path, out: &mut [MaybeUninit<u8>]) {
    let format = Format::ALL[F as usize];
    let mut done = 0;
    if out.len() >= LANES * SHORTEST_SEGMENT * format.size() {
        assert!(path.is_available(), "this CPU has no {} path", path.name());
        let kernel = Blocks::<_, F>(&mut *stream, &mut *out);
        done = match path {
            // SAFETY: the CPU has the path, as asserted above.
            #[cfg(target_arch = "x86_64")]
            Path::Avx512 => unsafe { super::avx512::run(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Path::Avx2 => unsafe { super::avx2::run(kernel) },
            Path::Portable => kernel.run::<Portable>(),
            _ => 0,
        };
    }
    stream.fill_alone::<F>(&mut out[done..]);
}

struct Blocks<'a, G, const F: u8>(&'a mut G, &'a mut [MaybeUninit<u8>]);

impl<G: Spread, const F: u8> Kernel for Blocks<'_, G, F> {
    #[inline(always)]
    fn run<V: Lanes>(self) -> usize {
        fill_blocks::<V, G, F>(self.0, self.1)
    }
}

/// Fills whole blocks while the rest of `out` is long enough for lanes, and returns the number of
/// bytes filled.
#[inline(always)]
fn fill_blocks<V: Lanes, G: Spread, const F: u8>(
    stream: &mut G,
    mut out: &mut [MaybeUninit<u8>],
) -> usize {
    let format = Format::ALL[F as usize];
    let (size, len) = (format.size(), out.len());
    let spill = if format == Format::Bytes { SPILL } else { 0 };

    // A store across two cache lines costs as much as two, so a long fill first makes single steps
    // up to the start of a line.
    let misalignment = out.as_ptr().addr().wrapping_neg() % 64;
    if size == 8 && misalignment.is_multiple_of(8) && out.len() > 64 * 1024 {
        let (head, rest) = out.split_at_mut(misalignment);
        stream.fill_alone::<F>(head);
        out = rest;
    }

    loop {
        let units = out.len().saturating_sub(spill) / (size * LANES * SEGMENT_UNIT);
        let Some(segment) = G::segment::<V>(units * SEGMENT_UNIT) else { return len - out.len() };
        let stride = segment * size;
        let mut lanes = stream.spread::<V>(segment);
        let mut first_words = [[MaybeUninit::uninit(); SPILL]; LANES];

        for row in (0..segment).step_by(V::ROWS) {
            // SAFETY: `out` holds `LANES * stride + spill` bytes, and `row + ROWS <= segment`.
            unsafe {
                V::write_tile::<F>(&mut lanes, out.as_mut_ptr().add(row * size).cast(), stride)
            };
            // A lane's last store spills into the next lane's first word: keep that to put it back.
            if spill > 0 && row == 0 {
                for (lane, saved) in first_words.iter_mut().enumerate() {
                    saved.copy_from_slice(&out[lane * stride..][..SPILL]);
                }
            }
        }
        if spill > 0 {
            for (lane, saved) in first_words.iter().enumerate() {
                out[lane * stride..][..SPILL].copy_from_slice(saved);
            }
        }

        stream.follow(&lanes, segment);
        out = &mut out[LANES * stride..];
    }
}
