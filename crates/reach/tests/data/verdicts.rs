//! What is broken, where, from when and by which atoms.

use reach::{Atom, Cancel, Data};

use crate::{OK, broken, data, spec, verdict};

#[test]
fn every_constraint_is_told_with_its_atoms() {
    let model = "sig A { f: lone A, n: one Int } one sig B in A {}
        fact { all a: A { a.n > 0\n a not in a.^f } } fact { no disj a, b: A | a.n = b.n }";
    let json = "{'sigs': {'B': []}, 'fields': {'f': [['x', 'y'], ['y', 'x'], ['z', 'x'], ['z', 'y']], 'n': [['x', 0], ['y', 5], ['z', 5]]}}";
    let expected = [
        "f this={z}",
        "B",
        "a.n > 0 a={x}",
        "a not in a.^f a={x}",
        "no disj a, b: A | a.n = b.n a={y} b={z}",
    ];
    assert_eq!(verdict(model, json), expected);
    let verification = spec(model).verify(&data(json)).unwrap();
    assert_eq!(Vec::from_iter(verification.violations().iter().map(|it| it.count)), [1, 0, 1, 2, 2]);
}

#[test]
fn integers_do_not_wrap() {
    let model = "sig A { n: one Int } fact { (sum a: A | mul[a.n, 4]) > max[A.n] and #A < 100 } run {} for 1 but 2 Int";
    let json = "{'fields': {'n': [['x', 2000000000], ['y', 2000000000]]}}";
    let verification = spec(model).verify(&data(json)).unwrap();
    assert!(verification.conforms() && verification.notes().is_empty());
    let value = |text| spec(model).verifier().evaluate(&data(json), text).map(|it| it.term[0].to_string());
    assert_eq!(value("plus[x.n, y.n]").unwrap(), "4000000000");
    assert!(
        value("mul[x.n, mul[x.n, x.n]]").unwrap_err().is_limit() && value("#Int").unwrap_err().is_limit()
    );

    let listed = spec("sig A { n: one Int } fact { all i: Int | lone n.i }")
        .verify(&data("{'fields': {'n': [['x', 99]]}}"));
    assert_eq!(
        listed.unwrap().notes(),
        ["where a term goes through all integers, they are those from -128 to 127"]
    );
}

#[test]
fn a_log_is_violated_once_nothing_can_follow() {
    let log = |fact: &str| {
        let states = ["[]", "['a']", "['a']", "['a', 'b']"].map(|on| format!("{{'sigs': {{'On': {on}}}}}"));
        let json = format!("{{'sigs': {{'K': ['a', 'b']}}, 'states': [{}]}}", states.join(","));
        let found = verdict(&format!("sig K {{}} var sig On in K {{}} fact {{ {fact} }}"), &json);
        found.concat().replace(fact, "")
    };
    for fact in [
        "eventually (no K & On and some On)",
        "always eventually no On",
        "always On in On'",
        "some On' until On = K - On",
    ] {
        assert_eq!(log(fact), "", "{fact}");
    }
    assert_eq!(log("always lone On"), " @3");
    assert_eq!(log("always On != On'"), " @2");
    assert_eq!(log("always (no On implies no On'')"), " @2");
    assert_eq!(log("always (On != K and On in On')"), "On != K @3");
    assert_eq!(log("all k: K | always (k in On implies before k in On)"), " k={a} @1");
    assert_eq!(
        log("not eventually some k: On | once no On and k not in On' - On and historically lone On"),
        " k={a} @2"
    );
    assert_eq!(log("lone On until On = K - On"), " @3");
    assert_eq!(log("lone On until no K"), " @0");
    // No step can leave the last state.
    assert_eq!(log("always (On' = On and lone On or some k: K - On | On' = On + k)"), " @3");
}

#[test]
fn a_loop_is_held_to_all_that_is_to_come() {
    let model = "var sig On {} fact { always eventually some On } fact { always lone On }";
    let json = "{'states': [{'sigs': {'On': ['a', 'b']}}, {'sigs': {'On': []}}], 'loop': 1}";
    assert_eq!(verdict(model, json), ["always lone On @0", "always eventually some On @1"]);
}

#[test]
fn a_command_is_held_with_the_parameters_that_are_given() {
    let model = "sig A { f: set A } pred source[a: A] { no f.a } run source check { no f }";
    let held = |command, more| {
        let json = format!("{{'fields': {{'f': [['x', 'y']]}}{more}}}");
        broken(&spec(model).verifier().with_command(command).unwrap(), model, &data(&json))
    };
    assert_eq!(held(0, ""), OK);
    assert_eq!(held(0, ", 'parameters': {'$source_a': ['y']}"), ["no f.a a={y}"]);
    assert_eq!(held(1, ""), ["no f"]);
}

#[test]
fn sets_come_from_the_witnesses_or_from_the_solver() {
    let spec = spec("sig A {} fact { some s: set A | s = A }");
    let atoms = Vec::from_iter((0..30).map(|number| format!("'a{number}'"))).join(",");
    assert!(
        spec.verify(&data(&format!("{{'sigs': {{'A': [{atoms}]}}, 'witnesses': {{'$s': [{atoms}]}}}}")))
            .unwrap()
            .conforms()
    );
}

#[test]
fn long_chains_and_logs_are_not_quadratic() {
    let spec = spec(
        "open util/ordering[N] sig N { up: lone N, far: N -> lone N } var one sig At in N {}
         fact { no n: N | n in n.^up  no iden & ^up  all n: N | lone up.n  up = ~next  at }
         pred at { always (At' = At.next and once At = first and eventually At = last) }",
    );
    let (count, name) = (20_000, |number: usize| Atom::named(format!("n{number}")));
    let data =
        Data::new().with_sig("N", (0..count).map(name)).with_field("far", [[name(0), name(1), name(2)]]);
    let data = data.with_field("up", (1..count).map(|number| [name(number), name(number - 1)]));
    let log = (0..count).fold(data, |log, state| log.with_state().with_sig("At", [name(state)]));
    // Quadratic work would take minutes, and so would hold up the tests for all to see.
    assert!(spec.verify(&log).unwrap().conforms());
}

#[test]
fn open_data_names_the_first_step_that_has_no_explanation() {
    let model = "sig Seat {} var sig Taken in Seat {}
        pred take[s: Seat] { s not in Taken and Taken' = Taken + s }
        fact { no Taken and always some s: Seat | take[s] } fact { always eventually no Taken }";
    let states = |json: &str| {
        let found = spec(model).verifier().with_open(true).verify(&data(json)).unwrap();
        Vec::from_iter(found.violations().iter().flat_map(|it| it.state))
    };
    let take = |seat| format!("{{'events': [{{'name': 'take', 'arguments': ['{seat}']}}]}}");
    assert_eq!(states(&format!("{{'states': [{}, {}, {{}}]}}", take("a"), take("b"))), [0; 0]);
    assert_eq!(
        states(&format!("{{'states': [{}, {}, {}, {{}}, {{}}]}}", take("a"), take("b"), take("a"))),
        [2]
    );
    assert_eq!(
        states("{'states': [{}, {}, {'sigs': {'Taken': ['a', 'b']}}, {}, {'sigs': {'Taken': ['a']}}, {}]}"),
        [4]
    );
    assert_eq!(states(&format!("{{'states': [{}, {{}}], 'loop': 0}}", take("Seat$0"))), [1]);
    let long = (0..1000).fold(Data::new(), |log, _| log.with_state());
    assert!(spec(model).verifier().with_open(true).verify(&long).unwrap_err().is_limit());
}

#[test]
fn open_data_keeps_the_length_of_an_order_and_needs_no_sequence() {
    let model = "open util/ordering[B] abstract sig B {} sig C extends B {} var sig On in C {} run {} for 3 but 0 seq";
    let log = data("{'sigs': {'B': ['c'], 'C': ['c']}, 'states': [{}, {}]}");
    assert!(spec(model).verifier().with_open(true).verify(&log).unwrap().conforms());
}

#[test]
fn open_data_may_have_more_atoms() {
    let model =
        "sig Role {} sig User { role: one Role } fact { all r: Role | some role.r } fact { #Role > 1 }";
    let (open, json) = (spec(model).verifier().with_open(true), "{'sigs': {'User': ['ann', 'bo']}}");
    assert_eq!(
        open.verify(&data(json))
            .unwrap()
            .completion()
            .unwrap()
            .field(spec(model).field("role").unwrap())
            .len(),
        2
    );
    let alone = open.verify(&data(&json.replace(", 'bo'", ""))).unwrap();
    assert!(!alone.conforms() && alone.notes()[0].starts_with("the solver has looked within 3 Role, 1 User"));
}

#[test]
fn a_stop_is_no_verdict() {
    let cancel = Cancel::new();
    cancel.cancel();
    for is_open in [false, true] {
        let verifier = spec("sig A { f: A }").verifier().with_open(is_open).with_cancel(cancel.clone());
        assert_eq!(
            broken(&verifier, "", &data("{'fields': {'f': [['a', 'a']]}}")),
            ["the run was cancelled"]
        );
    }
}
