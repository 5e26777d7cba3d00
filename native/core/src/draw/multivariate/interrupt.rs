//! Lets the stream stop a draw in the middle of a wide row.

use crate::draw::machinery::Reader;

/// The components between two checks. None takes more than about a microsecond.
pub const COMPONENTS_PER_CHECK: usize = 1024;

/// Checks for an interrupt at every [`COMPONENTS_PER_CHECK`]th `index` of a row.
#[inline(always)]
pub fn check_at(reader: &mut Reader, index: usize) {
    if (index + 1).is_multiple_of(COMPONENTS_PER_CHECK) {
        reader.out_of_line(|reader| reader.check_interrupt());
    }
}
