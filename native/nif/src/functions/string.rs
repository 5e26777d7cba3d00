//! The NIF that draws a string: choices among an alphabet's symbols, in UTF-8.

use crate::source::Source;
use crate::values::alphabet::Alphabet;
use crate::vm::call::Call;
use crate::vm::fault::Result;
use crate::vm::limits;
use crate::vm::term::{self, Raw};
use rustler::Term;
use std::mem::MaybeUninit;
use std::sync::LazyLock;
use xorshift_core::draw::{
    self, AnySampler, CATALOG, CatalogEntry, DrawError, Param, Sampler, Stream,
};

static CHOICE: LazyLock<&CatalogEntry> =
    LazyLock::new(|| CATALOG.iter().find(|entry| entry.name == "choice").expect("it is listed"));

pub fn string<'a>(call: &Call<'a>, [source, alphabet, length]: [Term<'a>; 3]) -> Result<'a> {
    let (source, alphabet) = (Source::decode(source)?, Alphabet::decode(call, alphabet)?);
    let (length, widest) = (limits::count(length)?, alphabet.widest());
    let most_bytes = limits::BINARY.check(length, widest)?;
    let length = length as usize;
    let Ok(AnySampler::Cells(positions)) =
        CHOICE.build(source.algorithm, &[Param::Items(alphabet.len())])
    else {
        unreachable!("an alphabet is not empty");
    };
    let nanos = if alphabet.ascii().is_some() { 1 } else { 30 + widest as u64 };
    call.charge_each(length, positions.nanos + nanos)?;
    source.check_binary_memory(call, most_bytes)?;
    source.draw(call, |stream| {
        let text = if let Some(ascii) = alphabet.ascii() {
            let fill = |out: &mut [MaybeUninit<u8>]| fill_ascii(&positions, stream, ascii, out);
            // SAFETY: `fill_ascii` initialises every byte when it succeeds.
            unsafe { term::build_binary(call.env, length, fill) }?
        } else {
            let mut text = draw::try_with_capacity(most_bytes)?;
            positions.draw::<DrawError>(stream, length, |cells| {
                for &cell in cells {
                    alphabet.append(cell as usize, &mut text);
                }
                Ok(())
            })?;
            term::make_binary(call.env, text.into_iter().map(|byte| [byte]))?
        };
        Ok(Raw::from(text))
    })
}

/// Draws a string from an ASCII alphabet. Each symbol is one byte, so the size is known beforehand,
/// and the text is written straight into the binary.
fn fill_ascii(
    positions: &Sampler,
    stream: &mut dyn Stream,
    alphabet: &[u8],
    mut out: &mut [MaybeUninit<u8>],
) -> std::result::Result<(), DrawError> {
    positions.draw(stream, out.len(), |cells| {
        let slots = out.split_off_mut(..cells.len()).expect("the count came from `out`");
        for (slot, &cell) in slots.iter_mut().zip(cells) {
            slot.write(alphabet[cell as usize]);
        }
        Ok(())
    })
}
