//! Short cases on the real TestU01.
#![cfg(feature = "testu01")]

mod common;

use common::{csv, lab};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

fn fresh_dir(name: &str) -> PathBuf {
    let dir = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&dir);
    fs::create_dir_all(&dir).unwrap();
    dir
}

fn crush(args: &str, dir: &Path) -> Command {
    let mut command = lab(&format!("crush xorshift128plus --seeds 2 {args} --dir"));
    command.arg(dir);
    command
}

fn results(dir: &Path) -> BTreeMap<PathBuf, String> {
    let paths = fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
    (paths.filter(|path| path.extension().is_some_and(|extension| extension == "tsv")))
        .map(|path| (path.file_name().unwrap().into(), fs::read_to_string(path).unwrap()))
        .collect()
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
