//! Telling a distribution from a tuple of items that happens to start with the same atom.

use crate::values::dist::DistTerm;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::{atoms, term};
use rustler::{Encoder, Term};

/// Whether a term has the name and the arity of an entry in the catalog, and parameters of the
/// right types. Their values don't matter, since a distribution with a bad parameter should be
/// refused as a collection too.
pub fn is_distribution<'a>(call: &Call<'a>, [term]: [Term<'a>; 1]) -> Result<'a> {
    let found = DistTerm::find(term).is_some_and(|dist| {
        let mut params = dist.entry.params.iter().zip(dist.args);
        params.all(|(name, arg)| has_type_of(name, arg.term(call.env)))
    });
    Ok(found.encode(call.env))
}

/// The catalog's parameters are numbers, except those that are named here. `test/tuples_test.exs`
/// fails for a distribution that has another.
fn has_type_of(param: &str, arg: Term) -> bool {
    match param {
        "Items" => arg.is_list() || arg.is_tuple() || arg.is_map() || arg.is_fun(),
        "Values" => arg.is_tuple(),
        "Table" => arg.is_binary(),
        "Alphas" | "Counts" | "CovarianceRows" | "Means" | "Weights" => arg.is_list(),
        "Lo" | "Hi" if arg.is_atom() => {
            term::is(arg, atoms::infinity()) || term::is(arg, atoms::neg_infinity())
        }
        _ => arg.is_number(),
    }
}
