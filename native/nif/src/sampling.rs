//! The NIFs that pick among the caller's terms: shuffles and samples.

use crate::call::Call;
use crate::dist::Form;
use crate::fault::{Fault, Result};
use crate::source::Source;
use crate::term::{self, Raw};
use crate::{atoms, bignum, limits, weights};
use rustler::Term;
use xorshift_core::draw::{self, Range, shuffle::shuffle_front};

pub fn shuffle<'a>(call: &Call<'a>, [source, list]: [Term<'a>; 2]) -> Result<'a> {
    take_listed(call, Source::decode(source)?, list, usize::MAX, "a proper list")
}

pub fn take<'a>(call: &Call<'a>, [source, from, count]: [Term<'a>; 3]) -> Result<'a> {
    let source = Source::decode(source)?;
    let count = limits::count(count)?.try_into().unwrap_or(usize::MAX);
    let tagged = |raw: &Raw<'a>, tag| term::is(raw.term(call.env), tag);
    match term::tuple(from) {
        Some([tag, pairs]) if tagged(tag, atoms::weighted()) => {
            take_weighted(call, source, pairs.term(call.env), count)
        }
        Some([tag, ..]) if tagged(tag, atoms::integer()) => take_range(call, source, from, count),
        _ => {
            let expected = "a proper list, {integer, Lo, Hi}, {integer, First, Last, Step} \
                            or {weighted, Pairs}";
            take_listed(call, source, from, count, expected)
        }
    }
}

fn take_listed<'a>(
    call: &Call<'a>,
    mut source: Source<'a>,
    list: Term<'a>,
    count: usize,
    expected: &str,
) -> Result<'a> {
    let mut items = limits::elements(call, list, &limits::LIST)?
        .ok_or_else(|| Fault::expected(expected, list))?;
    let count = count.min(items.len());
    limits::expect_terms(call, count, 2)?;
    source.draw(call, |generator| {
        shuffle_front(generator, &mut items, count)?;
        Ok(term::make_list(call.env, &items[..count]))
    })
}

fn take_range<'a>(
    call: &Call<'a>,
    mut source: Source<'a>,
    range: Term<'a>,
    count: usize,
) -> Result<'a> {
    let form = Form::decode(range)?;
    let range = Range::new(&form.params(call)?[..form.entry.params.len()])
        .map_err(|invalid| form.blame(call, invalid))?;
    let count = count.min(range.size().try_into().unwrap_or(usize::MAX));
    let (count, bits) = (limits::LIST.check(count as u64, 1)?, range.bits());
    limits::BINARY.check(count as u64, bits as usize / 8)?;
    call.charge_each(count, 1000 + bits)?;
    // The result, and the three numbers that each step of the shuffle keeps.
    limits::expect_terms(call, count, 4 * bignum::list_words(bits))?;
    source.draw(call, |generator| {
        let taken = range.take(generator, count)?;
        term::build_list(call.env, count, |i| Ok(bignum::encode(call.env, &taken[i])))
    })
}

fn take_weighted<'a>(
    call: &Call<'a>,
    mut source: Source<'a>,
    pairs: Term<'a>,
    count: usize,
) -> Result<'a> {
    let (values, weights) = weights::unzip(call, pairs, &limits::LIST)?;
    call.charge_each(values.len(), 150)?;
    limits::expect_terms(call, count.min(values.len()), 3)?;
    source.draw(call, |generator| {
        let mut taken = draw::weighted::take(generator, &weights, count)?;
        term::build_list(call.env, taken.len(), |_| {
            Ok(values[taken.next().expect("the length is exact")].term(call.env))
        })
    })
}
