//! What is refused, and as what.

use reach_alloy::DiagnosticKind::*;

use crate::{assert_refused, read};

#[test]
fn syntax() {
    assert_refused(
        Syntax,
        &[
            "sig A {",
            "/* sig A {}",
            "sig 1A {}",
            "sig A$ {}",
            "one lone sig A {}",
            "sig A {} open util/boolean",
            "enum E {}",
            "run { 2147483648 = 0 }",
            r#"run { some "" }"#,
            "sig A {} run { all x: A { some x } and some A }",
            "sig A {} run { some A -> #A }",
            "run {} for 3 but 2 univ",
            "run {} for exactly 3 Int",
        ],
    );
}

#[test]
fn declarations() {
    assert_refused(
        Declaration,
        &[
            "sig A {} sig A {}",
            "sig A extends B {} sig B extends A {}",
            "sig A extends Int {}",
            "sig A {} sig B in A {} sig C extends B {}",
            "sig A {} abstract sig B in A {}",
            "enum E { X } sig Y extends E {}",
            "sig A { f: A } sig B extends A { f: A }",
            "sig A { f: none }",
            "pred p[a, a: Int] {}",
        ],
    );
}

#[test]
fn names() {
    assert_refused(
        UnknownName,
        &[
            "sig A { f: g, g: A }",
            "sig A { f: A } sig B { g: f }",
            "fun k: Int { 1 } sig A { f: k }",
            "open util/ordering[A] sig A {} run { some Ord }",
            "pred p {} check p",
            "run { some this }",
        ],
    );
    assert_refused(
        Ambiguous,
        &[
            "sig A { f: A } sig B { f: B } run { some f }",
            "pred p[a: Int] {} pred p[a: String] {} run p",
            "open util/ordering[A] open util/ordering[B] sig A, B {} run { some first }",
        ],
    );
}

#[test]
fn types() {
    assert_refused(
        Type,
        &[
            "sig A {} run { A }",
            "sig A {} run { some A.A }",
            "sig A {} run { A > 1 }",
            "run { all i: seq/Int | i < 3 }",
            "sig A {} run { A -> A not in A -> one A }",
            "sig A { f: lone A -> A }",
            "sig A {} run { some { s: set A | some s } }",
            "sig A, B {} pred p[a: A] {} run { p[B] }",
            "sig A {} fun f: A { A -> A }",
        ],
    );
}

/// Alloy 6 refuses these, and Alloy 5 reads them.
#[test]
fn alloy_5_names_are_read() {
    for text in [
        "sig A {} pred after[a, a': A] { a != a' } run after",
        "sig steps { before: lone steps } run { some before } for 2 steps",
        "sig A { var: A } run { all a, a’: A | a.var = a' }",
    ] {
        assert!(read(text).is_ok(), "{text}");
    }
}
