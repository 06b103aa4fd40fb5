//! Drawings of arbitrary graphs.

use reach_ast::{ModelBuilder, Relational};
use reach_eval::{Atom, Instance};
use reach_export::Picture;

fn graph(nodes: u32, edges: &[(u32, u32)]) -> Picture {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("N");
    let edge = builder.field(node, "e", node.set_of());
    let mut instance = Instance::new(&builder.build().unwrap());
    let atom = |number| Atom::object("N", number % nodes);
    instance.set_sig(node, (0..nodes).map(atom).collect());
    instance.set_field(edge, edges.iter().map(|&(from, to)| vec![atom(from), atom(to)]).collect());
    Picture::new(&instance)
}

#[test]
fn an_edge_and_its_reverse_share_an_arrow() {
    let dot = graph(2, &[(0, 1), (1, 0)]).to_dot();
    assert_eq!((dot.matches("->").count(), dot.matches("dir=both").count()), (1, 1));
}

#[test]
fn an_empty_instance_says_so() {
    assert!(graph(0, &[]).to_dot().contains("No atoms"));
}

#[test]
fn a_huge_instance_says_what_is_left_out() {
    let chain: Vec<_> = (1..1500).map(|node| (node - 1, node)).collect();
    assert!(graph(1500, &chain).to_dot().contains("showing 1000 of 1500 atoms and 999 of 1499 arrows"));
}

#[cfg(feature = "svg")]
mod svg {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::graph;

    /// The left, top, right and bottom of each atom's box.
    fn boxes(document: &roxmltree::Document) -> Vec<[f64; 4]> {
        let atoms = document.descendants().filter(|node| node.attribute("class") == Some("atom"));
        let corners = |atom: roxmltree::Node| {
            let shift = atom.parent().unwrap().attribute("transform").unwrap();
            let (dx, dy) = shift["translate(".len()..shift.len() - 1].split_once(' ').unwrap();
            let number =
                |name| atom.first_element_child().unwrap().attribute(name).unwrap().parse::<f64>().unwrap();
            let (x, y) = (number("x") + dx.parse::<f64>().unwrap(), number("y") + dy.parse::<f64>().unwrap());
            [x, y, x + number("width"), y + number("height")]
        };
        atoms.map(corners).collect()
    }

    #[test]
    fn a_dense_graph_is_cut() {
        let all: Vec<_> = (0..20).flat_map(|from| (0..from).map(move |to| (from, to))).collect();
        assert!(graph(20, &all).to_svg().contains("of 190 arrows"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn everything_is_drawn_apart_and_always_alike(
            nodes in 1..12u32,
            edges in prop::collection::vec((0..12u32, 0..12u32), 0..20),
        ) {
            let picture = graph(nodes, &edges);
            let svg = picture.to_svg();
            prop_assert_eq!(&svg, &picture.to_svg());
            prop_assert!(!svg.contains("NaN"));
            prop_assert_eq!(svg.matches(r#"class="arrow""#).count(), picture.to_dot().matches("->").count());

            let document = roxmltree::Document::parse(&svg).unwrap();
            let extent = |name| document.root_element().attribute(name).unwrap().parse::<f64>().unwrap();
            let boxes = boxes(&document);
            prop_assert_eq!(boxes.len(), nodes as usize);
            for (index, a) in boxes.iter().enumerate() {
                prop_assert!(a[0] >= 0.0 && a[1] >= 0.0 && a[2] <= extent("width") && a[3] <= extent("height"));
                for b in &boxes[..index] {
                    prop_assert!(a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1]);
                }
            }
        }
    }
}
