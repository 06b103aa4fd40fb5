//! Signatures with their scopes.

use reach_ast::{Command, Model, ModelBuilder, Multiplicity, Sig, SigDecl, SigScope};

use super::source::Source;
use crate::candidates::family_values;
use crate::layout::Layout;

const MOST_ATOMS: usize = 4;
const MOST_VALUES: usize = 130;

pub(super) struct Hierarchy {
    pub(super) model: Model,
    /// A command with the scopes, and nothing else.
    pub(super) command: Command,
    pub(super) layout: Layout,
    /// The signature to put in a total order.
    pub(super) ordered: Option<Sig>,
    /// In how many ways the signatures can be filled.
    pub(super) values: usize,
}

impl Hierarchy {
    pub(super) fn new(source: &mut Source<'_>) -> Self {
        loop {
            if let Some(hierarchy) = Self::attempt(source) {
                return hierarchy;
            }
        }
    }

    fn attempt(source: &mut Source<'_>) -> Option<Self> {
        let command = Command::run("goal", true).with_scope(source.pick(&[2, 3, 2, 3, 3, 1, 4]));
        let mut draft = Draft { builder: ModelBuilder::new(), command, ordered: None };
        // The names do not sort in the order of declaration.
        for name in &["B", "A", "C"][..source.pick(&[1, 2, 1, 2, 3])] {
            if source.one_in(14) {
                draft.enumeration(source, name);
            } else {
                draft.sig(source, SigDecl::new(*name));
            }
        }
        let Draft { builder, mut command, ordered } = draft;
        let model = builder.build().ok()?;
        let roots = || model.sigs().filter(|&sig| model[sig].is_top_level());
        let has_scope = |sig| command.scope.sigs.iter().any(|scope| scope.sig == sig);
        if roots().all(has_scope) && source.one_in(2) {
            command.scope.overall = None;
        }

        let layout = Layout::new(&model, &command);
        let is_small = layout.scopes.iter().all(|&scope| scope <= MOST_ATOMS);
        if !is_small || ordered.is_some_and(|sig| layout.scopes[sig.index()] == 0) {
            return None;
        }
        let values = roots().map(|sig| family_values(&model, &layout, sig).len()).product();
        (values <= MOST_VALUES).then_some(Self { model, command, layout, ordered, values })
    }
}

struct Draft {
    builder: ModelBuilder,
    command: Command,
    ordered: Option<Sig>,
}

impl Draft {
    fn enumeration(&mut self, source: &mut Source<'_>, name: &str) {
        let mut decl = SigDecl::new(name).abstracted();
        decl.is_enum = true;
        let sig = self.builder.sig(decl);
        for number in (0..=source.below(3)).rev() {
            self.builder.sig(SigDecl::new(format!("{name}{number}")).extends(sig).one());
        }
        if self.ordered.is_none() {
            self.ordered = Some(sig);
        }
    }

    /// Adds a signature with its extensions. The length of a name is its depth in the hierarchy.
    fn sig(&mut self, source: &mut Source<'_>, mut decl: SigDecl) {
        let name = decl.name.clone();
        let extensions = match name.len() {
            1 => source.pick(&[0, 0, 0, 0, 1, 2, 2, 3]),
            2 => source.pick(&[0, 0, 0, 0, 0, 0, 1, 2]),
            _ => 0,
        };
        decl.is_abstract = source.one_in(if extensions > 0 { 2 } else { 12 });
        if source.one_in(if decl.is_top_level() { 4 } else { 2 }) {
            decl.multiplicity = source.multiplicity();
        }
        let (multiplicity, is_top_level) = (decl.multiplicity, decl.is_top_level());
        let is_ordered = self.ordered.is_none() && multiplicity == Multiplicity::Set && source.one_in(10);
        decl.has_exact_scope = is_ordered;
        let sig = self.builder.sig(decl);
        if is_ordered {
            self.ordered = Some(sig);
        }

        if source.one_in(3) {
            let atoms = match multiplicity {
                Multiplicity::One | Multiplicity::Lone => 1,
                Multiplicity::Some => source.pick(&[1, 2, 3]),
                Multiplicity::Set if is_top_level => source.pick(&[1, 2, 3, 2, 3, 4, 0]),
                Multiplicity::Set => source.pick(&[1, 2, 1, 2, 0]),
            };
            let scope = if source.one_in(3) { SigScope::exactly } else { SigScope::at_most };
            self.command.scope.sigs.push(scope(atoms, sig));
        }
        for number in (0..extensions).rev() {
            self.sig(source, SigDecl::new(format!("{name}{number}")).extends(sig));
        }
    }
}
