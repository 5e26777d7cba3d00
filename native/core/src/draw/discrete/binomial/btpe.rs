//! The fast path of a binomial with a mean of 10 or more.

use crate::draw::maths::{Column, floor};
use crate::draw::methods::rejection::REJECTED;
use crate::draw::methods::uniform::one_to_two;
use std::cell::OnceCell;

/// The rejection method BTPE, of Kachitvichyanukul and Schmeiser (1988). A trial picks a point
/// under an envelope that consists of a triangle, two parallelograms and two exponential tails. It
/// is accepted if the point also lies under the histogram of the probabilities, which is scaled to
/// a height of 1 at the mode.
pub struct Btpe {
    n: u64,
    p: f64,
    mode: i64,
    variance: f64,
    /// The triangle's middle and half its width.
    middle: f64,
    radius: f64,
    /// The parallelograms' height.
    height: f64,
    /// The rates of the left and the right tail.
    rates: [f64; 2],
    /// The envelope's cumulative area at the end of the parallelograms, of the left tail and of the
    /// right tail.
    areas: [f64; 3],
    /// The histogram's heights from `mode - REACH` to `mode + REACH`.
    table: OnceCell<Vec<f64>>,
}

/// How far from the mode the table of heights goes.
const REACH: i64 = 100;

impl Btpe {
    #[inline(always)]
    pub fn new(n: u64, p: f64) -> Self {
        let (mean, q) = (n as f64 * p, 1.0 - p);
        let (variance, peak) = (mean * q, mean + p);
        let (middle, radius) = (floor(peak) + 0.5, floor(2.195 * variance.sqrt() - 4.6 * q) + 0.5);
        let (left, right) = (middle - radius, middle + radius);
        let height = 0.134 + 20.5 / (15.3 + floor(peak));
        let rates = [(peak - left) / (peak - left * p), (right - peak) / (right * q)]
            .map(|a| a * (1.0 + 0.5 * a));
        let body = radius * (1.0 + 2.0 * height);
        let areas = [body, body + height / rates[0], body + height / rates[0] + height / rates[1]];
        Self {
            n,
            p,
            mode: peak as i64,
            variance,
            middle,
            radius,
            height,
            rates,
            areas,
            table: OnceCell::new(),
        }
    }

    pub fn make_table(&self) {
        self.table.get_or_init(|| self.heights());
    }

    /// Makes one draw from these pairs. It gives `None` if they run out, or if rounding could
    /// decide a trial.
    #[inline(always)]
    pub fn sample(&self, pairs: &mut &[u64]) -> Option<u64> {
        let Self { middle, radius, height, rates, areas, .. } = *self;
        loop {
            let (&[u, v], rest) = pairs.split_first_chunk()?;
            *pairs = rest;
            let (u, v) = ((one_to_two(u) - 1.0) * areas[2], one_to_two(v) - 1.0);
            if u <= radius {
                return Some((middle - radius * v + u) as i64 as u64);
            }
            let (x, level) = if u <= areas[0] {
                let x = middle - radius + (u - radius) / height;
                (x, v * height + 1.0 - (x - middle).abs() / radius)
            } else if u <= areas[1] {
                (middle - radius + libm::log(v) / rates[0], v * (u - areas[0]) * rates[0])
            } else {
                (middle + radius - libm::log(v) / rates[1], v * (u - areas[1]) * rates[1])
            };
            if level <= 1.0
                && x >= 0.0
                && x as i64 as u64 <= self.n
                && self.accepts(x as i64, level)?
            {
                return Some(x as i64 as u64);
            }
        }
    }

    /// Whether [`Btpe::trials`] may be used: the table must exist and cover five standard
    /// deviations, so that nearly every trial falls within it.
    pub fn suits_columns(&self) -> bool {
        self.variance <= (REACH * REACH / 25) as f64 && self.table.get().is_some()
    }

    /// The trials of [`Btpe::sample`] for a column of uniforms. It computes the result for every
    /// region of the envelope and then selects one, without a branch. With a small variance the
    /// tails are a large part of the envelope, so a branch on the region would often be
    /// mispredicted.
    #[inline(always)]
    pub fn trials(&self, u: &Column, v: &Column) -> Column {
        let Self { middle, radius, height, rates, areas, .. } = *self;
        let (u, log_v) = (u.map(|u| u * areas[2]), v.log());
        let rate = |i: usize| if u[i] <= areas[1] { rates[0] } else { rates[1] };
        let x = u.with(|i| {
            let (in_triangle, in_body) = (u[i] <= radius, u[i] <= areas[0]);
            let reach = if in_body { u[i] - radius } else { log_v[i] }
                / if in_body { height } else { rate(i) };
            let outside =
                if u[i] <= areas[1] { middle - radius + reach } else { middle + radius - reach };
            if in_triangle { middle - radius * v[i] + u[i] } else { outside }
        });
        let levels = u.with(|i| {
            let in_body = v[i] * height + 1.0 - (x[i] - middle).abs() / radius;
            let in_tail =
                v[i] * (u[i] - if u[i] <= areas[1] { areas[0] } else { areas[1] }) * rate(i);
            let level = if u[i] <= areas[0] { in_body } else { in_tail };
            if u[i] <= radius { 0.0 } else { level }
        });

        let (table, first) =
            (self.table.get().expect("`suits_columns` was checked"), (self.mode - REACH) as f64);
        let counts = x.map(|x| floor(if x > 0.0 { x } else { 0.0 }));
        let heights =
            counts.map(|count| *table.get((count - first) as i64 as usize).unwrap_or(&f64::NAN));
        let (end, margin) = (self.n as f64 + 1.0, self.margin());
        u.with(|i| {
            let verdict = if levels[i] < heights[i] { counts[i] } else { REJECTED };
            let verdict = if (levels[i] - heights[i]).abs() > margin * heights[i] {
                verdict
            } else {
                f64::NAN
            };
            if (levels[i] <= 1.0) & (x[i] >= 0.0) & (x[i] < end) { verdict } else { REJECTED }
        })
    }

    /// The relative amount by which a height here may differ from the plain draw's, through
    /// rounding.
    #[inline(always)]
    fn margin(&self) -> f64 {
        1e-7 + 1e-14 * self.n as f64
    }

    /// Whether `level` lies under the histogram at `count`, or `None` if the plain draw must
    /// decide.
    #[inline(always)]
    fn accepts(&self, count: i64, level: f64) -> Option<bool> {
        let (offset, margin) = (count - self.mode, self.margin());
        let height = match (self.table.get(), self.squeeze(offset)) {
            (Some(table), _) if offset.abs() <= REACH => table[(offset + REACH) as usize],
            (_, Some((lower, upper))) => {
                let log = libm::log(level);
                return (log < lower - 1e-9 || log > upper + 1e-9).then_some(log < lower);
            }
            _ if offset.abs() <= REACH => self.ratio(offset),
            _ => return None,
        };
        ((level - height).abs() > margin * height).then_some(level < height)
    }

    /// The method's squeeze: a lower and an upper bound on the logarithm of the height at this
    /// offset from the mode. It gives `None` at offsets where the method computes the height
    /// itself.
    #[inline(always)]
    fn squeeze(&self, offset: i64) -> Option<(f64, f64)> {
        let (k, inverse) = (offset.abs() as f64, 1.0 / self.variance);
        (k > 20.0 && k < 0.5 * self.variance - 1.0).then(|| {
            let error = k * inverse * ((k * (k * (1.0 / 3.0) + 0.625) + 1.0 / 6.0) * inverse + 0.5);
            (-0.5 * k * k * inverse - error, -0.5 * k * k * inverse + error)
        })
    }

    /// The probability of `count` divided by that of `count - 1`, as a numerator and a denominator.
    #[inline(always)]
    fn step(&self, count: i64) -> (f64, f64) {
        ((self.n as i64 - count + 1) as f64 * self.p, count as f64 * (1.0 - self.p))
    }

    /// The probability at this offset from the mode, divided by that of the mode.
    fn ratio(&self, offset: i64) -> f64 {
        let counts = self.mode + offset.min(0) + 1..self.mode + offset.max(0) + 1;
        let product: f64 = counts.map(|count| self.step(count)).map(|(a, b)| a / b).product();
        if offset < 0 { 1.0 / product } else { product }
    }

    /// The heights within [`REACH`] of the mode. Each is clamped to the bounds of the squeeze,
    /// because the plain draw consults the squeeze first and so follows it wherever the two
    /// disagree.
    fn heights(&self) -> Vec<f64> {
        let mut heights = vec![1.0; 2 * REACH as usize + 1];
        for k in 1..=REACH {
            let (up, down) = (self.step(self.mode + k), self.step(self.mode - k + 1));
            heights[(REACH + k) as usize] = heights[(REACH + k - 1) as usize] * (up.0 / up.1);
            heights[(REACH - k) as usize] = heights[(REACH - k + 1) as usize] * (down.1 / down.0);
        }
        for (offset, height) in (-REACH..).zip(&mut heights) {
            if let Some((lower, upper)) = self.squeeze(offset) {
                *height = height.clamp(libm::exp(lower), libm::exp(upper));
            }
        }
        heights
    }
}
