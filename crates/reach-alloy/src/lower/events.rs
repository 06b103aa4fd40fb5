//! The events of a command: the calls that speak of the next state and are alternatives of what must always hold.
//!
//! The search goes down through the facts, the formula of a `run` and the premises of a `check`, and into calls. Each
//! alternative that it ends on is named after the first call since the last `or` or `some`, or else after the call before
//! that. So a predicate that only gathers alternatives gives no name, and neither does one that an event merely calls.

use std::sync::Arc;

use reach_ast::{
    Argument, Cardinality, CommandKind, Decl, Event, ExprKind, Formula, FormulaKind, Multiplicity, Term,
    UnaryTemporal, with_stack,
};

use rustc_hash::FxHashSet;

use super::Lowerer;
use crate::diagnostic::Fallible;
use crate::ids::FunctionId;
use crate::program::Command;
use crate::syntax::{BinaryOp, Binder, ListOp, UnaryOp};
use crate::typed::{self, Call, Kind, Node};

/// What a term is to the whole.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// It is asserted, so its premises hold.
    Claimed,
    /// It holds in the first state.
    Holds,
    /// It holds in every state.
    Always,
    Alternative,
    /// It is a set, and that it has a member is an alternative.
    Member,
}

/// Only the events of the first rank that has any are taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Plain,
    /// Under `all`, where alternatives may also be frame conditions.
    ForEach,
    /// A call with no alternative, if nothing else speaks of the next state.
    Only,
    /// Alternatives of the first step alone, as in a proof by induction.
    First,
}

#[derive(Clone)]
struct Path {
    standing: Standing,
    rank: Rank,
    decls: Vec<Decl>,
    guards: Vec<Formula>,
    calls: Vec<FunctionId>,
    /// The call that an alternative is named after.
    name: Option<(Arc<str>, Vec<Argument>)>,
    has_branched: bool,
}

#[derive(Default)]
struct Found {
    events: Vec<(Rank, Event)>,
    /// How many formulas speak of the next state, must always hold, and are not part of a call that does.
    steps: usize,
}

impl Path {
    fn then(&self, standing: Standing) -> Self {
        Self { standing, ..self.clone() }
    }

    fn branched(&self) -> Self {
        let rank = if self.standing == Standing::Holds { Rank::First } else { self.rank };
        Self { rank, has_branched: true, ..self.then(Standing::Alternative) }
    }

    fn guarded(mut self, guards: impl IntoIterator<Item = Formula>) -> Self {
        self.guards.extend(guards);
        self
    }

    /// It has only the variables that it needs.
    fn event(&self, (name, arguments): (Arc<str>, Vec<Argument>), formula: Formula) -> Event {
        let formula = self.guards.iter().rev().fold(formula, |rest, guard| guard.and(rest));
        let terms = arguments.iter().map(|it| it.value.term()).chain([formula.term()]);
        let mut needed = Vec::from_iter(terms.flat_map(Term::free_vars).copied());
        let mut event = Event::new(name, Vec::new(), formula.clone());
        for decl in self.decls.iter().rev() {
            if needed.contains(&decl.var) {
                needed.extend(decl.bound.expr().term().free_vars());
                event.decls.insert(0, decl.clone());
            }
        }
        event.arguments = arguments;
        event
    }
}

impl Lowerer<'_> {
    /// The command's parameters must be declared. A search that is past a limit finds nothing.
    pub(super) fn events(&mut self, command: &Command) -> Vec<Event> {
        let (mut found, program) = (Found::default(), self.program);
        let facts = program
            .facts
            .iter()
            .map(|it| (&it.body, if it.is_invariant { Standing::Always } else { Standing::Holds }));
        let goal = if command.kind == CommandKind::Run { Standing::Holds } else { Standing::Claimed };
        for (node, standing) in facts.chain([(&command.body, goal)]) {
            let (decls, guards, calls, name, has_branched) = Default::default();
            let path = Path { standing, rank: Rank::Plain, decls, guards, calls, name, has_branched };
            if self.seek(node, &path, &mut found).is_err() {
                return Vec::new();
            }
        }
        found.events.retain(|(rank, _)| *rank != Rank::Only || found.steps == 1);
        let best = found.events.iter().map(|(rank, _)| *rank).min();
        found.events.into_iter().filter(|(rank, _)| Some(*rank) == best).map(|(_, event)| event).collect()
    }

    /// A predicate as an event, for all values of its parameters.
    pub(crate) fn event_of(&mut self, id: FunctionId) -> Fallible<Event> {
        let function = &self.program[id];
        let declared = self.declare(&function.parameters, function.span)?;
        let formula = declared.guarded(self.formula(&function.body)?, function.span);
        Ok(Event::new(function.name.clone(), declared.decls, formula))
    }

    fn seek(&mut self, node: &Node, path: &Path, found: &mut Found) -> Fallible<()> {
        self.spend(1 + (path.decls.len() + path.guards.len() + path.calls.len()) / 8, node.span)?;
        with_stack(|| self.seek_below(node, path, found))
    }

    fn seek_below(&mut self, node: &Node, path: &Path, found: &mut Found) -> Fallible<()> {
        use Standing::*;
        let is_unnamed = path.name.is_none();
        match (&node.kind, path.standing) {
            (Kind::Unary(UnaryOp::Group, inner) | Kind::Unrolled(inner), _) => self.seek(inner, path, found),
            (Kind::List(_, parts), _) if parts.len() == 1 => self.seek(&parts[0], path, found),
            (Kind::Let(id, value, body), _) => {
                let value = self.value(value)?;
                self.values.insert(*id, value);
                self.seek(body, path, found)
            }
            (Kind::Call(call), _) if !path.calls.contains(&call.function) => {
                self.enter(node, call, path, found)
            }
            (Kind::List(ListOp::And, parts), Claimed | Holds | Always)
            | (Kind::List(ListOp::Union, parts), Member) => {
                parts.iter().try_for_each(|part| self.seek(part, path, found))
            }
            (Kind::Binary(BinaryOp::Implies, premise, rest), Claimed) => {
                self.seek(premise, &path.then(Holds), found)?;
                self.seek(rest, path, found)
            }
            (Kind::Unary(UnaryOp::Not, inner), Claimed) => self.seek(inner, &path.then(Holds), found),
            (Kind::Unary(UnaryOp::Temporal(UnaryTemporal::Always), inner), Holds | Always) => {
                self.seek(inner, &path.then(Always), found)
            }
            (Kind::List(ListOp::Or, parts), Holds | Always | Alternative) => {
                parts.iter().try_for_each(|part| self.seek(part, &path.branched(), found))
            }
            (Kind::Bind(binder, decls, body), standing) => {
                let mut inner = match (binder, standing) {
                    (Binder::All, Claimed) | (Binder::Some, Holds) => path.clone(),
                    (Binder::All, Holds | Always) => Path { rank: Rank::ForEach, ..path.clone() },
                    (Binder::Some | Binder::One, Always | Alternative) | (Binder::Comprehension, Member) => {
                        path.branched()
                    }
                    _ => return self.end(node, path, found),
                };
                let declared = self.declare(decls, node.span)?;
                inner.decls.extend(declared.decls);
                self.seek(body, &inner.guarded(declared.guard), found)
            }
            // What no call has a name for may still guard one.
            (Kind::List(ListOp::And, parts), Alternative) if is_unnamed => {
                let mut formulas =
                    parts.iter().map(|part| self.formula(part)).collect::<Fallible<Vec<_>>>()?;
                let steps = Vec::from_iter((0..parts.len()).filter(|&at| is_step(&formulas[at])));
                let [step] = steps[..] else { return self.end(node, path, found) };
                formulas.remove(step);
                self.seek(&parts[step], &path.clone().guarded(formulas), found)
            }
            (Kind::If(condition, a, b), Always | Alternative) if is_unnamed => {
                let condition = self.formula(condition)?;
                self.seek(a, &path.branched().guarded([condition.clone()]), found)?;
                self.seek(b, &path.branched().guarded([!condition]), found)
            }
            (Kind::Unary(UnaryOp::Test(Cardinality::Some | Cardinality::One), set), Always | Alternative)
                if is_unnamed =>
            {
                self.seek(set, &path.then(Member), found)?;
                self.end(node, path, found)
            }
            (Kind::Binary(BinaryOp::Join | BinaryOp::Arrow(..), a, b), Member) => {
                [a, b].into_iter().try_for_each(|part| self.seek(part, path, found))
            }
            _ => self.end(node, path, found),
        }
    }

    fn enter(&mut self, node: &Node, call: &Call, path: &Path, found: &mut Found) -> Fallible<()> {
        let (function, mut inner, mut arguments) = (&self.program[call.function], path.clone(), Vec::new());
        for ((parameter, bound), value) in typed::Decl::each(&function.parameters).zip(&call.arguments) {
            let value = self.set(value)?;
            let is_one = !matches!(bound.ungrouped().kind, Kind::Unary(UnaryOp::Of(count), _) if count != Multiplicity::One);
            arguments.push(Argument::new(
                parameter.name.clone(),
                value.clone(),
                is_one && value.arity() == 1,
            ));
        }
        let (name, steps) = ((function.name.clone(), arguments.clone()), found.steps);
        if path.standing == Standing::Alternative && (path.has_branched || path.name.is_none()) {
            (inner.name, inner.has_branched) = (Some(name.clone()), false);
        }
        inner.calls.push(call.function);
        let caller = std::mem::take(&mut self.values);
        function.typed_parameters().zip(arguments).for_each(|((it, _), given)| self.bind(it.id, given.value));
        let known = found.events.len();
        self.seek(&function.body, &inner, found)?;
        self.values = caller;
        if path.standing == Standing::Always && found.steps > steps {
            let inside = found.events.split_off(known);
            found.events.extend(inside.into_iter().filter(|(rank, _)| *rank != Rank::Only));
            found.events.push((Rank::Only, path.event(name, self.formula(node)?)));
            found.steps = steps + 1;
        }
        Ok(())
    }

    fn end(&mut self, node: &Node, path: &Path, found: &mut Found) -> Fallible<()> {
        if matches!(path.standing, Standing::Always | Standing::Alternative) {
            let formula = self.formula(node)?;
            if is_step(&formula) {
                found.steps += usize::from(path.rank != Rank::First);
                found.events.extend(path.name.clone().map(|name| (path.rank, path.event(name, formula))));
            }
        }
        Ok(())
    }
}

/// Whether it speaks of the next state, outside any operator that looks further.
fn is_step(formula: &Formula) -> bool {
    let (mut pending, mut seen) = (vec![formula.term()], FxHashSet::default());
    while let Some(term) = pending.pop() {
        match term {
            _ if !term.is_temporal() || !seen.insert(term.id()) => continue,
            Term::Expr(expr) if matches!(expr.kind(), ExprKind::Prime(_)) => return true,
            Term::Formula(formula) => match formula.kind() {
                FormulaKind::UnaryTemporal(UnaryTemporal::After, _) => return true,
                FormulaKind::UnaryTemporal(..) | FormulaKind::BinaryTemporal(..) => continue,
                _ => {}
            },
            _ => {}
        }
        term.for_each_child(|child| pending.push(child));
    }
    false
}
