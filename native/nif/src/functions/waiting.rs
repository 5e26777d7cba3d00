//! The NIFs with which `xorshift_wait.erl` waits for a busy handle.

use crate::source::handle::Handle;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::process::SleepingProcess;
use crate::vm::{atoms, entry};
use rustler::{Encoder, Term};
use xorshift_core::Wait;

/// Says what a waiter should do next: `retry`, `pause`, or `sleep` until it receives `message`.
pub fn wait<'a>(call: &Call<'a>, [handle, ticket, message]: [Term<'a>; 3]) -> Result<'a> {
    let handle = Handle::decode(handle)?;
    let ticket = entry::decode_ticket(ticket).ok_or_else(|| Fault::expected("a ticket", ticket))?;
    if !message.is_ref() {
        return Err(Fault::expected("a reference", message));
    }
    let next = match handle.resource.wait(ticket, SleepingProcess::new(message)) {
        Wait::Retry => atoms::retry(),
        Wait::Sleep => atoms::sleep(),
        Wait::Pause => atoms::pause(),
    };
    Ok(next.encode(call.env))
}
