//! The hypergeometric distribution.

use super::h2pe::Shapes;
use super::inversion::{Inversion, WORTH_A_TABLE};
use super::variates::CHECKED;
use crate::draw::machinery::{Entry, Law, Reader, Spec, entry};
use crate::vector::unit_float;
use rand_distr::{Distribution, Hypergeometric};
use std::cell::OnceCell;

pub const HYPERGEOMETRIC: Entry =
    entry("hypergeometric", &["Population", "Successes", "Draws"], |p| {
        // The sampler subtracts logarithms of factorials, which keeps four digits at this size.
        let population = p.count(0, 0..=10_000_000_000)?;
        let (successes, draws) = (p.count(1, 0..=population)?, p.count(2, 0..=population)?);
        // Count the rarer kind in the smaller part, so that the values start at 0.
        let (rare, part) = (successes.min(population - successes), draws.min(population - draws));
        let value = move |in_part| {
            let drawn = if part == draws { in_part } else { rare - in_part };
            if rare == successes { drawn } else { draws - drawn }
        };
        let mode = ((part + 1) as f64 * (rare + 1) as f64 / (population + 2) as f64) as u64;
        if mode >= 10 {
            let usual = Hypergeometric::new(population, successes, draws).expect(CHECKED);
            let one = move |reader: &mut Reader| usual.sample(&mut reader.rng());
            let shapes = OnceCell::new();
            let many = move |reader: &mut Reader, cells: &mut [u64]| {
                if mode >= 100 || reader.peek().len() < WORTH_A_TABLE {
                    return reader.each(cells, one);
                }
                let shapes =
                    shapes.get_or_init(|| Box::new(Shapes::new(population, rare, part, mode)));
                reader.each(cells, |reader| {
                    reader.attempt(|pairs| shapes.sample(pairs).map(value), one)
                })
            };
            return p.serve(Spec::integers(200, 2.0).of_pairs(), (one, many));
        }

        // Past 80 the probabilities are far below the 2^-53 that a draw resolves.
        let (mut cumulative, mut mass, mut total) = (Vec::new(), 1.0, 0.0);
        for x in 0..=rare.min(part).min(80) {
            total += mass;
            cumulative.push(total);
            mass *= (rare - x) as f64 * (part - x) as f64
                / ((x + 1) as f64 * (population - rare - part + x + 1) as f64);
        }
        cumulative.pop();
        p.serve(Spec::integers(40, 1.0), Small { cumulative, total, value, table: OnceCell::new() })
    });

/// For a mode below 10, `rand_distr`'s set-up overflows on ordinary parameters and takes time in
/// proportion to the population, so those cases are inverted here.
struct Small<F> {
    cumulative: Vec<f64>,
    total: f64,
    value: F,
    table: OnceCell<Inversion>,
}

impl<F: Fn(u64) -> u64> Law for Small<F> {
    fn one(&self, reader: &mut Reader) -> u64 {
        let target = reader.unit() * self.total;
        (self.value)(self.cumulative.partition_point(|&sum| sum <= target) as u64)
    }

    fn many(&self, reader: &mut Reader, cells: &mut [u64]) -> usize {
        if reader.peek().len() < WORTH_A_TABLE {
            return reader.each(cells, |reader| self.one(reader));
        }
        let table = self.table.get_or_init(|| Inversion::new(self.cumulative.clone(), self.total));
        reader.each(cells, |reader| {
            let (word, bits) = (reader.word(), reader.bits);
            (self.value)(
                table.count((word >> (bits - 8)) as u8, unit_float(word, bits) * self.total) as u64,
            )
        })
    }
}
