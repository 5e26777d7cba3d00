//! The interface to the VM: terms, errors, schedulers and memory.

// Each of these modules may use those that are declared before it.

pub mod atoms;

pub mod process;
pub mod term;

pub mod fault;

pub mod call;

pub mod entry;
pub mod limits;
pub mod slice;
