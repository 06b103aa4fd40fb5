//! `Display` for models and terms. Unlike the [`Printer`], it never fails, and its text is only for people to read.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Printed, Printer};
use crate::{Expr, Formula, IntExpr, Model, Term, Var};

fn show(f: &mut fmt::Formatter<'_>, text: Printed<String>) -> fmt::Result {
    f.pad(&text.unwrap_or_else(|error| format!("<{error}>")))
}

/// The model as Alloy text.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show(f, Printer::new(self).file(&[]))
    }
}

impl Model {
    /// A term as Alloy text, with this model's names.
    ///
    /// ```
    /// use reach_ast::{ModelBuilder, Relational};
    ///
    /// let mut builder = ModelBuilder::new();
    /// let node = builder.sig("Node");
    /// let formula = node.no() | node.one();
    /// assert_eq!(builder.build()?.display(&formula).to_string(), "no Node or one Node");
    /// assert_eq!(formula.to_string(), "no sig$0 or one sig$0");
    /// # Ok::<(), reach_ast::ModelError>(())
    /// ```
    pub fn display<'a>(&'a self, term: impl Into<Term<'a>>) -> impl fmt::Display + 'a {
        Named(self, term.into())
    }

    /// A term that need not fit this model. `root` holds the declarations of its free variables, if anything does.
    pub(crate) fn loosely(&self, term: Term<'_>, root: Term<'_>) -> Printed<String> {
        let decls = Term::descendants([root]).flat_map(Term::decls);
        let names: FxHashMap<Var, &str> = decls.map(|decl| (decl.var, &*decl.name)).collect();
        let free = term.free_vars().iter().map(|var| (*var, *names.get(var).unwrap_or(&"x")));
        Printer::new(self).unchecked(term, free)
    }
}

struct Named<'a>(&'a Model, Term<'a>);

impl fmt::Display for Named<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show(f, self.0.loosely(self.1, self.1))
    }
}

macro_rules! nameless {
    ($($term:ident),*) => {$(
        /// As Alloy text. Only a model has names, so this shows `sig$0` and `field$0`; see [`Model::display`].
        impl fmt::Display for $term {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Named(&Model(Default::default()), self.term()).fmt(f)
            }
        }
    )*};
}
nameless!(Expr, Formula, IntExpr);

/// Whether output should escape a character, since a terminal or a viewer would obey it or hide it.
///
/// These are the control characters, the line and paragraph separators, the marks and overrides of direction, and
/// invisible characters such as the zero-width space. The joiners that scripts and emoji need are not among them.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{180e}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
        || matches!(character, '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}')
}
