//! Expressions, integers, formulas, bounds and declarations: one definition, since each holds the others.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::operators::{
    BinaryTemporal, Cardinality, IntComparison, IntOp, Multiplicity, Quantifier, SetOp, UnaryTemporal,
};
use super::{Node, Span, Term, with_stack};
use crate::{Field, Sig};

/// Gives a term type the methods that only read its node.
macro_rules! node_methods {
    ($term:ident, $kind:ident, $sort:ident) => {
        impl $term {
            /// The operator at the root, and its operands.
            pub fn kind(&self) -> &$kind {
                &self.0.kind
            }

            /// Where the term stands in a source file, if it came from one.
            pub fn span(&self) -> Option<Span> {
                self.0.span
            }

            /// Records where the term stands. A term that is already placed or shared stays as it is.
            #[must_use]
            pub fn at(mut self, span: Span) -> Self {
                Node::locate(&mut self.0, span);
                self
            }

            /// This term, for the passes that treat all sorts alike.
            pub fn term(&self) -> Term<'_> {
                Term::$sort(self)
            }
        }

        impl<'a> From<&'a $term> for Term<'a> {
            fn from(term: &'a $term) -> Self {
                term.term()
            }
        }

        impl From<&$term> for $term {
            fn from(term: &$term) -> Self {
                term.clone()
            }
        }

        impl std::fmt::Debug for $term {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                with_stack(|| self.kind().fmt(f))
            }
        }
    };
}

/// A term whose value is a set of tuples, all of one arity. [`Relational`](crate::Relational) has its operators.
#[derive(Clone)]
pub struct Expr(pub(crate) Arc<Node<ExprKind>>);

node_methods!(Expr, ExprKind, Expr);

/// The root of an [`Expr`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ExprKind {
    /// The atoms of a signature, its extensions' included.
    Sig(Sig),
    /// A field, its owner in the first column.
    Field(Field),
    /// A variable.
    Var(Var),
    /// `none`: the empty set, with one column.
    None,
    /// `univ`: the atoms of every signature, the integers and the strings.
    Univ,
    /// `iden`: each atom of `univ` paired with itself.
    Iden,
    /// `Int`: every integer of the bit width.
    Ints,
    /// `seq/Int`: the integers from 0 up to, and without, the sequence length.
    SeqIndices,
    /// Each integer but the largest, paired with the next.
    Successor,
    /// `String`: every string in scope.
    Strings,
    /// One string, given without quotes or escapes.
    String(Arc<str>),
    /// The atom of the user's data that is written so, such as `ann` or `Node$2`.
    Atom(Arc<str>),
    /// `~r`.
    Transpose(Expr),
    /// `^r`.
    Closure(Expr),
    /// `a + b + ...`, with at least one operand.
    Union(Vec<Expr>),
    /// Any other operator on two relations.
    Binary(SetOp, Expr, Expr),
    /// `condition => a else b`.
    If(Formula, Expr, Expr),
    /// `{ x: A, y: B | formula }`. Each variable ranges over single atoms.
    Comprehension(Vec<Decl>, Formula),
    /// The atom that stands for an integer. It is empty when the bit width is 0.
    Int(IntExpr),
    /// `r'`: the value in the next state.
    Prime(Expr),
}

/// A term whose value is a two's-complement integer of the command's bit width.
///
/// It has the operators `+`, `-`, `*`, `/` and `%`, and converts from `i32`.
#[derive(Clone)]
pub struct IntExpr(pub(crate) Arc<Node<IntKind>>);

node_methods!(IntExpr, IntKind, Int);

/// The root of an [`IntExpr`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum IntKind {
    /// A literal, wrapped to the bit width.
    Literal(i32),
    /// The smallest integer of the bit width.
    Min,
    /// The largest integer of the bit width.
    Max,
    /// `#relation`.
    Count(Expr),
    /// The sum of the integers in a set; its other atoms add nothing.
    Sum(Expr),
    /// `sum x: A, y: B | value`. Each variable ranges over single tuples.
    SumOver(Vec<Decl>, IntExpr),
    /// An operator on two integers.
    Binary(IntOp, IntExpr, IntExpr),
    /// `condition => a else b`.
    If(Formula, IntExpr, IntExpr),
}

/// A term that is true or false. It has the operators `!`, `&` and `|`.
#[derive(Clone)]
pub struct Formula(pub(crate) Arc<Node<FormulaKind>>);

node_methods!(Formula, FormulaKind, Formula);

/// The root of a [`Formula`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum FormulaKind {
    /// True or false.
    Constant(bool),
    /// `not f`.
    Not(Formula),
    /// All of these; true if there are none.
    And(Vec<Formula>),
    /// Any of these; false if there are none.
    Or(Vec<Formula>),
    /// `a implies b`.
    Implies(Formula, Formula),
    /// `a iff b`.
    Iff(Formula, Formula),
    /// `relation in bound`.
    Within(Expr, Bound),
    /// `a = b`.
    Equal(Expr, Expr),
    /// `no r`, `lone r`, `one r` or `some r`.
    Cardinality(Cardinality, Expr),
    /// A comparison of integers.
    Compare(IntComparison, IntExpr, IntExpr),
    /// `all decls | body` or `some decls | body`.
    Quantified(Quantifier, Vec<Decl>, Formula),
    /// `next` chains the atoms of `set` into one line that starts at `first`:
    ///
    /// ```text
    /// set in first.*next and no next.first
    /// all e: set | (e = first or one next.e) and (e = set - next.set or one e.next) and e not in e.^next
    /// ```
    ///
    /// As a fact on a signature of exact scope and two fields of a `one` signature, it costs no search.
    TotalOrder {
        /// The ordered atoms.
        set: Expr,
        /// The first of them.
        first: Expr,
        /// From each to the one after it.
        next: Expr,
    },
    /// `always f`, `once f` and the like.
    UnaryTemporal(UnaryTemporal, Formula),
    /// `a until b`, `a since b` and the like.
    BinaryTemporal(BinaryTemporal, Formula, Formula),
}

/// The values that a field or a variable may take.
///
/// A bare relation converts as in an Alloy declaration: to `one` if it has one column, and to `set` otherwise.
#[derive(Clone, Debug)]
pub enum Bound {
    /// A subset of the relation, with this many tuples.
    Of(Multiplicity, Expr),
    /// The relation itself.
    Exactly(Expr),
    /// A subset of a product, with multiplicities on the arrow.
    Arrow(Arc<Arrow>),
}

/// `left m -> n right`: each tuple of `left` maps to `n` tuples of `right`, and `m` map to each one of `right`.
///
/// The image of each tuple must also lie within the bound on the other side. As in Alloy, "each tuple" of a side
/// with several columns means each tuple that, taken alone, lies within that side's bound.
#[derive(Debug)]
#[non_exhaustive]
pub struct Arrow {
    /// The left side. A side with no multiplicities of its own is `Bound::Of(Multiplicity::Set, _)`.
    pub left: Bound,
    /// The `m`.
    pub left_multiplicity: Multiplicity,
    /// The `n`.
    pub right_multiplicity: Multiplicity,
    /// The right side.
    pub right: Bound,
    /// Whether this is `seq`: the integers in the first column also run from 0 without a gap.
    pub is_sequence: bool,
    pub(super) product: Expr,
}

/// A variable with the values it ranges over: `x: one Node`, or `s: set Node`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decl {
    /// The variable.
    pub var: Var,
    /// The name as written.
    pub name: Arc<str>,
    /// The predicate or function that it was written in. A witness is called `$owner_name`, and without an owner
    /// it takes the command's name.
    pub owner: Option<Arc<str>>,
    /// The values. It may mention the variables declared before this one.
    pub bound: Bound,
    /// Where it is declared.
    pub span: Option<Span>,
}

/// A variable that stands for a relation. Its name is in its [`Decl`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    id: u64,
    arity: u32,
}

impl Var {
    /// A variable distinct from every other one.
    pub fn fresh(arity: u32) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), arity }
    }

    /// The number of columns in its value.
    pub fn arity(self) -> u32 {
        self.arity
    }
}
