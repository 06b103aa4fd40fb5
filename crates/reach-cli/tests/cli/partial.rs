//! Partial instances from a file.

use crate::Project;

const SHIFTS: &str = "\
open util/ordering[Day]
sig Day { crew: set Person }
abstract sig Person {}
sig Cook extends Person {}
one sig Boss extends Person {}
var sig Tired in Person {}
run {} for exactly 2 Day, 3 Person, 2 steps
";

#[test]
fn a_line_of_a_listing_gives_that_scenario_alone() {
    let project = Project::new(SHIFTS);
    for line in project.out("list model.als --format jsonl").lines().step_by(149) {
        project.write("line.json", line);
        let again = project.out("list model.als --format jsonl --partial line.json --steps 3");
        let states = |line: &str| {
            let value: serde_json::Value = serde_json::from_str(line).unwrap();
            (value["states"].clone(), value["loop"].clone())
        };
        assert_eq!(again.lines().map(states).collect::<Vec<_>>(), [states(line)]);
    }
}

#[test]
fn a_partial_instance_steers_every_call() {
    let project = Project::new(SHIFTS);
    project.write(
        "week.json",
        r#"{"sigs": {"Tired": []}, "fields": {"crew": {
            "must": [["Day$1", "Cook$1"]], "may": [["Day$0", "Cook$0"], ["Day$0", "Boss"]], "never": [["Day$0", "Boss"]]}}}"#,
    );
    project.write("clash.json", r#"{"sigs": {"Person": ["Cook$0"]}}"#);
    let calls = [
        "list model.als --partial week.json --no-warnings",
        "why model.als --partial clash.json --no-warnings",
    ];
    insta::assert_snapshot!(project.transcript(&calls));

    let total = |options| project.count(&format!("--state state {options}"))["total"].clone();
    assert_eq!(
        [total("--partial week.json"), total(""), total("--partial week.json")],
        [2.into(), project.count("")["total"].clone(), 2.into()]
    );
}

#[test]
fn a_bad_partial_instance_says_what_is_wrong() {
    let project = Project::new(SHIFTS);
    let files = [
        "{",
        "[]",
        r#"{"field": {}}"#,
        r#"{"fields": {"crow": []}}"#,
        r#"{"fields": {"crew": {"mist": []}}}"#,
        r#"{"fields": {"crew": ["Day$0"]}}"#,
        r#"{"fields": {"crew": ["Day$0->Cook$0"]}}"#,
        r#"{"sigs": {"Cook": ["anna"]}, "fields": {"crew": [["Day$0", "ana"]]}}"#,
        r#"{"fields": {"crew": [["Cook$0", "Day$0"]]}}"#,
        r#"{"fields": {"crew": {"must": [["Day$0", "bo"]], "never": [["Day$0", "bo"]]}}}"#,
        r#"{"fields": {"crew": [["monday", "bo"]]}}"#,
        "",
        "// the crew\n{}",
        "{}\n{}",
        r#"{"sigs": {"Cook": ["bo",]}}"#,
        r#"{"sigs": {"Cook": [true]}}"#,
        r#"{"states": [{}], "loop": 1}"#,
    ];
    let message = |json: &str| {
        project.write("p.json", json);
        let outcome = project.run("count model.als --partial p.json");
        assert_eq!(outcome.status, Some(2), "{json}");
        outcome.stderr
    };
    insta::assert_snapshot!(files.map(message).concat());
}

#[test]
fn what_is_given_keeps_its_number_in_every_format() {
    let project = Project::new("sig A { r: set A } run {} for 3");
    project.write("given.json", r#"{"fields": {"r": [["A$2", "A$0"]]}}"#);
    for (format, tuple) in
        [("text", "A$2->A$0"), ("jsonl", r#"["A$2","A$0"]"#), ("xml", "A$2"), ("dot", "A$2")]
    {
        let first = project.out(&format!("list model.als --partial given.json --limit 1 --format {format}"));
        assert!(first.contains(tuple) && !first.contains("A$1"), "{first}");
    }
}
