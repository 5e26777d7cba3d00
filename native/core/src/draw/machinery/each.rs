//! Bulk draws in which every draw has parameters of its own.
//!
//! The distribution is set up anew for each draw, in two passes. The first checks all parameters and
//! adds up their profiles, so that a call is refused or scheduled before it reads a word. The second
//! makes the draws.

use super::distribution::Distribution;
use super::error::{DrawError, try_collect, try_with_capacity};
use super::pack::{Packing, single_bounds};
use super::params::{Invalid, Param, Params};
use super::profile::{Bounds, Kind, Profile, Value};
use super::reader::Reader;
use super::sampler::Sampler;
use crate::generator::Algorithm;
use std::cell::RefCell;

/// The most draws whose parameters are loaded at a time, and the most entries that their lists may
/// have together. Those stay in the first-level cache. A batch always has at least one draw.
const BATCH: usize = 128;
const BATCH_ENTRIES: usize = 2048;

/// The two passes for one distribution. Each takes the parameters of several draws, one draw after
/// the other.
#[derive(Clone, Copy)]
pub struct Passes {
    pub set_up_nanos: u64,
    pub survey: fn(&Params, Survey) -> Option<Survey>,
    pub fill: Fill,
}

type Fill = fn(&Params, &mut Reader, &mut [u64], Option<Packing>) -> Result<usize, DrawError>;

/// The profiles of some draws, added up.
#[derive(Clone, Copy)]
pub struct Survey {
    kind: Kind,
    row: Option<usize>,
    nanos: u64,
    reads: f64,
    paired: bool,
    /// The least and the greatest of the bounds of integers. They are reversed if there are none.
    ends: (i64, i64),
}

impl Survey {
    const EMPTY: Self = Self {
        kind: Kind::Word,
        row: None,
        nanos: 0,
        reads: 0.0,
        paired: true,
        ends: (i64::MAX, i64::MIN),
    };

    #[inline(always)]
    fn with(self, profile: Profile) -> Self {
        Self {
            kind: profile.kind,
            row: profile.row,
            nanos: self.nanos + profile.nanos,
            reads: self.reads + profile.reads,
            paired: self.paired & profile.paired,
            ends: match profile.bounds {
                Bounds::Integers(least, most) => (least.min(self.ends.0), most.max(self.ends.1)),
                _ => self.ends,
            },
        }
    }

    /// The profile of the average draw, if these were `count`, and each takes this long to set up.
    fn average(self, count: usize, set_up_nanos: u64) -> Profile {
        let width = self.row.unwrap_or(1) as u64;
        let nanos = self.nanos.div_ceil(count as u64) + set_up_nanos.div_ceil(width);
        let (least, most) = self.ends;
        Profile {
            row: self.row,
            paired: self.paired,
            bounds: if least <= most { Bounds::Integers(least, most) } else { Bounds::None },
            ..Profile::new(self.kind, nanos, self.reads / count as f64)
        }
    }
}

/// The parameters of one draw after another. It gives nothing for a distribution without parameters,
/// and the compiler then makes no code for its passes.
#[inline(always)]
fn draws<'p, 'a, S: Distribution<'a>>(
    batch: &Params<'p, 'a>,
) -> impl ExactSizeIterator<Item = Params<'p, 'a>> {
    let Params { values, algorithm } = *batch;
    let values = if S::PARAMS.is_empty() { &[] } else { values };
    values.chunks_exact(S::PARAMS.len().max(1)).map(move |values| Params { values, algorithm })
}

/// Adds the profiles of a batch to `sum`. It gives `None` if a draw is refused, or if rows differ in
/// length.
pub fn survey<'a, S: Distribution<'a>>(batch: &Params<'_, 'a>, mut sum: Survey) -> Option<Survey> {
    for params in draws::<S>(batch) {
        let profile = S::check(&params)?;
        if S::Value::IS_ROW && sum.row.is_some() && sum.row != profile.row {
            return None;
        }
        sum = sum.with(profile);
    }
    Some(sum)
}

/// Makes the draws of a batch, which fill `out` exactly, until the reader's block is spent. It says
/// how many cells it has filled.
pub fn fill<'a, S: Distribution<'a>>(
    batch: &Params<'_, 'a>,
    reader: &mut Reader,
    out: &mut [u64],
    packing: Option<Packing>,
) -> Result<usize, DrawError> {
    let (mut draws, mut failure) = (draws::<S>(batch), None);
    let width = if S::Value::IS_ROW { out.len() / draws.len() } else { 1 };
    let filled = reader.each_row(
        out,
        width,
        #[inline(always)]
        |reader, cells| {
            let params = draws.next().expect("every draw has its parameters");
            let (value, profile) = match S::sample_once(&params, reader) {
                Ok(drawn) => drawn,
                Err(Invalid::Setup(error)) => return failure = Some(error),
                Err(Invalid::Param(..)) => unreachable!("the survey has checked them"),
            };
            cells.copy_from_slice(bytemuck::cast_slice(value.cells()));
            if packing == Some(Packing::F32)
                && let bounds @ Bounds::HalfOpen(..) = profile.bounds
            {
                for cell in cells {
                    *cell = single_within(bounds, f64::from_bits(*cell)).to_bits();
                }
            }
        },
    );
    failure.map_or(Ok(filled), Err)
}

/// The `f32` that packing makes of a value with these bounds. Packing knows only bounds that all
/// draws share, so the value is rounded here. One that overflows is left for packing to refuse.
fn single_within(bounds: Bounds, value: f64) -> f64 {
    let ((least, most), single) = (single_bounds(bounds), value as f32);
    if single.is_finite() { single.clamp(least, most).into() } else { value }
}

impl Passes {
    /// The sampler that `CatalogEntry::build_each` describes.
    pub fn sampler<'a>(
        self,
        algorithm: Algorithm,
        (shared, count): (&[Param<'a>], usize),
        load: impl Fn(usize, &mut [Param<'a>]) + 'a,
        packing: Option<Packing>,
    ) -> Option<Sampler<'a>> {
        if count == 0 || shared.is_empty() {
            return None;
        }
        let len = |param: &Param| if let Param::Numbers(list) = param { list.len() } else { 0 };
        let (arity, entries) = (shared.len(), shared.iter().map(len).sum::<usize>().max(1));
        let at_once = (BATCH_ENTRIES / entries).clamp(1, BATCH).min(count);
        let mut batch = try_with_capacity(at_once * arity).ok()?;
        for param in shared.iter().cycle().take(at_once * arity) {
            batch.push(copy(param)?);
        }

        let mut sum = Survey::EMPTY;
        for position in (0..count).step_by(at_once) {
            let values = &mut batch[..(count - position).min(at_once) * arity];
            load(position, values);
            sum = (self.survey)(&Params { values, algorithm }, sum)?;
        }

        let profile = sum.average(count, self.set_up_nanos * entries as u64);
        let (width, progress) = (profile.row.unwrap_or(1), RefCell::new((0, batch)));
        Some(Sampler::new(profile, move |reader, cells| {
            let (position, batch) = &mut *progress.borrow_mut();
            assert!(cells.len() / width <= count - *position, "every draw needs its parameters");
            let draws = (cells.len() / width).min(at_once);
            let values = &mut batch[..draws * arity];
            load(*position, values);
            let params = Params { values, algorithm };
            let filled = (self.fill)(&params, reader, &mut cells[..draws * width], packing)?;
            *position += filled / width;
            Ok(filled)
        }))
    }
}

/// A copy of a parameter for one draw of a batch. It gives `None` if there is no memory, and for the
/// kinds of parameter that these passes don't take.
fn copy<'a>(param: &Param<'a>) -> Option<Param<'a>> {
    match param {
        Param::Numbers(list) => try_collect(list.iter().copied()).ok().map(Param::Numbers),
        Param::Big(_) | Param::Rows(_) | Param::Items(_) | Param::Other => None,
        _ => Some(param.clone()),
    }
}
