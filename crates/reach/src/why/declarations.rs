//! The declarations that the bounds take care of: what a signature's says, the type of a field, and total orders.
//!
//! Each is dropped in turn, and stays dropped if there is still no scenario. One that the effort leaves unsettled is
//! taken as given.

use super::draft::Draft;
use super::reason::{Constraint, ConstraintKind};
use super::scopes::{is_closed, write_out};
use super::solve::Trials;
use super::split::{Setting, Splitter};
use crate::ast::{ExprKind, Multiplicity, SigKind};
use crate::bounds::Scopes;
use crate::{CommandKind, Expr, Field, Model, Relational, Sig};

#[derive(Clone, Copy)]
enum Declaration {
    Sig(Sig),
    Field(Field),
    /// By the number of its constraint.
    Order(usize),
}

/// Those without which the constraints that are on have a scenario.
pub(super) fn needed<'q>(
    splitter: &Splitter<'_>,
    settings: &[Setting],
    scopes: &Scopes,
    trials: impl Fn() -> Trials<'q>,
) -> Vec<Constraint> {
    let (model, core) = (scopes.model(), splitter.draft(settings));
    let sigs =
        model.sigs().filter(|&sig| says_something(model, sig) && !(splitter.is_given)(model[sig].span));
    let mut fields: Vec<Field> = (core.terms_in_use().into_iter())
        .filter_map(|term| if let ExprKind::Field(field) = term.expr_kind()? { Some(*field) } else { None })
        .filter(|&field| !model[field].is_meta && !(splitter.is_given)(model[field].span))
        .collect();
    fields.sort();
    fields.dedup();
    for constraint in splitter.switched(settings) {
        fields.retain(|&field| !matches!(constraint.kind, ConstraintKind::Field(own) if own == field));
    }
    let orders = splitter.orders().iter().map(|&number| vec![Declaration::Order(number)]);
    let types = fields.into_iter().map(|field| vec![Declaration::Field(field)]);

    let mut needed = Vec::new();
    // Most signatures have no part in a reason, so they are dropped in groups.
    for mut groups in [Vec::from_iter(orders.chain([sigs.map(Declaration::Sig).collect()])), types.collect()]
    {
        let (mut trials, mut dropped) = (trials(), Vec::new());
        while let Some(group) = groups.pop().filter(|_| !trials.is_spent()) {
            let with_group = [&dropped[..], &group].concat();
            let admits = || trials.admits(&without(&with_group, splitter, settings, scopes));
            match (&group[..], (!group.is_empty()).then(admits).flatten()) {
                (_, Some(false)) => dropped = with_group,
                ([only], Some(true)) => needed.push(only.constraint(model, splitter)),
                ([] | [_], _) => {}
                _ => groups.extend(group.chunks(group.len().div_ceil(2)).map(<[_]>::to_vec)),
            }
        }
    }
    needed
}

/// Whether a declaration says more than that the signature exists, and what it extends. An enumeration speaks for
/// its members.
fn says_something(model: &Model, sig: Sig) -> bool {
    let decl = &model[sig];
    let is_divided = decl.is_abstract && !model.extensions(sig).is_empty();
    let is_member = decl.parent().is_some_and(|parent| model[parent].is_enum);
    !decl.is_meta
        && !is_member
        && (decl.multiplicity != Multiplicity::Set || is_divided || decl.superset().is_some())
}

impl Declaration {
    fn constraint(self, model: &Model, splitter: &Splitter<'_>) -> Constraint {
        match self {
            Self::Sig(sig) => {
                Constraint { kind: ConstraintKind::Sig(sig), span: model[sig].extent.or(model[sig].span) }
            }
            Self::Field(it) => {
                Constraint { kind: ConstraintKind::Field(it), span: model[it].extent.or(model[it].span) }
            }
            Self::Order(number) => splitter.constraint(number).clone(),
        }
    }
}

fn without(dropped: &[Declaration], splitter: &Splitter<'_>, settings: &[Setting], scopes: &Scopes) -> Draft {
    let (model, mut settings) = (scopes.model(), settings.to_vec());
    for declaration in dropped {
        if let Declaration::Order(number) = declaration {
            settings[*number] = Setting::Off;
        }
    }
    let (mut draft, mut opened) = (splitter.draft(&settings), Vec::new());
    // A missing `var` is a likely fault in a `run`. That a `check` needs its constants to stay is no news.
    let may_vary = splitter.kind() == CommandKind::Run && model.is_temporal(&draft.command);
    // That only its owner has a field goes without saying, unless one constraint seems to clash with nothing.
    let is_alone = splitter.switched(&settings).len() == 1;
    for &declaration in dropped {
        match declaration {
            Declaration::Sig(sig) => {
                let members = if model[sig].is_enum { model.extensions(sig) } else { &[] };
                for &sig in members.iter().chain([&sig]) {
                    let decl = draft.sig(sig);
                    decl.has_exact_scope &= !decl.is_enum && decl.multiplicity != Multiplicity::One;
                    (decl.multiplicity, decl.is_abstract, decl.is_enum) = (Multiplicity::Set, false, false);
                    if decl.superset().is_some() {
                        decl.kind = SigKind::In(Expr::univ());
                        decl.is_variable |= may_vary;
                    }
                    opened.extend(model.lineage(sig));
                }
            }
            Declaration::Field(field) => {
                draft.ownerless.extend(is_alone.then_some(field));
                let decl = draft.field(field);
                decl.bound =
                    (2..field.arity()).fold(Expr::univ(), |wide, _| wide.product(Expr::univ())).set_of();
                decl.is_variable |= may_vary;
            }
            Declaration::Order(_) => {}
        }
    }
    // Where only declarations have bounded a signature, dropping one makes room for another atom.
    write_out(&mut draft, scopes, |sig, scope| {
        if opened.contains(&sig) && is_closed(model, sig) {
            (scope.atoms + 1, false)
        } else {
            (scope.atoms, scope.is_exact)
        }
    });
    draft
}
