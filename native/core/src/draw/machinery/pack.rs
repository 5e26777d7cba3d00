//! Draws as packed little-endian bytes.

use super::error::DrawError;
use super::sampler::{Bounds, Kind, Sampler};
use crate::generator::Generator;
use crate::vector::{Fill, Path};
use std::mem::MaybeUninit;

/// The type of each packed value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Packing {
    U64,
    S64,
    F64,
    F32,
    U8,
}

impl Packing {
    /// The types that hold values of this kind. The first is the default.
    pub fn choices(kind: Kind) -> &'static [Self] {
        match kind {
            Kind::Word => &[Self::U64],
            Kind::Integer | Kind::Index(_) => &[Self::S64],
            Kind::Float => &[Self::F64, Self::F32],
            Kind::Boolean => &[Self::U8],
        }
    }

    /// The bytes in a value.
    pub fn size(self) -> usize {
        match self {
            Self::U64 | Self::S64 | Self::F64 => 8,
            Self::F32 => 4,
            Self::U8 => 1,
        }
    }
}

impl Sampler<'_> {
    /// A generous estimate of the nanoseconds that [`Sampler::pack`] takes for a cell.
    pub fn packed_nanos(&self) -> u64 {
        if self.spec.direct.is_some() { 1 } else { self.nanos }
    }

    /// Fills `out` with draws. On success every byte of it is initialised.
    ///
    /// # Panics
    ///
    /// If `out` does not hold a whole number of draws.
    pub fn pack(
        &self,
        generator: &mut Generator,
        packing: Packing,
        mut out: &mut [MaybeUninit<u8>],
    ) -> Result<(), DrawError> {
        let draw_size = packing.size() * self.width();
        assert!(out.len().is_multiple_of(draw_size), "a packed binary holds whole draws");
        if let (Some(format), 8) = (self.spec.direct, packing.size()) {
            generator.fill_on(Path::active(), format, out);
            return Ok(());
        }
        let (least, most) = single_bounds(self.spec.bounds);
        self.draw(generator, out.len() / draw_size, |cells| {
            let slots = out
                .split_off_mut(..cells.len() * packing.size())
                .expect("the count came from `out`");
            match packing {
                Packing::U64 | Packing::S64 | Packing::F64 => {
                    write(slots, cells, |cell| (cell.to_le_bytes(), true))
                }
                Packing::U8 => write(slots, cells, |cell| ([cell as u8], true)),
                Packing::F32 => write(slots, cells, |cell| {
                    let narrow = f64::from_bits(cell) as f32;
                    let above = if narrow < least { least } else { narrow };
                    (if above > most { most } else { above }.to_le_bytes(), narrow.is_finite())
                }),
            }
        })
    }
}

/// The least and the greatest `f32` within the bounds, which rounding must not pass. Where there is
/// none, the nearest one has to do.
fn single_bounds(bounds: Bounds) -> (f32, f32) {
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

fn write<const SIZE: usize>(
    out: &mut [MaybeUninit<u8>],
    cells: &[u64],
    encode: impl Fn(u64) -> ([u8; SIZE], bool),
) -> Result<(), DrawError> {
    let all_fit = Path::active().widen(|| {
        out.as_chunks_mut().0.iter_mut().zip(cells).fold(true, |all_fit, (slot, &cell)| {
            let (bytes, fits) = encode(cell);
            *slot = bytes.map(MaybeUninit::new);
            all_fit & fits
        })
    });
    if all_fit { Ok(()) } else { Err(DrawError::DoesNotFit) }
}
