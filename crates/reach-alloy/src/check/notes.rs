//! What the checks find out about each name, kept for an [`Analysis`](crate::Analysis).
//!
//! While notes are taken, an expression with an error becomes a `Failed` node, so that its neighbours are checked too.

use std::cell::RefMut;

use reach_ast::Span;
use rustc_hash::FxHashMap;

use super::Checker;
use crate::diagnostic::Fallible;
use crate::syntax::{BinaryOp, Expr, ExprKind, Name};
use crate::typed::{Kind, Node};
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind};

/// A declaration goes by the span of its name.
#[derive(Default)]
pub(crate) struct Notes {
    pub(crate) uses: FxHashMap<Span, Use>,
    /// The type of each local name.
    pub(crate) variables: FxHashMap<Span, Type>,
    /// The errors of this paragraph, with those that the first one hides.
    pub(crate) errors: Vec<Diagnostic>,
    /// Where in the root file a name is to be completed.
    pub(super) cursor: Option<u32>,
    /// The declarations that fit there.
    pub(crate) offers: Vec<Span>,
    /// The operands so far of the expressions that are being checked.
    operands: Vec<Node>,
}

impl Notes {
    pub(crate) fn with_cursor(cursor: u32) -> Self {
        Self { cursor: Some(cursor), ..Self::default() }
    }
}

/// A name in an expression.
#[derive(Default)]
pub(crate) struct Use {
    /// The meanings of an overloaded name, of which the downward pass keeps one.
    rivals: Vec<Span>,
    /// A macro or a module with parameters is checked more than once, and may give a name several.
    pub(crate) meanings: Vec<Span>,
}

impl Use {
    fn add(&mut self, meaning: Span) {
        if !self.meanings.contains(&meaning) {
            self.meanings.push(meaning);
        }
    }
}

impl<'s> Checker<'_, 's> {
    pub(super) fn notes(&self) -> Option<RefMut<'_, Notes>> {
        self.session.notes.as_ref().map(|notes| notes.borrow_mut())
    }

    /// Takes note of all that a name may mean.
    pub(super) fn note(&self, name: Name<'_>, meanings: impl IntoIterator<Item = Span>) {
        let Some(mut notes) = self.notes() else { return };
        let (entry, mut rivals) = (notes.uses.entry(name.span).or_default(), Vec::from_iter(meanings));
        rivals.dedup();
        match rivals[..] {
            [only] => entry.add(only),
            _ => entry.rivals = rivals,
        }
    }

    /// The place of the name that a meaning comes from, and of its declaration.
    pub(super) fn origin(&self, mut meaning: &Node) -> Option<(Span, Span)> {
        while let Kind::Binary(BinaryOp::Join, _, callee) = &meaning.kind {
            meaning = callee;
        }
        match &meaning.kind {
            Kind::Sig(sig) => Some((meaning.span, self.program[*sig].span?)),
            Kind::Field(field) => Some((meaning.span, self.program[*field].span)),
            Kind::Call(call) => Some((call.name, self.program[call.function].span)),
            _ => None,
        }
    }

    /// Resolves a tree for good.
    pub(super) fn settle(&self, node: &Node, relevant: &Type) -> Fallible<Node> {
        let resolved = self.resolve(node, relevant)?;
        let Some(mut notes) = self.notes().filter(|_| node.is_ambiguous) else { return Ok(resolved) };
        // What a binder holds has been settled already.
        for part in resolved.descendants_but(|part| matches!(part.kind, Kind::Bind(..))) {
            if !matches!(part.kind, Kind::Binary(..))
                && let Some((name, meaning)) = self.origin(part)
                && let Some(entry) = notes.uses.get_mut(&name).filter(|entry| entry.rivals.contains(&meaning))
            {
                entry.add(meaning);
            }
        }
        Ok(resolved)
    }

    /// Runs a step that makes a node. While notes are taken, only a limit makes it fail.
    pub(crate) fn tolerant(
        &mut self,
        span: Span,
        step: impl FnOnce(&mut Self) -> Fallible<Node>,
    ) -> Fallible<Node> {
        let Some(mark) = self.notes().map(|notes| notes.operands.len()) else { return step(self) };
        let node = step(self);
        let operands = self.notes().map(|mut notes| notes.operands.split_off(mark)).unwrap_or_default();
        let node = match node {
            Err(error) if error.kind() != DiagnosticKind::Limit => {
                operands.iter().for_each(|operand| drop(self.settle(operand, &operand.ty)));
                self.notes().into_iter().for_each(|mut notes| notes.errors.push(error.clone()));
                self.node(Kind::Failed(error), Type::default(), span)?
            }
            node => node?,
        };
        self.notes()
            .into_iter()
            .for_each(|mut notes| notes.operands.extend(node.is_ambiguous.then(|| node.clone())));
        Ok(node)
    }

    /// Takes notes on a body whose parameters have these types, or else unknown ones. It has no say in the errors.
    pub(crate) fn skim(
        mut self,
        parameters: impl Iterator<Item = (Name<'s>, Option<&'s Expr<'s>>)>,
        mut bodies: impl Iterator<Item = &'s Expr<'s>>,
    ) -> Fallible<()> {
        for (name, bound) in parameters {
            let missing = Expr { kind: ExprKind::Missing, span: name.span };
            let bound = self.tolerant(name.span, |it| it.relation(bound.unwrap_or(&missing)))?;
            self.bind_like(name, self.session.fresh_variable(), &bound, &bound.ty.relation())?;
        }
        bodies.try_for_each(|body| self.tolerant(body.span, |it| it.value(body)).map(drop))
    }
}
