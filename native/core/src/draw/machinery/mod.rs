//! What every draw needs: checking parameters, reading the stream, and packing values.
//! `distribution.rs` is the page to read first.

mod big;
mod distribution;
pub(super) mod each;
mod entry;
mod error;
mod on_columns;
mod pack;
mod params;
mod profile;
mod reader;
mod sampler;
mod stream;

pub use big::BigSampler;
pub use distribution::Distribution;
pub use entry::{AnySampler, CatalogEntry};
pub(crate) use entry::{draw_few, entry, sampler};
pub use error::{DrawError, try_collect, try_with_capacity};
pub use on_columns::{Formula, LoadColumn, OnColumns, by_draw};
pub use pack::Packing;
pub use params::{Invalid, MAX_COMPONENTS, MAX_COUNT, Param, Params, float_text, refuse};
pub use profile::{Kind, Profile, Value};
pub use reader::{Reader, STRONG_BITS};
pub use sampler::Sampler;
pub use stream::{ReadBlock, Stream, Tape, Words};
