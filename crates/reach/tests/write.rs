//! The fast writers say what the plain ways of reading a scenario say.

use reach::{Command, Enumerator, Expr, Format, ModelBuilder, Relational, Scenario, Spec, Symmetry, Writer};
use reach_testkit::Case;
use serde_json::{Value, json};

fn written(format: Format, scenarios: &[Scenario]) -> String {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(format, &mut bytes);
    scenarios.iter().for_each(|scenario| writer.write(scenario).unwrap());
    drop(writer);
    String::from_utf8(bytes).unwrap()
}

fn all(enumerator: Enumerator) -> Vec<Scenario> {
    enumerator.with_limit(150).scenarios().collect::<Result<_, _>>().unwrap()
}

/// The names and tuples of some lines `name = {tuple, ...}`, in any order.
fn words(text: &str) -> Vec<Vec<&str>> {
    let lines = text.lines().filter(|line| line.contains(" = "));
    let mut lines: Vec<Vec<&str>> = lines.map(|line| line.split([' ', ',', '{', '}']).collect()).collect();
    for line in &mut lines {
        line.retain(|word| !word.is_empty());
        line.sort_unstable();
    }
    lines
}

#[test]
fn random_models_are_written_as_serde_and_display_write_them() {
    let mut compared = 0;
    for seed in 0..150 {
        let case = Case::from_seed(seed);
        let enumerator = Enumerator::new(&case.model, &case.command).unwrap();
        let mut scenarios =
            all(enumerator.with_symmetry([Symmetry::Exact, Symmetry::Off][seed as usize % 2]));
        // A writer does not rely on the listing's order.
        scenarios.extend(scenarios.clone().into_iter().rev().step_by(7));
        let by_serde: String = scenarios.iter().map(|it| serde_json::to_string(it).unwrap() + "\n").collect();
        assert_eq!(written(Format::JsonLines, &scenarios), by_serde, "seed {seed}");
        let displayed: String = scenarios.iter().map(Scenario::to_string).collect();
        assert_eq!(words(&written(Format::Text, &scenarios)), words(&displayed), "seed {seed}");
        compared += scenarios.len();
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn relations_wider_than_a_word_are_written_whole() {
    let spec = Spec::from_text("sig A { r: set A } run { A->A - iden in r } for exactly 12 A").unwrap();
    let scenarios = all(spec.enumerator(0).unwrap());
    assert_eq!(scenarios.len(), 13);
    for (line, scenario) in written(Format::JsonLines, &scenarios).lines().zip(&scenarios) {
        assert_eq!(line, serde_json::to_string(scenario).unwrap());
    }
}

#[test]
fn atoms_integers_and_strings_cannot_be_confused() {
    let spec = Spec::from_text(
        r#"one sig A { v: set univ }
           pred p[x: A] { x.v = A + 3 + "3" + "A$0" and some y: A | y in x.v }
           run p"#,
    );
    let line = written(Format::JsonLines, &all(spec.unwrap().enumerator(0).unwrap()));
    let expected = json!({
        "size": 1,
        "sigs": {"A": ["A$0"]},
        "fields": {"A.v": [["A$0", "A$0"], ["A$0", 3], ["A$0", "\"3\""], ["A$0", "\"A$0\""]]},
        "parameters": {"$p_x": [["A$0"]]},
        "witnesses": {"$p_y": [["A$0"]]},
    });
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap(), expected);
}

#[test]
fn odd_text_stays_text() {
    let odd = "a\"\\\n\u{1b}[2J\u{2028}é";
    let mut builder = ModelBuilder::new();
    let sig = builder.sig(reach::SigDecl::new(odd).one());
    builder.field(sig, "f", Expr::string(odd).one_of());
    let scenarios = all(Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap());

    let line: Value = serde_json::from_str(&written(Format::JsonLines, &scenarios)).unwrap();
    assert_eq!(line["fields"][format!("{odd}.f")], json!([[format!("{odd}$0"), format!("\"{odd}\"")]]));
    let text = written(Format::Text, &scenarios);
    assert_eq!((text.lines().count(), text.contains('\u{1b}')), (4, false));
}

#[test]
fn meta_signatures_are_left_out() {
    let spec = Spec::from_text("sig A { f: set A } run { some A$.fields } for 1").unwrap();
    let text = written(Format::Text, &all(spec.enumerator(0).unwrap())[..1]);
    assert_eq!(text, "size 0, scenario 1\n  A = {}\n  A.f = {}\n\n");
}
