//! The alphabet of a string, as `xorshift_alphabet.erl` passes it: a UTF-8 binary, a range, or a list of parts.
//! A part is a code point, a charlist, a range `{integer, First, Last, Step}` of code points, or a binary that
//! is one symbol.

use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::slice;
use crate::vm::term::{self, Raw};
use crate::vm::{atoms, limits};
use rustler::Term;
use std::borrow::Cow;
use std::ops::RangeInclusive;
use xorshift_core::draw::{self, DrawError};

const SURROGATES: RangeInclusive<i64> = 0xd800..=0xdfff;

/// One or more symbols, which may repeat.
pub enum Alphabet<'a> {
    /// Every symbol is one byte.
    Ascii(Cow<'a, [u8]>),
    /// Every symbol is one code point.
    Listed(Vec<char>),
    /// Each part comes with the position of its first symbol.
    Parts(Vec<(usize, Part<'a>)>),
}

pub enum Part<'a> {
    /// Evenly spaced code points. They are not listed, since a range may have far more code points
    /// than the string has symbols.
    Run {
        first: i32,
        step: i32,
        len: u32,
    },
    Symbol(&'a [u8]),
}

impl<'a> Alphabet<'a> {
    pub fn decode(call: &Call<'a>, given: Term<'a>) -> Result<'a, Self> {
        let alphabet = match slice::bytes(call, given)? {
            Some(bytes) => {
                call.charge_each(bytes.len(), 4)?;
                Self::from_utf8(bytes, given)?
            }
            None => Self::from_parts(call, parts(call, given)?)?,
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

    fn from_parts(call: &Call<'a>, parts: Vec<(usize, Part<'a>)>) -> Result<'a, Self> {
        if parts.iter().any(|(_, part)| part.widest() > 1) {
            return Ok(Self::Parts(parts));
        }
        call.charge_each(symbols(&parts), 4)?;
        let mut ascii = draw::try_with_capacity(symbols(&parts))?;
        for (_, part) in &parts {
            (0..part.len()).for_each(|position| part.append(position, &mut ascii));
        }
        Ok(Self::Ascii(ascii.into()))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Ascii(bytes) => bytes.len(),
            Self::Listed(chars) => chars.len(),
            Self::Parts(parts) => symbols(parts),
        }
    }

    /// Appends the symbol at `position` to `text`.
    #[inline]
    pub fn append(&self, position: usize, text: &mut Vec<u8>) {
        match self {
            Self::Ascii(bytes) => text.push(bytes[position]),
            Self::Listed(chars) => append_char(chars[position], text),
            Self::Parts(parts) => {
                // If the part with this index also starts at this position, as when all earlier
                // parts are single symbols, no search is needed.
                let (start, part) = match parts.get(position) {
                    Some(found) if found.0 == position => found,
                    _ => &parts[parts.partition_point(|&(start, _)| start <= position) - 1],
                };
                part.append(position - start, text);
            }
        }
    }

    pub fn ascii(&self) -> Option<&[u8]> {
        if let Self::Ascii(bytes) = self { Some(bytes) } else { None }
    }

    /// The most bytes that one of the symbols has in UTF-8.
    pub fn widest(&self) -> usize {
        match self {
            Self::Ascii(_) => 1,
            Self::Listed(chars) => chars.iter().max().map_or(1, |char| char.len_utf8()),
            Self::Parts(parts) => parts.iter().map(|(_, part)| part.widest()).max().unwrap_or(1),
        }
    }
}

impl Part<'_> {
    fn len(&self) -> usize {
        if let Self::Run { len, .. } = self { *len as usize } else { 1 }
    }

    #[inline]
    fn append(&self, position: usize, text: &mut Vec<u8>) {
        match *self {
            Self::Run { first, step, .. } => append_char(in_run(first, step, position), text),
            Self::Symbol(bytes) => text.extend_from_slice(bytes),
        }
    }

    fn widest(&self) -> usize {
        match *self {
            Self::Run { first, step, len } => {
                in_run(first, step, 0).max(in_run(first, step, len as usize - 1)).len_utf8()
            }
            Self::Symbol(bytes) => bytes.len(),
        }
    }
}

/// The number of symbols in all these parts.
fn symbols(parts: &[(usize, Part)]) -> usize {
    parts.last().map_or(0, |(start, part)| start + part.len())
}

fn parts<'a>(call: &Call<'a>, given: Term<'a>) -> Result<'a, Vec<(usize, Part<'a>)>> {
    let elements = limits::elements(call, given, &limits::LIST)?
        .or_else(|| given.is_tuple().then(|| vec![given.into()]))
        .ok_or_else(|| Fault::expected("a proper list as the alphabet", given))?;
    let elements = splice_charlists(call, elements)?;
    call.charge_each(elements.len(), 30)?;
    let (mut parts, mut len) = (draw::try_with_capacity(elements.len())?, 0usize);
    for element in elements.iter().map(|raw| raw.term(call.env)) {
        for part in decode_part(call, element)?.into_iter().flatten() {
            let start = len;
            len = len.checked_add(part.len()).ok_or(DrawError::OutOfMemory)?;
            parts.try_reserve(1).map_err(|_| DrawError::OutOfMemory)?;
            parts.push((start, part));
        }
    }
    Ok(parts)
}

/// Replaces each charlist by its code points. It refuses any other list, such as one of binaries,
/// which could mean one symbol or several.
fn splice_charlists<'a>(call: &Call<'a>, elements: Vec<Raw<'a>>) -> Result<'a, Vec<Raw<'a>>> {
    if !elements.iter().any(|raw| raw.term(call.env).is_list()) {
        return Ok(elements);
    }
    let is_point = |raw: &Raw<'a>| term::signed(raw.term(call.env)).and_then(code_point).is_some();
    // One charlist may stand in the alphabet many times, so the total can far exceed the term's size.
    let (mut spliced, mut total) = (Vec::new(), 0);
    for element in elements {
        let listed = limits::elements(call, element.term(call.env), &limits::LIST)?;
        let parts = listed.as_deref().unwrap_or(std::slice::from_ref(&element));
        call.charge_each(1 + parts.len(), 20)?;
        if listed.is_some() && !parts.iter().all(is_point) {
            return Err(not_a_part(element.term(call.env)));
        }
        limits::LIST.add(&mut total, parts.len() as u64, 1)?;
        spliced.try_reserve(parts.len()).map_err(|_| DrawError::OutOfMemory)?;
        spliced.extend_from_slice(parts);
    }
    Ok(spliced)
}

/// Decodes one element of an alphabet. A range that spans the surrogates gives two parts, one on
/// each side of them.
#[inline]
fn decode_part<'a>(call: &Call<'a>, given: Term<'a>) -> Result<'a, [Option<Part<'a>>; 2]> {
    if let Some(char) = term::signed(given).and_then(code_point) {
        return Ok([Some(Part::Run { first: char as i32, step: 1, len: 1 }), None]);
    }
    if let Some(bytes) = slice::bytes(call, given)? {
        call.charge_each(bytes.len(), 4)?;
        return match str::from_utf8(bytes) {
            Ok("") | Err(_) => Err(Fault::expected("a symbol in UTF-8 that is not empty", given)),
            Ok(_) => Ok([Some(Part::Symbol(bytes)), None]),
        };
    }
    let range = term::fields(given).filter(|&[tag, _, _, _]| term::is(tag, atoms::integer()));
    range
        .and_then(|[_, first, last, step]| runs(first, last, step))
        .ok_or_else(|| not_a_part(given))
}

#[cold]
fn not_a_part(given: Term) -> Fault {
    let expected = "Unicode code points in the alphabet (0 to 0x10FFFF, without the surrogates), \
                    ranges or charlists of them, names, or binaries";
    Fault::expected(expected, given)
}

/// The integers of a range that come before the surrogates and after them, in the range's own
/// direction. It is `None` if the range goes outside Unicode.
fn runs<'a>(first: Term, last: Term, step: Term) -> Option<[Option<Part<'a>>; 2]> {
    let (first, step) = (term::signed(first)?, term::signed(step)?);
    let steps = term::signed(last)?.checked_sub(first)?.checked_div(step).filter(|&n| n >= 0)?;
    let unicode = 0..=i64::from(u32::from(char::MAX));
    if !unicode.contains(&first) || !unicode.contains(&(first + steps * step)) {
        return None;
    }
    // A range of one integer may have a step of any size.
    let step = if steps == 0 { 1 } else { step };
    let (&low, &high) = (SURROGATES.start(), SURROGATES.end());
    let (to_reach, to_pass) =
        if step > 0 { (low - first, high + 1 - first) } else { (first - high, first - low + 1) };
    let within = |distance: i64| ((distance + step.abs() - 1) / step.abs()).clamp(0, steps + 1);
    Some([0..within(to_reach), within(to_pass)..steps + 1].map(|run| {
        let (first, len) = ((first + run.start * step) as i32, (run.end - run.start) as u32);
        (len > 0).then_some(Part::Run { first, step: step as i32, len })
    }))
}

#[inline]
fn in_run(first: i32, step: i32, position: usize) -> char {
    code_point((first + position as i32 * step).into()).expect("a run has only code points")
}

#[inline]
fn append_char(char: char, text: &mut Vec<u8>) {
    text.extend(char.encode_utf8(&mut [0; 4]).bytes());
}

#[inline]
fn code_point(integer: i64) -> Option<char> {
    char::from_u32(integer.try_into().ok()?)
}
