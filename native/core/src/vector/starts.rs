//! The jump polynomials that take each lane to the start of its segment.

use super::lanes::{LANES, MAX_SEGMENT, SEGMENT_UNIT};
use crate::jump::FullPeriod;
use crate::jump::poly::{Modulus, Poly};
use crate::recurrence::{Shifts116, Shifts128};
use std::sync::OnceLock;

/// A two-word engine that has vector fills.
pub trait Vectorised: FullPeriod<2> {
    /// This engine's own table.
    fn lane_starts() -> &'static LaneStarts;
}

impl Vectorised for Shifts116 {
    fn lane_starts() -> &'static LaneStarts {
        static STARTS: LaneStarts = LaneStarts::new(Shifts116::MODULUS);
        &STARTS
    }
}

impl Vectorised for Shifts128 {
    fn lane_starts() -> &'static LaneStarts {
        static STARTS: LaneStarts = LaneStarts::new(Shifts128::MODULUS);
        &STARTS
    }
}

/// For each segment length, the polynomials x^(k * segment) of all lanes k, computed on first use.
pub struct LaneStarts {
    modulus: Modulus<2>,
    by_segment: [OnceLock<Box<[u8; 128]>>; 2 * MAX_SEGMENT / SEGMENT_UNIT + 1],
}

impl LaneStarts {
    /// An empty table for the engine with this characteristic polynomial.
    pub const fn new(modulus: Modulus<2>) -> Self {
        Self { modulus, by_segment: [const { OnceLock::new() }; _] }
    }

    /// Byte i has bit k set if lane k's polynomial has the term x^i.
    pub(super) fn terms(&self, segment: usize) -> &[u8; 128] {
        self.by_segment[segment / SEGMENT_UNIT].get_or_init(|| {
            let one_segment = self.modulus.power_of_x(&segment.into());
            let (mut poly, mut terms) = (Poly::monomial(0), Box::new([0; 128]));
            for lane in 0..LANES {
                for (power, lanes) in (0..).zip(terms.iter_mut()) {
                    *lanes |= u8::from(poly.coefficient(power)) << lane;
                }
                poly = self.modulus.multiply(&poly, &one_segment);
            }
            terms
        })
    }
}
