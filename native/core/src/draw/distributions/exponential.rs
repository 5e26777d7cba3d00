//! The exponential distribution.

use super::variates::{exponential, exponential_core};
use crate::draw::machinery::{Built, Entry, Reader, Request, Spec, entry};

pub const EXPONENTIAL: Entry = entry("exponential", &["Rate"], |p| {
    let rate = p.positive(0)?;
    let mean = 1.0 / rate;
    if mean.is_infinite() {
        let spec = Spec::floats(15, 1.0).of_pairs();
        return p.serve_each(spec, move |reader| (exponential(reader) / rate).to_bits());
    }
    serve_scaled(p, mean)
});

/// Serves the standard exponential times `mean`.
#[inline(always)]
pub fn serve_scaled(p: &mut Request, mean: f64) -> Built {
    let one = move |reader: &mut Reader| (exponential(reader) * mean).to_bits();
    let many = move |reader: &mut Reader, cells: &mut [u64]| {
        let most = cells.len();
        reader.runs(most, exponential_core, exponential, |i, x| cells[i] = (x * mean).to_bits())
    };
    p.serve(Spec::floats(15, 1.0).of_pairs(), (one, many))
}
