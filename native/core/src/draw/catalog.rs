//! The list of all distributions. The NIF has no other, so every drawing function gets them from
//! here.
//!
//! Once an entry is released, its domain may grow, but the values that a seed gives may change only
//! if they were wrong.

use super::machinery::{CatalogEntry, entry};
use super::{continuous, discrete, multivariate, otp};

/// All distributions.
pub static CATALOG: &[CatalogEntry] = &[
    entry!(otp::Word),
    entry!(otp::Uniform),
    entry!(otp::UniformN).or_big(otp::big_sampler),
    entry!(otp::UniformReal),
    entry!(otp::StandardNormal),
    entry!(otp::Normal).on_columns::<2, otp::Normal>(),
    entry!(discrete::Integer<false>).or_big(discrete::big_sampler),
    entry!(discrete::Integer<true>).or_big(discrete::big_sampler),
    entry!(continuous::Float).on_columns::<2, continuous::Float>(),
    entry!(discrete::Bernoulli).on_columns::<1, discrete::Bernoulli>(),
    entry!(discrete::Choice),
    entry!(discrete::Weighted),
    entry!(continuous::Exponential).on_columns::<1, continuous::Exponential>(),
    entry!(continuous::Gamma).on_columns::<2, continuous::Gamma>(),
    entry!(continuous::Beta).on_columns::<2, continuous::Beta>(),
    entry!(continuous::Lognormal).on_columns::<2, continuous::Lognormal>(),
    entry!(continuous::ChiSquared),
    entry!(continuous::StudentT),
    entry!(continuous::F),
    entry!(continuous::NoncentralChiSquared),
    entry!(continuous::NoncentralF),
    entry!(continuous::Cauchy).on_columns::<2, continuous::Cauchy>(),
    entry!(continuous::Laplace).on_columns::<2, continuous::Laplace>(),
    entry!(continuous::Logistic).on_columns::<2, continuous::Logistic>(),
    entry!(continuous::Gumbel).on_columns::<2, continuous::Gumbel>(),
    entry!(continuous::Pareto),
    entry!(continuous::Weibull),
    entry!(continuous::Triangular),
    entry!(continuous::InverseGaussian),
    entry!(continuous::TruncatedNormal),
    entry!(continuous::VonMises),
    entry!(discrete::Poisson),
    entry!(discrete::Binomial),
    entry!(discrete::NegativeBinomial),
    entry!(discrete::Geometric),
    entry!(discrete::Hypergeometric),
    entry!(discrete::Zipf),
    entry!(discrete::Logseries),
    entry!(multivariate::Dirichlet),
    entry!(multivariate::Multinomial),
    entry!(multivariate::MultivariateHypergeometric),
    entry!(multivariate::MultivariateNormal),
    entry!(multivariate::Sphere),
    entry!(multivariate::Ball),
    entry!(discrete::Categorical).on_columns::<1, discrete::Categorical>(),
    entry!(discrete::Softmax),
];

/// The position that a choice picks, where each draw has a collection of its own. Its parameter is the
/// last position as an integer, or an alias table from [`weighted`](super::weighted) as bytes. A user
/// of the BEAM can't name it, so it is not in [`CATALOG`].
pub static POSITION: CatalogEntry = entry!(discrete::Position).or_big(discrete::big_position);
