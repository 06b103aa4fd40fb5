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

#[test]
fn a_verdict_names_what_was_searched_and_what_it_rests_on() {
    let project = Project::new(
        "sig A { n: Int } sig B {}
         check uneven { some A implies some A.n } for 7 but 2 A
         check wrapped { all a: A | a.n > 0 implies plus[a.n, 1] > 0 }
         check plain { no A }",
    );
    let text = project.run("check model.als").stdout;
    assert!(text.contains("uneven: no counterexample within 2 A, 7 B, 4-bit Int\n"), "{text}");
    assert!(
        text.contains("wrapped: counterexample of size 1\n  note: This rests on integers that wrap"),
        "{text}"
    );
    assert_eq!(text.matches("note:").count(), 1);
}

#[test]
fn scenarios_can_be_written_as_documents() {
    let project = Project::new(MODEL);
    for (format, start) in [("xml", "<alloy>"), ("dot", "digraph")] {
        let filed = project.run(&format!("check model.als --format {format} --out {format}"));
        assert_eq!((filed.status, filed.stdout.lines().count()), (Some(1), 7));
        let names =
            ["0-looped", "3-acyclic", "4-known", "6-unwanted"].map(|it| format!("{it}-size01.{format}"));
        assert_eq!(project.files(format), names);
        let texts = names.map(|name| project.read(&format!("{format}/{name}")));
        assert!(texts.iter().all(|text| text.starts_with(start)));

        let piped = project.run(&format!("check model.als --format {format}"));
        assert_eq!(piped.stdout, texts.concat());
        assert!(piped.stderr.contains("FAILED: check acyclic"), "{piped:?}");
        assert_eq!(project.run(&format!("check model.als --format {format} --out {format}")).status, Some(2));
    }
    assert_eq!(project.run("check model.als --out texts").status, Some(2));
}
