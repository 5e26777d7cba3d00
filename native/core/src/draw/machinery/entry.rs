//! A distribution's entry in the catalog, and the ways to draw through it.
//!
//! [`CatalogEntry::draw_few`] makes plain draws on the spot. [`CatalogEntry::build`] keeps the distribution in a
//! [`Sampler`], which generates words ahead and has the bulk draw turn them into values.
//! [`CatalogEntry::build_each`] is for parameters that change with every draw, and
//! [`CatalogEntry::build_on_columns`] is a faster way to the same values for some distributions.

use super::big::BigSampler;
use super::distribution::Distribution;
use super::each::Passes;
use super::on_columns::{self, LoadColumn, OnColumns};
use super::pack::Packing;
use super::params::{Invalid, Param, Params};
use super::profile::{Kind, Value};
use super::reader::Reader;
use super::sampler::Sampler;
use super::stream::Words;
use crate::generator::Algorithm;
use crate::vector::Path;

/// For fewer values than this, setting up a bulk draw costs more than it saves.
const LEAST_BULK_VALUES: usize = 10;

/// Checks the parameters, and wraps the distribution in a [`Sampler`]. On the scalar path that
/// makes plain draws only, so a test that compares the paths also compares `fill` with `sample`.
pub fn sampler<'a, S: Distribution<'a>>(params: &Params<'_, 'a>) -> Result<Sampler<'a>, Invalid> {
    let distribution = S::new(params)?;
    let mut profile = distribution.profile();
    if !(Path::active().is_wide() && makes_pairs_on_lanes(params.algorithm)) {
        profile.nanos_on_lanes = None;
    }
    Ok(Sampler::new(profile, move |reader, cells| {
        let out = bytemuck::cast_slice_mut(cells);
        Ok(if reader.path == Path::Scalar || out.len() < LEAST_BULK_VALUES {
            reader.each(out, |reader| distribution.sample(reader))
        } else {
            distribution.fill(reader, out)
        })
    }))
}

/// Whether it is one of the two-word engines, whose blocks of words and of pairs are both vector fills.
fn makes_pairs_on_lanes(algorithm: Algorithm) -> bool {
    use Algorithm::*;
    matches!(algorithm, Exsss | Exsp | Xorshift116StarStar | Xorshift116Plus | Xorshift128Plus)
}

#[inline(always)]
pub fn draw_few<'a, S: Distribution<'a>>(
    params: &Params<'_, 'a>,
    words: &mut dyn Words,
    cells: &mut [u64],
) -> Option<Kind> {
    if S::Value::IS_ROW {
        return None;
    }
    let mut reader = Reader::of_words(words, params.algorithm.bits());
    if S::BUILDS_A_TABLE
        && let [cell] = cells
    {
        let (value, profile) = S::sample_once(params, &mut reader).ok()?;
        *cell = bytemuck::cast(value.cells()[0]);
        return profile.kind.check(&[*cell]).ok().map(|()| profile.kind);
    }
    let distribution = S::new(params).ok()?;
    let kind = distribution.profile().kind;
    for cell in cells {
        *cell = bytemuck::cast(distribution.sample(&mut reader).cells()[0]);
        kind.check(&[*cell]).ok()?;
    }
    Some(kind)
}

/// One distribution. A name may have several entries with different numbers of parameters.
pub struct CatalogEntry {
    /// The name.
    pub name: &'static str,
    /// The names of the parameters, in order.
    pub params: &'static [&'static str],
    pub(crate) draws_rows: bool,
    pub(crate) sampler: for<'a> fn(&Params<'_, 'a>) -> Result<Sampler<'a>, Invalid>,
    pub(crate) few: fn(&Params, &mut dyn Words, &mut [u64]) -> Option<Kind>,
    pub(crate) each: Passes,
    pub(crate) on_columns: Option<NewOnColumns>,
    pub(crate) big: Option<NewBig>,
}

type NewOnColumns = for<'a> fn(
    Algorithm,
    (usize, Option<usize>),
    LoadColumn<'a>,
    Option<Packing>,
) -> Option<Sampler<'a>>;
type NewBig = fn(&Params) -> Result<BigSampler, Invalid>;

/// The [`CatalogEntry`] of a type. This is a macro because the entry must work for every lifetime
/// of the type, and a generic function would fix one.
macro_rules! entry {
    ($distribution:ty) => {{
        use $crate::draw::machinery::{CatalogEntry, Distribution, Value, draw_few, each, sampler};
        CatalogEntry {
            name: <$distribution>::NAME,
            params: <$distribution>::PARAMS,
            draws_rows: <<$distribution as Distribution>::Value as Value>::IS_ROW,
            sampler: |params| sampler::<$distribution>(params),
            few: |params, words, cells| draw_few::<$distribution>(params, words, cells),
            each: each::Passes {
                set_up_nanos: <$distribution>::SET_UP_NANOS,
                survey: |batch, sum| each::survey::<$distribution>(batch, sum),
                fill: |batch, reader, out, packing| {
                    each::fill::<$distribution>(batch, reader, out, packing)
                },
            },
            on_columns: None,
            big: None,
        }
    }};
}
pub(crate) use entry;

/// What a [`CatalogEntry`] builds.
pub enum AnySampler<'a> {
    /// Values that fit 64 bits.
    Cells(Sampler<'a>),
    /// Integers that may not.
    Big(BigSampler),
}

impl CatalogEntry {
    /// Adds a sampler for integers of any size. Parameters that the type refuses are passed to
    /// `big`, and the caller gets its sampler or its error.
    pub(crate) const fn or_big(self, big: NewBig) -> Self {
        Self { big: Some(big), ..self }
    }

    /// Adds the draws of [`CatalogEntry::build_on_columns`]. `S` is the entry's own type.
    pub(crate) const fn on_columns<const N: usize, S: OnColumns<N>>(self) -> Self {
        Self { on_columns: Some(on_columns::sampler::<N, S>), ..self }
    }

    /// Whether a draw is a row of numbers.
    pub fn draws_rows(&self) -> bool {
        self.draws_rows
    }

    /// Checks `values`, and prepares to draw from generators of `algorithm`.
    ///
    /// # Panics
    ///
    /// If there is not one value for each parameter.
    pub fn build<'a>(
        &self,
        algorithm: Algorithm,
        values: &[Param<'a>],
    ) -> Result<AnySampler<'a>, Invalid> {
        assert_eq!(values.len(), self.params.len());
        let params = Params { values, algorithm };
        match ((self.sampler)(&params), self.big) {
            (Err(_), Some(big)) => big(&params).map(AnySampler::Big),
            (sampler, _) => sampler.map(AnySampler::Cells),
        }
    }

    /// Fills `cells` with plain draws from the `words` of `algorithm`. It gives `None` for rows, big
    /// integers, and anything that is an error: [`CatalogEntry::build`] draws or explains those.
    ///
    /// # Panics
    ///
    /// If there are fewer values than parameters.
    #[inline(always)]
    pub fn draw_few(
        &self,
        algorithm: Algorithm,
        values: &[Param],
        words: &mut dyn Words,
        cells: &mut [u64],
    ) -> Option<Kind> {
        (self.few)(&Params { values, algorithm }, words, cells)
    }

    /// A generous estimate of the nanoseconds that [`CatalogEntry::build_each`] takes for a draw. If
    /// a parameter is a list, this is the time for each of its entries, in [`CatalogEntry::build`] too.
    pub fn set_up_nanos(&self) -> u64 {
        self.each.set_up_nanos
    }

    /// Prepares `count` draws that each have their own parameters. The values are those of single
    /// draws. The sampler is spent after `count` of them, and panics if it is asked for more.
    ///
    /// `shared` has one value for each parameter. `load` gets the position of a draw, and copies of
    /// `shared` for that draw and some that follow, and overwrites the parameters that vary. It must
    /// give the same ones each time. A list that varies should be as long in `shared` as the longest
    /// of its values. `packing` is the type that the values will be packed as, if any.
    ///
    /// It gives `None` for no draws, rows of different lengths, choices, big integers, a covariance that
    /// is not factored, and anything that is an error:
    /// [`CatalogEntry::build`] draws or explains those one by one.
    pub fn build_each<'a>(
        &self,
        algorithm: Algorithm,
        (shared, count): (&[Param<'a>], usize),
        load: impl Fn(usize, &mut [Param<'a>]) + 'a,
        packing: Option<Packing>,
    ) -> Option<Sampler<'a>> {
        if shared.len() != self.params.len() {
            return None;
        }
        self.each.sampler(algorithm, (shared, count), load, packing)
    }

    /// The draws of [`CatalogEntry::build_each`], from parameters that are loaded as arrays of floats.
    /// If the parameters are lists, every one has `list_len` entries.
    ///
    /// It gives `None` unless the distribution has such a method, and the parameters of every draw are
    /// within the range that the method takes. The scalar path never has it.
    pub fn build_on_columns<'a>(
        &self,
        algorithm: Algorithm,
        (count, list_len): (usize, Option<usize>),
        load: LoadColumn<'a>,
        packing: Option<Packing>,
    ) -> Option<Sampler<'a>> {
        let build = self.on_columns.filter(|_| count > 0 && Path::active() != Path::Scalar)?;
        build(algorithm, (count, list_len), load, packing)
    }
}
