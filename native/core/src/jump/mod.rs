//! Moving along a stream without stepping through it (the paper's section 5).

#[allow(unsafe_code)]
mod carryless;
mod evaluate;
mod moves;
mod periods;
pub mod poly;
mod powers;

pub(crate) use carryless::product_nanos;
pub(crate) use evaluate::History;
pub use moves::FullPeriod;
