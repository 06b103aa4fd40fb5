//! The instances that are worth checking: those within the scope and within each declaration's bound.
//!
//! A top-level signature takes its fixed atoms and then the first few of its others, so one candidate stands
//! for every choice of as many other atoms. A bound mentions only what is declared before it, so values can be
//! chosen in the order of declaration.

use std::collections::BTreeSet;
use std::ops::Range;

use reach_ast::{
    Bound, Command, Decl, Expr, ExprKind, Field, Formula, FormulaKind, Model, Multiplicity, SetOp, Sig,
    SigKind,
};
use reach_eval::{Atom, Binding, EvalError, Evaluator, Instance, Relation};

use crate::key::permutations;
use crate::layout::AtomCounts;

/// One part of an instance to choose.
pub(crate) enum Step {
    /// The values of a top-level signature and of all that extend it.
    Family(Vec<Vec<(Sig, Relation)>>),
    /// Which of the atoms that only `var` signatures hold are present.
    Presence,
    Subset(Sig, Bound),
    Order(OrderFact),
    Field(Field),
    Parameter(usize, Decl),
}

/// A fact that orders a signature of exact scope, or an enumeration, by two fields of a `one` signature.
#[derive(Clone, Copy)]
pub(crate) struct OrderFact {
    set: Sig,
    first: Field,
    next: Field,
    /// Whether only the order in which the atoms are numbered is tried.
    is_pinned: bool,
}

/// How many ways there are to take a step, and how to take one of them.
type Ways<'a> = (usize, Box<dyn Fn(usize, &mut Instance) + 'a>);

/// The steps that choose the atoms of a trace, then one state over them, and then the parameters.
pub(crate) fn steps(model: &Model, command: &Command, layout: &AtomCounts) -> [Vec<Step>; 3] {
    let top_level = model.sigs().filter(|&sig| model[sig].is_top_level());
    let atoms = top_level.map(|sig| Step::Family(family_values(model, layout, sig)));
    let mut state = vec![Step::Presence];
    state.extend(model.sigs().filter_map(|sig| match &model[sig].kind {
        SigKind::In(parents) => Some(Step::Subset(sig, Bound::Of(model[sig].multiplicity, parents.clone()))),
        SigKind::Equals(parents) => Some(Step::Subset(sig, Bound::Exactly(parents.clone()))),
        _ => None,
    }));
    let orders = Vec::from_iter(model.facts().iter().filter_map(|fact| OrderFact::of(model, layout, fact)));
    state.extend(orders.iter().copied().map(Step::Order));
    let is_free = |field: &Field| !orders.iter().any(|order| [order.first, order.next].contains(field));
    state.extend(model.fields().filter(is_free).map(Step::Field));
    let parameters = command.parameters.iter().cloned().enumerate();
    [atoms.collect(), state, parameters.map(|(position, decl)| Step::Parameter(position, decl)).collect()]
}

/// Takes the steps from an instance, and visits each result. Given the number of ways to take a step, `branches`
/// says which to follow.
pub(crate) fn descend<'a>(
    mut steps: impl Iterator<Item = &'a Step> + Clone,
    instance: &mut Instance,
    branches: &mut dyn FnMut(usize) -> Range<usize>,
    visit: &mut dyn FnMut(&Instance) -> Result<(), EvalError>,
) -> Result<(), EvalError> {
    let Some(step) = steps.next() else { return visit(instance) };
    let (count, take) = ways(step, instance)?;
    branches(count).try_for_each(|way| {
        take(way, instance);
        descend(steps.clone(), instance, branches, visit)
    })
}

fn ways<'a>(step: &'a Step, instance: &Instance) -> Result<Ways<'a>, EvalError> {
    Ok(match *step {
        Step::Family(ref values) => {
            let take = |way: usize, instance: &mut Instance| {
                values[way].iter().for_each(|(sig, atoms)| instance.set_sig(*sig, atoms.clone()));
            };
            (values.len(), Box::new(take))
        }
        Step::Presence => presence_ways(instance),
        Step::Subset(sig, ref bound) => {
            let values = Evaluator::new(instance)?.values(bound)?;
            (values.len(), Box::new(move |way, instance| instance.set_sig(sig, values[way].clone())))
        }
        Step::Order(order) => order.ways(instance),
        Step::Field(field) => field_ways(field, instance)?,
        Step::Parameter(position, ref decl) => {
            let values = Evaluator::new(instance)?.values(&decl.bound)?;
            let count = values.len();
            let take = move |way: usize, instance: &mut Instance| {
                instance.bindings.truncate(position);
                instance.bindings.push(Binding::parameter(decl.var, decl.name.clone(), values[way].clone()));
            };
            (count, Box::new(take))
        }
    })
}

fn presence_ways(ever: &Instance) -> Ways<'static> {
    let model = ever.model();
    let sigs = || model.sigs().filter(|&sig| model[sig].superset().is_none());
    let varying: Vec<_> =
        sigs().filter(|&sig| model[sig].is_variable).map(|sig| (sig, ever.sig(sig).clone())).collect();
    let mut optional: BTreeSet<Atom> = varying.iter().flat_map(|(_, atoms)| atoms.atoms()).cloned().collect();
    optional.retain(|atom| {
        sigs().all(|sig| model[sig].is_variable || !ever.sig(sig).contains(std::slice::from_ref(atom)))
    });
    let count = 1 << optional.len();
    let take = move |way: usize, instance: &mut Instance| {
        let is_present = |atom: &&Atom| {
            optional.iter().position(|other| other == *atom).is_none_or(|bit| way >> bit & 1 == 0)
        };
        for (sig, atoms) in &varying {
            instance.set_sig(*sig, atoms.atoms().filter(is_present).cloned().collect());
        }
    };
    (count, Box::new(take))
}

fn field_ways(field: Field, instance: &Instance) -> Result<Ways<'static>, EvalError> {
    let (decl, mut evaluator) = (&instance.model()[field], Evaluator::new(instance)?);
    let mut images = Vec::new();
    for owner in instance.sig(decl.owner).atoms() {
        evaluator.bind(decl.this, &[owner.clone()].into_iter().collect())?;
        images.push((vec![owner.clone()], evaluator.values(&decl.bound)?));
    }
    let count = images.iter().map(|(_, values)| values.len()).product();
    let take = move |mut way: usize, instance: &mut Instance| {
        let mut tuples = Relation::new();
        for (owner, values) in &images {
            tuples.extend(values[way % values.len()].tuples().map(|tuple| [owner, tuple].concat()));
            way /= values.len();
        }
        instance.set_field(field, tuples);
    };
    Ok((count, Box::new(take)))
}

impl OrderFact {
    fn of(model: &Model, layout: &AtomCounts, fact: &Formula) -> Option<Self> {
        let FormulaKind::TotalOrder { set, first, next } = fact.kind() else { return None };
        let &ExprKind::Sig(set) = set.kind() else { return None };
        let field_of_one = |expr: &Expr| {
            let ExprKind::Binary(SetOp::Join, owner, field) = expr.kind() else { return None };
            let (&ExprKind::Sig(owner), &ExprKind::Field(field)) = (owner.kind(), field.kind()) else {
                return None;
            };
            let stays_in_set = |column: &Expr| matches!(column.kind(), ExprKind::Sig(sig) if *sig == set);
            let bound = model[field].bound.expr();
            let is_on_set = match bound.kind() {
                ExprKind::Binary(SetOp::Product, from, to) => stays_in_set(from) && stays_in_set(to),
                _ => stays_in_set(bound),
            };
            let is_alone = model[owner].multiplicity == Multiplicity::One && model[field].owner == owner;
            (is_alone && is_on_set).then_some(field)
        };
        let is_pinned = model.extensions(set).iter().all(|extension| layout.fixed[extension.index()] == 0);
        let order = Self { set, first: field_of_one(first)?, next: field_of_one(next)?, is_pinned };
        let is_fixed = layout.is_exact[set.index()] || model[set].is_enum;
        (is_fixed && layout.scopes[set.index()] > 0).then_some(order)
    }

    fn ways(self, instance: &Instance) -> Ways<'static> {
        let atoms: Vec<Atom> = instance.sig(self.set).atoms().cloned().collect();
        let lines = if self.is_pinned { vec![atoms] } else { permutations(&atoms) };
        let count = lines.len();
        let take = move |way: usize, instance: &mut Instance| {
            for (field, arity, limit) in [(self.first, 1, 1), (self.next, 2, usize::MAX)] {
                let owner: Vec<Atom> = instance.sig(instance.model()[field].owner).atoms().cloned().collect();
                let tuples = lines[way].windows(arity).take(limit).map(|tuple| [&owner, tuple].concat());
                instance.set_field(field, tuples.collect());
            }
        };
        (count, Box::new(take))
    }
}

/// A signature and all that extend it, directly or not.
pub(crate) fn family(model: &Model, sig: Sig) -> Vec<Sig> {
    [sig].into_iter().chain(model.extensions(sig).iter().flat_map(|&child| family(model, child))).collect()
}

/// The most specific signatures open to an atom of `sig` that no exact extension owns.
fn open_to(model: &Model, layout: &AtomCounts, sig: Sig) -> Vec<Sig> {
    let extensions = model.extensions(sig);
    let own = (!model[sig].is_abstract || extensions.is_empty()).then_some(sig);
    let inexact = extensions.iter().filter(|extension| !layout.is_exact[extension.index()]);
    own.into_iter().chain(inexact.flat_map(|&extension| open_to(model, layout, extension))).collect()
}

/// Each way to fill a top-level signature and its extensions.
pub(crate) fn family_values(model: &Model, layout: &AtomCounts, root: Sig) -> Vec<Vec<(Sig, Relation)>> {
    let members = family(model, root);
    let extend = |lists: &[Vec<Sig>], home: Sig| -> Vec<Vec<Sig>> {
        let places = open_to(model, layout, home);
        lists.iter().flat_map(|list| places.iter().map(move |&place| [list, &[place][..]].concat())).collect()
    };
    // Each list gives the most specific signature of each atom.
    let mut longest = vec![Vec::new()];
    for &home in &members {
        let below: usize =
            model.extensions(home).iter().map(|extension| layout.fixed[extension.index()]).sum();
        for _ in below..layout.fixed[home.index()] {
            longest = extend(&longest, home);
        }
    }
    let mut lists = longest.clone();
    for _ in layout.fixed[root.index()]..layout.scopes[root.index()] {
        longest = extend(&longest, root);
        lists.extend_from_slice(&longest);
    }

    let name: std::sync::Arc<str> = model[root].name.as_str().into();
    let families: Vec<Vec<Sig>> = members.iter().map(|&sig| family(model, sig)).collect();
    let values = |list: Vec<Sig>| {
        let value = |(&sig, inside): (&Sig, &Vec<Sig>)| {
            let numbers = (0..).zip(&list).filter(|(_, place)| inside.contains(place));
            let atoms: Relation = numbers.map(|(number, _)| Atom::object(name.clone(), number)).collect();
            (atoms.len() <= layout.scopes[sig.index()]).then_some((sig, atoms))
        };
        members.iter().zip(&families).map(value).collect()
    };
    lists.into_iter().filter_map(values).collect()
}
