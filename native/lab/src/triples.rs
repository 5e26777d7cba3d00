//! `triples`: the paper's search for full-period shifts.

use crate::output::{Table, progress};
use crate::period::is_primitive;
use indicatif::ParallelProgressIterator;
use rayon::prelude::*;
use xorshift_core::poly::Modulus;
use xorshift_core::recurrence::Triple;

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The triples that give 128 bits a full period, among those with a coprime to b and a + b <= 64.
pub fn search() -> Vec<(Triple, Modulus<2>)> {
    let candidates: Vec<Triple> = (1..64)
        .flat_map(|a| (1..=64 - a).map(move |b| (a, b)))
        .filter(|&(a, b)| gcd(a, b) == 1)
        .flat_map(|(a, b)| (1..64).map(move |c| Triple { bits: 64, a, b, c }))
        .collect();
    (candidates.par_iter().progress_with(progress(candidates.len())))
        .map(|&triple| (triple, Modulus::characteristic(triple)))
        .filter(|(_, modulus)| is_primitive(modulus))
        .collect()
}

pub fn run() -> Table {
    let mut table = Table::new(&["a", "b", "c", "weight"]);
    for (triple, modulus) in search() {
        table.row(&[&triple.a, &triple.b, &triple.c, &modulus.weight()]);
    }
    table
}
