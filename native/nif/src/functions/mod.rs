//! The NIFs, except for a few that stand beside the code that they expose. The table in `lib.rs`
//! gives the name that each has in `xorshift_nif.erl`.

pub mod draws;
pub mod moves;
pub mod narrow;
pub mod order;
pub mod packed;
pub mod reservoir;
pub mod sampling;
pub mod seeds;
pub mod single;
pub mod string;
pub mod tracer;
pub mod waiting;
