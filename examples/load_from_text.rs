//! Loads Alloy text, counts one command's scenarios, and finds the smallest counterexample to another.

use reach::Spec;

fn main() -> reach::Result<()> {
    let spec = Spec::from_text(include_str!("models/folders.als"))?;

    let report = spec.enumerator("tree")?.count()?;
    println!("{} trees of up to 5 entries", report.total());
    // The root alone; the root with a file, or with a folder.
    assert_eq!([report.sizes[1].count, report.sizes[2].count], [1, 2]);

    let counterexample = spec.enumerator("allReachTheRoot")?.smallest()?.expect("the assertion is false");
    print!("\nAn entry that does not reach the root:\n{counterexample}");
    let parents = counterexample.field(spec.field("parent")?);
    assert_eq!(counterexample.size(), 2);
    assert!(parents.tuples().any(|pair| pair[0] == pair[1]));

    assert!(spec.enumerator("treesHaveNoCycle")?.smallest()?.is_none());
    Ok(())
}
