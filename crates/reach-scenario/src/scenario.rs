//! One scenario, and the table that it is read through.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use reach_ast::{Field, Model, Sig};
use reach_bounds::{AtomKind, Bounds, Rule, Tuple};
use reach_eval::{Atom, Binding, EvalError, Evaluator, Instance, Occurrence, Relation, Trace};
use reach_sat::Var;
use reach_translate::{Layout, Sighting, Subject};
use smallvec::SmallVec;

/// Keeps an event that is hard to evaluate from holding up a listing for more than a moment.
const WORK_PER_STEP: u64 = 20_000_000;

/// What the scenarios of one stage share: the tuples that each relation may hold, and the atoms' names.
///
/// A writer that must keep up with the search can prepare the text of each tuple once for each catalog.
#[derive(Debug)]
pub struct Catalog {
    size: u32,
    bounds: Bounds,
    layout: Arc<Layout>,
    /// By signature.
    names: Vec<Arc<str>>,
}

impl Catalog {
    /// The catalog of a stage: its size, its bounds, and the layout of their translation.
    pub fn new(size: u32, bounds: Bounds, layout: Arc<Layout>) -> Self {
        let names =
            layout.relations().iter().take(bounds.model().sigs().len()).map(|sig| sig.name.clone()).collect();
        Self { size, bounds, layout, names }
    }

    /// The size of its scenarios.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// The bounds of that size.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The relations, in terms of the variables that [`Scenario::value`] reads.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The relations of the layout that a listing shows: all but those that describe the model itself.
    pub fn listed(&self) -> impl Iterator<Item = &reach_translate::Relation> {
        self.listed_at(0)
    }

    /// The [listed](Self::listed) relations in one state of a trace.
    pub fn listed_at(&self, state: usize) -> impl Iterator<Item = &reach_translate::Relation> {
        let model = self.bounds.model();
        self.layout.relations_at(state).filter(move |relation| match relation.subject {
            Subject::Sig(sig) => !model[sig].is_meta,
            Subject::Field(field) => !model[field].is_meta && !model[model[field].owner].is_meta,
            _ => true,
        })
    }

    /// The atoms of a tuple in the layout.
    ///
    /// An atom is named after the top-level signature, or the one of exact scope, that it was made for, unless a partial
    /// instance names it.
    pub fn atoms(&self, tuple: Tuple, arity: u32) -> impl Iterator<Item = Atom> {
        let universe = self.bounds.universe();
        universe.packing().atoms(tuple, arity).filter_map(|atom| {
            Some(match (universe.kind(atom)?, universe.own_name(atom)) {
                (_, Some(name)) => Atom::named(name.clone()),
                (AtomKind::Object { owner, number }, _) => {
                    Atom::object(self.names[owner.index()].clone(), number)
                }
                (AtomKind::Int(value), _) => Atom::Int(value),
                (AtomKind::String(text), _) => Atom::String(text),
            })
        })
    }

    /// The events that a [`Watcher`](reach_translate::Watcher) of this catalog has seen in one step, as
    /// [`Scenario::events`] gives them. Any that the command lacks is left out.
    pub fn occurrences(&self, seen: &[Sighting]) -> Vec<Occurrence> {
        let occurrence = |(event, tuples): &Sighting| {
            let event = self.bounds.scopes().command().events.get(*event)?;
            let values = event.arguments.iter().zip(tuples).map(|(argument, tuples)| {
                tuples
                    .iter()
                    .map(|&tuple| Vec::from_iter(self.atoms(tuple, argument.value.arity())))
                    .collect()
            });
            Some(Occurrence::new(event, values))
        };
        Vec::from_iter(BTreeSet::from_iter(seen.iter().filter_map(occurrence)))
    }

    /// Whether its scenarios are to be near some data, and so have [edits](Scenario::edits).
    pub fn has_edits(&self) -> bool {
        self.bounds.demands().iter().any(|demand| demand.rule == Rule::Near)
    }

    /// The values of the primary variables, packed as [`Scenario::values`] has them.
    pub fn pack(&self, value: impl Fn(Var) -> bool) -> Vec<u64> {
        let mut words = vec![0; self.layout.primary_count().div_ceil(64)];
        (0..self.layout.primary_count())
            .for_each(|var| words[var / 64] |= u64::from(value(Var::new(var))) << (var % 64));
        words
    }
}

/// Values for every signature and field, for the command's parameters, and for some witnesses.
///
/// It is a few words and a shared [`Catalog`], and is decoded only when it is read. It prints one relation to a line.
///
/// The scenario of a temporal command is a trace, spelt as its shortest lasso. The methods that take a state count
/// steps from the start, and go round the loop as often as that takes. The others read the first state.
///
/// Scenarios are equal by value: when their signatures, fields and parameters have the same names and tuples in each
/// state, and they loop alike. Witnesses and sizes do not count, and atoms are not renamed.
#[derive(Clone)]
pub struct Scenario {
    catalog: Arc<Catalog>,
    leading_sig: Option<Sig>,
    words: SmallVec<[u64; 4]>,
}

impl Scenario {
    /// The scenario with these [packed](Catalog::pack) values, which it does not check. Missing ones are false.
    #[inline]
    pub fn new(catalog: Arc<Catalog>, leading_sig: Option<Sig>, words: &[u64]) -> Self {
        let (count, mut words) = (catalog.layout.primary_count().div_ceil(64), SmallVec::from_slice(words));
        if words.len() != count {
            words.resize(count, 0);
        }
        Self { catalog, leading_sig, words }
    }

    /// The number of atoms in the largest measured signature.
    #[inline]
    pub fn size(&self) -> u32 {
        self.catalog.size
    }

    /// The first signature, in the enumeration's order, that has [`size`](Self::size) atoms. `None` at size 0.
    pub fn leading_sig(&self) -> Option<Sig> {
        self.leading_sig
    }

    /// The model.
    pub fn model(&self) -> &Model {
        self.catalog.bounds.model()
    }

    /// The atoms of a signature, its extensions' included. Empty for a signature that the model lacks.
    pub fn sig(&self, sig: Sig) -> Relation {
        self.sig_at(sig, 0)
    }

    /// The tuples of a field, the owner in the first column. Empty for a field that the model lacks.
    pub fn field(&self, field: Field) -> Relation {
        self.field_at(field, 0)
    }

    /// Whether the command is temporal.
    pub fn is_trace(&self) -> bool {
        self.catalog.layout.is_temporal()
    }

    /// The number of states: 1 if the command is static.
    pub fn length(&self) -> usize {
        self.catalog.layout.length()
    }

    /// The state that follows the last.
    pub fn loop_start(&self) -> usize {
        self.catalog.layout.loop_start(|var| self.value(var))
    }

    /// As [`sig`](Self::sig), in one state.
    pub fn sig_at(&self, sig: Sig, state: usize) -> Relation {
        self.value_of(Subject::Sig(sig), state)
    }

    /// As [`field`](Self::field), in one state.
    pub fn field_at(&self, field: Field, state: usize) -> Relation {
        self.value_of(Subject::Field(field), state)
    }

    /// The value of one of the command's parameters. Empty for any other variable.
    pub fn parameter(&self, var: reach_ast::Var) -> Relation {
        self.value_of(Subject::Parameter(var), 0)
    }

    /// For each state, what happens in the step to the next: each of the command's [events](reach_ast::Command::events)
    /// that holds of it. The last step closes the loop. It fails if a step takes too much work, as where an event's
    /// parameter ranges over the subsets of many atoms.
    pub fn events(&self) -> Result<Vec<Vec<Occurrence>>, EvalError> {
        let command = self.catalog.bounds.scopes().command();
        if command.events.is_empty() {
            return Ok(vec![Vec::new(); self.length()]);
        }
        let evaluator = Evaluator::of_trace(&self.to_trace())?.with_work_limit(WORK_PER_STEP);
        evaluator.with_overflow(command.overflow).events(&command.events, 0..self.length())
    }

    /// The whole scenario, for the evaluator and the exports.
    pub fn to_instance(&self) -> Instance {
        self.instance_at(0)
    }

    /// All states and the loop, for the evaluator and the exports. A static scenario stays in its one state.
    pub fn to_trace(&self) -> Trace {
        let states = (0..self.length()).map(|state| self.instance_at(state)).collect();
        Trace::new(states, self.loop_start()).expect("a layout has fewer loop variables than states")
    }

    /// One whole state, what is static included.
    pub fn instance_at(&self, state: usize) -> Instance {
        let (scopes, relations) = (self.catalog.bounds.scopes(), Vec::from_iter(self.relations_at(state)));
        let (sigs, fields) = (self.model().sigs().len(), self.model().fields().len());
        let value = |place: usize| relations.get(place).map(|relation| self.decode(relation));
        let mut instance =
            Instance::with_values(self.model(), |it| value(it.index()), |it| value(sigs + it.index()));
        instance.bit_width = scopes.bit_width();
        instance.arithmetic_width = scopes.arithmetic_width();
        instance.sequence_length = scopes.sequence_length();
        instance.strings = scopes.strings().to_vec();
        for &relation in relations.iter().skip(sigs + fields) {
            let (name, value) = (relation.name.clone(), self.decode(relation));
            match relation.subject {
                Subject::Parameter(var) => instance.bindings.push(Binding::parameter(var, name, value)),
                Subject::Witness(var) => instance.bindings.push(Binding::witness(var, name, value)),
                _ => {}
            }
        }
        instance
    }

    /// The table that the scenario is read through.
    #[inline]
    pub fn catalog(&self) -> &Arc<Catalog> {
        &self.catalog
    }

    /// The value of a primary variable of the catalog's layout.
    #[inline]
    pub fn value(&self, var: Var) -> bool {
        self.words.get(var.index() / 64).is_some_and(|word| word >> (var.index() % 64) & 1 == 1)
    }

    /// The values of all primary variables: 64 to a word, lowest bit first.
    #[inline]
    pub fn values(&self) -> &[u64] {
        &self.words
    }

    /// The state after so many steps.
    pub(crate) fn state_at(&self, time: usize) -> usize {
        let start = self.loop_start();
        time.checked_sub(start).map_or(time, |beyond| start + beyond % (self.length() - start))
    }

    fn relations_at(&self, state: usize) -> impl Iterator<Item = &reach_translate::Relation> {
        self.catalog.layout.relations_at(self.state_at(state))
    }

    fn value_of(&self, subject: Subject, state: usize) -> Relation {
        let relation = self.relations_at(state).find(|relation| relation.subject == subject);
        relation.map(|relation| self.decode(relation)).unwrap_or_default()
    }

    /// What tells scenarios apart.
    fn identity(&self) -> (usize, Vec<(&str, Relation)>) {
        let relations = (0..self.length()).flat_map(|state| self.relations_at(state));
        let telling = relations.filter(|relation| !matches!(relation.subject, Subject::Witness(_)));
        (self.loop_start(), telling.map(|relation| (&*relation.name, self.decode(relation))).collect())
    }

    fn decode(&self, relation: &reach_translate::Relation) -> Relation {
        let tuples = relation.tuples(|var| self.value(var));
        tuples.map(|tuple| self.catalog.atoms(tuple, relation.arity).collect::<Vec<_>>()).collect()
    }
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Scenario {}

impl Hash for Scenario {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl From<&Scenario> for Trace {
    fn from(scenario: &Scenario) -> Self {
        scenario.to_trace()
    }
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let write = |f: &mut fmt::Formatter<'_>, state, is_variable| {
            let mut relations =
                self.relations_at(state).filter(|relation| relation.is_variable == is_variable);
            relations.try_for_each(|relation| writeln!(f, "{} = {}", relation.name, self.decode(relation)))
        };
        write(f, 0, false)?;
        if self.is_trace() {
            for state in 0..self.length() {
                writeln!(f, "state {state}")?;
                write(f, state, true)?;
            }
            writeln!(f, "back to state {}", self.loop_start())?;
        }
        Ok(())
    }
}

impl fmt::Debug for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut map = f.debug_map();
        map.entries(self.relations_at(0).map(|relation| (&relation.name, self.decode(relation).to_string())));
        for state in 1..self.length() {
            for relation in self.relations_at(state).filter(|relation| relation.is_variable) {
                map.entry(&format!("{} in state {state}", relation.name), &self.decode(relation).to_string());
            }
        }
        map.entries(self.is_trace().then(|| ("loop", self.loop_start()))).finish()
    }
}
