//! The fast writers say what the plain ways of reading a scenario say.

use std::collections::{BTreeMap, BTreeSet};

use reach::export::Naming;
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
    let mut lines: Vec<Vec<&str>> =
        text.split_terminator("}\n").map(|line| line.split([' ', ',', '{', '\n']).collect()).collect();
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
        let named = |scenario: &Scenario| Naming::new(&scenario.to_instance()).instance().to_string();
        let mut displayed: Vec<String> = scenarios.iter().map(named).collect();
        // The members of an enumeration have no lines of their own.
        let model = &case.model;
        for member in model.sigs().filter(|&sig| model[sig].parent().is_some_and(|it| model[it].is_enum)) {
            let line = format!("{0} = {{{0}$0}}\n", model[member].name);
            displayed.iter_mut().for_each(|text| *text = text.replace(&line, ""));
        }
        let text = written(Format::Text, &scenarios);
        let text: String = text.split_inclusive('\n').filter(|line| line.starts_with(' ')).collect();
        assert_eq!(words(&text), words(&displayed.concat()), "seed {seed}");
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

fn first_text(model: &str) -> String {
    written(Format::Text, &all(Spec::from_text(model).unwrap().enumerator(0).unwrap())[..1])
}

#[test]
fn text_names_atoms_as_alloy_does_and_has_no_plumbing() {
    let text = first_text(
        "open util/ordering[Level]
         enum Mode { Read, Write }
         sig Level {}
         abstract sig Entry {}
         sig Folder, File extends Entry { mode: Mode }
         run { one Folder and one File and File.mode = Read and Folder.mode = Write } for 2",
    );
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    for line in ["Mode = {Read$0, Write$0}", "File = {File$0}", "File.mode = {File$0->Read$0}"] {
        assert!(lines.contains(&line), "{text}");
    }
    assert!(!text.contains("Ord") && !text.contains("Entry$") && !text.contains("Read ="), "{text}");
}

#[test]
fn text_shows_an_order_that_tells_scenarios_apart() {
    let model = "open util/ordering[Step] abstract sig Step {} one sig Wash, Dry extends Step {} run {}";
    let text = written(Format::Text, &all(Spec::from_text(model).unwrap().enumerator(0).unwrap()));
    for order in ["Wash$0->Dry$0", "Dry$0->Wash$0"] {
        assert!(text.contains(&format!("ordering/next = {{{order}}}")), "{text}");
    }
}

#[test]
fn text_wraps_long_relations_between_tuples() {
    let text = first_text("sig Point { to: set Point } run { to = Point->Point } for exactly 6 Point");
    assert_eq!(text.matches("->Point$").count(), 36);
    assert!(text.lines().all(|line| line.len() <= 80 && !line.ends_with(' ')), "{text}");
    assert_eq!(text.lines().count(), 13, "{text}");
}

const DOOR: &str = "one sig Door {} var sig Open in Door {} var lone sig Guest {}";

#[test]
fn a_trace_is_written_by_what_changes() {
    let text = first_text(&format!(
        "{DOOR} run {{ no Open + Guest ; always (some Guest and (some Open iff no Open')) and some Open }} for 1"
    ));
    let expected = "size 1, scenario 1, 3 steps
  Door = {Door$0}
  state 0
    Open = {}
    Guest = {}
  state 1
    Open += {Door$0}
    Guest += {Guest$0}
  state 2
    Open -= {Door$0}
  back to state 1

";
    assert_eq!(text, expected);
}

/// The lines `name = {..}` of each state that a text spells, and its last line.
fn replayed(text: &str) -> (Vec<String>, String) {
    let (mut states, mut values) = (Vec::new(), BTreeMap::<&str, BTreeSet<&str>>::new());
    let text = text.replace(",\n        ", ", ");
    for line in text.lines().map(str::trim).skip(1) {
        if let Some((start, tuples)) = line.split_once("= {") {
            let (name, sign) = start.split_once(' ').unwrap();
            let value = values.entry(name).or_default();
            for tuple in tuples.trim_end_matches('}').split_terminator(", ") {
                assert!(if sign == "-" { value.remove(tuple) } else { value.insert(tuple) }, "{text}");
            }
        } else if !["state 0", ""].contains(&line) {
            let line = |(name, tuples): (_, &BTreeSet<_>)| {
                format!("{name} = {{{}}}\n", Vec::from_iter(tuples.clone()).join(", "))
            };
            states.push(values.iter().map(line).collect());
        }
    }
    (states, text.trim().lines().last().unwrap().trim().to_owned())
}

#[test]
fn traces_are_written_as_they_are_decoded() {
    let spec = Spec::from_text(
        "var abstract sig Job { var waits: lone Job } var sig Rush, Calm extends Job {} pred p[j: Job] {}
         run p for 2 but 3 steps",
    );
    let listing = spec.unwrap().enumerator(0).unwrap().scenarios().step_by(97).map(Result::unwrap);
    let traces: Vec<Scenario> = listing.collect();
    assert!(traces.len() > 50 && traces.iter().any(|it| it.loop_start() == 2), "{}", traces.len());
    let (lines, texts) = (written(Format::JsonLines, &traces), written(Format::Text, &traces));
    for ((trace, line), text) in traces.iter().zip(lines.lines()).zip(texts.split_terminator("\n\n")) {
        assert_eq!(line, serde_json::to_string(trace).unwrap());
        let (line, job) =
            (serde_json::from_str::<Value>(line).unwrap(), trace.model().sig_named("Job").unwrap());
        let last: Vec<String> =
            trace.sig_at(job, trace.length() - 1).atoms().map(ToString::to_string).collect();
        assert_eq!(
            (&line["states"][trace.length() - 1]["sigs"]["Job"], &line["loop"]),
            (&json!(last), &json!(trace.loop_start()))
        );

        let (states, ending) = replayed(text);
        assert_eq!((states.len(), ending), (trace.length(), format!("back to state {}", trace.loop_start())));
        for (state, named) in states.iter().zip(Naming::of_trace(&trace.to_trace()).trace().states()) {
            let named = named.to_string();
            assert_eq!(BTreeSet::from_iter(words(state)), BTreeSet::from_iter(words(&named)), "{text}");
        }
    }
}

#[test]
fn text_is_projected_over_time_unless_told_otherwise() {
    let spec = Spec::from_text(
        "open util/ordering[Time] sig Time {} one sig Lamp { lit: set Time } run { Lamp.lit = first.next } for 3",
    );
    let scenarios = all(spec.unwrap().enumerator(0).unwrap());
    let states = "  Time$0\n    Lamp.lit = {}\n  Time$1\n    Lamp.lit += {Lamp$0}\n  Time$2\n    Lamp.lit -= {Lamp$0}\n\n";
    assert!(written(Format::Text, &scenarios).ends_with(states));
    let mut whole = Vec::new();
    Writer::new(Format::Text, &mut whole).with_projection(None).write(&scenarios[0]).unwrap();
    assert!(whole.ends_with(b"  Lamp.lit = {Lamp$0->Time$1}\n\n"));
}

#[test]
fn an_ordered_signature_of_mere_values_is_not_taken_for_time() {
    for fields in ["id: one Id", "ids: seq Id", "holds: Id -> Node, spare: set Id"] {
        let text =
            first_text(&format!("open util/ordering[Id] sig Id {{}} sig Node {{ {fields} }} run {{}}"));
        assert!(!text.contains("  Id$0\n"), "{text}");
    }
}

#[test]
fn xml_has_the_functions_and_the_sources() {
    let model = "open util/ordering[A] sig A { f: lone A } fun twice: A -> A { f.f } fun size: Int { #A }
                 private fun hidden: set A { A } fun of[a: A]: set A { a.f } run { f = next } for 3";
    let spec = Spec::from_text(model).unwrap();
    let enumerator = spec.enumerator(0).unwrap();
    let xml = spec.xml(&all(enumerator.clone())[0], enumerator.command()).to_string();
    let skolems: Vec<&str> = xml.split("<skolem label=").skip(1).collect();
    assert_eq!(skolems.len(), 2, "{xml}");
    assert!(
        skolems[0].starts_with(r#""$this/twice""#) && skolems[0].contains(r#""A$0"/> <atom label="A$2""#)
    );
    assert!(skolems[1].starts_with(r#""$this/size""#) && skolems[1].contains(r#"<atom label="3"/>"#));
    assert_eq!((xml.matches("<source ").count(), xml.matches(r#"filename="/model.als""#).count()), (1, 2));
    assert!(xml.contains(r#"content="open util/ordering[A] sig A"#));
}

#[test]
fn xml_goes_round_the_loop_until_a_past_function_settles() {
    let spec = Spec::from_text(
        "one sig A {} var sig B in A {}
         fun now: set A { B }
         fun seen: set A { { a: A | once a in B } }
         fun late: set A { { a: A | before before a in B } }
         run { no B and after no B and after always (some B iff after no B) } for 4 steps",
    );
    let spec = spec.unwrap();
    let enumerator = spec.enumerator(0).unwrap();
    let xml = spec.xml(&enumerator.smallest().unwrap().unwrap(), enumerator.command()).to_string();
    assert_eq!(xml.matches(r#"tracelength="3" looplength="2""#).count(), 7);
    let history = |name: &str| -> String {
        let parts = xml.split("<skolem ").filter(|it| it.starts_with(&format!("label=\"$this/{name}\"")));
        parts
            .map(|it| if it.split("</skolem>").next().unwrap().contains("A$0") { '1' } else { '0' })
            .collect()
    };
    assert_eq!(["now", "seen", "late"].map(history), ["0010101", "0011111", "0000101"]);
}

#[test]
fn no_format_passes_on_a_character_that_steers_or_hides_text() {
    for character in ['\u{9b}', '\u{61c}', '\u{200b}', '\u{2028}', '\u{202e}', '\u{2066}', '\u{e0041}'] {
        let text = format!("one sig A {{ s: String }} run {{ A.s = \"a{character}b\" and A != A.s }}");
        let spec = Spec::from_text(&text).unwrap();
        let enumerator = spec.enumerator(0).unwrap();
        let scenario = enumerator.smallest().unwrap().unwrap();
        let [text, json] = [Format::Text, Format::JsonLines].map(|format| {
            let mut out = Vec::new();
            Writer::new(format, &mut out).write(&scenario).unwrap();
            String::from_utf8(out).unwrap()
        });
        let read: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!(read, serde_json::to_value(&scenario).unwrap());
        let dot = reach::export::Picture::new(&scenario.to_instance()).to_dot();
        assert!([&text, &dot].iter().all(|it| it.contains(&character.escape_default().to_string())));

        let warning = spec.document().warnings()[0].render(spec.document().sources(), reach::Style::Plain);
        assert!([text, json, dot, warning].iter().all(|it| !it.contains(character)), "{character:?}");
        // Alloy cannot read a reference beyond 16 bits.
        let xml = spec.xml(&scenario, enumerator.command()).to_string();
        assert_eq!(xml.contains(character), character > '\u{ffff}');
    }
}

#[test]
fn a_drawing_has_an_event_in_each_state_that_it_leads_from() {
    let text = "one sig A {} var sig On in A {} pred flip { On' = A - On } pred stay { On' = On }
                fact { always (flip or stay) } run { always flip }";
    let spec = Spec::from_text(text).unwrap();
    let enumerator = spec.enumerator(0).unwrap();
    let trace = enumerator.smallest().unwrap().unwrap();
    let dot = reach::export::Picture::of_story(&spec.story(&trace, enumerator.command())).to_dot();
    let flips = Vec::from_iter(dot.split("subgraph").map(|part| part.matches("flip").count()));
    assert_eq!(flips, [0, 1, 1], "{dot}");
}
