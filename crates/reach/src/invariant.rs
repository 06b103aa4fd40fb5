//! An invariant as Alloy text, over the names that the model uses.
//!
//! A lemma rules out some tuples under every renaming, so each atom that can be renamed becomes a quantified variable. A
//! variable ranges only over the atoms that are present, and so what a lemma says of absent ones is said by counting.

use std::collections::{BTreeMap, BTreeSet};

use crate::ast::{ExprKind, Multiplicity, Printer};
use crate::bounds::{Atom, AtomKind, Bounds, Class};
use crate::translate::Invariant;
use crate::{Enumerator, Error, Field, Result, Sig, Spec, Subject};

/// The most atoms of one lemma that may or may not be present. Each doubles its cases.
const MOST_OPTIONAL: usize = 10;

/// A tuple of a relation, and whether it is there.
type Fact = (Subject, Vec<Atom>, bool);

impl Spec {
    /// The lines of an Alloy formula that proves a temporal command to have no trace, at its scope. It holds in the first
    /// state, each step keeps it, and no step from it leads to what the command looks for.
    ///
    /// ```
    /// let spec = reach::Spec::from_text(
    ///     "sig Job {} var sig Begun, Done in Job {}
    ///      fact { no Begun + Done and always (Done' in Begun and Begun in Begun') }
    ///      check { always Done in Begun } for 5 but 1.. steps",
    /// )?;
    /// assert_eq!(spec.invariant(&spec.enumerator(0)?)?, ["all j: Job | j in Done implies j in Begun"]);
    /// # Ok::<(), reach::Error>(())
    /// ```
    ///
    /// It is a search of its own, which can take longer than the verdict. The error is [`Error::NoInvariant`] if the
    /// command has a trace, if its proof needs more than one state can show, or if the model has no name for a part of it.
    pub fn invariant(&self, enumerator: &Enumerator) -> Result<Vec<String>> {
        let Some(Invariant { bounds, lemmas, .. }) = enumerator.invariant()? else {
            return Err(Error::NoInvariant(
                "what rules a trace out here is not a property of one state, but rests on liveness, on the past, on \
                 several steps or on a dead end",
            ));
        };
        let (writer, packing) = (Writer { spec: self, bounds: &bounds }, bounds.universe().packing());
        let mut lines = Vec::new();
        for lemma in lemmas {
            let fact = |(subject, tuple, is_there)| {
                let arity = if let Subject::Field(field) = subject { field.arity() } else { 1 };
                (subject, packing.atoms(tuple, arity).collect(), is_there)
            };
            lines.extend(writer.cases(&Vec::from_iter(lemma.into_iter().map(fact)))?);
        }
        let mut seen = BTreeSet::new();
        lines.retain(|line| seen.insert(line.clone()));
        if lines.iter().any(|line| self.formula(line).is_err()) { Err(UNNAMED) } else { Ok(lines) }
    }
}

const UNNAMED: Error =
    Error::NoInvariant("it speaks of an atom or a relation that the model has no name for");

struct Writer<'a> {
    spec: &'a Spec,
    bounds: &'a Bounds,
}

impl Writer<'_> {
    /// A line for each choice of the lemma's atoms that are absent.
    fn cases(&self, facts: &[Fact]) -> Result<Vec<String>> {
        let atoms = BTreeSet::from_iter(facts.iter().flat_map(|fact| &fact.1).copied());
        let may_lack = |atom: &Atom| {
            self.class(*atom).is_some_and(|class| {
                let is_sure = self.bounds.sig(class.owner).lower.contains((*atom).into());
                (!is_sure || self.bounds.scopes().can_change(class.owner))
                    && !facts.iter().any(|fact| fact.2 && fact.1.contains(atom))
            })
        };
        let optional = Vec::from_iter(atoms.iter().copied().filter(may_lack));
        if optional.len() > MOST_OPTIONAL {
            return Err(Error::NoInvariant("it has too many cases for the atoms that may be absent"));
        }
        let case = |choice: usize| {
            let absent = optional.iter().enumerate().filter(|(at, _)| choice >> at & 1 == 1).map(|it| *it.1);
            self.line(facts, &atoms, &Vec::from_iter(absent)).transpose()
        };
        (0..1 << optional.len()).filter_map(case).collect()
    }

    /// `None` if these atoms cannot be the absent ones.
    fn line(&self, facts: &[Fact], atoms: &BTreeSet<Atom>, absent: &[Atom]) -> Result<Option<String>> {
        let (mut names, mut decls, mut premises) = (BTreeMap::new(), Vec::new(), Vec::new());
        for class in self.bounds.universe().classes().iter().filter(|class| !class.is_ordered) {
            let (gone, here): (Vec<Atom>, Vec<Atom>) =
                class.atoms().filter(|atom| atoms.contains(atom)).partition(|atom| absent.contains(atom));
            let (domain, decl) = (self.domain(class), &self.spec.model()[class.owner]);
            if !gone.is_empty() {
                premises.push(self.at_most(&domain, class, gone.len())?);
            }
            if decl.multiplicity == Multiplicity::One && !decl.is_variable {
                names.extend(here.iter().map(|&atom| (atom, domain.clone())));
            } else if !here.is_empty() {
                let own = self.variables(&decl.name, here.len(), &names);
                decls.push(format!(
                    "{}{}: {domain}",
                    if here.len() > 1 { "disj " } else { "" },
                    own.join(", ")
                ));
                names.extend(here.into_iter().zip(own));
            }
        }
        let mut conclusions = Vec::new();
        for (subject, atoms, is_there) in
            facts.iter().filter(|it| !it.1.iter().any(|atom| absent.contains(atom)))
        {
            let name = |atom: &Atom| names.get(atom).cloned().or_else(|| self.constant(*atom)).ok_or(UNNAMED);
            let tuple = atoms.iter().map(name).collect::<Result<Vec<_>>>()?.join("->");
            let relation = match *subject {
                Subject::Sig(sig)
                    if self.class(atoms[0]).is_some_and(|it| it.owner == sig && !it.is_ordered) =>
                {
                    if *is_there {
                        continue;
                    } else {
                        return Ok(None);
                    }
                }
                Subject::Sig(sig) => self.spec.model()[sig].name.clone(),
                Subject::Field(field) => self.field(field),
                _ => return Err(UNNAMED),
            };
            (if *is_there { &mut premises } else { &mut conclusions }).push(format!("{tuple} in {relation}"));
        }
        let body = match (premises.join(" and "), conclusions.join(" or ")) {
            (premise, conclusion) if premise.is_empty() && conclusion.is_empty() => "some none".to_owned(),
            (premise, conclusion) if premise.is_empty() => conclusion,
            (premise, conclusion) if conclusion.is_empty() => format!("not ({premise})"),
            (premise, conclusion) if conclusions.len() == 1 => format!("{premise} implies {conclusion}"),
            (premise, conclusion) => format!("{premise} implies ({conclusion})"),
        };
        Ok(Some(if decls.is_empty() {
            format!("({body})")
        } else {
            format!("all {} | {body}", decls.join(", "))
        }))
    }

    fn class(&self, atom: Atom) -> Option<&Class> {
        self.bounds.universe().classes().iter().find(|class| class.range.contains(&atom.index()))
    }

    /// The atoms of a class that are present: those of its signature, without the extensions that have their own.
    fn domain(&self, class: &Class) -> String {
        let (model, owners) = (self.spec.model(), self.bounds.universe().classes().iter().map(|it| it.owner));
        let is_below =
            |sig: &Sig| *sig != class.owner && model.lineage(*sig).any(|above| above == class.owner);
        let sigs = [class.owner].into_iter().chain(owners.filter(is_below));
        Vec::from_iter(sigs.map(|sig| model[sig].name.as_str())).join(" - ")
    }

    /// That so many atoms of a class are absent.
    fn at_most(&self, domain: &str, class: &Class, absent: usize) -> Result<String> {
        match class.range.len() - absent {
            0 => Ok(format!("no {domain}")),
            1 => Ok(format!("lone {domain}")),
            most if self.bounds.universe().int(class.range.len() as i64).is_some() => {
                Ok(if domain.contains(' ') {
                    format!("#({domain}) =< {most}")
                } else {
                    format!("#{domain} =< {most}")
                })
            }
            _ => Err(Error::NoInvariant("it counts more atoms than the bit width can")),
        }
    }

    /// Names that mean nothing yet.
    fn variables(&self, sig: &str, count: usize, taken: &BTreeMap<Atom, String>) -> Vec<String> {
        let initial =
            sig.rsplit('/').next().and_then(|name| name.chars().next()).filter(char::is_ascii_alphabetic);
        let initial = initial.unwrap_or('x').to_ascii_lowercase();
        let names = (usize::from(count > 1)..)
            .map(|n| if n == 0 { initial.to_string() } else { format!("{initial}{n}") });
        let is_free =
            |name: &String| !taken.values().any(|it| it == name) && self.spec.subject(name).is_err();
        names.filter(is_free).take(count).collect()
    }

    fn field(&self, field: Field) -> String {
        let (model, name) = (self.spec.model(), &self.spec.model()[field].name);
        let is_plain = self
            .spec
            .expr(name)
            .is_ok_and(|it| matches!(it.term.kind(), ExprKind::Field(own) if *own == field));
        if is_plain { name.clone() } else { format!("({} <: {name})", model[model[field].owner].name) }
    }

    /// An integer, a string, or an atom that `util/ordering` reaches from the first.
    fn constant(&self, atom: Atom) -> Option<String> {
        let (model, universe) = (self.spec.model(), self.bounds.universe());
        match universe.kind(atom)? {
            AtomKind::Int(value) => {
                return Some(if value < 0 { format!("({value})") } else { value.to_string() });
            }
            AtomKind::String(text) => return Some(crate::Atom::String(text).to_string()),
            AtomKind::Object { .. } => {}
        }
        let (class, packing) = (self.class(atom)?, universe.packing());
        let is_first = |field: &Field| {
            let mut tuples = self.bounds.field(*field).lower.iter();
            model[*field].name == "First"
                && tuples.any(|tuple| packing.last(tuple).index() == class.range.start)
        };
        let module = model[model[model.fields().find(is_first)?].owner].name.strip_suffix("/Ord")?;
        let steps = atom.index() - class.range.start;
        let plain = format!("first{}", ".next".repeat(steps));
        let full = format!("{module}/first{}", format!(".({module}/next)").repeat(steps));
        let meaning = |text: &str| Printer::new(model).term(self.spec.expr(text).ok()?.term.term()).ok();
        Some(if meaning(&plain).is_some_and(|it| Some(it) == meaning(&full)) { plain } else { full })
    }
}
