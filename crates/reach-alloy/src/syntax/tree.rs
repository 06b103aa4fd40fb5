//! The syntax tree. It owns nothing, so dropping its arena frees it.

use reach_ast::{CommandKind, Multiplicity, Span, Steps};

use super::{BinaryOp, Binder, Constant, ListOp, UnaryOp};

/// From the start of the earlier span to the end of the later. Of spans in two files, the first.
pub(crate) fn cover(a: Span, b: Span) -> Span {
    if a.file == b.file {
        Span { file: a.file, start: a.start.min(b.start), end: a.end.max(b.end) }
    } else {
        a
    }
}

/// A name, with its slashes and without spaces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'s> {
    pub(crate) text: &'s str,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr<'s> {
    pub(crate) kind: ExprKind<'s>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExprKind<'s> {
    /// Also `this`, `@name` and the built-in signatures.
    Name(&'s str),
    String(&'s str),
    Constant(Constant),
    Unary(UnaryOp, &'s Expr<'s>),
    Binary(BinaryOp, &'s Expr<'s>, &'s Expr<'s>),
    List(ListOp, &'s [&'s Expr<'s>]),
    If(&'s Expr<'s>, &'s Expr<'s>, &'s Expr<'s>),
    Let(&'s Name<'s>, &'s Expr<'s>, &'s Expr<'s>),
    Bind(Binder, &'s [Decl<'s>], &'s Expr<'s>),
    /// What a syntax error leaves out.
    Missing,
}

/// `var private disj a, b: disj bound`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decl<'s> {
    pub(crate) names: &'s [Name<'s>],
    pub(crate) bound: &'s Expr<'s>,
    pub(crate) is_variable: bool,
    pub(crate) is_private: bool,
    /// The `disj` before the names.
    pub(crate) is_disjoint: bool,
    /// The `disj` after the colon.
    pub(crate) has_disjoint_images: bool,
    pub(crate) span: Span,
}

impl Decl<'_> {
    /// Whether it has the form `name = value`.
    pub(crate) fn is_definition(&self) -> bool {
        matches!(self.bound.kind, ExprKind::Unary(UnaryOp::Exactly, _))
    }
}

/// The paragraphs of one file, each kind in the order written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct File<'s> {
    pub(crate) name: Option<Name<'s>>,
    pub(crate) parameters: &'s [Parameter<'s>],
    /// With those that `enum` and `seq` imply.
    pub(crate) opens: &'s [Open<'s>],
    pub(crate) sigs: &'s [Sig<'s>],
    pub(crate) functions: &'s [Function<'s>],
    pub(crate) macros: &'s [Macro<'s>],
    pub(crate) facts: &'s [Block<'s>],
    pub(crate) assertions: &'s [Block<'s>],
    pub(crate) commands: &'s [Command<'s>],
    /// Whether a name holds `$`, which brings the meta signatures into being.
    pub(crate) uses_meta: bool,
    pub(crate) paragraphs: &'s [Paragraph],
    /// The names whose declarations syntax errors may have spoilt.
    pub(crate) lost: &'s [&'s str],
    /// Whether one has spoilt an `open` or the `module` line.
    pub(crate) has_lost_module: bool,
}

impl File<'_> {
    /// The paragraph in which a span starts, or else the one before it.
    pub(crate) fn paragraph_at(&self, span: Span) -> Option<Paragraph> {
        self.paragraphs[..self.paragraphs.partition_point(|it| it.span.start <= span.start)].last().copied()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Paragraph {
    pub(crate) span: Span,
    /// Whether it has a syntax error.
    pub(crate) is_broken: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) is_exact: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Open<'s> {
    pub(crate) path: Name<'s>,
    pub(crate) arguments: &'s [Name<'s>],
    pub(crate) alias: Option<Name<'s>>,
    pub(crate) is_private: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sig<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) parents: Parents<'s>,
    pub(crate) qualifiers: Qualifiers,
    pub(crate) fields: &'s [Decl<'s>],
    pub(crate) fact: Option<&'s Expr<'s>>,
    /// From the qualifiers to the parents.
    pub(crate) head: Span,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Qualifiers {
    pub(crate) multiplicity: Multiplicity,
    pub(crate) is_abstract: bool,
    pub(crate) is_variable: bool,
    pub(crate) is_private: bool,
    pub(crate) is_enum: bool,
    pub(crate) is_meta: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Parents<'s> {
    None,
    Extends(Name<'s>),
    Subset { of: &'s [Name<'s>], is_exact: bool },
}

/// A function, or a predicate if it has no result. A receiver is the first parameter, named `this`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Function<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) parameters: &'s [Decl<'s>],
    pub(crate) result: Option<&'s Expr<'s>>,
    pub(crate) body: &'s Expr<'s>,
    pub(crate) is_private: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Macro<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) parameters: &'s [Name<'s>],
    pub(crate) body: &'s Expr<'s>,
    pub(crate) is_private: bool,
    /// From `let` to the end of the body.
    pub(crate) span: Span,
}

/// A fact or an assertion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block<'s> {
    pub(crate) keyword: Span,
    pub(crate) name: Option<Name<'s>>,
    pub(crate) body: &'s Expr<'s>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Command<'s> {
    pub(crate) kind: CommandKind,
    pub(crate) label: Option<Name<'s>>,
    pub(crate) target: Target<'s>,
    pub(crate) scope: Scope<'s>,
    pub(crate) expect: Option<bool>,
    /// Whether `=>` ties it to the command before, whose place it takes.
    pub(crate) is_follow_up: bool,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target<'s> {
    Named(Name<'s>),
    Block(&'s Expr<'s>),
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scope<'s> {
    pub(crate) overall: Option<u32>,
    pub(crate) bit_width: Option<u32>,
    pub(crate) sequence_length: Option<u32>,
    pub(crate) steps: Option<Steps>,
    pub(crate) sigs: &'s [SigScope<Name<'s>>],
    /// From `for` on.
    pub(crate) span: Option<Span>,
}

/// The scope of a signature, which is a name until it has been looked up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SigScope<S> {
    pub(crate) sig: S,
    pub(crate) atoms: u32,
    pub(crate) is_exact: bool,
    /// Whether it is a range such as `2..5`.
    pub(crate) grows: bool,
    pub(crate) span: Span,
}
