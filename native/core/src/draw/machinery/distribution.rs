//! The trait that every distribution implements, and the two ways to draw through it.
//!
//! [`CatalogEntry::draw_few`] makes plain draws on the spot. [`CatalogEntry::build`] keeps the distribution in a
//! [`Sampler`], which generates words ahead and has the bulk draw turn them into values.

use super::big::BigSampler;
use super::params::{Invalid, Param, Params};
use super::profile::{Kind, Profile, Value};
use super::reader::Reader;
use super::sampler::Sampler;
use super::stream::Words;
use crate::generator::Algorithm;
use crate::vector::Path;

/// A distribution. It may borrow from its parameters, for `'a`.
pub trait Distribution<'a>: Sized + 'a {
    /// Its name on the BEAM, and those of its parameters.
    const NAME: &'static str;
    const PARAMS: &'static [&'static str];

    /// `f64`, `i64` or `u64`, or a `Vec` of them if a draw is a row.
    type Value: Value;

    /// Checks the domain. It runs for every single draw too, so tables for `fill` are made there.
    fn new(params: &Params<'_, 'a>) -> Result<Self, Invalid>;

    /// What the values mean, and what a draw costs.
    fn profile(&self) -> Profile;

    /// The plain draw. This defines the values.
    fn sample(&self, reader: &mut Reader) -> Self::Value;

    /// The bulk draw: the values of [`Distribution::sample`], from the same words. It goes on until `out`
    /// is full or the reader's block is spent, and says how much of `out` it has filled.
    fn fill(&self, reader: &mut Reader, out: &mut [<Self::Value as Value>::Cell]) -> usize {
        reader.each(out, |reader| self.sample(reader))
    }
}

/// Fewer values than this don't repay the set-up of a bulk draw.
const LEAST_BULK_VALUES: usize = 10;

/// The scalar path makes plain draws only, so tests that compare paths hold `fill` to `sample`.
pub fn sampler<'a, S: Distribution<'a>>(params: &Params<'_, 'a>) -> Result<Sampler<'a>, Invalid> {
    let distribution = S::new(params)?;
    let mut profile = distribution.profile();
    if !(Path::active().is_wide() && makes_pairs_on_lanes(params.algorithm)) {
        profile.nanos_on_lanes = None;
    }
    Ok(Sampler::new(profile, move |reader, cells| {
        let out = bytemuck::cast_slice_mut(cells);
        if reader.path == Path::Scalar || out.len() < LEAST_BULK_VALUES {
            reader.each(out, |reader| distribution.sample(reader))
        } else {
            distribution.fill(reader, out)
        }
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
    let distribution = (!S::Value::IS_ROW).then(|| S::new(params).ok())??;
    let mut reader = Reader::of_words(words, params.algorithm.bits());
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
    pub(crate) sampler: for<'a> fn(&Params<'_, 'a>) -> Result<Sampler<'a>, Invalid>,
    pub(crate) few: fn(&Params, &mut dyn Words, &mut [u64]) -> Option<Kind>,
    pub(crate) big: Option<NewBig>,
}

type NewBig = fn(&Params) -> Result<BigSampler, Invalid>;

/// The [`CatalogEntry`] of a type. It is a macro since a function could not leave the type's lifetime open.
macro_rules! entry {
    ($distribution:ty) => {{
        use $crate::draw::machinery::{CatalogEntry, Distribution, draw_few, sampler};
        CatalogEntry {
            name: <$distribution>::NAME,
            params: <$distribution>::PARAMS,
            sampler: |params| sampler::<$distribution>(params),
            few: |params, words, cells| draw_few::<$distribution>(params, words, cells),
            big: None,
        }
    }};
}
pub(crate) use entry;

/// What an [`CatalogEntry`] builds.
pub enum AnySampler<'a> {
    /// Values that fit 64 bits.
    Cells(Sampler<'a>),
    /// Integers that may not.
    Big(BigSampler),
}

impl CatalogEntry {
    /// For integers of any size: what the type refuses goes to `big`, which has the last word.
    pub(crate) const fn or_big(self, big: NewBig) -> Self {
        Self { big: Some(big), ..self }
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
}
