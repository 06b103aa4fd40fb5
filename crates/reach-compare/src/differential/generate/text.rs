//! Alloy text that knows how tightly it binds, so that it gets only the parentheses that it needs.

use std::fmt;

/// Alloy's precedence, from loosest to tightest.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sequence, Or, Iff, Implies, And, Until, Not, Compare, Shift, Union, Multiply, Count, Override, Intersection,
    Arrow, Domain, Range, Brackets, Dot, Prime, Closure, Atom,
}

#[derive(Clone, Debug)]
pub(super) struct Text {
    text: String,
    level: Level,
    /// Whether it ends in a quantifier or a `let`, which would take in whatever follows.
    is_open: bool,
    /// Whether it lacks parentheses that its level would call for.
    is_unguarded: bool,
}

impl Text {
    pub(super) fn atom(text: impl ToString) -> Self {
        Self { text: text.to_string(), level: Level::Atom, is_open: false, is_unguarded: false }
    }

    pub(super) fn binder(text: String) -> Self {
        Self { is_open: true, ..Self::atom(text) }
    }

    pub(super) fn prefix(operator: &str, level: Level, operand: Self) -> Self {
        let operand = operand.last_at(if level == Level::Compare { Level::Shift } else { level });
        let operand =
            if matches!(level, Level::Compare | Level::Closure) { operand.closed() } else { operand };
        Self { text: format!("{operator}{operand}"), level, ..operand }
    }

    pub(super) fn infix(self, operator: &str, level: Level, right: Self) -> Self {
        let left_level = if level == Level::Dot { Level::Brackets } else { level };
        let groups_right = matches!(level, Level::Sequence | Level::Implies | Level::Arrow);
        let left = if groups_right { self.last_above(level) } else { self.last_at(left_level) }.closed();
        let right = if groups_right { right.last_at(level) } else { right.last_above(level) };
        // Alloy wants parentheses in `p and not all x: A | q` and `a in let x = b | x`. Reach reads them without.
        let may_be_open = match level {
            _ if left.is_unguarded => false,
            Level::Implies => true,
            Level::Compare => right.level != Level::Atom,
            _ => right.level == Level::Atom,
        };
        let right = if may_be_open { right } else { right.closed() };
        // Alloy takes the `- 1` of `n' - 1` for a negative number.
        let left = if operator == "-" && left.text.ends_with('\'') { left.parenthesised() } else { left };
        let space = if level == Level::Dot { "" } else { " " };
        let is_unguarded = left.is_unguarded || right.is_unguarded;
        Self { text: format!("{left}{space}{operator}{space}{right}"), level, is_unguarded, ..right }
    }

    pub(super) fn dot(self, right: Self) -> Self {
        self.infix(".", Level::Dot, right)
    }

    pub(super) fn primed(self) -> Self {
        Self { level: Level::Prime, ..Self::atom(format!("{}'", self.last_at(Level::Prime).closed())) }
    }

    pub(super) fn applied_to(self, arguments: &[Self]) -> Self {
        let arguments: Vec<&str> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        let text = format!("{}[{}]", self.last_at(Level::Brackets).closed(), arguments.join(", "));
        Self { level: Level::Brackets, ..Self::atom(text) }
    }

    pub(super) fn choose(self, arrow: &str, then: Self, otherwise: Self) -> Self {
        let (condition, then) =
            (self.last_above(Level::Implies).closed(), then.last_above(Level::Implies).closed());
        let otherwise = otherwise.last_at(Level::Implies);
        let is_unguarded = condition.is_unguarded || then.is_unguarded;
        let otherwise = if is_unguarded { Self { is_unguarded, ..otherwise.closed() } } else { otherwise };
        Self {
            text: format!("{condition} {arrow} {then} else {otherwise}"),
            level: Level::Implies,
            ..otherwise
        }
    }

    /// Fit to follow the multiplicity of a declaration.
    pub(super) fn operand(self) -> Self {
        self.last_at(Level::Shift).closed()
    }

    pub(super) fn parenthesised(self) -> Self {
        Self::atom(format!("({self})"))
    }

    /// Claims to need no parentheses, so that the text around it may parse in another way.
    pub(super) fn unguarded(self) -> Self {
        if self.is_open { self } else { Self { level: Level::Atom, is_unguarded: true, ..self } }
    }

    fn last_at(self, level: Level) -> Self {
        if self.level < level { self.parenthesised() } else { self }
    }

    fn last_above(self, level: Level) -> Self {
        if self.level <= level { self.parenthesised() } else { self }
    }

    fn closed(self) -> Self {
        if self.is_open { self.parenthesised() } else { self }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_needed_parentheses_are_written() {
        let name = Text::atom;
        let minus = |left: Text, right| left.infix("-", Level::Union, right);
        let text = minus(minus(name("a"), name("b").dot(name("f"))), minus(name("c"), name("d")));
        assert_eq!(text.to_string(), "a - b.f - (c - d)");
        let all = || Text::binder("all x: A | p".to_owned());
        assert_eq!(all().infix("or", Level::Or, all()).to_string(), "(all x: A | p) or all x: A | p");
    }
}
