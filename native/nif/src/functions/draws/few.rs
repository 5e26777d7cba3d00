//! The fast path for a few draws. It allocates no sampler, and reads the stream word by word.

use crate::source::Source;
use crate::values::covariance::Matrix;
use crate::values::dist::{self, DistTerm};
use crate::values::each::Lists;
use crate::values::param::MOST_PARAMS;
use crate::values::{cell, list, weights};
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::Term;
use std::mem::ManuallyDrop;
use xorshift_core::Algorithm;
use xorshift_core::draw::{self, Kind, Param, Words};

/// Draws from 1 to `MOST` values one by one. `finish` turns their terms into the result.
#[inline(always)]
pub fn draw_few<'a, const MOST: usize>(
    call: &Call<'a>,
    source: Term<'a>,
    dist: Term<'a>,
    count: u64,
    finish: impl Fn(&[Raw<'a>]) -> Raw<'a>,
) -> Result<'a> {
    let count =
        (1..=MOST as u64).contains(&count).then_some(count as usize).ok_or(Fault::Declined)?;
    let (name, args) = dist::parts(dist);
    if let [pairs] = *args
        && term::is(name, atoms::weighted())
    {
        return draw_weighted::<MOST>(call, [source.into(), pairs], count, finish);
    }
    let parsed = DistTerm::named(name, args).ok_or(Fault::Declined)?;
    // None of these parameters owns memory, so there is nothing to drop.
    let mut params = ManuallyDrop::new([const { Param::Other }; MOST_PARAMS]);
    if parsed.plain_params(call.env, &mut params).is_none() {
        return match *args {
            [_] => draw_position::<MOST>(call, source.into(), &parsed, count, finish),
            [means, matrix] if MOST == 1 && term::is(name, atoms::multivariate_normal()) => {
                draw_from_factor(call, [source.into(), means, matrix])
            }
            _ => Err(Fault::Declined),
        };
    }
    let (entry, params) = (parsed.entry, &mut params[..args.len()]);
    // `plain_params` takes any tuple for a tuple of items, `{each, List}` included. So only a call
    // that has such a parameter needs to be searched for `each`.
    if MOST > 1
        && params.iter().any(|param| matches!(param, Param::Items(_)))
        && let Some(mut lists) = Lists::find(call.env, entry.params, args)
    {
        let draw = |algorithm, words: &mut dyn Words, cells: &mut [u64]| {
            let mut kind = None;
            for cell in cells.chunks_mut(1) {
                lists.next(params)?;
                kind = Some(entry.draw_few(algorithm, params, words, cell)?);
            }
            kind.filter(|_| lists.is_spent())
        };
        return draw_plain::<MOST>(call, source, (draw, || &[]), count, finish);
    }
    let draw = |algorithm, words: &mut dyn Words, cells: &mut [u64]| {
        entry.draw_few(algorithm, params, words, cells)
    };
    draw_plain::<MOST>(call, source, (draw, || parsed.choices(call.env)), count, finish)
}

/// The part of [`draw_few`] that handles `{weighted, Pairs}`. It is not inlined, so that other
/// draws don't pay for the large buffers that it keeps on the stack.
#[inline(never)]
fn draw_weighted<'a, const MOST: usize>(
    call: &Call<'a>,
    [source, pairs]: [Raw<'a>; 2],
    count: usize,
    finish: impl Fn(&[Raw<'a>]) -> Raw<'a>,
) -> Result<'a> {
    weights::with_choice(call, pairs.term(call.env), |entry, params, values| {
        let draw = |algorithm, words: &mut dyn Words, cells: &mut [u64]| {
            entry.draw_few(algorithm, params, words, cells)
        };
        draw_plain::<MOST>(call, source.term(call.env), (draw, || values), count, finish)
    })
}

/// The part of [`draw_few`] that handles a categorical or a softmax. Their list of weights or
/// logits has to be read into a vector on the heap.
#[inline(never)]
fn draw_position<'a, const MOST: usize>(
    call: &Call<'a>,
    source: Raw<'a>,
    parsed: &DistTerm<'a>,
    count: usize,
    finish: impl Fn(&[Raw<'a>]) -> Raw<'a>,
) -> Result<'a> {
    // The list is read straight into `params`. Building the parameter elsewhere and moving it would
    // read memory that has just been written, which stalls the CPU.
    let (list, mut params) =
        (parsed.args[0].term(call.env), [Param::Numbers(Vec::with_capacity(32))]);
    let [Param::Numbers(entries)] = &mut params else { unreachable!("it was just made") };
    if !(parsed.draws_a_position() && list::append(call, list, (&limits::CHOICES, &""), entries)?) {
        return Err(Fault::Declined);
    }
    call.charge_each(entries.len(), parsed.entry.set_up_nanos())?;
    let draw = |algorithm, words: &mut dyn Words, cells: &mut [u64]| {
        parsed.entry.draw_few(algorithm, &params, words, cells)
    };
    draw_plain::<MOST>(call, source.term(call.env), (draw, || &[]), count, finish)
}

/// The part of [`draw_few`] that handles a single draw of a multivariate normal with
/// `{factor, Rows}`. A random walk makes such a call for each step.
#[inline(never)]
fn draw_from_factor<'a>(call: &Call<'a>, args: [Raw<'a>; 3]) -> Result<'a> {
    let [source, means, matrix] = args.map(|raw| raw.term(call.env));
    let rows = term::fields(matrix).filter(|[tag, _]| term::is(*tag, atoms::factor()));
    let factor = Matrix::decode(call, rows.ok_or(Fault::Declined)?[1])?.ok_or(Fault::Declined)?;
    let (source, mut numbers) =
        (Source::decode(source)?, Vec::with_capacity(factor.rows + factor.columns));
    let has_means = list::append_plain(call, means, &limits::SIDE, &mut numbers)?;
    if !has_means || numbers.len() != factor.rows || source.is_check_only() {
        return Err(Fault::Declined);
    }
    call.charge_each(factor.rows + factor.columns, 15)?;
    numbers.resize(factor.rows + factor.columns, 0.0);
    let (row, normals) = numbers.split_at_mut(factor.rows);
    source.draw_words(call, |words| {
        draw::draw_from_factor(source.algorithm, words, (&factor.entries, normals), row);
        if !row.iter().all(|value| value.is_finite()) {
            return Err(Fault::Declined);
        }
        let empty = Term::list_new_empty(call.env);
        Ok(row.iter().rfold(empty, |list, value| list.list_prepend(value)).into())
    })
}

/// Makes the draws for [`draw_few`], once the parameters are decoded. `draw` writes each value as a
/// 64-bit cell. If the values are indexes, `choices` gives the terms that they refer to.
#[inline(always)]
fn draw_plain<'a: 'c, 'c, const MOST: usize>(
    call: &Call<'a>,
    source: Term<'a>,
    (draw, choices): (
        impl FnOnce(Algorithm, &mut dyn Words, &mut [u64]) -> Option<Kind>,
        impl Fn() -> &'c [Raw<'a>],
    ),
    count: usize,
    finish: impl Fn(&[Raw<'a>]) -> Raw<'a>,
) -> Result<'a> {
    let filler = Raw::from(source);
    let source = Source::decode(source)?;
    // This path checks the parameters only as it draws, so it can't serve a call that draws
    // nothing.
    if source.is_check_only() {
        return Err(Fault::Declined);
    }
    call.charge_each(count - 1, 100)?;
    source.draw_words(
        call,
        #[inline(always)]
        |words| {
            let (cells, values) = (&mut [0; MOST][..count], &mut [filler; MOST][..count]);
            let kind = draw(source.algorithm, words, cells).ok_or(Fault::Declined)?;
            let choices = if matches!(kind, Kind::Index(_)) { choices() } else { &[] };
            for (value, &cell) in values.iter_mut().zip(&*cells) {
                *value = cell::encode(call.env, kind, choices, cell);
            }
            Ok(finish(values))
        },
    )
}
