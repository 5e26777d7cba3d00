//! The VM as a NIF meets it: terms, errors, schedulers and memory.

// Each of these may use those above it.

pub mod atoms;

pub mod process;
pub mod term;

pub mod fault;

pub mod call;

pub mod entry;
pub mod limits;
