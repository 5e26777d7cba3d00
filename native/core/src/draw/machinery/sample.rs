//! The trait that every distribution implements, and the two ways to draw through it.
//!
//! [`Entry::draw_few`] makes plain draws on the spot. [`Entry::build`] keeps the distribution in a
//! [`Sampler`], which generates words ahead and has the bulk draw turn them into values.

use super::big::BigSampler;
use super::params::{Invalid, Param, Params};
use super::reader::Reader;
use super::sampler::Sampler;
use super::spec::{Kind, Spec, Value};
use super::stream::Words;
use crate::generator::Algorithm;
use crate::vector::Path;

/// A distribution. It may borrow from its parameters, for `'a`.
pub trait Sample<'a>: Sized + 'a {
    /// Its name on the BEAM, and those of its parameters.
    const NAME: &'static str;
    const PARAMS: &'static [&'static str];

    /// `f64`, `i64` or `u64`, or a `Vec` of them if a draw is a row.
    type Value: Value;

    /// Checks the domain. It runs for every single draw too, so tables for `fill` are made there.
    fn new(params: &Params<'_, 'a>) -> Result<Self, Invalid>;

    /// What the values mean, and what a draw costs.
    fn spec(&self) -> Spec;

    /// The plain draw. This defines the values.
    fn sample(&self, reader: &mut Reader) -> Self::Value;

    /// The bulk draw: the values of [`Sample::sample`], from the same words. It goes on until `out`
    /// is full or the reader's block is spent, and says how much of `out` it has filled.
    fn fill(&self, reader: &mut Reader, out: &mut [<Self::Value as Value>::Cell]) -> usize {
        reader.each(out, |reader| self.sample(reader))
    }
}

/// Fewer values than this don't repay the set-up of a bulk draw.
const FEW: usize = 10;

/// The scalar path makes plain draws only, so tests that compare paths hold `fill` to `sample`.
pub fn sampler<'a, S: Sample<'a>>(params: &Params<'_, 'a>) -> Result<Sampler<'a>, Invalid> {
    let distribution = S::new(params)?;
    Ok(Sampler::new(distribution.spec(), move |reader, cells| {
        let out = bytemuck::cast_slice_mut(cells);
        if reader.path == Path::Scalar || out.len() < FEW {
            reader.each(out, |reader| distribution.sample(reader))
        } else {
            distribution.fill(reader, out)
        }
    }))
}

#[inline(always)]
pub fn draw_few<'a, S: Sample<'a>>(
    params: &Params<'_, 'a>,
    words: &mut dyn Words,
    cells: &mut [u64],
) -> Option<Kind> {
    let distribution = (!S::Value::IS_ROW).then(|| S::new(params).ok())??;
    let mut reader = Reader::of_words(words, params.algorithm.bits());
    let kind = distribution.spec().kind;
    for cell in cells {
        *cell = bytemuck::cast(distribution.sample(&mut reader).cells()[0]);
        kind.check(&[*cell]).ok()?;
    }
    Some(kind)
}

/// One distribution. A name may have several entries with different numbers of parameters.
pub struct Entry {
    /// The name.
    pub name: &'static str,
    /// The names of the parameters, in order.
    pub params: &'static [&'static str],
    pub(crate) sampler: for<'a> fn(&Params<'_, 'a>) -> Result<Sampler<'a>, Invalid>,
    pub(crate) few: fn(&Params, &mut dyn Words, &mut [u64]) -> Option<Kind>,
    pub(crate) big: Option<NewBig>,
}

type NewBig = fn(&Params) -> Result<BigSampler, Invalid>;

/// The [`Entry`] of a type. It is a macro since a function could not leave the type's lifetime open.
macro_rules! entry {
    ($distribution:ty) => {{
        use $crate::draw::machinery::{Entry, Sample, draw_few, sampler};
        Entry {
            name: <$distribution>::NAME,
            params: <$distribution>::PARAMS,
            sampler: |params| sampler::<$distribution>(params),
            few: |params, words, cells| draw_few::<$distribution>(params, words, cells),
            big: None,
        }
    }};
}
pub(crate) use entry;

/// What an [`Entry`] builds.
pub enum Distribution<'a> {
    /// Values that fit 64 bits.
    Cells(Sampler<'a>),
    /// Integers that may not.
    Big(BigSampler),
}

impl Entry {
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
    ) -> Result<Distribution<'a>, Invalid> {
        assert_eq!(values.len(), self.params.len());
        let params = Params { values, algorithm };
        match ((self.sampler)(&params), self.big) {
            (Err(_), Some(big)) => big(&params).map(Distribution::Big),
            (sampler, _) => sampler.map(Distribution::Cells),
        }
    }

    /// Fills `cells` with plain draws from the `words` of `algorithm`. It gives `None` for rows, big
    /// integers, and anything that is an error: [`Entry::build`] draws or explains those.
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

    /// [`Entry::draw_few`] for one cell.
    pub fn draw_one(
        &self,
        algorithm: Algorithm,
        values: &[Param],
        words: &mut dyn Words,
    ) -> Option<(Kind, u64)> {
        let mut cells = [0];
        Some((self.draw_few(algorithm, values, words, &mut cells)?, cells[0]))
    }
}
