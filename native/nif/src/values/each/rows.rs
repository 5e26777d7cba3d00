//! The values of a parameter that is a list of numbers, and is given with `each`. Such a value is a *row*.

use crate::values::list;
use crate::values::packing::{self, Packed};
use crate::vm::atoms;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::limits::{self, Limit};
use crate::vm::term::{self, Raw};
use rustler::{Encoder, Env};
use std::fmt::Display;
use xorshift_core::draw;

pub enum Rows<'a> {
    /// Rows that were given as a list. `entries` holds all their numbers, one row after another,
    /// and row `i` runs from `offsets[i]` to `offsets[i + 1]`. `terms` keeps the rows as they were
    /// given, for an error to show.
    Listed { entries: Vec<f64>, offsets: Vec<usize>, terms: Vec<Raw<'a>> },
    /// Rows of `len` entries each.
    Packed { packed: Packed<'a>, len: usize },
}

impl<'a> Rows<'a> {
    /// Copies every row into native memory. A bulk draw reads the rows twice, to check them and to
    /// draw, and reading them as terms is slow.
    pub fn listed(
        call: &Call<'a>,
        terms: Vec<Raw<'a>>,
        (limit, what): (&Limit, &dyn Display),
    ) -> Result<'a, Self> {
        call.charge_each(terms.len(), 10)?;
        let (mut entries, mut offsets) = (Vec::new(), draw::try_with_capacity(terms.len() + 1)?);
        offsets.push(0);
        for (position, row) in terms.iter().map(|row| row.term(call.env)).enumerate() {
            limits::stop_now_and_then(call, position);
            match list::append(call, row, (limit, what), &mut entries) {
                Ok(true) => offsets.push(limits::LIST.check(entries.len() as u64, 1)?),
                Ok(false) => {
                    let fault =
                        Fault::expected(format_args!("{what} to be a list of numbers"), row);
                    return Err(fault.in_draw(position));
                }
                Err(fault) => return Err(fault.in_draw(position)),
            }
            if position == 0 {
                // The other rows are usually like the first.
                call.go_dirty_if_over_budget(
                    terms.len() - 1,
                    entries.len() as u64 * list::ENTRY_NANOS,
                )?;
            }
        }
        Ok(Self::Listed { entries, offsets, terms })
    }

    /// The number of entries in the row at `position`.
    #[inline]
    pub fn len(&self, position: usize) -> usize {
        match self {
            Self::Listed { offsets, .. } => offsets[position + 1] - offsets[position],
            Self::Packed { len, .. } => *len,
        }
    }

    /// The number of entries in the longest row.
    pub fn longest(&self) -> usize {
        match self {
            Self::Listed { terms, .. } => (0..terms.len()).map(|i| self.len(i)).max().unwrap_or(0),
            Self::Packed { len, .. } => *len,
        }
    }

    /// The position of the first row whose length differs from that of row 0.
    pub fn first_of_another_length(&self) -> Option<usize> {
        let Self::Listed { terms, .. } = self else { return None };
        (0..terms.len()).find(|&position| self.len(position) != self.len(0))
    }

    /// Replaces the contents of `row` with the row at `position`. It allocates nothing if `row` has the
    /// capacity for the longest.
    #[inline(always)]
    pub fn load(&self, position: usize, row: &mut Vec<f64>) {
        row.resize(self.len(position), 0.0);
        self.floats(position, row);
    }

    /// Fills `out` with the entries of the row at `position`, and of those that follow.
    #[inline(always)]
    pub fn floats(&self, position: usize, out: &mut [f64]) {
        match self {
            Self::Listed { entries, offsets, .. } => {
                out.copy_from_slice(&entries[offsets[position]..][..out.len()]);
            }
            Self::Packed { packed, len } => packed.floats(position * len, out),
        }
    }

    /// The row at `position`, for an error to show.
    pub fn term(&self, env: Env<'a>, position: usize) -> Result<'a> {
        match self {
            Self::Listed { terms, .. } => Ok(terms[position].term(env)),
            Self::Packed { packed, len } => {
                let size = len * packed.packing.size();
                let bytes = packed.bytes[position * size..][..size].iter().map(|&byte| [byte]);
                let binary = term::make_binary(env, bytes)?;
                Ok((atoms::packed(), packing::atom(packed.packing), binary).encode(env))
            }
        }
    }
}
