//! Counts that mathematics already knows.

use reach_ast::{Command, Expr, Field, Formula, IntExpr, ModelBuilder, Relational, Sig, SigScope};
use reach_enum::{Enumerator, Preference, Shard, Strategy, Symmetry};

/// The scenarios of `sig V { e: set V }` that satisfy a formula.
fn relations(scope: u32, formula: impl FnOnce(Sig, Field) -> Formula) -> Enumerator {
    let mut builder = ModelBuilder::new();
    let v = builder.sig("V");
    let e = builder.field(v, "e", v.set_of());
    Enumerator::new(&builder.build().unwrap(), &Command::run("it", formula(v, e)).with_scope(scope)).unwrap()
}

fn counts(enumerator: &Enumerator) -> Vec<u64> {
    let report = enumerator.count().unwrap();
    assert!(report.is_complete());
    report.sizes.iter().map(|size| size.count).collect()
}

fn is_simple(_: Sig, e: Field) -> Formula {
    e.equals(e.transpose()).and(e.intersection(Expr::iden()).no())
}

fn is_acyclic(e: Field) -> Formula {
    e.closure().intersection(Expr::iden()).no()
}

#[test]
fn unlabelled_graphs() {
    assert_eq!(counts(&relations(8, is_simple)), [1, 1, 2, 4, 11, 34, 156, 1044, 12346]);
}

#[test]
fn labelled_graphs() {
    assert_eq!(counts(&relations(5, is_simple).with_symmetry(Symmetry::Off)), [1, 1, 2, 8, 64, 1024]);
}

#[test]
fn binary_relations() {
    assert_eq!(counts(&relations(4, |_, _| true.into())), [1, 2, 10, 104, 3044]);
}

#[test]
fn rooted_trees() {
    let is_tree = |v: Sig, e: Field| {
        Formula::all_of([
            is_acyclic(e),
            Formula::all("v", v, |x| x.join(e).lone()),
            v.difference(e.join(v)).one(),
        ])
    };
    assert_eq!(counts(&relations(10, is_tree)), [0, 1, 1, 2, 4, 9, 20, 48, 115, 286, 719]);
}

#[test]
fn posets() {
    let is_strict_order = |_, e: Field| e.join(e).is_in(e).and(e.intersection(Expr::iden()).no());
    assert_eq!(counts(&relations(7, is_strict_order)), [1, 1, 2, 5, 16, 63, 318, 2045]);
}

#[test]
fn permutations_are_partitions() {
    let is_bijection = |v: Sig, e: Field| Formula::all("v", v, |x| x.join(e).one().and(e.join(x).one()));
    assert_eq!(
        counts(&relations(14, is_bijection)),
        [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42, 56, 77, 101, 135]
    );
}

#[test]
fn magmas() {
    let mut builder = ModelBuilder::new();
    let m = builder.sig("M");
    let times = builder.field(m, "times", m.product(m));
    builder.fact(Formula::all("a", m, |a| Formula::all("b", m, |b| b.join(a.join(times)).one())));
    let magmas = Enumerator::new(&builder.build().unwrap(), &Command::run("all", true)).unwrap();
    assert_eq!(counts(&magmas), [1, 1, 10, 3330]);
}

#[test]
fn queens() {
    let mut builder = ModelBuilder::new();
    let queen = builder.sig("Queen");
    let [row, column] = ["row", "column"].map(|name| builder.field(queen, name, Expr::ints()));
    let lines = |q: reach_ast::Var| {
        let (row, column) = (q.join(row).sum(), q.join(column).sum());
        [row.clone(), column.clone(), row.clone() + &column, row - column]
    };
    let is_on_board = |line: &IntExpr| line.ge(0).and(line.lt(queen.count()));
    builder.fact(Formula::all("q", queen, |q| Formula::all_of(lines(q)[..2].iter().map(is_on_board))));
    builder.fact(Formula::all("a", queen, |a| {
        Formula::no("b", queen.difference(a), |b| {
            Formula::any_of(lines(a).iter().zip(lines(b)).map(|(a, b)| a.equals(b)))
        })
    }));
    let boards =
        Enumerator::new(&builder.build().unwrap(), &Command::run("all", true).with_scope(7)).unwrap();
    assert_eq!(counts(&boards), [1, 1, 0, 0, 2, 10, 4, 40]);
}

/// These would take 50! and 20! steps without the use of automorphisms.
#[test]
fn highly_symmetric_scenarios() {
    assert_eq!(counts(&relations(50, |_, e| e.no()).with_sizes(50..)), [1]);
    let is_matching = |v, e: Field| is_simple(v, e).and(Formula::all("v", v, |x| x.join(e).one()));
    assert_eq!(counts(&relations(40, is_matching).with_sizes(40..)), [1]);
}

#[test]
fn bipartite_graphs_with_named_sides() {
    let mut builder = ModelBuilder::new();
    let [left, right] = ["Left", "Right"].map(|name| builder.sig(name));
    builder.field(left, "edge", right.set_of());
    let command = Command::run("all", true).but(SigScope::exactly(4, left)).but(SigScope::exactly(5, right));
    assert_eq!(Enumerator::new(&builder.build().unwrap(), &command).unwrap().count().unwrap().total(), 1053);
}

/// Large enough for the work to be split among threads, and for shards to go by a proper prefix.
#[test]
#[ignore = "slow"]
fn threads_and_shards_on_a_large_size() {
    // Saved states rely on the cut, so it must not drift.
    split_among_threads_and_shards(Preference::Full, [3999, 4155, 4192]);
    split_among_threads_and_shards(Preference::Lean, [4316, 3996, 4034]);
}

fn split_among_threads_and_shards(preference: Preference, parts: [usize; 3]) {
    let graphs = relations(8, is_simple).with_sizes(8..).with_preference(preference);
    let listing = |enumerator: Enumerator| {
        enumerator.scenarios().map(|s| s.unwrap().values().to_vec()).collect::<Vec<_>>()
    };
    let mut whole = listing(graphs.clone());
    assert!(listing(graphs.clone().with_jobs(4)) == whole);

    let shards =
        [0, 1, 2].map(|index| listing(graphs.clone().with_jobs(2).with_shard(Shard::new(index, 3).unwrap())));
    assert_eq!(shards.each_ref().map(Vec::len), parts);
    let blocking = graphs.clone().with_strategy(Strategy::Blocking).with_shard(Shard::new(0, 3).unwrap());
    assert_eq!(blocking.count().unwrap().total(), parts[0] as u64);
    let mut merged = shards.concat();
    merged.sort();
    whole.sort();
    assert!(merged == whole);
}

/// Ramsey's R(3, 4) is 9, and three graphs on 8 vertices show that it is no less. The first larger
/// graph is hard enough for the order to start from a solution of CaDiCaL's.
#[test]
fn ramsey_graphs() {
    fn pairs(chosen: &[reach_ast::Var]) -> impl Iterator<Item = Expr> {
        chosen.iter().enumerate().flat_map(|(index, a)| chosen[..index].iter().map(move |b| a.product(b)))
    }
    fn none_of(size: usize, chosen: Vec<reach_ast::Var>, rest: Expr, edges: &Expr) -> Formula {
        if chosen.len() == size {
            return !Formula::all_of(pairs(&chosen).map(|pair| pair.is_in(edges)));
        }
        Formula::all("v", &rest, |v| none_of(size, [&chosen[..], &[v]].concat(), rest.difference(v), edges))
    }
    let avoiding = |scope, clique, independent| {
        relations(scope, |v, e| {
            let sparse = none_of(clique, Vec::new(), v.expr(), &e.expr());
            is_simple(v, e).and(sparse).and(none_of(
                independent,
                Vec::new(),
                v.expr(),
                &v.product(v).difference(e),
            ))
        })
    };
    assert_eq!(counts(&avoiding(9, 3, 4)), [1, 1, 2, 3, 6, 9, 15, 9, 3, 0]);

    let hard = avoiding(13, 4, 4).with_symmetry(Symmetry::Off).with_sizes(13..);
    let values =
        |run: &mut reach_enum::Scenarios| run.map(|s| s.unwrap().values().to_vec()).collect::<Vec<_>>();
    let mut head = hard.clone().with_limit(3).scenarios();
    let mut parts = values(&mut head);
    let position = head.last_position().unwrap().to_string();
    assert_eq!(position.strip_prefix("lean:").unwrap().split(':').count(), 4);
    parts
        .extend(values(&mut hard.clone().resume_after(position.parse().unwrap()).with_limit(20).scenarios()));
    assert_eq!(parts, values(&mut hard.with_limit(23).with_jobs(2).scenarios()));
}

/// Their comparisons depend on two queens each, so they are written as tables.
#[test]
fn queens_by_subtraction() {
    let mut builder = ModelBuilder::new();
    let rows: Vec<_> =
        (0..7).map(|row| builder.sig(reach_ast::SigDecl::new(format!("Row{row}")).one())).collect();
    let columns: Vec<_> =
        rows.iter().map(|&row| row.join(builder.field(row, "column", Expr::ints().one_of()))).collect();
    for (row, column) in columns.iter().enumerate() {
        builder.fact(column.sum().ge(0).and(column.sum().lt(7)));
        for (other, earlier) in columns[..row].iter().enumerate() {
            let (gap, distance) =
                (column.sum().apply(reach_ast::IntOp::Subtract, earlier.sum()), (row - other) as i32);
            builder.fact(!column.equals(earlier).or(gap.equals(distance)).or(gap.equals(-distance)));
        }
    }
    let all = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap();
    assert_eq!(all.count().unwrap().total(), 40);
}

#[test]
fn minimal_strongly_connected_digraphs() {
    let strong = |v: reach_ast::Sig, e: reach_ast::Field| {
        Formula::all("v", v, |from| v.is_in(from.join(e.reflexive_closure())))
    };
    let count = |vertices: u32| {
        let all = relations(vertices, strong);
        let exactly = SigScope::exactly(vertices, all.model().sigs().next().unwrap());
        let minimal =
            Enumerator::new(all.model(), &all.command().clone().but(exactly)).unwrap().with_minimal(true);
        minimal.count().unwrap().total()
    };
    assert_eq!([1, 2, 3, 4, 5, 6].map(count), [1, 1, 2, 5, 15, 63]);
}

#[test]
fn sampled_graphs_have_about_half_the_edges() {
    let graphs = relations(12, is_simple).with_sizes(12..).with_limit(100);
    let edge = graphs.model().fields().next().unwrap();
    let edges: Vec<usize> = graphs.samples(1).map(|graph| graph.unwrap().field(edge).len() / 2).collect();
    assert_eq!(edges.len(), 100);
    assert!((3100..3500).contains(&edges.iter().sum::<usize>()));
}
