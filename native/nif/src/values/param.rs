//! The parameters of distributions as terms.

use crate::vm::{atoms, term};
use rustler::Term;
use xorshift_core::draw::{CATALOG, Param};

/// The most parameters that a distribution has.
pub const MOST_PARAMS: usize = {
    let (mut most, mut rest) = (0, CATALOG);
    while let [entry, later @ ..] = rest {
        if entry.params.len() > most {
            most = entry.params.len();
        }
        rest = later;
    }
    most
};

/// What kind of term a parameter is. The decoder tries only the kind of term that it expects, since
/// reading a binary can make the VM copy it, and reading a list takes long.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Number,
    /// A list of numbers, which may be packed.
    List,
    Matrix,
    /// A collection of any terms.
    Items,
    /// An alias table.
    Table,
}

impl Form {
    /// The form of the parameter that has this name in the catalog.
    #[inline]
    pub fn of(name: &str) -> Self {
        match name {
            "Alphas" | "Counts" | "Logits" | "Means" | "Weights" => Self::List,
            "CovarianceRows" => Self::Matrix,
            "Items" | "Values" => Self::Items,
            "Table" => Self::Table,
            _ => Self::Number,
        }
    }
}

/// Whether the parameter of this name is given with `each`. This is never so for a collection of
/// items, where a tuple that starts with `each` just has that atom as its first item.
#[inline]
pub fn is_each(name: &str, term: Term) -> bool {
    matches!(term::tuple(term), Some([tag, ..]) if term::is(tag.term(term.get_env()), atoms::each()))
        && Form::of(name) != Form::Items
}

/// Decodes a parameter that is not a number and needs no allocation: a tuple of items, a table or
/// an infinite bound.
#[inline(never)]
pub fn decode_without_allocating<'a>(name: &str, term: Term<'a>) -> Option<Param<'a>> {
    match Form::of(name) {
        Form::Table => term::bytes(term).map(Param::Bytes),
        Form::List | Form::Matrix => None,
        Form::Number | Form::Items => {
            infinity(term).or_else(|| term::tuple(term).map(|items| Param::Items(items.len())))
        }
    }
}

/// Decodes an infinite bound.
pub fn infinity<'p>(term: Term) -> Option<Param<'p>> {
    let negative = term::is(term, atoms::neg_infinity());
    (negative || term::is(term, atoms::infinity())).then_some(Param::Infinity { negative })
}
