//! Dirichlet: gamma variates over their sum.

use super::continuous::{Continuous, FEW};
use super::gamma::{Gamma, LogGamma};
use super::variates::normal;
use crate::draw::machinery::{
    DrawError, Entry, Reader, Sampler, Spec, entry, try_collect, try_with_capacity,
};
use crate::draw::maths::{COLUMN, Column, Floats, Scalar};

pub const DIRICHLET: Entry = entry("dirichlet", &["Alphas"], |p| {
    let alphas = p.shapes(0)?;
    // A component with an alpha of 0 is 0 and reads nothing, so the others are drawn without it.
    let mut live = try_with_capacity(alphas.len())?;
    live.extend(alphas.iter().filter(|&&alpha| alpha > 0.0));
    let is_live = try_collect(alphas.iter().map(|&alpha| alpha > 0.0))?;
    let (spec, rows) = (Spec::floats(100, 1.0).in_rows(alphas.len()), Rows::new(&live)?);
    let (len, reads) = (live.len(), rows.reads() / alphas.len() as f64);
    let spec = Spec { reads, paired: matches!(rows, Rows::Plain(_)), ..spec };
    p.keep(Sampler::new(spec, move |reader, cells| {
        let most = cells.len() / is_live.len();
        let count = rows.fill(reader, &mut cells[..most * len]) / len;
        if len < is_live.len() {
            let mut from = count * len;
            for to in (0..count * is_live.len()).rev() {
                from -= usize::from(is_live[to % is_live.len()]);
                cells[to] = if is_live[to % is_live.len()] { cells[from] } else { 0 };
            }
        }
        count * is_live.len()
    }))
});

/// Outside these shapes a plain variate underflows, or loses precision.
pub fn is_ordinary(shape: f64) -> bool {
    shape > 0.1 && shape <= 1e9
}

/// Above this shape the logarithm of a variate keeps fewer than four digits of its spread.
pub const HUGE: f64 = 1e20;

enum Rows {
    Plain(Vec<Gamma>),
    /// Compared through their logarithms.
    Logarithms(Vec<LogGamma>),
    /// Two or more are huge.
    Narrow(Vec<f64>),
}

impl Rows {
    fn new(alphas: &[f64]) -> Result<Self, DrawError> {
        let alphas = alphas.iter().copied();
        Ok(if alphas.len() > 1 && alphas.clone().all(is_ordinary) {
            Self::Plain(try_collect(alphas.map(|alpha| Gamma::new(alpha, 1.0)))?)
        } else if alphas.clone().filter(|&alpha| alpha > HUGE).count() < 2 {
            Self::Logarithms(try_collect(alphas.map(LogGamma::new))?)
        } else {
            Self::Narrow(try_collect(alphas)?)
        })
    }

    fn reads(&self) -> f64 {
        match self {
            Self::Plain(gammas) => gammas.iter().map(Gamma::reads).sum(),
            Self::Logarithms(gammas) => 5.0 * gammas.len() as f64,
            Self::Narrow(alphas) => 2.0 * alphas.len() as f64,
        }
    }

    fn fill(&self, reader: &mut Reader, cells: &mut [u64]) -> usize {
        match self {
            Self::Plain(gammas) => plain(gammas, reader, cells),
            Self::Logarithms(gammas) => by_logarithms(gammas, reader, cells),
            Self::Narrow(alphas) => {
                let len = alphas.len();
                len * reader.times(cells.len() / len, |reader, i| {
                    narrow(alphas, reader, &mut cells[i * len..][..len])
                })
            }
        }
    }
}

/// Fills whole rows until the block is spent, a column of cells at a time. `variates` gives three
/// numbers for a component, and `formula` makes the cells of them.
#[inline(always)]
fn in_columns<G>(
    components: &[G],
    reader: &mut Reader,
    cells: &mut [u64],
    variates: impl Fn(&G, &mut Reader) -> [f64; 3],
    formula: impl Fn(&[Column; 3], &mut [u64]),
) -> usize {
    let (mut columns, mut filled, len) = ([Column::new(reader.path); 3], 0, components.len());
    let mut pending = 0;
    reader.times(
        cells.len() / len,
        #[inline(always)]
        |reader, _| {
            for component in components {
                for (column, variate) in columns.iter_mut().zip(variates(component, reader)) {
                    column[pending % COLUMN] = variate;
                }
                pending += 1;
                if pending == COLUMN {
                    formula(&columns, &mut cells[filled..][..COLUMN]);
                    (filled, pending) = (filled + COLUMN, 0);
                }
            }
        },
    );
    formula(&columns, &mut cells[filled..][..pending]);
    filled + pending
}

/// Sets the cells from a formula on lanes, or for a few of them from the same one by one.
#[inline(always)]
fn set(cells: &mut [u64], many: impl FnOnce() -> Column, one: impl Fn(usize) -> f64) {
    if cells.len() < FEW {
        cells.iter_mut().enumerate().for_each(|(i, cell)| *cell = one(i).to_bits());
    } else {
        cells.iter_mut().zip(many().values).for_each(|(cell, value)| *cell = value.to_bits());
    }
}

#[inline(always)]
fn update(row: &mut [u64], change: impl Fn(f64) -> f64) {
    row.iter_mut().for_each(|cell| *cell = change(f64::from_bits(*cell)).to_bits());
}

#[inline(always)]
fn sum(row: &[u64]) -> f64 {
    row.iter().map(|&cell| f64::from_bits(cell)).sum()
}

fn plain(gammas: &[Gamma], reader: &mut Reader, cells: &mut [u64]) -> usize {
    let boosted = gammas.iter().any(|gamma| gamma.exponent > 0.0);
    let filled = in_columns(
        gammas,
        reader,
        cells,
        #[inline(always)]
        |gamma, reader| {
            let [cube, u] = gamma.variates(reader);
            [cube, u, gamma.exponent]
        },
        |[cubes, us, exponents], cells| {
            let many =
                || if boosted { cubes.zip(&us.pow_each(exponents), |a, b| a * b) } else { *cubes };
            set(cells, many, |i| cubes[i] * libm::pow(us[i], exponents[i]));
        },
    );
    for row in cells[..filled].chunks_exact_mut(gammas.len()) {
        for (cell, gamma) in row.iter_mut().zip(gammas) {
            *cell = (f64::from_bits(*cell) * gamma.d).to_bits();
        }
        let inverse = 1.0 / sum(row);
        update(row, |x| x * inverse);
    }
    filled
}

fn by_logarithms(gammas: &[LogGamma], reader: &mut Reader, cells: &mut [u64]) -> usize {
    let filled = in_columns(
        gammas,
        reader,
        cells,
        #[inline(always)]
        |gamma, reader| {
            let [larger, u] = gamma.variates(reader);
            [larger, u, gamma.shape]
        },
        |[larger, us, shapes], cells| {
            let many =
                || larger.log().zip(&us.log().zip(shapes, |u, shape| u / shape), |a, b| a + b);
            set(cells, many, |i| libm::log(larger[i]) + libm::log(us[i]) / shapes[i]);
        },
    );
    let (cells, mut column) = (&mut cells[..filled], Column::new(reader.path));
    for row in cells.chunks_exact_mut(gammas.len()) {
        let largest = row.iter().fold(f64::MIN, |largest, &cell| largest.max(f64::from_bits(cell)));
        update(row, |x| x - largest);
    }
    for chunk in cells.chunks_mut(COLUMN) {
        column.values.iter_mut().zip(&*chunk).for_each(|(x, &cell)| *x = f64::from_bits(cell));
        set(chunk, || column.exp(), |i| libm::exp(column[i]));
    }
    for row in cells.chunks_exact_mut(gammas.len()) {
        let sum = sum(row);
        update(row, |x| x / sum);
    }
    filled
}

/// One row with huge alphas. Such a variate is its alpha plus a normal deviation, and the deviations
/// are kept apart until the last sum, so that none is lost to rounding.
pub fn narrow(alphas: &[f64], reader: &mut Reader, row: &mut [u64]) {
    let (total, mut excess) = (alphas.iter().sum::<f64>(), 0.0);
    for (cell, &alpha) in row.iter_mut().zip(alphas) {
        let part = if alpha > HUGE {
            alpha.sqrt() * normal(reader) / total
        } else {
            let gamma = LogGamma::new(alpha);
            let [larger, u] = gamma.variates(reader).map(Scalar::new);
            excess -= alpha / total;
            gamma.formula(&larger, &u).exp().value / total
        };
        excess += part;
        *cell = part.to_bits();
    }
    for (cell, &alpha) in row.iter_mut().zip(alphas) {
        let (mean, part) = (if alpha > HUGE { alpha / total } else { 0.0 }, f64::from_bits(*cell));
        *cell = (mean + (part - mean * excess) / (1.0 + excess)).to_bits();
    }
}
