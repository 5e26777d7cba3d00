//! `rand:normal/0,2`: Marsaglia and Tsang's ziggurat, on OTP's table. `methods/ziggurat.rs` explains it.
//!
//! `exp` and `ln` are the platform's here, since they are what the VM's `rand` calls.

use super::ziggurat_table::LAYERS;
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::until_accepted;
use crate::generator::Generator;

pub struct StandardNormal;

impl Distribution<'_> for StandardNormal {
    const NAME: &'static str = "normal";
    const PARAMS: &'static [&'static str] = &[];
    type Value = f64;

    fn new(_: &Params) -> Result<Self, Invalid> {
        Ok(Self)
    }

    fn profile(&self) -> Profile {
        Profile::floats(3, 1.0)
    }

    #[inline]
    fn sample(&self, reader: &mut Reader) -> f64 {
        until_accepted(|| trial(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        fill_with(reader, out, |x| x)
    }
}

pub struct Normal {
    mean: f64,
    deviation: f64,
}

impl Distribution<'_> for Normal {
    const NAME: &'static str = "normal";
    const PARAMS: &'static [&'static str] = &["Mean", "Variance"];
    type Value = f64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self { mean: params.number(0)?, deviation: params.non_negative(1)?.sqrt() })
    }

    fn profile(&self) -> Profile {
        StandardNormal.profile()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.mean + self.deviation * StandardNormal.sample(reader)
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let Self { mean, deviation } = *self;
        fill_with(reader, out, move |x| mean + deviation * x)
    }
}

/// `rand:normal/0`.
#[inline]
pub fn normal(generator: &mut Generator) -> f64 {
    StandardNormal.sample(&mut Reader::new(generator))
}

/// A value, and whether it is accepted.
#[inline(always)]
fn trial(reader: &mut Reader) -> (f64, bool) {
    match point(reader.word(), reader.bits) {
        (x, _, true) => (x, true),
        (x, 0, false) => (tail(reader).copysign(x), true),
        (x, layer, false) => {
            let (inner, outer) = (LAYERS[layer - 1].2, LAYERS[layer].2);
            (x, (inner - outer) * reader.unit() + outer < (-0.5 * x * x).exp())
        }
    }
}

/// The point that a word picks, its layer, and whether it lies in the core. `normal/3` in
/// `xorshift_single.erl` is its twin.
#[inline(always)]
fn point(word: u64, bits: u32) -> (f64, usize, bool) {
    let top = word >> (bits - 52);
    let (magnitude, layer) = (top >> 1, (top >> 1) as usize & 255);
    let (core, width, _) = LAYERS[layer];
    let x = f64::from_bits((magnitude as i64 as f64 * width).to_bits() | (top << 63));
    (x, layer, magnitude < core)
}

fn tail(reader: &mut Reader) -> f64 {
    const START: f64 = 3.654152885361009;
    loop {
        let beyond = -1.0 / START * reader.unit().ln();
        if -2.0 * reader.unit().ln() > beyond * beyond {
            return START + beyond;
        }
    }
}

/// A point in the core is the whole trial, so those are taken in runs. Each goes through `finish`.
#[inline(always)]
fn fill_with(reader: &mut Reader, out: &mut [f64], finish: impl Fn(f64) -> f64 + Copy) -> usize {
    let bits = reader.bits;
    reader.runs(
        out,
        #[inline(always)]
        move |[word]| {
            let (x, _, in_core) = point(word, bits);
            (finish(x), in_core)
        },
        move |reader| {
            let (x, accepted) = trial(reader);
            (finish(x), accepted)
        },
    )
}
