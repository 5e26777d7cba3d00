//! Fills of one word at a time.

use super::format::{Format, joined};
use crate::recurrence::Recurrence;
use crate::scrambler::Scrambler;
use crate::word::Step;
use crate::xorshift::Xorshift;
use std::array;
use std::mem::MaybeUninit;

#[inline(always)]
pub(super) fn fill_scalar<R: Recurrence, S: Scrambler, const N: usize>(
    rng: &mut Xorshift<R, S, N>,
    format: Format,
    out: &mut [MaybeUninit<u8>],
) {
    let bits = rng.engine.recurrence().bits();
    // A local copy stays in registers.
    let mut local = *rng;
    match format {
        Format::Words => write_each::<8>(out, || Format::Words.encode(local.next_word(), bits)),
        Format::Floats => write_each::<8>(out, || Format::Floats.encode(local.next_word(), bits)),
        Format::Bytes => write_each::<7>(out, || Format::Bytes.encode(local.next_word(), bits)),
    }
    *rng = local;
}

#[inline(always)]
fn write_each<const SIZE: usize>(out: &mut [MaybeUninit<u8>], mut next: impl FnMut() -> [u8; 8]) {
    let (slots, rest) = out.as_chunks_mut::<SIZE>();
    assert!(rest.is_empty(), "a fill takes whole words");
    for slot in slots {
        let bytes = next();
        *slot = array::from_fn(|i| MaybeUninit::new(bytes[i]));
    }
}

/// [`fill_scalar`] for a ring of words, in whole turns: that needs no cursor, and keeps the newest
/// word in a register.
pub(super) fn fill_ring<R: Recurrence, S: Scrambler, const N: usize, const F: u8>(
    rng: &mut Xorshift<R, S, N>,
    out: &mut [MaybeUninit<u8>],
) {
    let (format, recurrence) = (Format::ALL[F as usize], rng.engine.recurrence());
    let (mut words, mut turns) = (rng.words(), out.chunks_exact_mut(N * format.size()));
    let (mut newest, steps) = (words[0], (turns.len() * N) as u64);
    words.rotate_left(1);
    for turn in &mut turns {
        for (word, slot) in words.iter_mut().zip(turn.chunks_exact_mut(format.size())) {
            let step = Step { oldest: *word, newest, next: recurrence.next(*word, newest) };
            (*word, newest) = (step.next, step.next);
            let output = S::scramble(step, recurrence.bits()) & recurrence.mask();
            let bytes = format.encode(output, recurrence.bits()).map(MaybeUninit::new);
            slot.copy_from_slice(&bytes[..format.size()]);
        }
    }
    words.rotate_right(1);
    rng.engine.set_cursor(rng.engine.cursor().wrapping_add(steps));
    rng.engine.set_words(words);
    fill_scalar(rng, format, turns.into_remainder());
}

/// Fills `out` with [`joined`] words, little-endian.
pub(super) fn fill_pairs<R: Recurrence, S: Scrambler, const N: usize>(
    rng: &mut Xorshift<R, S, N>,
    out: &mut [MaybeUninit<u8>],
) {
    let (bits, mut local) = (rng.engine.recurrence().bits(), *rng);
    write_each::<8>(out, || joined(local.next_word(), local.next_word(), bits).to_le_bytes());
    *rng = local;
}
