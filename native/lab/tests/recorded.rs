//! The journals in `results`, against the manual and against new runs of TestU01.
#![cfg(feature = "testu01")]

mod common;
mod journals;

use common::{csv, lab};
use journals::{fresh_dir, results};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

fn recorded() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("results")
}

/// The cells of each row of the table in `docs/quality.md` whose header starts with `header`.
fn manuals_table(header: &str) -> Vec<Vec<String>> {
    let page = fs::read_to_string(recorded().join("../../../docs/quality.md")).unwrap();
    let (_, table) = page.split_once(header).unwrap();
    let rows = table.lines().skip(2).take_while(|line| !line.is_empty());
    let text = |cell: &str| cell.trim_matches([' ', '`', '*']).to_owned();
    rows.map(|row| row.trim_matches('|').split('|').map(text).collect()).collect()
}

/// The parts of a journal's line that every platform repeats exactly: the test's number, the state
/// after it, and what TestU01 printed. The last digits of the summary depend on the platform's maths.
fn exact_parts(line: &str) -> (Vec<&str>, &str) {
    let (summary, printed) = line.trim_end().split_once("\t\t").unwrap();
    (summary.split('\t').take(2).collect(), printed)
}

/// The rows of the lab's report on recorded tests of BigCrush. It runs no test.
fn recorded_report(subject: &str, direction: &str, options: &str) -> Vec<String> {
    let run = format!("crush {subject} --battery big --direction {direction} {options}");
    csv(lab(&format!("{run} --so-far --dir")).arg(recorded())).split_off(1)
}

/// For each statistic of a recorded test of BigCrush, on how many of its two seeds it failed.
fn recorded_failures(subject: &str, direction: &str, test: &str) -> String {
    let rows = recorded_report(subject, direction, &format!("--tests {test} --seeds 2 --detail"));
    let failures = rows.iter().map(|row| {
        let [_, failures, seeds] = Vec::from_iter(row.rsplit(',').take(3))[..] else { panic!() };
        assert_eq!(seeds, "2", "{row}");
        failures
    });
    Vec::from_iter(failures).join(", ")
}

#[test]
fn the_recorded_journals_give_the_manuals_table_of_systematic_failures() {
    let rows = manuals_table("| GENERATOR | DIRECTION | TEST |");
    assert!(rows.len() >= 9);
    for row in rows {
        let [subject, direction, test, _, failures, shipped] = &row[..] else { panic!("{row:?}") };
        assert_eq!(recorded_failures(subject, direction, test), *failures, "{row:?}");
        assert_eq!(recorded_failures("xorshift128plus", direction, test), *shipped, "{row:?}");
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

    let (summary, _) = repeated.split_once("\t\t").unwrap();
    let p_values = summary.split('\t').skip(3).step_by(2).map(|p| p.parse().unwrap());
    let p_values: Vec<f64> = p_values.collect();
    assert!(p_values.len() == 5 && p_values.iter().all(|&p| p < 1e-8), "{p_values:?}");
    let kept = fs::read_to_string(recorded().join(name)).unwrap();
    assert_eq!(exact_parts(&repeated), exact_parts(&kept));
}

/// The number of the test in a row of `--detail`, if its statistic failed on any seed.
fn test_if_failed(row: &str) -> Option<&str> {
    let (statistic, failures) = (row.split(',').nth(2)?, row.rsplit(',').nth(1)?);
    statistic.trim_start_matches('"').split(' ').next().filter(|_| failures != "0")
}

#[test]
fn the_recorded_runs_of_bigcrush_are_whole_and_give_the_manuals_table() {
    let rows = manuals_table("| GENERATOR | Failures in 160 p-values |");
    assert_eq!(rows.len(), 2);
    for row in rows {
        let [generator, failures, failed_tests] = &row[..] else { panic!("{row:?}") };
        let report = |options: &str| recorded_report(generator, "reversed", options);
        let verdict = report("--seeds 1").remove(0);
        assert!(
            verdict.starts_with(&format!("{generator},reversed,1,160,{failures},")),
            "{verdict}"
        );

        // The paper counts 254 p-values, and drops four.
        let printed = report("--seeds 1 --detail --printed");
        assert_eq!(printed.len(), 250);
        let failed = Vec::from_iter(printed.iter().filter_map(|row| test_if_failed(row)));
        assert_eq!(
            if failed.is_empty() { "none".into() } else { failed.join(", ") },
            *failed_tests
        );
        for test in failed {
            let again = report(&format!("--seeds 4 --tests {test} --detail --printed"));
            assert!(again.iter().all(|row| row.contains(",4,0,")), "{again:?}");
        }
    }
}

#[test]
#[ignore = "it runs tests of BigCrush"]
fn a_test_of_each_whole_run_repeats_from_the_state_before_it() {
    // This is SampleMean, which is among the shortest tests.
    const TEST: usize = 53;
    for generator in ["xorshift128plus", "xorshift116plus"] {
        let name = format!("{generator}_big-0_paper_reversed_0-of-1.tsv");
        let kept = fs::read_to_string(recorded().join(&name)).unwrap();
        let kept = Vec::from_iter(kept.split_inclusive('\n'));
        let dir = fresh_dir("resumed");
        let journal = dir.join(name);
        fs::write(&journal, kept[..TEST - 1].concat()).unwrap();

        let run = format!("crush {generator} --battery big --direction reversed --seeds 1 --dir");
        let mut child = lab(&run).arg(&dir).stdout(Stdio::null()).spawn().unwrap();
        let repeated = loop {
            if let Some(line) = fs::read_to_string(&journal).unwrap().lines().nth(TEST - 1) {
                break line.to_owned();
            }
            assert_eq!(child.try_wait().unwrap(), None);
            thread::sleep(Duration::from_millis(50));
        };
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(exact_parts(&repeated), exact_parts(kept[TEST - 1]));
    }
}
