//! The NIFs that draw into a binary.

use crate::source::Source;
use crate::values::packing;
use crate::values::samplers::Samplers;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::Term;
use std::mem::MaybeUninit;
use xorshift_core::draw::{self, AnySampler, Packing, Sampler};
use xorshift_core::vector::Path;

/// The estimated nanoseconds of page faults for each eight bytes of a new binary.
const PAGING_NANOS: u64 = 1;

pub fn binary<'a>(call: &Call<'a>, [source, dist, count, name]: [Term<'a>; 4]) -> Result<'a> {
    let (source, count) = (Source::decode(source)?, limits::count(count)?);
    let asked = packing::find(name, &packing::ALL);
    let samplers = Samplers::decode(call, (dist, count), source.algorithm, asked)?;
    let mut len = 0;
    for_each_packed(call, &samplers, [dist, name], |sampler, packing, count| {
        let bytes = limits::BINARY.add(&mut len, count, sampler.width() * packing.size())?;
        call.charge_each(bytes / packing.size(), sampler.packed_nanos())
    })?;
    call.charge_each(len / 8, PAGING_NANOS)?;
    source.check_binary_memory(call, len)?;
    source.draw(call, |stream| {
        let fill = |mut out: &mut [MaybeUninit<u8>]| {
            for_each_packed(call, &samplers, [dist, name], |sampler, packing, count| {
                let bytes = count as usize * sampler.width() * packing.size();
                let part = out.split_off_mut(..bytes).expect("the length is the sum of these");
                Ok(sampler.pack(stream, packing, part)?)
            })?;
            assert!(out.is_empty(), "the length is the sum of the parts");
            Ok(())
        };
        // SAFETY: the parts cover the binary, and `pack` initialises every byte when it succeeds.
        unsafe { term::build_binary(call.env, len, fill) }.map(Raw::from)
    })
}

/// Hands each sampler to `visit`, with the packed type that `name` stands for and the number of
/// draws to make. It refuses a sampler whose values that type can't hold.
fn for_each_packed<'a>(
    call: &Call<'a>,
    samplers: &Samplers<'_, 'a>,
    [dist, name]: [Term<'a>; 2],
    mut visit: impl FnMut(&Sampler, Packing, u64) -> Result<'a, ()>,
) -> Result<'a, ()> {
    samplers.for_each(call, |sampler, count| {
        let sampler = match sampler {
            AnySampler::Cells(sampler) => sampler,
            AnySampler::Big(sampler) => &sampler.clone().into_cells().map_err(|_| {
                let expected = "bounds from -2^63 to 2^63 - 1, as no packed integer is wider (u64 is \
                                for word alone, which has 64 bits on xorshift128plus; list draws any \
                                integer)";
                Fault::expected(expected, dist)
            })?,
        };
        visit(sampler, packing_for(sampler, name)?, count)
    })
}

fn packing_for<'a>(sampler: &Sampler, name: Term<'a>) -> Result<'a, Packing> {
    let choices = Packing::choices(sampler.kind);
    let named = if term::is(name, atoms::default()) {
        Some(choices[0])
    } else {
        packing::find(name, choices)
    };
    let packing = named.ok_or_else(|| {
        let names = packing::names(choices);
        Fault::expected(format_args!("the packed type {names} for this distribution"), name)
    })?;
    if !sampler.may_fit(packing) {
        return Err(Fault::expected(
            "a packed type that holds both ends of the distribution",
            name,
        ));
    }
    Ok(packing)
}

pub fn bytes<'a>(call: &Call<'a>, [source, count]: [Term<'a>; 2]) -> Result<'a> {
    let source = Source::decode(source)?;
    let len = limits::BINARY.check(limits::count(count)?, 1)?;
    call.charge_each(len / 7, 1 + PAGING_NANOS)?;
    source.check_binary_memory(call, len)?;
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
