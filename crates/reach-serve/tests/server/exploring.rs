use reach_serve::Symmetry;
use serde_json::{Value, json};

use crate::{RELATIONS, Site};

const COMMAND: &str = "relations 1";

impl Site {
    fn ask(&self, size: u32, from: u64, resume: bool) -> Value {
        self.call(
            "scenarios",
            &json!({"command": COMMAND, "size": size, "from": from, "count": 1, "resume": resume}),
        )
    }

    fn page(&self, size: u32, from: u64) -> Value {
        let mut page = self.ask(size, from, true);
        while page["state"] == "waiting" {
            page = self.ask(size, from, false);
        }
        page
    }

    fn size(&self, size: usize) -> Value {
        self.call("overview", &json!({}))["commands"][0]["sizes"][size].take()
    }

    fn set_scope(&self, scope: u32) {
        self.call("settings", &json!({"command": COMMAND, "scope": scope}));
    }
}

#[test]
fn a_scenario_is_the_same_however_it_is_reached() {
    let site = Site::new(RELATIONS);
    site.set_scope(4);
    let places = [0, 499, 500, 1234, 3043];
    let forwards = places.map(|index| site.page(4, index)["scenarios"][0].take());
    assert!(forwards.is_sorted_by(|a, b| a["svg"] != b["svg"]));
    for turn in [3, 0, 4, 2, 1] {
        assert_eq!(site.page(4, places[turn])["scenarios"][0], forwards[turn]);
    }
    let beyond = site.page(4, u64::MAX - 1);
    assert_eq!(beyond["scenarios"], json!([]));
    assert_eq!((&beyond["size"]["found"], &beyond["size"]["complete"]), (&json!(3044), &json!(true)));
}

#[test]
fn a_size_is_kept_exactly_when_its_problem_is() {
    let site = Site::new(RELATIONS);
    let run = site.page(2, 0)["size"]["run"].take();
    site.set_scope(5);
    site.save("model.als", &format!("// A comment.\n{RELATIONS}"));
    assert_eq!((&site.size(2)["run"], &site.size(5)["started"]), (&run, &json!(false)));
    site.save("model.als", &format!("{RELATIONS} fact {{ some to }}"));
    assert_ne!(site.size(2)["run"], run);

    let site = Site::new(&format!("open util/ordering[Point]\n{RELATIONS}"));
    let run = site.page(3, 0)["size"]["run"].take();
    site.set_scope(4);
    assert_ne!(site.size(3)["run"], run);
    assert_eq!(site.page(3, 0)["scenarios"], json!([]));
}

#[test]
fn editing_the_scope_in_the_file_overrides_the_page() {
    let site = Site::new(RELATIONS);
    site.set_scope(5);
    site.save("model.als", &RELATIONS.replace("for 3", "for 10"));
    assert_eq!(site.size(10)["size"], 10);
}

#[test]
fn a_module_is_watched_before_it_exists() {
    let site = Site::new("open parts\nrun relations {}");
    let error = || site.call("overview", &json!({}))["error"].take();
    assert!(error().as_str().unwrap().contains("parts"));
    site.save("parts.als", "sig Part {}");
    assert_eq!(error(), Value::Null);
    site.save("parts.als", "sig Part { of: Whole }");
    assert!(error().as_str().unwrap().contains("Whole"));
}

#[test]
fn a_cancelled_search_stays_so_until_it_is_resumed() {
    let site = Site::new(RELATIONS);
    site.set_scope(8);
    assert_eq!(site.ask(8, 1 << 60, true)["state"], "waiting");
    assert_eq!(site.page(2, 0)["state"], "ready");
    site.call("cancel", &json!({"command": COMMAND, "size": 8}));
    let page = site.ask(8, 1 << 60, false);
    assert_eq!((&page["state"], &page["size"]["complete"]), (&json!("stopped"), &json!(false)));
    assert_eq!(site.page(8, 1)["scenarios"][0]["index"], 1);
}

#[test]
fn a_count_that_is_stopped_and_continued_has_each_scenario_once() {
    let pairs = "sig Point { to: set Point } sig Red in Point {} run relations {} for 4";
    // Relations with a subset, on 4 unlabelled and 3 labelled points.
    for (symmetry, size, total) in [(Symmetry::Exact, 4, 45_960), (Symmetry::Off, 3, 4096)] {
        let site = Site::with_options(pairs, |options| options.with_symmetry(symmetry));
        let act = |name| site.call(name, &json!({"command": COMMAND, "size": size}));
        for _ in 0..8 {
            let before = act("count")["found"].take();
            while site.size(size)["found"] == before && site.size(size)["complete"] == false {}
            act("cancel");
        }
        act("count");
        while site.size(size)["complete"] == false {}
        assert_eq!(site.size(size)["found"], total);
    }
}

#[test]
fn the_options_are_where_a_command_starts() {
    let site = Site::with_options(&format!("sig Tag {{}} run other {{}} {RELATIONS}"), |options| {
        options.with_command("relations").with_scope(1).with_ignored(["Tag"]).with_symmetry(Symmetry::Off)
    });
    let commands = site.call("overview", &json!({}))["commands"].take();
    assert_eq!((commands.as_array().unwrap().len(), &commands[0]["scope"]), (1, &json!(1)));
    // With or without the loop, and with or without a tag.
    assert_eq!(site.page(1, 99)["size"]["found"], 4);
}

#[test]
fn open_steps_are_decided_for_every_length() {
    let site = Site::new(
        "open util/ordering[Bit]  sig Bit {}  var sig On in Bit {}
         fact { no On and always let low = min[Bit - On] | On' = (some low implies On + low - prevs[low] else On) }
         check { eventually On = Bit } for exactly 4 Bit, 1.. steps
         check { always On != Bit } for exactly 4 Bit, 1.. steps",
    );
    let overviews = std::iter::repeat_with(|| site.call("overview", &json!({}))["commands"].take());
    let mut verdicts = overviews.map(|commands| [0, 1].map(|index| commands[index]["verdict"].clone()));
    let [proof, trace] = verdicts.find(|both| both.iter().all(|it| it["expected"].is_boolean())).unwrap();
    assert_eq!(proof["message"], "No counterexample within exactly 4 Bit, any number of steps.");
    assert_eq!(trace["message"], "Smallest counterexample: size 4 and length 16.");
    assert_eq!(
        [&proof["found"], &proof["expected"], &trace["found"], &trace["expected"]],
        [false, true, true, false]
    );
}

#[test]
fn warnings_follow_the_scope() {
    let site = Site::new("sig Point {} run relations { #Point > 1 } for 3");
    let warnings = || site.call("overview", &json!({}))["warnings"].take();
    assert_eq!(warnings(), json!([]));
    site.set_scope(10);
    assert!(warnings()[0].as_str().unwrap().contains("5 Int"));
}

#[test]
fn unprintable_characters_are_escaped_and_can_still_be_marked() {
    let site = Site::new("one sig Note { text: String } run relations { Note.text = \"a\u{202e}b\" }");
    let shown = r#""a\u{202e}b""#;
    let tables = site.page(1, 0)["scenarios"][0]["states"][0]["tables"].take();
    assert_eq!(tables["fields"][0]["rows"][0]["atoms"][1]["text"], shown);

    let evaluate = |text| site.call("evaluate", &json!({"command": COMMAND, "size": 1, "text": text}));
    assert_eq!(evaluate("Note.text")["table"]["rows"][0]["atoms"][0]["text"], shown);
    for text in ["\"a\u{202e}b\"", "\"\u{202e}\"", "\"a\u{202e}b\" +"] {
        assert!(!evaluate(text).to_string().contains('\u{202e}'), "{text:?}");
    }

    let mark = json!({"state": 0, "table": "Note.text", "atoms": ["Note", shown], "keep": true});
    assert_eq!(
        site.call("guide", &json!({"command": COMMAND, "size": 1, "marks": [mark]}))["kind"],
        "guided"
    );
}
