//! `libm`'s functions on vector lanes, with `libm`'s very bits, and formulas that serve one float
//! and many alike.

mod floats;
mod kernels;

pub use floats::{COLUMN, Column, Floats, Scalar};
pub use kernels::floor;
