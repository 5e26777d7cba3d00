//! One loop of a computation on arrays.

use std::mem::{self, MaybeUninit};

/// Builds `N` arrays at once: `step(i)` gives the element at index `i` of each. The arrays are not
/// zeroed first, since that would make `pow` a sixth slower.
#[inline(always)]
pub(crate) fn stage<const N: usize, const LEN: usize>(
    step: impl Fn(usize) -> [f64; N],
) -> [[f64; LEN]; N] {
    /// With this, no vector load or store straddles two cache lines.
    #[repr(align(64))]
    struct Aligned<T>(T);

    let Aligned(arrays) = &mut Aligned([[MaybeUninit::<f64>::uninit(); LEN]; N]);
    for i in 0..LEN {
        for (array, number) in arrays.iter_mut().zip(step(i)) {
            array[i].write(number);
        }
    }
    // SAFETY: the loops have written every place, and the two types have the same layout.
    unsafe { mem::transmute_copy(arrays) }
}
