//! Long binaries that may start in mid-byte, which `xorshift_slice.erl` passes as `{slice, Binary}`.

use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::{atoms, term};
use rustler::Term;

/// Only a binary of more bytes than this gets the tag. It equals the size in `IS_LONG_BINARY`.
const LONGEST_UNTAGGED: usize = 65_536;

/// The bytes of a binary, with or without the tag. One with the tag is read only on a dirty
/// scheduler, where the VM may take its time to copy it.
#[inline]
pub fn bytes<'a>(call: &Call<'a>, given: Term<'a>) -> Result<'a, Option<&'a [u8]>> {
    match term::fields(given) {
        Some([tag, binary]) if term::is(tag, atoms::slice()) => {
            call.go_dirty()?;
            Ok(term::bytes(binary).filter(|bytes| bytes.len() > LONGEST_UNTAGGED))
        }
        _ => Ok(term::bytes(given)),
    }
}
