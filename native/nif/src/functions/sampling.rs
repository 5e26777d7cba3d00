//! The NIFs that pick among the caller's terms: shuffles and samples.

use crate::source::Source;
use crate::source::interruptible::Interruptible;
use crate::values::bignum;
use crate::values::dist::DistTerm;
use crate::values::weights::{self, Buffer};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::{Encoder, Term};
use xorshift_core::draw::{self, Range, shuffle::shuffle_front};

/// The number of small terms that are made between two checks that the caller is alive.
const TERMS_PER_CHECK: usize = 4096;

pub fn shuffle<'a>(call: &Call<'a>, [source, from]: [Term<'a>; 2]) -> Result<'a> {
    let source = Source::decode(source)?;
    match term::fields(from) {
        Some([tag, _, _, _]) if term::is(tag, atoms::integer()) => {
            take_range(call, source, from, usize::MAX)
        }
        _ => take_listed(call, source, from, usize::MAX),
    }
}

pub fn rand_shuffle<'a>(call: &Call<'a>, [source, list]: [Term<'a>; 2]) -> Result<'a> {
    let source = Source::decode(source)?;
    let mut items = decode_list(call, list)?;
    call.charge_each(items.len(), 30)?;
    limits::check_memory(call, items.len(), 2)?;
    source.draw(call, |stream| {
        draw::rand_shuffle(stream, &mut items)?;
        Ok(term::make_list(call.env, &items).into())
    })
}

pub fn take<'a>(call: &Call<'a>, [source, from, count]: [Term<'a>; 3]) -> Result<'a> {
    let source = Source::decode(source)?;
    let count = limits::count(count)?.try_into().unwrap_or(usize::MAX);
    let tagged = |raw: &Raw<'a>, tag| term::is(raw.term(call.env), tag);
    match term::tuple(from) {
        Some([tag, pairs]) if tagged(tag, atoms::weighted()) => {
            let buffers = (&mut Buffer::new(*pairs), &mut Buffer::new(0.0));
            let (values, weights) =
                weights::unzip(call, pairs.term(call.env), &limits::LIST, buffers)?;
            take_weighted(call, source, values, weights, count)
        }
        Some(&[tag, values, table]) if tagged(&tag, atoms::weighted()) => {
            let (values, weights) =
                weights::weights_of_prepared(call, [values, table].map(|raw| raw.term(call.env)))?;
            take_weighted(call, source, values, &weights, count)
        }
        Some([tag, ..]) if tagged(tag, atoms::integer()) => take_range(call, source, from, count),
        _ => take_listed(call, source, from, count),
    }
}

fn decode_list<'a>(call: &Call<'a>, list: Term<'a>) -> Result<'a, Vec<Raw<'a>>> {
    limits::elements(call, list, &limits::LIST)?
        .ok_or_else(|| Fault::expected("a proper list", list))
}

fn take_listed<'a>(
    call: &Call<'a>,
    source: Source<'a>,
    list: Term<'a>,
    count: usize,
) -> Result<'a> {
    let mut items = decode_list(call, list)?;
    let count = count.min(items.len());
    limits::check_memory(call, count, 2)?;
    source.draw(call, |stream| {
        shuffle_front(stream, &mut items, count)?;
        Ok(term::make_list(call.env, &items[..count]).into())
    })
}

/// The number of integers in a range. This is native because the VM's division of huge integers does
/// not yield, and would block a normal scheduler.
pub fn range_size<'a>(call: &Call<'a>, [range]: [Term<'a>; 1]) -> Result<'a> {
    Ok(bignum::encode(call.env, &decode_range(call, range)?.size().clone().into()))
}

fn decode_range<'a>(call: &Call<'a>, range: Term<'a>) -> Result<'a, Range> {
    let parsed = DistTerm::find(range).filter(|parsed| parsed.entry.name == "integer");
    let parsed = parsed.ok_or_else(|| Fault::expected("a range", range))?;
    Range::new(&parsed.params(call)?[..parsed.args.len()])
        .map_err(|invalid| parsed.blame(call, invalid))
}

fn take_range<'a>(
    call: &Call<'a>,
    source: Source<'a>,
    range: Term<'a>,
    count: usize,
) -> Result<'a> {
    let range = decode_range(call, range)?;
    let count = count.min(range.size().try_into().unwrap_or(usize::MAX));
    let (count, bits) = (limits::LIST.check(count as u64, 1)?, range.bits());
    if range.is_worth_listing(count) {
        call.charge_each(count, 30)?;
        limits::check_memory(call, count, if bits < 60 { 2 } else { 4 })?;
        return source.draw(call, |stream| {
            let taken = range.take_listed(stream, count)?;
            list_of(call, TERMS_PER_CHECK, taken.iter().map(|integer| integer.encode(call.env)))
        });
    }
    limits::BINARY.check(count as u64, bits as usize / 8)?;
    call.charge_each(count, 1000 + bits)?;
    // For each integer that is taken, there must be memory for it and for the three big integers
    // that its step of the shuffle keeps.
    limits::check_memory(call, count, 4 * bignum::list_words(bits))?;
    // The work for each integer grows with its size, even where a narrow range reads only one word
    // for it. So larger integers get more frequent checks that the caller is alive.
    let per_check = (TERMS_PER_CHECK / (1 + bits as usize / 64)).max(1);
    source.draw(call, |stream| {
        let taken =
            range.take(&mut Interruptible::with_interval(stream, call, per_check), count)?;
        list_of(call, per_check, taken.iter().map(|integer| bignum::encode(call.env, integer)))
    })
}

fn take_weighted<'a>(
    call: &Call<'a>,
    source: Source<'a>,
    values: &[Raw<'a>],
    weights: &[f64],
    count: usize,
) -> Result<'a> {
    call.charge_each(values.len(), 150)?;
    limits::check_memory(call, count.min(values.len()), 3)?;
    source.draw(call, |stream| {
        let taken = draw::weighted::take(stream, weights, count)?;
        list_of(call, TERMS_PER_CHECK, taken.map(|position| values[position].term(call.env)))
    })
}

/// Makes a list of `terms`. That may take long, so it checks after every `per_check` of them that the
/// caller is alive.
fn list_of<'a>(
    call: &Call<'a>,
    per_check: usize,
    mut terms: impl ExactSizeIterator<Item = Term<'a>>,
) -> Result<'a, Raw<'a>> {
    let mut elements = draw::try_with_capacity(terms.len())?;
    while terms.len() > 0 {
        limits::stop_if_abandoned(call);
        elements.extend(terms.by_ref().take(per_check).map(Raw::from));
    }
    Ok(term::make_list(call.env, &elements).into())
}
