//! Picking among items: shuffles, samples and weights.

mod range;
pub mod shuffle;
pub mod weighted;
