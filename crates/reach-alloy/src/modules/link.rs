//! Turns files into modules.
//!
//! Each `open` of a file with parameters first makes a module of its own. Once the arguments are known, modules
//! of the same file and the same arguments become one, so that they share their signatures.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use crate::diagnostic::Fallible;
use crate::ids::{ModuleId, SigId};
use crate::program::{Import, Module, Program, Sig, Table};
use crate::syntax::{File, Name, Open, Qualifiers};
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind, limits};

const INTEGER: &str = "util/integer";

/// The text behind a module.
pub(crate) struct Unit<'s> {
    id: ModuleId,
    pub(crate) file: usize,
    pub(crate) tree: File<'s>,
    /// The signature of each of `tree.sigs`.
    pub(crate) sigs: Vec<SigId>,
    /// What each of its imports was opened with.
    pub(crate) opens: Vec<Open<'s>>,
}

/// Opens all that the first file opens. The signatures of the program have names, and no more.
pub(crate) fn link<'s>(files: &mut Files<'s>) -> Fallible<(Program, Vec<Unit<'s>>)> {
    let program = Program { dialect: files.dialect, ..Program::default() };
    let mut linker = Linker { files, program, units: Vec::new(), openers: Vec::new() };
    for (name, sig, parent) in SigId::BUILT_IN {
        let plain = Sig::new(name, ModuleId::ROOT, None, Qualifiers::default());
        Sig { parent, ty: Type::of(sig), ..plain }.add_to(&mut linker.program);
    }
    linker.instantiate(0)?;
    linker.find_visible();
    linker.bind_parameters();
    while linker.merge_equal_modules() {
        linker.find_visible();
    }
    linker.name_modules();
    Ok((linker.program, linker.units))
}

struct Linker<'f, 's> {
    files: &'f mut Files<'s>,
    program: Program,
    units: Vec<Unit<'s>>,
    /// The files from the root to the one being opened.
    openers: Vec<usize>,
}

fn error(name: Name<'_>, message: String) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Module, name.span, message)
}

/// Fails on the first name that repeats an earlier one.
pub(crate) fn ensure_distinct<'s>(names: impl Iterator<Item = Name<'s>>) -> Fallible<()> {
    let mut seen = FxHashMap::default();
    for name in names {
        if let Some(earlier) = seen.insert(name.text, name.span) {
            let message = format!("`{}` is declared twice", name.text);
            let twice = Diagnostic::error(DiagnosticKind::Declaration, name.span, message);
            return Err(twice.with_label(earlier, "first here"));
        }
    }
    Ok(())
}

impl<'s> Linker<'_, 's> {
    fn instantiate(&mut self, file: usize) -> Fallible<ModuleId> {
        let (id, tree) = (Module::default().add_to(&mut self.program), self.files.trees[file]);
        let sigs = self.name_sigs(id, tree);
        let start = reach_ast::Span { file: file as u32, start: 0, end: 0 };
        let path = Name { text: INTEGER, span: start };
        let integer = Open {
            path,
            arguments: &[],
            alias: Some(Name { text: "integer", span: start }),
            is_private: false,
        };
        let is_integer = std::path::Path::new(self.files.sources[file].name()).ends_with("util/integer.als");
        let opens =
            aliases((!is_integer).then_some(&integer).into_iter().chain(tree.opens), &mut self.files.errors);
        self.units.push(Unit { id, file, tree, sigs, opens: Vec::new() });
        self.openers.push(file);
        for (alias, open) in opens {
            match self.open(file, open) {
                Ok(module) => {
                    self.program[id].imports.insert(alias, Import { module, is_private: open.is_private });
                    self.units[id.index()].opens.push(open);
                }
                Err(error)
                    if error.kind() == DiagnosticKind::Limit || self.files.errors.len() > limits::FAULTS =>
                {
                    return Err(error);
                }
                Err(error) => self.files.errors.push(error),
            }
        }
        self.openers.pop();
        Ok(id)
    }

    fn open(&mut self, opener: usize, open: Open<'s>) -> Fallible<ModuleId> {
        let Open { path, arguments, .. } = open;
        limits::ensure(
            self.openers.len(),
            limits::IMPORT_DEPTH,
            "modules opened one from another",
            path.span,
        )?;
        limits::ensure(self.units.len(), limits::MODULES, "opened modules", path.span)?;
        limits::ensure(self.program.sigs.len(), limits::TERMS / 4, "signatures", path.span)?;
        let file = self.files.open(opener, path)?;
        if self.openers.contains(&file) {
            return Err(error(
                path,
                format!("`{}` opens itself, directly or through other modules", path.text),
            ));
        }
        let (wanted, given) = (self.files.trees[file].parameters.len(), arguments.len());
        if wanted != given {
            return Err(error(
                path,
                format!("`{}` takes {wanted} signature(s), but is given {given}", path.text),
            ));
        }
        match self.units.iter().find(|unit| unit.file == file && wanted == 0) {
            Some(unit) => Ok(unit.id),
            None => self.instantiate(file),
        }
    }

    /// Makes the signatures of a module. The parameters of the root are plain signatures too.
    fn name_sigs(&mut self, module: ModuleId, tree: File<'s>) -> Vec<SigId> {
        let parameters = tree.parameters.iter().map(|parameter| parameter.name);
        self.files
            .errors
            .extend(ensure_distinct(parameters.chain(tree.sigs.iter().map(|sig| sig.name))).err());
        let mut add = |name: Name<'_>, qualifiers, has_exact_scope| {
            let sig = Sig { has_exact_scope, ..Sig::new(name.text, module, Some(name.span), qualifiers) };
            self.program.declare_sig(sig)
        };
        for parameter in tree.parameters.iter().filter(|_| module == ModuleId::ROOT) {
            add(parameter.name, Qualifiers::default(), parameter.is_exact);
        }
        tree.sigs.iter().map(|sig| add(sig.name, sig.qualifiers, false)).collect()
    }

    /// The modules that imports lead to, depth first. Past the first step, private ones count only if asked.
    fn descend(&self, start: ModuleId, follow_private: bool) -> Vec<ModuleId> {
        let (mut order, mut pending, mut seen) = (Vec::new(), vec![start], FxHashSet::default());
        while let Some(module) = pending.pop() {
            if seen.insert(module) {
                order.push(module);
                let imports = self.program[module].imports.values().rev();
                let followed =
                    imports.filter(|import| follow_private || module == start || !import.is_private);
                pending.extend(followed.map(|import| import.module));
            }
        }
        order
    }

    fn find_visible(&mut self) {
        self.program.reachable = self.descend(ModuleId::ROOT, true);
        for module in self.program.reachable.clone() {
            self.program[module].visible = self.descend(module, false);
        }
    }

    /// An argument may be a parameter of the opener, and each opener comes before what it gives arguments to.
    fn bind_parameters(&mut self) {
        for unit in &self.units {
            for (index, open) in unit.opens.iter().enumerate() {
                let opened = self.program[unit.id].imports[index].module;
                for (parameter, &argument) in
                    self.units[opened.index()].tree.parameters.iter().zip(open.arguments)
                {
                    let sig = self.program.sig_named(unit.id, argument).and_then(|sig| match sig {
                        SigId::NONE => {
                            Err(error(argument, "`none` cannot be the argument of a module".to_owned()))
                        }
                        sig => Ok(sig),
                    });
                    let sig = sig.map_err(|error| self.files.errors.push(error)).unwrap_or(SigId::UNIV);
                    self.program[opened].parameters.insert(parameter.name.text.into(), sig);
                }
            }
        }
    }

    /// Says whether any were equal. Merging them can make the arguments of others equal.
    fn merge_equal_modules(&mut self) -> bool {
        let (mut first, mut modules, mut sigs) =
            (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
        for &id in &self.program.reachable {
            let arguments: Vec<SigId> = self.program[id].parameters.values().copied().collect();
            let kept = *first.entry((self.units[id.index()].file, arguments)).or_insert(id);
            if kept != id {
                modules.insert(id, kept);
                sigs.extend(
                    self.program[id].sigs.iter().copied().zip(self.program[kept].sigs.iter().copied()),
                );
            }
        }
        for module in &mut self.program.modules {
            for import in module.imports.values_mut() {
                import.module = modules.get(&import.module).copied().unwrap_or(import.module);
            }
            for sig in module.parameters.values_mut() {
                *sig = sigs.get(sig).copied().unwrap_or(*sig);
            }
        }
        !modules.is_empty()
    }

    /// Names each module by its best path: one with no made-up alias, then a short one, then the first.
    fn name_modules(&mut self) {
        let rank = |prefix: &str| (prefix.contains('$'), prefix.matches('/').count(), prefix.to_lowercase());
        let mut pending = std::collections::VecDeque::from([ModuleId::ROOT]);
        while let Some(opener) = pending.pop_front() {
            for (alias, Import { module, .. }) in self.program[opener].imports.clone() {
                let prefix = format!("{}{alias}/", self.program[opener].prefix);
                if self.program[module].prefix.is_empty()
                    || rank(&prefix) < rank(&self.program[module].prefix)
                {
                    self.program[module].prefix = prefix;
                    pending.push_back(module);
                }
            }
        }
    }
}

/// Gives each `open` its alias: the one written, or else the last part of its path if no other has that.
fn aliases<'a, 's: 'a>(
    opens: impl Iterator<Item = &'a Open<'s>>,
    errors: &mut Vec<Diagnostic>,
) -> Table<Open<'s>> {
    let is_simple = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.is_ascii() && !name.contains('/')
    };
    let mut table = Table::<Open<'s>>::default();
    for &open in opens {
        let own = (open.arguments.is_empty() && is_simple(open.path.text)).then_some(open.path.text);
        let alias: Arc<str> = open
            .alias
            .map(|alias| alias.text)
            .or(own)
            .map_or_else(|| format!("open${}", table.len() + 1).into(), Arc::from);
        let earlier = *table.entry(alias.clone()).or_insert(open);
        let words = |open: Open<'s>| open.arguments.iter().map(|name| name.text).chain([open.path.text]);
        if !words(earlier).eq(words(open)) {
            errors.push(error(open.path, format!("two different modules are opened as `{alias}`")));
        }
    }
    let mut named = Table::default();
    for (alias, &open) in &table {
        let last = open.path.text.rsplit('/').next().unwrap_or_default();
        let is_free = is_simple(last) && !table.contains_key(last) && !named.contains_key(last);
        named.insert(if alias.contains('$') && is_free { last.into() } else { alias.clone() }, open);
    }
    named
}
