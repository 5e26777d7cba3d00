//! `rand:bytes/1`: seven bytes of each word.

use crate::draw::machinery::Stream;
use crate::vector::Format;
use std::mem::MaybeUninit;

/// `rand:bytes/1`: initialises all of `out`.
pub fn bytes(stream: &mut dyn Stream, out: &mut [MaybeUninit<u8>]) {
    let (whole, last) = out.split_at_mut(out.len().saturating_sub(1) / 7 * 7);
    stream.fill(Format::Bytes, whole);
    // The last word is spent even on no bytes, and gives its low 56 bits, not its high ones.
    let word = stream.next_word().to_be_bytes();
    for (slot, &byte) in last.iter_mut().zip(&word[1..]) {
        slot.write(byte);
    }
}
