//! Temporal commands.

use serde_json::{Value, json};

use crate::{Project, QUEUES};

const DOOR: &str = "\
sig Door {}
var sig Open in Door {}
fact { no Open }
run any {} for 1 but 3 steps
check shut { always no Open or not lone Door }
check starts { no Open } for 2 but 1.. steps
";

/// One key of each length of size 1.
fn lengths(report: &Value, key: &str) -> Value {
    report["sizes"][1]["lengths"].as_array().unwrap().iter().map(|length| length[key].clone()).collect()
}

#[test]
fn a_count_has_a_row_for_each_length() {
    let calls = [
        "count model.als",
        "count model.als --length 2.. --limit 3",
        "count model.als --command 1 --limit 1",
    ];
    insta::assert_snapshot!(Project::new(DOOR).transcript(&calls));
    let report = Project::new(DOOR).count("--steps 4");
    assert_eq!(
        (lengths(&report, "steps"), lengths(&report, "count")),
        (json!([1, 2, 3, 4]), json!([1, 2, 6, 15]))
    );
    assert_eq!((&report["steps"], &report["sizes"][1]["count"]), (&json!(4), &json!(24)));
    assert!(Project::new(QUEUES).count("")["sizes"][1].get("lengths").is_none());
}

#[test]
fn more_steps_reuse_the_shorter_lengths() {
    let project = Project::new(DOOR);
    assert_eq!(project.count("--state state --limit 6")["sizes"][1]["complete"], false);
    let deeper = project.run("count model.als --format json --state state --steps 4");
    assert_eq!(deeper.stderr, "");
    assert_eq!(lengths(&deeper.json(), "reused"), json!([true, true, false, false]));
    assert_eq!(lengths(&deeper.json(), "count"), json!([1, 2, 6, 15]));
    assert_eq!(project.count("--state state --steps 2")["sizes"][1]["reused"], true);

    let list = |options: &str| project.out(&format!("list model.als --format jsonl --size 1 {options}"));
    let parts =
        ["--limit 4", "--steps 3", "--steps 5"].map(|options| list(&format!("--state state {options}")));
    assert_eq!(parts.concat(), list("--steps 5"));
}

#[test]
fn each_length_is_a_formula_of_its_own() {
    let project = Project::new(DOOR);
    assert!(project.run("dimacs model.als --symmetry off --size 1").stderr.contains("--length K"));
    project.out("dimacs model.als --symmetry off --size 1 --steps 2 --out stages");
    assert_eq!(project.files("stages"), ["length01-size01.cnf", "length02-size01.cnf"]);
    let one = project.out("dimacs model.als --symmetry off --size 1 --length 2");
    assert_eq!(one, project.read("stages/length02-size01.cnf"));
}

#[test]
fn steps_that_cannot_be_searched_are_explained() {
    let calls = ["count model.als --steps 100000", "count model.als --steps 0", "count model.als --length 5"];
    let on_static = Project::new(QUEUES).transcript(&["count model.als --steps 2 --size 0"]);
    insta::assert_snapshot!(Project::new(DOOR).transcript(&calls) + &on_static);
}

#[test]
fn a_length_below_the_least_is_told_the_bound() {
    let said = Project::new(DOOR).run("count model.als --length 0").stderr;
    assert!(said.contains("a trace has 1 to 3 states"), "{said}");
}

#[test]
fn every_verdict_names_the_bound_on_steps() {
    let project = Project::new(DOOR);
    project.write("slow.als", "var sig A {} run { not lone A or (no A ; some A ; always no A) }");
    let calls = [
        "check model.als",
        "check model.als --command starts --steps 30 --format json",
        "check slow.als",
        "check slow.als --length-first",
        "check slow.als --size 0 --length 2..4",
    ];
    let transcript = project.transcript(&calls);
    let is_verdict = |line: &&str| ["$", "ok", "FAILED", "{"].iter().any(|start| line.starts_with(start));
    insta::assert_snapshot!(transcript.lines().filter(is_verdict).collect::<Vec<_>>().join("\n"));
}
