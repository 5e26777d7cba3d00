//! Directories of journals, for the tests that run TestU01.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// An empty directory, which only the test that names it may use.
pub fn fresh_dir(name: &str) -> PathBuf {
    let dir = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&dir);
    fs::create_dir_all(&dir).unwrap();
    dir
}

/// The text of each journal in a directory, by the name of its file.
pub fn results(dir: &Path) -> BTreeMap<PathBuf, String> {
    let paths = fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
    (paths.filter(|path| path.extension().is_some_and(|extension| extension == "tsv")))
        .map(|path| (path.file_name().unwrap().into(), fs::read_to_string(path).unwrap()))
        .collect()
}
