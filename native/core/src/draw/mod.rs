//! From words to values: distributions, shuffles and sampling.
//!
//! A draw reads the stream word by word, and a bulk draw reads the same words from a vector-filled
//! block. So n values are the same however they are asked for. After an error the generator may
//! have moved: draw from a copy if that matters.

mod catalog;
mod distributions;
mod machinery;
mod maths;
mod otp;
mod sampling;

pub use catalog::CATALOG;
pub use distributions::integer::{Range, up_to};
pub use machinery::{
    BigSampler, Distribution, DrawError, Entry, Invalid, Kind, MAX_COMPONENTS, Packing, Param,
    ReadBlock, Sampler, Stream, Tape, Words, try_with_capacity,
};
pub use otp::{bytes, normal, rand_shuffle, uniform, uniform_n, uniform_real};
pub use sampling::{shuffle, weighted};
