//! R. C. H. Cheng, "Generating beta variates with nonintegral shape parameters" (1978), with the bits
//! of `rand_distr`. The variables `u1`, `u2`, `v`, `w`, `z`, `r` and `s` are the paper's.

use crate::draw::machinery::Reader;
use crate::draw::maths::{COLUMN, Column, rough_log};
use crate::draw::methods::columns;
use crate::draw::methods::rejection::REJECTED;
use crate::draw::methods::uniform::open_unit;
use std::f64::consts::LN_2;
use std::hint::select_unpredictable;

const LN_4: f64 = 2.0 * LN_2;
const LN_5: f64 = 1.6094379124341003;

/// A rejection method. The uniform `u1` proposes the odds of the value, `w / other`, from a log-logistic
/// distribution, and `u2` decides whether they are accepted.
#[derive(Clone, Copy)]
pub struct Cheng {
    /// The two shapes. `own` is the smaller one in BB, and the larger one in BC. Their sum is the
    /// paper's alpha, `spread` its beta, `slope` its gamma and `limits` its kappas.
    own: f64,
    other: f64,
    own_is_a: bool,
    /// The scale of the proposal's logarithm.
    spread: f64,
    algorithm: Algorithm,
}

#[derive(Clone, Copy)]
enum Algorithm {
    /// BB, if both shapes are above 1.
    Bb { slope: f64 },
    /// BC otherwise. A trial is rejected early by one limit if `u1` is below 1/2, and else by the other.
    Bc { limits: [f64; 2] },
}

impl Cheng {
    #[inline(always)]
    pub fn new(a: f64, b: f64) -> Self {
        let (small, large) = (if a < b { a } else { b }, if a > b { a } else { b });
        if small > 1.0 {
            let spread = ((a + b - 2.0) / (2.0 * small * large - (a + b))).sqrt();
            let algorithm = Algorithm::Bb { slope: small + 1.0 / spread };
            return Self { own: small, other: large, own_is_a: a < b, spread, algorithm };
        }
        let (spread, gap) = (1.0 / small, 1.0 + large - small);
        let limits = [
            gap * (1.0 / 18.0 / 4.0 + 3.0 / 18.0 / 4.0 * small) / (large * spread - 14.0 / 18.0),
            0.25 + (0.5 + 0.25 / gap) * small,
        ];
        let algorithm = Algorithm::Bc { limits };
        Self { own: large, other: small, own_is_a: a >= b, spread, algorithm }
    }

    /// The plain draw.
    #[inline(always)]
    pub fn sample(&self, reader: &mut Reader) -> f64 {
        loop {
            let (u1, u2) = (open_unit(reader.pair()), open_unit(reader.pair()));
            let (logit, z) = (libm::log(u1 / (1.0 - u1)), self.z(u1, u2));
            let verdict = self.squeeze(logit, z);
            if verdict == Some(false) {
                continue;
            }
            let v = self.spread * logit;
            let w = self.own * libm::exp(v);
            if verdict == Some(true)
                || self.accepts([u1, u2, v, w, z], [libm::log(z), libm::log(self.share(w))])
            {
                return self.value(w);
            }
        }
    }

    /// The plain draws for a pair of shapes each. It says how much of `out` it has filled.
    ///
    /// The logarithm that begins a trial does not depend on the shapes, and the exponential that ends a draw
    /// does not decide which words the next one reads. So both are computed on lanes, and only the tests
    /// are made one by one.
    pub fn fill_each([a, b]: [&[f64]; 2], reader: &mut Reader, out: &mut [f64]) -> usize {
        let (blank, mut filled) = (Column::new(reader.path), 0);
        while let Some(pairs) = reader.peek().as_chunks::<2>().0.first_chunk::<COLUMN>()
            && filled < out.len()
        {
            let (u1, logits) = reader.path.widen(
                #[inline(always)]
                || {
                    let u1 = blank.with(|i| open_unit(pairs[i][0]));
                    (u1, u1.map(|u| u / (1.0 - u)).log())
                },
            );
            let mut trials = 0..COLUMN;
            while filled < out.len() {
                let cheng = Self::new(a[filled], b[filled]);
                let accepted =
                    trials.find(|&i| cheng.is_accepted(u1[i], open_unit(pairs[i][1]), logits[i]));
                let Some(trial) = accepted else { break };
                out[filled] = cheng.spread * logits[trial];
                filled += 1;
            }
            reader.consume(2 * trials.start);
        }
        columns::exponentiate(reader, &mut out[..filled]);
        for ((x, &a), &b) in out[..filled].iter_mut().zip(a).zip(b) {
            let cheng = Self::new(a, b);
            *x = cheng.value(cheng.own * *x);
        }
        let rest = a[filled..].iter().zip(&b[filled..]);
        filled
            + reader.each_with(rest, &mut out[filled..], |reader, (&a, &b)| {
                Self::new(a, b).sample(reader)
            })
    }

    /// Whether [`Cheng::sample`] accepts a trial. `logit` is the logarithm of u1 / (1 - u1).
    #[inline(always)]
    fn is_accepted(&self, u1: f64, u2: f64, logit: f64) -> bool {
        let z = self.z(u1, u2);
        self.squeeze(logit, z).unwrap_or_else(|| {
            let v = self.spread * logit;
            let w = self.own * libm::exp(v);
            self.accepts([u1, u2, v, w, z], [libm::log(z), libm::log(self.share(w))])
        })
    }

    /// The outcome of BB's tests, if a series settles it. That spares two logarithms, and the CPU
    /// learns of a rejection without waiting for the exponential.
    ///
    /// With p = own / sum and q = 1 - p, the tests come to log(4 z) <= logit - sum K(v), where K(v) is
    /// log(q + p exp(v)) - p v. This takes the Taylor series of K to the fourth power. Its fifth
    /// derivative is at most p q exp(|v|) in size, which bounds the error.
    #[inline(always)]
    fn squeeze(&self, logit: f64, z: f64) -> Option<bool> {
        let Algorithm::Bb { .. } = self.algorithm else { return None };
        let (v, sum) = (self.spread * logit, self.own + self.other);
        let p = self.own / sum;
        let (pq, square) = (p * (1.0 - p), v * v);
        let series = 0.5 + (1.0 / 6.0 - p * (1.0 / 3.0)) * v + (1.0 / 24.0 - 0.25 * pq) * square;
        let (scale, log) = (sum * pq * square, rough_log(4.0 * z));
        let gap = (logit - log) - scale * series;
        // Up to 1.75, exp(|v|) is at most 1 + |v| + v^2. The last term covers the rough logarithm and
        // the rounding in the paper's tests.
        let error = scale * (square * v.abs()) * ((1.0 + v.abs() + square) * (1.0 / 120.0))
            + 1e-4 * (2.5 - log);
        (gap.abs() > error && v.abs() < 1.75).then_some(gap > 0.0)
    }

    /// The trials of [`Cheng::sample`], a column at a time.
    #[inline(always)]
    pub fn trials(self, u1: &Column, u2: &Column) -> Column {
        let v = u1.map(|u| u / (1.0 - u)).log().map(|x| self.spread * x);
        let z = u1.zip(u2, |u1, u2| self.z(u1, u2));
        let w = v.exp().map(|x| self.own * x);
        let (log_z, log_share) = (z.log(), w.map(|w| self.share(w)).log());
        // Overwriting the rejected values in place would make masked stores, which are slow.
        let (values, mut outcomes) = (w.map(|w| self.value(w)), v);
        for i in 0..COLUMN {
            let accepted = self.accepts([u1[i], u2[i], v[i], w[i], z[i]], [log_z[i], log_share[i]]);
            outcomes[i] = select_unpredictable(accepted, values[i], REJECTED);
        }
        outcomes
    }

    /// `u1 * u1 * u2`, in the order in which the paper multiplies it.
    #[inline(always)]
    fn z(&self, u1: f64, u2: f64) -> f64 {
        let is_bb = matches!(self.algorithm, Algorithm::Bb { .. });
        if is_bb | (u1 >= 0.5) { u1 * u1 * u2 } else { u1 * (u1 * u2) }
    }

    /// The ratio whose logarithm the last test takes.
    #[inline(always)]
    fn share(&self, w: f64) -> f64 {
        (self.own + self.other) / (self.other + w)
    }

    #[inline(always)]
    fn value(&self, w: f64) -> f64 {
        select_unpredictable(self.own_is_a, w, self.other) / (self.other + w)
    }

    /// Whether the paper's tests accept a trial. The paper stops at the first that decides. This makes
    /// them all, with the same roundings, so that lanes need no branch.
    #[inline(always)]
    fn accepts(&self, [u1, u2, v, w, z]: [f64; 5], [log_z, log_share]: [f64; 2]) -> bool {
        let sum = self.own + self.other;
        match self.algorithm {
            Algorithm::Bb { slope } => {
                let r = slope * v - LN_4;
                let s = self.own + r - w;
                (r + sum * log_share >= log_z) | (s >= log_z) | (s + 1.0 + LN_5 >= 5.0 * z)
            }
            Algorithm::Bc { limits } => {
                let lower = u1 < 0.5;
                let within =
                    (lower & (0.25 * u2 + z - u1 * u2 < limits[0])) | (!lower & (z < limits[1]));
                ((sum * (log_share + v) - LN_4 >= log_z) & within) | (!lower & (z <= 0.25))
            }
        }
    }
}
