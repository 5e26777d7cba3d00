//! The draws of Erlang/OTP's `rand`, bit for bit and word for word.

mod bytes;
mod normal;
mod shuffle;
mod uniform;
mod uniform_n;
mod uniform_real;
mod word;
mod ziggurat_table;

pub use bytes::bytes;
pub use normal::{Normal, StandardNormal, normal};
pub use shuffle::rand_shuffle;
pub use uniform::{Uniform, uniform};
pub use uniform_n::{UniformN, big_sampler, uniform_big, uniform_n};
pub use uniform_real::{UniformReal, uniform_real};
pub use word::Word;
