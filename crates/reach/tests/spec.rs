//! Names, and the warnings about a command.

use reach::{Spec, Style, Symmetry};

fn warnings(text: &str) -> Vec<String> {
    let spec = Spec::from_text(text).unwrap();
    spec.warnings(&spec.enumerator(0).unwrap()).iter().map(|it| it.message().to_owned()).collect()
}

/// The count that the only warning about a model names.
fn reaches(text: &str) -> u64 {
    let [warning] = &warnings(text)[..] else { panic!("{text}: {:?}", warnings(text)) };
    warning.strip_prefix("this count can reach ").unwrap().split(',').next().unwrap().parse().unwrap()
}

#[test]
fn things_are_found_by_name() {
    let spec = Spec::from_text(
        "open util/boolean
         sig Node { next: Node, on: Bool } sig Edge { next: Edge }
         run first {} check second {} run first {}",
    );
    let spec = spec.unwrap();
    assert_eq!(["first", "second", "2"].map(|name| spec.command_index(name).unwrap()), [0, 1, 2]);
    assert_eq!(spec.sig("Bool"), spec.sig("boolean/Bool"));
    assert_eq!(spec.sig("this/Node").ok(), spec.model().sig_named("Node"));
    assert_eq!(spec.field("on").ok(), spec.model().field_named("Node.on"));

    let errors = [
        spec.command_index("secnod").unwrap_err(),
        spec.command_index(3).unwrap_err(),
        spec.sig("node").unwrap_err(),
        spec.sig("Zebra").unwrap_err(),
        spec.field("next").unwrap_err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"), @r"
    cannot find the command `secnod`; did you mean `second`?
    cannot find the command `3`
    cannot find the signature `node`; did you mean `Node`?
    cannot find the signature `Zebra`
    cannot find the field `next`; did you mean `Node.next` or `Edge.next`?
    ");
}

#[test]
fn each_warning_has_its_place_and_its_cure() {
    let spec = Spec::from_text(
        "open util/ordering[Step]
sig Step {}
sig Seat {}
sig Colour {}
one sig Red, Green, Blue extends Colour {}
run { #Seat > 7 and 300 > -8 } for 2 but 10 Seat, 12 Step",
    );
    let spec = spec.unwrap();
    let warnings = spec.warnings(&spec.enumerator(0).unwrap());
    let texts: Vec<_> =
        warnings.iter().map(|it| it.render(spec.document().sources(), Style::Plain)).collect();
    insta::assert_snapshot!(texts.join("\n\n"));
}

#[test]
fn counts_follow_the_declarations() {
    assert_eq!(reaches("sig A { r: set A } run { #r = 2 } for 3"), 9);
    assert_eq!(reaches("sig A { r: lone A } run { #r = 2 } for 8"), 8);
    assert_eq!(reaches("sig A { r: set A } { #r = 2 } run {} for 9"), 9);
    assert_eq!(reaches("sig A {} sig B {} run { #(A + B) = 2 } for 4"), 8);
    assert_eq!(reaches("sig A {} sig B in A {} run { #B = 2 } for 8"), 8);
    assert_eq!(reaches("sig A { r: lone A } run { all a: A | #a.^r < 3 } for 8"), 8);
    assert_eq!(reaches("sig A {} run { #{ a, b: A | a != b } = 2 } for 3"), 9);
    assert_eq!(reaches("one sig A { v: set Int } run { #A.v = 2 }"), 16);
    assert_eq!(reaches("sig A {} pred big[s: set A] { #s > 2 } run { big[A] and big[A - A] } for 8"), 8);
    assert_eq!(reaches("sig A { v: Int } run { #A.v = 2 } for 9"), 9);
    assert_eq!(reaches("sig A { v: Int, w: set v } run { #A.w = 2 } for 9"), 9);
}

#[test]
fn a_part_of_a_sequence_has_no_more_elements_than_the_whole() {
    for part in ["subseq[1, 3]", "rest", "butlast", "subseq[1, 5].subseq[1, 2]"] {
        let text = format!("sig A {{ s: seq Int }} run {{ some a: A | a.s.{part}.hasDups }} for 3 but 7 seq");
        assert_eq!(warnings(&text), [""; 0], "{part}");
    }
    assert_eq!(reaches("sig A { s: seq Int } run { #A.s.subseq[1, 3].elems = 2 } for 2 but 5 seq"), 10);
}

#[test]
fn ordinary_models_get_no_warning() {
    for text in [
        "sig A { r: lone A } run { #r = 2 and #A > 1 and all a: A | #a.*r < 7 } for 7",
        "sig A { f, g: set A } run { all a: A | #(a.f + a.g) = 2 and #f.a = 1 } for 7",
        "sig A { key: Int } run { #A.key = #A and -8 < 7 } for 7",
        "sig A { s: seq A } run { all a: A | #a.s = 2 and #a.s.elems = 1 } for 5",
        "sig A {} one sig M { m: A -> lone A, n: A lone -> A } run { #M.m = #M.n } for 7",
        "abstract sig A {} sig B, C extends A {} run { #(B + C) = 2 } for 7",
        "sig A {} run { #A > 7 } for 10 but 5 Int",
        "open util/ordering[A] sig A {} run {} for exactly 3 A",
        "enum E { X, Y } abstract sig K {} one sig P, Q extends K {} sig A {} run {}",
        "enum E { W, X, Y, Z } one sig A { e: E } run {}",
        "open util/sequence[A] sig A {} run {} for 3 but 2 SeqIdx",
    ] {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
}

#[test]
fn ignoring_the_fixed_signature_ends_its_warning() {
    let spec = Spec::from_text("enum Day { Mo, Tu, We, Th } sig Shift { on: Day } run {}").unwrap();
    let enumerator = spec.enumerator(0).unwrap();
    assert_eq!(
        spec.warnings(&enumerator)[0].help(),
        ["`--ignore Day` measures size by the other signatures"]
    );
    assert_eq!(spec.warnings(&enumerator.with_ignored([spec.sig("Day").unwrap()])), []);
}

#[test]
fn an_expectation_warns_only_where_alloy_would_count_otherwise() {
    let spec = Spec::from_text("sig A {} run {} expect 1 run {} expect 0").unwrap();
    let count = |index: usize, symmetry| {
        spec.warnings(&spec.enumerator(index).unwrap().with_symmetry(symmetry)).len()
    };
    assert_eq!([count(0, Symmetry::Alloy), count(1, Symmetry::Alloy), count(0, Symmetry::Exact)], [1, 0, 0]);
}

#[test]
fn empty_strings_and_orders_and_unbounded_steps_get_warnings() {
    let warnings = |text: &str| {
        let spec = Spec::from_text(text).unwrap();
        spec.warnings(&spec.enumerator(0).unwrap()).iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    assert_eq!(warnings("sig A { s: String } run {}"), ["`String` has no atoms"]);
    assert_eq!(warnings("sig A { s: String } run { \"x\" in A.s }"), [""; 0]);
    assert_eq!(
        warnings("open util/ordering[B] abstract sig A {} sig B, C extends A {} run {} for 2 but 2 C"),
        ["the scope of `B` is 0, and util/ordering needs an atom"]
    );
    assert_eq!(
        warnings("var sig A {} run {} for 1.. steps"),
        ["`1.. steps` is searched only up to 10 steps for a listing or a count"]
    );
    assert_eq!(warnings("var sig A {} run {} for 1..4 steps"), [""; 0]);
}

#[test]
fn handles_of_an_unrelated_model_give_nothing() {
    let text = "one sig A { f: A }";
    let [spec, again, other] = [text, text, "one sig X { f: X }"].map(|text| Spec::from_text(text).unwrap());
    let enumerator = spec.enumerator(0).unwrap();
    let scenario = enumerator.smallest().unwrap().unwrap();
    for (from, name, size) in [(&again, "A", 1), (&other, "X", 0)] {
        let (sig, field, instance) =
            (from.sig(name).unwrap(), from.field("f").unwrap(), scenario.to_instance());
        let sizes = [
            scenario.sig(sig).len(),
            scenario.field(field).len(),
            instance.sig(sig).len(),
            instance.field(field).len(),
        ];
        assert_eq!(sizes, [size; 4]);
        assert_eq!(enumerator.scopes().of(sig).is_some(), size == 1);
        assert_eq!(enumerator.clone().with_ignored([sig]).count().is_ok(), size == 1);
        let command = reach::Command::run("c", reach::Relational::some(&field));
        assert_eq!(reach::Enumerator::new(spec.model(), &command).is_ok(), size == 1);
    }
}

#[test]
fn a_trace_that_a_filter_has_not_seen_decides_nothing() {
    let spec = reach::Spec::from_text(
        "open util/ordering[Bit]  sig Bit {}  var sig On in Bit {}
         fact { no On and always let low = min[Bit - On] | On' = (some low implies On + low - prevs[low] else On) }
         run { eventually On = Bit } for exactly 10 Bit, 1.. steps",
    )
    .unwrap();
    let outcome = spec.decide(&spec.enumerator(0).unwrap().with_filter(|_| reach::sat::KeepAll));
    assert!(!outcome.is_decided() && !outcome.passed(), "{outcome}");
}
