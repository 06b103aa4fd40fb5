//! Cuts declarations, facts and the command into constraints, and writes a draft with each on, off or switched.
//!
//! A conjunction is cut wherever it only has to be true: below `all`, `some`, the right of `implies` and the unary
//! temporal operators. Dropping a part there weakens the whole. What stands at one place in the source is one
//! constraint, however often it is called.
//!
//! **Invariant.** Every walk meets the constraints in the same order, whatever their settings.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::reason::{Constraint, ConstraintKind};
use crate::ast::{Bound, FormulaKind, Multiplicity, Quantifier, Span, TermId, UnaryTemporal, with_stack};
use crate::{CommandKind, Decl, Field, Formula, Relational};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    On,
    Off,
    Switch,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Place(Span),
    Term(TermId),
    Field(Field),
    Parameter(usize),
}

#[derive(Default)]
struct Found {
    numbers: FxHashMap<Key, usize>,
    constraints: Vec<Constraint>,
    /// The total orders, which the bounds take care of as long as they have no switch.
    orders: Vec<usize>,
}

pub(super) struct Splitter<'a> {
    whole: &'a Draft,
    /// Whether what stands at a place is to be taken as given.
    pub(super) is_given: &'a dyn Fn(Option<Span>) -> bool,
    found: Found,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(whole: &'a Draft, is_given: &'a dyn Fn(Option<Span>) -> bool) -> Self {
        let mut splitter = Self { whole, is_given, found: Found::default() };
        splitter.found = splitter.walk(&[]).1;
        splitter
    }

    /// A switch for all that can have one.
    pub(super) fn all_switches(&self) -> Vec<Setting> {
        let setting = |number| if self.orders().contains(&number) { Setting::On } else { Setting::Switch };
        (0..self.found.constraints.len()).map(setting).collect()
    }

    pub(super) fn kind(&self) -> CommandKind {
        self.whole.command.kind
    }

    pub(super) fn orders(&self) -> &[usize] {
        &self.found.orders
    }

    pub(super) fn constraint(&self, number: usize) -> &Constraint {
        &self.found.constraints[number]
    }

    pub(super) fn is_in_command(&self, number: usize) -> bool {
        self.constraint(number).kind.is_in_command()
    }

    /// The constraints that had a switch and are not off.
    pub(super) fn switched(&self, settings: &[Setting]) -> Vec<Constraint> {
        let kept =
            (0..settings.len()).filter(|it| settings[*it] != Setting::Off && !self.orders().contains(it));
        kept.map(|number| self.constraint(number).clone()).collect()
    }

    pub(super) fn draft(&self, settings: &[Setting]) -> Draft {
        self.walk(settings).0
    }

    fn walk(&self, settings: &[Setting]) -> (Draft, Found) {
        let (whole, mut draft) = (self.whole, self.whole.clone());
        let (found, switches, done) = Default::default();
        let fields =
            whole.original.fields().filter_map(|it| Some((start(whole.original[it].span?), it))).collect();
        let mut walk = Walk { splitter: self, settings, fields, found, switches, done, is_in_command: false };
        draft.facts = Vec::new();
        for field in whole.original.fields() {
            let fact = walk.field(field, &mut draft);
            draft.facts.extend(fact);
        }
        for fact in &whole.facts {
            draft.facts.push(if (self.is_given)(fact.span()) { fact.clone() } else { walk.part(fact, true) });
        }
        walk.is_in_command = true;
        let command = &mut draft.command;
        let mut parts: Vec<_> =
            command.parameters.iter_mut().enumerate().map(|it| walk.parameter(it)).collect();
        parts.push(match whole.command.kind {
            CommandKind::Run => walk.part(&whole.command.formula, true),
            CommandKind::Check => walk.whole(&whole.command.formula, !whole.command.formula.clone()),
        });
        (command.kind, command.formula) = (CommandKind::Run, Formula::all_of(parts));
        draft.switches = walk.switches;
        (draft, walk.found)
    }
}

struct Walk<'a> {
    splitter: &'a Splitter<'a>,
    settings: &'a [Setting],
    /// By the start of their names.
    fields: FxHashMap<(u32, u32), Field>,
    found: Found,
    switches: Vec<Formula>,
    /// By formula, and whether the bounds look at it.
    done: FxHashMap<(TermId, bool), Option<Formula>>,
    is_in_command: bool,
}

fn start(span: Span) -> (u32, u32) {
    (span.file, span.start)
}

fn holds(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

/// Whether a part stands outside its formula in the source, as the body of a predicate does.
fn is_elsewhere(outer: &Formula, inner: &Formula) -> bool {
    outer.span().zip(inner.span()).is_some_and(|(outer, inner)| !holds(outer, inner))
}

/// Where a variable's declaration ends.
fn end_of(decl: &Decl) -> Option<Span> {
    let (name, mut last) = (decl.span?, &decl.bound);
    while let Bound::Arrow(arrow) = last {
        last = &arrow.right;
    }
    let bound =
        last.expr().span().filter(|it| it.file == name.file && (name.end..name.end + 80).contains(&it.start));
    Some(Span { end: bound.unwrap_or(name).end, ..name })
}

impl Walk<'_> {
    fn number(&mut self, key: Key, kind: ConstraintKind, span: Option<Span>) -> usize {
        let next = self.found.constraints.len();
        let number = *self.found.numbers.entry(key).or_insert(next);
        if number == next {
            self.found.constraints.push(Constraint { kind, span });
        }
        number
    }

    fn setting(&self, number: usize) -> Setting {
        self.settings.get(number).copied().unwrap_or(Setting::On)
    }

    /// A constraint as its setting leaves it.
    fn set(&mut self, number: usize, constraint: Formula) -> Formula {
        match self.setting(number) {
            Setting::On => constraint,
            Setting::Off => true.into(),
            Setting::Switch => {
                self.switches.resize_with(self.switches.len().max(number + 1), || false.into());
                self.switches[number].implies(constraint)
            }
        }
    }

    fn field_number(&mut self, field: Field) -> usize {
        let decl = &self.splitter.whole.original[field];
        self.number(Key::Field(field), ConstraintKind::Field(field), decl.extent.or(decl.span))
    }

    /// The fact that `disj` on a field stands for is a part of that field's declaration.
    fn formula_number(&mut self, formula: &Formula, span: Option<Span>) -> usize {
        if let Some(&field) = span.and_then(|span| self.fields.get(&start(span))) {
            return self.field_number(field);
        }
        let kind = if self.is_in_command { ConstraintKind::Command } else { ConstraintKind::Fact };
        self.number(
            formula.span().map_or(Key::Term(formula.term().id()), Key::Place),
            kind(formula.clone()),
            span,
        )
    }

    /// Leaves a field only its type, unless it is on, and gives the fact that says the rest.
    fn field(&mut self, field: Field, draft: &mut Draft) -> Option<Formula> {
        let (has_variables, decl) = (draft.original.has_variables(), draft.field(field));
        if matches!(decl.bound, Bound::Of(Multiplicity::Set, _))
            || decl.is_meta
            || (self.splitter.is_given)(decl.span)
        {
            return None;
        }
        let number = self.field_number(field);
        let loose = (self.setting(number) != Setting::On).then(|| decl.bound.expr().set_of())?;
        let (bound, mut this) = (std::mem::replace(&mut decl.bound, loose), Decl::new("this", decl.owner));
        this.var = decl.this;
        let fact = Formula::from(FormulaKind::Quantified(
            Quantifier::All,
            vec![this],
            decl.this.join(field).is_within(bound),
        ));
        let fact = if has_variables || fact.term().is_temporal() { fact.always() } else { fact };
        Some(self.set(number, fact))
    }

    /// Dropping a parameter's declaration lets it be any set of its type.
    fn parameter(&mut self, (index, decl): (usize, &mut Decl)) -> Formula {
        if matches!(decl.bound, Bound::Of(Multiplicity::Set, _)) {
            return true.into();
        }
        let number = self.number(Key::Parameter(index), ConstraintKind::Parameter(index), end_of(decl));
        if self.setting(number) == Setting::On {
            return true.into();
        }
        let (loose, holds) = (decl.bound.expr().set_of(), decl.var.is_within(decl.bound.clone()));
        decl.bound = loose;
        self.set(number, holds)
    }

    /// The bounds look only at the conjuncts at the top.
    fn part(&mut self, formula: &Formula, is_top: bool) -> Formula {
        if is_top && matches!(formula.kind(), FormulaKind::TotalOrder { .. }) {
            let number = self.formula_number(formula, formula.span());
            self.found.orders.push(number);
        }
        self.split(formula, is_top).unwrap_or_else(|| self.whole(formula, formula.clone()))
    }

    /// One constraint, which stands at a formula's place.
    fn whole(&mut self, formula: &Formula, constraint: Formula) -> Formula {
        let number = self.formula_number(formula, formula.span());
        self.set(number, constraint)
    }

    /// `None` if the formula is one constraint.
    fn split(&mut self, formula: &Formula, is_top: bool) -> Option<Formula> {
        let key = (formula.term().id(), is_top);
        if !self.done.contains_key(&key) {
            let parts = with_stack(|| self.split_root(formula, is_top));
            self.done.insert(key, parts);
        }
        self.done[&key].clone()
    }

    /// The one operand of a formula. It is a constraint of its own if it is the body of a predicate.
    fn operand(&mut self, outer: &Formula, inner: &Formula) -> Option<Formula> {
        self.split(inner, false)
            .or_else(|| is_elsewhere(outer, inner).then(|| self.whole(inner, inner.clone())))
    }

    fn split_root(&mut self, formula: &Formula, is_top: bool) -> Option<Formula> {
        Some(match formula.kind() {
            FormulaKind::Constant(true) => formula.clone(),
            FormulaKind::And(parts) => {
                Formula::all_of(Vec::from_iter(parts.iter().map(|it| self.part(it, is_top))))
            }
            FormulaKind::Implies(condition, then) => condition.implies(self.operand(formula, then)?),
            FormulaKind::UnaryTemporal(op, inner) if *op != UnaryTemporal::Before => {
                FormulaKind::UnaryTemporal(*op, self.operand(formula, inner)?).into()
            }
            FormulaKind::Quantified(Quantifier::All, decls, body) => {
                FormulaKind::Quantified(Quantifier::All, decls.clone(), self.operand(formula, body)?).into()
            }
            FormulaKind::Quantified(Quantifier::Some, decls, body) if has_parts(formula, body) => {
                // That the variables have values is a constraint beside those on them.
                let end = decls.last().and_then(end_of);
                let head = formula.span().map(|span| {
                    end.filter(|&it| holds(span, it)).map_or(span, |it| Span { end: it.end, ..span })
                });
                let number = self.formula_number(formula, head);
                let some = FormulaKind::Quantified(Quantifier::Some, decls.clone(), self.part(body, false));
                self.set(number, some.into())
            }
            _ => return None,
        })
    }
}

/// Whether the body of a quantifier is a conjunction or a call, perhaps below further quantifiers.
fn has_parts(quantified: &Formula, mut body: &Formula) -> bool {
    loop {
        match body.kind() {
            _ if is_elsewhere(quantified, body) => return true,
            FormulaKind::Quantified(_, _, inner) | FormulaKind::UnaryTemporal(_, inner) => body = inner,
            kind => return matches!(kind, FormulaKind::And(_)),
        }
    }
}
