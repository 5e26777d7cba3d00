//! Uninitialised output as 64-bit cells, so that values can be drawn straight into it.

use std::mem::MaybeUninit;

/// `out` as little-endian words with unspecified contents, which the caller should write before it
/// reads them. It is `None` if `out` is not whole aligned words, and on CPUs other than x86-64.
#[cfg(target_arch = "x86_64")]
pub(crate) fn as_cells(out: &mut [MaybeUninit<u8>]) -> Option<&mut [u64]> {
    let (start, len) = (out.as_mut_ptr().cast::<u64>(), out.len() / 8);
    if !start.is_aligned() || !out.len().is_multiple_of(8) {
        return None;
    }
    // SAFETY: the words are aligned, and cover exactly the bytes that `out` borrows. The assembly has
    // no instruction, but it gets the pointer and is allowed to write memory. So the compiler must
    // treat the bytes as initialised by it, as after a call to C, and any bits are a valid `u64`.
    // Zeroing them instead would cost as much as the copy that this function saves.
    unsafe {
        std::arch::asm!("/* {} */", in(reg) start, options(nostack, preserves_flags));
        Some(std::slice::from_raw_parts_mut(start, len))
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(crate) fn as_cells(_: &mut [MaybeUninit<u8>]) -> Option<&mut [u64]> {
    None
}
