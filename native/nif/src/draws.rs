//! The NIFs that draw values: one, a list, or a packed binary.

use crate::call::Call;
use crate::dist::Dist;
use crate::fault::{Fault, Result};
use crate::source::Source;
use crate::term::{self, Raw};
use crate::{atoms, bignum, limits};
use rustler::{Atom, Encoder, Env, Term};
use std::mem::MaybeUninit;
use xorshift_core::draw::{self, Distribution, Kind, Packing, Sampler, Stream};
use xorshift_core::vector::Path;

/// The nanoseconds that the system may take to hand over eight fresh bytes.
const PAGING_NANOS: u64 = 1;

/// One draw of any kind from any source.
#[inline(never)]
pub fn draw<'a>(call: &Call<'a>, [source, dist]: [Term<'a>; 2]) -> Result<'a> {
    let mut source = Source::decode(source)?;
    let dist = Dist::decode(call, dist, source.algorithm())?;
    expect_draws(call, &dist, 1)?;
    source.draw(call, |stream| {
        let mut value = One(None);
        draw_terms(call.env, &dist, stream, 1, &mut value)?;
        Ok(value.0.expect("one draw was made").term(call.env))
    })
}

pub fn list<'a>(call: &Call<'a>, [source, dist, count]: [Term<'a>; 3]) -> Result<'a> {
    let (mut source, count) = (Source::decode(source)?, limits::count(count)?);
    let dist = Dist::decode(call, dist, source.algorithm())?;
    let count = expect_draws(call, &dist, count)?;
    let mut values = draw::try_with_capacity(count)?;
    source.draw(call, |stream| {
        draw_terms(call.env, &dist, stream, count, &mut values)?;
        Ok(term::make_list(call.env, &values))
    })
}

/// A collection for a single draw, which spares it an allocation.
struct One<'a>(Option<Raw<'a>>);

impl<'a> Extend<Raw<'a>> for One<'a> {
    fn extend<I: IntoIterator<Item = Raw<'a>>>(&mut self, values: I) {
        self.0 = values.into_iter().next();
    }
}

/// Checks the limits, and declares the time and memory of `count` draws made into terms.
#[inline]
fn expect_draws<'a>(call: &Call<'a>, dist: &Dist, count: u64) -> Result<'a, usize> {
    let (values, nanos, words) = match &dist.distribution {
        Distribution::Cells(sampler) => {
            let words = if matches!(sampler.kind, Kind::Float | Kind::Word) { 4 } else { 3 };
            (limits::LIST.check(count, sampler.width())?, sampler.nanos, words)
        }
        Distribution::Big(sampler) => {
            limits::BINARY.check(count, sampler.bits as usize / 8)?;
            (limits::LIST.check(count, 1)?, sampler.nanos(), bignum::list_words(sampler.bits))
        }
    };
    call.charge_each(values, nanos)?;
    limits::expect_room(call, values, words)?;
    Ok(count as usize)
}

#[inline]
fn draw_terms<'a>(
    env: Env<'a>,
    dist: &Dist<'a>,
    stream: &mut dyn Stream,
    count: usize,
    out: &mut impl Extend<Raw<'a>>,
) -> Result<'a, ()> {
    let sampler = match &dist.distribution {
        Distribution::Cells(sampler) => sampler,
        Distribution::Big(sampler) => {
            out.extend((0..count).map(|_| bignum::encode(env, &sampler.draw(stream)).into()));
            return Ok(());
        }
    };
    let Some(width) = sampler.row else {
        return sampler.draw(stream, count, |cells| {
            encode_cells(env, sampler.kind, &dist.choices, cells, out);
            Ok(())
        });
    };
    let mut row = draw::try_with_capacity(width)?;
    sampler.draw(stream, count, |cells| {
        out.extend(cells.chunks_exact(width).map(|cells| {
            row.clear();
            encode_cells(env, sampler.kind, &dist.choices, cells, &mut row);
            term::make_list(env, &row).into()
        }));
        Ok(())
    })
}

#[inline]
fn encode_cells<'a>(
    env: Env<'a>,
    kind: Kind,
    choices: &[Raw<'a>],
    cells: &[u64],
    out: &mut impl Extend<Raw<'a>>,
) {
    let cells = cells.iter().copied();
    match kind {
        Kind::Word => out.extend(cells.map(|cell| cell.encode(env).into())),
        Kind::Integer => out.extend(cells.map(|cell| (cell as i64).encode(env).into())),
        Kind::Float => out.extend(cells.map(|cell| f64::from_bits(cell).encode(env).into())),
        Kind::Boolean => {
            let booleans = [false, true].map(|boolean| boolean.encode(env).into());
            out.extend(cells.map(|cell| booleans[cell as usize]));
        }
        Kind::Index(_) => out.extend(cells.map(|cell| choices[cell as usize])),
    }
}

pub fn binary<'a>(call: &Call<'a>, [source, dist, count, name]: [Term<'a>; 4]) -> Result<'a> {
    let (mut source, count) = (Source::decode(source)?, limits::count(count)?);
    let sampler = match Dist::decode(call, dist, source.algorithm())?.distribution {
        Distribution::Cells(sampler) => sampler,
        Distribution::Big(sampler) => sampler.into_cells().map_err(|_| {
            let expected = "bounds from -2^63 to 2^63 - 1, as no packed integer is wider (u64 is for \
                            word alone, which has 64 bits on xorshift128plus; list draws any integer)";
            Fault::expected(expected, dist)
        })?,
    };
    let packing = packing(&sampler, name)?;
    if !sampler.may_fit(packing) {
        return Err(Fault::expected(
            "a packed type that holds both ends of the distribution",
            name,
        ));
    }
    let len = limits::BINARY.check(count, sampler.width() * packing.size())?;
    call.charge_each(len / packing.size(), sampler.packed_nanos())?;
    call.charge_each(len / 8, PAGING_NANOS)?;
    source.expect_binary(call, len)?;
    source.draw(call, |stream| {
        // SAFETY: `pack` initialises every byte when it succeeds.
        unsafe { term::build_binary(call.env, len, |out| Ok(sampler.pack(stream, packing, out)?)) }
    })
}

fn packing<'a>(sampler: &Sampler, name: Term<'a>) -> Result<'a, Packing> {
    let atom = |packing: &Packing| -> Atom {
        match packing {
            Packing::U64 => atoms::u64(),
            Packing::S64 => atoms::s64(),
            Packing::F64 => atoms::f64(),
            Packing::F32 => atoms::f32(),
            Packing::U8 => atoms::u8(),
            Packing::S8 => atoms::s8(),
            Packing::U16 => atoms::u16(),
            Packing::S16 => atoms::s16(),
            Packing::U32 => atoms::u32(),
            Packing::S32 => atoms::s32(),
        }
    };
    let choices = Packing::choices(sampler.kind);
    let named =
        |choice: &&Packing| term::is(name, atoms::default()) || term::is(name, atom(choice));
    choices.iter().find(named).copied().ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("{:?}", atom(choice))).collect();
        let names = names.join(" or ");
        Fault::expected(format_args!("the packed type {names} for this distribution"), name)
    })
}

pub fn bytes<'a>(call: &Call<'a>, [source, count]: [Term<'a>; 2]) -> Result<'a> {
    let mut source = Source::decode(source)?;
    let len = limits::BINARY.check(limits::count(count)?, 1)?;
    call.charge_each(len / 7, 1 + PAGING_NANOS)?;
    source.expect_binary(call, len)?;
    source.draw(call, |stream| {
        let fill = |out: &mut [MaybeUninit<u8>]| {
            draw::bytes(stream, out);
            #[cfg(feature = "test-panic")]
            assert!(len != 13, "the test-panic feature is on");
            Ok(())
        };
        // SAFETY: `draw::bytes` initialises every byte.
        unsafe { term::build_binary(call.env, len, fill) }
    })
}

pub fn vector_path<'a>(call: &Call<'a>, []: [Term<'a>; 0]) -> Result<'a> {
    Ok(term::atom(Path::active().name()).to_term(call.env))
}
