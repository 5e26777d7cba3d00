//! What a distribution gives: the types of its values, their meaning, and their cost.

use super::error::DrawError;
use crate::draw::maths::all_finite;
use crate::vector::{Format, Path};
use bytemuck::Pod;
use std::slice;

/// The result of one draw, as 64-bit *cells*: one for a number, and one for each component of a row.
pub trait Value {
    type Cell: Pod;
    const IS_ROW: bool = false;

    fn cells(&self) -> &[Self::Cell];
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Value for $number {
            type Cell = Self;

            #[inline(always)]
            fn cells(&self) -> &[Self] {
                slice::from_ref(self)
            }
        }
    )*};
}
numbers!(f64, i64, u64);

impl<T: Pod> Value for Vec<T> {
    type Cell = T;
    const IS_ROW: bool = true;

    fn cells(&self) -> &[T] {
        self
    }
}

/// How to read the 64-bit cells that a [`Sampler`](super::Sampler) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A `u64`.
    Word,
    /// An `i64`.
    Integer,
    /// The bits of a finite `f64`.
    Float,
    /// 0 or 1.
    Boolean,
    /// A position in a collection of this size, from 0.
    Index(usize),
}

impl Kind {
    /// Refuses a cell that is no value of this kind.
    #[inline(always)]
    pub(super) fn check(self, cells: &[u64]) -> Result<(), DrawError> {
        match self {
            Self::Float if !all_finite(bytemuck::cast_slice(cells)) => Err(DrawError::NotFinite),
            Self::Index(len)
                if cells.iter().fold(false, |any, &cell| any | (cell >= len as u64)) =>
            {
                Err(DrawError::BadTable)
            }
            _ => Ok(()),
        }
    }
}

/// The range of a distribution's values. They must stay within it when they are packed into a
/// narrower type.
#[derive(Clone, Copy)]
pub enum Bounds {
    None,
    /// From the first up to but not including the second.
    HalfOpen(f64, f64),
    /// The least and the greatest.
    Integers(i64, i64),
}

/// The facts about a distribution that are needed to schedule its draws, to generate words for
/// them, and to pack them. Only `kind` and `row` affect what the cells mean.
#[derive(Clone, Copy)]
pub struct Profile {
    pub kind: Kind,
    /// The cells in a draw, if that is a row.
    pub row: Option<usize>,
    /// A generous estimate of the nanoseconds for a cell. It decides which scheduler a call runs on.
    pub nanos: u64,
    /// A closer estimate for packing a cell, where both the words and the bulk draw are computed in
    /// wide vector registers.
    pub nanos_on_lanes: Option<u64>,
    /// The number of words or pairs to generate ahead for each cell. It should not be above the
    /// average that a cell reads, since unread words are wasted work.
    pub reads: f64,
    /// Whether it reads pairs and never a single word. Those can be joined on vector lanes.
    pub paired: bool,
    /// The vector fill that writes these very values, if there is one.
    pub direct: Option<Format>,
    pub bounds: Bounds,
}

impl Profile {
    #[inline(always)]
    pub fn new(kind: Kind, nanos: u64, reads: f64) -> Self {
        Self {
            kind,
            row: None,
            nanos,
            nanos_on_lanes: None,
            reads,
            paired: false,
            direct: None,
            bounds: Bounds::None,
        }
    }

    #[inline(always)]
    pub fn floats(nanos: u64, reads: f64) -> Self {
        Self::new(Kind::Float, nanos, reads)
    }

    #[inline(always)]
    pub fn integers(nanos: u64, reads: f64) -> Self {
        Self::new(Kind::Integer, nanos, reads)
    }

    /// The profile of a distribution that computes each value from one word, with a few operations.
    #[inline(always)]
    pub fn per_word(kind: Kind) -> Self {
        Self::new(kind, if Path::active().is_wide() { 2 } else { 3 }, 1.0)
    }

    /// The same, with [`Profile::nanos_on_lanes`]: about the time on a Zen 3 at the slowest of the
    /// parameters that it is given for. The NIF's budget leaves room for a CPU that is half as fast.
    #[inline(always)]
    pub fn on_lanes(self, nanos: impl Into<Option<u64>>) -> Self {
        Self { nanos_on_lanes: nanos.into(), ..self }
    }

    /// The same, for a sampler that reads only pairs.
    #[inline(always)]
    pub fn of_pairs(self) -> Self {
        Self { paired: true, ..self }
    }

    /// The same, for a draw of `len` cells.
    pub fn in_rows(self, len: usize) -> Self {
        Self { row: Some(len), ..self }
    }

    #[inline(always)]
    pub fn between(self, a: i64, b: i64) -> Self {
        Self { bounds: Bounds::Integers(a.min(b), a.max(b)), ..self }
    }

    #[inline(always)]
    pub fn closed(self, lo: f64, hi: f64) -> Self {
        self.half_open(lo, hi.next_up())
    }

    #[inline(always)]
    pub fn half_open(self, lo: f64, hi: f64) -> Self {
        Self { bounds: Bounds::HalfOpen(lo, hi), ..self }
    }
}
