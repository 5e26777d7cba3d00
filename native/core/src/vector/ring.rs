//! The engine with 1024 bits of state, on lanes. Jumping the lanes to their starts takes
//! microseconds, so only large fills use them.

use super::blocks::{self, Spread};
use super::format::Format;
use super::lanes::{LANES, Lanes, Rows};
use super::path::Path;
use super::scalar::fill_ring;
use crate::jump::poly::Poly;
use crate::jump::{FullPeriod, History};
use crate::recurrence::{Recurrence, Shifts1024};
use crate::scrambler::Scrambler;
use crate::word::Step;
use crate::xorshift::Xorshift;
use std::array;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::sync::OnceLock;

const N: usize = 16;
/// None is a power of two, for the reason that `MAX_SEGMENT` gives.
const SEGMENTS: [usize; 5] = [32_728, 16_360, 8168, 4072, 2024];

pub(super) fn fill<R: Recurrence, S: Scrambler, const F: u8>(
    rng: &mut Xorshift<R, S, N>,
    path: Path,
    out: &mut [MaybeUninit<u8>],
) {
    let on_lanes = S::try_on_lanes(Step { oldest: 0, newest: 0, next: 0 }, 64).is_some();
    if R::FIXED == Shifts1024::FIXED && on_lanes && path.is_wide() {
        blocks::fill::<F>(&mut Ring(rng), path, out);
    } else {
        fill_ring::<R, S, N, F>(rng, out);
    }
}

/// A generator whose shifts are those of [`Shifts1024`], and whose scrambler runs on lanes.
struct Ring<'a, R, S>(&'a mut Xorshift<R, S, N>);

/// The jump polynomials of the lanes after the first.
fn starts(segment: usize) -> &'static [Poly<N>] {
    static STARTS: [OnceLock<Vec<Poly<N>>>; SEGMENTS.len()] = [const { OnceLock::new() }; _];
    let place = SEGMENTS.iter().position(|&known| known == segment).expect("it came from there");
    STARTS[place].get_or_init(|| {
        let powers = Shifts1024::powers().expect("the named engines have tables");
        (1..LANES).map(|lane| powers.of_x(&(lane * segment).into())).collect()
    })
}

impl<R: Recurrence, S: Scrambler> Spread for Ring<'_, R, S> {
    type Rows<V: Lanes> = Rings<V, S>;

    fn segment<V: Lanes>(most: usize) -> Option<usize> {
        SEGMENTS.into_iter().find(|&segment| segment <= most)
    }

    #[inline(always)]
    fn spread<V: Lanes>(&self, segment: usize) -> Rings<V, S> {
        let (history, mut states) = (History::new(self.0.engine), [self.0.words(); LANES]);
        for (state, start) in states[1..].iter_mut().zip(starts(segment)) {
            *state = history.evaluate(start);
        }
        let words = array::from_fn(|i| V::from_words(states.map(|state| state[i])));
        Rings { words, cursor: 0, newest: words[0], scrambler: PhantomData }
    }

    #[inline(always)]
    fn follow<V: Lanes>(&mut self, rows: &Rings<V, S>, segment: usize) {
        let (engine, mut words) = (&mut self.0.engine, [0; N]);
        for (i, word) in words.iter_mut().enumerate() {
            *word = rows.words[(rows.cursor + i) % N].last();
        }
        engine.set_cursor(engine.cursor().wrapping_add((LANES * segment) as u64));
        engine.set_words(words);
    }

    fn fill_alone<const F: u8>(&mut self, out: &mut [MaybeUninit<u8>]) {
        fill_ring::<R, S, N, F>(self.0, out);
    }
}

/// The paper's array and index, with a generator in each lane.
struct Rings<V, S> {
    words: [V; N],
    cursor: usize,
    /// The word at the cursor, which stays in a register.
    newest: V,
    scrambler: PhantomData<S>,
}

impl<V: Lanes, S: Scrambler> Rows<V> for Rings<V, S> {
    #[inline(always)]
    fn next(&mut self, _: Format) -> V {
        self.cursor = (self.cursor + 1) % N;
        let (oldest, newest) = (self.words[self.cursor], self.newest);
        let next = Shifts1024::default().next(oldest, newest);
        (self.words[self.cursor], self.newest) = (next, next);
        S::try_on_lanes(Step { oldest, newest, next }, 64).expect("`fill` has checked that")
    }
}
