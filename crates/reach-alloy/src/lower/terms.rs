//! The operators.

use reach_ast::{
    Bound, Expr, ExprKind, Formula, FormulaKind, IntExpr, IntKind, Multiplicity, Relational, SetOp, Span,
};

use super::{Lowerer, Value, wrong_sort};
use crate::diagnostic::Fallible;
use crate::ids::{FieldId, SigId};
use crate::syntax::{BinaryOp, Comparison, Constant, ListOp, UnaryOp};
use crate::typed::{Kind, Marks, Node};
use crate::{Diagnostic, DiagnosticKind};

impl Lowerer<'_> {
    pub(super) fn term(&mut self, node: &Node, span: Span) -> Fallible<Value> {
        match &node.kind {
            Kind::Sig(sig) => Ok(Value::Expr(self.sig(*sig))),
            Kind::Field(field) => Ok(Value::Expr(self.field(*field))),
            Kind::Var(id) => {
                self.values.get(id).cloned().ok_or_else(|| wrong_sort(node, "a declared variable"))
            }
            Kind::String(text) => {
                self.state.strings.insert(text.clone());
                Ok(Value::Expr(Expr::string(text.clone())))
            }
            Kind::Atom(name) => Ok(Value::Expr(Expr::atom(name.clone()))),
            Kind::Constant(constant) => Ok(self::constant(*constant, span)),
            Kind::Unary(op, a) => self.unary(*op, a, span),
            Kind::Binary(op, a, b) => self.binary(*op, a, b, span),
            Kind::List(op, parts) => self.list(*op, parts, node.span),
            Kind::If(condition, a, b) => self.conditional(condition, a, b, span),
            Kind::Let(id, value, body) => {
                let value = self.value(value)?;
                self.values.insert(*id, value);
                self.value(body)
            }
            Kind::Bind(binder, decls, body) => self.binder(*binder, decls, body, span),
            Kind::Call(call) => self.call(call, span),
            Kind::Unrolled(inner) => self.value(inner),
            Kind::Choice(_) | Kind::Macro(..) | Kind::Failed(_) => {
                Err(wrong_sort(node, "a complete expression"))
            }
        }
    }

    pub(super) fn sig(&self, sig: SigId) -> Expr {
        match sig {
            SigId::UNIV => Expr::univ(),
            SigId::INT => Expr::ints(),
            SigId::SEQ_INDEX => Expr::seq_indices(),
            SigId::STRING => Expr::strings(),
            SigId::NONE => Expr::none(),
            _ => self.state.sigs[&sig].expr(),
        }
    }

    /// A field that the model does not have yet gives an empty stand-in, and spoils the term.
    fn field(&mut self, field: FieldId) -> Expr {
        self.state.fields.get(field.index()).map(Relational::expr).unwrap_or_else(|| {
            self.looks_ahead = true;
            empty(self.program[field].ty.longest_row())
        })
    }

    fn unary(&mut self, op: UnaryOp, a: &Node, span: Span) -> Fallible<Value> {
        Ok(match op {
            UnaryOp::Group => self.value(a)?,
            UnaryOp::Not => Value::Formula(!self.formula(a)?),
            UnaryOp::Temporal(op) => Value::Formula(FormulaKind::UnaryTemporal(op, self.formula(a)?).into()),
            UnaryOp::Prime => Value::Expr(self.set(a)?.prime()),
            UnaryOp::Test(test) => Value::Formula(FormulaKind::Cardinality(test, self.set(a)?).into()),
            UnaryOp::Of(_) | UnaryOp::Exactly => Value::Expr(self.set(a)?),
            UnaryOp::Transpose => Value::Expr(self.set(a)?.transpose()),
            UnaryOp::Closure => Value::Expr(self.set(a)?.closure()),
            UnaryOp::ReflexiveClosure => {
                Value::Expr(self.set(a)?.closure().at(span).union(Expr::iden().at(span)))
            }
            UnaryOp::Count => Value::Int(self.set(a)?.count()),
            UnaryOp::Sum => Value::Expr(self.int(a)?.atom()),
        })
    }

    fn binary(&mut self, op: BinaryOp, a: &Node, b: &Node, span: Span) -> Fallible<Value> {
        let op = match op {
            BinaryOp::Join => SetOp::Join,
            BinaryOp::Domain => SetOp::Domain,
            BinaryOp::Range => SetOp::Range,
            BinaryOp::Intersection => SetOp::Intersection,
            BinaryOp::Override => SetOp::Override,
            BinaryOp::Arrow(..) | BinaryOp::Sequence => SetOp::Product,
            BinaryOp::Difference => return self.difference(a, b, span).map(Value::Expr),
            BinaryOp::Int(op) => return Ok(Value::Int(self.int(a)?.apply(op, self.int(b)?))),
            BinaryOp::Is(test) => return self.compare(test, a, b).map(Value::Formula),
            BinaryOp::IsNot(test) => return Ok(Value::Formula(!self.compare(test, a, b)?.at(span))),
            BinaryOp::Implies => return Ok(Value::Formula(self.formula(a)?.implies(self.formula(b)?))),
            BinaryOp::Temporal(op) => {
                let (a, b) = (self.formula(a)?, self.formula(b)?);
                return Ok(Value::Formula(FormulaKind::BinaryTemporal(op, a, b).into()));
            }
            BinaryOp::Iff => return Ok(Value::Formula(self.formula(a)?.iff(self.formula(b)?))),
        };
        Ok(Value::Expr(ExprKind::Binary(op, self.set(a)?, self.set(b)?).into()))
    }

    /// Alloy reads `0 - 8` as the smallest integer, if that is -8, and otherwise as a difference of sets.
    fn difference(&mut self, a: &Node, b: &Node, span: Span) -> Fallible<Expr> {
        let difference = self.uncast_set(a)?.difference(self.uncast_set(b)?).at(span);
        Ok(match (&a.kind, &b.kind) {
            (Kind::Constant(Constant::Number(0)), &Kind::Constant(Constant::Number(n @ 1..)))
                if n.count_ones() == 1 =>
            {
                let is_smallest = IntExpr::from(IntKind::Max).equals(n - 1).at(span);
                is_smallest.choose(IntExpr::from(IntKind::Min).atom(), difference)
            }
            _ => difference,
        })
    }

    fn compare(&mut self, test: Comparison, a: &Node, b: &Node) -> Fallible<Formula> {
        Ok(match test {
            Comparison::In => self.set(a)?.is_within(self.bound(b)?),
            Comparison::Equal => equal(&self.uncast_set(a)?, &self.uncast_set(b)?),
            Comparison::Less => self.int(a)?.lt(self.int(b)?),
            Comparison::LessOrEqual => self.int(a)?.le(self.int(b)?),
            Comparison::Greater => self.int(a)?.gt(self.int(b)?),
            Comparison::GreaterOrEqual => self.int(a)?.ge(self.int(b)?),
        })
    }

    /// A relation with the multiplicities at its root.
    pub(super) fn bound(&mut self, node: &Node) -> Fallible<Bound> {
        match &node.kind {
            Kind::Unary(UnaryOp::Of(multiplicity), inner) => Ok(Bound::Of(*multiplicity, self.set(inner)?)),
            Kind::Unary(UnaryOp::Exactly, inner) => Ok(Bound::Exactly(self.set(inner)?)),
            Kind::Binary(BinaryOp::Sequence, _, element) => Ok(Bound::sequence(self.bound(element)?)),
            Kind::Binary(BinaryOp::Arrow(m, n), a, b) if node.marks == Marks::Arrow => {
                Ok(Bound::arrow(self.bound(a)?, *m, *n, self.bound(b)?))
            }
            _ => Ok(Bound::Of(Multiplicity::Set, self.set(node)?)),
        }
    }

    /// The sort of the first branch decides the sort of the whole.
    fn conditional(&mut self, condition: &Node, a: &Node, b: &Node, span: Span) -> Fallible<Value> {
        let condition = self.formula(condition)?;
        Ok(match self.value(a)? {
            Value::Formula(a) => {
                let otherwise = (!condition.clone()).at(span).implies(self.formula(b)?).at(span);
                Value::Formula(condition.implies(a).at(span).and(otherwise))
            }
            Value::Expr(a) => Value::Expr(condition.choose(a, self.uncast_set(b)?)),
            Value::Int(a) => Value::Int(IntKind::If(condition, a, self.int(b)?).into()),
        })
    }

    fn list(&mut self, op: ListOp, parts: &[Node], written_at: Span) -> Fallible<Value> {
        if let ListOp::And | ListOp::Or = op {
            let parts = parts.iter().map(|part| self.formula(part)).collect::<Fallible<Vec<_>>>()?;
            let connect = if op == ListOp::And { Formula::all_of } else { Formula::any_of };
            return Ok(Value::Formula(connect(parts)));
        }
        let lower = if op == ListOp::Union { Self::uncast_set } else { Self::set };
        let parts = parts.iter().map(|part| lower(self, part)).collect::<Fallible<Vec<_>>>()?;
        Ok(match (op, &parts[..]) {
            (ListOp::TotalOrder, [set, first, next]) => {
                Value::Formula(self.total_order([set, first, next], written_at)?)
            }
            (ListOp::Disjoint, _) => Value::Formula(disjoint(&parts, self.place(written_at))),
            _ => Value::Expr(Expr::union_of(parts)),
        })
    }

    /// On three plain relations Alloy uses Kodkod's own predicate, which asks for more than its usual formula.
    fn total_order(&self, [set, first, next]: [&Expr; 3], written_at: Span) -> Fallible<Formula> {
        let span = self.place(written_at);
        let order = FormulaKind::TotalOrder { set: set.clone(), first: first.clone(), next: next.clone() };
        let mut parts = vec![Formula::from(order).at(span)];
        if [set, first, next].into_iter().all(|part| self.is_plain_relation(part)) {
            if [set, first, next].into_iter().any(|part| self.can_change(part.term())) {
                let message = "`pred/totalOrder` cannot take what is `var`";
                return Err(Diagnostic::error(DiagnosticKind::Temporal, span, message));
            }
            parts.push(set.some().at(span));
            // The declarations of util/ordering imply the rest.
            if !self.is_built_in(written_at) {
                parts
                    .extend([first.one().at(span), first.join(next.reflexive_closure()).is_in(set).at(span)]);
            }
        }
        Ok(Formula::all_of(parts))
    }

    /// Whether Alloy stands for this by one relation of Kodkod's.
    fn is_plain_relation(&self, expr: &Expr) -> bool {
        let program = self.program;
        let owner = |field: &reach_ast::Field| program.fields[field.index()].owner;
        let is_one = |sig: SigId| program[sig].qualifiers.multiplicity == Multiplicity::One;
        match expr.kind() {
            ExprKind::Sig(sig) => {
                let mut sig = &program[self.state.sig_ids[sig.index()]];
                loop {
                    sig = match (&sig.extensions[..], &sig.supersets[..]) {
                        ([], &[only]) if sig.equals_supersets => &program[only],
                        (&[only], _) if sig.qualifiers.is_abstract => &program[only],
                        (extensions, _) => {
                            return extensions.is_empty() && !sig.equals_supersets && sig.span.is_some();
                        }
                    };
                }
            }
            ExprKind::Field(field) => !is_one(owner(field)),
            ExprKind::Binary(SetOp::Join, atom, relation) => match (atom.kind(), relation.kind()) {
                (ExprKind::Sig(sig), ExprKind::Field(field)) => {
                    self.state.sig_ids[sig.index()] == owner(field) && is_one(owner(field))
                }
                _ => false,
            },
            kind => matches!(kind, ExprKind::SeqIndices | ExprKind::Strings),
        }
    }
}

fn constant(constant: Constant, span: Span) -> Value {
    match constant {
        Constant::True => Value::Formula(true.into()),
        Constant::Iden => Value::Expr(Expr::iden()),
        Constant::Next => Value::Expr(ExprKind::Successor.into()),
        Constant::Number(value) => Value::Expr(IntExpr::from(value).at(span).atom()),
        Constant::Min => Value::Int(IntKind::Min.into()),
        Constant::Max => Value::Int(IntKind::Max.into()),
    }
}

/// The empty relation with this many columns.
pub(super) fn empty(arity: usize) -> Expr {
    (1..arity).fold(Expr::none(), |product, _| product.product(Expr::none()))
}

/// Two atoms made from integers are compared as integers.
fn equal(a: &Expr, b: &Expr) -> Formula {
    match (a.kind(), b.kind()) {
        (ExprKind::Int(a), ExprKind::Int(b)) => a.equals(b),
        _ => a.equals(b),
    }
}

/// No relation meets the union of those before it.
pub(super) fn disjoint(parts: &[Expr], span: Span) -> Formula {
    let (mut tests, mut earlier) = (Vec::new(), None::<Expr>);
    for part in parts {
        tests.extend(earlier.as_ref().map(|earlier| earlier.intersection(part).at(span).no().at(span)));
        earlier = Some(earlier.map_or_else(|| part.clone(), |earlier| earlier.union(part).at(span)));
    }
    if tests.len() == 1 { tests.remove(0) } else { Formula::all_of(tests).at(span) }
}
