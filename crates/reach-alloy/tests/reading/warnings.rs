//! What is legal, but probably not meant.

use reach_alloy::Document;

/// Each warning as the text that it marks and its message.
fn warnings(text: &str) -> Vec<String> {
    let document = Document::from_text(text).unwrap();
    let describe = |warning: &reach_alloy::Diagnostic| {
        let span = warning.span().unwrap();
        format!("{}: {warning}", &text[span.start as usize..span.end as usize])
    };
    document.warnings().iter().map(describe).collect()
}

#[test]
fn static_and_var_that_hold_each_other_still() {
    assert_eq!(
        warnings(
            "var sig A { k: D, var l: D } sig B in A {} sig C extends A {} sig D { m: A, var n: A, o = n }
             var sig E extends D {} var sig F in D {}"
        ),
        [
            "k: `k` is static, but `A` is `var`",
            "B: `B` is static, but lies in the `var` signature `A`",
            "C: `C` is static, but lies in the `var` signature `A`",
            "m: `m` is static, but `A` is `var`",
            "o: `o` is static, but `n` is `var`",
            "E: `E` cannot change, since it extends the static `D`",
        ]
    );
}

#[test]
fn plus_and_minus_where_one_integer_is_wanted() {
    let marked = |formula: &str| {
        let text = format!(
            "sig P {{ n: Int, s: set Int }} pred q[i: Int, t: set Int] {{}} run {{ all p: P | {formula} }}"
        );
        warnings(&text).iter().map(|line| line.split(':').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    for (formula, part) in [
        ("p.n + 1 = 3", "p.n + 1"),
        ("p.n' != p.n - 1", "p.n - 1"),
        ("#P + #p.s > 2", "#P + #p.s"),
        ("1 + 2 = 3", "1 + 2"),
        ("q[p.n + 1, p.n + 2]", "p.n + 1"),
        ("let m = p.n + 1 | m > 0", "p.n + 1"),
        ("n = n ++ p -> (p.n + 1)", "(p.n + 1)"),
    ] {
        assert_eq!(marked(formula), [part], "{formula}");
    }
    for formula in [
        "p.n in 1 + 2",
        "P.n = P.n + 1",
        "let t = p.s | t = 0 + 1",
        "p.s = 1 + 2",
        "p.s = p.s + 1",
        "some Int - 0",
        "p.n = 0 - 8",
        "max[p.s + 0] > 0",
    ] {
        assert_eq!(marked(formula), [""; 0], "{formula}");
    }
    assert_eq!(warnings("fun g[i: Int]: Int { i + 1 } fun h[i: Int]: set Int { i + 1 }").len(), 1);
}

#[test]
fn abstract_with_no_extension() {
    assert_eq!(
        warnings("abstract sig A {} sig B in A {} abstract sig C {} sig D extends C {} run { some sig$ }"),
        ["A: `abstract` has no effect: nothing extends `A`"]
    );
}

#[test]
fn a_label_that_hides_a_predicate_or_an_assertion() {
    let model = "sig A {} pred p { no A } pred q { p } assert a { no A }";
    assert_eq!(
        warnings(&format!("{model} run p {{ some A }}")),
        ["p: the block is run, and the predicate `p` is not"]
    );
    assert_eq!(
        warnings(&format!("{model} check a {{ some A }}")),
        ["a: the block is checked, and the assertion `a` is not"]
    );
    assert_eq!(warnings(&format!("{model} run p {{ q }} run other {{}} run pos {{}} run p")), [""; 0]);
}
