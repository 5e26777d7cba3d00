#![doc = include_str!("../README.md")]
#![warn(missing_docs)]
#![deny(unsafe_code)]

mod algorithms;
mod deprecated;
pub mod draw;
mod engine;
mod generator;
mod jump;
pub mod recurrence;
mod rng;
pub mod scrambler;
pub mod seed;
#[allow(unsafe_code)]
mod shared;
#[allow(unsafe_code)]
pub mod vector;
mod word;
mod xorshift;

pub use algorithms::*;
pub use engine::Engine;
pub use generator::{Algorithm, Generator};
pub use jump::{FullPeriod, poly};
pub use num_bigint::{BigInt, BigUint, Sign};
pub use recurrence::{Shifts116, Shifts128, Shifts128Star, Shifts1024};
pub use rng::StateBytes;
pub use shared::{Held, Shared};
#[doc(hidden)]
pub use shared::{Leasable, Lease, Sleeper, Ticket, Wait};
pub use vector::Fill;
pub use word::{Step, Word};
pub use xorshift::Xorshift;
