//! The user's data: reading it, verifying it, and its events.

#![cfg(feature = "serde")]

mod any_bytes;
mod events;
mod reading;
mod solver;
mod verdicts;

use reach::{Data, Spec};

fn spec(text: &str) -> Spec {
    Spec::from_text(text).unwrap()
}

/// JSON in which `'` stands for `"`.
fn data(json: &str) -> Data {
    Data::from_text(&json.replace('\'', "\"")).unwrap()
}

/// Each violation as its text, its first case and its state; or the error.
fn broken(verifier: &reach::Verifier, model: &str, data: &Data) -> Vec<String> {
    let spell = |it: &reach::Violation| {
        let text = it.span.and_then(|span| model.get(span.start as usize..span.end as usize)).unwrap_or("?");
        let case = it.cases.first().into_iter().flatten().map(|(name, value)| format!(" {name}={value}"));
        format!(
            "{text}{}{}",
            String::from_iter(case),
            it.state.map(|it| format!(" @{it}")).unwrap_or_default()
        )
    };
    verifier
        .verify(data)
        .map_or_else(|error| vec![error.to_string()], |it| it.violations().iter().map(spell).collect())
}

fn verdict(model: &str, json: &str) -> Vec<String> {
    broken(&spec(model).verifier(), model, &data(json))
}

const OK: [&str; 0] = [];
