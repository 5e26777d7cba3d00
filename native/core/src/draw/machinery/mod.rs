//! What every draw needs: checking parameters, reading the stream, and packing values.
//! `sample.rs` is the page to read first.

mod big;
mod error;
mod pack;
mod params;
mod reader;
mod sample;
mod sampler;
mod spec;
mod stream;

pub use big::BigSampler;
pub use error::{DrawError, try_collect, try_with_capacity};
pub use pack::Packing;
pub use params::{Invalid, MAX_COMPONENTS, MAX_COUNT, Param, Params, refuse};
pub use reader::{Reader, STRONG_BITS};
pub use sample::{Distribution, Entry, Sample};
pub(crate) use sample::{draw_few, entry, sampler};
pub use sampler::Sampler;
pub use spec::{Kind, Spec};
pub use stream::{ReadBlock, Stream, Tape, Words};
