//! Linear interpolation between two floats, without overflow.

/// An interval of floats. If its width would overflow, `lo` and `width` are stored halved and
/// `zoom` is 2. Otherwise `zoom` is 1.
#[derive(Clone, Copy)]
pub struct Interval {
    lo: f64,
    width: f64,
    zoom: f64,
}

impl Interval {
    #[inline]
    pub fn new(lo: f64, hi: f64) -> Self {
        let zoom = if (hi - lo).is_finite() { 1.0 } else { 2.0 };
        Self { lo: lo / zoom, width: hi / zoom - lo / zoom, zoom }
    }

    /// The float that lies this fraction of the way along.
    #[inline(always)]
    pub fn at(self, fraction: f64) -> f64 {
        (self.lo + self.width * fraction) * self.zoom
    }

    /// The inverse of [`Interval::at`].
    pub fn fraction(self, x: f64) -> f64 {
        if self.width == 0.0 { 0.0 } else { (x / self.zoom - self.lo) / self.width }
    }
}
