//! `rand:normal/0`: Marsaglia and Tsang's ziggurat, on OTP's table.

use super::ziggurat_table::LAYERS;
use crate::draw::machinery::{Built, Entry, Reader, Request, Spec, entry};
use crate::generator::Generator;

pub const STANDARD_NORMAL: Entry = entry("normal", &[], |p| serve(p, |x| x));

pub const NORMAL: Entry = entry("normal", &["Mean", "Variance"], |p| {
    let (mean, deviation) = (p.number(0)?, p.non_negative(1)?.sqrt());
    serve(p, move |x| mean + deviation * x)
});

/// `rand:normal/0`.
#[inline]
pub fn normal(generator: &mut Generator) -> f64 {
    read_normal(&mut Reader::new(generator))
}

/// Serves [`normal`], passed through `finish`.
#[inline(always)]
fn serve(p: &mut Request, finish: impl Fn(f64) -> f64 + Copy + 'static) -> Built {
    let one = move |reader: &mut Reader| finish(read_normal(reader)).to_bits();
    let many = move |reader: &mut Reader, cells: &mut [u64]| {
        let bits = reader.bits;
        let quick = |word| {
            let (x, _, certain) = ziggurat_point(word, bits);
            certain.then_some(x)
        };
        let sure = |reader: &mut Reader| reader.aside(read_normal);
        reader.runs(cells.len(), quick, sure, |i, x| cells[i] = finish(x).to_bits())
    };
    p.serve(Spec::floats(3, 1.0), (one, many))
}

/// A candidate, its layer, and whether it lies under the curve for certain.
#[inline(always)]
fn ziggurat_point(word: u64, bits: u32) -> (f64, usize, bool) {
    let top = word >> (bits - 52);
    let (magnitude, layer) = (top >> 1, (top >> 1) as usize & 255);
    let (certain_below, width, _) = LAYERS[layer];
    let x = f64::from_bits((magnitude as i64 as f64 * width).to_bits() | (top << 63));
    (x, layer, magnitude < certain_below)
}

/// `exp` and `ln` are the platform's here, since they are what the VM's `rand` calls.
fn read_normal(reader: &mut Reader) -> f64 {
    loop {
        let (x, layer, certain) = ziggurat_point(reader.word(), reader.bits);
        if certain {
            return x;
        }
        if layer == 0 {
            return normal_tail(reader).copysign(x);
        }
        let (inner, outer) = (LAYERS[layer - 1].2, LAYERS[layer].2);
        if (inner - outer) * reader.unit() + outer < (-0.5 * x * x).exp() {
            return x;
        }
    }
}

fn normal_tail(reader: &mut Reader) -> f64 {
    const START: f64 = 3.654152885361009;
    loop {
        let beyond = -1.0 / START * reader.unit().ln();
        if -2.0 * reader.unit().ln() > beyond * beyond {
            return START + beyond;
        }
    }
}
