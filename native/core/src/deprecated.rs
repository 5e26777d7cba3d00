//! Items that stay only so that programs written for earlier releases go on compiling.

use crate::draw::{CatalogEntry, Kind, Param, Words};
use crate::{Algorithm, Generator, Shared};

/// The earlier names of types in [`crate::draw`], which exports them.
pub mod draw {
    /// This is a re-export and no alias, since variants can't be imported through an alias.
    #[deprecated(note = "renamed to `AnySampler`")]
    pub use crate::draw::AnySampler as Distribution;

    /// The earlier name of [`CatalogEntry`](crate::draw::CatalogEntry).
    #[deprecated(note = "renamed to `CatalogEntry`")]
    pub type Entry = crate::draw::CatalogEntry;
}

impl Shared {
    /// Runs `work` as [`Shared::try_update`] does. The constant makes no difference.
    #[deprecated(note = "use `try_update`")]
    pub fn briefly<const SURE: bool, T>(
        &self,
        work: impl FnOnce(&mut Generator) -> Option<T>,
    ) -> Option<T> {
        self.try_update(work)
    }
}

impl CatalogEntry {
    /// Makes one plain draw, and returns its kind and its cell.
    #[deprecated(note = "use `draw_few` with one cell")]
    pub fn draw_one(
        &self,
        algorithm: Algorithm,
        values: &[Param],
        words: &mut dyn Words,
    ) -> Option<(Kind, u64)> {
        let mut cells = [0];
        Some((self.draw_few(algorithm, values, words, &mut cells)?, cells[0]))
    }
}
