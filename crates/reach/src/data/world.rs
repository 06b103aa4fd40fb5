//! Data as the whole world: a value for every signature and field, or the names of those that nothing settles.

use std::collections::{BTreeMap, BTreeSet};

use super::given::Says;
use super::resolve::{Resolved, Said};
use crate::ast::{Column, ExprKind, IntKind, Term, Var};
use crate::bounds::Target;
use crate::eval::{Binding, Value};
use crate::{Atom, Cancel, Command, DataError, Evaluator, Instance, Relation, Result, Sig, names};

/// The bits of the integers that an evaluator can list.
const MOST_BITS: u32 = 30;

pub(crate) struct World {
    pub(crate) evaluator: Evaluator,
    /// The integers that it goes through for `Int`.
    pub(crate) bit_width: u32,
    /// Whether any signature has only the atoms that the fields show.
    pub(crate) is_inferred: bool,
}

/// What a world's evaluator was made from. It is as large as the data, so a world does not keep it.
struct Given {
    /// The evaluator alone knows the relations that the model defines, which are empty here.
    states: Vec<Instance>,
    defined: Vec<crate::Expr>,
    loop_start: Option<usize>,
}

type Values<'a> = BTreeMap<(Target, u32), &'a Relation>;

impl Resolved<'_> {
    /// The inner error says what the data leaves open. A command's scope says no more than how far `Int` is gone through.
    pub(crate) fn world(
        &self,
        command: Option<&Command>,
        cancel: &Cancel,
    ) -> Result<Result<World, DataError>> {
        Ok(self.build(None, command, cancel)?.map(|(world, _)| world))
    }

    /// One in which only what a term reads must be settled.
    pub(crate) fn world_for(
        &self,
        term: Term<'_>,
        command: Option<&Command>,
        cancel: &Cancel,
    ) -> Result<World> {
        Ok(self.build(Some(term), command, cancel)??.0)
    }

    /// Every relation in each state, and the state that follows the last.
    pub(crate) fn states(
        &self,
        command: Option<&Command>,
        cancel: &Cancel,
    ) -> Result<(Vec<Instance>, Option<usize>)> {
        let (mut world, Given { mut states, defined, loop_start }) = self.build(None, command, cancel)??;
        for relation in &defined {
            for (state, value) in states.iter_mut().zip(world.evaluator.history(relation.term())?) {
                match (relation.kind(), value) {
                    (&ExprKind::Sig(sig), Value::Relation(value)) => state.set_sig(sig, value),
                    (&ExprKind::Field(field), Value::Relation(value)) => state.set_field(field, value),
                    _ => {}
                }
            }
        }
        Ok((states, loop_start))
    }

    fn build(
        &self,
        term: Option<Term<'_>>,
        command: Option<&Command>,
        cancel: &Cancel,
    ) -> Result<Result<(World, Given), DataError>> {
        let (model, data) = (self.model, self.data);
        if data.length == Some(0) {
            return Err(data.fault(data.start, "`states` needs a state").into());
        } else if let Some(said) = self.said.iter().find(|it| it.says != Says::Exactly) {
            return Ok(Err(
                data.fault(said.at, "this leaves a relation open: give a plain list, or use --open")
            ));
        }
        let (given, length) = (self.values()?, data.length.unwrap_or(1));
        let first =
            |target: Target| given.range((target, 0)..=(target, u32::MAX)).next().map(|(_, value)| *value);
        let targets = || model.sigs().map(Target::Sig).chain(model.fields().map(Target::Field));
        let is_gap = |&(target, state): &(Target, u32)| !given.contains_key(&(target, state));
        let changing = targets().filter(|&it| self.is_variable(it) && first(it).is_some());
        if let Some((target, state)) =
            changing.flat_map(|it| (0..length).map(move |state| (it, state))).find(is_gap)
        {
            return Ok(Err(self.left_out(&format!("state {state}"), &[names::of(model, target)])));
        }

        // Where there is no value, the instance settles it by itself, unless it is open.
        let (mut inferred, mut open) = (self.inferred(), Vec::new());
        let is_inferred =
            inferred.keys().any(|&sig| first(Target::Sig(sig)).is_none() && !self.is_fixed(sig));
        let orderings = model.orderings();
        let mut value = |target: Target| {
            let settled = match target {
                _ if first(target).is_some() => return first(target).cloned(),
                Target::Sig(sig)
                    if model[sig].is_abstract
                        && !model.extensions(sig).is_empty()
                        && model[sig].is_variable =>
                {
                    return None;
                }
                Target::Sig(sig) => inferred.remove(&sig),
                Target::Field(field) => match orderings.iter().find(|it| it.1 == field || it.2 == field) {
                    Some(&(sig, start, _)) if self.orders.contains_key(&sig) => {
                        Some(self.order(sig, field, field == start))
                    }
                    Some(&(sig, ..)) if self.has_plain_order(sig) => return None,
                    _ => None,
                },
                _ => None,
            };
            open.extend(settled.is_none().then(|| names::expr(target)));
            Some(settled.unwrap_or_default())
        };
        let mut values = Vec::from_iter(targets().map(&mut value));
        let (sigs, fields) = values.split_at_mut(model.sigs().len());
        let mut state =
            Instance::with_values(model, |it| sigs[it.index()].take(), |it| fields[it.index()].take());
        let bit_width = self.set_literals(&mut state, command, term);
        for (name, value) in self.parameters.iter() {
            let mut arities = value.tuples().map(|tuple| tuple.len() as u32);
            let arity = arities.next().filter(|&first| arities.all(|other| other == first));
            state
                .bindings
                .extend(arity.map(|it| Binding::witness(Var::fresh(it), name.clone(), value.clone())));
        }

        let mut states = vec![state];
        let mut later = Vec::from_iter(given.iter().filter(|(key, _)| key.1 > 0));
        later.sort_by_key(|(key, _)| key.1);
        let mut later = later.into_iter().peekable();
        for index in 1..length {
            let mut state = states[states.len() - 1].clone();
            while let Some((&(target, _), &value)) = later.next_if(|(key, _)| key.1 == index) {
                match target {
                    Target::Sig(sig) if state.sig(sig) != value => state.set_sig(sig, value.clone()),
                    Target::Field(field) if state.field(field) != value => {
                        state.set_field(field, value.clone())
                    }
                    _ => {}
                }
            }
            states.push(state);
        }
        let loop_start = (!data.is_log(model)).then(|| data.loop_start.unwrap_or(0) as usize);
        let cancel = cancel.clone();
        let mut evaluator = Evaluator::of_data(&states, loop_start)?.with_stop(move || cancel.is_cancelled());
        let name = |relation: &crate::Expr| match *relation.kind() {
            ExprKind::Sig(sig) => model[sig].name.clone(),
            ExprKind::Field(field) => match orderings.iter().find(|it| it.1 == field || it.2 == field) {
                Some(&(sig, ..)) => model[sig].name.clone(),
                None => model.field_name(field),
            },
            _ => String::new(),
        };
        let is_read = |relation: &&crate::Expr| {
            let reads = |part: Term<'_>| match (part.expr_kind(), relation.kind()) {
                (Some(ExprKind::Sig(a)), ExprKind::Sig(b)) => a == b,
                (Some(ExprKind::Field(a)), ExprKind::Field(b)) => a == b,
                (Some(ExprKind::Univ | ExprKind::Iden), &ExprKind::Sig(sig)) => model[sig].is_top_level(),
                _ => false,
            };
            term.is_none_or(|term| Term::descendants([term]).any(reads))
        };
        let mut missing = Vec::from_iter(evaluator.define(open.clone())?.iter().filter(is_read).map(name));
        missing.dedup();
        Ok(if missing.is_empty() {
            Ok((World { evaluator, bit_width, is_inferred }, Given { states, defined: open, loop_start }))
        } else {
            Err(self.left_out("the data", &missing))
        })
    }

    fn left_out(&self, what: &str, names: &[String]) -> DataError {
        let them = if names.len() > 1 { "them" } else { "it" };
        let message =
            format!("{what} leaves out `{}`: give {them}, if only as [], or use --open", names.join("`, `"));
        self.data.fault(self.data.start, message)
    }

    /// What stands beside the states is of the first.
    fn values(&self) -> Result<Values<'_>, DataError> {
        let mut given = Values::new();
        for Said { target, state, tuples, at, .. } in &self.said {
            if given.insert((*target, state.unwrap_or(0)), tuples).is_some_and(|other| other != tuples) {
                return Err(self.data.fault(
                    *at,
                    format!("`{}` is given twice, with other values", names::of(self.model, *target)),
                ));
            }
        }
        Ok(given)
    }

    /// Whether the model alone says which atoms a signature has.
    pub(crate) fn is_fixed(&self, sig: Sig) -> bool {
        let (decl, extensions) = (&self.model[sig], self.model.extensions(sig));
        decl.multiplicity == crate::ast::Multiplicity::One && !decl.is_variable
            || decl.is_abstract
                && !extensions.is_empty()
                && extensions.iter().all(|&it| self.is_closed[it.index()] || self.is_fixed(it))
    }

    /// The static signatures whose atoms follow from the homes: the data speaks of them, and has no atom that may or may not
    /// be in them.
    fn inferred(&self) -> BTreeMap<Sig, Relation> {
        let (model, singles) = (self.model, self.singles());
        let (mut members, mut has_own) =
            (vec![Vec::new(); model.sigs().len()], vec![false; model.sigs().len()]);
        for (atom, home) in self
            .atoms
            .iter()
            .map(|(atom, home)| (atom, *home))
            .chain(singles.iter().map(|(sig, atom)| (atom, *sig)))
        {
            has_own[home.index()] = true;
            model
                .lineage(home)
                .filter(|it| !self.is_closed[it.index()])
                .for_each(|it| members[it.index()].push(atom.clone()));
        }
        let is_settled = |&sig: &Sig| {
            let above = || model.lineage(sig).skip(1);
            let is_spoken_of = self.has_column[sig.index()]
                || has_own[sig.index()]
                || !model.extensions(sig).is_empty()
                || above().any(|it| self.is_closed[it.index()]);
            let is_sure =
                self.is_marked[sig.index()] || self.is_fixed(sig) || !above().any(|it| has_own[it.index()]);
            model[sig].superset().is_none() && !model[sig].is_variable && is_spoken_of && is_sure
        };
        let settled = Vec::from_iter(model.sigs().filter(is_settled));
        settled
            .into_iter()
            .map(|sig| (sig, Relation::from_iter(std::mem::take(&mut members[sig.index()]))))
            .collect()
    }

    /// Whether an instance's own order is the one that is meant: that of an enum, or of the atoms' numbers.
    fn has_plain_order(&self, sig: Sig) -> bool {
        let members = self.atoms.iter().filter(|(_, home)| self.model.lineage(*home).any(|it| it == sig));
        let stems = BTreeSet::from_iter(members.filter_map(|(atom, _)| match atom {
            Atom::Object { name, .. } => Some(name),
            _ => None,
        }));
        self.model[sig].is_enum
            || stems.len() <= 1 && self.model.extensions(sig).iter().all(|&it| !self.is_fixed(it))
    }

    /// The value of a field of an ordering: its first atom, or its steps.
    fn order(&self, sig: Sig, field: crate::Field, is_first: bool) -> Relation {
        let (order, holder) = (&self.orders[&sig], self.singles().remove(&self.model[field].owner));
        let rows = if is_first { order.windows(1).take(1) } else { order.windows(2).take(usize::MAX) };
        rows.map(|row| Vec::from_iter(holder.iter().chain(row).cloned())).collect()
    }

    /// Gives an instance the strings of the data and the model, and widths that hold their integers. It returns the bit width.
    pub(crate) fn set_literals(
        &self,
        instance: &mut Instance,
        command: Option<&Command>,
        more: Option<Term<'_>>,
    ) -> u32 {
        let scopes = command.and_then(|it| crate::bounds::Scopes::derive(self.model, it).ok());
        let mut strings = BTreeSet::from_iter(scopes.iter().flat_map(|it| it.strings()).cloned());
        let (mut most, mut length) =
            (0, scopes.as_ref().map_or(instance.sequence_length, |it| it.sequence_length()));
        let arguments = self.calls.iter().flat_map(|call| &call.arguments);
        for atom in self.said.iter().map(|said| &said.tuples).chain(arguments).flatten().flatten() {
            match *atom {
                Atom::Int(value) => most = most.max(value.max(!value)),
                Atom::String(ref text) if !strings.contains(text) => _ = strings.insert(text.clone()),
                _ => {}
            }
        }
        for term in Term::descendants(
            self.model.terms().chain(command.into_iter().flat_map(Command::terms)).chain(more),
        ) {
            match (term, term.expr_kind()) {
                (_, Some(ExprKind::String(text))) => _ = strings.insert(text.clone()),
                (Term::Int(int), _) => {
                    if let IntKind::Literal(value) = *int.kind() {
                        most = most.max(value.max(!value));
                    }
                }
                _ => {}
            }
        }
        // A sequence has room for one more.
        let has_indices = |target| {
            self.model.columns(&names::expr(target)).into_iter().position(|it| it.contains(&Column::SeqIndex))
        };
        let columns = BTreeMap::from_iter(
            self.model.fields().map(Target::Field).filter_map(|it| Some((it, has_indices(it)?))),
        );
        for (said, &column) in self.said.iter().filter_map(|said| Some((said, columns.get(&said.target)?))) {
            let last =
                said.tuples.tuples().filter_map(|tuple| tuple[column].as_int()).max().unwrap_or(0).max(0);
            (length, most) = (length.max(last as u32 + 2), most.max(last.saturating_add(2)));
        }
        let bits = scopes
            .map_or(instance.bit_width, |it| it.bit_width())
            .max(i32::BITS + 1 - most.leading_zeros())
            .min(MOST_BITS);
        (instance.bit_width, instance.arithmetic_width) = (bits, bits);
        (instance.sequence_length, instance.strings) = (length, strings.into_iter().collect());
        bits
    }
}
