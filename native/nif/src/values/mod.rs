//! Parameters and values as terms.

pub mod alphabet;
pub mod bignum;
pub mod cell;
pub mod covariance;
pub mod dist;
pub mod distribution_names;
pub mod each;
pub mod list;
pub mod number;
pub mod packing;
pub mod param;
pub mod samplers;
pub mod varying;
pub mod weights;
