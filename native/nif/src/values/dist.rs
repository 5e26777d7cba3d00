//! Distributions as terms: a name, or a tuple of a name and parameters.

use crate::values::number::{self, Plain};
use crate::values::param::{self, Form, MOST_PARAMS};
use crate::values::{covariance, list, weights};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits::{self, Limit};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, slice};
use rustler::{Atom, Encoder, Env, Term};
use std::borrow::Cow;
use std::fmt::{self, Display};
use std::mem;
use std::sync::LazyLock;
use xorshift_core::Algorithm;
use xorshift_core::draw::{AnySampler, CATALOG, CatalogEntry, Invalid, Param};

/// The catalog of distributions, as a hash table with open addressing. The key is a distribution's
/// name together with its number of parameters.
static TABLE: LazyLock<[Option<(Atom, &CatalogEntry)>; 256]> = LazyLock::new(|| {
    let mut table = [None; 256];
    for entry in CATALOG {
        let name = term::atom(entry.name);
        let mut place = first_place(term::bits(name.as_c_arg()), entry.params.len());
        while table[usize::from(place)].is_some() {
            place = place.wrapping_add(1);
        }
        table[usize::from(place)] = Some((name, entry));
    }
    table
});

#[inline(always)]
fn first_place(name: usize, params: usize) -> u8 {
    ((name.wrapping_add(params) as u32).wrapping_mul(0x9e37_79b9) >> 24) as u8
}

/// A distribution that is ready to draw from.
pub struct TermSampler<'a> {
    pub sampler: AnySampler<'a>,
    /// The terms that a choice picks among.
    pub choices: Cow<'a, [Raw<'a>]>,
}

impl<'a> TermSampler<'a> {
    pub fn decode(call: &Call<'a>, term: Term<'a>, algorithm: Algorithm) -> Result<'a, Self> {
        let parsed = DistTerm::decode(with_table(call, term)?)?;
        let first = parsed.args.first().map(|raw| raw.term(call.env));
        let listed = match first {
            Some(items) if parsed.entry.name == "choice" => {
                limits::elements(call, items, &limits::LIST)?
            }
            _ => None,
        };
        let built = match &listed {
            Some(items) => parsed.entry.build(algorithm, &[Param::Items(items.len())]),
            None => parsed.entry.build(algorithm, &parsed.params(call)?[..parsed.args.len()]),
        };
        Ok(Self {
            sampler: built.map_err(|invalid| parsed.blame(call, invalid))?,
            choices: listed.map_or(parsed.choices(call.env).into(), Cow::Owned),
        })
    }
}

/// A term that has the name and the arity of an entry in the catalog.
pub struct DistTerm<'a> {
    pub entry: &'static CatalogEntry,
    pub args: &'a [Raw<'a>],
}

/// Splits a distribution's term into its name and its parameters. A bare name has no parameters.
#[inline(always)]
pub fn parts<'a>(term: Term<'a>) -> (Term<'a>, &'a [Raw<'a>]) {
    match term::tuple(term) {
        Some([name, args @ ..]) if !args.is_empty() => (name.term(term.get_env()), args),
        _ => (term, &[]),
    }
}

impl<'a> DistTerm<'a> {
    #[inline(always)]
    pub fn find(term: Term<'a>) -> Option<Self> {
        let (name, args) = parts(term);
        Self::named(name, args)
    }

    #[inline(always)]
    pub fn named(name: Term<'a>, args: &'a [Raw<'a>]) -> Option<Self> {
        let (table, mut place) = (&*TABLE, first_place(term::bits(name.as_c_arg()), args.len()));
        loop {
            let (known, entry) = table[usize::from(place)]?;
            if term::is(name, known) && entry.params.len() == args.len() {
                return Some(Self { entry, args });
            }
            place = place.wrapping_add(1);
        }
    }

    pub fn decode(term: Term<'a>) -> Result<'a, Self> {
        Self::find(term).ok_or_else(|| unknown(term))
    }

    /// Decodes all the parameters. The rest of the array is filled with [`Param::Other`].
    pub fn params(&self, call: &Call<'a>) -> Result<'a, [Param<'a>; MOST_PARAMS]> {
        let mut params = [const { Param::Other }; MOST_PARAMS];
        for index in 0..self.args.len() {
            params[index] = self.param(call, index, &params[0])?;
        }
        Ok(params)
    }

    /// The parameter at `index`. A covariance must match the means, which are the `first` parameter.
    pub fn param(&self, call: &Call<'a>, index: usize, first: &Param) -> Result<'a, Param<'a>> {
        let (name, term) = (self.entry.params[index], self.args[index].term(call.env));
        let param = match (Form::of(name), first) {
            (Form::Number | Form::Items, _) => {
                number::any(call, term)?.or_else(|| param::decode_without_allocating(name, term))
            }
            (Form::List, _) => {
                let (mut entries, what) = (Vec::new(), self.param_name(index));
                let is_list = list::append(call, term, (self.list_limit(), &what), &mut entries)?;
                call.charge_each(entries.len(), self.entry.set_up_nanos())?;
                is_list.then_some(Param::Numbers(entries))
            }
            (Form::Matrix, Param::Numbers(means)) => {
                covariance::decode(call, term, means.len())?.and_then(term::bytes).map(Param::Bytes)
            }
            (Form::Matrix, _) => None,
            (Form::Table, _) => slice::bytes(call, term)?.map(Param::Bytes),
        };
        Ok(param.unwrap_or(Param::Other))
    }

    /// Whether the only parameter is a list of numbers, and a draw is one of its positions.
    pub fn draws_a_position(&self) -> bool {
        matches!(self.entry.params, [name] if Form::of(name) == Form::List)
            && !self.entry.draws_rows()
    }

    /// The limit on the length of a parameter that is a list of numbers. Such a list has an entry
    /// either for each position that a draw can pick, or for each component of a drawn row.
    pub fn list_limit(&self) -> &'static Limit {
        if self.draws_a_position() { &limits::CHOICES } else { &limits::ROW }
    }

    /// Decodes the parameters into `params`, and gives `None` if one of them needs an allocation.
    /// They are written in place and not returned, since reading a parameter back just after it was
    /// written stalls the CPU.
    #[inline(always)]
    pub fn plain_params<'p>(
        &self,
        env: Env<'a>,
        params: &mut [Param<'p>; MOST_PARAMS],
    ) -> Option<()>
    where
        'a: 'p,
    {
        for ((slot, arg), name) in params.iter_mut().zip(self.args).zip(self.entry.params) {
            let mut set = |param| mem::forget(mem::replace(slot, param));
            match number::plain(arg.term(env)) {
                Some(Plain::Integer(integer)) => set(Param::Integer(integer)),
                Some(Plain::Float(float)) => set(Param::Float(float)),
                None => set(param::decode_without_allocating(name, arg.term(env))?),
            }
        }
        Some(())
    }

    /// The elements of the first parameter, if that is a tuple.
    #[inline]
    pub fn choices(&self, env: Env<'a>) -> &'a [Raw<'a>] {
        self.args.first().and_then(|items| term::tuple(items.term(env))).unwrap_or_default()
    }

    /// The error for parameters that the distribution has refused. It names the parameter at fault.
    #[cold]
    pub fn blame(&self, call: &Call<'a>, invalid: Invalid) -> Fault<'a> {
        let (index, expected) = match invalid {
            Invalid::Setup(error) => return error.into(),
            Invalid::Param(index, expected) => (index, expected),
        };
        let got = self.args[index].term(call.env);
        let name = self.entry.params[index];
        let reason = match (param::is_each(name, got), Form::of(name)) {
            (true, Form::Matrix) => ", since all draws share one matrix",
            (true, _) => ", since only list and binary take a value for each draw",
            (false, form) if has_a_list_too_many(form, got) => {
                "; for a value in each draw, give {each, List}"
            }
            (false, _) => "",
        };
        self.refuse(index, &(expected + reason), got)
    }

    /// The error for `got` as the parameter at `index`.
    #[cold]
    pub fn refuse(&self, index: usize, expected: &str, got: Term<'a>) -> Fault<'a> {
        let name = self.param_name(index);
        if self.is_too_long_a_row(got) {
            return limits::ROW.exceeded_by(format_args!(", and {name} asks for more"), Some(got));
        }
        Fault::expected(format_args!("{name} to be {expected}"), got)
    }

    /// What an error calls the parameter at `index`, as in "Shape in {gamma, Shape, Scale}".
    pub fn param_name(&self, index: usize) -> impl Display + use<> {
        struct Name(&'static CatalogEntry, usize);
        impl Display for Name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                write!(f, "{} in {}", self.0.params[self.1], signature(self.0))
            }
        }
        Name(self.entry, index)
    }

    /// Whether the refused parameter is the dimension of a sphere or a ball, and exceeds the limit
    /// on the length of a row. It then gets `system_limit`, as a list parameter of that length
    /// would.
    fn is_too_long_a_row(&self, got: Term) -> bool {
        matches!(self.entry.name, "sphere" | "ball")
            && limits::count(got).is_ok_and(|len| len > limits::ROW.most)
    }
}

/// Whether a parameter is nested one list too deep: a list in place of a number, or a list of lists
/// in place of a list. A user who knows NumPy may write that to mean a value for each draw.
fn has_a_list_too_many(form: Form, term: Term) -> bool {
    match form {
        Form::Number => term.is_list(),
        Form::List => term::uncons(term).is_some_and(|(first, _)| first.is_list()),
        _ => false,
    }
}

/// Checks a distribution, and gives it in the form that is the least work to decode again.
pub fn prepare<'a>(call: &Call<'a>, [term]: [Term<'a>; 1]) -> Result<'a> {
    let term = with_factor(call, with_table(call, term)?)?;
    Ok(match TermSampler::decode(call, term, Algorithm::Xorshift128Plus)?.choices {
        Cow::Owned(items) if items.len() as u64 <= limits::CHOICES.most => {
            limits::check_memory(call, items.len(), 1)?;
            (atoms::choice(), term::make_tuple(call.env, &items)).encode(call.env)
        }
        _ => term,
    })
}

/// A multivariate normal with its covariance factored. Any other term is returned unchanged, and so
/// is a misshapen one, which the caller then reports.
fn with_factor<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a> {
    if let Some(parsed) = DistTerm::find(term)
        && parsed.entry.name == "multivariate_normal"
        && let Some([name, means, matrix]) = term::fields(term)
        && let Param::Numbers(entries) = parsed.param(call, 0, &Param::Other)?
        && let Some(binary) = covariance::decode(call, matrix, entries.len())?
    {
        return Ok((name, means, (atoms::xorshift_factor(), binary)).encode(call.env));
    }
    Ok(term)
}

/// Turns `{weighted, Pairs}` into `{weighted, Values, Table}`, with an alias table. Any other term
/// is returned unchanged.
fn with_table<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a> {
    match term::fields(term) {
        Some([name, pairs]) if term::is(name, atoms::weighted()) => {
            weights::weighted(call, [pairs])
        }
        _ => Ok(term),
    }
}

/// `[{Name, ParameterNames}]`, for the tests and the benchmarks to range over.
pub fn catalog<'a>(call: &Call<'a>, []: [Term<'a>; 0]) -> Result<'a> {
    let entries: Vec<_> =
        CATALOG.iter().map(|entry| (term::atom(entry.name), entry.params)).collect();
    Ok(entries.encode(call.env))
}

fn signature(entry: &CatalogEntry) -> String {
    match entry.params {
        [] => format!("`{}`", entry.name),
        params => format!("{{{}, {}}}", entry.name, params.join(", ")),
    }
}

#[cold]
fn unknown(term: Term) -> Fault {
    const CHOICE: &str = "to pick among items, give {choice, Items}";
    if term.is_list() || term.is_map() || term.is_fun() {
        return Fault::expected(format_args!("a distribution; {CHOICE}"), term);
    }
    let (name, _) = parts(term);
    let same_name: Vec<_> =
        CATALOG.iter().filter(|entry| term::is(name, term::atom(entry.name))).collect();
    if same_name.is_empty() {
        let mut names: Vec<_> = CATALOG.iter().map(|entry| format!("`{}`", entry.name)).collect();
        names.dedup();
        let names = names.join(", ");
        return Fault::expected(format_args!("a distribution ({names}); {CHOICE}"), term);
    }
    let signatures: Vec<_> = same_name.iter().copied().map(signature).collect();
    let hint = match same_name[0].name {
        "uniform" => "; between two ends, use {integer, Lo, Hi} or {float, Lo, Hi}",
        "weighted" => ", as weighted/1 returns, or {weighted, Pairs}",
        _ => "",
    };
    Fault::expected(format_args!("the form {}{hint}", signatures.join(" or ")), term)
}
