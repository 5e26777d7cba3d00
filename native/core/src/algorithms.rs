//! The named generators.

use crate::recurrence::{Shifts116, Shifts128, Shifts128Star, Shifts1024, XsAddShifts};
use crate::scrambler::{Plus, PlusAfter, Star, StarStar};
use crate::xorshift::Xorshift;

/// xorshift116+, OTP's `exsp`. Its 58-bit words fit a BEAM immediate; the lowest bit is linear.
///
/// ```
/// # use xorshift_core::{Xorshift116Plus, seed::Seed};
/// let rng = Xorshift116Plus::seeded(Seed::Integer(42)).unwrap();
/// assert_eq!(rng.words(), [132629853624823445, 67522330609774851]);
/// ```
pub type Xorshift116Plus = Xorshift<Shifts116, PlusAfter, 2>;

/// xorshift116**, OTP's `exsss` and its default. It has no weak bit.
pub type Xorshift116StarStar = Xorshift<Shifts116, StarStar, 2>;

/// xorshift128+, the paper's Figure 1. It is the fastest here; the lowest bit is linear.
///
/// ```
/// # use xorshift_core::{Xorshift128Plus, seed::Seed};
/// let mut rng = Xorshift128Plus::seeded(Seed::Words(&[1, 2])).unwrap();
/// assert_eq!([rng.next_word(), rng.next_word()], [0x3, 0x800025]);
/// ```
pub type Xorshift128Plus = Xorshift<Shifts128, Plus, 2>;

/// xorshift1024+, the paper's Figure 2. It has a huge period, but takes many steps to recover from
/// a state that is mostly zeros.
pub type Xorshift1024Plus = Xorshift<Shifts1024, Plus, 16>;

/// xorshift1024*, OTP's `exs1024s`. Its three lowest bits are linear.
pub type Xorshift1024Star = Xorshift<Shifts1024, Star, 16>;

/// xorshift128*. It fails MatrixRank, and is here for the paper's experiments.
pub type Xorshift128Star = Xorshift<Shifts128Star, Star, 2>;

/// XSadd, with 32-bit words. With its bits reversed it fails BigCrush; it is here for the paper's
/// experiments.
pub type XsAdd = Xorshift<XsAddShifts, PlusAfter, 4>;
