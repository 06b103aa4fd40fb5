//! `check`.

use crate::Project;

const MODEL: &str = "\
sig Node { link: lone Node }
run looped { some link & iden }
run impossible { some Node and no Node }
check functional { all n: Node | lone n.link }
check acyclic { no n: Node | n in n.^link }
check known { no link & iden } expect 1
check wrongly { link in Node -> Node } expect 1
run unwanted { one Node and no link } expect 0
";

#[test]
fn every_command_gets_a_verdict() {
    insta::assert_snapshot!(Project::new(MODEL).transcript(&[
        "check model.als",
        "check model.als --command acyclic --format json",
        "check model.als --command functional --scope 5 --size 2..",
    ]));
}

#[test]
fn only_a_counterexample_or_an_unmet_expect_fails() {
    let project = Project::new(MODEL);
    let status = |index| project.run(&format!("check model.als --command {index}")).status.unwrap();
    assert_eq!((0..7).map(status).collect::<Vec<_>>(), [0, 0, 0, 1, 0, 1, 1]);
}

#[test]
fn a_bad_command_does_not_hide_the_others() {
    let project =
        Project::new("sig A {}\nsig B {}\nrun unscoped {} for 2 A\ncheck empty { no A or some B }\n");
    insta::assert_snapshot!(project.transcript(&["check model.als"]));
}
