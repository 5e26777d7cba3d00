//! `libm`'s functions on vector lanes, with `libm`'s very bits.

mod column;
mod kernels;

pub use column::{COLUMN, Column};
pub use kernels::floor;
