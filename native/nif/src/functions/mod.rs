//! The NIFs, except for a few that stand beside the code that they expose. The table in `lib.rs`
//! gives the name that each has in `xorshift_nif.erl`.

pub mod draws;
pub mod moves;
pub mod packed;
pub mod rank_atoms;
pub mod rank_by_fields;
pub mod reservoir;
pub mod sampling;
pub mod seeds;
pub mod single;
pub mod string;
pub mod tracer;
pub mod waiting;
