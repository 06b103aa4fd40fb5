//! What to serve.

use std::path::PathBuf;

use reach::{Overflow, Preference, Settings, Symmetry};

/// What to serve. The scope, the order and the ignored signatures are where each command starts: the page can
/// change them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) model: PathBuf,
    pub(crate) port: u16,
    pub(crate) command: Option<String>,
    pub(crate) settings: Settings,
    pub(crate) unroll: Option<u32>,
    pub(crate) partial: Option<PathBuf>,
    pub(crate) nearest: Option<PathBuf>,
    pub(crate) data: Option<PathBuf>,
    pub(crate) is_open: bool,
}

impl Options {
    /// Serves this Alloy file on any free port.
    pub fn new(model: impl Into<PathBuf>) -> Self {
        let (port, command, settings, unroll, partial, nearest, data, is_open) = Default::default();
        Self { model: model.into(), port, command, settings, unroll, partial, nearest, data, is_open }
    }

    /// Shows the data in this file and what it breaks, also of the [command](Self::with_command). If it `is_open`, what it
    /// leaves out may have any value.
    pub fn with_data(self, file: impl Into<PathBuf>, is_open: bool) -> Self {
        Self { data: Some(file.into()), is_open, ..self }
    }

    /// Takes the settings' `data` from this file, and again whenever it is saved.
    pub fn with_partial(self, file: impl Into<PathBuf>) -> Self {
        Self { partial: Some(file.into()), ..self }
    }

    /// Likewise for the data of the settings' `Goal::Nearest`. If they have no such goal, it comes after the others.
    pub fn with_nearest(self, file: impl Into<PathBuf>) -> Self {
        Self { nearest: Some(file.into()), ..self }
    }

    pub(crate) fn data_files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.partial, &self.nearest, &self.data].into_iter().flatten()
    }

    /// Sets what each command starts with, in place of all that the other methods have set for the commands.
    pub fn with_settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Sets the port; 0 takes any free one.
    pub fn with_port(self, port: u16) -> Self {
        Self { port, ..self }
    }

    /// Shows only the command of this name or index, for as long as the model has it.
    pub fn with_command(self, command: impl Into<String>) -> Self {
        Self { command: Some(command.into()), ..self }
    }

    /// Replaces the `N` of each command's `for N`.
    pub fn with_scope(mut self, scope: u32) -> Self {
        self.settings.scope = Some(scope);
        self
    }

    /// Replaces the steps of each temporal command with `1..steps`.
    pub fn with_steps(mut self, steps: u32) -> Self {
        self.settings.steps = Some(steps.into());
        self
    }

    /// Puts the top-level signatures of these names first within each size.
    pub fn with_order(mut self, sigs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.order = sigs.into_iter().map(Into::into).collect();
        self
    }

    /// Leaves the top-level signatures of these names out of the size.
    pub fn with_ignored(mut self, sigs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.ignore = sigs.into_iter().map(Into::into).collect();
        self
    }

    /// Sets which of the isomorphic scenarios are shown. The default is one of each class.
    pub fn with_symmetry(mut self, symmetry: Symmetry) -> Self {
        self.settings.symmetry = symmetry;
        self
    }

    /// Sets whether each command starts with its signatures of fixed size left out of the size too.
    pub fn with_fixed_ignored(mut self, ignores_fixed: bool) -> Self {
        self.settings.ignore_fixed = ignores_fixed;
        self
    }

    /// Sets which scenarios of a size come first. The default is the lean ones.
    pub fn with_preference(mut self, preference: Preference) -> Self {
        self.settings.preference = Some(preference);
        self
    }

    /// Adds an Alloy formula to each command, as `Spec::with_where` does.
    pub fn with_where(mut self, formula: impl Into<String>) -> Self {
        self.settings.conditions = vec![formula.into()];
        self
    }

    /// Replaces some scopes of each command, written as after `but`: `exactly 2 Node, 5 Int`.
    pub fn with_but(mut self, scopes: impl Into<String>) -> Self {
        self.settings.but = Some(scopes.into());
        self
    }

    /// Shows one scenario for each class of the signatures and fields of these names.
    pub fn with_distinct_on(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.distinct_on = names.into_iter().map(Into::into).collect();
        self
    }

    /// Sets whether only the minimal scenarios are shown.
    pub fn with_minimal(mut self, is_minimal: bool) -> Self {
        self.settings.minimal = is_minimal;
        self
    }

    /// Lets a predicate or a function call itself this many times, as `Reader::with_unroll` does.
    pub fn with_unroll(self, depth: u32) -> Self {
        Self { unroll: Some(depth), ..self }
    }

    /// Sets what becomes of integers that do not fit. By default they wrap.
    pub fn with_overflow(mut self, overflow: Overflow) -> Self {
        self.settings.overflow = overflow;
        self
    }
}
