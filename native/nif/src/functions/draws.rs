//! The NIFs that draw terms: one, or a list.
//!
//! A call first tries [`draw_few`], which allocates no sampler. If that declines or meets an
//! error, it has changed nothing, and [`draw_any`] then makes the draws or explains the error.

mod few;

use crate::source::Source;
use crate::values::samplers::Samplers;
use crate::values::{bignum, cell};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits;
use crate::vm::term::{self, Raw};
use few::draw_few;
use rustler::{Env, Term};
use xorshift_core::draw::{self, AnySampler, Kind, Stream};

/// Up to this many values, drawing them one by one is faster than setting up a bulk draw.
const MOST_PLAIN_DRAWS: usize = 24;

#[inline(always)]
pub fn draw<'a>(call: &Call<'a>, [source, dist]: [Term<'a>; 2]) -> Result<'a> {
    let only = |values: &[Raw<'a>]| values[0];
    match draw_few::<1>(call, source, dist, 1, only) {
        Err(Fault::Declined | Fault::Error(_)) => {
            draw_any(call, [source, dist].map(Raw::from), None, only)
        }
        outcome => outcome,
    }
}

pub fn list<'a>(call: &Call<'a>, [source, dist, count]: [Term<'a>; 3]) -> Result<'a> {
    let (count, all) =
        (limits::count(count)?, |values: &[Raw<'a>]| term::make_list(call.env, values).into());
    match draw_few::<MOST_PLAIN_DRAWS>(call, source, dist, count, all) {
        Err(Fault::Declined | Fault::Error(_)) => {
            draw_any(call, [source, dist].map(Raw::from), Some(count), all)
        }
        outcome => outcome,
    }
}

/// Makes any number of draws from any distribution. If `count` is `None`, it makes a single draw,
/// and refuses a parameter that is given with `each`.
#[inline(never)]
fn draw_any<'a>(
    call: &Call<'a>,
    [source, dist]: [Raw<'a>; 2],
    count: Option<u64>,
    finish: impl Fn(&[Raw<'a>]) -> Raw<'a>,
) -> Result<'a> {
    let (source, dist) = (Source::decode(source.term(call.env))?, dist.term(call.env));
    let samplers = match count {
        Some(count) => Samplers::decode(call, (dist, count), source.algorithm, None)?,
        None => Samplers::fixed(call, (dist, 1), source.algorithm)?,
    };
    check_and_charge_draws(call, &samplers, source.list_copies())?;
    let mut values = draw::try_with_capacity(count.unwrap_or(1) as usize)?;
    source.draw(call, |stream| {
        samplers.for_each(call, |sampler, count| {
            draw_terms(call.env, (sampler, &samplers.choices), stream, count as usize, &mut values)
        })?;
        Ok(finish(&values))
    })
}

/// Checks that the draws are within the limits, and declares their time. It also checks that there
/// is memory for `copies` lists of the drawn values.
#[inline]
fn check_and_charge_draws<'a>(
    call: &Call<'a>,
    samplers: &Samplers<'_, 'a>,
    copies: usize,
) -> Result<'a, ()> {
    let (mut all_values, mut all_bytes, mut all_words) = (0, 0, 0);
    samplers.for_each(call, |sampler, count| {
        let (width, nanos, words) = match sampler {
            AnySampler::Cells(sampler) => {
                let words = if matches!(sampler.kind, Kind::Float | Kind::Word) { 4 } else { 3 };
                // Each row takes a list cell of its own, whose two words are shared among its values.
                let words = words + sampler.row.map_or(0, |width| 2 / width.max(1));
                (sampler.width(), sampler.nanos, words)
            }
            AnySampler::Big(sampler) => {
                limits::BINARY.add(&mut all_bytes, count, sampler.bits as usize / 8)?;
                (1, sampler.nanos(), bignum::list_words(sampler.bits))
            }
        };
        let values = limits::LIST.add(&mut all_values, count, width)?;
        all_words = values.saturating_mul(words).saturating_add(all_words);
        call.charge_each(values, nanos)
    })?;
    limits::check_memory(call, all_words, copies)
}

fn draw_terms<'a>(
    env: Env<'a>,
    (sampler, choices): (&AnySampler, &[Raw<'a>]),
    stream: &mut dyn Stream,
    count: usize,
    out: &mut Vec<Raw<'a>>,
) -> Result<'a, ()> {
    let sampler = match sampler {
        AnySampler::Cells(sampler) => sampler,
        AnySampler::Big(sampler) => {
            out.extend((0..count).map(|_| {
                // A draw from a narrow range of huge integers reads one word, but may do
                // milliseconds of arithmetic. The stream's own check, which counts words, would
                // come too late.
                stream.check_interrupt();
                Raw::from(bignum::encode(env, &sampler.draw(stream)))
            }));
            return Ok(());
        }
    };
    let kind = sampler.kind;
    let encode = |&cell: &u64| cell::encode(env, kind, choices, cell);
    let mut row = draw::try_with_capacity(sampler.row.unwrap_or(0))?;
    sampler.draw(stream, count, |cells| {
        match sampler.row {
            None => out.extend(cells.iter().map(encode)),
            Some(width) => out.extend(cells.chunks_exact(width).map(|cells| {
                row.clear();
                row.extend(cells.iter().map(encode));
                Raw::from(term::make_list(env, &row))
            })),
        }
        Ok(())
    })
}
