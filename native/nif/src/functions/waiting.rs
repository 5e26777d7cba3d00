//! The NIF with which `xorshift_wait.erl` waits for a busy handle.

use crate::source::handle::Handle;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::process::SleepingProcess;
use crate::vm::{atoms, entry, term};
use rustler::{Encoder, Term};
use xorshift_core::Wait;

/// Tells a waiter what to do next. `retry` means to make its call again, and `sleep` means to wait
/// until it receives `message`. `{behind, Count}` means that `Count` other calls are ahead of it,
/// and that it should ask again later.
pub fn wait<'a>(call: &Call<'a>, [handle, ticket, is_long, message]: [Term<'a>; 4]) -> Result<'a> {
    let handle = Handle::decode(handle)?;
    let ticket = entry::decode_ticket(ticket).ok_or_else(|| Fault::expected("a ticket", ticket))?;
    if !message.is_ref() {
        return Err(Fault::expected("a reference", message));
    }
    let is_long = term::is(is_long, rustler::types::atom::true_());
    Ok(match handle.resource.wait(ticket, is_long, SleepingProcess::new(message)) {
        Wait::Retry => atoms::retry().encode(call.env),
        Wait::Sleep => atoms::sleep().encode(call.env),
        Wait::Behind(count) => (atoms::behind(), count).encode(call.env),
    })
}
