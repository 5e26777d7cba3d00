//! The parameters Location and Scale, which shift and stretch a standard variate.

use crate::draw::machinery::{Distribution, Formula, Invalid, Params};
use crate::draw::maths::Column;

/// The map from a standard variate x to `location + scale * x`.
#[derive(Clone, Copy)]
pub struct LocationScale {
    location: f64,
    pub scale: f64,
}

impl LocationScale {
    pub const PARAMS: &[&str] = &["Location", "Scale"];

    #[inline]
    pub fn new(params: &Params) -> Result<Self, Invalid> {
        let (location, scale) = (params.number(0)?, params.non_negative(1)?);
        // With a scale of 0, a location of -0.0 would give zeros of both signs. Adding 0.0 makes it 0.0.
        Ok(Self { location: if scale == 0.0 { location + 0.0 } else { location }, scale })
    }

    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self.location + self.scale * x {
            value if value.is_finite() => value,
            // The variate is infinite, and 0 times that is NaN.
            _ if self.scale == 0.0 => self.location,
            // The product may overflow where the sum does not.
            _ => 2.0 * (self.location / 2.0 + self.scale / 2.0 * x),
        }
    }

    /// [`LocationScale::apply`] for a column. The caller must redo any result that is not finite.
    #[inline(always)]
    pub fn apply_all(self, column: &Column) -> Column {
        column.map(|x| self.location + self.scale * x)
    }
}

/// A distribution whose only parameters are a [`LocationScale`].
pub trait Shifted: Distribution<'static, Value = f64> {}

impl<S: Shifted> Formula<2> for S {
    const STANDARD: [f64; 2] = [-0.0, 1.0];

    /// A finite standard variate is below 1e17 in size, so at these scales the product can't overflow.
    #[inline(always)]
    fn is_usual([location, scale]: [f64; 2]) -> bool {
        (location.abs() < 1e300) & (scale > 0.0) & (scale < 1e280)
    }

    #[inline(always)]
    fn apply([location, scale]: [f64; 2], x: f64) -> f64 {
        location + scale * x
    }
}
