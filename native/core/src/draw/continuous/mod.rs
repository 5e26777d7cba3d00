//! Distributions of floats, each in the file of its name.
//!
//! Most give the bits of their namesakes in `rand_distr`, which `tests/oracle.rs` checks.

mod beta;
mod cauchy;
mod chi_squared;
mod exponential;
mod f;
mod float;
pub mod gamma;
mod gumbel;
mod inverse_gaussian;
mod laplace;
mod logistic;
mod lognormal;
mod noncentral_chi_squared;
mod noncentral_f;
mod pareto;
mod student_t;
mod triangular;
mod truncated_normal;
mod von_mises;
mod weibull;

pub use beta::Beta;
pub use cauchy::Cauchy;
pub use chi_squared::ChiSquared;
pub use exponential::Exponential;
pub use f::F;
pub use float::Float;
pub use gamma::Gamma;
pub use gumbel::Gumbel;
pub use inverse_gaussian::InverseGaussian;
pub use laplace::Laplace;
pub use logistic::Logistic;
pub use lognormal::Lognormal;
pub use noncentral_chi_squared::NoncentralChiSquared;
pub use noncentral_f::NoncentralF;
pub use pareto::Pareto;
pub use student_t::StudentT;
pub use triangular::Triangular;
pub use truncated_normal::TruncatedNormal;
pub use von_mises::VonMises;
pub use weibull::Weibull;
