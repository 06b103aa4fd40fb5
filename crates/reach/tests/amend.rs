//! Formulas and scopes that are added to commands, and the builder's orderings and enumerations.

use reach::{Command, Enumerator, Format, Formula, ModelBuilder, Relational, Spec, Style, Writer};

const MODEL: &str = "sig A { f: lone A } sig B { s: seq A } pred p[x: A] { no s }";

fn counts(spec: &Spec) -> Vec<u64> {
    sizes(&spec.enumerator(0).unwrap())
}

fn sizes(enumerator: &Enumerator) -> Vec<u64> {
    enumerator.count().unwrap().sizes.iter().map(|size| size.count).collect()
}

fn spec(command: &str) -> Spec {
    Spec::from_text(&format!("{MODEL} {command}")).unwrap()
}

#[test]
fn a_formula_counts_as_if_it_were_written_in() {
    for (command, formula, written) in [
        ("run { no s } for 2", "some f  no B", "run { no s and some f and no B } for 2"),
        ("run p for 2", "x.f = x", "pred q[x: A] { no s and x.f = x } run q for 2"),
        ("check { no f } for 2", "no B", "run { some f and no B } for 2"),
        ("run { no B } for 2", "always some A", "run { no B and always some A } for 2"),
    ] {
        assert_eq!(counts(&spec(command).with_where(formula).unwrap()), counts(&spec(written)), "{formula}");
    }
    let twice = spec("run {} for 2").with_where("no B").unwrap().with_where("one f").unwrap();
    assert_eq!(counts(&twice), counts(&spec("run { no B and one f } for 2")));
}

#[test]
fn scopes_replace_those_of_the_same_name() {
    let describe = |spec: &Spec| {
        let enumerator = spec.enumerator(0).unwrap();
        let scopes = enumerator.scopes();
        (
            Vec::from_iter(spec.model().sigs().map(|sig| scopes.of(sig))),
            scopes.bit_width(),
            scopes.sequence_length(),
        )
    };
    for (written, added, meant) in [
        ("for 4 but exactly 2 A, 1 B", "3 A, 5 Int", "for 4 but 3 A, 1 B, 5 Int"),
        ("for 2 A, 1 B", "5 but exactly 2 B", "for 5 but 2 A, exactly 2 B"),
        ("", "1 A", "for 3 but 1 A, 4 seq"),
        ("", "1 A, 3 Int", "for 3 but 1 A, 3 Int"),
        ("for 2", "6 steps", "for 2"),
    ] {
        let amended = spec(&format!("run {{}} {written}")).with_scope(added).unwrap();
        assert_eq!(describe(&amended), describe(&spec(&format!("run {{}} {meant}"))), "{added}");
    }
}

#[test]
fn faults_and_reasons_are_drawn_in_the_added_text() {
    let plain = spec("run { some A }");
    assert!(plain.with_where("some (A").unwrap_err().to_string().starts_with("<where>:1:"));
    assert!(
        plain.with_where("").is_err()
            && plain.with_scope("").is_err()
            && plain.with_scope("2 A run").is_err()
    );
    assert_eq!(
        plain.with_scope("2 C").unwrap_err().to_string(),
        "<scope>:1:3: cannot find the signature `C`"
    );
    assert_eq!(
        plain.with_where("some x").unwrap().command(0).unwrap_err().to_string(),
        "<where>:1:6: cannot find `x`"
    );

    let clashing = plain.with_where("no A").unwrap();
    let reason = clashing.why(&clashing.enumerator(0).unwrap()).unwrap().unwrap();
    assert!(reason.diagnostic().render(clashing.document().sources(), Style::Plain).contains("<where>:1:1"));
}

#[test]
fn a_built_ordering_and_enumeration_mean_what_the_text_does() {
    let mut builder = ModelBuilder::new();
    let (grade, [low, _, high]) = builder.enumeration("Grade", ["Low", "Mid", "High"]);
    let day = builder.sig("Day");
    let mark = builder.field(day, "mark", grade);
    let (days, grades) = (builder.ordering(day), builder.ordering(grade));
    let never_falls =
        Formula::all("d", day, |d| (grades.prevs(d.join(mark)).intersection(days.nexts(d).join(mark))).no());
    builder.fact(never_falls & (days.first().join(mark).equals(low) | days.last().join(mark).equals(high)));
    let model = builder.build().unwrap();
    let ends = grades.first().equals(low)
        & grades.lt(low, high)
        & high.join(grades.prev()).join(grades.prev()).equals(low);

    let built = Enumerator::new(&model, &Command::run("c", ends).with_scope(4)).unwrap();
    // Of the 15 sequences that never fall, one stays in the middle.
    assert_eq!(sizes(&built), [0, 0, 0, 0, 14]);
    assert_eq!(counts(&Spec::from_text(&format!("{model} run {{}} for 4")).unwrap()), sizes(&built));
    let mut text = Vec::new();
    Writer::new(Format::Text, &mut text).write(&built.smallest().unwrap().unwrap()).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("mark") && !text.contains("Ord"), "{text}");
}
