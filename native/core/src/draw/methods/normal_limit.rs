//! What a distribution becomes when it is so narrow that its own method would round its spread away.

use super::ziggurat::normal;
use crate::draw::machinery::Reader;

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
