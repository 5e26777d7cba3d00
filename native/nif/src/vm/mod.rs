//! The VM as a NIF meets it: terms, errors, schedulers and memory.

pub mod atoms;
pub mod call;
pub mod fault;
pub mod limits;
pub mod term;
