//! The checks that every later pass relies on: arities agree, variables are declared, and each signature and
//! field is the model's own.

use rustc_hash::FxHashSet;

use crate::{
    Command, Decl, Event, Expr, ExprKind, Field, Formula, FormulaKind, IntKind, Model, Objective, Quantifier,
    Relational, SetOp, Sig, Span, Term, Var,
};

/// Why a model or a command is not well formed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}{}", place.as_ref().map_or(String::new(), |place| format!(", in {place}")))]
#[non_exhaustive]
pub struct ModelError {
    /// What is wrong.
    pub kind: ModelErrorKind,
    /// Where, if the term came from a source file.
    pub span: Option<Span>,
    /// Where, in words, if it did not: the term, and the fact, field or command that holds it. Facts count from 0.
    pub place: Option<String>,
}

/// The kinds of [`ModelError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelErrorKind {
    /// Two signatures, or two fields of one signature, have this name.
    #[error("`{0}` is declared twice")]
    DuplicateName(String),
    /// A signature or a field comes from another model, or a declaration uses one that was added after it.
    #[error("a signature or field is not declared in this model at this point")]
    Undeclared,
    /// This signature extends a subset signature, or is a subset of something that is no union of signatures.
    #[error("`{0}` must extend a signature that is no subset, or lie in a union of signatures")]
    BadParent(String),
    /// An operator does not take relations of these arities.
    #[error("{operator} does not take operands of arity {arities:?}")]
    Arity {
        /// The operator.
        operator: &'static str,
        /// The arity of each operand.
        arities: Vec<u32>,
    },
    /// A comprehension or a sum declares this variable with a multiplicity other than `one`.
    #[error("`{0}` must range over single atoms")]
    NotFirstOrder(String),
    /// A variable is used outside the term that declares it.
    #[error("a variable is used outside the term that declares it")]
    UnboundVariable,
    /// A range of steps is empty or starts at 0, or has no end and does not start at 1.
    #[error("steps must be a range `M..N` with 1 <= M <= N, or `1..`")]
    BadSteps,
    /// A command that is not [temporal](Model::is_temporal) has steps.
    #[error("this command has steps, but nothing is `var` and it has no temporal operator")]
    StepsWithoutTime,
}

type Checked = Result<(), ModelErrorKind>;

fn at(span: Option<Span>, checked: Checked) -> Result<(), ModelError> {
    checked.map_err(|kind| ModelError { kind, span, place: None })
}

fn ensure(holds: bool, otherwise: impl FnOnce() -> ModelErrorKind) -> Checked {
    if holds { Ok(()) } else { Err(otherwise()) }
}

fn arity<'a>(operator: &'static str, holds: bool, operands: impl IntoIterator<Item = &'a Expr>) -> Checked {
    ensure(holds, || ModelErrorKind::Arity {
        operator,
        arities: operands.into_iter().map(Expr::arity).collect(),
    })
}

fn closed(term: Term<'_>, declared: &[Var]) -> Result<(), ModelError> {
    let holds = term.free_vars().iter().all(|var| declared.contains(var));
    at(term.span(), ensure(holds, || ModelErrorKind::UnboundVariable))
}

fn declares(decl: &Decl) -> Checked {
    arity("this variable", decl.var.arity() == decl.bound.expr().arity(), [decl.bound.expr()])
}

impl Model {
    /// Checks that a command fits this model.
    pub fn check_command(&self, command: &Command) -> Result<(), ModelError> {
        let mut declared = Vec::new();
        for parameter in &command.parameters {
            at(parameter.span, declares(parameter))?;
            closed(parameter.bound.expr().term(), &declared)?;
            declared.push(parameter.var);
        }
        closed(command.formula.term(), &declared)?;
        for objective in command.objectives.iter().filter_map(Objective::term) {
            self.check_term(objective.term(), &declared)?;
        }
        for scope in &command.scope.sigs {
            at(scope.span, ensure(self.has_sig(scope.sig), || ModelErrorKind::Undeclared))?;
        }
        if let Some(steps) = command.scope.steps {
            at(steps.span, ensure(steps.is_well_formed(), || ModelErrorKind::BadSteps))?;
            at(steps.span, ensure(self.is_temporal(command), || ModelErrorKind::StepsWithoutTime))?;
        }
        self.check_nodes(command.terms(), |_| format!("the command `{}`", command.name))
    }

    /// Checks that a term fits this model, and uses no free variables but these.
    pub fn check_term(&self, term: Term<'_>, declared: &[Var]) -> Result<(), ModelError> {
        closed(term, declared)?;
        self.check_nodes([term], |_| "the term".to_owned())
    }

    /// Checks that an event fits this model, and uses no free variables but its own and these.
    pub fn check_event(&self, event: &Event, declared: &[Var]) -> Result<(), ModelError> {
        let values = event.arguments.iter().map(|argument| argument.value.some());
        let whole = Formula::all_of(values.chain([event.formula.clone()]));
        self.check_term(
            Formula::from(FormulaKind::Quantified(Quantifier::Some, event.decls.clone(), whole)).term(),
            declared,
        )
    }

    pub(crate) fn check(&self) -> Result<(), ModelError> {
        let mut names = FxHashSet::default();
        let mut fresh =
            |name: String| ensure(names.insert(name.clone()), || ModelErrorKind::DuplicateName(name));
        for sig in self.sigs() {
            at(self[sig].span, fresh(self[sig].name.clone()).and(self.check_sig(sig)))?;
        }
        for field in self.fields() {
            let decl = &self[field];
            at(decl.span, self.check_field(field).and_then(|()| fresh(self.field_name(field))))?;
            closed(decl.bound.expr().term(), &[decl.this])?;
        }
        self.facts().iter().try_for_each(|fact| closed(fact.term(), &[]))?;
        let bounds = self.fields().map(|field| self[field].bound.expr().term());
        self.check_nodes(bounds, |index| format!("the field `{}`", self.field_name(self.0.fields[index].0)))?;
        self.check_nodes(self.facts().iter().map(Term::from), |index| format!("fact {index}"))
    }

    fn check_sig(&self, sig: Sig) -> Checked {
        let bad_parent = || ModelErrorKind::BadParent(self[sig].name.clone());
        let is_earlier = |parent| ensure(self.has_sig(parent) && parent < sig, || ModelErrorKind::Undeclared);
        if let Some(parent) = self[sig].parent() {
            is_earlier(parent)?;
            ensure(self[parent].superset().is_none(), bad_parent)?;
        }
        let mut parts = Term::descendants(self[sig].superset().map(Term::from));
        parts.try_for_each(|part| match part.expr_kind().ok_or_else(bad_parent)? {
            &ExprKind::Sig(parent) => is_earlier(parent),
            ExprKind::Union(_) | ExprKind::None | ExprKind::Univ => Ok(()),
            ExprKind::Ints | ExprKind::SeqIndices | ExprKind::Strings => Ok(()),
            _ => Err(bad_parent()),
        })
    }

    fn check_field(&self, field: Field) -> Checked {
        let decl = &self[field];
        let is_later = |kind| matches!(kind, Some(&ExprKind::Field(other)) if other.index() >= field.index());
        let looks_ahead = Term::descendants([decl.bound.expr().term()]).map(Term::expr_kind).any(is_later);
        ensure(self.has_sig(decl.owner) && !looks_ahead, || ModelErrorKind::Undeclared)?;
        let bound = decl.bound.expr();
        arity("this field", bound.arity().saturating_add(1) == field.arity(), [bound])?;
        ensure(decl.this.arity() == 1, || ModelErrorKind::Arity {
            operator: "`this`",
            arities: vec![decl.this.arity()],
        })
    }

    /// `name` says what the root at an index is.
    fn check_nodes<'a>(
        &self,
        roots: impl IntoIterator<Item = Term<'a>>,
        name: impl FnOnce(usize) -> String,
    ) -> Result<(), ModelError> {
        let roots = Vec::from_iter(roots);
        let fault = |term| Some((term, self.check_node(term).err()?));
        let Some((term, kind)) = Term::descendants(roots.iter().copied()).find_map(fault) else {
            return Ok(());
        };
        let holds_it = |&root: &Term<'_>| Term::descendants([root]).any(|part| part.id() == term.id());
        let place = term.span().is_none().then(|| roots.iter().position(holds_it)).flatten().map(|index| {
            let text = self.quote(term, roots[index]);
            text.map_or(String::new(), |text| format!("`{text}` in ")) + &name(index)
        });
        Err(ModelError { kind, span: term.span(), place })
    }

    /// The start of an ill-formed part of `root` as text, unless the model itself has a foreign name.
    fn quote(&self, term: Term<'_>, root: Term<'_>) -> Option<String> {
        const SHOWN: usize = 200;
        let is_foreign = |term| self.check_node(term) == Err(ModelErrorKind::Undeclared);
        if Term::descendants(self.terms()).any(is_foreign) {
            return None;
        }
        let text = self.loosely(term, root).ok()?;
        Some(text.char_indices().nth(SHOWN).map_or(text.clone(), |(end, _)| format!("{}...", &text[..end])))
    }

    fn check_node(&self, term: Term<'_>) -> Checked {
        for decl in term.decls() {
            declares(decl)?;
            let fits = match term {
                Term::Formula(_) => true,
                Term::Int(_) => decl.is_first_order(),
                Term::Expr(_) => decl.is_first_order() && decl.var.arity() == 1,
            };
            ensure(fits, || ModelErrorKind::NotFirstOrder(decl.name.to_string()))?;
        }
        match term {
            Term::Expr(expr) => self.check_expr(expr),
            Term::Int(int) => match int.kind() {
                IntKind::Sum(set) => arity("`sum`", set.arity() == 1, [set]),
                _ => Ok(()),
            },
            Term::Formula(formula) => match formula.kind() {
                FormulaKind::Within(a, b) => arity("`in`", a.arity() == b.expr().arity(), [a, b.expr()]),
                FormulaKind::Equal(a, b) => arity("`=`", a.arity() == b.arity(), [a, b]),
                FormulaKind::TotalOrder { set, first, next } => arity(
                    "a total order",
                    [set, first, next].map(Expr::arity) == [1, 1, 2],
                    [set, first, next],
                ),
                _ => Ok(()),
            },
        }
    }

    fn check_expr(&self, expr: &Expr) -> Checked {
        match expr.kind() {
            ExprKind::Sig(sig) => ensure(self.has_sig(*sig), || ModelErrorKind::Undeclared),
            ExprKind::Field(field) => ensure(self.has_field(*field), || ModelErrorKind::Undeclared),
            ExprKind::Transpose(a) => arity("`~`", a.arity() == 2, [a]),
            ExprKind::Closure(a) => arity("`^`", a.arity() == 2, [a]),
            ExprKind::Union(parts) => arity(
                "`+`",
                !parts.is_empty() && parts.iter().all(|part| part.arity() == expr.arity()),
                parts,
            ),
            ExprKind::If(_, a, b) => arity("`else`", a.arity() == b.arity(), [a, b]),
            ExprKind::Binary(op, a, b) => {
                let same = a.arity() == b.arity();
                let (operator, holds) = match op {
                    SetOp::Intersection => ("`&`", same),
                    SetOp::Difference => ("`-`", same),
                    SetOp::Override => ("`++`", same),
                    SetOp::Join => ("`.`", expr.arity() > 0),
                    SetOp::Product => ("`->`", true),
                    SetOp::Domain => ("`<:`", a.arity() == 1),
                    SetOp::Range => ("`:>`", b.arity() == 1),
                };
                arity(operator, holds, [a, b])
            }
            _ => arity("a relation", expr.arity() > 0, [expr]),
        }
    }
}
