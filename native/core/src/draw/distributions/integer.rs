//! Evenly spaced integers of any size, and positions among items.

use crate::draw::machinery::{
    BigSampler, Built, Distribution, Entry, Invalid, Kind, PIECES, Param, Reader, Request,
    STRONG_BITS, Spec, below, big_below, entry, refuse, scale,
};
use crate::generator::Generator;
use num_bigint::{BigInt, BigUint, Sign};

pub const INTEGER: Entry = entry("integer", &["Lo", "Hi"], integers);
pub const STEPPED: Entry = entry("integer", &["First", "Last", "Step"], integers);

pub const CHOICE: Entry = entry("choice", &["Items"], |p| match *p.values {
    [Param::Items(len @ 1..)] => progression(p, Kind::Index(len), 0, 1, len as u64 - 1),
    _ => refuse(0, "a proper list, a tuple or a map that is not empty"),
});

fn integers(p: &mut Request) -> Built {
    let (first, last, step) = match *p.values {
        [Param::Integer(first), Param::Integer(last)] => (first, last, 1),
        [Param::Integer(first), Param::Integer(last), Param::Integer(step)] => (first, last, step),
        _ => return big_integers(p),
    };
    let steps = match step {
        1 if first <= last => first.abs_diff(last),
        1.. if first <= last => first.abs_diff(last) / step.unsigned_abs(),
        ..=-1 if first >= last => first.abs_diff(last) / step.unsigned_abs(),
        _ => return big_integers(p),
    };
    progression(p, Kind::Integer, first, step, steps)
}

/// What `{integer, 0, last}` draws.
#[inline(always)]
pub fn up_to(generator: &mut Generator, last: u32) -> u32 {
    below(&mut Reader::new(generator), u64::from(last) + 1) as u32
}

#[cold]
fn big_integers(p: &mut Request) -> Built {
    let range = Range::new(p.values)?;
    let sampler =
        BigSampler::new(range.ends(), move |reader| range.at(big_below(reader, range.size())));
    p.keep_any(Distribution::Big(sampler))
}

/// Serves `first + step * i` for i from 0 to `last`, where every such value fits an `i64`.
#[inline(always)]
fn progression(p: &mut Request, kind: Kind, first: i64, step: i64, last: u64) -> Built {
    let value = move |i: u64| (first as u64).wrapping_add(i.wrapping_mul(step as u64));
    if last >= PIECES {
        // `big_below`, without the big numbers.
        return p.serve_each(
            Spec::new(kind, 20, 2.0).between(first, value(last) as i64),
            move |reader| {
                loop {
                    let joined = (reader.top(STRONG_BITS) << 8) | reader.top(8);
                    if joined >> last.leading_zeros() <= last {
                        return value(joined >> last.leading_zeros());
                    }
                }
            },
        );
    }
    let span = last + 1;
    let many = move |reader: &mut Reader, cells: &mut [u64]| {
        let (drop, first_kept) = (reader.bits - STRONG_BITS, PIECES % span);
        match u32::try_from(span) {
            // `scale` in 32-bit halves, which vector units can multiply.
            Ok(span) if step == 1 && reader.path.is_wide() => reader.per_word(cells, move |word| {
                let piece = word >> drop;
                let lower = u64::from(piece as u32) * u64::from(span);
                let upper = (piece >> 32) * u64::from(span) + (lower >> 32);
                let low = ((upper << 32) | u64::from(lower as u32)) % PIECES;
                ((first as u64).wrapping_add(upper >> (STRONG_BITS - 32)), low >= first_kept)
            }),
            _ => reader.per_word(cells, move |word| {
                let (high, low) = scale(word >> drop, span);
                (value(high), low >= first_kept)
            }),
        }
    };
    let one = move |reader: &mut Reader| value(below(reader, span));
    p.serve(Spec::per_word(kind).between(first, value(last) as i64), (one, many))
}

/// A range that is not empty.
pub struct Range {
    first: BigInt,
    step: BigInt,
    size: BigUint,
}

impl Range {
    /// A range from the parameters `Lo, Hi` or `First, Last, Step`.
    ///
    /// # Panics
    ///
    /// If there are fewer than two.
    pub fn new(params: &[Param]) -> Result<Self, Invalid> {
        let integer = |i: usize| params[i].to_integer().map_or_else(|| refuse(i, "an integer"), Ok);
        let (first, last, stepped) = (integer(0)?, integer(1)?, params.len() > 2);
        let step = if stepped { integer(2)? } else { 1.into() };
        let (direction, distance) = (last - &first).into_parts();
        match (step.sign(), direction == -step.sign()) {
            (Sign::NoSign, _) => refuse(2, "an integer other than 0"),
            (_, true) if stepped => {
                refuse(1, "an integer that Step leads to from First (the range is empty)")
            }
            (_, true) => refuse(1, "an integer of Lo or more"),
            _ => Ok(Self { size: distance / step.magnitude() + 1u8, first, step }),
        }
    }

    /// The number of integers.
    pub fn size(&self) -> &BigUint {
        &self.size
    }

    /// The most bits that one of the integers has.
    pub fn bits(&self) -> u64 {
        let [first, last] = self.ends();
        first.bits().max(last.bits())
    }

    /// The first integer and the step, if these and the last fit an `i64`.
    pub(crate) fn small(&self) -> Option<(i64, i64)> {
        let [first, last] = self.ends().map(|end| i64::try_from(end).ok());
        last.and(first).zip(i64::try_from(&self.step).ok())
    }

    fn ends(&self) -> [BigInt; 2] {
        [self.first.clone(), self.at(&self.size - 1u8)]
    }

    pub(crate) fn at(&self, position: BigUint) -> BigInt {
        &self.first + &self.step * BigInt::from(position)
    }
}
