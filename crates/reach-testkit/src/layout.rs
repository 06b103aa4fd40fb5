//! What a command's scope comes to, by Alloy's rules. It is written apart from `reach-bounds`, to test that
//! crate, and takes the scope to be valid.

use std::collections::BTreeSet;
use std::sync::Arc;

use reach_ast::{Command, ExprKind, Model, Multiplicity, Sig, Term};
use reach_eval::Instance;

/// Each list has an entry for each signature.
#[derive(Debug)]
pub(crate) struct AtomCounts {
    /// The most atoms that it has, over a whole trace. It is 0 for a subset signature.
    pub(crate) scopes: Vec<usize>,
    pub(crate) is_exact: Vec<bool>,
    /// The atoms that it always has, through its own exact scope or those of its extensions.
    pub(crate) fixed: Vec<usize>,
}

impl AtomCounts {
    pub(crate) fn new(model: &Model, command: &Command) -> Self {
        let mut scopes = vec![None; model.sigs().len()];
        let mut is_exact: Vec<bool> = model.sigs().map(|sig| model[sig].has_exact_scope).collect();
        for scope in &command.scope.sigs {
            scopes[scope.sig.index()] = Some(scope.atoms as usize);
            is_exact[scope.sig.index()] |= scope.is_exact;
        }
        for sig in model.sigs().filter(|&sig| model[sig].superset().is_none() && !model[sig].is_variable) {
            let (scope, multiplicity) = (&mut scopes[sig.index()], model[sig].multiplicity);
            is_exact[sig.index()] |= multiplicity == Multiplicity::One;
            if matches!(multiplicity, Multiplicity::One | Multiplicity::Lone) && *scope != Some(0) {
                *scope = Some(1);
            }
        }
        let overall = command.scope.overall.unwrap_or(3) as usize;
        while derive_from_abstract(model, &mut scopes)
            || fill_missing(model, &mut scopes, |sig, _| model[sig].is_top_level().then_some(overall))
            || fill_missing(model, &mut scopes, |sig, scopes| scopes[model[sig].parent()?.index()])
        {}

        let mut scopes: Vec<usize> = scopes.into_iter().map(Option::unwrap_or_default).collect();
        let mut fixed = vec![0; scopes.len()];
        for sig in model.sigs().rev() {
            let below: usize = model.extensions(sig).iter().map(|extension| fixed[extension.index()]).sum();
            let index = sig.index();
            scopes[index] = scopes[index].max(below);
            fixed[index] = if is_exact[index] { scopes[index] } else { below };
        }
        Self { scopes, is_exact, fixed }
    }
}

fn derive_from_abstract(model: &Model, scopes: &mut [Option<usize>]) -> bool {
    let mut has_changed = false;
    for sig in model.sigs().filter(|&sig| model[sig].is_abstract && !model.extensions(sig).is_empty()) {
        let extensions = model.extensions(sig).iter().map(|extension| extension.index());
        let sum: usize = extensions.clone().filter_map(|index| scopes[index]).sum();
        let missing: Vec<usize> = extensions.filter(|&index| scopes[index].is_none()).collect();
        match (scopes[sig.index()], missing.as_slice()) {
            (None, []) => scopes[sig.index()] = Some(sum),
            (Some(whole), &[only]) => scopes[only] = Some(whole.saturating_sub(sum)),
            _ => continue,
        }
        has_changed = true;
    }
    has_changed
}

fn fill_missing(
    model: &Model,
    scopes: &mut [Option<usize>],
    derive: impl Fn(Sig, &[Option<usize>]) -> Option<usize>,
) -> bool {
    let mut has_changed = false;
    for sig in model.sigs() {
        if scopes[sig.index()].is_none() {
            scopes[sig.index()] = derive(sig, scopes);
            has_changed |= scopes[sig.index()].is_some();
        }
    }
    has_changed
}

/// The string literals in a model and a command.
pub(crate) fn literals(model: &Model, command: &Command) -> BTreeSet<Arc<str>> {
    let kinds = Term::descendants(model.terms().chain(command.terms())).filter_map(Term::expr_kind);
    kinds
        .filter_map(|kind| if let ExprKind::String(text) = kind { Some(text.clone()) } else { None })
        .collect()
}

/// The empty instance with a command's widths and strings.
pub(crate) fn blank_instance(model: &Model, command: &Command) -> Instance {
    let (scope, mut instance) = (&command.scope, Instance::new(model));
    instance.bit_width = scope.bit_width.unwrap_or(4);
    instance.arithmetic_width = instance.bit_width.max(1);
    let largest = (1 << (instance.arithmetic_width - 1)) - 1;
    instance.sequence_length = scope.sequence_length.unwrap_or(scope.overall.unwrap_or(4).min(largest));

    let mut strings = literals(model, command);
    strings.extend(command.strings.iter().cloned());
    let mut number = 0;
    while strings.len() < scope.strings.unwrap_or(0) as usize {
        strings.insert(format!("String{number}").into());
        number += 1;
    }
    instance.strings = strings.into_iter().collect();
    instance
}
