//! What expressions, integers and formulas have in common: a shared node that knows its free variables.

use std::sync::Arc;

use crate::Var;

/// A range of bytes in one source file. The front end that made it knows which file the number names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The file's number.
    pub file: u32,
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

/// Runs one step of a recursion over terms, on a fresh stack segment when the current one is nearly used up.
///
/// Terms may nest without limit, so every recursive pass over them goes through here.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, step)
}

pub(crate) trait Kind {
    /// Any kind without children.
    const LEAF: Self;

    /// Whether this is a prime or a temporal operator, or an operand has one.
    fn is_temporal(&self) -> bool;
}

pub(crate) struct Node<K: Kind> {
    pub(crate) kind: K,
    /// Zero for integers and formulas.
    pub(crate) arity: u32,
    /// Sorted, without repeats.
    pub(crate) free: Box<[Var]>,
    pub(crate) is_temporal: bool,
    pub(crate) span: Option<Span>,
}

impl<K: Kind> Node<K> {
    pub(crate) fn new(kind: K, arity: u32, free: Box<[Var]>) -> Arc<Self> {
        Arc::new(Self { is_temporal: kind.is_temporal(), kind, arity, free, span: None })
    }

    pub(crate) fn locate(node: &mut Arc<Self>, span: Span) {
        if let Some(node) = Arc::get_mut(node) {
            node.span.get_or_insert(span);
        }
    }
}

impl<K: Kind> Drop for Node<K> {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, K::LEAF);
        with_stack(|| drop(kind));
    }
}

/// Gives a term type the methods that only read its node.
macro_rules! node_methods {
    ($term:ident, $kind:ident) => {
        impl $term {
            /// The operator at the root, and its operands.
            pub fn kind(&self) -> &$kind {
                &self.0.kind
            }

            /// Where the term stands in a source file, if it came from one.
            pub fn span(&self) -> Option<$crate::Span> {
                self.0.span
            }

            /// Records where the term stands. A term that is already placed or shared stays as it is.
            #[must_use]
            pub fn at(mut self, span: $crate::Span) -> Self {
                $crate::node::Node::locate(&mut self.0, span);
                self
            }

            /// This term, for the passes that treat all sorts alike.
            pub fn term(&self) -> $crate::Term<'_> {
                self.into()
            }
        }

        impl From<&$term> for $term {
            fn from(term: &$term) -> Self {
                term.clone()
            }
        }

        impl std::fmt::Debug for $term {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                $crate::with_stack(|| self.kind().fmt(f))
            }
        }
    };
}
pub(crate) use node_methods;
