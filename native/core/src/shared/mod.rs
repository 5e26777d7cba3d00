//! Generators that threads share.

mod lease;
mod lock;
mod sync;

pub use lease::{Leasable, Lease, Sleeper, Ticket, Wait};
pub use lock::{Held, Shared};
