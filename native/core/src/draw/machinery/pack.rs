//! Draws as packed little-endian bytes.

use super::error::DrawError;
use super::profile::{Bounds, Kind};
use super::sampler::Sampler;
use super::stream::Stream;
use crate::vector::Path;
use std::mem::MaybeUninit;
use std::ops::RangeInclusive;

/// The type of each packed value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Packing {
    U64,
    S64,
    F64,
    F32,
    U8,
    S8,
    U16,
    S16,
    U32,
    S32,
}

impl Packing {
    /// The types that hold values of this kind. The first is the default.
    pub fn choices(kind: Kind) -> &'static [Self] {
        match kind {
            Kind::Word => &[Self::U64],
            Kind::Integer | Kind::Index(_) => {
                &[Self::S64, Self::U8, Self::S8, Self::U16, Self::S16, Self::U32, Self::S32]
            }
            Kind::Float => &[Self::F64, Self::F32],
            Kind::Boolean => &[Self::U8],
        }
    }

    /// The bytes in a value.
    pub fn size(self) -> usize {
        match self {
            Self::U64 | Self::S64 | Self::F64 => 8,
            Self::F32 | Self::U32 | Self::S32 => 4,
            Self::U16 | Self::S16 => 2,
            Self::U8 | Self::S8 => 1,
        }
    }

    /// The integers that the type holds, if those are fewer than a cell's.
    fn narrow_range(self) -> Option<RangeInclusive<i64>> {
        let bits = 8 * self.size();
        match self {
            Self::U8 | Self::U16 | Self::U32 => Some(0..=(1 << bits) - 1),
            Self::S8 | Self::S16 | Self::S32 => Some(-1 << (bits - 1)..=(1 << (bits - 1)) - 1),
            Self::U64 | Self::S64 | Self::F64 | Self::F32 => None,
        }
    }
}

impl Sampler<'_> {
    /// A generous estimate of the nanoseconds that [`Sampler::pack`] takes for a cell.
    pub fn packed_nanos(&self) -> u64 {
        if self.profile.direct.is_some() {
            1
        } else {
            self.profile.nanos_on_lanes.unwrap_or(self.nanos)
        }
    }

    /// Whether the packed type holds the least and the greatest value of the distribution. If those
    /// are not known, this is true, and each value is checked as it is packed.
    pub fn may_fit(&self, packing: Packing) -> bool {
        let (least, most) = match (self.kind, self.profile.bounds) {
            (Kind::Index(len), _) => (0, len as i64 - 1),
            (_, Bounds::Integers(least, most)) => (least, most),
            _ => return true,
        };
        packing.narrow_range().is_none_or(|range| range.contains(&least) && range.contains(&most))
    }

    /// Fills `out` with draws. On success every byte of it is initialised.
    ///
    /// # Panics
    ///
    /// If `out` does not hold a whole number of draws.
    pub fn pack(
        &self,
        stream: &mut dyn Stream,
        packing: Packing,
        mut out: &mut [MaybeUninit<u8>],
    ) -> Result<(), DrawError> {
        let draw_size = packing.size() * self.width();
        assert!(out.len().is_multiple_of(draw_size), "a packed binary holds whole draws");
        if let (Some(format), 8) = (self.profile.direct, packing.size()) {
            stream.fill(format, out);
            return Ok(());
        }
        let (least, most) = single_bounds(self.profile.bounds);
        let (lowest, highest) = packing.narrow_range().map_or((0, 0), RangeInclusive::into_inner);
        let fits = move |cell: u64| (lowest <= cell as i64) & (cell as i64 <= highest);
        let path = Path::active();
        self.draw_unchecked(path, stream, out.len() / draw_size, |cells| {
            let slots = out
                .split_off_mut(..cells.len() * packing.size())
                .expect("the count came from `out`");
            if !matches!(packing, Packing::F64 | Packing::F32) {
                path.widen(
                    #[inline(always)]
                    || self.kind.check(cells),
                )?;
            }
            let all_fit = match packing {
                Packing::F64 => write(slots, cells, |cell| {
                    (cell.to_le_bytes(), f64::from_bits(cell).is_finite())
                }),
                Packing::U64 | Packing::S64 => {
                    write(slots, cells, |cell| (cell.to_le_bytes(), true))
                }
                Packing::U8 | Packing::S8 => {
                    write(slots, cells, move |cell| ([cell as u8], fits(cell)))
                }
                Packing::U16 | Packing::S16 => {
                    write(slots, cells, move |cell| ((cell as u16).to_le_bytes(), fits(cell)))
                }
                Packing::U32 | Packing::S32 => {
                    write(slots, cells, move |cell| ((cell as u32).to_le_bytes(), fits(cell)))
                }
                Packing::F32 => write_singles(slots, cells, (least, most)),
            };
            // Floats are checked while they are written, so only now does it matter why one failed.
            if all_fit { Ok(()) } else { self.kind.check(cells).and(Err(DrawError::DoesNotFit)) }
        })
    }
}

/// The least and the greatest `f32` within the bounds, which rounding must not pass. Where there is
/// none, the nearest one has to do.
pub(super) fn single_bounds(bounds: Bounds) -> (f32, f32) {
    if let Bounds::HalfOpen(lo, hi) = bounds {
        let (least, most) = (lo as f32, hi as f32);
        let least = if f64::from(least) < lo { least.next_up() } else { least };
        let most = if f64::from(most) >= hi { most.next_down() } else { most };
        if least <= most {
            return (least, most);
        }
    }
    (f32::MIN, f32::MAX)
}

/// Writes the bytes that `encode` makes of each cell, and says whether it found them all good.
fn write<const SIZE: usize>(
    out: &mut [MaybeUninit<u8>],
    cells: &[u64],
    encode: impl Fn(u64) -> ([u8; SIZE], bool),
) -> bool {
    Path::active().widen(move || {
        // The failures are collected in a `u64`, since narrowing each to a `bool` would cost more
        // than the copy.
        let faults =
            out.as_chunks_mut().0.iter_mut().zip(cells).fold(0, |faults, (slot, &cell)| {
                let (bytes, is_good) = encode(cell);
                *slot = bytes.map(MaybeUninit::new);
                faults | u64::from(!is_good)
            });
        faults == 0
    })
}

/// [`write`] for `f32`: it rounds each cell, keeps it within the bounds, and says whether all are finite.
fn write_singles(out: &mut [MaybeUninit<u8>], cells: &[u64], (least, most): (f32, f32)) -> bool {
    Path::active().widen(move || {
        // Everything after the rounding is 32 bits wide, so that a register holds twice as many.
        let largest =
            out.as_chunks_mut().0.iter_mut().zip(cells).fold(0, |largest, (slot, &cell)| {
                let narrow = f64::from_bits(cell) as f32;
                let above = if narrow < least { least } else { narrow };
                *slot = if above > most { most } else { above }.to_le_bytes().map(MaybeUninit::new);
                largest.max(narrow.abs().to_bits() as i32)
            });
        f32::from_bits(largest as u32).is_finite()
    })
}
