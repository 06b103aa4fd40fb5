//! An enumerator of one's own, on the lower crates alone. It lists only the *minimal* scenarios: those from which
//! no tuple can be taken. Among the connected graphs on four labelled vertices, these are the spanning trees.

use reach_ast::{Command, Formula, ModelBuilder, Relational, SigScope};
use reach_bounds::{Bounds, Scopes};
use reach_sat::{Cadical, Cancel, ClauseSink, Lit, Outcome, Solver, Var};
use reach_translate::{Subject, Symmetry, Translation, Translator};

/// The true variables of each minimal solution.
fn minimal_solutions(translation: &Translation) -> Vec<Vec<Var>> {
    let (mut solver, cancel) = (Cadical::from(translation.cnf()), Cancel::new());
    let mut solutions = Vec::new();
    while solver.solve(&[], &cancel) == Outcome::Satisfiable {
        loop {
            let (present, absent): (Vec<Var>, Vec<Var>) =
                translation.layout().projection().partition(|var| solver.value(var.positive()));
            let negated = |vars: &[Var]| -> Vec<Lit> { vars.iter().map(|var| !var.positive()).collect() };
            // Rule out this solution and all that contain it. Then look for one inside it.
            solver.add_clause(&negated(&present));
            if solver.solve(&negated(&absent), &cancel) != Outcome::Satisfiable {
                solutions.push(present);
                break;
            }
        }
    }
    solutions
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = ModelBuilder::new();
    let vertex = builder.sig("Vertex");
    let edge = builder.field(vertex, "edge", vertex.set_of());
    builder.fact(edge.equals(edge.transpose()));
    let connected = Formula::all("v", vertex, |v| vertex.is_in(v.join(edge.reflexive_closure())));
    let command = Command::run("connected", connected).but(SigScope::exactly(4, vertex));

    let scopes = Scopes::derive(&builder.build()?, &command)?;
    let bounds = Bounds::whole(&scopes)?;
    let translation =
        Translator::new(&scopes, &command, Symmetry::Off)?.translate(&bounds, &Cancel::new())?;

    let edges = translation.layout().relation(Subject::Field(edge)).ok_or("the field has no relation")?;
    let solutions = minimal_solutions(&translation);
    for solution in &solutions {
        let atoms = |tuple| bounds.universe().packing().atoms(tuple, 2).collect::<Vec<_>>();
        let pairs = edges.tuples(|var| solution.contains(&var)).map(atoms);
        let tree: Vec<_> = pairs.filter(|pair| pair[0] < pair[1]).collect();
        println!("{tree:?}");
        assert_eq!(tree.len(), 3);
    }
    // Cayley's formula: n^(n - 2).
    assert_eq!(solutions.len(), 16);
    Ok(())
}
