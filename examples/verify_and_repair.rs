//! Holds a program's own values to a policy, and finds the least change that makes them conform.

use reach::{Data, Goal, Settings, Spec};
use serde::Serialize;

#[derive(Serialize)]
enum Clearance {
    Low,
    High,
}

#[derive(Serialize)]
struct Person {
    this: &'static str,
    teams: Vec<&'static str>,
    holds: Clearance,
}

fn main() -> reach::Result<()> {
    let spec = Spec::from_text(include_str!("models/access.als"))?;
    let people = [
        Person { this: "ann", teams: vec!["ops"], holds: Clearance::High },
        Person { this: "bo", teams: vec!["sales", "ops"], holds: Clearance::Low },
    ];
    let data = Data::new()
        .with_value("Person", &people)?
        .with_value("needs", &[("lobby", Clearance::Low), ("server room", Clearance::High)])?
        .with_field("opens", [["ops", "lobby"], ["ops", "server room"], ["sales", "lobby"]]);
    let verification = spec.verify(&data)?;
    println!("{verification}");

    let mut settings = Settings::default();
    settings.goals.push(Goal::Nearest(data));
    let repair = spec.with_settings(settings)?.enumerator(0)?.smallest()?.expect("the policy can be met");
    let edits = repair.edits();
    for edit in &edits {
        println!("{}: add {}, remove {}", edit.name, edit.added, edit.removed);
    }

    assert_eq!(verification.violations()[0].cases[0][0].1.to_string(), "{bo}");
    assert_eq!(Vec::from_iter(edits.iter().map(|edit| edit.removed.to_string())), ["{bo->ops}"]);
    Ok(())
}
