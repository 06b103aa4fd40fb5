//! The events of each step, as bits over the primary variables of a finished translation.

use std::rc::Rc;

use reach_ast::{Decl, Event, Overflow, Term};
use reach_bounds::Tuple;

use super::Encoder;
use super::time::Timeline;
use crate::boolean::{Bit, Circuit, Matrix};
use crate::error::{Fallible, fail};
use crate::multiplicity::is_functional;
use crate::{Layout, Presence, Relation, Subject, TranslateErrorKind};

/// An event for one value of its variables.
pub(crate) struct Candidate {
    /// Its place among the command's events.
    pub(crate) event: usize,
    pub(crate) happens: Bit,
    pub(crate) arguments: Vec<Vec<(Tuple, Bit)>>,
}

impl Encoder<'_> {
    /// The candidates of each step. A quantifier over sets is refused, since nothing would pick its witness.
    pub(crate) fn candidates(&mut self, layout: &Layout) -> Fallible<Vec<Vec<Candidate>>> {
        let command = self.bounds.scopes().command();
        let is_plain = |event: &Event| {
            let terms = event.arguments.iter().map(|it| it.value.term()).chain([event.formula.term()]);
            let terms = terms.chain(event.decls.iter().map(|decl| decl.bound.expr().term()));
            Term::descendants(terms).flat_map(Term::decls).chain(&event.decls).all(Decl::is_first_order)
        };
        let parameters = Vec::from_iter(command.parameters.iter().map(|decl| decl.var));
        if !command
            .events
            .iter()
            .all(|it| is_plain(it) && self.bounds.model().check_event(it, &parameters).is_ok())
        {
            return fail(TranslateErrorKind::Unsupported);
        }
        self.forbids_overflow = command.overflow == Overflow::Forbid;
        self.adopt(layout)?;
        let step = |this: &mut Self| {
            let mut found = Vec::new();
            for (place, event) in command.events.iter().enumerate() {
                this.for_each_binding(&event.decls, (Tuple::EMPTY, Bit::TRUE), &mut |this, _, in_range| {
                    let holds = this.formula(&event.formula, true)?;
                    let happens = this.circuit.and(in_range, holds);
                    if happens != Bit::FALSE {
                        let arguments =
                            event.arguments.iter().map(|it| Ok(this.expr(&it.value)?.cells().to_vec()));
                        found.push(Candidate {
                            event: place,
                            happens,
                            arguments: arguments.collect::<Fallible<_>>()?,
                        });
                    }
                    Ok(())
                })?;
            }
            Ok(found)
        };
        (0..layout.length()).map(|state| self.at(state, step)).collect()
    }

    /// Takes the relations' values from a layout.
    fn adopt(&mut self, layout: &Layout) -> Fallible<()> {
        for (first, later) in layout.relations.iter().zip(&layout.later) {
            let is_single =
                matches!(first.subject, Subject::Field(it) if is_functional(&self.bounds.model()[it].bound));
            let mut matrix = |relation: &Relation| {
                let cells = relation.entries.iter().map(|entry| match &entry.presence {
                    Presence::Always => (entry.tuple, Bit::TRUE),
                    presence => (
                        entry.tuple,
                        self.circuit.any(presence.vars().iter().map(|&var| Circuit::input(var))),
                    ),
                });
                Rc::new(Matrix::new(relation.arity, cells).functional_if(is_single))
            };
            let values = Timeline([first].into_iter().chain(later).map(&mut matrix).collect());
            match first.subject {
                Subject::Sig(sig) => self.sigs[sig.index()] = values,
                Subject::Field(_) => self.fields.push(values),
                Subject::Parameter(var) => drop(self.globals.insert(var, values.at(0).clone())),
                Subject::Witness(_) => {}
            }
        }
        self.declare_univ()
    }
}
