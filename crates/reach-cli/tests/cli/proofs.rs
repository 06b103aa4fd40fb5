//! Verdicts on every length.

use serde_json::json;

use crate::Project;

/// Keys are lent and given back. Only the clerk's list of free keys keeps two guests from one key.
const DESK: &str = "\
sig Key {}
sig Guest { var holds: set Key }
var sig Free in Key {}
pred init { no holds and Free = Key }
pred lend[g: Guest, k: Key] { k in Free and Free' = Free - k and holds' = holds + g->k }
pred back[g: Guest, k: Key] { k in g.holds and Free' = Free + k and holds' = holds - g->k }
pred step { Free' = Free and holds' = holds or some g: Guest, k: Key | lend[g, k] or back[g, k] }
pred good { all k: Key | lone holds.k }
check safe { init and always step implies always good } for 4 but 1.. steps
check live { init and always step and (always eventually no holds) implies always eventually Free = Key } for 1.. steps
check hollow { init and always step and eventually not good implies no Key } for 2 but 1.. steps
";

/// It counts up in binary, on as many bits as its scope.
const COUNTER: &str = "\
open util/ordering[Bit]
sig Bit {}
var sig On in Bit {}
pred init { no On }
pred step { let low = min[Bit - On] | On' = (some low implies On + low - prevs[low] else On) }
check neverFull { init and always step implies always On != Bit } for exactly 4 Bit, 1.. steps
";

#[test]
fn open_steps_end_in_a_proof() {
    let calls = [
        "check model.als --invariant",
        "check model.als --command safe --format json --invariant",
        "check model.als --command safe --steps 3 --invariant",
        "check model.als --command safe --size 2 --length 2..",
        "check model.als --command safe --steps 2..",
        "count model.als --command safe --scope 1 --limit 1",
        "why model.als --command safe --scope 2",
    ];
    insta::assert_snapshot!(Project::new(DESK).transcript(&calls));
}

#[test]
fn a_long_counterexample_fails_the_check() {
    let project = Project::new(COUNTER);
    let outcomes = [1, 2].map(|jobs| project.run(&format!("check model.als --format json --jobs {jobs}")));
    assert_eq!((outcomes[0].status, &outcomes[0].stdout), (Some(1), &outcomes[1].stdout));
    assert_eq!(outcomes[0].json()["scenario"]["states"].as_array().unwrap().len(), 16);
    assert!(project.out("check model.als --steps 15 --no-warnings").ends_with("15 steps\n"));
    assert!(project.out("why model.als").contains("has a counterexample"));
    assert!(project.run("check model.als --format xml").stdout.contains(r#"maxtrace="16""#));
}

#[test]
fn a_counterexample_past_the_limit_is_reported_to_exist() {
    let outcome = Project::new(&COUNTER.replace("4 Bit", "10 Bit")).run("check model.als --format json");
    let line = outcome.json();
    assert_eq!((outcome.status, &line["too_long"]), (Some(1), &json!(1024)));
    assert_eq!([&line["decided"], &line["passed"], &line["every_length"]], [true, false, false]);
}

#[test]
fn a_stopped_proof_is_undecided() {
    let project = Project::new(&COUNTER.replace("4 Bit", "30 Bit"));
    let outcome = project.run("check model.als --format json --timeout 1");
    let line = outcome.json();
    assert_eq!(outcome.status, Some(3));
    assert_eq!([&line["decided"], &line["passed"], &line["every_length"]], [&json!(false); 3]);
}

/// Each model has `init`, `step` and `good`, and its invariant needs one more way to speak of atoms.
#[test]
fn an_invariant_can_be_pasted_and_is_inductive() {
    let token = "sig Node {} var sig Has in Node {} pred init { one Has } pred step { some n: Node | Has' = n or Has' = Has }";
    let models = [
        (DESK[..DESK.find("check").unwrap()].to_owned(), "4"),
        (format!("{token} pred good {{ some Has }}"), "3"),
        (
            "open util/ordering[Floor] as up  sig Floor {} one sig Lift { var next: one Floor } enum Way { In, Out }
             sig Door { var next: lone Way } pred init { Lift.next = first and no Door.next }
             pred step { Lift.next' = Lift.next.(up/next).(up/next) and Door.next' in Door.next + In or Lift.next' = first and no Door.next' }
             pred good { Lift.next != last and Out not in Door.next }"
                .to_owned(),
            "2 but exactly 4 Floor",
        ),
        (
            "one sig Dial { var at: one Int } pred init { Dial.at = 0 } pred step { Dial.at' = minus[Dial.at, 2] }
             pred good { Dial.at != 1 }"
                .to_owned(),
            "3 but 3 Int",
        ),
        (
            "var sig Job {} var sig Done in Job {} sig Worker {} sig Boss extends Worker {} var sig Busy in Worker {}
             pred init { no Job and no Busy } pred step { Job in Job' and Done' in Job and (some Busy' implies some Done') }
             pred good { some Busy implies some Job }"
                .to_owned(),
            "3 but exactly 1 Boss",
        ),
    ];
    for (model, scope) in models {
        let project = Project::new(&format!(
            "{model}\ncheck {{ init and always step implies always good }} for {scope}"
        ));
        let said = project.out("check model.als --steps 1.. --invariant --no-warnings");
        let (_, invariant) = said.split_once("pred invariant").expect(&said);
        let checks = ["init implies invariant", "invariant and step implies good and after invariant"];
        let checks = checks.map(|claim| format!("check {{ {claim} }} for {scope}\n")).concat();
        project.write("model.als", &format!("{model}\npred invariant{invariant}{checks}"));
        assert_eq!(
            project.out("check model.als --steps 2 --no-warnings").matches("ok:").count(),
            2,
            "{said}"
        );
    }
}

#[test]
fn aiger_is_for_temporal_commands() {
    let project = Project::new(DESK);
    let header = |form: &str| {
        let output = project.command(&format!("aiger model.als --property {form}")).output().unwrap();
        String::from_iter(output.stdout.into_iter().take_while(|&byte| byte != b'\n').map(char::from))
    };
    assert!(header("loop").starts_with("aig ") && header("prefix").ends_with(" 1 0 0 0"));
    assert!(header("justice").ends_with(" 0 1 1 0"));
    let outcome = Project::new(crate::QUEUES).run("aiger model.als");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("not temporal"), "{outcome:?}");
}
