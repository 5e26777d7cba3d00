//! `rand:normal/0,2`: Marsaglia and Tsang's ziggurat, on OTP's table. `methods/ziggurat.rs` explains it.
//!
//! `exp` and `ln` are the platform's here, since they are what the VM's `rand` calls.

use super::ziggurat_table::LAYERS;
use crate::draw::machinery::{Distribution, Formula, Invalid, Params, Profile, Reader};
use crate::draw::methods::until_accepted;
use crate::draw::methods::ziggurat::is_below_exp;
use crate::generator::Generator;
use crate::vector::{Floats, Input, Mask, UsualTrial};

/// The standard normal distribution, whose density is e^(-x^2 / 2) / sqrt(2 π).
///
/// It is drawn as `rand:normal/0` draws it, from a ziggurat.
#[derive(Clone, Copy)]
pub struct StandardNormal;

impl Distribution<'_> for StandardNormal {
    const NAME: &'static str = "normal";
    const PARAMS: &'static [&'static str] = &[];
    type Value = f64;

    fn new(_: &Params) -> Result<Self, Invalid> {
        Ok(Self)
    }

    #[inline(always)]
    fn profile(&self) -> Profile {
        Profile::floats(3, 1.0).on_lanes(2)
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        until_accepted(
            #[inline(always)]
            || trial(reader, reader.bits),
        )
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        fill_through(reader, out, *self)
    }
}

/// The normal distribution, whose density is e^(-(x - Mean)^2 / (2 Variance)) / sqrt(2 π Variance).
/// If the variance is 0, every value is the mean.
///
/// It is drawn as `rand:normal/2` draws it: the mean plus the standard deviation times a standard
/// normal.
#[derive(Clone, Copy)]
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

    #[inline(always)]
    fn profile(&self) -> Profile {
        StandardNormal.profile()
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        self.apply(StandardNormal.sample(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        fill_through(reader, out, *self)
    }
}

impl Formula<2> for Normal {
    const STANDARD: [f64; 2] = [-0.0, 1.0];

    #[inline(always)]
    fn is_usual([mean, variance]: [f64; 2]) -> bool {
        (mean.abs() <= f64::MAX) & (0.0..=f64::MAX).contains(&variance)
    }

    #[inline(always)]
    fn apply([mean, variance]: [f64; 2], x: f64) -> f64 {
        Self { mean, deviation: variance.sqrt() }.apply(x)
    }
}

/// `rand:normal/0`.
#[inline]
pub fn normal(generator: &mut Generator) -> f64 {
    StandardNormal.sample(&mut Reader::new(generator))
}

/// A value, and whether it is accepted.
#[inline(always)]
fn trial(reader: &mut Reader, bits: u32) -> (f64, bool) {
    let word = reader.word();
    match (point(word, bits), usize::from((word >> (bits - 51)) as u8)) {
        ((x, true), _) => (x, true),
        ((x, false), 0) => (reader.out_of_line(tail).copysign(x), true),
        ((x, false), layer) => {
            let (inner, outer) = (LAYERS[layer - 1].2, LAYERS[layer].2);
            let height = (inner - outer) * reader.unit() + outer;
            let logs = [x, end_of_core(layer)].map(|x| -0.5 * x * x);
            (x, is_below_exp(height, inner, logs, f64::exp))
        }
    }
}

/// The first two columns of [`LAYERS`] as floats, which one load reads. The conversion is exact. Each
/// layer has a second row with its width negated, so that the look-up gives a point its sign too.
static CORES_AND_WIDTHS: [[f64; 2]; 512] = {
    let (mut rows, mut layer) = ([[0.0; 2]; 512], 0);
    while layer < 256 {
        let (core, width, _) = LAYERS[layer];
        rows[2 * layer] = [core as f64, width];
        rows[2 * layer + 1] = [core as f64, -width];
        layer += 1;
    }
    rows
};

#[inline(always)]
fn end_of_core(layer: usize) -> f64 {
    let [core, width] = CORES_AND_WIDTHS[2 * layer];
    core * width
}

/// The point that a word picks, and whether it lies in the core. The top 51 bits are its magnitude, of
/// which the lowest 8 also pick the layer, and the next bit is its sign. The Erlang code has a copy of
/// this function for single draws.
#[inline(always)]
fn point<I: Input>(word: I, bits: u32) -> (I::Floats, Mask<I>) {
    // The mantissa of this power of two counts in units of 1.
    const INTEGERS: f64 = (1u64 << 52) as f64;
    let magnitude = word.as_mantissa(bits - 51, INTEGERS) - INTEGERS;
    let [core, width] = word.look_up(bits - 52, &CORES_AND_WIDTHS);
    (magnitude * width, magnitude.is_less(core))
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

/// What is made of each standard normal.
trait Transform: Copy {
    fn apply<F: Floats>(self, x: F) -> F;
}

impl Transform for StandardNormal {
    #[inline(always)]
    fn apply<F: Floats>(self, x: F) -> F {
        x
    }
}

impl Transform for Normal {
    #[inline(always)]
    fn apply<F: Floats>(self, x: F) -> F {
        x * self.deviation + self.mean
    }
}

/// The bulk draw. It is compiled for each width of a word, which makes its shifts constants.
fn fill_through(reader: &mut Reader, out: &mut [f64], transform: impl Transform) -> usize {
    match reader.bits {
        58 => InCore::<_, 58>(transform).fill(reader, out),
        64 => InCore::<_, 64>(transform).fill(reader, out),
        bits => unreachable!("no algorithm has words of {bits} bits"),
    }
}

/// The usual trial from a word of `BITS` bits: a point in the core, which is the whole draw.
#[derive(Clone, Copy)]
struct InCore<T, const BITS: u32>(T);

impl<T: Transform, const BITS: u32> UsualTrial<1, 1> for InCore<T, BITS> {
    #[inline(always)]
    fn attempt<I: Input>(self, [word]: [I; 1]) -> ([I::Floats; 1], Mask<I>) {
        let (x, in_core) = point(word, BITS);
        ([self.0.apply(x)], in_core)
    }
}

impl<T: Transform, const BITS: u32> InCore<T, BITS> {
    fn fill(self, reader: &mut Reader, out: &mut [f64]) -> usize {
        reader.runs_on_lanes(
            out.as_chunks_mut().0,
            self,
            #[inline(always)]
            move |reader| {
                let (x, accepted) = trial(reader, BITS);
                ([self.0.apply(x)], accepted)
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::methods::ziggurat::ROUNDING;

    #[test]
    fn each_wedge_begins_at_the_height_of_the_layer_before_as_the_squeeze_needs() {
        for layer in 1..256 {
            let ratio = LAYERS[layer - 1].2 / (-0.5 * end_of_core(layer).powi(2)).exp();
            assert!((ratio - 1.0).abs() < ROUNDING / 1000.0, "layer {layer}");
        }
    }
}
