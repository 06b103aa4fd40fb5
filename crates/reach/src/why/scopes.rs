//! The scopes that take part in a reason: those with a change to which its constraints have a scenario.

use super::draft::Draft;
use super::reason::{ScopeCause, ScopeChange, ScopeKind};
use super::solve::Trials;
use crate::ast::{ExprKind, FormulaKind, IntKind, Multiplicity, Term};
use crate::bounds::{EffectiveScope, MAX_BIT_WIDTH, Scopes};
use crate::{Enumerator, Formula, Model, Sig, SigScope};

/// No scope is tried beyond this for the sake of a literal.
const MOST_ATOMS: u32 = 40;

/// Whether declarations alone bound a signature's atoms, so that no scope can give it more.
pub(crate) fn is_closed(model: &Model, sig: Sig) -> bool {
    let mut pending = vec![sig];
    while let Some(sig) = pending.pop() {
        let (decl, extensions) = (&model[sig], model.extensions(sig));
        if matches!(decl.multiplicity, Multiplicity::One | Multiplicity::Lone) && !decl.is_variable {
            continue;
        } else if !decl.is_abstract || extensions.is_empty() {
            return false;
        }
        pending.extend(extensions);
    }
    true
}

/// Gives every signature that can take one a scope of its own, so that Alloy's rules have nothing left to derive.
/// `change` gives its number, and whether that is exact.
pub(super) fn write_out(
    draft: &mut Draft,
    scopes: &Scopes,
    change: impl Fn(Sig, EffectiveScope) -> (u32, bool),
) {
    let (model, scope) = (scopes.model(), &mut draft.command.scope);
    scope.sequence_length = Some(scopes.sequence_length());
    scope.overall = scope.overall.or(Some(3));
    scope.sigs.clear();
    for (sig, effective) in model.sigs().filter_map(|sig| Some((sig, scopes.of(sig)?))) {
        let decl = &draft.sigs[sig.index()];
        let is_single = matches!(decl.multiplicity, Multiplicity::One | Multiplicity::Lone);
        if !(decl.is_enum || is_single || decl.is_variable && !decl.is_top_level()) {
            let (atoms, is_exact) = change(sig, effective);
            let written = if is_exact { SigScope::exactly } else { SigScope::at_most };
            scope.sigs.push(written(atoms, sig));
        }
    }
}

pub(super) fn causes<'q>(
    [core, whole]: [&Draft; 2],
    enumerator: &Enumerator,
    trials: impl Fn() -> Trials<'q>,
    is_valid_check: bool,
) -> Vec<ScopeCause> {
    let knobs = Knobs { scopes: enumerator.scopes(), whole };
    let [loosened, near, far] =
        knobs.changes(if is_valid_check { whole } else { core }, *enumerator.sizes().start());
    let mut causes = Vec::new();
    // A larger exact scope or bit width can lose scenarios, so the others are first raised without those.
    let is_loose = |change: &&ScopeChange| {
        change.kind != ScopeKind::BitWidth && loosened.iter().all(|exact| exact.name != change.name)
    };
    let mut raised = Vec::from_iter(
        [near, far].into_iter().flat_map(|all| [all.iter().filter(is_loose).cloned().collect(), all]),
    );
    raised.dedup();
    let cures = |draft: &Draft, levels: &[Vec<ScopeChange>]| {
        let (mut first, mut then) = (trials(), trials().generous());
        let admits = |trials: &mut Trials<'_>, changes: &[_]| {
            trials.admits(&knobs.apply(draft, changes)) == Some(true)
        };
        let all = levels.iter().find(|changes| !changes.is_empty() && admits(&mut first, changes));
        all.map_or(Vec::new(), |all| least_sets(all, |changes| admits(&mut then, changes)))
    };
    for levels in [vec![loosened.clone()], raised] {
        let mut confirming = trials();
        let confirm = |changes: Vec<_>| ScopeCause {
            gives_scenario: confirming.admits(&knobs.apply(whole, &changes)),
            changes,
        };
        // That a valid check would need more facts in a larger scope is no news.
        let found = if is_valid_check { Vec::new() } else { cures(core, &levels) };
        let found = Vec::from_iter(found.into_iter().map(confirm));
        // What is enough for the reason may not be for the command, which is what the user wants to know.
        let is_short = !found.is_empty() && found.iter().all(|cause| cause.gives_scenario == Some(false));
        let better = if is_valid_check || is_short { cures(whole, &levels) } else { Vec::new() };
        if better.is_empty() {
            causes.extend(found);
        } else {
            causes
                .extend(better.into_iter().map(|changes| ScopeCause { changes, gives_scenario: Some(true) }));
        }
    }
    causes
}

/// Each change that is enough by itself, or else a least set that is enough together, made as small as it can be.
fn least_sets(all: &[ScopeChange], mut admits: impl FnMut(&[ScopeChange]) -> bool) -> Vec<Vec<ScopeChange>> {
    let singles = all.chunks(1).filter(|single| all.len() == 1 || admits(single));
    let mut sets: Vec<Vec<ScopeChange>> = singles.map(<[_]>::to_vec).collect();
    if sets.is_empty() {
        let mut set = all.to_vec();
        for index in (0..set.len()).rev() {
            let change = set.remove(index);
            if set.len() < 2 || !admits(&set) {
                set.insert(index, change);
            }
        }
        sets.push(set);
    }
    for set in &mut sets {
        for index in 0..set.len() {
            let (mut failing, mut enough) = (set[index].from, set[index].to);
            while enough > failing + 1 {
                set[index].to = failing.midpoint(enough);
                *(if admits(set) { &mut enough } else { &mut failing }) = set[index].to;
            }
            set[index].to = enough;
        }
    }
    sets
}

struct Knobs<'a> {
    scopes: &'a Scopes,
    whole: &'a Draft,
}

impl Knobs<'_> {
    fn written(&self, sig: Sig) -> Option<&SigScope> {
        self.whole.command.scope.sigs.iter().find(|scope| scope.sig == sig)
    }

    /// The parent whose scope an extension has, for want of its own.
    fn leader(&self, sig: Sig) -> Option<Sig> {
        let (parent, own) = (self.scopes.model()[sig].parent()?, self.scopes.of(sig)?);
        let takes_the_rest =
            !own.is_exact && self.written(sig).is_none() && !is_closed(self.scopes.model(), sig);
        takes_the_rest.then_some(parent)
    }

    /// Whether an abstract signature has the sum of its extensions' scopes.
    fn is_sum(&self, sig: Sig) -> bool {
        let (model, extensions) = (self.scopes.model(), self.scopes.model().extensions(sig));
        let has_own = |&extension: &Sig| self.written(extension).is_some() || is_closed(model, extension);
        model[sig].is_abstract
            && self.written(sig).is_none()
            && !extensions.is_empty()
            && extensions.iter().all(has_own)
    }

    /// The exact scopes made loose; everything raised by one; and everything raised far.
    fn changes(&self, core: &Draft, least_size: u32) -> [Vec<ScopeChange>; 3] {
        let (scopes, model, command) = (self.scopes, self.scopes.model(), &self.whole.command);
        let terms = core.terms_in_use();
        let uses = |test: fn(&ExprKind) -> bool| terms.iter().filter_map(|term| term.expr_kind()).any(test);
        let literals = terms.iter().filter_map(|term| {
            let Term::Int(int) = term else { return None };
            if let IntKind::Literal(value) = int.kind() { Some(value.unsigned_abs()) } else { None }
        });
        let literal = literals.max().unwrap_or(0);
        let far = |from: u32| (2 * from).max(from + 3).max((literal + 1).min(MOST_ATOMS)).max(least_size);

        let [mut loosened, mut raised] = [Vec::new(), Vec::new()];
        let change = |kind, name: &str, from, to, span: Option<_>| ScopeChange {
            kind,
            name: name.to_owned(),
            from,
            to,
            span: span.or(command.scope_span).or(command.span),
        };
        for (sig, scope) in model.sigs().filter_map(|sig| Some((sig, scopes.of(sig)?))) {
            if is_closed(model, sig) || model[sig].is_meta || self.leader(sig).is_some() || self.is_sum(sig) {
                continue;
            }
            let (name, from, span) =
                (&model[sig].name, scope.atoms, self.written(sig).and_then(|it| it.span));
            loosened.extend(
                (scope.is_exact && from > 0).then(|| change(ScopeKind::Exact(sig), name, from, from, span)),
            );
            raised.push(change(ScopeKind::Atoms(sig), name, from, far(from), span));
        }
        if terms.iter().any(|term| matches!(term, Term::Int(_)))
            || uses(|kind| matches!(kind, ExprKind::Ints | ExprKind::Successor | ExprKind::SeqIndices))
        {
            let largest = raised.iter().map(|change| change.to).fold(literal, u32::max);
            let (from, fitting) = (scopes.bit_width(), u32::BITS - largest.leading_zeros() + 1);
            raised.push(change(
                ScopeKind::BitWidth,
                "Int",
                from,
                fitting.max(from + 2).min(MAX_BIT_WIDTH),
                None,
            ));
        }
        if uses(|kind| matches!(kind, ExprKind::SeqIndices)) {
            let from = scopes.sequence_length();
            raised.push(change(ScopeKind::SequenceLength, "seq", from, far(from), None));
        }
        if uses(|kind| matches!(kind, ExprKind::Strings)) {
            let from = scopes.strings().len() as u32;
            raised.push(change(ScopeKind::Strings, "String", from, far(from), None));
        }
        if let Some(from) = model.max_steps(command).filter(|_| model.has_variables()) {
            raised.push(change(
                ScopeKind::Steps,
                "steps",
                from,
                far(from),
                command.scope.steps.and_then(|it| it.span),
            ));
        }
        let near =
            raised.iter().map(|change| ScopeChange { to: change.from + 1, ..change.clone() }).collect();
        [loosened, near, raised]
    }

    fn apply(&self, draft: &Draft, changes: &[ScopeChange]) -> Draft {
        let (mut draft, model) = (draft.clone(), self.scopes.model());
        let to = |kind| changes.iter().find(|change| change.kind == kind).map(|change| change.to);
        let mut growth = vec![0; model.sigs().len()];
        for sig in model.sigs().rev() {
            let below =
                model.extensions(sig).iter().map(|it| growth[it.index()]).filter(|_| self.is_sum(sig)).sum();
            let own = to(ScopeKind::Atoms(sig)).zip(self.scopes.of(sig)).map(|(to, scope)| to - scope.atoms);
            growth[sig.index()] = own.unwrap_or(below);
        }
        for sig in model.sigs() {
            growth[sig.index()] = growth[self.leader(sig).unwrap_or(sig).index()];
            if to(ScopeKind::Exact(sig)).is_some() {
                loosen(&mut draft, sig);
            }
        }
        write_out(&mut draft, self.scopes, |sig, scope| {
            (scope.atoms + growth[sig.index()], scope.is_exact && to(ScopeKind::Exact(sig)).is_none())
        });
        let scope = &mut draft.command.scope;
        scope.bit_width = to(ScopeKind::BitWidth).or(scope.bit_width);
        let largest_int =
            ((1_u32 << scope.bit_width.unwrap_or(self.scopes.bit_width())) / 2).saturating_sub(1);
        scope.sequence_length = to(ScopeKind::SequenceLength)
            .map(|it| it.min(largest_int))
            .filter(|&it| it > 0)
            .or(scope.sequence_length);
        scope.strings = to(ScopeKind::Strings).or(scope.strings);
        scope.steps = to(ScopeKind::Steps).map(Into::into).or(scope.steps);
        draft
    }
}

/// Keeps an ordering from making a scope exact. The bounds do not look into a disjunction.
fn loosen(draft: &mut Draft, sig: Sig) {
    let orders_it = |term: Term<'_>| {
        matches!(term, Term::Formula(formula) if matches!(formula.kind(), FormulaKind::TotalOrder { set, .. }
            if matches!(set.kind(), ExprKind::Sig(own) if *own == sig)))
    };
    draft.sig(sig).has_exact_scope = false;
    for fact in &mut draft.facts {
        if Term::descendants([fact.term()]).any(orders_it) {
            *fact = Formula::any_of([fact.clone(), false.into()]);
        }
    }
}
