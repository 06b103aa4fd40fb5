//! Everything that a model declares, checked. It outlives the syntax tree.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use indexmap::IndexMap;
use reach_ast::{CommandKind, Span};
use rustc_hash::FxBuildHasher;

use crate::ids::{AssertionId, FieldId, FunctionId, MacroId, ModuleId, SigId, VarId};
use crate::syntax::{Dialect, Qualifiers, SigScope};
use crate::typed::{Decl, Node};
use crate::types::{Hierarchy, Type};

pub(crate) type Table<T> = IndexMap<Arc<str>, T, FxBuildHasher>;

#[derive(Default)]
pub(crate) struct Program {
    /// With the copies that were merged into others, to which nothing refers.
    pub(crate) modules: Vec<Module>,
    /// The modules in use, depth first from the root.
    pub(crate) reachable: Vec<ModuleId>,
    pub(crate) sigs: Vec<Sig>,
    pub(crate) hierarchy: Hierarchy,
    /// Each after those that its bound names.
    pub(crate) fields: Vec<Field>,
    pub(crate) functions: Vec<Function>,
    pub(crate) macros: Vec<Macro>,
    pub(crate) assertions: Vec<Assertion>,
    pub(crate) facts: Vec<Fact>,
    pub(crate) commands: Vec<Command>,
    pub(crate) meta: Option<Meta>,
    pub(crate) dialect: Dialect,
    /// Whether any signature or field is `var`.
    pub(crate) has_variables: bool,
    /// How many variables it declares.
    pub(crate) variables: u32,
}

macro_rules! tables {
    ($($id:ident: $item:ident in $list:ident),*) => {$(
        impl $item {
            pub(crate) fn add_to(self, program: &mut Program) -> $id {
                program.$list.push(self);
                $id(program.$list.len() as u32 - 1)
            }
        }

        impl Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.index()]
            }
        }

        impl IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.index()]
            }
        }
    )*};
}

tables!(
    ModuleId: Module in modules,
    SigId: Sig in sigs,
    FieldId: Field in fields,
    FunctionId: Function in functions,
    MacroId: Macro in macros,
    AssertionId: Assertion in assertions
);

/// One file with one choice of parameters.
#[derive(Default)]
pub(crate) struct Module {
    /// The aliases that lead to it from the root, with a slash after each.
    pub(crate) prefix: String,
    /// By alias.
    pub(crate) imports: Table<Import>,
    pub(crate) parameters: Table<SigId>,
    pub(crate) names: Table<Entry>,
    pub(crate) sigs: Vec<SigId>,
    /// The modules whose names it may use without an alias, itself first.
    pub(crate) visible: Vec<ModuleId>,
}

impl Module {
    pub(crate) fn entry(&mut self, name: &str) -> &mut Entry {
        self.names.entry(name.into()).or_default()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Import {
    pub(crate) module: ModuleId,
    pub(crate) is_private: bool,
}

/// All that one module declares under one name.
#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) sig: Option<SigId>,
    pub(crate) fields: Vec<FieldId>,
    pub(crate) functions: Vec<FunctionId>,
    pub(crate) definition: Option<MacroId>,
    pub(crate) assertion: Option<AssertionId>,
}

#[derive(Default)]
pub(crate) struct Sig {
    pub(crate) name: Arc<str>,
    pub(crate) module: ModuleId,
    pub(crate) span: Option<Span>,
    pub(crate) extent: Option<Span>,
    pub(crate) qualifiers: Qualifiers,
    pub(crate) has_exact_scope: bool,
    /// What it extends: `univ` for a top-level signature, and nothing for a subset.
    pub(crate) parent: Option<SigId>,
    /// What it is a subset of.
    pub(crate) supersets: Vec<SigId>,
    pub(crate) equals_supersets: bool,
    pub(crate) extensions: Vec<SigId>,
    pub(crate) fields: Vec<FieldId>,
    pub(crate) ty: Type,
}

impl Sig {
    pub(crate) fn new(name: &str, module: ModuleId, span: Option<Span>, qualifiers: Qualifiers) -> Self {
        Self { name: name.into(), module, span, extent: span, qualifiers, ..Self::default() }
    }
}

pub(crate) struct Field {
    pub(crate) name: Arc<str>,
    pub(crate) owner: SigId,
    pub(crate) span: Span,
    pub(crate) extent: Span,
    pub(crate) this: VarId,
    pub(crate) bound: Node,
    pub(crate) ty: Type,
    pub(crate) is_variable: bool,
    pub(crate) is_private: bool,
}

pub(crate) struct Fact {
    pub(crate) body: Node,
    /// Whether it is part of a declaration, and so holds in every state.
    pub(crate) is_invariant: bool,
}

/// A function, or a predicate if it has no result.
pub(crate) struct Function {
    pub(crate) name: Arc<str>,
    pub(crate) span: Span,
    pub(crate) is_private: bool,
    pub(crate) parameters: Vec<Decl>,
    pub(crate) result: Option<Node>,
    /// A stand-in until every function has its signature.
    pub(crate) body: Node,
}

impl Function {
    /// Each parameter, with its type.
    pub(crate) fn typed_parameters(&self) -> impl Iterator<Item = (&crate::typed::Variable, &Type)> {
        Decl::each(&self.parameters).map(|(variable, bound)| (variable, &bound.ty))
    }

    pub(crate) fn parameter_count(&self) -> usize {
        self.parameters.iter().map(|decl| decl.variables.len()).sum()
    }
}

/// A macro is kept as a place in the source, and parsed again by whoever expands it.
pub(crate) struct Macro {
    pub(crate) name: Arc<str>,
    pub(crate) module: ModuleId,
    /// Of its name.
    pub(crate) place: Span,
    pub(crate) span: Span,
    pub(crate) parameter_count: usize,
    pub(crate) is_private: bool,
}

pub(crate) struct Assertion {
    pub(crate) span: Span,
    pub(crate) body: Node,
}

pub(crate) struct Command {
    pub(crate) name: String,
    pub(crate) kind: CommandKind,
    pub(crate) span: Option<Span>,
    pub(crate) parameters: Vec<Decl>,
    pub(crate) body: Node,
    pub(crate) scope: Scope,
    pub(crate) expect: Option<bool>,
    pub(crate) is_follow_up: bool,
}

#[derive(Default)]
pub(crate) struct Scope {
    /// All but the scopes of signatures.
    pub(crate) numbers: reach_ast::Scope,
    pub(crate) sigs: Vec<SigScope<SigId>>,
    pub(crate) span: Option<Span>,
}

/// `sig$` and `field$`.
#[derive(Clone, Copy)]
pub(crate) struct Meta {
    pub(crate) sigs: SigId,
    pub(crate) fields: SigId,
}

impl Program {
    /// The model's own signatures, in Alloy's order.
    pub(crate) fn reachable_sigs(&self) -> impl Iterator<Item = SigId> {
        self.reachable.iter().flat_map(|&module| self[module].sigs.iter().copied())
    }

    /// Adds a signature, under its name in its module.
    pub(crate) fn declare_sig(&mut self, sig: Sig) -> SigId {
        let (module, name, id) = (sig.module, sig.name.clone(), sig.add_to(self));
        self[module].entry(&name).sig = Some(id);
        self[module].sigs.push(id);
        id
    }

    pub(crate) fn add_invariant(&mut self, body: Node) {
        self.facts.push(Fact { body, is_invariant: true });
    }

    /// The name with its module's prefix.
    pub(crate) fn label(&self, sig: SigId) -> String {
        [self[self[sig].module].prefix.as_str(), &self[sig].name].concat()
    }

    /// Brings the hierarchy up to date with the signatures.
    pub(crate) fn index_sigs(&mut self) {
        self.hierarchy = Hierarchy::new(self.sigs.iter().map(|sig| sig.parent).collect());
    }

    /// A type as messages show it.
    pub(crate) fn describe(&self, ty: &Type) -> String {
        const SHOWN: usize = 6;
        let row = |row: &[SigId]| row.iter().map(|&sig| self.label(sig)).collect::<Vec<_>>().join(" -> ");
        let mut rows: Vec<String> = ty.rows().iter().take(SHOWN).map(|sigs| row(sigs)).collect();
        rows.extend((ty.rows().len() > SHOWN).then(|| "...".to_owned()));
        match (ty.is_formula, rows.is_empty()) {
            (true, true) => "a formula".to_owned(),
            (true, false) => format!("a formula or `{}`", rows.join(" + ")),
            (false, _) => format!("`{}`", rows.join(" + ")),
        }
    }
}
