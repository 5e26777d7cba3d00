//! The trait for bulk output, and which implementation of it each generator uses.

use super::format::Format;
use super::lockstep::Paired;
use super::path::Path;
use super::starts::Vectorised;
use super::{blocks, ring, scalar};
use crate::recurrence::Recurrence;
use crate::scrambler::{LaneScrambler, Scrambler, Star};
use crate::xorshift::Xorshift;
use std::mem::MaybeUninit;
use std::slice;

mod sealed {
    /// Keeps `Fill` to this crate, whose `unsafe` code relies on fills writing only initialised bytes.
    pub trait Sealed {
        /// Initialises all of `out` with little-endian [`joined`](crate::vector::joined) words.
        fn fill_pairs_on(&mut self, path: super::Path, out: &mut [std::mem::MaybeUninit<u8>]);
    }
}
pub(crate) use sealed::Sealed;

/// Writes many outputs at once, and ends where as many single steps would.
pub trait Fill: Sealed {
    /// Initialises all of `out` with words in `format`, computed on `path`.
    ///
    /// # Panics
    ///
    /// If the length of `out` is no multiple of [`Format::size`], or a fill that is long enough
    /// for lanes names a `path` that the CPU lacks.
    fn fill_on(&mut self, path: Path, format: Format, out: &mut [MaybeUninit<u8>]);

    /// Fills `out` with raw words, on the active path.
    fn fill_words(&mut self, out: &mut [u64]) {
        as_words(self, Path::active(), false, out);
    }
}

/// Fills `out` with raw words, or with [`joined`](super::joined) ones.
pub(crate) fn as_words<G: Fill + ?Sized>(rng: &mut G, path: Path, paired: bool, out: &mut [u64]) {
    // SAFETY: the same memory as bytes, and no fill writes an uninitialised one.
    let bytes = unsafe { slice::from_raw_parts_mut(out.as_mut_ptr().cast(), size_of_val(out)) };
    if paired {
        rng.fill_pairs_on(path, bytes)
    } else {
        rng.fill_on(path, Format::Words, bytes)
    }
    for word in out {
        *word = u64::from_le(*word);
    }
}

/// [`Fill::fill_on`] for memory that is initialised already.
pub fn fill_initialised<G: Fill + ?Sized>(rng: &mut G, path: Path, format: Format, out: &mut [u8]) {
    // SAFETY: `MaybeUninit<u8>` has the layout of `u8`, and no fill writes an uninitialised byte.
    let out = unsafe { slice::from_raw_parts_mut(out.as_mut_ptr().cast(), out.len()) };
    rng.fill_on(path, format, out);
}

impl<R: Vectorised, S: LaneScrambler> Sealed for Xorshift<R, S, 2> {
    fn fill_pairs_on(&mut self, path: Path, out: &mut [MaybeUninit<u8>]) {
        blocks::fill::<{ Format::Words as u8 }>(&mut Paired(self), path, out);
    }
}

impl<R: Vectorised, S: LaneScrambler> Fill for Xorshift<R, S, 2> {
    fn fill_on(&mut self, path: Path, format: Format, out: &mut [MaybeUninit<u8>]) {
        match format {
            Format::Words => blocks::fill::<{ Format::Words as u8 }>(self, path, out),
            Format::Floats => blocks::fill::<{ Format::Floats as u8 }>(self, path, out),
            Format::Bytes => blocks::fill::<{ Format::Bytes as u8 }>(self, path, out),
        }
    }
}

macro_rules! scalar_pairs {
    ([$($generics:tt)*] $generator:ty) => {
        impl<$($generics)*> Sealed for $generator {
            fn fill_pairs_on(&mut self, _path: Path, out: &mut [MaybeUninit<u8>]) {
                scalar::fill_pairs(self, out);
            }
        }
    };
}

/// The engines and scramblers that don't fit vector registers fill one word at a time.
macro_rules! scalar_fill {
    ([$($generics:tt)*] $generator:ty) => {
        scalar_pairs!([$($generics)*] $generator);

        impl<$($generics)*> Fill for $generator {
            fn fill_on(&mut self, _path: Path, format: Format, out: &mut [MaybeUninit<u8>]) {
                scalar::fill_scalar(self, format, out);
            }
        }
    };
}

scalar_fill!([R: Recurrence] Xorshift<R, Star, 2>);
scalar_fill!([R: Recurrence, S: Scrambler] Xorshift<R, S, 4>);
scalar_pairs!([R: Recurrence, S: Scrambler] Xorshift<R, S, 16>);

impl<R: Recurrence, S: Scrambler> Fill for Xorshift<R, S, 16> {
    fn fill_on(&mut self, path: Path, format: Format, out: &mut [MaybeUninit<u8>]) {
        match format {
            Format::Words => ring::fill::<R, S, { Format::Words as u8 }>(self, path, out),
            Format::Floats => ring::fill::<R, S, { Format::Floats as u8 }>(self, path, out),
            Format::Bytes => ring::fill::<R, S, { Format::Bytes as u8 }>(self, path, out),
        }
    }
}
