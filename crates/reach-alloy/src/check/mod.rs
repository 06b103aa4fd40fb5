//! Names and types: from a syntax tree to a typed one.
//!
//! As in Alloy there are two passes. Going up, each name becomes a choice of all its meanings, and each operator
//! gets a type that bounds every one of them (`walk`, `names`, `calls`, `build`). Coming down, each choice keeps
//! the meaning that can contribute to its parent (`resolve`).

mod arithmetic;
mod binders;
mod build;
mod calls;
mod names;
mod notes;
mod offers;
mod resolve;
mod walk;
mod warnings;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

pub(crate) use arithmetic::in_body;
use bumpalo::Bump;
pub(crate) use notes::Notes;
use reach_ast::Span;
use rustc_hash::FxHashMap;
pub(crate) use warnings::{ignored_multiplicities, tidy, warnings};

use crate::diagnostic::Fallible;
use crate::ids::{MacroId, ModuleId, SigId, VarId};
use crate::program::Program;
use crate::syntax::Name;
use crate::typed::{Kind, Node};
use crate::types::{Algebra, Type};
use crate::{Source, limits, syntax};

/// The atoms of the user's data by name, each with a signature that holds it.
pub(crate) type Atoms = FxHashMap<Arc<str>, SigId>;

/// What all the checks of one model, or of one query, share.
pub(crate) struct Session<'s> {
    arena: &'s Bump,
    pub(crate) sources: &'s [Source],
    pub(crate) notes: Option<RefCell<Notes>>,
    /// What a name means that the model lacks.
    pub(crate) atoms: Option<&'s Atoms>,
    macros: RefCell<FxHashMap<MacroId, syntax::Macro<'s>>>,
    variables: Cell<u32>,
    terms: Cell<usize>,
    steps: Cell<usize>,
    depth: Cell<usize>,
}

impl<'s> Session<'s> {
    /// `variables` is how many the program has already.
    pub(crate) fn new(arena: &'s Bump, sources: &'s [Source], variables: u32) -> Self {
        let (macros, terms, steps, depth) = Default::default();
        Self {
            arena,
            sources,
            notes: None,
            atoms: None,
            macros,
            variables: Cell::new(variables),
            terms,
            steps,
            depth,
        }
    }

    pub(crate) fn is_built_in(&self, span: Span) -> bool {
        self.sources[span.file as usize].is_built_in()
    }

    pub(crate) fn fresh_variable(&self) -> VarId {
        VarId(self.variables.replace(self.variables.get() + 1))
    }

    pub(crate) fn checker<'p>(
        &'p self,
        program: &'p Program,
        module: ModuleId,
        place: Place,
    ) -> Checker<'p, 's> {
        let types = Algebra { hierarchy: &program.hierarchy, steps: &self.steps };
        let (locals, shadowed) = Default::default();
        Checker { program, session: self, types, module, place, locals, shadowed, macro_depth: 0 }
    }
}

/// Where an expression stands, which decides what its names may mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// In a fact, a body or a macro.
    Free,
    /// In the parameters or the result of a function.
    Signature,
    /// In the bound of a field of this signature.
    Field(SigId),
    /// In the value of a defined field of this signature.
    Definition(SigId),
    /// In the fact of this signature.
    SigFact(SigId),
}

/// Checks the expressions of one paragraph.
pub(crate) struct Checker<'p, 's> {
    program: &'p Program,
    session: &'p Session<'s>,
    pub(crate) types: Algebra<'p>,
    module: ModuleId,
    place: Place,
    /// Each with the place of its declaration.
    locals: FxHashMap<&'s str, (Node, Span)>,
    /// Each local in the order bound, with what the name meant before.
    shadowed: Vec<(&'s str, Option<(Node, Span)>)>,
    macro_depth: usize,
}

impl<'s> Checker<'_, 's> {
    /// Makes a name stand for a node.
    pub(crate) fn bind(&mut self, name: Name<'s>, node: Node) {
        if let Some(mut notes) = self.notes().filter(|_| name.text != "this") {
            let known = notes.variables.entry(name.span).or_default();
            *known = self.types.merge([known, &node.ty]);
        }
        self.shadowed.push((name.text, self.locals.insert(name.text, (node, name.span))));
    }

    /// Runs a step, and then forgets what it bound.
    fn scoped<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.shadowed.len();
        let result = step(self);
        for (name, before) in self.shadowed.drain(mark..).rev() {
            match before {
                Some(local) => self.locals.insert(name, local),
                None => self.locals.remove(name),
            };
        }
        result
    }

    /// Makes a node as it is given. Every node passes through here, and so through the limits.
    pub(crate) fn node(&self, kind: Kind, ty: Type, span: Span) -> Fallible<Node> {
        self.weighed(kind, ty, span, 0)
    }

    fn weighed(&self, kind: Kind, ty: Type, span: Span, penalty: u32) -> Fallible<Node> {
        let mut size = ty.rows().iter().map(|row| 3 + row.len()).sum::<usize>();
        kind.for_each_child(|_| size += 1);
        self.spend(1 + size / 16, span)?;
        limits::ensure(ty.longest_row(), limits::ARITY, "columns in a relation", span)?;
        let node = Node::new(kind, ty, span, penalty);
        limits::ensure(node.depth as usize, limits::DEPTH, "levels in an expression", span)?;
        Ok(node)
    }

    fn spend(&self, terms: usize, span: Span) -> Fallible<()> {
        let Session { terms: spent, steps, .. } = self.session;
        spent.set(spent.get() + terms);
        limits::ensure(spent.get(), limits::TERMS, "terms, with macros and overloaded names expanded", span)?;
        limits::ensure(steps.get(), limits::TYPE_STEPS, "comparisons of types", span)
    }
}
