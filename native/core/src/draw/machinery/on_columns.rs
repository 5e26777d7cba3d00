//! Bulk draws in which every draw has parameters of its own, and all of them are usual.
//!
//! `each.rs` sets a distribution up twice for each draw. Here a parameter comes as an array of floats, with
//! one for each of several draws, or one list after another. The first pass only compares those with the ends of a range, and the
//! second makes all their draws together, both on vector lanes. If a single draw's parameters are
//! unusual, the whole call is left to `each.rs`, which defines the values and the errors.

use super::distribution::Distribution;
use super::pack::Packing;
use super::params::{Param, Params};
use super::profile::{Bounds, Profile, Value};
use super::reader::Reader;
use super::sampler::Sampler;
use crate::generator::Algorithm;
use crate::vector::Path;
use std::array;
use std::cell::RefCell;

/// The floats of a parameter that are loaded at a time. Those stay in the first-level cache.
const BATCH: usize = 1024;

/// A distribution with `N` parameters that can be drawn so.
pub trait OnColumns<const N: usize>: Distribution<'static> {
    /// Parameters whose profile holds for all usual ones. For a list, this is each of its entries.
    const TYPICAL: [f64; N];

    /// Whether [`OnColumns::fill_each`] takes these parameters, which may be infinite or NaN. It must not
    /// be true of any that [`Distribution::new`] refuses, and should have no branch.
    fn is_usual(params: [f64; N]) -> bool;

    /// Whether lists whose entries are all usual are usual as wholes too.
    fn are_usual_lists(&self, _params: [&[f64]; N]) -> bool {
        true
    }

    /// As [`Distribution::fill`], where draw i has number i or list i of every array. The arrays have one
    /// for each cell of `out`. `self` has the typical parameters, with lists as long as these.
    fn fill_each(&self, params: [&[f64]; N], reader: &mut Reader, out: &mut Cells<Self>) -> usize;
}

type Cells<S> = [<<S as Distribution<'static>>::Value as Value>::Cell];

/// A distribution whose draw is a standard variate and then a formula. The variates are made by its
/// ordinary bulk draw, and the formula is applied on lanes.
pub trait Formula<const N: usize>: Distribution<'static, Value = f64> {
    /// The parameters at which the value is the variate itself, bit for bit. An offset is -0.0 there,
    /// since adding 0.0 would lose the sign of a zero.
    const STANDARD: [f64; N];

    /// As [`OnColumns::is_usual`].
    fn is_usual(params: [f64; N]) -> bool;

    /// The value that [`Distribution::sample`] makes of the variate `x`.
    fn apply(params: [f64; N], x: f64) -> f64;
}

impl<const N: usize, S: Formula<N>> OnColumns<N> for S {
    const TYPICAL: [f64; N] = S::STANDARD;

    #[inline(always)]
    fn is_usual(params: [f64; N]) -> bool {
        <S as Formula<N>>::is_usual(params)
    }

    fn fill_each(&self, params: [&[f64]; N], reader: &mut Reader, out: &mut [f64]) -> usize {
        let filled = self.fill(reader, out);
        reader.path.widen(
            #[inline(always)]
            || {
                for (x, params) in out[..filled].iter_mut().zip(by_draw(params, filled)) {
                    *x = S::apply(params, *x);
                }
            },
        );
        filled
    }
}

/// The parameters of each of the first `count` draws.
#[inline(always)]
pub fn by_draw<const N: usize>(
    params: [&[f64]; N],
    count: usize,
) -> impl Iterator<Item = [f64; N]> {
    // With arrays of a known length the loop has no bounds checks, and so can run on lanes.
    let params: [&[f64]; N] = array::from_fn(|k| &params[k][..count]);
    (0..count).map(move |i| array::from_fn(|k| params[k][i]))
}

/// A function that gets the index of a parameter and the position of a draw, and fills an array with
/// that parameter of that draw and of those that follow. It writes NaN for what is no number.
pub type LoadColumn<'a> = Box<dyn Fn(usize, usize, &mut [f64]) + 'a>;

/// The sampler that `CatalogEntry::build_on_columns` describes.
pub fn sampler<'a, const N: usize, S: OnColumns<N>>(
    algorithm: Algorithm,
    (count, list_len): (usize, Option<usize>),
    load: LoadColumn<'a>,
    packing: Option<Packing>,
) -> Option<Sampler<'a>> {
    let width = list_len.map_or(Some(1), |len| (1..=BATCH).contains(&len).then_some(len))?;
    let param = |x| list_len.map_or(Param::Float(x), |len| Param::Numbers(vec![x; len]));
    let typical = S::new(&Params { values: &S::TYPICAL.map(param), algorithm }).ok()?;
    let profile = typical.profile();
    // Rounding to `f32` must keep each value within its own bounds, which only `each.rs` does.
    let bounds = match profile.bounds {
        Bounds::HalfOpen(..) if packing == Some(Packing::F32) => return None,
        Bounds::HalfOpen(..) => Bounds::None,
        bounds => bounds,
    };
    let at_once = count.min(BATCH / width);
    let mut batch = Batch { load, width, columns: array::from_fn(|_| vec![0.0; at_once * width]) };
    for position in (0..count).step_by(at_once) {
        let params = batch.load(position, (count - position).min(at_once));
        let unusual = Path::active().widen(
            #[inline(always)]
            || {
                by_draw(params, params[0].len())
                    .fold(0, |any, params| any | u64::from(!S::is_usual(params)))
            },
        );
        if unusual != 0 || !typical.are_usual_lists(params) {
            return None;
        }
    }

    let nanos = profile.nanos + 2 * width as u64;
    let progress = RefCell::new((0, batch));
    Some(Sampler::new(
        Profile { nanos, nanos_on_lanes: None, bounds, ..profile },
        move |reader, cells| {
            let (position, batch) = &mut *progress.borrow_mut();
            assert!(cells.len() <= count - *position, "every draw needs its parameters");
            let len = cells.len().min(at_once);
            let out = bytemuck::cast_slice_mut(&mut cells[..len]);
            let filled = typical.fill_each(batch.load(*position, len), reader, out);
            *position += filled;
            Ok(filled)
        },
    ))
}

/// The memory for the parameters of a batch, and the way to fill it.
struct Batch<'a, const N: usize> {
    load: LoadColumn<'a>,
    /// The floats that a parameter has for one draw.
    width: usize,
    columns: [Vec<f64>; N],
}

impl<const N: usize> Batch<'_, N> {
    fn load(&mut self, position: usize, draws: usize) -> [&[f64]; N] {
        let len = draws * self.width;
        for (index, column) in self.columns.iter_mut().enumerate() {
            (self.load)(index, position, &mut column[..len]);
        }
        self.columns.each_ref().map(|column| &column[..len])
    }
}
