//! States that the release at e1dc2eb wrote, each after `list --limit`, go on as that release went on with them.

use std::path::Path;

use crate::Project;

fn sample(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/released").join(name))
        .unwrap()
}

/// The lines, and their FNV-1a hash.
fn digest(text: &str) -> (usize, u64) {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    (text.lines().count(), text.bytes().fold(0xcbf2_9ce4_8422_2325, step))
}

fn rest(model: &str, state: &str, options: &str) -> (usize, u64) {
    let project = Project::new(&sample(&format!("{model}.als")));
    project.write("state", &sample(&format!("{state}.state")));
    let call = format!("list model.als --format jsonl --state state {options}");
    // In two parts, so that a state which both releases have written to is read too.
    let first = project.out(&format!("{call} --limit 7"));
    digest(&(first + &project.out(&if state == "hard" { call + " --limit 33" } else { call })))
}

#[test]
fn a_listing_goes_on() {
    assert_eq!(rest("queues", "plain", ""), (14392, 0x67ef89414a9661ea));
}

#[test]
fn a_shard_keeps_its_part_of_the_later_sizes() {
    assert_eq!(rest("queues", "shard", "--shard 1/3"), (4934, 0x7d628e19afcf1b33));
    assert_eq!(rest("queues", "alloy-shard", "--shard 2/3 --symmetry alloy"), (9046, 0x30c2735308b599c7));
}

#[test]
fn a_hard_phase_keeps_its_start() {
    assert_eq!(rest("ramsey", "hard", "--symmetry off"), (40, 0x87d44c3abfebe61b));
    assert_eq!(rest("cover", "hard-shard", "--shard 3/8 --symmetry off"), (4954, 0x854bc0c4ee55b28d));
}
