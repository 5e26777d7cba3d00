//! Long binaries that may start in mid-byte, which `xorshift_slice.erl` passes as `{slice, Binary}`.

use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::{atoms, term};
use rustler::Term;

/// Erlang tags a binary only if it has more bytes than this. The macro `IS_LONG_BINARY` in
/// `xorshift.hrl` has the same number.
const LONGEST_UNTAGGED: usize = 65_536;

/// The bytes of a binary, with or without the tag. The VM may have to copy a tagged binary before
/// it can be read, so the call first moves to a dirty scheduler.
#[inline(always)]
pub fn bytes<'a>(call: &Call<'a>, given: Term<'a>) -> Result<'a, Option<&'a [u8]>> {
    match term::fields(given) {
        Some([tag, binary]) if term::is(tag, atoms::slice()) => {
            call.go_dirty()?;
            Ok(term::bytes(binary).filter(|bytes| bytes.len() > LONGEST_UNTAGGED))
        }
        _ => Ok(term::bytes(given)),
    }
}
