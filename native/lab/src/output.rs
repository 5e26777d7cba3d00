//! Tables on standard output, progress on standard error.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fmt::Display;
use std::io::{self, Write};

pub struct Table {
    lines: Vec<Vec<String>>,
}

impl Table {
    pub fn new(columns: &[&str]) -> Self {
        Self { lines: vec![columns.iter().map(ToString::to_string).collect()] }
    }

    pub fn row(&mut self, cells: &[&dyn Display]) {
        self.lines.push(cells.iter().map(ToString::to_string).collect());
    }

    pub fn print(&self, csv: bool) -> io::Result<()> {
        let width =
            |column: usize| self.lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.lines[0].len()).map(width).collect();
        let mut out = io::stdout().lock();
        for line in &self.lines {
            let cells: Vec<String> = (line.iter().zip(&widths))
                .map(|(cell, &width)| match csv {
                    true if cell.contains(',') => format!("\"{cell}\""),
                    true => cell.clone(),
                    false => format!("{cell:width$}"),
                })
                .collect();
            writeln!(out, "{}", cells.join(if csv { "," } else { "  " }).trim_end())?;
        }
        Ok(())
    }
}

/// A progress bar that shows only on a terminal, and is erased when it finishes.
pub fn progress(steps: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:40} {pos}/{len}, {eta} left").expect("a valid template");
    ProgressBar::new(steps as u64).with_style(style).with_finish(ProgressFinish::AndClear)
}
