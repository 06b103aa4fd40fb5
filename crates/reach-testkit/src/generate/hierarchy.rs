//! Signatures with their scopes.

use reach_ast::{Command, Model, ModelBuilder, Multiplicity, Sig, SigDecl, SigScope};

use crate::Dice;
use crate::candidates::family_values;
use crate::layout::AtomCounts;

const MOST_ATOMS: usize = 4;
const MOST_VALUES: usize = 130;
const MOST_TEMPORAL_VALUES: usize = 60;

pub(super) struct Hierarchy {
    pub(super) model: Model,
    /// A command with the scopes, and nothing else.
    pub(super) command: Command,
    pub(super) layout: AtomCounts,
    /// The signature to put in a total order.
    pub(super) ordered: Option<Sig>,
    /// In how many ways the signatures can be filled.
    pub(super) values: usize,
}

impl Hierarchy {
    /// `None` if what is drawn is of no use.
    pub(super) fn attempt(dice: &mut Dice, is_temporal: bool) -> Option<Self> {
        let scope = dice.pick(if is_temporal { &[1, 2, 2, 2, 2, 3, 3] } else { &[2, 3, 2, 3, 3, 1, 4] });
        let command = Command::run("goal", true).with_scope(scope);
        let mut draft = Draft { builder: ModelBuilder::new(), command, ordered: None, is_temporal };
        // The names do not sort in the order of declaration.
        for name in &["B", "A", "C"][..dice.pick(&[1, 2, 1, 2, 3])] {
            if dice.one_in(14) {
                draft.enumeration(dice, name);
            } else {
                draft.sig(dice, SigDecl::new(*name));
            }
        }
        let Draft { builder, mut command, ordered, .. } = draft;
        let model = builder.build().ok()?;
        let roots = || model.sigs().filter(|&sig| model[sig].is_top_level());
        let has_scope = |sig| command.scope.sigs.iter().any(|scope| scope.sig == sig);
        if roots().all(has_scope) && dice.one_in(2) {
            command.scope.overall = None;
        }

        let layout = AtomCounts::new(&model, &command);
        let is_small = layout.scopes.iter().all(|&scope| scope <= MOST_ATOMS);
        if !is_small || ordered.is_some_and(|sig| layout.scopes[sig.index()] == 0) {
            return None;
        }
        let presences =
            |root: Sig| if model[root].is_variable { 1 << layout.scopes[root.index()] } else { 1 };
        let values = roots().map(|sig| family_values(&model, &layout, sig).len() * presences(sig)).product();
        let most = if is_temporal { MOST_TEMPORAL_VALUES } else { MOST_VALUES };
        (values <= most).then_some(Self { model, command, layout, ordered, values })
    }
}

struct Draft {
    builder: ModelBuilder,
    command: Command,
    ordered: Option<Sig>,
    is_temporal: bool,
}

impl Draft {
    fn enumeration(&mut self, dice: &mut Dice, name: &str) {
        let mut decl = SigDecl::new(name).abstracted();
        decl.is_enum = true;
        let sig = self.builder.sig(decl);
        for number in (0..=dice.below(3)).rev() {
            self.builder.sig(SigDecl::new(format!("{name}{number}")).extends(sig).one());
        }
        self.ordered.get_or_insert(sig);
    }

    /// Adds a signature with its extensions. The length of a name is its depth in the hierarchy.
    fn sig(&mut self, dice: &mut Dice, mut decl: SigDecl) {
        let name = decl.name.clone();
        let extensions = match name.len() {
            1 => dice.pick(&[0, 0, 0, 0, 1, 2, 2, 3]),
            2 => dice.pick(&[0, 0, 0, 0, 0, 0, 1, 2]),
            _ => 0,
        };
        decl.is_abstract = dice.one_in(if extensions > 0 { 2 } else { 12 });
        if dice.one_in(if decl.is_top_level() { 4 } else { 2 }) {
            decl.multiplicity = dice.multiplicity();
        }
        let (multiplicity, is_top_level) = (decl.multiplicity, decl.is_top_level());
        let is_variable = self.is_temporal && dice.one_in(2);
        decl.is_variable = is_variable;
        let is_ordered =
            self.ordered.is_none() && !is_variable && multiplicity == Multiplicity::Set && dice.one_in(10);
        decl.has_exact_scope = is_ordered;
        let sig = self.builder.sig(decl);
        if is_ordered {
            self.ordered = Some(sig);
        }

        if dice.one_in(3) && (is_top_level || !is_variable) {
            let atoms = match multiplicity {
                Multiplicity::One | Multiplicity::Lone => 1,
                Multiplicity::Some => dice.pick(&[1, 2, 3]),
                Multiplicity::Set if is_top_level => dice.pick(&[1, 2, 3, 2, 3, 4, 0]),
                Multiplicity::Set => dice.pick(&[1, 2, 1, 2, 0]),
            };
            let scope = if dice.one_in(3) && !is_variable { SigScope::exactly } else { SigScope::at_most };
            self.command.scope.sigs.push(scope(atoms, sig));
        }
        for number in (0..extensions).rev() {
            self.sig(dice, SigDecl::new(format!("{name}{number}")).extends(sig));
        }
    }
}
