//! The p-values that TestU01 prints while a test runs.
//!
//! BigCrush prints 254 p-values, and the paper's test of p-values uses those. Only 160 of them are
//! in the summary that TestU01 keeps in memory, so the rest have to be read from its output.

use anyhow::{Context, Result};
use std::ffi::{c_int, c_void};
use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::{ptr, thread};

unsafe extern "C" {
    fn fflush(stream: *mut c_void) -> c_int;
    fn dup2(from: c_int, to: c_int) -> c_int;
}

/// Sends all further output of C's `printf` to `target`.
fn redirect(target: impl AsFd) -> io::Result<()> {
    // SAFETY: A null stream stands for all streams. Both descriptors are open, and the standard
    // output stays open.
    let failed = unsafe {
        fflush(ptr::null_mut()) != 0
            || dup2(target.as_fd().as_raw_fd(), io::stdout().as_raw_fd()) < 0
    };
    if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Calls `test`, and returns the name and p-value of each statistic that it printed.
pub fn during(test: impl FnOnce()) -> Result<Vec<(String, f64)>> {
    let original = io::stdout().as_fd().try_clone_to_owned()?;
    let (mut reader, writer) = io::pipe()?;
    let output = thread::spawn(move || {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map(|_| bytes)
    });
    redirect(writer)?;
    test();
    // This closes the pipe's last writer, which ends the thread.
    redirect(original)?;
    parse(&String::from_utf8_lossy(&output.join().expect("reading does not panic")?))
}

/// The line before a p-value has the name of its statistic.
fn parse(output: &str) -> Result<Vec<(String, f64)>> {
    let lines: Vec<(&str, &str)> = output.lines().filter_map(|line| line.split_once(':')).collect();
    (lines.windows(2).filter(|pair| pair[1].0.starts_with("p-value of test")))
        .map(|pair| {
            let (name, text) = (pair[0].0.trim(), pair[1].1);
            let p = p_value(text).with_context(|| format!("can't read the p-value {text:?}"))?;
            Ok((name.to_owned(), p))
        })
        .collect()
}

/// TestU01 writes `eps` for less than 1e-300, and `eps1` for less than 1e-15.
fn p_value(text: &str) -> Option<f64> {
    match text.trim_end_matches('*').trim() {
        "eps" => Some(0.0),
        "1 - eps1" => Some(1.0),
        text => match text.strip_prefix("1 -") {
            Some(rest) => rest.trim().parse().ok().map(|rest: f64| 1.0 - rest),
            None => text.parse().ok(),
        },
    }
}

/// The most by which printing changed the p-value that came out as `p`. TestU01 gives two decimals
/// from 0.01 to 0.99, and at least four beyond.
pub fn rounding(p: f64) -> f64 {
    if (0.01..=0.99).contains(&p) { 0.005 } else { 0.00005 }
}

#[test]
fn every_form_of_a_p_value_is_read() {
    let forms = [
        ("    0.37", 0.37),
        ("  4.2e-3", 0.0042),
        (" 7.1e-45    *****", 7.1e-45),
        ("   eps      *****", 0.0),
        ("    0.9990", 0.999),
        (" 1 -  5.0e-5    *****", 1.0 - 5.0e-5),
        (" 1 - eps1    *****", 1.0),
    ];
    let output = |text| format!("Degrees :  9\nChi-square  :  8.1\np-value of test   :{text}\n\n");
    for (text, p) in forms {
        assert_eq!(parse(&output(text)).unwrap(), [("Chi-square".to_owned(), p)]);
    }
    assert!(parse(&output("small")).is_err());
}
