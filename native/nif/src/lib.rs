//! The NIF behind the Erlang module `xorshift_nif`: it decodes terms, schedules work and encodes
//! results. The arithmetic is in `xorshift-core`.

mod algorithm;
mod atoms;
mod bignum;
mod call;
mod dist;
mod draws;
mod fault;
mod handle;
mod limits;
mod moves;
mod number;
mod param;
mod plugin;
mod sampling;
mod seeds;
mod single;
mod source;
mod state;
mod term;
mod weights;

use rustler::{Env, Term};

/// Equal to `INTERFACE` in `xorshift_nif.erl`. Raise both when a function or a term changes.
const INTERFACE: i64 = 2;

/// Names the source and the target, so that the build step can tell if a prebuilt library is this one.
#[used]
static MARK: Option<&str> = option_env!("XORSHIFT_MARK");

call::register! {
    c"seed" / 1 => seeds::from_entropy,
    c"seed" / 2 => seeds::from_term,
    dirty c"seed_dirty" / 2 => seeds::from_term,
    c"settle" / 1 => seeds::settle,
    c"open" / 1 => seeds::open,
    c"export" / 1 => seeds::export,
    c"refill" / 1 => plugin::refill,

    c"next" / 1 => single::next,
    c"uniform" / 1 => single::uniform,
    c"uniform" / 2 => single::uniform_n,
    c"uniform_real" / 1 => single::uniform_real,
    c"normal" / 1 => single::normal,
    c"integer" / 3 => single::integer,
    c"draw" / 2 => single::draw,
    c"list" / 3 => draws::list,
    c"binary" / 4 => draws::binary,
    c"bytes" / 2 => draws::bytes,
    c"catalog" / 0 => dist::catalog,
    c"vector_path" / 0 => draws::vector_path,

    c"jump" / 1 => moves::jump,
    c"advance" / 2 => moves::advance,
    c"substream" / 2 => moves::substream,
    c"derive" / 2 => moves::derive,
    dirty c"derive_dirty" / 2 => moves::derive,

    c"shuffle" / 2 => sampling::shuffle,
    c"rand_shuffle" / 2 => sampling::rand_shuffle,
    c"room" / 2 => limits::room,
    c"take" / 3 => sampling::take,
    c"weighted" / 1 => weights::prepare,
}

fn load(env: Env, interface: Term) -> bool {
    term::small(interface) == Some(INTERFACE) && handle::open_type(env)
}

rustler::init!("xorshift_nif", load = load);
