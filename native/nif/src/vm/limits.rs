//! How much one call may ask for, and how long it may go on. `docs/safety.md` states these limits.

use crate::vm::atoms;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term::{self, Raw};
use rustler::{Encoder, Term};
use std::fmt::Display;
use std::hint::black_box;
use std::panic;
use xorshift_core::draw::{self, DrawError, MAX_COMPONENTS};

pub struct Limit {
    pub most: u64,
    what: &'static str,
}

pub const BINARY: Limit = Limit { most: 1 << 32, what: "bytes (4 GiB); draw in chunks" };
pub const LIST: Limit = Limit { most: 50_000_000, what: "list elements; draw in chunks" };
pub const ROW: Limit = Limit { most: MAX_COMPONENTS as u64, what: "components in a row" };
pub const SIDE: Limit = Limit { most: 1000, what: "rows and columns in a matrix" };
/// The values of a weighted choice are kept in a tuple, which holds fewer than 2^24.
pub const CHOICES: Limit = Limit { most: 16_000_000, what: "weighted values" };

impl Limit {
    /// Returns the total size of `count` things of size `each`, or fails if that exceeds the limit.
    #[inline]
    pub fn check<'a>(&self, count: u64, each: usize) -> Result<'a, usize> {
        let size = count.checked_mul(each as u64).filter(|&size| size <= self.most);
        size.and_then(|size| size.try_into().ok()).ok_or_else(|| self.exceeded())
    }

    /// Adds the size of `count` things of size `each` to `total`, and returns that size. It fails
    /// if the new total exceeds the limit.
    #[inline]
    pub fn add<'a>(&self, total: &mut usize, count: u64, each: usize) -> Result<'a, usize> {
        let size = self.check(count, each)?;
        *total = self.check(*total as u64 + size as u64, 1)?;
        Ok(size)
    }

    #[cold]
    pub fn exceeded<'a>(&self) -> Fault<'a> {
        self.exceeded_by("", None)
    }

    /// The error for exceeding this limit, with `cause` at the end of its text.
    #[cold]
    pub fn exceeded_by<'a>(&self, cause: impl Display, got: Option<Term<'a>>) -> Fault<'a> {
        let Self { most, what } = self;
        let text = format!("one call is limited to {most} {what}{cause}");
        Fault::new(atoms::system_limit(), text, got)
    }
}

/// Ends a long call by unwinding if its caller has been killed or its lease revoked.
#[inline]
pub fn stop_if_abandoned(call: &Call) {
    if call.is_abandoned() {
        // Unlike `panic!`, this prints nothing.
        panic::resume_unwind(Box::new("the caller is dead"));
    }
}

/// Calls [`stop_if_abandoned`] at every 256th `step`. It is for loops whose steps are too short to
/// check at each one.
#[inline]
pub fn stop_now_and_then(call: &Call, step: usize) {
    if step.is_multiple_of(256) {
        stop_if_abandoned(call);
    }
}

/// The elements of a proper list, or `None` for any other term.
pub fn elements<'a>(
    call: &Call<'a>,
    mut list: Term<'a>,
    limit: &Limit,
) -> Result<'a, Option<Vec<Raw<'a>>>> {
    /// The time to read one list cell. This is an average: a cell that misses the CPU's cache takes
    /// several times as long, and one that hits it far less.
    const NANOS: u64 = 10;

    let mut elements = Vec::new();
    while let Some((head, tail)) = term::uncons(list) {
        if elements.len() == elements.capacity() {
            // The allocator is fastest with small blocks, and most lists are short.
            let more = if elements.is_empty() { 64 } else { elements.len().max(1024) };
            let more = more.min(limit.most as usize - elements.len());
            if more == 0 {
                return Err(limit.exceeded());
            }
            call.charge_each(elements.len(), NANOS)?;
            elements.try_reserve_exact(more).map_err(|_| DrawError::OutOfMemory)?;
        }
        elements.push(head.into());
        if elements.len().is_multiple_of(1 << 16) {
            stop_if_abandoned(call);
        }
        list = tail;
    }
    Ok(list.is_empty_list().then_some(elements))
}

/// Decodes a number of things to draw. An integer that is too large for a `u64` becomes `u64::MAX`,
/// which exceeds every limit too.
#[inline]
pub fn count<'a>(term: Term<'a>) -> Result<'a, u64> {
    match term::unsigned(term) {
        Some(count) => Ok(count),
        None if term.is_integer() && term > 0.encode(term.get_env()) => Ok(u64::MAX),
        None => Err(Fault::expected("a count (an integer of 0 or more)", term)),
    }
}

/// Fails unless there is memory for `count` terms of up to `words` heap words each, and declares
/// the time to make them. Erlang code makes the same check through [`check_list_memory`].
///
/// The VM aborts if it can't grow a heap. So this first allocates and frees four times the size of the
/// terms, which covers the terms and the garbage collection that follows.
#[inline]
pub fn check_memory<'a>(call: &Call<'a>, count: usize, words: usize) -> Result<'a, ()> {
    let words = count.saturating_mul(words);
    call.charge_each(words, 2)?;
    if words > 1 << 16 {
        drop(black_box(draw::try_with_capacity::<usize>(words.saturating_mul(4))?));
    }
    Ok(())
}

/// Raises unless there is memory for a list of `Count` elements that take `Words` heap words each.
pub fn check_list_memory<'a>(call: &Call<'a>, [elements, words]: [Term<'a>; 2]) -> Result<'a> {
    let words = count(words)?.try_into().unwrap_or(usize::MAX);
    check_memory(call, LIST.check(count(elements)?, 1)?, words)?;
    Ok(rustler::types::atom::ok().to_term(call.env))
}
