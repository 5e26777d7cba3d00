//! Every distribution. Each entry stands with its domain and its sampler.
//!
//! An entry is frozen once released. Its domain may grow, but no right value may change.

use super::distributions::*;
use super::machinery::Entry;
use super::otp;
use super::sampling::weighted;

/// All distributions.
pub static CATALOG: &[Entry] = &[
    // OTP's own.
    otp::WORD,
    otp::UNIFORM,
    otp::UNIFORM_N,
    otp::UNIFORM_REAL,
    otp::STANDARD_NORMAL,
    otp::NORMAL,
    // Ranges and choices.
    integer::INTEGER,
    integer::STEPPED,
    interval::FLOAT,
    bernoulli::BERNOULLI,
    integer::CHOICE,
    weighted::WEIGHTED,
    // Continuous.
    exponential::EXPONENTIAL,
    gamma::GAMMA,
    beta::BETA,
    lognormal::LOGNORMAL,
    gamma::CHI_SQUARED,
    ratios::STUDENT_T,
    ratios::F,
    quantiles::CAUCHY,
    quantiles::LAPLACE,
    quantiles::LOGISTIC,
    quantiles::GUMBEL,
    powers::PARETO,
    powers::WEIBULL,
    interval::TRIANGULAR,
    inverse_gaussian::INVERSE_GAUSSIAN,
    truncated_normal::TRUNCATED_NORMAL,
    von_mises::VON_MISES,
    // Counts.
    poisson::POISSON,
    binomial::BINOMIAL,
    poisson::NEGATIVE_BINOMIAL,
    geometric::GEOMETRIC,
    hypergeometric::HYPERGEOMETRIC,
    zipf::ZIPF,
    // Rows.
    dirichlet::DIRICHLET,
    multinomial::MULTINOMIAL,
    multivariate_normal::MULTIVARIATE_NORMAL,
];
