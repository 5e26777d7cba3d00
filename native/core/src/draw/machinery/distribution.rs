//! The trait that every distribution implements. `entry.rs` has the ways to draw through it.

use super::params::{Invalid, Params};
use super::profile::{Profile, Value};
use super::reader::Reader;

/// A distribution. It may borrow from its parameters, for `'a`.
pub trait Distribution<'a>: Sized + 'a {
    /// Its name on the BEAM, and those of its parameters.
    const NAME: &'static str;
    const PARAMS: &'static [&'static str];

    /// A generous estimate of the nanoseconds that [`Distribution::new`] takes. If a parameter is a
    /// list, this is the time for each of its entries.
    const SET_UP_NANOS: u64 = 15;

    /// Whether `new` builds a table that [`Distribution::sample_once`] does without.
    const BUILDS_A_TABLE: bool = false;

    /// `f64`, `i64` or `u64`, or a `Vec` of them if a draw is a row.
    type Value: Value;

    /// Checks the parameters. This runs for every single draw too, so it must be cheap. Tables that
    /// only a bulk draw needs are built in `fill`, or else see [`Distribution::BUILDS_A_TABLE`].
    fn new(params: &Params<'_, 'a>) -> Result<Self, Invalid>;

    /// What the values mean, and what a draw costs.
    fn profile(&self) -> Profile;

    /// The plain draw. This defines the values.
    fn sample(&self, reader: &mut Reader) -> Self::Value;

    /// The value of [`Distribution::sample`], by a shortcut that needs words generated ahead.
    #[inline(always)]
    fn sample_fast(&self, reader: &mut Reader) -> Self::Value {
        self.sample(reader)
    }

    /// The bulk draw: the values of [`Distribution::sample`], from the same words. It goes on until `out`
    /// is full or the reader's block is spent, and says how much of `out` it has filled.
    fn fill(&self, reader: &mut Reader, out: &mut [<Self::Value as Value>::Cell]) -> usize {
        reader.each(out, |reader| self.sample(reader))
    }

    /// The profile at these parameters, if [`Distribution::new`] accepts them. With `each`, a first pass
    /// asks this of every draw. A distribution whose set-up is dear answers without making it.
    #[inline(always)]
    fn check(params: &Params<'_, 'a>) -> Option<Profile> {
        Self::new(params).as_ref().ok().map(Self::profile)
    }

    /// The value and the profile of the only draw at these parameters. A distribution whose set-up builds
    /// a table for many draws gets the same value without it.
    #[inline(always)]
    fn sample_once(
        params: &Params<'_, 'a>,
        reader: &mut Reader,
    ) -> Result<(Self::Value, Profile), Invalid> {
        // It is borrowed where it was built, since moving a large one takes as long as a draw.
        match Self::new(params) {
            Ok(ref distribution) => Ok((distribution.sample_fast(reader), distribution.profile())),
            Err(invalid) => Err(invalid),
        }
    }
}
