//! `--state`.

use serde_json::json;

use crate::{Project, QUEUES, column};

#[test]
fn calls_with_a_limit_add_up_to_one_without() {
    let project = Project::new(QUEUES);
    let parts: Vec<String> = (0..5).map(|_| project.out("list model.als --limit 7 --state state")).collect();
    let rest = project.out("list model.als --state state");
    assert_eq!(parts.concat() + &rest, project.out("list model.als"));

    let again = project.run("list model.als --state state");
    assert_eq!((again.status, again.stdout.as_str()), (Some(0), ""));
    assert!(again.stderr.contains("nothing is new"));
}

#[test]
fn a_larger_scope_reuses_the_earlier_sizes() {
    let project = Project::new(QUEUES);
    project.count("--scope 2 --state state");
    let reused = project.count("--state state");
    assert_eq!(column(&reused, "reused"), json!([true, true, true, false]));

    project.write("model.als", &format!("-- A comment.\n{}", QUEUES.replace("for 3", "for   4")));
    let (deeper, fresh) = (project.count("--state state"), project.count(""));
    assert_eq!(column(&deeper, "reused"), json!([true, true, true, true, false]));
    for key in ["count", "primary_variables", "clauses"] {
        assert_eq!(column(&deeper, key), column(&fresh, key));
    }
    assert_eq!(project.out("count model.als --state state").matches("reused").count(), 5);
}

#[test]
fn an_edit_in_an_opened_module_starts_afresh() {
    let project = Project::new("open parts\nrun {} for 2");
    project.write("parts.als", "module parts\nsig Part {}");
    assert_eq!(project.count("--state state")["total"], 3);
    project.write("parts.als", "module parts\nsome sig Part {}");
    let outcome = project.run("count model.als --format json --state state");
    assert_eq!(outcome.json()["total"], 2);
    assert!(outcome.stderr.contains("has changed since the state was saved: starting afresh"));
}

#[test]
fn an_ordering_makes_each_scope_a_new_problem() {
    let project =
        Project::new("open util/ordering[Step] sig Step { on: lone Lamp } sig Lamp {} run {} for 2");
    project.count("--ignore Step --state state");
    let outcome = project.run("count model.als --format json --ignore Step --scope 3 --state state");
    assert_eq!(column(&outcome.json(), "count"), column(&project.count("--ignore Step --scope 3"), "count"));
    assert!(outcome.stderr.contains("sizes 1, 2 were saved for another scope"), "{outcome:?}");
}

#[test]
fn commands_of_one_name_keep_their_own_progress() {
    let project = Project::new("sig A {} run it { some A } run it { lone A }");
    for is_reused in [false, true] {
        for (index, total) in [(0, 3), (1, 2)] {
            let report = project.count(&format!("--command {index} --state state"));
            assert_eq!((&report["total"], &report["sizes"][1]["reused"]), (&json!(total), &json!(is_reused)));
        }
    }
}

#[test]
fn files_that_a_killed_run_wrote_are_completed() {
    let project = Project::new(QUEUES);
    project.out("list model.als --scope 1 --format xml --out out");
    let (names, whole) = (project.files("out"), project.read("out/size01-000002.xml"));
    project.write("out/size01-000002.xml", &whole[..20]);
    project.out("list model.als --scope 1 --format xml --out out --state state");
    assert_eq!((project.files("out"), project.read("out/size01-000002.xml")), (names, whole));
}

#[test]
fn a_state_that_cannot_be_used_is_left_alone() {
    let project = Project::new(QUEUES);
    project.count("--state held");
    project.write("cut", &project.read("held")[..40]);
    project.write("newer", &project.read("held").replace("\"version\": 1", "\"version\": 2"));
    let _holder = reach::State::open(project.path("held")).unwrap();

    let contents = || ["cut", "newer", "held", "model.als"].map(|name| project.read(name));
    let before = contents();
    insta::assert_snapshot!(project.transcript(&[
        "count model.als --state cut",
        "count model.als --state newer",
        "list model.als --state held",
        "list model.als --state model.als",
    ]));
    assert_eq!(contents(), before);
}
