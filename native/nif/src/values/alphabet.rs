//! The alphabet of a string, as `xorshift_alphabet.erl` passes it: a UTF-8 binary, a list of code
//! points, or a range `{integer, First, Last, Step}` of them.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::{limits, term};
use rustler::Term;
use std::borrow::Cow;
use xorshift_core::draw;

const CODE_POINTS: &str =
    "Unicode code points in the alphabet (0 to 0x10FFFF, without the surrogates)";

/// One or more characters, which may repeat.
pub enum Alphabet<'a> {
    Ascii(Cow<'a, [u8]>),
    Listed(Vec<char>),
    /// A range is not listed, since it may be far longer than the string.
    Range {
        first: i64,
        step: i64,
        len: usize,
    },
}

impl<'a> Alphabet<'a> {
    pub fn decode(call: &Call<'a>, given: Term<'a>) -> Result<'a, Self> {
        let alphabet = if let Some(bytes) = term::bytes(given) {
            call.charge_each(bytes.len(), 4)?;
            Self::from_utf8(bytes, given)?
        } else if let Some([_, first, last, step]) = term::fields(given) {
            Self::from_range(first, last, step)
                .ok_or_else(|| Fault::expected(CODE_POINTS, given))?
        } else {
            Self::from_list(call, given)?
        };
        if alphabet.len() == 0 {
            return Err(Fault::expected("an alphabet that is not empty", given));
        }
        Ok(alphabet)
    }

    fn from_utf8(bytes: &'a [u8], given: Term<'a>) -> Result<'a, Self> {
        if bytes.is_ascii() {
            return Ok(Self::Ascii(bytes.into()));
        }
        let text =
            str::from_utf8(bytes).map_err(|_| Fault::expected("an alphabet in UTF-8", given))?;
        let mut chars = draw::try_with_capacity(text.chars().count())?;
        chars.extend(text.chars());
        Ok(Self::Listed(chars))
    }

    fn from_list(call: &Call<'a>, list: Term<'a>) -> Result<'a, Self> {
        let elements = limits::elements(call, list, &limits::LIST)?
            .ok_or_else(|| Fault::expected("a proper list of code points", list))?;
        call.charge_each(elements.len(), 10)?;
        let mut chars = draw::try_with_capacity(elements.len())?;
        for element in elements.iter().map(|raw| raw.term(call.env)) {
            let char = term::small(element).and_then(code_point);
            chars.push(char.ok_or_else(|| Fault::expected(CODE_POINTS, element))?);
        }
        if !chars.iter().all(char::is_ascii) {
            return Ok(Self::Listed(chars));
        }
        let mut ascii = draw::try_with_capacity(chars.len())?;
        ascii.extend(chars.into_iter().map(|char| char as u8));
        Ok(Self::Ascii(ascii.into()))
    }

    /// It is `None` unless every integer of the range is a code point.
    fn from_range(first: Term, last: Term, step: Term) -> Option<Self> {
        let (first, step) = (term::small(first)?, term::small(step)?);
        let steps = term::small(last)?.checked_sub(first)?.checked_div(step).filter(|&n| n >= 0)?;
        let ends = [code_point(first)?, code_point(first + steps * step)?].map(|end| end as i64);
        let (least, most) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let mut surrogates = least.max(0xd800)..=most.min(0xdfff);
        if surrogates.any(|surrogate| (surrogate - first) % step == 0) {
            return None;
        }
        Some(match most {
            ..128 => Self::Ascii((0..=steps).map(|i| (first + i * step) as u8).collect()),
            _ => Self::Range { first, step, len: steps as usize + 1 },
        })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Ascii(bytes) => bytes.len(),
            Self::Listed(chars) => chars.len(),
            Self::Range { len, .. } => *len,
        }
    }

    pub fn at(&self, position: usize) -> char {
        match self {
            Self::Ascii(bytes) => bytes[position].into(),
            Self::Listed(chars) => chars[position],
            Self::Range { first, step, .. } => {
                code_point(first + position as i64 * step).expect("the range was checked")
            }
        }
    }

    pub fn ascii(&self) -> Option<&[u8]> {
        if let Self::Ascii(bytes) = self { Some(bytes) } else { None }
    }

    /// The most bytes that one of the characters has in UTF-8.
    pub fn widest(&self) -> usize {
        match self {
            Self::Ascii(_) => 1,
            Self::Listed(chars) => chars.iter().max().map_or(1, |char| char.len_utf8()),
            Self::Range { len, .. } => self.at(0).max(self.at(len - 1)).len_utf8(),
        }
    }
}

fn code_point(integer: i64) -> Option<char> {
    char::from_u32(integer.try_into().ok()?)
}
