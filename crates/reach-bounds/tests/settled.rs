//! What the facts settle.

use reach_ast::{Command, Expr, Field, Formula, ModelBuilder, Relational, Sig, SigDecl};
use reach_bounds::{Bounds, BoundsError, Scopes};

/// `abstract sig Town { roads: set Town }`, with so many `one` extensions.
fn towns(count: usize) -> (ModelBuilder, Vec<Sig>, Field) {
    let mut builder = ModelBuilder::new();
    let town = builder.sig(SigDecl::new("Town").abstracted());
    let towns = (0..count)
        .map(|number| builder.sig(SigDecl::new(format!("T{number}")).extends(town).one()))
        .collect();
    let roads = builder.field(town, "roads", town.set_of());
    (builder, towns, roads)
}

/// The numbers of tuples that the field must and may hold.
fn range(builder: ModelBuilder, command: &Command, field: Field) -> Result<(usize, usize), BoundsError> {
    let bounds = Bounds::whole(&Scopes::derive(&builder.build().unwrap(), command)?.settled(command))?;
    Ok((bounds.field(field).lower.len(), bounds.field(field).upper.len()))
}

#[test]
fn each_form_of_fact_narrows_its_rows() {
    type Fact = fn(&[Sig], Field) -> Formula;
    let cases: [(Fact, (usize, usize)); 8] = [
        (|t, roads| t[0].join(roads).equals(t[1].union(t[2])), (2, 8)),
        (|t, roads| t[0].union(t[1]).join(roads).equals(t[2]), (0, 5)),
        (|t, roads| t[0].join(roads).no().and(t[2].is_in(t[1].join(roads))), (1, 6)),
        (|t, roads| roads.equals(t[0].product(t[1])), (1, 1)),
        (
            |t, roads| {
                Formula::all("t", Expr::union_of(t), |town| {
                    town.join(roads).is_in(Expr::union_of(t).difference(town))
                })
            },
            (0, 6),
        ),
        (|t, roads| t[0].join(roads).equals(t[1].join(roads)), (0, 9)),
        (|t, roads| t[0].join(roads).no().or(t[1].join(roads).no()), (0, 9)),
        (|t, roads| Formula::some("t", Expr::union_of(t), |town| town.join(roads).no()), (0, 9)),
    ];
    for (index, (fact, expected)) in cases.into_iter().enumerate() {
        let (builder, towns, roads) = towns(3);
        assert_eq!(range(builder, &Command::run("it", fact(&towns, roads)), roads), Ok(expected), "{index}");
    }
}

#[test]
fn an_assertion_settles_nothing() {
    let (builder, _, roads) = towns(3);
    assert_eq!(range(builder, &Command::check("it", roads.no()), roads), Ok((0, 9)));
}

#[test]
fn the_limit_on_tuples_applies_to_what_is_left_open() {
    let (builder, _, roads) = towns(1500);
    assert!(range(builder, &Command::run("it", true), roads).unwrap_err().kind.is_limit());
    let (mut builder, towns, roads) = self::towns(1500);
    towns.windows(2).for_each(|pair| builder.fact(pair[0].join(roads).equals(pair[1])));
    assert_eq!(range(builder, &Command::run("it", true), roads), Ok((1499, 1499 + 1500)));
}
