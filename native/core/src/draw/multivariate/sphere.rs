//! Uniform points on the unit sphere and in the unit ball. Both scale a vector of standard normals.

use super::interrupt;
use crate::draw::machinery::{Distribution, Invalid, MAX_COMPONENTS, Params, Profile, Reader};
use crate::draw::methods::ziggurat::{exponential, normal};

/// The uniform distribution on the unit sphere in N dimensions: a random direction. Its density is 1
/// over the sphere's area, which is 2 π^(N/2) / Γ(N/2). For N = 1 it is -1 or 1.
///
/// A vector of independent standard normals is equally likely to point in any direction, so it is
/// divided by its length (Muller, 1959).
pub type Sphere = UnitPoint<false>;

/// The uniform distribution in the unit ball in N dimensions. Its density is 1 over the ball's
/// volume, which is π^(N/2) / Γ(N/2 + 1).
///
/// The first N coordinates of a uniform point on the sphere in N + 2 dimensions have this
/// distribution. The other two matter only through the sum of their squares, which is twice a
/// standard exponential (Barthe, Guédon, Mendelson and Naor, 2005).
pub type Ball = UnitPoint<true>;

/// A [`Ball`] if `INSIDE` is true, and otherwise a [`Sphere`].
pub struct UnitPoint<const INSIDE: bool> {
    dimensions: usize,
}

impl<const INSIDE: bool> Distribution<'_> for UnitPoint<INSIDE> {
    const NAME: &'static str = if INSIDE { "ball" } else { "sphere" };
    const PARAMS: &'static [&'static str] = &["N"];
    type Value = Vec<f64>;

    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self { dimensions: params.count(0, 1..=MAX_COMPONENTS as u64)? as usize })
    }

    fn profile(&self) -> Profile {
        let reads = 1.0 + f64::from(INSIDE) / self.dimensions as f64;
        Profile::floats(30, reads).of_pairs().in_rows(self.dimensions).closed(-1.0, 1.0)
    }

    fn sample(&self, reader: &mut Reader) -> Vec<f64> {
        let mut row = vec![0.0; self.dimensions];
        Self::draw_into(reader, &mut row);
        row
    }

    /// The plain draw, without a new vector for each row.
    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        reader.each_row(out, self.dimensions, Self::draw_into)
    }
}

impl<const INSIDE: bool> UnitPoint<INSIDE> {
    #[inline(always)]
    fn draw_into(reader: &mut Reader, row: &mut [f64]) {
        let mut squares = 0.0;
        // A vector of zeros has no direction, and is drawn again.
        while squares == 0.0 {
            for (index, coordinate) in row.iter_mut().enumerate() {
                interrupt::check_at(reader, index);
                *coordinate = normal(reader);
                squares += *coordinate * *coordinate;
            }
            if INSIDE {
                squares += 2.0 * exponential(reader);
            }
        }
        let length = f64::sqrt(squares);
        row.iter_mut().for_each(|coordinate| *coordinate /= length);
    }
}
