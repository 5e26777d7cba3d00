//! Applies a jump polynomial Q to a state v, which gives v Q(M), where M is the matrix of one step.

use super::poly::Poly;
use crate::engine::Engine;
use crate::recurrence::Recurrence;

impl<R: Recurrence, const N: usize> Engine<R, N> {
    /// The state v Q(M): the sum of the i-th next state over the terms x^i of `poly`.
    pub fn evaluate(mut self, poly: &Poly<N>) -> [u64; N] {
        if N != 2 {
            return History::new(self).evaluate(poly);
        }
        let (bits, mut sum) = (self.recurrence().bits() * 2, self.words().map(|_| 0));
        for (&terms, count) in poly.0.iter().zip([bits.min(64), bits.saturating_sub(64)]) {
            let mut terms = terms;
            for _ in 0..count {
                let (mask, step) = ((terms & 1).wrapping_neg(), self.step());
                sum[0] ^= step.oldest & mask;
                sum[1] ^= step.newest & mask;
                terms >>= 1;
            }
        }
        sum
    }
}

/// The sequence of state words that an engine produces, oldest first. Any `N` consecutive words are
/// one of its states.
pub(crate) struct History<const N: usize>(Vec<u64>);

impl<const N: usize> History<N> {
    pub(crate) fn new<R: Recurrence>(engine: Engine<R, N>) -> Self {
        let (mut words, recurrence) = (vec![0; N + 64 * N], engine.recurrence());
        words[..N].copy_from_slice(&engine.words());
        words[..N].rotate_left(1);
        let mut newest = words[N - 1];
        for i in 0..recurrence.bits() as usize * N {
            newest = recurrence.next(words[i], newest);
            words[i + N] = newest;
        }
        Self(words)
    }

    /// As [`Engine::evaluate`].
    pub(crate) fn evaluate(&self, poly: &Poly<N>) -> [u64; N] {
        let mut sum = Poly([0; N]);
        for (place, mut terms) in poly.0.into_iter().enumerate() {
            while terms != 0 {
                let state = self.0[64 * place + terms.trailing_zeros() as usize..].first_chunk();
                sum.add_if(true, &Poly(*state.expect("there is a state for each term")));
                terms &= terms - 1;
            }
        }
        sum.0.rotate_right(1);
        sum.0
    }
}
