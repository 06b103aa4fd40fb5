//! Any bytes as data, which the fuzzer shares. Nothing may panic.

use std::sync::LazyLock;
use std::time::Duration;

use reach::{Cancel, Data, Goal, Settings, Spec};

pub(crate) const MODEL: &str = r#"
    open util/ordering[Day]
    enum Colour { Red, Green }
    sig Day {}
    abstract sig Item { colour: lone Colour, var parts: set Item, tags: seq String }
    sig Box extends Item { size: one Int, due: Day -> lone Item }
    sig Ball extends Item {}
    one sig Lid extends Box {}
    var sig Sold in Item {}
    pred sell[i: Item] { i not in Sold and Sold' = Sold + i and parts' = parts }
    pred pack[some_: set Item] { parts' = parts + Lid -> some_ and Sold' = Sold }
    fact { no ^parts & iden and always some i: Item | sell[i] or pack[i] }
    pred any[b: Box] { some b.size }
    run any for 2 but 3 steps"#;

/// Whether some piece of it has conformed.
pub(crate) fn try_all(bytes: &[u8]) -> bool {
    static SPEC: LazyLock<Spec> = LazyLock::new(|| Spec::from_text(MODEL).unwrap());
    let mut conforms = false;
    for data in Data::read("data", bytes).unwrap_or_default().into_iter().take(2) {
        let cancel = Cancel::new().child(Some(Duration::from_secs(2)));
        let verifier = SPEC.verifier().with_command(0).unwrap().with_cancel(cancel);
        conforms |= verifier.verify(&data).is_ok_and(|it| it.to_string().ends_with("conforms"));
        drop(verifier.evaluate(&data, "Lid.^parts"));
        drop(verifier.with_open(true).verify(&data));
        let (mut fixed, mut near) = (Settings::default(), Settings::default());
        (fixed.data, near.goals) = (Some(data.clone()), vec![Goal::Nearest(data)]);
        for settings in [fixed, near] {
            drop(SPEC.with_settings(settings).and_then(|spec| spec.enumerator(0)));
        }
    }
    conforms
}
