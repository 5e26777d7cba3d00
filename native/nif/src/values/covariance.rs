//! The covariance of a multivariate normal as a term: its rows, or `{factor, Rows}`.
//!
//! A *factor* is a matrix whose product with its transpose is the covariance. Both forms are
//! decoded to a binary that holds the columns of a factor. An Elixir stream keeps that binary, as
//! `{xorshift_factor, Binary}`, so that it need not read the lists again for each draw.

use crate::values::list;
use crate::vm::call::Call;
use crate::vm::fault::{Fault, Result};
use crate::vm::term;
use crate::vm::{atoms, limits};
use rustler::{Encoder, Term};
use xorshift_core::draw::{self, Invalid};

/// What an error calls the parameter.
const NAME: &str = "CovarianceRows in {multivariate_normal, Means, CovarianceRows}";

/// The entries of a matrix, row after row. All are finite.
pub struct Matrix {
    pub entries: Vec<f64>,
    pub rows: usize,
    pub columns: usize,
}

/// The binary of the factor for a covariance of `len` components, or `None` if `term` has another shape.
pub fn decode<'a>(call: &Call<'a>, term: Term<'a>, len: usize) -> Result<'a, Option<Term<'a>>> {
    let binary = match term::fields(term) {
        Some([tag, binary]) if term::is(tag, atoms::xorshift_factor()) => return Ok(Some(binary)),
        Some([tag, rows]) if term::is(tag, atoms::factor()) => {
            let Some(factor) = Matrix::decode(call, rows)?.filter(|factor| factor.rows == len)
            else {
                return Ok(None);
            };
            term::make_binary(call.env, factor.by_columns().map(f64::to_le_bytes))?
        }
        _ => match Matrix::decode(call, term)? {
            Some(square) if square.rows == len && square.columns == len => {
                term::make_binary(call.env, square.factor(call, term)?.into_iter())?
            }
            _ => return Ok(None),
        },
    };
    Ok(Some(binary))
}

/// Factors a covariance that is given as a list of rows, and returns `{factor, Rows}`.
pub fn factor<'a>(call: &Call<'a>, [rows]: [Term<'a>; 1]) -> Result<'a> {
    let square = Matrix::decode(call, rows)?.filter(|matrix| matrix.rows == matrix.columns);
    let square = square.ok_or_else(|| {
        let shape = "a list of one or more rows, each a list of as many numbers as there are rows";
        Fault::expected(format_args!("{NAME} to be {shape}"), rows)
    })?;
    let columns = square.factor(call, rows)?;
    limits::check_memory(call, columns.len(), 4)?;
    let row = |i| {
        let entries = columns.iter().skip(i).step_by(square.rows);
        entries.map(|&entry| f64::from_le_bytes(entry)).collect::<Vec<_>>().encode(call.env)
    };
    Ok((atoms::factor(), (0..square.rows).map(row).collect::<Vec<_>>()).encode(call.env))
}

impl Matrix {
    /// Decodes a list of one or more rows, which are equally long lists of finite numbers. It
    /// returns `None` for any other term.
    #[inline(always)]
    pub fn decode<'a>(call: &Call<'a>, term: Term<'a>) -> Result<'a, Option<Self>> {
        let (mut matrix, mut rest) = (Self { entries: Vec::new(), rows: 0, columns: 0 }, term);
        while let Some((row, tail)) = term::uncons(rest) {
            let is_list = list::append_plain(call, row, &limits::SIDE, &mut matrix.entries)?;
            if matrix.rows == 0 {
                matrix.columns = matrix.entries.len();
            }
            matrix.rows = limits::SIDE.check(matrix.rows as u64 + 1, 1)?;
            if !is_list || matrix.entries.len() != matrix.rows * matrix.columns {
                return Ok(None);
            }
            rest = tail;
        }
        let is_finite = matrix.entries.iter().fold(true, |all, entry| all & entry.is_finite());
        Ok((matrix.rows > 0 && rest.is_empty_list() && is_finite).then_some(matrix))
    }

    /// The entries, column after column.
    fn by_columns(&self) -> impl ExactSizeIterator<Item = f64> {
        let (mut row, mut column) = (0, 0);
        (0..self.entries.len()).map(move |_| {
            let entry = self.entries[row * self.columns + column];
            (row, column) = if row + 1 == self.rows { (0, column + 1) } else { (row + 1, column) };
            entry
        })
    }

    /// The columns of the factor of a square matrix. An error shows `given`.
    fn factor<'a>(&self, call: &Call<'a>, given: Term<'a>) -> Result<'a, Vec<[u8; 8]>> {
        // The matrix is factored about twenty times if rounding errors in it have to be repaired.
        call.charge_each(self.entries.len(), 500 + 4 * self.rows as u64)?;
        let mut rows = draw::try_with_capacity(self.rows)?;
        for row in self.entries.chunks_exact(self.columns) {
            let mut copy = draw::try_with_capacity(row.len())?;
            copy.extend_from_slice(row);
            rows.push(copy);
        }
        draw::factor(&rows).map_err(|invalid| match invalid {
            Invalid::Setup(error) => error.into(),
            Invalid::Param(_, text) => Fault::expected(format_args!("{NAME} to be {text}"), given),
        })
    }
}
