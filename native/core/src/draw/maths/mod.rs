//! `libm`'s functions on vector lanes, with `libm`'s very bits.

mod column;
mod kernels;

pub use column::{Column, all_finite};
pub use kernels::{COLUMN, floor, rough_log};
