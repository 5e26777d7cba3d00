//! Bulk output on vector lanes that equals the scalar stream bit for bit.
//!
//! A block is eight consecutive segments of the stream. Each lane jumps to the start of its
//! segment, the lanes step together, and a transposition puts the words back in order.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod blocks;
mod fill;
mod format;
#[cfg(target_arch = "x86_64")]
mod four_trials;
mod lanes;
mod lockstep;
mod pair;
mod path;
mod portable;
#[cfg(target_arch = "x86_64")]
mod reals;
mod ring;
mod scalar;
mod stage;
mod starts;
mod trials;

pub use fill::{Fill, fill_initialised};
pub(crate) use fill::{Sealed, as_words};
pub use format::Format;
pub(crate) use format::{joined, unit_float, unit_float_on_lanes};
#[cfg(target_arch = "x86_64")]
pub(crate) use four_trials::FourTrials;
pub use path::Path;
pub(crate) use stage::stage;
pub use starts::{LaneStarts, Vectorised};
pub(crate) use trials::{Floats, Input, Mask, UsualTrial};
