//! The Dirichlet distribution.

use crate::draw::continuous::gamma::shares::{self, HUGE, is_ordinary};
use crate::draw::continuous::gamma::{Gamma, LogGamma, Method as GammaMethod};
use crate::draw::machinery::{
    Distribution, Invalid, Params, Profile, Reader, refuse, try_collect, try_with_capacity,
};
use crate::draw::maths::{COLUMN, Column};
use crate::draw::methods::columns;

/// The Dirichlet distribution: a row of proportions that sum to 1. Its density is proportional to
/// the product of x_i^(alpha_i - 1), and the mean of x_i is alpha_i over the sum of the alphas.
///
/// It is drawn as one gamma variate for each component, with its alpha for the shape, divided by
/// the sum of them all.
pub struct Dirichlet {
    /// For each component, whether it is *live*, which means that its alpha is above 0. The others
    /// are always 0, and read no words.
    is_live: Vec<bool>,
    /// The number of live components. `method` has parameters for these alone.
    live: usize,
    /// Whether the live components all have the same alpha.
    is_symmetric: bool,
    method: Method,
}

enum Method {
    Gammas(Vec<Gamma>),
    /// For extreme alphas, the variates are compared through their logarithms.
    Logarithms(Vec<LogGamma>),
    /// Two or more of these alphas are huge.
    Huge(Vec<f64>),
}

impl Distribution<'_> for Dirichlet {
    const NAME: &'static str = "dirichlet";
    const PARAMS: &'static [&'static str] = &["Alphas"];
    const SET_UP_NANOS: u64 = 90;
    type Value = Vec<f64>;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let given = alphas_of_any_size(params)?;
        let mut alphas = try_with_capacity::<f64>(given.len())?;
        alphas.extend(given.iter().filter(|&&alpha| alpha > 0.0));
        let (live, each) = (alphas.len(), alphas.iter().copied());
        let is_symmetric = each.clone().all(|alpha| alpha == alphas[0]);
        let method = if live > 1 && each.clone().all(is_ordinary) {
            Method::Gammas(try_collect(each.map(|alpha| Gamma::with(alpha, 1.0)))?)
        } else if each.clone().filter(|&alpha| alpha > HUGE).count() < 2 {
            let factor = shares::rescaling(each.clone().fold(0.0, f64::max));
            Method::Logarithms(try_collect(each.map(|alpha| LogGamma::new(alpha * factor)))?)
        } else {
            Method::Huge(alphas)
        };
        Ok(Self {
            is_live: try_collect(given.iter().map(|&alpha| alpha > 0.0))?,
            live,
            is_symmetric,
            method,
        })
    }

    fn profile(&self) -> Profile {
        let len = self.is_live.len();
        let profile = |reads: f64| Profile::floats(100, reads / len as f64).in_rows(len);
        match &self.method {
            Method::Gammas(gammas) => {
                profile(gammas.iter().map(Gamma::reads).sum()).of_pairs().on_lanes(30)
            }
            Method::Logarithms(_) => profile(5.0 * self.live as f64),
            Method::Huge(_) => profile(2.0 * self.live as f64),
        }
    }

    fn sample(&self, reader: &mut Reader) -> Vec<f64> {
        let mut whole = vec![0.0; self.is_live.len()];
        let row = &mut whole[..self.live];
        match &self.method {
            Method::Gammas(gammas) => {
                for (x, gamma) in row.iter_mut().zip(gammas) {
                    *x = gamma.product(gamma.factors(reader)).0;
                }
                multiply_by_inverse_of_sum(row);
            }
            Method::Logarithms(gammas) => {
                row.iter_mut().zip(gammas).for_each(|(x, gamma)| *x = gamma.sample(reader));
                subtract_largest(row);
                row.iter_mut().for_each(|x| *x = libm::exp(*x));
                divide_by_sum(row);
            }
            Method::Huge(alphas) => shares::of_huge(alphas, reader, row),
        }
        self.insert_zeros(&mut whole);
        whole
    }

    /// The steps of the plain draw, each on all rows at once, with the powers, logarithms and
    /// exponentials on columns.
    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let (live, len) = (self.live, self.is_live.len());
        let room = out.len() / len * live;
        let filled = match &self.method {
            Method::Gammas(gammas) if self.is_symmetric => {
                fill_symmetric(gammas, reader, &mut out[..room])
            }
            Method::Gammas(gammas) => fill_gammas(gammas, reader, &mut out[..room]),
            Method::Logarithms(gammas) => fill_logarithms(gammas, reader, &mut out[..room]),
            Method::Huge(_) => return reader.each(out, |reader| self.sample(reader)),
        };
        self.insert_zeros(&mut out[..filled / live * len]);
        filled / live * len
    }
}

/// The alphas, which may be subnormal.
fn alphas_of_any_size<'p>(params: &Params<'p, '_>) -> Result<&'p [f64], Invalid> {
    const EXPECTED: &str = "a list of two or more numbers from 0 to 1.0e300, not all 0";
    match params.list(0, EXPECTED, |alpha| (0.0..=1e300).contains(&alpha))? {
        alphas if alphas.len() >= 2 && alphas.iter().any(|&alpha| alpha > 0.0) => Ok(alphas),
        _ => refuse(0, EXPECTED),
    }
}

impl Dirichlet {
    /// Moves the live components, which stand at the front of `rows`, to their places.
    fn insert_zeros(&self, rows: &mut [f64]) {
        let len = self.is_live.len();
        if self.live < len {
            let mut from = rows.len() / len * self.live;
            for to in (0..rows.len()).rev() {
                from -= usize::from(self.is_live[to % len]);
                rows[to] = if self.is_live[to % len] { rows[from] } else { 0.0 };
            }
        }
    }
}

/// Divides a row by its sum, as `rand_distr` does. This rounds differently from [`divide_by_sum`], so
/// exchanging the two would change released values.
#[inline(always)]
fn multiply_by_inverse_of_sum(row: &mut [f64]) {
    let inverse = 1.0 / row.iter().sum::<f64>();
    row.iter_mut().for_each(|x| *x *= inverse);
}

#[inline(always)]
fn divide_by_sum(row: &mut [f64]) {
    let sum: f64 = row.iter().sum();
    row.iter_mut().for_each(|x| *x /= sum);
}

#[inline(always)]
fn subtract_largest(row: &mut [f64]) {
    let largest = row.iter().copied().fold(f64::MIN, f64::max);
    row.iter_mut().for_each(|x| *x -= largest);
}

/// With equal alphas, the components are consecutive draws of one gamma, so its bulk draw makes them.
/// Nothing underflows at an ordinary shape, so its values are the products that the plain draw uses.
fn fill_symmetric(gammas: &[Gamma], reader: &mut Reader, out: &mut [f64]) -> usize {
    let in_bulk = gammas[0].fill(reader, out);
    let filled = in_bulk.next_multiple_of(gammas.len());
    out[in_bulk..filled].fill_with(|| gammas[0].sample(reader));
    out[..filled].chunks_exact_mut(gammas.len()).for_each(multiply_by_inverse_of_sum);
    filled
}

fn fill_gammas(gammas: &[Gamma], reader: &mut Reader, out: &mut [f64]) -> usize {
    let filled = if gammas.iter().any(|gamma| gamma.method == GammaMethod::Boosted) {
        in_columns(
            gammas,
            reader,
            out,
            #[inline(always)]
            |gamma, reader| {
                let [v, u] = gamma.factors(reader);
                [v, u, gamma.exponent]
            },
            |[v, u, exponents]| v.zip(&u.pow_each(exponents), |v, power| v * power),
        )
    } else {
        reader.each_row(
            out,
            gammas.len(),
            #[inline(always)]
            |reader, row| {
                for (v, gamma) in row.iter_mut().zip(gammas) {
                    *v = gamma.fast_factor(reader);
                }
            },
        )
    };
    for row in out[..filled].chunks_exact_mut(gammas.len()) {
        row.iter_mut().zip(gammas).for_each(|(x, gamma)| *x *= gamma.d);
        multiply_by_inverse_of_sum(row);
    }
    filled
}

fn fill_logarithms(gammas: &[LogGamma], reader: &mut Reader, out: &mut [f64]) -> usize {
    let filled = in_columns(
        gammas,
        reader,
        out,
        #[inline(always)]
        |gamma, reader| {
            let [larger, u] = gamma.factors(reader);
            [larger, u, gamma.shape]
        },
        |[larger, u, shapes]| LogGamma::values(larger, u, shapes),
    );
    let out = &mut out[..filled];
    out.chunks_exact_mut(gammas.len()).for_each(subtract_largest);
    columns::exponentiate(reader, out);
    out.chunks_exact_mut(gammas.len()).for_each(divide_by_sum);
    filled
}

/// Fills whole rows. `variates` gives three numbers for a component, and whenever a column of them
/// is full, `formula` makes the components. So a column may span several rows, or part of one.
#[inline(always)]
fn in_columns<G>(
    components: &[G],
    reader: &mut Reader,
    out: &mut [f64],
    variates: impl Fn(&G, &mut Reader) -> [f64; 3],
    formula: impl Fn(&[Column; 3]) -> Column,
) -> usize {
    let (mut columns, mut filled, mut pending) = ([Column::new(reader.path); 3], 0, 0);
    while filled + pending < out.len() && !reader.is_spent() {
        for component in components {
            for (column, variate) in columns.iter_mut().zip(variates(component, reader)) {
                column[pending % COLUMN] = variate;
            }
            pending += 1;
            if pending == COLUMN {
                out[filled..][..COLUMN].copy_from_slice(&formula(&columns).values);
                (filled, pending) = (filled + COLUMN, 0);
            }
        }
    }
    out[filled..][..pending].copy_from_slice(&formula(&columns).values[..pending]);
    filled + pending
}
