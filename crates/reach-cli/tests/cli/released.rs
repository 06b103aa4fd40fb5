//! States that a release wrote, each after `list --limit`, go on as that release went on with them. Those of the full
//! order are from e1dc2eb, and the others from b4d1e48.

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
    project.write("linked.json", &sample("linked.json"));
    let call = format!("list model.als --format jsonl --state state {options}");
    // In two parts, so that a state which both releases have written to is read too.
    let first = project.out(&format!("{call} --limit 7"));
    let both = first + &project.out(&if model == "ramsey" { call + " --limit 33" } else { call });
    // The releases wrote no events, and these models have none.
    digest(&both.replace(r#","events":[]"#, ""))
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

#[test]
fn a_lean_listing_goes_on() {
    assert_eq!(rest("queues", "lean", ""), (14392, 0xda8318be72a71057));
    assert_eq!(rest("queues", "lean-shard", "--shard 1/3"), (4019, 0xdfe521faf5f15c3a));
    assert_eq!(rest("ramsey", "lean-hard", "--symmetry off"), (40, 0x61ca80416468c0f1));
    assert_eq!(rest("cover", "lean-hard-shard", "--shard 3/8 --symmetry off"), (5053, 0x50e5b9be92e63de4));
}

#[test]
fn traces_go_on() {
    assert_eq!(rest("lamps", "traces", ""), (6005, 0xe71bf8b10e6d3e77));
    assert_eq!(rest("lamps", "traces-shard", "--shard 0/2"), (2953, 0x8edda19686eb1c1c));
}

#[test]
fn a_steered_listing_goes_on() {
    assert_eq!(rest("queues", "partial", "--partial linked.json"), (61925, 0x89800f1447c5a7e4));
    assert_eq!(rest("queues", "distinct", "--distinct-on next"), (320, 0x78e6a3a21f7e045c));
}
