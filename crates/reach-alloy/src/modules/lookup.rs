//! What a name means in a module.

use reach_ast::{CommandKind, Span};

use crate::diagnostic::Fallible;
use crate::ids::{AssertionId, FunctionId, MacroId, ModuleId, SigId};
use crate::program::{Entry, Program};
use crate::syntax::{Name, is_temporal_word};
use crate::{Diagnostic, DiagnosticKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Sig(SigId),
    Function(FunctionId),
    Assertion(AssertionId),
}

impl Program {
    /// The entries for a plain name in the modules that one module sees, each with its module.
    pub(crate) fn entries(&self, from: ModuleId, name: &str) -> impl Iterator<Item = (ModuleId, &Entry)> {
        self[from].visible.iter().filter_map(move |&module| Some((module, self[module].names.get(name)?)))
    }

    /// The module that the aliases of a name lead to, and the rest of the name.
    pub(crate) fn follow<'n>(&self, from: ModuleId, name: &'n str) -> Option<(ModuleId, &'n str)> {
        let (mut module, mut rest) = (from, name.strip_prefix("this/").unwrap_or(name));
        while let Some((alias, tail)) = rest.split_once('/') {
            let import =
                self[module].imports.get(alias).filter(|import| module == from || !import.is_private)?;
            (module, rest) = (import.module, tail);
        }
        Some((module, rest))
    }

    fn members(&self, entry: &Entry, is_own: bool) -> impl Iterator<Item = Found> {
        let sig = entry.sig.filter(|&sig| is_own || !self[sig].qualifiers.is_private);
        let functions = entry.functions.iter().filter(move |&&function| is_own || !self[function].is_private);
        let functions = functions.map(|&function| Found::Function(function));
        sig.map(Found::Sig).into_iter().chain(entry.assertion.map(Found::Assertion)).chain(functions)
    }

    /// Everything wanted that a name may mean. A plain name looks in all visible modules at once.
    pub(crate) fn find(&self, from: ModuleId, name: &str, wanted: impl Fn(&Found) -> bool) -> Vec<Found> {
        if name.contains('/') {
            self.find_nearest(from, name, wanted)
        } else {
            self.find_all(from, from, name, wanted)
        }
    }

    /// Looks in the module that the name leads to and, only if nothing is there, in those that it sees.
    pub(crate) fn find_nearest(
        &self,
        from: ModuleId,
        name: &str,
        wanted: impl Fn(&Found) -> bool,
    ) -> Vec<Found> {
        let Some((module, name)) = self.follow(from, name) else { return Vec::new() };
        let entry = self[module].names.get(name).into_iter();
        let own: Vec<_> =
            entry.flat_map(|entry| self.members(entry, module == from)).filter(&wanted).collect();
        if own.is_empty() { self.find_all(from, module, name, wanted) } else { own }
    }

    fn find_all(
        &self,
        from: ModuleId,
        start: ModuleId,
        name: &str,
        wanted: impl Fn(&Found) -> bool,
    ) -> Vec<Found> {
        let members =
            self.entries(start, name).flat_map(|(module, entry)| self.members(entry, module == from));
        members.filter(wanted).collect()
    }

    /// The macros that a name may mean.
    pub(crate) fn find_macros(&self, from: ModuleId, name: &str) -> Vec<MacroId> {
        if !name.contains('/') {
            return self.entries(from, name).filter_map(|(_, entry)| entry.definition).collect();
        }
        let found =
            self.follow(from, name).and_then(|(module, name)| self[module].names.get(name)?.definition);
        found.into_iter().filter(|&id| self[id].module == from || !self[id].is_private).collect()
    }

    /// A signature that has the same name in every module.
    pub(crate) fn global_sig(&self, name: &str) -> Option<SigId> {
        match (name, self.meta) {
            ("sig$", Some(meta)) => Some(meta.sigs),
            ("field$", Some(meta)) => Some(meta.fields),
            _ => SigId::BUILT_IN.iter().find(|(own, ..)| *own == name).map(|&(_, sig, _)| sig),
        }
    }

    /// The one signature that a name means where nothing else may stand.
    pub(crate) fn sig_named(&self, from: ModuleId, name: Name<'_>) -> Fallible<SigId> {
        if let Some(sig) = self.global_sig(name.text) {
            return Ok(sig);
        }
        let mut found = self.find(from, name.text, |found| matches!(found, Found::Sig(_)));
        let parameter = self[from].parameters.get(name.text.strip_prefix("this/").unwrap_or(name.text));
        found.extend(parameter.map(|&sig| Found::Sig(sig)).filter(|sig| !found.contains(sig)));
        match found[..] {
            [Found::Sig(sig)] => Ok(sig),
            _ => Err(self.not_unique(from, name, "signature", &found, |entry| entry.sig.is_some())),
        }
    }

    /// What the name in a `run`, or in a `check`, may mean.
    pub(crate) fn find_target(&self, from: ModuleId, kind: CommandKind, name: &str) -> Vec<Found> {
        self.find_nearest(from, name, |found| match found {
            Found::Function(_) => kind == CommandKind::Run,
            Found::Assertion(_) => kind != CommandKind::Run,
            Found::Sig(_) => false,
        })
    }

    /// Where its name is declared, unless the language declares it.
    pub(crate) fn place(&self, found: Found) -> Option<Span> {
        match found {
            Found::Sig(sig) => self[sig].span,
            Found::Function(function) => Some(self[function].span),
            Found::Assertion(assertion) => Some(self[assertion].span),
        }
    }

    /// The error for a name that must mean one thing of some sort, and means none or several.
    pub(crate) fn not_unique(
        &self,
        from: ModuleId,
        name: Name<'_>,
        sort: &str,
        found: &[Found],
        has_sort: impl Fn(&Entry) -> bool,
    ) -> Diagnostic {
        if found.is_empty() {
            let names = self.visible_names(from).filter(|(_, entry)| has_sort(entry)).map(|(name, _)| name);
            return unknown(name, &format!("the {sort} "), names);
        }
        let message = format!("more than one {sort} is called `{}`", name.text);
        let error = Diagnostic::error(DiagnosticKind::Ambiguous, name.span, message);
        found
            .iter()
            .filter_map(|&found| self.place(found))
            .take(4)
            .fold(error, |error, span| error.with_label(span, "it may be this"))
    }

    pub(crate) fn visible_names(&self, from: ModuleId) -> impl Iterator<Item = (&str, &Entry)> {
        self[from]
            .visible
            .iter()
            .flat_map(|&module| &self[module].names)
            .map(|(name, entry)| (&**name, entry))
    }

    /// The error for a name in an expression that means nothing there. `locals` are the variables in scope.
    pub(crate) fn unknown_name<'a>(
        &'a self,
        from: ModuleId,
        name: Name<'_>,
        locals: &[&'a str],
    ) -> Diagnostic {
        let parameters = self[from].parameters.keys().map(|name| &**name);
        let declared = self.visible_names(from).map(|(name, _)| name);
        let names = || locals.iter().copied().chain(parameters.clone());
        let stem = name.text.trim_end_matches('\'');
        let last = stem.trim_start_matches('@').rsplit('/').next().unwrap_or_default();
        let is_declared = self.entries(from, last).next().is_some();
        if stem != name.text && (is_declared || stem == "this" || names().any(|other| other == stem)) {
            let help =
                format!("if `{}` is meant as a name, as in Alloy 5, it is not declared here", name.text);
            return Diagnostic::temporal(name.span, "the prime operator").with_help(help);
        }
        let global = SigId::BUILT_IN.iter().map(|&(name, ..)| name);
        unknown(name, "", names().chain(declared).chain(global))
    }
}

fn unknown<'a>(name: Name<'_>, sort: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    if is_temporal_word(name.text) {
        return Diagnostic::temporal(name.span, &format!("`{}`", name.text));
    }
    let error = Diagnostic::error(
        DiagnosticKind::UnknownName,
        name.span,
        format!("cannot find {sort}`{}`", name.text),
    );
    let (path, written) = name.text.split_at(name.text.rfind(['@', '/']).map_or(0, |at| at + 1));
    let last = if written.eq_ignore_ascii_case("integer") { "Int" } else { written };
    match closest(last, known.filter(|&known| known != name.text)) {
        // Where the name itself is right, its path is wrong.
        Some(meant) if meant == written => error.with_help(advice(meant)).with_replacement(meant),
        Some(meant) => error.with_help(advice(meant)).with_replacement([path, meant].concat()),
        None => error,
    }
}

/// The closest known name, if any is close.
pub(crate) fn closest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (length, lower) = (name.chars().count(), name.to_lowercase());
    let most = (length / 3).min(3);
    let near = known.filter(|known| length <= 100 && known.chars().count().abs_diff(length) <= most);
    let (distance, closest) =
        near.map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known)).min()?;
    (distance <= most).then_some(closest)
}

pub(crate) fn advice(meant: &str) -> String {
    format!("did you mean `{meant}`?")
}
