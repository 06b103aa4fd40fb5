//! The options that choose which scenarios come, and which come first.

use crate::{Project, column, sorted};

const LOOPS: &str = "\
enum Colour { Red, Green, Blue }
sig Node { edges: set Node, colour: Colour }
check { no n: Node | n in n.edges } for 3
";

fn edges(line: &str) -> usize {
    serde_json::from_str::<serde_json::Value>(line).unwrap()["fields"]["Node.edges"].as_array().unwrap().len()
}

#[test]
fn the_leanest_comes_first_unless_the_fullest_is_preferred() {
    let first = |options| {
        edges(
            &Project::new(LOOPS)
                .out(&format!("list model.als --no-warnings --format jsonl --limit 1 {options}")),
        )
    };
    assert_eq!(["", "--symmetry alloy", "--symmetry off", "--prefer full"].map(first), [1, 1, 1, 9]);
}

#[test]
fn signatures_of_fixed_size_can_be_left_out_of_the_size() {
    let project = Project::new(LOOPS);
    assert_eq!(column(&project.count("--size ..1"), "count"), serde_json::json!([0, 0]));
    assert_eq!(column(&project.count("--size ..1 --ignore-fixed"), "count"), serde_json::json!([0, 3]));
}

#[test]
fn distinct_on_and_minimal_choose_among_the_scenarios() {
    let project = Project::new(LOOPS);
    // The relations on one to three atoms, less those without a loop.
    assert_eq!(project.count("--distinct-on edges")["total"], (2 + 10 + 104) - (1 + 3 + 16));
    assert_eq!(project.count("--minimal")["total"], 3);
    assert_eq!(project.count("--minimal --ignore-fixed --size 2 --limit 1")["total"], 0);
    assert_eq!(project.count("--minimal --distinct-on Node.edges")["total"], 1);
    for (options, message) in [
        ("--distinct-on edge", "signature or field"),
        ("--minimal --symmetry alloy", "minimal cannot be combined with symmetry alloy"),
    ] {
        let outcome = project.run(&format!("count model.als {options}"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(message), "{outcome:?}");
    }
}

#[test]
fn a_seed_fixes_the_sample() {
    let project = Project::new(LOOPS);
    let sample =
        |options| project.out(&format!("sample model.als --no-warnings --format jsonl --limit 20 {options}"));
    let drawn = sample("--seed 1 --jobs 1");
    assert_eq!(drawn, sample("--seed 1 --jobs 2"));
    assert_ne!(drawn, sample("--seed 2"));
    let mut lines = sorted(&drawn);
    lines.dedup();
    assert_eq!(lines.len(), 20);
    let few = project.run("sample model.als --no-warnings --format jsonl --minimal");
    assert_eq!((few.stdout.lines().count(), &*few.stderr), (3, "note: these are all the scenarios: 3\n"));
}

#[test]
fn check_takes_several_files_and_says_the_same_on_any_threads() {
    let project = Project::new(LOOPS);
    project.write("other.als", "sig A {} run full { some A } check empty { no A }");
    let run =
        |jobs| project.run(&format!("check model.als missing.als other.als --format json --jobs {jobs}"));
    let (one, three) = (run(1), run(3));
    assert_eq!((one.status, &one.stdout, &one.stderr), (Some(2), &three.stdout, &three.stderr));
    let file = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].clone();
    assert_eq!(one.stdout.lines().map(file).collect::<Vec<_>>(), ["model.als", "other.als", "other.als"]);
}
