//! Draws that may not fit 64 bits.

use super::error::DrawError;
use super::profile::Profile;
use super::reader::Reader;
use super::sampler::Sampler;
use super::stream::Stream;
use num_bigint::BigInt;
use std::rc::Rc;

/// Draws integers of any size.
#[derive(Clone)]
pub struct BigSampler {
    /// The most bits that a value has.
    pub bits: u64,
    ends: Option<(i64, i64)>,
    draw: Rc<dyn Fn(&mut Reader) -> BigInt>,
}

impl BigSampler {
    /// A sampler whose values lie between `ends`, in either order.
    pub(crate) fn new(ends: [BigInt; 2], draw: impl Fn(&mut Reader) -> BigInt + 'static) -> Self {
        let [a, b] = ends.each_ref().map(|end| i64::try_from(end).ok());
        Self { bits: ends[0].bits().max(ends[1].bits()), ends: a.zip(b), draw: Rc::new(draw) }
    }

    /// A generous estimate of the nanoseconds that a draw takes, for scheduling.
    pub fn nanos(&self) -> u64 {
        500 + self.bits
    }

    /// Makes one draw.
    pub fn draw(&self, stream: &mut dyn Stream) -> BigInt {
        (self.draw)(&mut Reader::new(stream))
    }

    /// Converts this into a [`Sampler`] of 64-bit integers, if every value fits an `i64`.
    pub fn into_cells(self) -> Result<Sampler<'static>, DrawError> {
        let (a, b) = self.ends.ok_or(DrawError::DoesNotFit)?;
        Ok(Sampler::new(
            Profile::integers(self.nanos(), 1.0).between(a, b),
            move |reader, cells| {
                Ok(reader.each(cells, |reader| {
                    i64::try_from((self.draw)(reader)).expect("both ends fit") as u64
                }))
            },
        ))
    }
}
