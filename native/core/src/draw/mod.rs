//! From words to values: distributions, shuffles and sampling.
//!
//! A draw reads the stream word by word, and a bulk draw reads the same words from a vector-filled
//! block. So n values are the same however they are asked for. After an error the generator may
//! have moved: draw from a copy if that matters.

// Each module may use those declared before it. A mixture also uses the distributions that it is
// made of.

mod maths;

mod machinery;

mod methods;

mod otp;

mod continuous;
mod discrete;
mod multivariate;

mod sampling;

mod catalog;

#[allow(deprecated)]
pub use crate::deprecated::draw::{Distribution, Entry};
pub use catalog::{CATALOG, POSITION};
pub use discrete::{Range, up_to, weighted};
pub use machinery::{
    AnySampler, BigSampler, CatalogEntry, DrawError, Invalid, Kind, LoadColumn, MAX_COMPONENTS,
    Packing, Param, ReadBlock, Sampler, Stream, Tape, Words, try_with_capacity,
};
pub use multivariate::{draw_from_factor, factor};
pub use otp::{bytes, normal, rand_shuffle, uniform, uniform_big, uniform_n, uniform_real};
pub use sampling::shuffle;
