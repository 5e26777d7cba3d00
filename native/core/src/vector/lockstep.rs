//! Two-word engines on lanes.

use super::blocks::Spread;
use super::format::Format;
use super::lanes::{Lanes, MAX_SEGMENT, Rows};
use super::scalar::{fill_pairs, fill_scalar};
use super::starts::Vectorised;
use crate::scrambler::LaneScrambler;
use crate::word::Step;
use crate::xorshift::Xorshift;
use std::marker::PhantomData;
use std::mem::MaybeUninit;

/// One generator in each lane.
pub(super) struct Lockstep<V, R, S> {
    oldest: V,
    newest: V,
    generator: PhantomData<(R, S)>,
}

impl<V: Lanes, R: Vectorised, S: LaneScrambler> Lockstep<V, R, S> {
    /// Lane k starts `k * segment` words after `rng`. All lanes jump in one walk of the engine.
    #[inline(always)]
    fn spread(rng: &Xorshift<R, S, 2>, segment: usize) -> Self {
        let mut engine = rng.engine;
        let (mut oldest, mut newest) = (V::splat(0), V::splat(0));
        let mut word = V::splat(engine.words()[0]);
        for &lanes in &R::lane_starts().terms(segment)[..R::MODULUS.degree as usize] {
            oldest = oldest.xor_where(lanes, word);
            word = V::splat(engine.step().newest);
            newest = newest.xor_where(lanes, word);
        }
        Self { oldest, newest, generator: PhantomData }
    }

    #[inline(always)]
    fn step(&mut self) -> Step<V> {
        let (oldest, newest) = (self.oldest, self.newest);
        let next = R::default().next(oldest, newest);
        (self.oldest, self.newest) = (newest, next);
        Step { oldest, newest, next }
    }
}

impl<V: Lanes, R: Vectorised, S: LaneScrambler> Rows<V> for Lockstep<V, R, S> {
    #[inline(always)]
    fn next(&mut self, format: Format) -> V {
        let recurrence = R::default();
        match format {
            Format::Words => {
                S::scramble_lanes(self.step(), recurrence.bits()).and(recurrence.mask())
            }
            Format::Floats | Format::Bytes => S::scramble_to_top(self.step(), recurrence.bits()),
        }
    }
}

impl<R: Vectorised, S: LaneScrambler> Spread for Xorshift<R, S, 2> {
    type Rows<V: Lanes> = Lockstep<V, R, S>;

    #[inline(always)]
    fn segment<V: Lanes>(most: usize) -> Option<usize> {
        (most >= V::MIN_SEGMENT).then_some(most.min(MAX_SEGMENT))
    }

    #[inline(always)]
    fn spread<V: Lanes>(&self, segment: usize) -> Self::Rows<V> {
        Lockstep::spread(self, segment)
    }

    #[inline(always)]
    fn follow<V: Lanes>(&mut self, rows: &Self::Rows<V>, _segment: usize) {
        self.engine.set_words([rows.oldest.last(), rows.newest.last()]);
    }

    #[inline(always)]
    fn fill_alone<const F: u8>(&mut self, out: &mut [MaybeUninit<u8>]) {
        fill_scalar(self, Format::ALL[F as usize], out);
    }
}

/// A stream of [`joined`](super::joined) words. Joining them in the lanes halves the transposing.
pub(super) struct Paired<T>(pub T);

impl<V: Lanes, R: Vectorised, S: LaneScrambler> Rows<V> for Paired<Lockstep<V, R, S>> {
    #[inline(always)]
    fn next(&mut self, _: Format) -> V {
        let first = self.0.next(Format::Floats).and(u64::MAX << 32);
        first.xor(self.0.next(Format::Floats).shr(32))
    }
}

impl<R: Vectorised, S: LaneScrambler> Spread for Paired<&mut Xorshift<R, S, 2>> {
    type Rows<V: Lanes> = Paired<Lockstep<V, R, S>>;

    #[inline(always)]
    fn segment<V: Lanes>(most: usize) -> Option<usize> {
        (2 * most >= V::MIN_SEGMENT.max(64)).then_some(most.min(MAX_SEGMENT))
    }

    #[inline(always)]
    fn spread<V: Lanes>(&self, segment: usize) -> Self::Rows<V> {
        Paired(Lockstep::spread(self.0, 2 * segment))
    }

    #[inline(always)]
    fn follow<V: Lanes>(&mut self, rows: &Self::Rows<V>, segment: usize) {
        self.0.follow(&rows.0, 2 * segment);
    }

    fn fill_alone<const F: u8>(&mut self, out: &mut [MaybeUninit<u8>]) {
        fill_pairs(self.0, out);
    }
}
