//! Data as a partial instance, and its events as formulas.

use rustc_hash::{FxHashMap, FxHashSet};

use super::given::Says;
use super::resolve::{Call, Resolved, Said};
use crate::alloy::Document;
use crate::ast::{Bound, FormulaKind, Quantifier};
use crate::bounds::Target;
use crate::{Atom, DataError, Decl, Expr, Formula, IntExpr, Part, Partial, Relation, Relational, Sig};

/// What a partial instance is to do with data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Fix,
    /// Fix only so many states, as a log.
    Prefix(u32),
    Approach,
}

impl Resolved<'_> {
    /// Adds what the data says of signatures and fields.
    pub(crate) fn add_to(&self, mut partial: Partial, how: Use) -> Result<Partial, DataError> {
        let data = self.data;
        partial = self.name_atoms(partial)?;
        let (length, loop_start) = match how {
            Use::Prefix(length) => (length, length),
            _ => (data.length.unwrap_or(0), data.loop_start.or(data.length).unwrap_or(0)),
        };
        for Said { target, says, state, tuples, at } in &self.said {
            let (part, tuples) = (Part::from(*target), tuples.tuples());
            let part = match state {
                Some(state) if *state >= length && self.is_variable(*target) => continue,
                Some(state) => part.on_lasso(*state, length, loop_start),
                None if data.length.is_some() || matches!(how, Use::Prefix(_)) => part.at(0),
                None => part,
            };
            partial = match says {
                Says::Exactly if how == Use::Approach => partial.near(part, tuples),
                _ if how == Use::Approach => {
                    return Err(data.fault(*at, "data to be near to has a plain list here"));
                }
                Says::Exactly => partial.exactly(part, tuples),
                Says::Must => partial.must(part, tuples),
                Says::Within => partial.within(part, tuples),
                Says::Never => partial.never(part, tuples),
                Says::Differs => partial.differs(part, tuples),
            };
        }
        Ok(partial.lasting(length))
    }

    fn name_atoms(&self, mut partial: Partial) -> Result<Partial, DataError> {
        let (model, singles) = (self.model, self.singles());
        let homes = FxHashMap::from_iter(self.atoms.iter().map(|(atom, home)| (atom, *home)));
        for (sig, _, next) in model.orderings().into_iter().filter(|it| !model[it.0].is_enum) {
            let is_loose = |(atom, home): &&(Atom, _)| {
                atom.own_name().is_some()
                    && !singles.contains_key(home)
                    && model.lineage(*home).any(|it| it == sig)
            };
            match (self.orders.get(&sig), self.atoms.iter().find(is_loose)) {
                // The bounds fix an order by the atoms' places only if no extension has atoms of its own.
                (Some(order), _) if model.extensions(sig).iter().any(|&it| self.is_fixed(it)) => {
                    let holder = singles.get(&model[next].owner);
                    partial = partial.must(
                        next,
                        order.windows(2).map(|step| Vec::from_iter(holder.into_iter().chain(step).cloned())),
                    );
                }
                (None, Some((atom, _))) => {
                    let message = format!(
                        "`{}` is ordered, so list its atoms in order, `{atom}` among them",
                        model[sig].name
                    );
                    return Err(self.data.fault(self.data.start, message));
                }
                _ => {}
            }
        }
        let cited =
            FxHashSet::from_iter(self.calls.iter().flat_map(|call| &call.arguments).flatten().flatten());
        let ordered = self.orders.values().flatten().filter_map(|atom| Some((atom, *homes.get(atom)?)));
        let all = ordered
            .chain(self.atoms.iter().map(|(atom, home)| (atom, *home)))
            .chain(singles.iter().map(|(sig, atom)| (atom, *sig)));
        let needed = all.filter(|(atom, _)| atom.own_name().is_some() || cited.contains(atom));
        Ok(needed.fold(partial, |partial, (atom, home)| partial.naming(home, [atom.clone()])))
    }

    /// Each ordered signature that the data lists in names of its own, with the number of its atoms.
    pub(crate) fn order_lengths(&self) -> impl Iterator<Item = (Sig, u32)> {
        let is_own = |(sig, order): &(&Sig, &Vec<Atom>)| {
            self.is_closed[sig.index()] && order.iter().any(|it| it.own_name().is_some())
        };
        self.orders.iter().filter(is_own).map(|(sig, order)| (*sig, order.len() as u32))
    }

    /// All that the data says, unless it takes formulas to say it.
    #[cfg(feature = "serde")]
    pub(crate) fn to_partial(&self) -> Result<Partial, DataError> {
        let relations = self.model.sigs().map(Target::Sig).chain(self.model.fields().map(Target::Field));
        let needed =
            relations.filter(|&it| self.is_variable(it)).count() * self.data.length.unwrap_or(0) as usize;
        let given = self
            .said
            .iter()
            .filter(|it| it.says == Says::Exactly && it.state.is_some() && self.is_variable(it.target));
        if !self.calls.is_empty() && given.count() < needed {
            return Err(self
                .data
                .fault(self.data.start, "it has events in place of states: give it as `Settings::data`"));
        }
        self.add_to(Partial::new(), Use::Fix)
    }

    /// The document, in whose formulas the data's atoms can be named.
    pub(crate) fn names(all: &[&Self], document: &Document) -> Document {
        let atoms = all
            .iter()
            .flat_map(|it| it.atoms.iter().map(|(atom, home)| (atom, it.model.lineage(*home).last())));
        document.with_atoms(atoms.filter_map(|(atom, top)| Some((atom.to_string().into(), top?))))
    }

    pub(crate) fn is_variable(&self, target: Target) -> bool {
        match target {
            Target::Sig(sig) => self.model[sig].is_variable,
            Target::Field(field) => self.model[field].is_variable,
            _ => false,
        }
    }

    /// Each event, with the state that its step starts from.
    pub(crate) fn claims(&self) -> impl Iterator<Item = (usize, Formula)> {
        self.calls.iter().map(|Call { state, events, arguments }| {
            let given = Vec::from_iter(arguments.iter().map(Some));
            let mut meanings =
                Vec::from_iter(events.iter().map(|it| applied(&it.decls, &given, &it.formula)));
            (
                *state as usize,
                if meanings.len() == 1 { meanings.remove(0) } else { Formula::any_of(meanings) },
            )
        })
    }

    /// That the events of so many states happen, unless there are none.
    pub(crate) fn course(&self, states: usize) -> Option<Formula> {
        let claims = Vec::from_iter(self.claims().filter(|(state, _)| *state < states));
        let mut steps = vec![Vec::new(); claims.iter().map(|(state, _)| state + 1).max()?];
        claims.into_iter().for_each(|(state, claim)| steps[state].push(claim));
        steps.into_iter().rev().fold(None, |rest: Option<Formula>, now| {
            Some(Formula::all_of(now.into_iter().chain(rest.map(|rest| rest.after()))))
        })
    }
}

/// That a formula holds for the values that are given, which are within their bounds, and for some of the others.
pub(crate) fn applied(decls: &[Decl], values: &[Option<&Relation>], formula: &Formula) -> Formula {
    decls.iter().zip(values).rev().fold(formula.clone(), |body, (decl, value)| {
        let Some(value) = value else {
            return FormulaKind::Quantified(Quantifier::Some, vec![decl.clone()], body).into();
        };
        let (given, mut own) = (constant(value, decl.var.arity()), decl.clone());
        let fits = decl.span.into_iter().fold(given.is_within(decl.bound.clone()), Formula::at);
        // `all` of one tuple needs no witness, and a violation names it.
        let (quantifier, bound) = if value.len() == 1 {
            (Quantifier::All, given.one_of())
        } else {
            (Quantifier::Some, Bound::Exactly(given))
        };
        own.bound = bound;
        fits.and(Formula::from(FormulaKind::Quantified(quantifier, vec![own], body)))
    })
}

fn constant(value: &Relation, arity: u32) -> Expr {
    let atom = |atom: &Atom| match atom {
        Atom::Int(value) => IntExpr::from(*value).atom(),
        Atom::String(text) => Expr::string(text.clone()),
        object => Expr::atom(object.to_string()),
    };
    let product = |columns: Vec<Expr>| columns.into_iter().reduce(|row, last| row.product(last));
    let empty = value.is_empty().then(|| vec![Expr::none(); arity as usize]);
    Expr::union_of(
        value.tuples().map(|tuple| tuple.iter().map(atom).collect()).chain(empty).filter_map(product),
    )
}
