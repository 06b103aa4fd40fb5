//! Which calls are events, and what each step shows.

use std::collections::BTreeSet;

use reach::{Format, Settings, Spec, Writer};
use serde::Deserialize;

use crate::{spec, verdict};

const LAMPS: &str = "
    sig Lamp {} var sig On, Seen in Lamp {}
    pred frame { Seen' = Seen }
    pred light[l: Lamp] { l not in On and On' = On + l and frame }
    pred dim[l: Lamp] { once l in On and On' = On - l and frame }
    pred reset[kept: set Lamp] { some On - kept and On' = kept and frame }
    pred idle { still }
    pred still { On' = On and frame }
    pred either[l: Lamp] { light[l] or dim[l] }
    pred toggle[l: Lamp] { On' = On + l and frame or On' = On - l and frame }
    pred next { idle or some l: Lamp | either[l] }
    fun lit: set Lamp { { l: Lamp | light[l] } }";

fn names(rest: &str) -> String {
    let events = spec(&format!("{LAMPS} {rest}")).command(0).unwrap().events;
    Vec::from_iter(BTreeSet::from_iter(events.iter().map(|event| &*event.name))).join(" ")
}

#[test]
fn events_are_the_alternatives_of_what_always_holds() {
    for (rest, expected) in [
        ("fact { always next }", "dim idle light"),
        ("run { no On and always (frame and next) }", "dim idle light"),
        ("check { always next implies always (reset[none] or no On) }", "dim idle light"),
        ("check { no On and next implies after lone On }", "dim idle light"),
        ("fact { always some l: Lamp | let k = l | toggle[k] } fact { always frame }", "toggle"),
        ("fact { always (On' = On or some l: Lamp | no On and light[l]) }", "light"),
        ("fact { always (some On implies reset[none] else idle) }", "idle reset"),
        ("fact { always (idle or some lit) }", "idle light"),
        ("fact { always all l: Lamp | light[l] or dim[l] }", "dim light"),
        ("fact { always idle }", "idle"),
        ("fact { always frame and always (On' = On or no On') }", ""),
        ("fact { always eventually (idle or reset[none]) }", ""),
    ] {
        assert_eq!(names(rest), expected, "{rest}");
    }
}

fn walk(events: &[&str]) -> (Spec, reach::Scenario) {
    let mut settings = Settings::default();
    settings.events = events.iter().map(|it| it.to_string()).collect();
    let run = "fact { always (next or some s: set Lamp | reset[s]) } run { no Seen + On ; always (some On iff no On') } for 1";
    let spec = spec(&format!("{LAMPS} {run}")).with_settings(settings).unwrap();
    let trace = spec.enumerator(0).unwrap().smallest().unwrap().unwrap();
    (spec, trace)
}

#[test]
fn a_step_has_every_event_that_holds_and_the_last_closes_the_loop() {
    let shown = |events| walk(events).1.read_events::<String>().unwrap();
    assert_eq!(shown(&[]), [vec!["light[Lamp$0]"], vec!["dim[Lamp$0]", "reset[{}]"]]);
    assert_eq!(shown(&["toggle", "this/frame"]), [["frame", "toggle[Lamp$0]"]; 2]);
    let (spec, trace) = walk(&[]);
    assert_eq!(
        spec.story(&trace, &spec.command(0).unwrap()).states()[1].events[..2],
        ["dim[Lamp$0]", "reset[{}]"]
    );
    let json = serde_json::to_value(&trace).unwrap();
    assert_eq!(
        json["states"][1]["events"].to_string(),
        r#"[{"arguments":["Lamp$0"],"name":"dim"},{"arguments":[[]],"name":"reset"}]"#
    );
}

#[test]
fn events_are_read_into_an_enum() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Call {
        Light(String),
        Dim,
        Reset { kept: Vec<String> },
    }
    let calls = walk(&[]).1.read_events::<Call>().unwrap();
    assert_eq!(
        calls,
        [vec![Call::Light("Lamp$0".into())], vec![Call::Dim, Call::Reset { kept: Vec::new() }]]
    );
}

#[test]
fn the_writer_s_circuit_agrees_with_the_evaluator() {
    let run = "fact { no On and always (next or some l: On | reset[On - l]) } run {} for 2 but 5 steps";
    let traces = spec(&format!("{LAMPS} {run}"))
        .enumerator(0)
        .unwrap()
        .scenarios()
        .collect::<Result<Vec<_>, _>>()
        .unwrap();
    let [json, text] = [Format::JsonLines, Format::Text].map(|format| {
        let (mut bytes, mut alone) = (Vec::new(), Vec::new());
        let mut writer = Writer::new(format, &mut bytes);
        traces.iter().for_each(|trace| writer.write_numbered(trace, 1).unwrap());
        traces.iter().for_each(|trace| Writer::new(format, &mut alone).write(trace).unwrap());
        drop(writer);
        assert!(bytes == alone);
        String::from_utf8(bytes).unwrap()
    });
    assert!(traces.len() > 500 && text.contains("  then reset[{Lamp$0}]\n"));
    assert!(json.lines().zip(&traces).all(|(line, trace)| line == serde_json::to_string(trace).unwrap()));
}

#[test]
fn the_events_of_data_must_hold() {
    let log = |name| {
        let first = format!("{{'sigs': {{'On': []}}, 'events': [{{'name': '{name}', 'arguments': ['a']}}]}}");
        format!("{{'sigs': {{'Lamp': ['a']}}, 'states': [{first}, {{'sigs': {{'On': ['a']}}}}]}}")
    };
    let model = format!("{LAMPS} fact {{ always no Seen }}");
    assert_eq!(verdict(&model, &log("light")), crate::OK);
    assert_eq!(verdict(&model, &log("dim")), ["once l in On l={a} @0", "On' = On - l l={a} @1"]);
    assert_eq!(
        verdict(&model, &log("lihgt")),
        ["1:70: cannot find the predicate `lihgt`; did you mean `light`?"]
    );
}
