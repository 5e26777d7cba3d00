//! The NIF behind the Erlang module `xorshift_nif`: it decodes terms, schedules work and encodes
//! results. The arithmetic is in `xorshift-core`.

// Each of these modules may use those that are declared before it.

mod vm;

mod source;

mod values;

mod functions;

mod load;

use functions::{
    draws, moves, packed, rank_atoms, rank_by_fields, reservoir, sampling, seeds, single, string,
    tracer, waiting,
};
use rustler::Term;
use rustler::sys::ErlNifFunc;
use source::plugin;
use values::{covariance, dist, distribution_names, weights};
use vm::call::Call;
use vm::fault::Result;
use vm::{entry, limits};

const FUNCTIONS: &[ErlNifFunc] = entry::functions! {
    c"seed" / 1 => seeds::from_entropy,
    c"seed" / 2 => seeds::from_term,
    c"position" / 1 => seeds::position,
    c"open" / 1 => seeds::open,
    c"export" / 1 => seeds::export,
    c"refill" / 1 => plugin::refill,

    c"next" / 1 => single::next,
    c"uniform" / 1 => single::uniform,
    c"uniform" / 2 => single::uniform_n,
    c"uniform_big" / 2 => single::uniform_big,
    c"uniform_real" / 1 => single::uniform_real,
    c"normal" / 1 => single::normal,
    c"integer" / 3 => single::integer,
    c"draw" / 2 => draws::draw,
    c"list" / 3 => draws::list,
    c"binary" / 4 => packed::binary,
    c"bytes" / 2 => packed::bytes,
    c"string" / 3 => string::string,
    c"prepare" / 1 => dist::prepare,
    c"factor" / 1 => covariance::factor,
    c"is_distribution" / 1 => distribution_names::is_distribution,
    c"catalog" / 0 => dist::catalog,
    c"vector_path" / 0 => packed::vector_path,

    c"jump" / 1 => moves::jump,
    c"advance" / 2 => moves::advance,
    c"substream" / 2 => moves::substream,
    c"derive" / 2 => moves::derive,

    c"shuffle" / 2 => sampling::shuffle,
    c"rand_shuffle" / 2 => sampling::rand_shuffle,
    c"check_memory" / 2 => limits::check_list_memory,
    c"range_size" / 1 => sampling::range_size,
    c"atom_of_rank" / 2 => rank_atoms::atom_of_rank,
    c"narrow" / 2 => rank_by_fields::narrow,
    c"take" / 3 => sampling::take,
    c"reservoir" / 4 => reservoir::entrants,
    c"weighted" / 1 => weights::weighted,

    c"wait" / 4 => waiting::wait,
    c"retry" / 3 => retry,

    c"enabled" / 3 => tracer::enabled,
    c"trace" / 5 => tracer::trace,
    c"take_events" / 0 => tracer::take_events,
};

/// Repeats a call that found its handle busy. Any of the functions above may be that call.
fn retry<'a>(_: &Call<'a>, args: [Term<'a>; 3]) -> Result<'a> {
    entry::with_ticket(FUNCTIONS, args)
}

/// The entry point that the VM calls when it loads the library. On Windows the VM passes a table of
/// the NIF API's functions.
#[unsafe(no_mangle)]
extern "C" fn nif_init(
    #[cfg(windows)] callbacks: *mut rustler::sys::DynNifCallbacks,
) -> *const rustler::sys::ErlNifEntry {
    // SAFETY: rustler's `init!` makes the same calls at this point. A second load of this file
    // writes the same addresses again.
    unsafe {
        #[cfg(windows)]
        rustler::sys::internal_set_symbols(callbacks);
        #[cfg(not(windows))]
        rustler::sys::internal_write_symbols();
    }
    const { &load::entry(FUNCTIONS) }
}
