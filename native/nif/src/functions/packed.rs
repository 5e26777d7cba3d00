//! The NIFs that draw into a binary.

use crate::source::Source;
use crate::values::dist::TermSampler;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::{Atom, Term};
use std::mem::MaybeUninit;
use xorshift_core::draw::{self, AnySampler, Packing, Sampler};
use xorshift_core::vector::Path;

/// The estimated nanoseconds of page faults for each eight bytes of a new binary.
const PAGING_NANOS: u64 = 1;

pub fn binary<'a>(call: &Call<'a>, [source, dist, count, name]: [Term<'a>; 4]) -> Result<'a> {
    let (source, count) = (Source::decode(source)?, limits::count(count)?);
    let sampler = match TermSampler::decode(call, dist, source.algorithm)?.sampler {
        AnySampler::Cells(sampler) => sampler,
        AnySampler::Big(sampler) => sampler.into_cells().map_err(|_| {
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
            .map(Raw::from)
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
        let names: Vec<_> = choices.iter().map(|choice| format!("`{:?}`", atom(choice))).collect();
        let names = names.join(" or ");
        Fault::expected(format_args!("the packed type {names} for this distribution"), name)
    })
}

pub fn bytes<'a>(call: &Call<'a>, [source, count]: [Term<'a>; 2]) -> Result<'a> {
    let source = Source::decode(source)?;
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
        unsafe { term::build_binary(call.env, len, fill) }.map(Raw::from)
    })
}

pub fn vector_path<'a>(call: &Call<'a>, []: [Term<'a>; 0]) -> Result<'a> {
    Ok(term::atom(Path::active().name()).to_term(call.env))
}
