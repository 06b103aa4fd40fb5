//! Bad models and bad calls.

use crate::{Project, QUEUES};

#[test]
fn a_bad_model_is_shown_at_its_place() {
    let project = Project::new("sig Node {}\nfact { some Nod }\n");
    project.write("scope.als", "one sig A {}\nrun {} for 2 A\n");
    project.write("wide.als", "sig A { r: A -> A -> A }\nrun {} for 200\n");
    insta::assert_snapshot!(project.transcript(&[
        "count model.als",
        "list scope.als",
        "count wide.als",
        "check missing.als",
    ]));
}

#[test]
fn a_bad_call_says_what_to_change() {
    let project = Project::new("sig Node {}\nsig Leaf extends Node {}\nrun trees {}\n");
    insta::assert_snapshot!(project.transcript(&[
        "count model.als --command tree",
        "count model.als --ignore Nod",
        "check model.als --order Leaf",
        "count model.als --size 3..1",
        "count model.als --shard 2/2",
        "count model.als --timeout nan",
        "list model.als --out folder",
        "dimacs model.als",
    ]));
    assert_eq!(project.files("."), ["model.als"]);
}

#[test]
fn absurd_numbers_get_an_answer_or_a_refusal() {
    let project = Project::new(QUEUES);
    for (options, status) in [
        ("--scope 0", 0),
        ("--scope 4294967295", 3),
        ("--scope 4294967295 --state state", 3),
        ("--scope 4294967296", 2),
        ("--size 4294967295", 0),
        ("--size 0..4294967295", 0),
        ("--limit 18446744073709551615", 0),
        ("--jobs 0", 2),
        ("--jobs 18446744073709551615", 0),
        ("--shard 4294967294/4294967295", 0),
        ("--shard 0/0", 2),
        ("--timeout 1e300", 0),
        ("--timeout inf", 0),
        ("--timeout=-1", 2),
        ("--timeout 0", 3),
        ("--command 99999999999999999999", 2),
        ("--ignore ,", 2),
        ("--state .", 2),
        ("--state state --strategy blocking", 2),
    ] {
        for action in ["count", "list"] {
            let outcome = project.run(&format!("{action} model.als {options}"));
            assert_eq!(outcome.status, Some(status), "{action} {options}: {}", outcome.stderr);
        }
    }
}

#[test]
fn help_has_examples_and_completions_have_the_options() {
    let project = Project::new("");
    for action in ["", "count", "list", "check", "dimacs"] {
        assert!(project.out(&format!("{action} --help")).contains("Examples:\n  reach "));
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(project.out(&format!("completions {shell}")).contains("symmetry"));
    }
    assert_eq!(project.run("").status, Some(2));
}
