//! Uses scenarios as test inputs. Every shape of search tree, smallest first, has each of its keys removed, until a
//! planted bug shows. The first failing input is a smallest one, with no shrinking.

use reach::{Atom, Relation, Scenario, Spec};

/// The data structure under test: a binary search tree.
#[derive(Clone, Debug)]
struct Tree(Option<Box<Node>>);

#[derive(Clone, Debug)]
struct Node {
    left: Tree,
    key: u32,
    right: Tree,
}

impl Tree {
    fn keys(&self) -> Vec<u32> {
        self.0
            .as_ref()
            .map_or(Vec::new(), |node| [node.left.keys(), vec![node.key], node.right.keys()].concat())
    }

    fn remove(&mut self, key: u32) {
        let Some(node) = &mut self.0 else { return };
        if key < node.key {
            node.left.remove(key);
        } else if key > node.key {
            node.right.remove(key);
        } else if node.left.0.is_none() {
            self.0 = node.right.0.take();
        } else if let Some(successor) = node.right.take_least() {
            node.key = successor;
        } else {
            self.0 = node.left.0.take();
        }
    }

    fn take_least(&mut self) -> Option<u32> {
        let least = self.0.as_mut()?.left.take_least();
        // The planted bug: the least node's right subtree should take its place, but is dropped with it.
        least.or_else(|| self.0.take().map(|node| node.key))
    }

    fn sketch(&self) -> String {
        self.0.as_ref().map_or(".".into(), |node| {
            format!("({} {} {})", node.left.sketch(), node.key, node.right.sketch())
        })
    }
}

/// The search tree of a scenario's shape, with the keys 1, 2, 3 and so on.
fn to_tree(spec: &Spec, scenario: &Scenario) -> reach::Result<Tree> {
    let links = [scenario.field(spec.field("left")?), scenario.field(spec.field("right")?)];
    let nodes = scenario.sig(spec.sig("Node")?);
    let is_child = |atom: &Atom| links.iter().flat_map(Relation::tuples).any(|pair| pair[1] == *atom);
    Ok(build(nodes.atoms().find(|atom| !is_child(atom)), &links, &mut 0))
}

fn build(atom: Option<&Atom>, links: &[Relation; 2], last_key: &mut u32) -> Tree {
    let Some(atom) = atom else { return Tree(None) };
    let [left, right] = links.each_ref().map(|link| link.image(atom));
    let left = build(left.single(), links, last_key);
    *last_key += 1;
    let key = *last_key;
    Tree(Some(Box::new(Node { left, key, right: build(right.single(), links, last_key) })))
}

fn first_failure(spec: &Spec) -> reach::Result<Option<(Tree, u32)>> {
    for scenario in spec.enumerator("tree")?.scenarios() {
        let tree = to_tree(spec, &scenario?)?;
        for key in tree.keys() {
            let mut smaller = tree.clone();
            smaller.remove(key);
            if !smaller.keys().into_iter().eq(tree.keys().into_iter().filter(|&other| other != key)) {
                return Ok(Some((tree, key)));
            }
        }
    }
    Ok(None)
}

fn main() -> reach::Result<()> {
    let spec = Spec::from_text(include_str!("models/trees.als"))?;
    let (mut tree, key) = first_failure(&spec)?.expect("the bug is within the scope");
    let before = tree.sketch();
    tree.remove(key);
    println!("removing {key} from {before} leaves {}", tree.sketch());

    // It takes a node with two children, whose successor has a child of its own.
    assert_eq!((before.as_str(), key), ("((. 1 .) 2 (. 3 (. 4 .)))", 2));
    assert_eq!(tree.keys(), [1, 3]);
    Ok(())
}
