//! Quantifiers, comprehensions, sums and `let`.

use reach_ast::{Multiplicity, Span};

use super::Checker;
use crate::diagnostic::Fallible;
use crate::ids::{SigId, VarId};
use crate::syntax::{self, BinaryOp, Binder, Comparison, Expr, ListOp, Name, UnaryOp};
use crate::typed::{Decl, Kind, Node, Variable};
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind, limits};

impl<'s> Checker<'_, 's> {
    /// Makes a name stand for a variable.
    pub(crate) fn bind_variable(&mut self, name: Name<'s>, id: VarId, ty: &Type) -> Fallible<()> {
        let node = self.node(Kind::Var(id), ty.clone(), name.span)?;
        self.bind(name, node);
        Ok(())
    }

    /// The same, unless the node that gives it its type has failed. Then each use of the name fails likewise.
    pub(super) fn bind_like(&mut self, name: Name<'s>, id: VarId, source: &Node, ty: &Type) -> Fallible<()> {
        if let Kind::Failed(_) = source.kind {
            self.bind(name, source.clone());
            return Ok(());
        }
        self.bind_variable(name, id, ty)
    }

    /// Brings the variables of a declaration into scope.
    pub(crate) fn declare(&mut self, decl: &syntax::Decl<'s>, bound: Node) -> Fallible<Decl> {
        let mut variables = Vec::with_capacity(decl.names.len());
        for name in decl.names {
            let id = self.session.fresh_variable();
            self.bind_like(*name, id, &bound, &bound.ty.relation())?;
            variables.push(Variable { id, name: name.text.into(), span: name.span });
        }
        let has_field_syntax = decl.is_private || decl.has_disjoint_images;
        Ok(Decl { variables, bound, is_disjoint: decl.is_disjoint, has_field_syntax })
    }

    pub(super) fn let_expr(
        &mut self,
        name: Name<'s>,
        value: &Expr<'s>,
        body: &Expr<'s>,
        span: Span,
    ) -> Fallible<Node> {
        let (value, id) = (self.tolerant(value.span, |it| it.value(value))?, self.session.fresh_variable());
        self.bind_like(name, id, &value, &value.ty)?;
        let body = self.check(body)?;
        self.expect_complete(&value)?;
        self.let_node(id, value, body, span)
    }

    pub(super) fn let_node(&self, id: VarId, value: Node, body: Node, span: Span) -> Fallible<Node> {
        self.expect_plain(&body)?;
        let ty = body.ty.clone();
        self.node(Kind::Let(id, value, body), ty, span)
    }

    pub(super) fn binder(
        &mut self,
        binder: Binder,
        decls: &[syntax::Decl<'s>],
        body: &Expr<'s>,
        span: Span,
    ) -> Fallible<Node> {
        let count = decls.iter().map(|decl| decl.names.len()).sum();
        limits::ensure_variables(count, span)?;
        let mut checked = Vec::with_capacity(decls.len());
        for decl in decls {
            let bound = self.tolerant(decl.bound.span, |it| {
                it.relation(decl.bound).and_then(|bound| it.declared(bound))
            })?;
            let is_first_order = matches!(bound.kind, Kind::Unary(UnaryOp::Of(Multiplicity::One), _));
            let refusal = match binder {
                _ if bound.ty.is_nothing() => None,
                _ if decl.is_definition() => Some("only a field can be declared with `=`"),
                _ if decl.is_variable => Some("only a signature or a field can be `var`"),
                Binder::Sum | Binder::Comprehension if !is_first_order => {
                    Some("the variables of a comprehension or a sum range over single atoms")
                }
                _ => None,
            };
            if let Some(message) = refusal {
                return Err(Diagnostic::error(DiagnosticKind::Type, bound.span, message));
            }
            if count == 1
                && is_first_order
                && matches!(binder, Binder::All | Binder::Some | Binder::Comprehension)
                && let Some(atoms) = self.meta_atoms(&bound.ty)
            {
                return self.unroll(binder, (decl.names[0], &bound), &atoms, body, span);
            }
            checked.push(self.declare(decl, bound)?);
        }
        let body = if binder == Binder::Sum { self.integer(body) } else { self.formula(body) };
        checked.iter().try_for_each(|decl| self.expect_complete(&decl.bound))?;
        let body = body?;
        let ty = match binder {
            Binder::Sum => Type::number(),
            Binder::Comprehension => {
                limits::ensure(count, limits::ARITY, "columns in a relation", span)?;
                let columns = Decl::each(&checked).map(|(_, bound)| bound.ty.clone());
                columns.reduce(|a, b| self.types.product(&a, &b)).unwrap_or_default()
            }
            _ => Type::formula(),
        };
        self.node(Kind::Bind(binder, checked, body), ty, span)
    }

    pub(crate) fn integer(&mut self, expr: &Expr<'s>) -> Fallible<Node> {
        let node = self.check(expr)?;
        self.expect_plain(&node)?;
        self.expect_int(&node)?;
        let node = self.settle(&node, &Type::number())?;
        self.expect_int(&node)?;
        Ok(node)
    }

    /// The atoms of a set that holds nothing but meta signatures.
    fn meta_atoms(&self, ty: &Type) -> Option<Vec<SigId>> {
        let roots = self.program.meta.map(|meta| [meta.sigs, meta.fields])?;
        let is_meta = |sig| roots.iter().any(|&root| self.program.hierarchy.is_within(sig, root));
        let atoms = roots.iter().flat_map(|&root| self.program[root].extensions.iter().copied());
        let atoms = atoms.filter(|&atom| self.types.overlap(&self.program[atom].ty, ty));
        (ty.has_tuples() && ty.rows().iter().all(|row| is_meta(row[0]))).then(|| atoms.collect())
    }

    /// Checks the body once for each meta atom, because `value` has another type in each.
    fn unroll(
        &mut self,
        binder: Binder,
        (name, bound): (Name<'s>, &Node),
        atoms: &[SigId],
        body: &Expr<'s>,
        span: Span,
    ) -> Fallible<Node> {
        let (none, is_set) = (self.sig(SigId::NONE, span)?, binder == Binder::Comprehension);
        let mut parts = Vec::from_iter(is_set.then(|| none.clone()));
        for &atom in atoms.iter().rev() {
            let atom = self.sig(atom, span)?;
            self.bind(name, atom.clone());
            let holds = self.formula(body)?;
            let is_member = self.binary(BinaryOp::Is(Comparison::In), atom.clone(), bound.clone(), span)?;
            let part = match binder {
                Binder::All => self.binary(BinaryOp::Implies, is_member, holds, span)?,
                _ => self.list(ListOp::And, vec![is_member, holds], span)?,
            };
            parts.push(if is_set { self.conditional([part, atom, none.clone()], span)? } else { part });
        }
        let op = match binder {
            Binder::All => ListOp::And,
            Binder::Some => ListOp::Or,
            _ => ListOp::Union,
        };
        let whole = self.list(op, parts, span)?;
        let ty = whole.ty.clone();
        self.node(Kind::Unrolled(whole), ty, span)
    }
}
