//! An entry of the catalog, and the two things that it can be asked for.
//!
//! An entry's code checks the parameters and hands over a [`Law`]. For a bulk draw that is boxed and
//! kept. For a single draw it is used on the spot, so that the compiler drops whatever set-up only
//! bulk draws need.

use super::big::BigSampler;
use super::params::{Invalid, Param, Params};
use super::reader::Reader;
use super::sampler::{Kind, Sampler, Spec};
use super::stream::Words;
use crate::generator::Algorithm;
use std::ops::Deref;

/// A way to draw single cells.
pub trait Law {
    /// One draw. This defines the values.
    fn one(&self, reader: &mut Reader) -> u64;

    /// The same draws until the reader's block is spent or the cells are full, and their number.
    fn many(&self, reader: &mut Reader, cells: &mut [u64]) -> usize;
}

impl<A, B> Law for (A, B)
where
    A: Fn(&mut Reader) -> u64,
    B: Fn(&mut Reader, &mut [u64]) -> usize,
{
    #[inline(always)]
    fn one(&self, reader: &mut Reader) -> u64 {
        self.0(reader)
    }

    fn many(&self, reader: &mut Reader, cells: &mut [u64]) -> usize {
        self.1(reader, cells)
    }
}

/// What an [`Entry`] builds.
pub enum Distribution<'a> {
    /// Values that fit 64 bits.
    Cells(Sampler<'a>),
    /// Integers that may not.
    Big(BigSampler),
}

pub type Built = Result<(), Invalid>;

/// The parameters, and what is wanted of them.
pub struct Request<'p, 'a> {
    params: Params<'p, 'a>,
    goal: Goal<'p, 'a>,
}

enum Goal<'p, 'a> {
    One(&'p mut dyn Words, &'p mut Option<(Kind, u64)>),
    Many(&'p mut Option<Distribution<'a>>),
}

impl<'p, 'a> Deref for Request<'p, 'a> {
    type Target = Params<'p, 'a>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.params
    }
}

impl<'a> Request<'_, 'a> {
    #[inline(always)]
    pub fn serve(&mut self, spec: Spec, law: impl Law + 'a) -> Built {
        let Goal::One(words, drawn) = &mut self.goal else {
            return self.keep(Sampler::new(spec, move |reader, cells| law.many(reader, cells)));
        };
        let cell = law.one(&mut Reader::of_words(*words, self.params.algorithm.bits()));
        **drawn = spec.kind.check(&[cell]).is_ok().then_some((spec.kind, cell));
        Ok(())
    }

    /// Serves a law whose bulk draw is its single draw in a loop.
    #[inline(always)]
    pub fn serve_each(
        &mut self,
        spec: Spec,
        one: impl Fn(&mut Reader) -> u64 + Copy + 'a,
    ) -> Built {
        self.serve(
            spec,
            (one, move |reader: &mut Reader, cells: &mut [u64]| reader.each(cells, one)),
        )
    }

    /// Serves a law that is [`Reader::per_word`].
    #[inline(always)]
    pub fn serve_words(
        &mut self,
        spec: Spec,
        convert: impl Fn(u64) -> (u64, bool) + Copy + 'a,
    ) -> Built {
        let one = move |reader: &mut Reader| loop {
            if let (cell, true) = convert(reader.word()) {
                return cell;
            }
        };
        self.serve(
            spec,
            (one, move |reader: &mut Reader, cells: &mut [u64]| reader.per_word(cells, convert)),
        )
    }

    /// Hands over a sampler that makes no single draws.
    pub fn keep(&mut self, sampler: Sampler<'a>) -> Built {
        self.keep_any(Distribution::Cells(sampler))
    }

    pub fn keep_any(&mut self, distribution: Distribution<'a>) -> Built {
        if let Goal::Many(kept) = &mut self.goal {
            **kept = Some(distribution);
        }
        Ok(())
    }
}

/// One distribution. A name may have several entries with different numbers of parameters.
pub struct Entry {
    /// The name.
    pub name: &'static str,
    /// The names of the parameters, in order.
    pub params: &'static [&'static str],
    build: fn(&mut Request) -> Built,
}

pub const fn entry(
    name: &'static str,
    params: &'static [&'static str],
    build: fn(&mut Request) -> Built,
) -> Entry {
    Entry { name, params, build }
}

impl Entry {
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
        let mut kept = None;
        (self.build)(&mut Request {
            params: Params { values, algorithm },
            goal: Goal::Many(&mut kept),
        })?;
        Ok(kept.expect("an entry hands over a sampler"))
    }

    /// Makes one draw from the `words` of `algorithm`, and allocates nothing. It gives `None` for a
    /// row, a big integer, and anything that is an error: [`Entry::build`] serves or explains those.
    ///
    /// # Panics
    ///
    /// If there are fewer values than parameters.
    #[inline(always)]
    pub fn draw_one(
        &self,
        algorithm: Algorithm,
        values: &[Param],
        words: &mut dyn Words,
    ) -> Option<(Kind, u64)> {
        let mut drawn = None;
        (self.build)(&mut Request {
            params: Params { values, algorithm },
            goal: Goal::One(words, &mut drawn),
        })
        .ok()?;
        drawn
    }
}
