//! Opens two sizes of one command, advances them in turn, and finishes one on another thread.

use std::thread;

use reach::Spec;

fn main() -> reach::Result<()> {
    let spec = Spec::from_text(include_str!("models/trees.als"))?;
    let (trees, left, right) = (spec.enumerator("tree")?, spec.field("left")?, spec.field("right")?);
    let mut small = trees.clone().with_sizes(3..=3).scenarios();
    let mut large = trees.with_sizes(5..=5).scenarios();

    for pair in small.by_ref().zip(large.by_ref()) {
        for scenario in [pair.0?, pair.1?] {
            println!(
                "size {}: left {}, right {}",
                scenario.size(),
                scenario.field(left),
                scenario.field(right)
            );
        }
    }
    assert!(small.report().is_complete());
    assert_eq!((small.report().total(), large.report().total()), (5, 5));

    // The larger size has kept its place.
    let rest = thread::spawn(move || large.collect::<Result<Vec<_>, _>>());
    let rest = rest.join().expect("the thread does not panic")?;
    println!("size 5 has {} more", rest.len());
    assert_eq!(rest.len(), 42 - 5);
    Ok(())
}
