//! Small models whose answers are easy to get wrong.

use reach::ast::Overflow;
use reach::sat::{Assignment, Efforts, Filter, Verdict};
use reach::{Enumerator, Evaluator, Spec, Symmetry};

fn enumerator(text: &str, overflow: Overflow) -> Enumerator {
    let spec = Spec::from_text(text).unwrap();
    Enumerator::new(spec.model(), &spec.command(0).unwrap().with_overflow(overflow)).unwrap()
}

#[test]
fn forbidding_overflow_invents_no_counterexample() {
    for assertion in [
        "all n: Int | some m: Int | m = minus[n, 1]",
        "all n, k: Int | some m: Int | mul[n, k] = m",
        "all n: Int | some m: Int | plus[plus[n, 1], mul[m, 0]] = m",
        "Tank.after_use < Tank.level",
        "(minus[Tank.level, 1] < Tank.level implies Tank else none) = Tank",
        "some { t: Tank | minus[t.level, 1] < t.level }",
        "(sum t: Tank | minus[t.level, 1]) < Tank.level",
        "all n: minus[Tank.level, 1] | n < Tank.level",
        "some n: minus[Tank.level, 1] | n < Tank.level",
        "some Tank and no n: minus[Tank.level, 1] | n > Tank.level",
        "minus[Tank.level, 1] not in Tank.level.nexts",
    ] {
        let field = if assertion.contains("after_use") { ", after_use = minus[level, 1]" } else { "" };
        let text = format!("one sig Tank {{ level: Int {field} }} check {{ {assertion} }}");
        assert!(enumerator(&text, Overflow::Forbid).smallest().unwrap().is_none(), "{assertion}");
    }
}

#[test]
fn forbidding_overflow_keeps_what_does_not_rest_on_it() {
    for (command, expected) in [
        ("run { all n: Int | plus[n, 1] > n }", 16),
        ("run { no n: Int | plus[n, Tank.level] < n }", 8),
        ("check { all n: Int | some m: Int | mul[m, 2] = n }", 16),
        ("run { Tank.level = 7 or plus[Tank.level, 1] > 6 }", 2),
        ("run { (Tank.level < 7 implies plus[Tank.level, 1] else 7) = 7 }", 2),
        ("pred next[n: Tank.level fun/add 1] {} run next", 15),
    ] {
        let text = format!("one sig Tank {{ level: Int }} {command}");
        assert_eq!(enumerator(&text, Overflow::Forbid).count().unwrap().total(), expected, "{command}");
    }
}

#[test]
fn a_counterexample_knows_whether_it_rests_on_wrapping() {
    for (assertion, expected) in
        [("plus[n, 1] > n", true), ("plus[n, 1] != 3", false), ("n != Int.max", false)]
    {
        let enumerator = enumerator(&format!("check {{ all n: Int | {assertion} }}"), Overflow::Wrap);
        let mut evaluator = Evaluator::new(&enumerator.smallest().unwrap().unwrap().to_instance()).unwrap();
        assert_eq!(evaluator.rests_on_wrapping(enumerator.command()), Ok(expected), "{assertion}");
    }
}

/// Kodkod's relation for such a field has no column for the owner, so it holds fewer pairs to compare.
#[test]
fn alloy_mode_counts_a_field_of_a_one_subset_signature_once() {
    let text = "sig Shelf {} sig Book {} one sig Top in Shelf { a, b: seq Book, c: Book -> Top } { no b } fact { one a }";
    let report = enumerator(text, Overflow::Wrap).with_symmetry(Symmetry::Alloy).count().unwrap();
    assert_eq!(report.sizes.iter().map(|size| size.count).collect::<Vec<_>>(), [0, 2, 10, 24]);
}

/// Alloy has no relation for a meta signature's `value`, so it takes no part in the symmetry breaking.
#[test]
fn alloy_mode_compares_no_meta_field() {
    let text = "sig A {} sig B extends A { f: 2 } sig C extends A { g: E } sig D extends C {} sig E in D {}
        run { all m: C$ | some m } for 2 but 3 Int";
    let report = enumerator(text, Overflow::Wrap).with_symmetry(Symmetry::Alloy).count().unwrap();
    assert_eq!(report.sizes.iter().map(|size| size.count).collect::<Vec<_>>(), [1, 7, 78]);
}

#[test]
fn primes_in_declarations_mean_what_they_do_in_alloy() {
    for (text, expected) in [
        ("var sig A {} sig B { var f: set A' } run { some f and no A }", false),
        ("var sig A {} sig B { var f: set A' } run { some f and A != A' }", true),
        ("var one sig A { f = this & this' } run { A != A' }", true),
        ("var one sig A {} { this != this' } run {}", true),
        ("var lone sig A {} { this != this' } run { some A }", false),
    ] {
        assert_eq!(enumerator(text, Overflow::Wrap).smallest().unwrap().is_some(), expected, "{text}");
    }
}

#[test]
fn a_sequence_length_needs_integers_even_if_it_is_zero() {
    let is_accepted =
        |scope| Spec::from_text(&format!("run {{}} for {scope}")).unwrap().enumerator(0).is_ok();
    assert_eq!(["0 Int, 0 seq", "1 Int, 0 seq", "0 Int"].map(is_accepted), [false, true, true]);
}

/// A function's tuples are counted by rows, and the end of a set and a shifted index are known to be single.
#[test]
fn shortcuts_for_functions_keep_the_counts() {
    for (short, long) in [
        ("#s = 2", "#{ i: seq/Int, x: X | i->x in s } = 2"),
        ("plus[s.lastIdx, 1] = 2", "some s[1] and no s[2]"),
        ("plus[#s, 1] = k", "k = 1 and no s or some s and k = s.lastIdx.next.next"),
        ("k >= 0 and #s.subseq[k, 2] = 1", "k >= 0 and k = s.lastIdx"),
        // These are no functions, and their sums tell.
        ("sum[s.inds - s.inds.next] = 0", "some s or no s"),
        ("#{ i, j: s.inds | k = 1 } = 4", "k = 1 and #s = 2"),
    ] {
        let text =
            |formula| format!("sig X {{}} pred p[s: seq X, k: Int] {{ {formula} }} run p for 2 but 3 seq");
        let [short_way, long_way] =
            [short, long].map(|it| enumerator(&text(it), Overflow::Wrap).count().unwrap().total());
        assert!(short_way == long_way && short_way > 0, "{short}: {short_way} and {long_way}");
    }
}

/// Each way to meet the fact has no tuple to spare.
#[test]
fn the_smallest_of_a_small_model_has_the_fewest_tuples() {
    for (few, many) in [("f", "g"), ("g", "f")] {
        let text = format!("sig A {{ f, g: set A }} run {{ one {few} or {many} = A -> A }} for exactly 3 A");
        let scenario = enumerator(&text, Overflow::Wrap).smallest().unwrap().unwrap();
        let tuples: usize = scenario.model().fields().map(|field| scenario.field(field).len()).sum();
        assert_eq!(tuples, 1, "{text}");
    }
}

/// An inner existential quantifier gets a witness in a verdict, but only where it has to hold and never to fail.
#[test]
fn witnesses_of_inner_quantifiers_keep_the_verdicts() {
    let some = "(some a: A | a in B)";
    for (formula, least) in [
        (format!("#A > 9 or {some}"), Some(1)),
        (format!("some B and ({some} iff no A)"), None),
        (format!("some B and no {{ x: A | {some} }}"), None),
        (format!("some B and ({some} implies no A)"), None),
        (format!("no B and (#A > 9 or {some})"), None),
        (format!("(#A > 9 or {some}) and ({some} iff #B > 2)"), Some(3)),
        ("#A > 9 or (some a, b: A | a != b and a + b in B)".to_owned(), Some(2)),
    ] {
        let text = format!("sig A {{}} sig B in A {{}} run {{ {formula} }} for 9 but 6 Int");
        let size = |sizes| {
            enumerator(&text, Overflow::Wrap).with_sizes(sizes).smallest().unwrap().map(|it| it.size())
        };
        assert_eq!([size(0..=9), size(9..=9)], [least, least.and(Some(9))], "{formula}");
    }
}

#[test]
fn a_verdict_names_the_filter_that_hides_its_counterexample() {
    #[derive(Clone)]
    struct Nothing;
    impl Filter for Nothing {
        fn judge(&mut self, _: Assignment<'_>, _: usize, _: usize) -> Verdict {
            Verdict::Reject
        }
    }
    let spec = Spec::from_text("sig A {} check { no A }").unwrap();
    let outcome = spec.decide(&spec.enumerator(0).unwrap().with_filter(|_| Nothing));
    assert_eq!(outcome.to_string(), "no counterexample within 3 A, narrowed by a filter");
}

#[test]
fn a_premise_that_is_hard_to_refute_gets_the_effort_of_the_check() {
    let spec = Spec::from_text(
        "open util/ordering[Pigeon] open util/ordering[Hole] sig Hole {} sig Pigeon { at: some Hole }
         check { at in Pigeon lone -> Hole implies Pigeon.at != Hole } for exactly 7 Pigeon, exactly 6 Hole",
    );
    let spec = spec.unwrap();
    let enumerator = spec.enumerator(0).unwrap().with_efforts(Efforts::uniform(10));
    assert!(reach::vacuity(&enumerator).is_none(), "the fixed effort should not be enough");
    assert!(spec.decide(&enumerator).is_hollow());
}
