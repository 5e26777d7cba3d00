//! Bulk draws in which every draw has parameters of its own.
//!
//! The distribution is set up anew for each draw, in two passes. The first checks all parameters and
//! adds up their profiles, so that a call is refused or scheduled before it reads a word. The second
//! makes the draws.

use super::distribution::Distribution;
use super::pack::{Packing, single_bounds};
use super::params::{Param, Params};
use super::profile::{Bounds, Kind, Profile, Value};
use super::reader::Reader;
use super::sampler::Sampler;
use crate::generator::Algorithm;
use std::cell::RefCell;

/// The draws whose parameters are loaded at a time. Those stay in the first-level cache.
const BATCH: usize = 128;

/// The two passes for one distribution. Each takes the parameters of several draws, one draw after
/// the other.
#[derive(Clone, Copy)]
pub struct Passes {
    pub set_up_nanos: u64,
    pub survey: fn(&Params, Survey) -> Option<Survey>,
    pub fill: fn(&Params, &mut Reader, &mut [u64], Option<Packing>) -> usize,
}

/// The profiles of some draws, added up.
#[derive(Clone, Copy)]
pub struct Survey {
    kind: Kind,
    nanos: u64,
    reads: f64,
    paired: bool,
    /// The least and the greatest of the bounds of integers. They are reversed if there are none.
    ends: (i64, i64),
}

impl Survey {
    const EMPTY: Self =
        Self { kind: Kind::Word, nanos: 0, reads: 0.0, paired: true, ends: (i64::MAX, i64::MIN) };

    #[inline(always)]
    fn with(self, profile: Profile) -> Self {
        Self {
            kind: profile.kind,
            nanos: self.nanos + profile.nanos,
            reads: self.reads + profile.reads,
            paired: self.paired & profile.paired,
            ends: match profile.bounds {
                Bounds::Integers(least, most) => (least.min(self.ends.0), most.max(self.ends.1)),
                _ => self.ends,
            },
        }
    }

    /// The profile of the average draw, if these were `count`.
    fn average(self, count: usize, set_up_nanos: u64) -> Profile {
        let nanos = self.nanos.div_ceil(count as u64) + set_up_nanos;
        let (least, most) = self.ends;
        Profile {
            paired: self.paired,
            bounds: if least <= most { Bounds::Integers(least, most) } else { Bounds::None },
            ..Profile::new(self.kind, nanos, self.reads / count as f64)
        }
    }
}

/// The parameters of one draw after another. It gives nothing for a distribution of rows, or one
/// without parameters, and the compiler then makes no code for its passes.
#[inline(always)]
fn draws<'p, 'a, S: Distribution<'a>>(
    batch: &Params<'p, 'a>,
) -> impl Iterator<Item = Params<'p, 'a>> {
    let Params { values, algorithm } = *batch;
    let values = if S::Value::IS_ROW || S::PARAMS.is_empty() { &[] } else { values };
    values.chunks_exact(S::PARAMS.len().max(1)).map(move |values| Params { values, algorithm })
}

pub fn survey<'a, S: Distribution<'a>>(batch: &Params<'_, 'a>, mut sum: Survey) -> Option<Survey> {
    for params in draws::<S>(batch) {
        sum = sum.with(S::new(&params).as_ref().ok()?.profile());
    }
    (!S::Value::IS_ROW).then_some(sum)
}

pub fn fill<'a, S: Distribution<'a>>(
    batch: &Params<'_, 'a>,
    reader: &mut Reader,
    out: &mut [u64],
    packing: Option<Packing>,
) -> usize {
    let mut draws = draws::<S>(batch);
    reader.each(
        out,
        #[inline(always)]
        |reader| {
            // It is borrowed where it was built, since moving a large one takes as long as a draw.
            let built = S::new(&draws.next().expect("every cell has its parameters"));
            let Ok(distribution) = &built else { unreachable!("the survey has checked them") };
            let cell: u64 = bytemuck::cast(distribution.sample_fast(reader).cells()[0]);
            match distribution.profile().bounds {
                bounds @ Bounds::HalfOpen(..) if packing == Some(Packing::F32) => {
                    single_within(bounds, f64::from_bits(cell)).to_bits()
                }
                _ => cell,
            }
        },
    )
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
        let (passes, width) = (self, shared.len());
        let is_small = |param: &Param| {
            matches!(param, Param::Integer(_) | Param::Float(_) | Param::Infinity { .. })
        };
        if count == 0 || width == 0 || !shared.iter().all(is_small) {
            return None;
        }
        let mut batch = Vec::with_capacity(count.min(BATCH) * width);
        (0..count.min(BATCH)).for_each(|_| batch.extend_from_slice(shared));
        let mut sum = Survey::EMPTY;
        for position in (0..count).step_by(BATCH) {
            let values = &mut batch[..(count - position).min(BATCH) * width];
            load(position, values);
            sum = (passes.survey)(&Params { values, algorithm }, sum)?;
        }
        let progress = RefCell::new((0, batch));
        Some(Sampler::new(sum.average(count, passes.set_up_nanos), move |reader, cells| {
            let (position, batch) = &mut *progress.borrow_mut();
            assert!(cells.len() <= count - *position, "every draw needs its parameters");
            let len = cells.len().min(BATCH);
            let values = &mut batch[..len * width];
            load(*position, values);
            let params = Params { values, algorithm };
            let filled = (passes.fill)(&params, reader, &mut cells[..len], packing);
            *position += filled;
            filled
        }))
    }
}
