//! Methods that several distributions share.

pub mod below;
pub mod columns;
pub mod interval;
pub mod inversion;
pub mod location_scale;
pub mod normal_limit;
pub mod rejection;
pub mod underflow;
pub mod uniform;
pub mod ziggurat;
mod ziggurat_tables;

/// The message for `expect` on a constructor of `rand_distr`, which can't fail after our own
/// checks.
pub const CHECKED: &str = "our domain lies within rand_distr's";

/// Repeats a trial, which gives a value and whether it is accepted, until one is.
#[inline(always)]
pub fn until_accepted<T>(mut trial: impl FnMut() -> (T, bool)) -> T {
    loop {
        if let (value, true) = trial() {
            return value;
        }
    }
}
