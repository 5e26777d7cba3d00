//! Distributions of integers, booleans and positions, each in the file of its name.
//!
//! Most counts are those of their namesakes in `rand_distr`, which `tests/oracle.rs` checks.

mod bernoulli;
mod binomial;
mod categorical;
mod choice;
mod geometric;
mod hypergeometric;
mod integer;
mod logseries;
mod negative_binomial;
mod poisson;
mod position;
mod softmax;
pub mod weighted;
mod zipf;

pub use bernoulli::Bernoulli;
pub use binomial::Binomial;
pub use categorical::Categorical;
pub use choice::Choice;
pub use geometric::Geometric;
pub use hypergeometric::{Hypergeometric, MAX_POPULATION};
pub use integer::{Integer, Range, big_sampler, up_to};
pub use logseries::Logseries;
pub use negative_binomial::NegativeBinomial;
pub use poisson::Poisson;
pub use position::{Position, big_position};
pub use softmax::Softmax;
pub use weighted::Weighted;
pub use zipf::Zipf;
