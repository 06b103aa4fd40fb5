//! Large input works or is refused, on a test's own small stack.

use reach_alloy::{DiagnosticKind, Reader, limits};
use reach_ast::{FormulaKind, Term};

use crate::files::Memory;
use crate::read;

#[track_caller]
fn assert_past_limit(text: &str, what: &str) {
    let error = read(text).map(drop).unwrap_err();
    assert_eq!(error.first().kind(), DiagnosticKind::Limit);
    assert!(error.first().message().contains(what), "{error}");
}

fn chain(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_chains_are_ordinary() {
    let (_, command) =
        read(&format!("sig A {{}} run {{ {} }}", chain(50_000, " and ", |_| "some A".into()))).unwrap();
    assert!(matches!(command.formula.kind(), FormulaKind::And(parts) if parts.len() == 50_000));
    let sigs = chain(250, ", ", |n| format!("S{n}"));
    for operator in [" + ", " - ", " ++ "] {
        let pairs = chain(50_000, operator, |n| format!("S{} -> S{}", n / 250, n % 250));
        let (_, command) = read(&format!("one sig {sigs} {{}} run {{ some {pairs} }}")).unwrap();
        assert!(Term::descendants(command.terms()).count() > 150_000);
    }
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("run {{ {} some univ {} }}", "(".repeat(depth), ")".repeat(depth));
    assert!(read(&nested(limits::NESTING - 2)).is_ok());
    assert_past_limit(&nested(limits::NESTING + 1), "nesting");
    assert_past_limit(&format!("run {{ some univ{} }}", " - univ".repeat(limits::DEPTH)), "levels");
}

#[test]
fn repeated_calls_are_shared() {
    let calls = chain(60, " ", |n| format!("pred p{}[x: Int] {{ p{n}[x] and not p{n}[x] }}", n + 1));
    let (_, command) =
        read(&format!("pred p0[x: Int] {{ some y: x | no y }} {calls} run {{ p60[1] }}")).unwrap();
    assert!(Term::descendants(command.terms()).count() < 200_000);
}

#[test]
fn expansion_is_limited() {
    assert_past_limit("let m[x] = m[x] run { some m[univ] }", "macros");
    assert_past_limit(
        &format!("let m[x] = x -> x run {{ some {}univ{} }}", "m[".repeat(9), "]".repeat(9)),
        "columns",
    );
    assert_past_limit(
        &format!("let m[x] = x + x run {{ some {}univ{} }}", "m[".repeat(40), "]".repeat(40)),
        "terms",
    );
    assert_past_limit(
        &format!("run {{ all {}: univ | no none }}", chain(1001, ",", |n| format!("x{n}"))),
        "variables",
    );
}

#[test]
fn files_are_limited() {
    assert_past_limit(&" ".repeat(limits::FILE_SIZE + 1), "8 MiB");
    let files = (0..200).map(|n| (format!("m{n}.als"), format!("open m{}", n + 1))).collect();
    let error = Reader::new().with_loader(Memory(files)).read_file("m0.als").unwrap_err();
    assert_eq!(error.first().kind(), DiagnosticKind::Limit);
}
