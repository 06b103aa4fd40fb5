//! Verdicts that a script can trust: a line for every command, and no plain "ok" that means less than it says.

use serde_json::{Value, json};

use crate::{Outcome, Project};

/// The pigeons do not fit in the holes, and no solver shows that soon. The sizes are those of `Pad`.
const SLOW: &str = "\
open util/ordering[Pigeon]
open util/ordering[Hole]
sig Hole {} sig Pigeon { at: some Hole } sig Pad { on: set Pad }
pred fit { at in Pigeon lone -> Hole }
";

const SCOPE: &str = "for 40 but 7 Int, exactly 15 Pigeon, exactly 14 Hole";

const LAMPS: &str = "\
sig Lamp { wire: lone Lamp }
var sig Lit in Lamp {}
fact { no Lit and always (Lit in Lit' and lone Lit' - Lit) and no wire & iden }
check dark { always no Lit } for 3 but 4 steps
";

fn lines(outcome: &Outcome) -> Vec<Value> {
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn warnings(model: &str, options: &str) -> Vec<String> {
    let outcome = Project::new(model).run(&format!("check model.als --format json {options}"));
    let messages = |line: &Value| {
        let warnings = line["warnings"].as_array().unwrap().iter();
        Vec::from_iter(warnings.map(|warning| warning["message"].as_str().unwrap())).join("; ")
    };
    lines(&outcome).iter().map(messages).collect()
}

#[test]
fn slow_commands_starve_no_other_and_say_how_far_they_got() {
    let commands =
        format!("run few {{ fit and #Pad > 30 }} {SCOPE}\nrun fit {SCOPE}\ncheck easy {{ on = ~~on }}");
    let project = Project::new(&format!("{SLOW}{commands}"));
    let outcome = project.run("check model.als --timeout 3 --jobs 1 --format json");
    let [few, fit, easy] = &lines(&outcome)[..] else { panic!("{outcome:?}") };
    assert_eq!(outcome.status, Some(3));
    for slow in [few, fit] {
        assert_eq!([&slow["decided"], &slow["passed"], &slow["every_length"]], [false; 3]);
    }
    assert!(few["cleared"]["size"].as_u64().is_some_and(|size| (15..=30).contains(&size)), "{few}");
    assert_eq!([&easy["decided"], &easy["passed"]], [true; 2]);

    let stopped = project.run("check model.als --timeout 0").stdout;
    assert_eq!(stopped.lines().filter(|line| line.starts_with("UNDECIDED: ")).count(), 3, "{stopped}");
}

#[test]
fn a_command_with_an_error_has_a_line_too() {
    let project = Project::new(
        "sig A {}\nrun sets { all s: set A | lone s }\nrun fine {}\nrun odd {} for 3 but 40 Int",
    );
    let outcome = project.run("check model.als --format json");
    let decided =
        Vec::from_iter(lines(&outcome).iter().map(|it| (it["decided"] == true, it["reason"].is_string())));
    assert_eq!(decided, [(false, true), (true, false), (false, true)]);
    assert_eq!(outcome.status, Some(2));
}

#[test]
fn a_stop_keeps_the_scenario_that_was_found() {
    // Whether fewer than 40 will do is out of reach.
    let project = Project::new(&format!("{SLOW}check {{ #Pad < 40 and not fit }} {SCOPE}"));
    for stop in ["--any", "--timeout 5"] {
        let outcome = project.run(&format!("check model.als --format json {stop}"));
        let line = outcome.json();
        assert_eq!((outcome.status, &line["scenario"]["size"]), (Some(1), &json!(40)), "{stop}");
        assert_eq!([&line["decided"], &line["may_be_smaller"]], [true; 2]);
    }
    assert!(project.run("check model.als --any").stdout.contains("size 40 (a smaller one may exist)"));
}

#[test]
fn a_reader_that_leaves_early_gets_no_success() {
    let project = Project::new("sig A {}\ncheck { A = A }\ncheck { A = A }\ncheck { no A }");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(project.command("check model.als").stdout(writer).status().unwrap().code(), Some(3));
}

#[test]
fn what_narrows_a_verdict_is_named() {
    let project = Project::new("sig A { r: set A }\ncheck { no r }");
    project.write("part.json", r#"{"fields": {"r": []}}"#);
    for (options, words) in [
        ("--where r=none->none", "where `r=none->none`"),
        ("--partial part.json", "partial instance"),
        ("--size 0", "size 0"),
        ("--size 2..3", "sizes 2 to 3"),
    ] {
        let run = |call: &str| project.run(&format!("{call} model.als {options}"));
        assert!(run("check").stdout.lines().next().unwrap().contains(words), "{options}");
        assert!(run("why").stdout.contains(words), "{options}");
        for call in ["check --format json", "why --format json"] {
            assert!(run(call).json()["narrowed_by"][0].as_str().unwrap().contains(words), "{call} {options}");
        }
    }
    assert!(project.run("check model.als --format json").json().get("narrowed_by").is_none());
}

#[test]
fn a_narrowing_that_leaves_nothing_is_warned_of() {
    for (options, cause) in [
        ("--where wire=Lamp->Lamp --where Lamp!=none", "no scenario meets the condition"),
        ("--length 20", "no size or length that is asked for"),
        ("--size 9", "no size or length that is asked for"),
    ] {
        assert!(warnings(LAMPS, options)[0].starts_with(cause), "{options}");
    }
    assert_eq!(warnings(LAMPS, "--where Lamp=none"), [""]);
    let beyond = Project::new(LAMPS).run("check model.als --length 20").stdout;
    assert!(beyond.contains("4 steps allow no such length"), "{beyond}");
}

#[test]
fn a_premise_that_never_holds_is_warned_of() {
    let checks = "\
check { all l: Lamp | l.wire = l implies no l }
check { always all l: Lit | l not in Lit' implies no l }
check { (eventually #Lit = 3) implies eventually some wire } for 3 but 3 steps
check { some Lamp implies (all l: Lamp | l in l.wire implies no l) }
check { all l: Lamp | some l.wire implies l.wire != l }
check { (eventually #Lit = 3) implies #Lamp = 3 } for 3 but 4 steps
check { (no Lamp implies no wire) and (some wire & iden implies no Lamp) }";
    let found = warnings(&format!("{LAMPS}{checks}"), "");
    let is_flagged =
        Vec::from_iter(found[1..].iter().map(|it| it.starts_with("the assertion's premise never holds")));
    assert_eq!(is_flagged, [true, true, true, true, false, false, false], "{found:?}");
}

#[test]
fn advice_on_sizes_is_only_for_listings() {
    let project =
        Project::new("enum Day { Mon, Tue, Wed }\nsig Task { on: Day }\ncheck { Task.on in Day } for 2");
    let status = |call: &str| project.run(&format!("{call} model.als --deny-warnings")).status.unwrap();
    assert_eq!(["check", "why", "count", "list"].map(status), [0, 0, 2, 2]);
}

#[test]
fn a_verdicts_atoms_have_the_lowest_numbers() {
    let model = "abstract sig A {} sig B, C extends A {} sig D { on: one A } var sig E {}
        check { all d: D | d.on in B or always no E } for 6 but 3 steps";
    for options in ["", "--size 3..", "--any"] {
        let line =
            Project::new(model).run(&format!("check model.als --format json {options}")).json().to_string();
        for sig in ["A", "D", "E"] {
            let is_there = Vec::from_iter((0..6).map(|number| line.contains(&format!("\"{sig}${number}\""))));
            assert!(is_there[0] && is_there.is_sorted_by(|a, b| a >= b), "{options}: {line}");
        }
    }
}
