//! What models mean, by the evaluator and by brute force.

use reach_testkit::Oracle;

use crate::read;

/// Each model has this many scenarios, up to isomorphism.
#[track_caller]
fn assert_counts(cases: &[(usize, &str)]) {
    for &(expected, text) in cases {
        let (document, command) = read(text).unwrap();
        assert_eq!(Oracle::new(document.model(), &command).unwrap().classes.len(), expected, "{text}");
    }
}

/// Each formula is true after these declarations, which must have one scenario.
#[track_caller]
fn assert_true(declarations: &str, formulas: &[&str]) {
    for formula in formulas {
        assert_counts(&[(1, &format!("{declarations} run {{ {formula} }}"))]);
    }
}

#[test]
fn operators_bind_as_in_alloy() {
    assert_true(
        "one sig A, B, C {}",
        &[
            "A + B - A = B",
            "A + B & C = A",
            "A -> B ++ A -> C + B -> B = A -> C + B -> B",
            "#A + B = 1 + B",
            "~(A -> B).A = B",
            "(A -> B -> C)[A, B] = C",
            "not some A and no A or some B",
            "no A implies no B implies no C",
            "not (some A implies no B implies some C else no C)",
            "not (no A iff no B implies no C)",
            "A not in B and A != B and 1 !> 2",
            "1 << 1 fun/add 1 = 4",
            "2 -1 = 2 and -1 < 0",
        ],
    );
}

#[test]
fn integers_are_atoms_or_numbers_as_in_alloy() {
    assert_true(
        "one sig A {}",
        &[
            "1 + 2 != 3 and int[1 + 2] = 3 and 1 + 2 > 2",
            "plus[7, 1] = -8 and 7.div[2] = 3 and rem[-7, 2] = -1",
            "Int[1 + 2] = 1 + 2",
            "(no A implies #A else 1 + 2) = 3",
            "(no A implies 1 else 1 + 2) = 1 + 2",
            "0 - 8 = -8 and 0 - 4 = 0",
            "#plus[1, 2] = 1 and #plus[1, 2] > 2 and #plus[1, 2] in 3",
            "(sum disj x, y: 1 + 2 | x) = 3",
            "0x0A = 10 and 0b11 = 3",
            "max = 7 and max[1 + 2] = 2 and signum[-5] = -1 and 3.prev = 2",
        ],
    );
}

#[test]
fn types_tell_overloaded_names_apart() {
    assert_true(
        "one sig A { f: B } one sig B { f: A } fun g[a: A]: B { B } fun g[b: B]: A { A }",
        &[
            "A.f = B and B.f = A and A.f.f = A",
            "f.B = A",
            "f = A -> B",
            "(A <: f) = ~(f :> A)",
            "A.g = B and g[g[A]] = A",
            "let f = A | f = A",
        ],
    );
}

#[test]
fn a_result_takes_its_type_from_the_arguments() {
    assert_true("one sig A { f: B } one sig B { f: A } fun same[x: univ]: x { x }", &["some same[A].f"]);
}

#[test]
fn signatures_join_this_to_their_fields() {
    assert_counts(&[
        (3, "sig A { f: set A } { f = this } run {} for 2"),
        (2, "sig A { f: set A } { @f = A -> A and one A } run {} for 2"),
        (2, "one sig A { f: lone A } sig B in A {} { some f } run { some f }"),
        (1, "one sig A { f: lone A } { p } pred p[a: A] { some a.f } run {}"),
        (3, "one sig A { f: lone A, g: lone f } run {}"),
    ]);
}

#[test]
fn disj_and_definitions_constrain_fields() {
    assert_counts(&[
        (3, "one sig A { disj f, g: lone A } run {}"),
        (2, "sig A { f: disj A } run {} for exactly 2 A"),
        (2, "one sig A { f: lone A, g = f } run {}"),
        (2, "one sig A { f: lone A, g = later, h = f } fun later: set A { A.h } run { g = f }"),
    ]);
}

#[test]
fn quantifiers_count_combinations() {
    assert_true(
        "one sig A, B {}",
        &[
            "not (one x, y: A + B | x != y)",
            "no disj x, y: A | x = x",
            "not (lone s: set A + B | one s)",
            "{ disj x, y: A + B } = A -> B + B -> A",
            "disj[A, B, none] and not A.disj[B, A]",
        ],
    );
}

#[test]
fn macros_take_predicates_and_ignore_unused_arguments() {
    assert_true(
        "one sig A {} pred p[a: A] { some a } let each[s, q] { all x: s | q[x] } let fst[a, b] = a",
        &["each[A, p]", "fst[A, missing] = A", "let x = none | each[A + x, p]"],
    );
}

#[test]
fn a_macro_hides_multiplicities() {
    assert_counts(&[
        (2, "sig A {} one sig B { f: A one -> one A } run {} for exactly 2 A"),
        (10, "let m[x] = x one -> one x sig A {} one sig B { f: m[A] } run {} for exactly 2 A"),
    ]);
}

#[test]
fn running_a_function_holds_it_to_its_result() {
    assert_counts(&[
        (1, "one sig A {} fun f[s: set A]: A { s } run f"),
        (2, "one sig A {} fun f[s: set A]: set A { s } run f"),
        (1, "sig A {} pred p[disj a, b: A] {} run p for 2"),
    ]);
}

#[test]
fn the_util_modules_keep_their_edge_cases() {
    assert_true(
        "open util/boolean",
        &["And[none, none] = True and Or[none, none] = False", "Xor[True, False] = True"],
    );
    assert_true("open util/relation one sig A, B {}", &["dom[A -> B] = A and acyclic[A -> B, A + B]"]);
    assert_true("open util/ternary one sig A, B, C {}", &["flip13[A -> B -> C] = C -> B -> A"]);
    assert_true(
        "open util/sequniv one sig A, B {}",
        &[
            "append[0 -> A, 0 -> B] = 0 -> A + 1 -> B",
            "insert[0 -> A, 0, B] = 0 -> B + 1 -> A",
            "delete[0 -> A + 1 -> B, 0] = 0 -> B",
            "subseq[0 -> A + 1 -> B, 1, 1] = 0 -> B",
        ],
    );
}

/// Alloy 6 has only `disj`.
#[test]
fn disjoint_is_disj_unless_it_is_declared() {
    let structure = |text: &str| {
        let ((document, command), mut bytes) = (read(text).unwrap(), Vec::new());
        document.model().write_structure(&command, &mut bytes).unwrap();
        bytes
    };
    let text = "sig A { disj f, g: disj lone A, private disj h, i: A, j: disj A } pred p[disj a, b: A] {}
                run { no disj a, b: A | disj[a, b, a.f] and a.disj[b] and some { disj c, d: A | p[c, d] } }";
    assert_eq!(structure(&text.replace("disj", "disjoint")), structure(text));
    assert_true("one sig A {} pred disjoint[a, b: A] { a = b }", &["disjoint[A, A]"]);
    assert_true("one sig disjoint { f: disjoint }", &["some disjoint  f = disjoint -> disjoint"]);
}

#[test]
fn recursion_is_unrolled_on_request() {
    let holds = |depth: u32, formula: &str| {
        let text = format!(
            "one sig A, B, C {{}} fun r: univ -> univ {{ A -> B + B -> C }}
             fun length[x: univ]: Int {{ no x.r implies 1 else plus[length[x.r], #x] }}
             fun rest[x: univ]: set univ {{ rest[x.r] + x }}
             pred ends[x: univ] {{ no x.r or goes[x] }} pred goes[x: univ] {{ ends[x.r] }}
             run {{ {formula} }}"
        );
        let document =
            reach_alloy::Reader::new().with_unroll(depth).read_bytes("m", text.as_bytes()).unwrap();
        Oracle::new(document.model(), &document.command(0).unwrap()).unwrap().classes.len() == 1
    };
    assert!(holds(0, "length[A] = 1 and rest[A] = A and ends[C] and not ends[B]"));
    assert!(holds(1, "length[A] = 2 and rest[A] = A + B and ends[B] and not ends[A]"));
    assert!(holds(2, "length[A] = 3 and rest[A] = A + B + C and ends[A]"));
}
