//! What every draw needs: checking parameters, reading the stream, and packing values.

mod below;
mod big;
mod entry;
mod error;
mod pack;
mod params;
mod reader;
mod sampler;
mod stream;

pub use below::{PIECES, below, big_below, scale};
pub use big::BigSampler;
pub use entry::{Built, Distribution, Entry, Law, Request, entry};
pub use error::{DrawError, try_collect, try_with_capacity};
pub use pack::Packing;
pub use params::{Invalid, MAX_COMPONENTS, MAX_COUNT, Param, refuse};
pub use reader::{Reader, STRONG_BITS};
pub use sampler::{Kind, Sampler, Spec};
pub use stream::{ReadBlock, Stream, Tape, Words};
