//! The solver's search for what data leaves out.

use std::collections::BTreeMap;

use super::log::Blinder;
use super::report::{Verification, Violation};
use crate::ast::{IntKind, Term};
use crate::bounds::{BoundsErrorKind, MAX_BIT_WIDTH, MAX_STEPS};
use crate::data::{Resolved, Use};
use crate::enumerate::Answer;
use crate::why::{Draft, ScopeKind, is_closed};
use crate::{
    Atom, Cancel, Command, Enumerator, Evaluator, Expr, Formula, Instance, Overflow, Part, Partial,
    Relational, Result, Scenario, SigDecl, SigScope, Spec, enumerate,
};

/// The atoms that a signature may have beside the data's, if no command says more.
const SPARE_ATOMS: u32 = 3;
/// Up to this width, integers get two bits more than the data needs.
const ROOMY_BITS: u32 = 10;

struct Search<'a> {
    data: &'a Resolved<'a>,
    command: Command,
    cancel: &'a Cancel,
}

pub(super) fn complete(
    spec: &Spec,
    data: &Resolved<'_>,
    written: Option<&Command>,
    goal: Option<Formula>,
    cancel: &Cancel,
) -> Result<Verification> {
    let search = Search { data, command: command(data, written, goal), cancel };
    let is_log = data.data.is_log(data.model);
    let length = data.data.length.unwrap_or(1);
    if length >= MAX_STEPS {
        return Err(BoundsErrorKind::LengthLimit(length + 1).at(None).into());
    }
    let whole = search.enumerator(is_log.then_some(length))?;
    let mut verification =
        Verification { spec: spec.clone(), violations: Vec::new(), notes: Vec::new(), completion: None };
    if let Some(found) = whole.smallest()? {
        search.confirm(&found, is_log)?;
        return Ok(Verification { completion: Some(found), ..verification });
    }
    // The first `few` states can be explained, and the first `enough` cannot, nor can all with their loop.
    let (mut few, mut enough, mut failing) = (0, length + u32::from(!is_log), whole);
    while few + 1 < enough && data.data.length.is_some() {
        let tried = (2 * few + 1).min(few.midpoint(enough));
        let prefix = search.enumerator(Some(tried))?;
        match prefix.inquiry([])?.ask(&[], u32::MAX)? {
            Answer::Nothing(_) => (enough, failing) = (tried, prefix),
            _ => few = tried,
        }
    }
    let reason =
        crate::why::find(&failing, spec.document().sources())?.ok_or(enumerate::Error::Unconfirmed)?;
    let mut constraints = reason.constraints;
    constraints.sort_by_key(|it| it.kind.is_in_command());
    let mut causes = Vec::from_iter(constraints.iter().filter_map(|it| it.span));
    let state = data.data.length.map(|_| enough.min(length) as usize - 1);
    let call = state.and_then(|state| {
        data.calls.iter().rfind(|call| call.state as usize <= state && state <= call.state as usize + 1)
    });
    let event = call.filter(|_| constraints.iter().any(|it| it.kind.is_in_command()));
    let message = format!(
        "nothing that the data leaves out can make {} hold",
        event.map_or("this".to_owned(), ToString::to_string)
    );
    verification.violations.push(Violation {
        message,
        span: causes.pop(),
        state,
        cases: Vec::new(),
        count: 0,
        causes,
    });
    let plain =
        Enumerator::within(data.model, &search.command, &data.add_to(Partial::new(), Use::Prefix(1))?)?;
    verification.notes.push(format!("the solver has looked {}", crate::words::without_steps(&plain)));
    let helps =
        reason.scopes.iter().filter(|cause| cause.changes.iter().all(|it| it.kind != ScopeKind::Steps));
    verification.notes.extend(helps.map(|cause| format!("there is a way {cause}")));
    Ok(verification)
}

/// Each signature has room for the data's atoms, and for as many more as the command's scope says.
fn command(data: &Resolved<'_>, written: Option<&Command>, goal: Option<Formula>) -> Command {
    let (model, mut command) = (data.model, Command::run("data", goal.unwrap_or(true.into())));
    let (mut widths, mut counts) = (Instance::new(model), vec![0_u32; model.sigs().len()]);
    data.set_literals(&mut widths, written, None);
    let singles = data.singles().into_iter().map(|(sig, atom)| (atom, sig));
    let homes = BTreeMap::from_iter(singles.chain(data.atoms.iter().cloned()));
    homes.values().flat_map(|home| model.lineage(*home)).for_each(|sig| counts[sig.index()] += 1);
    let scope = written.map(|it| it.scope.clone()).unwrap_or_default();
    for sig in model
        .sigs()
        .filter(|&it| (model[it].is_top_level() || model[it].has_exact_scope) && !is_closed(model, it))
    {
        let own = scope.sigs.iter().find(|it| it.sig == sig).map(|it| it.atoms);
        let (named, spare) = (counts[sig.index()], own.or(scope.overall).unwrap_or(SPARE_ATOMS));
        let atoms = match (data.is_closed[sig.index()] || data.is_fixed(sig), model[sig].has_exact_scope) {
            (true, _) => named,
            (false, true) => named.max(spare),
            (false, false) => named.saturating_add(spare),
        };
        command.scope.sigs.extend((!model[sig].is_meta).then(|| SigScope::at_most(atoms.max(1), sig)));
    }
    let terms = || Term::descendants(model.terms().chain(command.terms()));
    let counts_atoms =
        terms().any(|term| matches!(term, Term::Int(int) if matches!(int.kind(), IntKind::Count(_))));
    let tuples =
        data.said.iter().map(|said| said.tuples.len() as u32).chain(counts).max().filter(|_| counts_atoms);
    let needed = widths.bit_width.max(u32::BITS + 1 - tuples.unwrap_or(0).leading_zeros());
    let computes = terms().any(|term| matches!(term, Term::Int(int) if !matches!(int.kind(), IntKind::Literal(_) | IntKind::Count(_))));
    let bits = if computes { needed.max(ROOMY_BITS.min(needed + 2)) } else { needed };
    (command.scope.overall, command.scope.bit_width) = (Some(SPARE_ATOMS), Some(bits.min(MAX_BIT_WIDTH + 1)));
    (command.scope.sequence_length, command.strings) = (Some(widths.sequence_length), widths.strings);
    command.scope.strings = scope.strings;
    command.with_overflow(Overflow::Forbid)
}

impl Search<'_> {
    /// For the data as it is, or for so many of its states as a log.
    fn enumerator(&self, prefix: Option<u32>) -> Result<Enumerator> {
        let (data, mut command) = (self.data, self.command.clone());
        let course = data.course(prefix.map_or(usize::MAX, |states| states as usize));
        command.formula = course.into_iter().fold(command.formula, |goal, course| goal.and(course));
        let mut partial = data.add_to(Partial::new(), prefix.map_or(Use::Fix, Use::Prefix))?;
        let length = prefix.map(|states| states + 1).or(data.data.length);
        let (mut draft, original) = (Draft::new(data.model, command.clone()), command.formula);
        if let Some(states) = prefix {
            let has_zero = if draft.command.scope.sequence_length == Some(0) {
                Expr::ints()
            } else {
                Expr::seq_indices()
            };
            draft.sigs.push(SigDecl::new("past the log").subset_of(has_zero).variable());
            let marker = draft.build()?.sigs().next_back().ok_or(enumerate::Error::Unconfirmed)?;
            let mut blinder = Blinder::new(data.model, marker.some());
            draft.facts = data.model.facts().iter().map(|fact| blinder.blind(fact, true)).collect();
            draft.command.formula = blinder.blind(&original, true);
            for state in 0..=states {
                let value = (state == states).then_some([Atom::Int(0)]);
                partial = partial.exactly(Part::from(marker).on_lasso(state, states + 1, states), value);
            }
        }
        let model = draft.build()?;
        let command = length
            .filter(|_| model.is_temporal(&draft.command))
            .into_iter()
            .fold(draft.command, Command::with_steps);
        Ok(Enumerator::within(&model, &command, &partial)?.with_any(true).with_cancel(self.cancel.clone()))
    }

    /// The solver's integers have a width, and it is blind to more of a log's future than the evaluator is.
    fn confirm(&self, found: &Scenario, is_log: bool) -> Result<()> {
        let (model, length) = (self.data.model, found.length() - usize::from(is_log));
        let state = |index| {
            let own = found.instance_at(index);
            let mut state = Instance::with_values(
                model,
                |it| Some(own.sig(it).clone()),
                |it| Some(own.field(it).clone()),
            );
            (state.bit_width, state.arithmetic_width) = (own.bit_width, own.arithmetic_width);
            (state.sequence_length, state.strings) = (own.sequence_length, own.strings);
            state
        };
        let claims =
            Vec::from_iter([(0, self.command.formula.clone())].into_iter().chain(self.data.claims()));
        let (states, cancel) = (Vec::from_iter((0..length).map(state)), self.cancel.clone());
        let evaluator = Evaluator::of_data(&states, (!is_log).then(|| found.loop_start()))?;
        match evaluator.with_stop(move || cancel.is_cancelled()).violations(&claims) {
            Ok(violations) if !violations.is_empty() => Err(crate::Error::Undecided),
            // The solver has looked for the sets that the evaluator would have to try.
            Ok(_) | Err(crate::eval::EvalError::SubsetLimit(_)) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }
}
