//! The errors of a draw, and allocation that returns an error where `Vec` would abort the process.

use std::fmt;

/// Why a draw failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DrawError {
    /// A value was infinite or NaN.
    NotFinite,
    /// A value was too large for its packed type.
    DoesNotFit,
    /// An alias table was not made by [`weighted::table`](crate::draw::weighted::table).
    BadTable,
    /// An allocation failed.
    OutOfMemory,
}

impl fmt::Display for DrawError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NotFinite => "a value drawn is not finite",
            Self::DoesNotFit => "a value drawn does not fit the packed type",
            Self::BadTable => "the table of weights is damaged",
            Self::OutOfMemory => "out of memory",
        })
    }
}

impl std::error::Error for DrawError {}

/// An empty vector with room for `capacity` items, or an error where `Vec` would abort.
pub fn try_with_capacity<T>(capacity: usize) -> Result<Vec<T>, DrawError> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| DrawError::OutOfMemory)?;
    Ok(items)
}

/// Collects the items into a vector, or returns an error where `collect` would abort.
pub fn try_collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, DrawError> {
    let mut collected = try_with_capacity(items.len())?;
    collected.extend(items);
    Ok(collected)
}
