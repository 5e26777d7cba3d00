//! `rand:bytes/1`: seven bytes of each word.

use crate::draw::machinery::Stream;
use crate::vector::Format;
use std::mem::MaybeUninit;

/// `rand:bytes/1`: initialises all of `out`.
pub fn bytes(stream: &mut dyn Stream, out: &mut [MaybeUninit<u8>]) {
    let (whole, last) = out.split_at_mut(out.len().saturating_sub(1) / 7 * 7);
    stream.fill(Format::Bytes, whole);
    // As in OTP, the last word is consumed even if no bytes are asked for, and it gives its low 56
    // bits where the others give their high 56.
    let word = stream.next_word().to_be_bytes();
    for (slot, &byte) in last.iter_mut().zip(&word[1..]) {
        slot.write(byte);
    }
}
