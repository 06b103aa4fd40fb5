//! The file: its versions, damage to it, and its lock.

use std::fs;
use std::path::{Path, PathBuf};

use reach_ast::{Command, ModelBuilder, Relational};
use reach_enum::{Enumerator, Preference};
use reach_state::{Error, FORMAT_VERSION, Origin, State};
use tempfile::{TempDir, tempdir};

/// How many scenarios each sample has listed: sizes 0 to 2, and a part of size 3.
const LISTED: usize = 100;

fn enumerator() -> Enumerator {
    let mut builder = ModelBuilder::new();
    let (queue, job) = (builder.sig("Queue"), builder.sig("Job"));
    builder.field(queue, "head", job.lone_of());
    builder.field(job, "next", job.lone_of());
    Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap()
}

fn sample(version: u64, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/samples/version-{version}.{extension}"))
}

fn copy_of_sample(version: u64) -> (TempDir, PathBuf) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("state");
    fs::copy(sample(version, "state"), &path).unwrap();
    (folder, path)
}

/// Until a version is released, `cargo test -p reach-state -- --ignored` may write its sample again. Afterwards a
/// change that stops the sample from resuming needs a new version.
#[test]
#[ignore = "writes the sample of the current version"]
fn write_sample() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("state");
    let mut state = State::open(&path).unwrap();
    let mut listing = state.list("any", &enumerator()).unwrap();
    assert_eq!(listing.by_ref().take(LISTED).count(), LISTED);
    listing.save().unwrap();
    fs::copy(path, sample(FORMAT_VERSION, "state")).unwrap();
}

#[test]
fn the_sample_of_every_version_resumes() {
    for version in 1..=FORMAT_VERSION {
        let written =
            enumerator().with_preference(if version == 1 { Preference::Full } else { Preference::Lean });
        let all: Vec<String> = written.scenarios().map(|it| it.unwrap().to_string()).collect();
        let (_folder, path) = copy_of_sample(version);
        let mut state = State::open(path).unwrap();
        let mut listing = state.list("any", &enumerator()).unwrap();
        assert_eq!(listing.reuse().origin, Origin::Same);
        let rest: Vec<String> = listing.by_ref().map(|it| it.unwrap().to_string()).collect();
        assert_eq!(rest, all[LISTED..]);
        assert_eq!(listing.reuse().reused_sizes, [0, 1, 2]);
        assert_eq!(listing.report().total(), all.len() as u64);
    }
}

#[test]
fn a_cut_or_altered_file_is_refused_and_left_alone() {
    let (folder, path) = copy_of_sample(FORMAT_VERSION);
    let sound = fs::read(&path).unwrap().trim_ascii_end().to_vec();
    let cuts = (0..sound.len()).step_by(13).map(|length| sound[..length].to_vec());
    let flips = (0..sound.len()).filter(|&at| !sound[at].is_ascii_whitespace()).map(|at| {
        let mut bytes = sound.clone();
        bytes[at] ^= 1;
        bytes
    });
    for bytes in cuts.chain(flips).chain([b"sig A {}".to_vec(), b"[]".to_vec(), vec![b'['; 100_000]]) {
        fs::write(&path, &bytes).unwrap();
        assert!(matches!(State::open(&path), Err(Error::Damaged { .. })), "{}", bytes.escape_ascii());
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert!(matches!(State::open(folder.path()), Err(Error::Damaged { .. })));
}

#[test]
fn a_newer_file_is_not_called_damaged() {
    let (_folder, path) = copy_of_sample(FORMAT_VERSION);
    fs::write(&path, r#"{"format": "reach-state", "version": 99, "other": []}"#).unwrap();
    assert!(matches!(State::open(&path), Err(Error::Newer { version: 99, .. })));
}

#[test]
fn the_lock_outlasts_a_save_and_ends_with_the_state() {
    let (_folder, path) = copy_of_sample(FORMAT_VERSION);
    let mut state = State::open(&path).unwrap();
    state.count("any", &enumerator()).unwrap().finish().unwrap();
    assert!(matches!(State::open(&path), Err(Error::Locked { .. })));
    drop(state);
    State::open(&path).unwrap();
}

#[cfg(unix)]
#[test]
fn a_link_shares_the_lock_and_stays_a_link() {
    let (folder, path) = copy_of_sample(FORMAT_VERSION);
    let link = folder.path().join("link");
    std::os::unix::fs::symlink(&path, &link).unwrap();
    let mut state = State::open(&link).unwrap();
    state.count("any", &enumerator()).unwrap().finish().unwrap();
    assert!(matches!(State::open(&path), Err(Error::Locked { .. })));
    assert!(link.is_symlink());
}

#[test]
fn a_missing_folder_is_reported_before_any_work() {
    let folder = tempdir().unwrap();
    assert!(matches!(State::open(folder.path().join("missing/state")), Err(Error::Io { .. })));
}

#[cfg(unix)]
#[test]
fn a_save_keeps_links_and_the_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let [outer, inner, target, cycle] =
        ["outer", "inner", "target", "cycle"].map(|name| folder.path().join(name));
    [("inner", &outer), ("target", &inner), ("cycle", &cycle)]
        .iter()
        .for_each(|(to, link)| symlink(to, link).unwrap());
    let count = |limit| {
        let mut state = State::open(&outer).unwrap();
        assert!(matches!(State::open(&target), Err(Error::Locked { .. })));
        state.count("any", &enumerator().with_limit(limit)).unwrap().finish().unwrap().total()
    };
    assert_eq!(count(5), 5);
    assert!(outer.is_symlink() && inner.is_symlink() && target.is_file());

    fs::set_permissions(&target, fs::Permissions::from_mode(0o604)).unwrap();
    assert_eq!(count(5), 10);
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o604);
    assert!(matches!(State::open(&cycle), Err(Error::Io { .. })));
}
