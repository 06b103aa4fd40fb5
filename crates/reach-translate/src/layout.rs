//! How a solution reads as tuples.

use std::sync::Arc;

use reach_ast::{Field, Sig};
use reach_bounds::Tuple;
use reach_sat::{Kind, Var};

use crate::boolean::{Bit, Circuit, Gate, Matrix};

/// Something that has a value in a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// A signature, its extensions' atoms included.
    Sig(Sig),
    /// A field, its owner in the first column.
    Field(Field),
    /// A parameter of the command.
    Parameter(reach_ast::Var),
    /// The variable of an outermost existential quantifier, which may stand under `eventually` or `after`.
    Witness(reach_ast::Var),
}

impl From<Sig> for Subject {
    fn from(sig: Sig) -> Self {
        Self::Sig(sig)
    }
}

impl From<Field> for Subject {
    fn from(field: Field) -> Self {
        Self::Field(field)
    }
}

/// When a tuple is in a relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Presence {
    /// In every solution.
    Always,
    /// When this primary variable is true.
    When(Var),
    /// When any of these is, as with an atom that several extensions may hold.
    WhenAny(Box<[Var]>),
}

impl Presence {
    /// The primary variables that it depends on.
    pub fn vars(&self) -> &[Var] {
        match self {
            Self::Always => &[],
            Self::When(var) => std::slice::from_ref(var),
            Self::WhenAny(vars) => vars,
        }
    }

    /// Whether the tuple is there, given the values of the primary variables.
    #[inline]
    pub fn holds(&self, value: impl Fn(Var) -> bool) -> bool {
        match self {
            Self::Always => true,
            Self::When(var) => value(*var),
            Self::WhenAny(vars) => vars.iter().any(|&var| value(var)),
        }
    }

    /// Reads a bit that is true, an input or a disjunction of such bits.
    fn of(circuit: &Circuit, bit: Bit) -> Self {
        if let Gate::Input(number) = circuit.gate(bit.node()) {
            return Self::When(Var::new(number));
        }
        let (mut pending, mut vars) = (vec![bit.node()], Vec::new());
        while let Some(node) = pending.pop() {
            match circuit.gate(node) {
                Gate::Input(number) => vars.push(Var::new(number)),
                Gate::And(operands) => pending.extend(operands.iter().map(|operand| operand.node())),
                Gate::True | Gate::Choice(_) | Gate::Select(_) => {}
            }
        }
        if vars.is_empty() { Self::Always } else { Self::WhenAny(vars.into()) }
    }
}

/// A tuple that a relation may hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The tuple, packed as the bounds' universe packs it.
    pub tuple: Tuple,
    /// When the relation holds it.
    pub presence: Presence,
}

/// The value of one [`Subject`], in terms of the primary variables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    /// What it is the value of.
    pub subject: Subject,
    /// `Node`, `Node.link` or `$step_from`; unique in the layout.
    pub name: Arc<str>,
    /// The number of columns.
    pub arity: u32,
    /// The tuples that it may hold, ascending.
    pub entries: Vec<Entry>,
    /// Whether another state of a trace can give it another value.
    pub is_variable: bool,
}

impl Relation {
    pub(crate) fn new(subject: Subject, name: Arc<str>, matrix: &Matrix, circuit: &Circuit) -> Self {
        let entries =
            matrix.cells().iter().map(|&(tuple, bit)| Entry { tuple, presence: Presence::of(circuit, bit) });
        Self { subject, name, arity: matrix.arity, entries: entries.collect(), is_variable: false }
    }

    /// The tuples that it holds, given the values of the primary variables.
    pub fn tuples(&self, value: impl Fn(Var) -> bool) -> impl Iterator<Item = Tuple> {
        self.entries.iter().filter(move |entry| entry.presence.holds(&value)).map(|entry| entry.tuple)
    }
}

/// What a primary variable says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meaning {
    pub(crate) subject: Option<Subject>,
    pub(crate) tuple: Tuple,
    pub(crate) state: Option<u32>,
}

/// The map between primary variables and tuples.
///
/// The variables of a translation start with the *projected* ones, which tell scenarios apart. Next come the
/// other *primary* ones, which hold the witnesses that are shown; then the other *inputs*, which hold witnesses
/// of inner quantifiers over sets; and last those that stand for gates.
///
/// A trace's projected variables are those of its static part, of each state in turn, and of the loop.
#[derive(Clone, Debug)]
pub struct Layout {
    pub(crate) relations: Vec<Relation>,
    /// By relation: its values from the second state on, if it can change.
    pub(crate) later: Vec<Vec<Relation>>,
    /// For each signature that can change and is no subset, the atoms that it holds at any time.
    pub(crate) ever: Vec<Relation>,
    /// `None` if the command is static.
    pub(crate) loop_vars: Option<Vec<Var>>,
    pub(crate) meanings: Vec<Meaning>,
    pub(crate) optional_atoms: Vec<Kind>,
    pub(crate) projected: usize,
    pub(crate) inputs: usize,
}

impl Layout {
    /// The signatures and the fields in the model's order, then the parameters and the witnesses. For a trace,
    /// these are the values in its first state.
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    /// The relation of one subject.
    pub fn relation(&self, subject: Subject) -> Option<&Relation> {
        self.relations.iter().find(|relation| relation.subject == subject)
    }

    /// Whether the solutions are traces.
    pub fn is_temporal(&self) -> bool {
        self.loop_vars.is_some()
    }

    /// The number of states: 1 if the command is static.
    pub fn length(&self) -> usize {
        self.loop_vars().len() + 1
    }

    /// The [relations](Self::relations) in one state, in the same order. There are none past the last state.
    pub fn relations_at(&self, state: usize) -> impl Iterator<Item = &Relation> + Clone {
        let all = self.relations.iter().zip(&self.later).filter(move |_| state < self.length());
        all.map(move |(first, later)| {
            state.checked_sub(1).and_then(|index| later.get(index)).unwrap_or(first)
        })
    }

    /// The atoms that a signature holds at any time. `None` for a subset signature that can change.
    pub fn ever(&self, sig: Sig) -> Option<&Relation> {
        let is_wanted = |relation: &&Relation| relation.subject == Subject::Sig(sig) && !relation.is_variable;
        self.relations.get(sig.index()).into_iter().chain(&self.ever).find(is_wanted)
    }

    /// For each state but the last, the variable that is true when it is on the loop.
    pub fn loop_vars(&self) -> &[Var] {
        self.loop_vars.as_deref().unwrap_or_default()
    }

    /// The state that follows the last, given the values of the primary variables.
    pub fn loop_start(&self, value: impl Fn(Var) -> bool) -> usize {
        self.loop_vars().iter().take_while(|&&var| !value(var)).count()
    }

    /// The state that a primary variable speaks of, if it is of one state's relations.
    pub fn state_of(&self, var: Var) -> Option<usize> {
        Some(self.meanings.get(var.index())?.state? as usize)
    }

    /// The tuple that a primary variable puts in a relation: in [one state](Self::state_of), or else at some time.
    ///
    /// `None` for other variables, for those of the loop, and for the witnesses of Alloy's scope constraints in [`Symmetry::Alloy`].
    ///
    /// [`Symmetry::Alloy`]: crate::Symmetry::Alloy
    pub fn meaning(&self, var: Var) -> Option<(Subject, Tuple)> {
        self.meanings.get(var.index()).and_then(|meaning| Some((meaning.subject?, meaning.tuple)))
    }

    /// The variables that tell scenarios apart.
    pub fn projection(&self) -> impl DoubleEndedIterator<Item = Var> + ExactSizeIterator + Clone + use<> {
        (0..self.projected).map(Var::new)
    }

    /// For each top-level signature, the atoms that a scenario may lack, by projected variables. This is what
    /// [`Search::lean`](reach_sat::Search::lean) counts.
    pub fn optional_atoms(&self) -> &[Kind] {
        &self.optional_atoms
    }

    /// The number of primary variables.
    pub fn primary_count(&self) -> usize {
        self.meanings.len()
    }

    /// The number of inputs, whose values decide the whole formula by unit propagation.
    pub fn input_count(&self) -> usize {
        self.inputs
    }
}
