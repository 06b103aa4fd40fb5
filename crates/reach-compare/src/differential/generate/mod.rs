//! Random Alloy text, written directly so that the front end is tested too.
//!
//! **Invariant.** Every expression is generated for a list of column sorts, so arities always fit. What can still
//! be refused is left in on purpose, since both tools must refuse it: an overloaded name that stays ambiguous, a
//! scope that contradicts itself, or text whose parentheses were dropped.

mod binders;
mod commands;
mod formulas;
mod library;
mod relations;
mod sigs;
mod text;
mod time;

use reach_testkit::Dice;
use time::Time;

/// What a column holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Sort {
    /// The atoms of one top-level signature.
    Object(usize),
    #[default]
    Int,
    String,
}

/// Anything that stands for a relation where it is in scope.
#[derive(Clone)]
struct Name {
    text: String,
    columns: Vec<Sort>,
    /// The signature that declares it, if it is a field.
    owner: Option<usize>,
    is_local: bool,
}

impl Name {
    fn global(text: impl ToString, columns: &[Sort]) -> Self {
        Self { text: text.to_string(), columns: columns.to_vec(), owner: None, is_local: false }
    }

    fn local(text: impl ToString, columns: &[Sort]) -> Self {
        Self { is_local: true, ..Self::global(text, columns) }
    }
}

/// A predicate, a function or a macro.
#[derive(Clone)]
struct Callable {
    name: String,
    parameters: Vec<Vec<Sort>>,
    /// `None` for a formula.
    result: Option<Vec<Sort>>,
}

#[derive(Clone, Default)]
struct Sig {
    name: String,
    sort: Sort,
    /// Itself and the signatures whose fields it inherits.
    lineage: Vec<usize>,
    is_subset: bool,
    is_enum: bool,
    is_variable: bool,
    is_abstract: bool,
    /// Whether it is `one`, `lone` or `some`, which rules some scopes out.
    has_multiplicity: bool,
}

struct Generator {
    dice: Dice,
    sigs: Vec<Sig>,
    /// Weighted by repetition.
    sorts: Vec<Sort>,
    names: Vec<Name>,
    callables: Vec<Callable>,
    opens: Vec<String>,
    paragraphs: Vec<String>,
    /// The defined fields, which the bounds of other fields cannot mention.
    defined: Vec<String>,
    has_sequences: bool,
    /// Whether the scope is large and facts keep the fields nearly empty. Only large relations show where
    /// Kodkod's symmetry breaking stops.
    is_sparse: bool,
    variables: usize,
    is_temporal: bool,
    time: Time,
}

/// A model with one command.
pub(super) fn model(seed: u64, is_temporal: bool) -> String {
    let mut generator = Generator {
        dice: Dice::from_seed(seed),
        sigs: Vec::new(),
        sorts: Vec::new(),
        names: Vec::new(),
        callables: Vec::new(),
        opens: Vec::new(),
        paragraphs: Vec::new(),
        defined: Vec::new(),
        has_sequences: false,
        is_sparse: seed.is_multiple_of(4) && !is_temporal,
        variables: 0,
        is_temporal,
        time: if is_temporal { Time::First } else { Time::Never },
    };
    let headers = generator.hierarchy();
    generator.open_modules();
    generator.declare_sigs(headers);
    generator.declare_callables();
    generator.facts();
    generator.command();
    generator.opens.iter().chain(&generator.paragraphs).map(|line| format!("{line}\n")).collect()
}

impl Generator {
    fn sort(&mut self) -> Sort {
        self.dice.pick(&self.sorts)
    }

    /// Mostly the columns of something that is in scope, so that expressions are seldom constant.
    fn columns(&mut self) -> Vec<Sort> {
        let varying = self.names.iter().filter(|name| name.owner.is_some() || name.is_local);
        match (self.dice.any(varying), self.dice.below(10)) {
            (Some(name), 0..3) => name.columns,
            (Some(name), 3..7) => vec![self.dice.pick(&name.columns)],
            (_, 7) => vec![self.sort(), self.sort()],
            _ => vec![self.sort()],
        }
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.variables += 1;
        format!("{stem}{}", self.variables)
    }

    /// Forgets the names that `inner` declares.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.names.clone();
        let result = inner(self);
        self.names = outer;
        result
    }
}

#[cfg(test)]
mod tests {
    use reach_alloy::Document;
    use reach_enum::Enumerator;

    use super::*;

    #[test]
    fn many_models_are_accepted_and_have_a_scenario() {
        let has_scenario = |seed: u64, is_temporal: bool| {
            let document = Document::from_text(&model(seed, is_temporal)).ok()?;
            Enumerator::new(document.model(), &document.command(0).ok()?).ok()?.smallest().ok()?
        };
        assert!((0..200).filter_map(|seed| has_scenario(seed, false)).count() > 70);
        assert!((0..100).filter_map(|seed| has_scenario(seed, true)).filter(|it| it.is_trace()).count() > 30);
    }

    #[test]
    fn a_seed_names_one_model() {
        assert_eq!(model(7, false), model(7, false));
        assert_ne!(model(7, false), model(8, false));
    }
}
