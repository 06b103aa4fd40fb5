//! An enumerator of one's own, which does what Reach does not: it picks a few scenarios that together have every
//! tuple that any scenario of their size can have. Such a cover makes a small test suite.

use reach::{Scenario, Spec, Symmetry};
use reach_enum::Stage;
use reach_sat::{Lit, Outcome, Search};

fn cover(stage: &Stage) -> Vec<Scenario> {
    let layout = stage.translation().layout();
    let mut search = Search::new(&stage.exact_cnf(), &[], layout.input_count());
    let mut missing: Vec<Lit> = layout.projection().map(|var| var.positive()).collect();
    let mut scenarios = Vec::new();
    // Insist on one missing tuple, and wish for all the others.
    while let Some(wanted) = missing.pop() {
        if search.draw(&[wanted], &missing, u32::MAX) == Outcome::Satisfiable {
            let values = search.assignment();
            missing.retain(|lit| !values.is_true(lit.var()));
            scenarios.extend(stage.scenario(|var| values.is_true(var)));
        }
    }
    scenarios
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let spec = Spec::from_text("sig Task { after: lone Task } run { no ^after & iden } for 5")?;
    let after = spec.field("after")?;
    // Symmetry breaking would keep some tuples out of every scenario.
    let enumerator = spec.enumerator(0)?.with_symmetry(Symmetry::Off);
    let scenarios = cover(&enumerator.stage(5)?.ok_or("no scenario has this size")?);

    let mut seen = std::collections::BTreeSet::new();
    for scenario in &scenarios {
        println!("{}", scenario.field(after));
        seen.extend(scenario.field(after).tuples().map(<[_]>::to_vec));
    }
    println!("{} of the {} scenarios", scenarios.len(), enumerator.with_sizes(5..).count()?.total());
    // Every pair of two different tasks.
    assert_eq!(seen.len(), 20);
    assert!(scenarios.len() < 10);
    Ok(())
}
