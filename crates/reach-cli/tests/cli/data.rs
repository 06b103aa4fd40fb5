//! `verify`, `eval`, events and objectives.

use serde_json::json;

use crate::Project;

fn staff() -> Project {
    let project = Project::new(include_str!("../../../../examples/models/access.als"));
    let staff = include_str!("../../../../examples/models/staff.json");
    project.write("staff.json", staff);
    project.write("mended.json", &staff.replace(r#", ["bo", "ops"]"#, ""));
    project.write(
        "some.jsonl",
        "{\"sigs\": {\"Person\": [\"ann\"]}}\n{\"sigs\": {\"Person\": [\"ann\"], \"Team\": []}}",
    );
    project
}

#[test]
fn from_a_failed_verify_to_its_repair() {
    insta::assert_snapshot!(staff().transcript(&[
        "verify model.als mended.json",
        "verify model.als staff.json",
        "verify model.als staff.json mended.json --format json",
        "verify model.als some.jsonl missing.json",
        "verify model.als some.jsonl --open",
        "eval model.als staff.json bo.teams.opens",
        "eval model.als staff.json #opens --format json",
        "eval model.als staff.json boo",
        "list model.als --nearest staff.json",
        "check model.als --nearest staff.json --where ops&bo.teams=ops --format json",
        "count model.als --nearest staff.json --nearest staff.json",
    ]));
}

#[test]
fn objectives_weigh_in_the_order_in_which_they_are_given() {
    let project = Project::new("sig A {} sig B, C in A {} run { some B and B in C } for 9");
    let optimum = |options| project.count(options)["optimum"].clone();
    assert_eq!(optimum("--minimize #C --maximize #B"), json!([1, 1]));
    assert_eq!(optimum("--maximize #B --minimize #C"), json!([9, 9]));
    assert_eq!(optimum("--maximize mul[#B,1099] --where no(A)"), json!(null));
    for verb in ["list", "sample"] {
        let line = project.run(&format!("{verb} model.als --maximize #B --format jsonl")).json();
        assert_eq!((&line["optimum"], &line["size"]), (&json!([9]), &json!(9)));
    }
}

#[test]
fn a_stopped_optimum_is_no_pass() {
    let project = Project::new(
        "sig V { e: set V } run { e = ~e and no e & iden and all disj a, b: V | lone a.e & b.e } for exactly 18 V",
    );
    for verb in ["count", "check"] {
        let outcome = project.run(&format!("{verb} model.als --maximize #e --timeout 2 --format json"));
        let report = outcome.json();
        assert_eq!((outcome.status, &report["optimum"]), (Some(3), &json!(null)), "{verb}");
        // The most edges without a square on 18 vertices are 39.
        let (best, bound) = (report["best"][0].as_i64().unwrap(), report["bound"][0].as_i64().unwrap());
        assert!(report["passed"] != true && best <= 78 && bound >= 78, "{report}");
    }
}

#[test]
fn a_long_log_raises_the_steps() {
    let project =
        Project::new("var sig On {} pred flip { On' != On } fact { always flip } check { always lone On }");
    let states = Vec::from_iter((0..30).map(|state| json!({"sigs": {"On": &["a", "b"][..state % 3]}})));
    project.write("log.json", &json!({ "states": states }).to_string());
    let outcome = project.run("check model.als --partial log.json --events flip");
    assert_eq!(
        (outcome.status, &*outcome.stderr),
        (Some(1), "note: the scope is raised to hold the data: steps to 30\n")
    );
    assert!(outcome.stdout.contains("    On += {b}\n  then flip\n"), "{}", outcome.stdout);
    assert!(project.run("list model.als --events flop").stderr.contains("did you mean `flip`?"));
}
