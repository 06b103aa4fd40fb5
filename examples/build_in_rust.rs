//! Builds a model in Rust, with no Alloy text, and counts the rooted trees of each size.

use reach::{Command, Enumerator, Formula, ModelBuilder, Relational};

fn main() -> reach::Result<()> {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("Node");
    let parent = builder.field(node, "parent", node.lone_of());
    builder.fact(Formula::all("n", node, |n| !n.is_in(n.join(parent.closure()))));
    let model = builder.build()?;

    let roots = node.difference(parent.join(node));
    let trees = Enumerator::new(&model, &Command::run("tree", roots.one()).with_scope(7))?;

    let report = trees.count()?;
    for size in &report.sizes {
        println!("size {}: {}", size.size, size.count);
    }
    let counts: Vec<u64> = report.sizes.iter().map(|size| size.count).collect();
    assert_eq!(counts, [0, 1, 1, 2, 4, 9, 20, 48]);

    println!("\nThe trees of size 3:");
    for scenario in trees.with_sizes(3..=3).scenarios() {
        let edges = scenario?.field(parent);
        println!("{edges}");
        assert_eq!(edges.len(), 2);
    }
    Ok(())
}
