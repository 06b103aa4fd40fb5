//! `count`, `dimacs` and the options that select a problem.

use std::fs::File;

use serde_json::json;

use crate::{Outcome, Project, QUEUES, column};

const GRAPHS: &str = "sig V { e: set V } run { e = ~e and no e & iden } for 4";

#[test]
fn text_and_json_agree() {
    let project = Project::new(GRAPHS);
    let report = project.count("");
    assert_eq!((&report["total"], &report["complete"]), (&json!(19), &json!(true)));
    assert_eq!(column(&report, "count"), json!([1, 1, 2, 4, 11]));

    let text = project.out("count model.als");
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["size", "scenarios", "primary", "variables", "clauses"]);
    for (row, size) in rows[1..].iter().zip(report["sizes"].as_array().unwrap()) {
        let keys = ["size", "count", "primary_variables", "variables", "clauses"];
        assert_eq!(*row, keys.map(|key| size[key].to_string()));
    }
    assert_eq!(rows[6..], [["total", "19"]]);
}

#[test]
fn times_appear_only_with_stats() {
    let project = Project::new(GRAPHS);
    assert!(!project.count("").to_string().contains("seconds"));
    let report = project.count("--stats");
    assert!(report["elapsed_seconds"].is_f64());
    assert!(["mean_seconds", "total_seconds"].iter().all(|key| report["sizes"][4][key].is_f64()));
    assert!(project.out("count model.als --stats").contains("mean time   total time"));
}

#[test]
fn options_select_the_problem() {
    let project = Project::new(GRAPHS);
    let counts = |options| column(&project.count(options), "count");
    assert_eq!(counts("--scope 5"), json!([1, 1, 2, 4, 11, 34]));
    assert_eq!(counts("--size 3"), json!([4]));
    assert_eq!(counts("--size 2..3"), json!([2, 4]));
    assert_eq!(counts("--size 3.."), json!([4, 11]));
    assert_eq!(counts("--size 9"), json!([]));
    assert_eq!(counts("--symmetry off"), json!([1, 1, 2, 8, 64]));
    assert_eq!(counts("--strategy blocking --jobs 1"), counts("--jobs 3"));
    assert_eq!(counts("--ignore V"), json!([19]));

    let project = Project::new(QUEUES);
    assert_eq!(project.count("--command busy"), project.count("--command 1"));
    assert_ne!(project.count("--command busy"), project.count("--scope 2"));
}

#[test]
fn a_new_scope_keeps_the_but_parts() {
    let project = Project::new("sig A {} sig B {} run {} for 1 but 2 B");
    assert_eq!(project.count("--scope 4")["total"], 5 * 3);
}

#[test]
fn overflow_can_be_forbidden() {
    let project = Project::new("one sig A { n: Int } run { plus[A.n, 1] < A.n }");
    assert_eq!([project.count(""), project.count("--overflow forbid")].map(|it| it["total"].clone()), [1, 0]);
}

#[test]
fn a_limit_leaves_the_count_incomplete() {
    let project = Project::new(GRAPHS);
    for (limit, counts) in [(0, json!([])), (1, json!([1])), (6, json!([1, 1, 2, 2]))] {
        let report = project.count(&format!("--limit {limit}"));
        assert_eq!((column(&report, "count"), &report["complete"]), (counts, &json!(false)));
    }
    assert_eq!(project.count("--limit 20")["complete"], true);
}

#[test]
fn a_limit_of_one_is_a_verdict() {
    let project = Project::new("sig A {} run { #A > 1 } run { #A > 5 }");
    insta::assert_snapshot!(project.transcript(&[
        "count model.als --limit 1",
        "count model.als --limit 1 --format json --size 1..",
        "count model.als --limit 1 --command 1",
    ]));
}

#[test]
fn the_model_may_come_on_standard_input() {
    let project = Project::new(GRAPHS);
    let input = File::open(project.path("model.als")).unwrap();
    let outcome = Outcome::from(project.command("count -").stdin(input).output().unwrap());
    assert_eq!(outcome.stdout, project.out("count model.als"));
}

#[test]
fn warnings_and_scopes_go_to_standard_error() {
    let project = Project::new("sig Seat {}\none sig Hall {}\nrun full { #Seat > 7 } for 10\n");
    insta::assert_snapshot!(
        project.transcript(&["count model.als --limit 1 --size 8 --verbose --ignore Hall"])
    );
}

/// Counts the assignments of the projection variables that can be extended to a solution.
fn projected_count(dimacs: &str) -> usize {
    use reach::sat::{Cadical, Cancel, ClauseSink, Lit, Outcome, Solver, Var};
    let lits = |line: &str| -> Vec<Lit> {
        let numbers =
            line.split_whitespace().map(|word| word.parse::<i32>().unwrap()).take_while(|&it| it != 0);
        let lit = |number: i32| Var::new(number.unsigned_abs() as usize - 1).positive();
        numbers.map(|number| if number > 0 { lit(number) } else { !lit(number) }).collect()
    };
    let shown = lits(dimacs.lines().find_map(|line| line.strip_prefix("c p show")).unwrap());
    let mut solver = Cadical::new();
    dimacs
        .lines()
        .filter(|line| !line.starts_with(['c', 'p']))
        .for_each(|line| solver.add_clause(&lits(line)));
    let mut count = 0;
    while solver.solve(&[], &Cancel::new()) == Outcome::Satisfiable {
        let other: Vec<Lit> = shown.iter().map(|&lit| if solver.value(lit) { !lit } else { lit }).collect();
        solver.add_clause(&other);
        count += 1;
    }
    count
}

#[test]
fn dimacs_has_a_solution_for_each_scenario() {
    let project = Project::new("one sig Root {} sig Job { next: lone Job } run {} for 3");
    for mode in ["alloy", "off"] {
        project.out(&format!("dimacs model.als --symmetry {mode} --out {mode}"));
        let files = project.files(mode);
        assert_eq!(files, ["size00.cnf", "size01.cnf", "size02.cnf", "size03.cnf"]);
        let counts: Vec<_> =
            files.iter().map(|it| projected_count(&project.read(&format!("{mode}/{it}")))).collect();
        assert_eq!(json!(counts), column(&project.count(&format!("--symmetry {mode}")), "count"));
    }
    assert_eq!(project.out("dimacs model.als --symmetry off --size 2"), project.read("off/size02.cnf"));
}

#[test]
fn a_formula_and_scopes_can_be_added() {
    let project = Project::new("sig A { f: lone A } run {} for 2");
    let total = |options: &[&str]| {
        let outcome: crate::Outcome =
            project.command("count model.als --format json").args(options).output().unwrap().into();
        outcome.json()["total"].clone()
    };
    assert_eq!(total(&["--where", "A in A.f", "--where", "some A"]), 3);
    assert_eq!(total(&["--where", "#A > 8 and no f", "--but", "10 A, 5 Int"]), 2);
    assert_eq!(project.run("count model.als --where nothing").status, Some(2));
}
