//! Distributions whose draw is a row of numbers.

mod dirichlet;
mod hypergeometric;
mod interrupt;
mod multinomial;
mod normal;
mod sphere;

pub use dirichlet::Dirichlet;
pub use hypergeometric::MultivariateHypergeometric;
pub use multinomial::Multinomial;
pub use normal::{MultivariateNormal, draw_from_factor, factor};
pub use sphere::{Ball, Sphere};
