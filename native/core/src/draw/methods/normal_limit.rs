//! The normal approximation to a very narrow distribution.

use super::ziggurat::normal;
use crate::draw::machinery::Reader;

/// A normal that stands in for a distribution whose spread is tiny compared with its mean. The
/// approximation is then very close, while the rounding errors of the usual method would be as
/// large as the spread.
#[derive(Clone, Copy)]
pub struct NormalLimit {
    pub mean: f64,
    /// The standard deviation, as a share of the mean.
    pub spread: f64,
}

impl NormalLimit {
    pub fn sample(self, reader: &mut Reader) -> f64 {
        self.mean + self.mean * (self.spread * normal(reader))
    }
}
