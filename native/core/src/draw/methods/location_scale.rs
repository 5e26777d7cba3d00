//! Moving and stretching a standard variate.

use crate::draw::machinery::{Invalid, Params};
use crate::draw::maths::Column;

#[derive(Clone, Copy)]
pub struct LocationScale {
    location: f64,
    scale: f64,
}

impl LocationScale {
    pub const PARAMS: &[&str] = &["Location", "Scale"];

    #[inline]
    pub fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self { location: params.number(0)?, scale: params.positive(1)? })
    }

    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self.location + self.scale * x {
            value if value.is_finite() => value,
            // The product may overflow where the sum does not.
            _ => 2.0 * (self.location / 2.0 + self.scale / 2.0 * x),
        }
    }

    #[inline(always)]
    pub fn apply_all(self, column: &Column) -> Column {
        column.map(|x| self.location + self.scale * x)
    }
}
