//! The file of one run: a line for each finished test, with the state that the next one starts from.
//!
//! Fields are separated by tabs: the test's number; the spare bits, their count and the state words
//! (of interleaved streams, the number of words read), separated by spaces;
//! then a name and a p-value for each statistic of TestU01's summary. After an empty field, the
//! statistics that TestU01 printed follow in the same form. A journal may lack that part.

use anyhow::{Context, Result};
use std::fmt::Write;
use std::path::PathBuf;
use std::{fs, io, process};

pub struct Entry {
    pub test: usize,
    pub spare: (u64, u32),
    pub words: Vec<u64>,
    pub summary: Vec<(String, f64)>,
    pub printed: Vec<(String, f64)>,
}

pub struct Journal {
    path: PathBuf,
    text: String,
    pub entries: Vec<Entry>,
}

impl Journal {
    /// The lines must be of the first of `tests`, in order, since a run goes on by their number.
    pub fn open(path: PathBuf, tests: &[usize]) -> Result<Self> {
        let text = match fs::read_to_string(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            read => read.with_context(|| format!("can't read {}", path.display()))?,
        };
        let entries = text.split_inclusive('\n').enumerate().map(|(index, line)| {
            parse(line).filter(|entry| tests.get(index) == Some(&entry.test)).with_context(|| {
                let (path, number) = (path.display(), index + 1);
                format!("{path} is damaged at line {number}: delete from there to the end, and run again")
            })
        });
        let entries = entries.collect::<Result<_>>()?;
        Ok(Self { path, text, entries })
    }

    /// Replaces the file in one step, so that a kill leaves it whole.
    pub fn append(&mut self, entry: Entry) -> Result<()> {
        write!(self.text, "{}\t{} {}", entry.test, entry.spare.0, entry.spare.1)?;
        entry.words.iter().try_for_each(|word| write!(self.text, " {word}"))?;
        for (statistics, end) in [(&entry.summary, '\t'), (&entry.printed, '\n')] {
            statistics.iter().try_for_each(|(name, p)| write!(self.text, "\t{name}\t{p:e}"))?;
            self.text.push(end);
        }
        self.entries.push(entry);

        let draft = self.path.with_extension(format!("{}.part", process::id()));
        (fs::write(&draft, &self.text).and_then(|()| fs::rename(&draft, &self.path)))
            .with_context(|| format!("can't write {}", self.path.display()))
    }
}

fn parse(line: &str) -> Option<Entry> {
    let fields: Vec<&str> = line.strip_suffix('\n')?.trim_end().split('\t').collect();
    let [test, state, rest @ ..] = &fields[..] else { return None };
    let state: Vec<u64> = state.split(' ').map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let [spare, count @ 0..64, words @ ..] = &state[..] else { return None };
    let mut parts = rest.splitn(2, |field| field.is_empty()).map(statistics);
    Some(Entry {
        test: test.parse().ok()?,
        spare: (*spare, *count as u32),
        words: words.to_vec(),
        summary: parts.next()??,
        printed: parts.next().unwrap_or(Some(Vec::new()))?,
    })
}

fn statistics(fields: &[&str]) -> Option<Vec<(String, f64)>> {
    let (pairs @ [_, ..], []) = fields.as_chunks() else { return None };
    pairs.iter().map(|[name, p]| Some((name.to_string(), p.parse().ok()?))).collect()
}
