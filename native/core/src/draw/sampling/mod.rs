//! Samples without replacement: shuffles, and parts of a range.

mod range;
pub mod shuffle;
