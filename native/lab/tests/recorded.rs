//! The journals in `results`, against the manual and against new runs of TestU01.
#![cfg(feature = "testu01")]

mod common;
mod journals;

use common::{csv, lab};
use journals::{fresh_dir, results};
use std::fs;
use std::path::{Path, PathBuf};

fn recorded() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("results")
}

/// For each statistic of a recorded test of BigCrush, on how many of its two seeds it failed.
fn recorded_failures(subject: &str, direction: &str, test: &str) -> String {
    let run = format!("crush {subject} --battery big --tests {test} --direction {direction}");
    let rows = csv(lab(&format!("{run} --seeds 2 --so-far --detail --dir")).arg(recorded()));
    let failures = rows[1..].iter().map(|row| {
        let [_, failures, seeds] = Vec::from_iter(row.rsplit(',').take(3))[..] else { panic!() };
        assert_eq!(seeds, "2", "{row}");
        failures
    });
    Vec::from_iter(failures).join(", ")
}

#[test]
fn the_recorded_journals_give_the_manuals_table_of_systematic_failures() {
    let page = fs::read_to_string(recorded().join("../../../docs/quality.md")).unwrap();
    let (_, table) = page.split_once("| GENERATOR | DIRECTION | TEST |").unwrap();
    let rows = Vec::from_iter(table.lines().skip(2).take_while(|line| !line.is_empty()));
    assert!(rows.len() >= 9);
    for row in rows {
        let cells = Vec::from_iter(row.split('|').map(|cell| cell.trim_matches([' ', '`', '*'])));
        let [_, subject, direction, test, _, failures, shipped, _] = cells[..] else { panic!() };
        assert_eq!(recorded_failures(subject, direction, test), failures, "{row}");
        assert_eq!(recorded_failures("xorshift128plus", direction, test), shipped, "{row}");
    }
}

/// With `--bits all`, two of these five p-values are 4e-4 and 2e-7.
#[test]
#[ignore = "it runs a test of BigCrush"]
fn the_default_feed_finds_the_papers_five_failures_of_random_walk_as_recorded() {
    let dir = fresh_dir("recorded");
    let run = "crush xorshift128plus --triple 29,13,7 --battery big --tests 74 --direction forward";
    csv(lab(&format!("{run} --seeds 2 --shard 1/2 --dir")).arg(&dir));
    let (name, repeated) = results(&dir).pop_first().unwrap();

    // The last digits of the summary depend on the platform's maths, so they are not compared.
    let parts = |line: &str| {
        let (summary, printed) = line.trim_end().split_once("\t\t").unwrap();
        (Vec::from_iter(summary.split('\t').map(String::from)), printed.to_owned())
    };
    let (summary, printed) = parts(&repeated);
    let p_values: Vec<f64> = summary[3..].iter().step_by(2).map(|p| p.parse().unwrap()).collect();
    assert!(p_values.len() == 5 && p_values.iter().all(|&p| p < 1e-8), "{p_values:?}");
    let (kept_summary, kept_printed) = parts(&fs::read_to_string(recorded().join(name)).unwrap());
    assert_eq!((&summary[1], printed), (&kept_summary[1], kept_printed));
}
