//! The distributions beyond `rand`'s own. Each file has the domain, the sampler and the fast path.
//!
//! Most values are those of `rand_distr`. Where a sampler here stands in for one there, it reads the
//! same words and gives the same bits, which `tests/oracle.rs` checks.

pub mod bernoulli;
pub mod beta;
pub mod binomial;
mod btpe;
mod continuous;
pub mod dirichlet;
pub mod exponential;
pub mod gamma;
pub mod geometric;
mod h2pe;
pub mod hypergeometric;
pub mod integer;
pub mod interval;
pub mod inverse_gaussian;
mod inversion;
pub mod lognormal;
pub mod multinomial;
pub mod multivariate_normal;
pub mod poisson;
pub mod powers;
pub mod quantiles;
pub mod ratios;
mod rejection;
pub mod truncated_normal;
mod variates;
pub mod von_mises;
mod ziggurat_edges;
pub mod zipf;
