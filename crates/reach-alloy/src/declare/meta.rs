//! The meta signatures, which a model gets by using any name with a `$`.
//!
//! Each signature `S` has an atom `S$` of `sig$`, with the fields `value`, `fields`, `parent` and `subfields`.
//! Each field `S.f` has an atom `S$f` of `field$`, with the field `value`. `static$` and `var$` divide these atoms.

use reach_ast::{Cardinality, Multiplicity, Span};
use rustc_hash::FxHashMap;

use super::Declarer;
use crate::check::Place;
use crate::diagnostic::Fallible;
use crate::ids::{ModuleId, SigId};
use crate::program::{Meta, Sig};
use crate::syntax::{ListOp, Name, Qualifiers, UnaryOp};
use crate::typed::{Kind, Node};
use crate::types::Type;

const ROOT: ModuleId = ModuleId::ROOT;
const NOWHERE: Span = Span { file: 0, start: 0, end: 0 };

/// The atom of a signature, and those of its fields.
type Atoms = FxHashMap<SigId, (SigId, Vec<SigId>)>;

impl Declarer<'_, '_> {
    pub(super) fn meta(&mut self) -> Fallible<()> {
        let described = Vec::from_iter(self.program.reachable_sigs());
        let plain = Qualifiers::default();
        let [sigs, fields] = ["sig$", "field$"].map(|name| {
            let root = self.add_meta(ROOT, name, Qualifiers { is_abstract: true, ..plain });
            self.extend(root, SigId::UNIV);
            root
        });
        let (mut atoms, mut fixed, mut variable) = (Atoms::default(), Vec::new(), Vec::new());
        for &sig in &described {
            let atom = self.add_atom(sig, "", self.program[sig].qualifiers.is_private, sigs);
            let own = self.program[sig].fields.clone().into_iter().map(|field| {
                self.add_atom(sig, &self.program[field].name.clone(), self.program[field].is_private, fields)
            });
            let own: Vec<SigId> = own.collect();
            let fields = self.program[sig].fields.iter().map(|&field| self.program[field].is_variable);
            let changes = [self.program[sig].qualifiers.is_variable].into_iter().chain(fields);
            for (&atom, changes) in [atom].iter().chain(&own).zip(changes) {
                if changes { &mut variable } else { &mut fixed }.push(atom);
            }
            atoms.insert(sig, (atom, own));
        }
        let subsets = [("static$", fixed), ("var$", variable)].map(|(name, members)| {
            let subset = self.add_meta(ROOT, name, plain);
            self.program[subset].equals_supersets = !members.is_empty();
            self.program[subset].supersets = if members.is_empty() { vec![SigId::UNIV] } else { members };
            subset
        });
        self.program.index_sigs();
        subsets.into_iter().for_each(|subset| self.type_subset(subset));
        for sig in [sigs, fields].into_iter().chain(subsets) {
            if self.program[sig].extensions.is_empty() && !self.program[sig].equals_supersets {
                let checker = self.checker(ROOT, Place::Free);
                let fact =
                    checker.unary(UnaryOp::Test(Cardinality::No), checker.sig(sig, NOWHERE)?, NOWHERE)?;
                self.program.add_invariant(fact);
            }
        }
        described.into_iter().try_for_each(|sig| self.describe(sig, &atoms))?;
        self.program.meta = Some(Meta { sigs, fields });
        Ok(())
    }

    fn add_meta(&mut self, module: ModuleId, name: &str, qualifiers: Qualifiers) -> SigId {
        self.program.declare_sig(Sig::new(name, module, None, Qualifiers { is_meta: true, ..qualifiers }))
    }

    fn add_atom(&mut self, sig: SigId, field: &str, is_private: bool, parent: SigId) -> SigId {
        let one = Qualifiers { multiplicity: Multiplicity::One, is_private, ..Qualifiers::default() };
        let atom =
            self.add_meta(self.program[sig].module, &format!("{}${field}", self.program[sig].name), one);
        self.extend(atom, parent);
        atom
    }

    fn describe(&mut self, sig: SigId, atoms: &Atoms) -> Fallible<()> {
        let (atom, own) = &atoms[&sig];
        self.define(*atom, "value", self.checker(ROOT, Place::Free).sig(sig, NOWHERE)?)?;
        for (field, &atom) in self.program[sig].fields.clone().into_iter().zip(own) {
            self.define(atom, "value", self.checker(ROOT, Place::Free).field(field, NOWHERE)?)?;
        }
        let parent = self.program[sig].parent.and_then(|parent| atoms.get(&parent)).map(|(atom, _)| *atom);
        let (mut below, mut pending) = (Vec::new(), vec![sig]);
        while let Some(sig) = pending.pop() {
            below.extend(&atoms[&sig].1);
            pending.extend(&self.program[sig].extensions);
            self.checker(ROOT, Place::Free).types.spend(16);
        }
        for (name, members) in [("fields", &own[..]), ("parent", parent.as_slice()), ("subfields", &below)] {
            self.define(*atom, name, self.set_of(members)?)?;
        }
        Ok(())
    }

    /// The empty set has the type `univ` here, so that a field can be bound to it.
    fn set_of(&self, members: &[SigId]) -> Fallible<Node> {
        let checker = self.checker(ROOT, Place::Free);
        if members.is_empty() {
            return checker.node(Kind::Sig(SigId::NONE), Type::of(SigId::UNIV), NOWHERE);
        }
        let members = members.iter().map(|&member| checker.sig(member, NOWHERE));
        checker.list(ListOp::Union, members.collect::<Fallible<_>>()?, NOWHERE)
    }

    fn define(&mut self, atom: SigId, name: &str, value: Node) -> Fallible<()> {
        let bound = self.checker(ROOT, Place::Free).unary(UnaryOp::Exactly, value, NOWHERE)?;
        self.add_field(atom, Name { text: name, span: NOWHERE }, self.session.fresh_variable(), bound)
            .map(drop)
    }
}
