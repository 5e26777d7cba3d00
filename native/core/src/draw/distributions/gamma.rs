//! Gamma and chi-squared, by Marsaglia and Tsang's method.

use super::continuous::{Continuous, mended, serve};
use super::exponential::serve_scaled;
use super::variates::{exponential, normal, normal_core, open_unit};
use crate::draw::machinery::{Built, Entry, Reader, Request, Spec, entry};
use crate::draw::maths::Floats;
use std::ops::Range;

/// Shapes at which rounding in the method distorts the spread. The normal limit is exact to eleven
/// digits there. Beyond, the spread is less than a float resolves, and either way gives the mean.
pub const NARROW: Range<f64> = 1e24..1e35;

pub const GAMMA: Entry = entry("gamma", &["Shape", "Scale"], |p| {
    let (shape, scale) = (p.shape(0)?, p.positive(1)?);
    if NARROW.contains(&shape) {
        return serve_narrow(p, shape * scale, 1.0 / shape);
    }
    Gamma::new(shape, scale).serve(p)
});

pub const CHI_SQUARED: Entry = entry("chi_squared", &["Df"], |p| {
    let df = p.shape(0)?;
    if NARROW.contains(&(df / 2.0)) {
        return serve_narrow(p, df, 2.0 / df);
    }
    Gamma::chi_squared(df).serve(p)
});

/// Serves the normal with this mean, and this variance relative to its square.
pub fn serve_narrow(p: &mut Request, mean: f64, relative_variance: f64) -> Built {
    let deviation = relative_variance.sqrt();
    p.serve_each(Spec::floats(15, 1.0).of_pairs(), move |reader| {
        (mean + mean * (deviation * normal(reader))).to_bits()
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// `d` times the cube of a normal that has passed a test.
    Cube,
    /// Below shape 1: that for the shape plus 1, times a power of a uniform.
    Boosted,
    Exponential,
    SquaredNormal,
}

#[derive(Clone, Copy)]
pub struct Gamma {
    method: Method,
    scale: f64,
    /// The power of the uniform, or 0 if there is none.
    pub exponent: f64,
    /// The paper's two constants.
    pub d: f64,
    c: f64,
}

impl Gamma {
    #[inline(always)]
    pub fn new(shape: f64, scale: f64) -> Self {
        let (method, exponent, d) = match shape {
            1.0 => (Method::Exponential, 0.0, 1.0),
            ..1.0 => (Method::Boosted, 1.0 / shape, shape + 1.0 - 1.0 / 3.0),
            _ => (Method::Cube, 0.0, shape - 1.0 / 3.0),
        };
        Self { method, scale, exponent, d, c: 1.0 / (9.0 * d).sqrt() }
    }

    #[inline(always)]
    pub fn chi_squared(df: f64) -> Self {
        match df {
            1.0 => Self { method: Method::SquaredNormal, ..Self::new(1.0, 1.0) },
            _ => Self::new(0.5 * df, 2.0),
        }
    }

    /// The pairs that a draw reads at least.
    pub fn reads(&self) -> f64 {
        match self.method {
            Method::Cube => 2.0,
            Method::Boosted => 3.0,
            Method::Exponential | Method::SquaredNormal => 1.0,
        }
    }

    #[inline(always)]
    fn serve(self, p: &mut Request) -> Built {
        if self.method == Method::Exponential && (1e-300..1e300).contains(&self.scale) {
            return serve_scaled(p, 1.0 / (1.0 / self.scale));
        }
        serve(p, Spec::floats(80, self.reads()).of_pairs(), self)
    }

    #[inline(always)]
    fn cube(&self, reader: &mut Reader) -> f64 {
        let Self { c, d, .. } = *self;
        // The logarithm of the chance to accept is at least -x^4 / (108 d min(1, root)). That settles
        // nearly all that are accepted, where the paper's squeeze leaves 8%. The slack covers the
        // rounding in the full test, so that the two never disagree.
        let (bend, slack) = (c * c * (1.0 / 12.0), 1e-13 * (d * c + 1.0));
        loop {
            let x = normal(reader);
            let root = 1.0 + c * x;
            if root <= 0.0 {
                continue;
            }
            let (cube, u, square) = (root * root * root, open_unit(reader.pair()), x * x);
            // Two comparisons, since a minimum becomes a branch that the CPU can't guess.
            let (room, need) = (1.0 - u, bend * square * square + slack);
            if ((room > need) & (room * root > need)) || accepts(d, square, cube, u) {
                return cube;
            }
        }
    }

    /// The value of these variates.
    #[inline(always)]
    pub fn formula<F: Floats>(&self, cube: &F, u: &F) -> F {
        let Self { d, scale, .. } = *self;
        match self.method {
            Method::Boosted => {
                let power = u.pow(self.exponent).watched();
                cube.zip(&power, |cube, power| cube * power * d).watched().map(|x| x * scale)
            }
            Method::Exponential => {
                let factor = 1.0 / (1.0 / scale);
                // The reciprocal of a subnormal scale overflows.
                let factor = if factor == 0.0 { scale } else { factor };
                cube.map(|x| x * factor)
            }
            Method::Cube | Method::SquaredNormal => cube.map(|x| x * (d * scale)),
        }
    }

    /// The logarithm of the value, which is finite where the value is not.
    pub fn logarithm(&self, [cube, u]: [f64; 2]) -> f64 {
        libm::log(cube) + libm::log(u) * self.exponent + libm::log(self.d) + libm::log(self.scale)
    }
}

#[cold]
fn accepts(d: f64, square: f64, cube: f64, u: f64) -> bool {
    u < 1.0 - 0.0331 * square * square
        || libm::log(u) < 0.5 * square + d * (1.0 - cube + libm::log(cube))
}

impl Continuous<2> for Gamma {
    /// The unscaled variate, and the uniform whose power it is multiplied by.
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 2] {
        match self.method {
            Method::Exponential => [exponential(reader), 1.0],
            Method::SquaredNormal => {
                let x = normal(reader);
                [x * x, 1.0]
            }
            Method::Cube | Method::Boosted => {
                let u = if self.method == Method::Boosted { open_unit(reader.pair()) } else { 1.0 };
                [self.cube(reader), u]
            }
        }
    }

    #[inline(always)]
    fn variates_of(&self, read: u64) -> Option<[f64; 2]> {
        let x = (self.method == Method::SquaredNormal).then(|| normal_core(read))??;
        Some([x * x, 1.0])
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [cube, u]: &[F; 2]) -> F {
        self.formula(cube, u)
    }

    fn rescue(&self, variates: [f64; 2], value: f64) -> f64 {
        mended(value, self.logarithm(variates), self.scale)
    }
}

/// The logarithm of a standard gamma variate, which stays finite where the variate would round to 0.
/// It reads single words too.
#[derive(Clone, Copy)]
pub struct LogGamma {
    larger: Gamma,
    pub shape: f64,
}

impl LogGamma {
    #[inline(always)]
    pub fn new(shape: f64) -> Self {
        Self { larger: Gamma::new(shape + 1.0, 1.0), shape }
    }

    /// A variate of the shape plus 1, and a uniform.
    #[inline(always)]
    pub fn variates(&self, reader: &mut Reader) -> [f64; 2] {
        [self.larger.variates(reader)[0] * self.larger.d, reader.open_unit()]
    }

    #[inline(always)]
    pub fn formula<F: Floats>(&self, larger: &F, u: &F) -> F {
        larger.log().zip(&u.log(), |larger, u| larger + u / self.shape)
    }
}
