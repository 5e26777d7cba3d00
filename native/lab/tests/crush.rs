//! Short cases on the real TestU01.
#![cfg(feature = "testu01")]

mod common;
mod journals;

use common::{csv, lab};
use journals::{fresh_dir, results};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

fn crush(args: &str, dir: &Path) -> Command {
    let mut command = lab(&format!("crush xorshift128plus --seeds 2 {args} --dir"));
    command.arg(dir);
    command
}

#[test]
fn bad_shifts_fail_systematically_and_the_papers_do_not() {
    let (args, dir) = ("--tests 3 --direction forward", fresh_dir("verdicts"));
    assert!(csv(&mut crush(args, &dir))[1].ends_with("forward,2,2,0,none,none"));
    assert!(csv(crush(args, &dir).args(["--triple", "1,1,1"]))[1].contains(",2,2,2,3 Gap"));
}

#[test]
fn a_killed_run_and_shards_end_with_the_results_of_one_whole_run() {
    let args = "--tests 3,4,7";
    let [whole, killed, sharded] = ["whole", "killed", "sharded"].map(fresh_dir);
    let report = csv(&mut crush(args, &whole));

    let mut child = crush(args, &killed).stdout(Stdio::null()).spawn().unwrap();
    while results(&killed).is_empty() && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    for (shard, files) in [("1/3", 2), ("2/3", 3), ("3/3", 4)] {
        csv(crush(args, &sharded).args(["--shard", shard]));
        assert_eq!(results(&sharded).len(), files);
    }

    for dir in [killed, sharded] {
        assert_eq!(csv(&mut crush(args, &dir)), report);
        assert_eq!(results(&dir), results(&whole));
    }
}

#[test]
fn neighbouring_triples_fail_side_by_side_and_substreams_do_not() {
    let dir = fresh_dir("interleaved");
    let args = "crush xorshift116plus --seeds 1 --tests 1 --direction forward --interleave 1024";
    let report = |by| csv(lab(args).args(["--by", by, "--dir"]).arg(&dir)).remove(1);
    assert!(report("triple").contains("1024-by-triple,forward,1,1,1,1 BirthdaySpacings"));
    assert!(report("substream").ends_with("1024-by-substream,forward,1,1,0,none,none"));
}

/// A line of a journal: a test, a state, and a p-value that is both in the summary and printed.
fn line(test: usize, name: &str, p: f64) -> String {
    format!("{test}\t0 0 1 2\t{name}\t{p}\t\tStatistic\t{p}\n")
}

#[test]
fn the_test_of_p_values_reads_what_testu01_prints_beyond_its_summary() {
    // This is SampleMean, which prints three statistics.
    let (args, dir) = ("--battery crush --tests 47 --direction forward", fresh_dir("printed"));
    let summary = csv(crush(args, &dir).args(["--shard", "1/2", "--detail"]));
    let printed = csv(crush(args, &dir).args(["--shard", "1/2", "--detail", "--printed"]));
    assert_eq!((summary.len() - 1, printed.len() - 1), (1, 3), "{printed:?}");
    let ks_p = |row: &str| row.rsplit(',').next().unwrap().parse::<f64>().unwrap();
    // The summary has the last. For one p-value, `ks_p` is twice its distance from 0 or 1.
    assert!((ks_p(&summary[1]) - ks_p(&printed[3])).abs() <= 0.02, "{summary:?} {printed:?}");
}

#[test]
fn four_statistics_are_left_out_of_the_test_of_p_values_in_journals_of_either_form() {
    for (fourier, longest, kept) in [
        ("Fourier3, r = 0\t0", "LongestHeadRun, r = 0\t0.5\tLongestHeadRun, r = 0\t0", 2),
        (
            "Fourier3, r = 0\t0\t\tD+\t0.5\tD-\t0.5\tA2\t0",
            "LongestHeadRun, r = 0\t0.5\tLongestHeadRun, r = 0\t0\t\tChi\t0.5\tGlobal\t0",
            6,
        ),
    ] {
        let dir = fresh_dir("dropped");
        let lines = [fourier, fourier, longest, longest].into_iter().zip(84..);
        let text: String = lines.map(|(rest, test)| format!("{test}\t0 0 1 2\t{rest}\n")).collect();
        let file = format!("xorshift128plus_big-{:x}_paper_forward_0-of-2.tsv", 0b1111u128 << 84);
        fs::write(dir.join(file), text).unwrap();
        let args = "--battery big --tests 84,85,86,87 --direction forward --so-far --shard 1/2";
        // They still count as failures.
        let row = csv(&mut crush(args, &dir)).remove(1);
        assert!(row.contains("forward,1,6,4,") && row.ends_with(",none"), "{row}");
        assert_eq!(csv(crush(args, &dir).args(["--detail", "--printed"])).len() - 1, kept);
    }
}

#[test]
fn a_damaged_journal_is_refused_by_its_line_and_no_journal_is_no_pass() {
    let dir = fresh_dir("damaged");
    let refusal = || {
        let output = crush("--so-far", &dir).output().unwrap();
        assert!(!output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(refusal().contains("no test of this run is recorded in"));

    let lines = |tests: &[usize]| String::from_iter(tests.iter().map(|&n| line(n, "Gap", 0.5)));
    let whole = lines(&Vec::from_iter(1..=10));
    for (text, number) in [
        (lines(&[1, 2, 4]), 3),
        (lines(&[1, 1, 2]), 2),
        (whole.repeat(2), 11),
        (whole.trim_end().to_owned(), 10),
    ] {
        fs::write(dir.join("xorshift128plus_small-0_paper_forward_0-of-2.tsv"), text).unwrap();
        assert!(refusal().contains(&format!("is damaged at line {number}:")));
    }
}

/// Writes the journals of one triple, on one seed, with so many failures forward.
fn record(dir: &Path, a: usize, battery: &str, tests: usize, failures: usize) {
    for (direction, failures) in [("forward", failures), ("reversed", 0)] {
        let p = |test| if test <= failures { 0.0 } else { 0.5 };
        let text: String = (1..=tests).map(|test| line(test, "Gap", p(test))).collect();
        let file = format!("xorshift128star-{a}-18-5_{battery}-0_paper_{direction}_0-of-1.tsv");
        fs::write(dir.join(file), text).unwrap();
    }
}

fn select(triples: impl Iterator<Item = usize>, dir: &Path) -> Command {
    let mut command = lab("select xorshift128star --seeds 1 --dir");
    command.arg(dir).args(triples.map(|a| format!("--triple={a},18,5")));
    command
}

#[test]
fn select_takes_those_that_pass_smallcrush_to_crush_and_the_best_ten_to_bigcrush() {
    let dir = fresh_dir("select");
    // A stage that took up any other triple would have to run it, which takes far too long.
    (12..=24).for_each(|a| record(&dir, a, "small", 10, usize::from(a == 24)));
    (12..=23).for_each(|a| record(&dir, a, "crush", 96, 23 - a));
    (14..=23).for_each(|a| record(&dir, a, "big", 106, 24 - a));
    let rows = |until| csv(select(12..=24, &dir).args(["--until", until])).split_off(1);
    let kept = |rows: &[String]| (rows.len(), rows.iter().filter(|r| r.contains(",true,")).count());
    assert_eq!(kept(&rows("small")), (13, 12));
    assert_eq!(kept(&rows("crush")), (12, 10));
    let last = rows("big");
    assert_eq!(kept(&last), (10, 10));
    // The paper gives these shifts the weight 65.
    assert_eq!(last[0], "\"23,18,5\",big,1,0,1,65,true,1 Gap,1 Gap #1 Statistic");
    assert!(last[9].starts_with("\"14,18,5\",big,10,0,10,"));
}

#[test]
fn select_resumes_and_waits_for_the_other_shards() {
    let dir = fresh_dir("select-shards");
    record(&dir, 23, "small", 9, 0);
    let rows = |shard| csv(select(23..=23, &dir).args(["--until=small", "--shard", shard]));
    let lengths = || Vec::from_iter(results(&dir).values().map(|text| text.lines().count()));
    assert_eq!((rows("1/2").len(), lengths()), (1, vec![10, 9]));
    assert_eq!((rows("2/2").len(), lengths()), (2, vec![10, 10]));

    for args in ["select exsss", "select xorshift128plus --triple 64,1,1"] {
        let output = lab(args).output().unwrap();
        assert!(String::from_utf8(output.stderr).unwrap().starts_with("error: expected "));
    }
}

#[test]
fn a_journal_of_another_feed_opens_with_its_option_only() {
    let dir = fresh_dir("feeds");
    for bits in ["all", "high", "low"] {
        let file = format!("xorshift128plus_small-2_{bits}_forward_0-of-2.tsv");
        fs::write(dir.join(file), line(1, "Gap", 0.0)).unwrap();
        let args = "--tests 1 --direction forward --shard 1/2 --so-far";
        assert!(csv(crush(args, &dir).args(["--bits", bits]))[1].contains("forward,1,1,1,1 Gap"));
        assert!(!crush(args, &dir).output().unwrap().status.success());
    }
}
