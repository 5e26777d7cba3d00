//! The draws of Erlang/OTP's `rand`, bit for bit and word for word.

mod integer;
mod normal;
mod real;
mod shuffle;
mod words;
mod ziggurat_table;

pub use integer::{UNIFORM_N, uniform_n};
pub use normal::{NORMAL, STANDARD_NORMAL, normal};
pub use real::{UNIFORM_REAL, uniform_real};
pub use shuffle::rand_shuffle;
pub use words::{UNIFORM, WORD, bytes, uniform};
