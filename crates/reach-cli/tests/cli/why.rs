//! `reach why`, and the warnings and notes that lead to it.

use serde_json::json;

use crate::Project;

const CREWS: &str = "\
sig Ship { pilot: disj one Sailor }
sig Sailor {}
fact { some Ship }
run fleet { #Ship = 3 } for 3 but 2 Sailor
run small {} for 2
check manned { some Sailor }
check idle { no pilot } for 3 but 0 Sailor
";

#[test]
fn reasons_and_what_points_to_them() {
    insta::assert_snapshot!(Project::new(CREWS).transcript(&[
        "why model.als",
        "why model.als --command small",
        "why model.als --command small --size 0",
        "why model.als --command manned",
        "why model.als --command idle",
        "list model.als",
        "list model.als --command small --size 0 --shard 1/2",
    ]));
}

#[test]
fn json_has_constraints_and_scopes_apart() {
    let answer = Project::new(CREWS).run("why model.als --format json").json();
    let column = |key: &str, name: &str| -> Vec<_> {
        answer[key].as_array().unwrap().iter().map(|it| it[name].clone()).collect()
    };
    assert_eq!(column("constraints", "text"), [json!("pilot: disj one Sailor"), json!("#Ship = 3")]);
    assert_eq!(column("constraints", "line"), [1, 4]);
    assert_eq!(column("constraints", "file"), ["model.als"; 2]);
    assert_eq!(
        (column("scopes", "text"), column("scopes", "raise_to")),
        (vec![json!("2 Sailor")], vec![json!(3)])
    );
}

#[test]
fn warnings_can_be_denied_or_silenced() {
    let outcome = |model: &str, call: &str| {
        let outcome = Project::new(model).run(call);
        (outcome.status.unwrap(), outcome.stderr.contains("warning: "))
    };
    for (model, call) in [
        (CREWS, "check model.als --command idle"),
        ("abstract sig A {}", "count model.als"),
        ("sig A {} run { #A > 9 }", "list model.als"),
    ] {
        assert_eq!(outcome(model, call), (0, true), "{call}");
        assert_eq!(outcome(model, &format!("{call} --deny-warnings")), (2, true), "{call}");
        assert_eq!(outcome(model, &format!("{call} --no-warnings")), (0, false), "{call}");
    }
    assert_eq!(outcome(CREWS, "check model.als --command manned --deny-warnings"), (0, false));
}

#[test]
fn a_search_that_is_stopped_claims_nothing() {
    let outcome = Project::new(CREWS).run("why model.als --timeout 0");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(3), ""));
}

#[test]
fn unroll_lets_a_function_recur() {
    let project = Project::new(
        "sig N { up: lone N } fun height[n: N]: Int { no n.up implies 0 else plus[height[n.up], 1] }
         run { no iden & ^up and some n: N | height[n] = 2 } for 3",
    );
    assert!(project.run("count model.als").stderr.contains("--unroll"));
    assert_eq!([0, 1].map(|depth| project.count(&format!("--unroll {depth}"))["total"].clone()), [0, 1]);
}
