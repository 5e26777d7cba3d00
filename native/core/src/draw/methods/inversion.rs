//! Inverting a short distribution function with a guide table (Chen and Asau).

/// Building a table pays off if the block to be read has at least this many words or pairs.
pub const WORTH_A_TABLE: usize = 256;

/// A table that maps a uniform to the value whose interval it falls in. The uniform's top byte
/// looks up where the search starts, so that it takes only a step or two.
pub struct Inversion {
    /// The upper end of each value's interval, and then infinity.
    ends: Vec<f64>,
    /// For each 256th of the unit interval, the first value that it can give.
    guide: [u8; 256],
}

impl Inversion {
    /// Builds the table for fewer than 256 `ends` in rising order. They are on a scale from 0 to
    /// `total`, which the caller multiplies each uniform by.
    pub fn new(mut ends: Vec<f64>, total: f64) -> Self {
        ends.push(f64::INFINITY);
        let first = |i: usize| ends.partition_point(|&end| end <= i as f64 / 256.0 * total) as u8;
        Self { guide: std::array::from_fn(first), ends }
    }

    /// The number of ends at or below `target`, which comes from a uniform with this top byte.
    #[inline(always)]
    pub fn count(&self, top_byte: u8, target: f64) -> usize {
        let mut count = usize::from(self.guide[usize::from(top_byte)]);
        while self.ends[count] <= target {
            count += 1;
        }
        count
    }
}
