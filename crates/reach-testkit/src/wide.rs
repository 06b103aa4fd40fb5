//! Random wide models: many signatures, large scopes and few facts, which leave a great deal of symmetry.

use reach_ast::Multiplicity::{self, Lone, One, Set};
use reach_ast::{Bound, Command, Expr, Formula, Model, ModelBuilder, Relational, Sig, SigScope};

use crate::Dice;

/// A model of 6 to 10 signatures at scopes of 5 to 10, with injective and surjective fields, spare atoms, and parts
/// that do not interact. It is far too large for the [`Oracle`](crate::Oracle).
pub fn wide_model(seed: u64) -> (Model, Command) {
    let (mut dice, mut builder) = (Dice::from_seed(seed), ModelBuilder::new());
    let sigs: Vec<Sig> = (0..6 + dice.below(5)).map(|number| builder.sig(&*format!("S{number}"))).collect();
    for part in sigs.chunks(dice.pick(&[3, 5, 10, 10])) {
        for &owner in part {
            for number in 0..dice.pick(&[0, 1, 1, 1, 2]) {
                add_field(&mut dice, &mut builder, owner, &format!("f{}_{number}", owner.index()), part);
            }
        }
    }
    let (common, percent_exact) =
        (dice.percent(60).then(|| 5 + dice.below(6)), dice.pick(&[15, 30, 60, 100]));
    let command = sigs.iter().fold(Command::run("wide", true), |command, &sig| {
        let atoms = common.unwrap_or_else(|| 5 + dice.below(6)) as u32;
        let scope = if dice.percent(percent_exact) { SigScope::exactly } else { SigScope::at_most };
        command.but(scope(atoms, sig))
    });
    (builder.build().expect("the fields and facts are well formed"), command)
}

fn add_field(dice: &mut Dice, builder: &mut ModelBuilder, owner: Sig, name: &str, part: &[Sig]) {
    let sig = dice.pick(part);
    if dice.one_in(12) {
        builder.field(owner, name, sig.product(dice.pick(part)));
        return;
    }
    let is_data = dice.one_in(12);
    let target = if is_data { Expr::ints() } else { sig.expr() };
    let multiplicity = dice.pick(&[One, One, One, Lone, Set, Multiplicity::Some]);
    let field = builder.field(owner, name, Bound::Of(multiplicity, target.clone()));
    if dice.percent(35) {
        builder.fact(Formula::all("value", &target, |value| field.join(value).lone()));
    }
    match dice.below(4) {
        0 if !is_data => builder.fact(target.is_in(owner.join(field))),
        1 => builder.fact(target.difference(owner.join(field)).some()),
        _ => {}
    }
    if sig == owner && !is_data && dice.percent(60) {
        let loops = |relation: Expr| relation.intersection(Expr::iden()).no();
        builder.fact(dice.pick(&[
            loops(field.expr()),
            loops(field.closure()),
            field.equals(field.transpose()),
        ]));
    }
}
