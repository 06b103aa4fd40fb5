//! Relational and integer expressions.

use super::text::{Level, Text};
use super::{Generator, Name, Sort};

const MOST_COLUMNS: usize = 3;

impl Generator {
    pub(super) fn relation(&mut self, columns: &[Sort], depth: usize) -> Text {
        let compound = depth.checked_sub(1).and_then(|depth| self.compound(columns, depth));
        let text = compound.unwrap_or_else(|| self.leaf(columns));
        let text = self.perhaps_primed(text);
        self.vary_parentheses(text, 1)
    }

    /// A relation that is, if possible, not written like another.
    pub(super) fn unlike(&mut self, other: &Text, columns: &[Sort], depth: usize) -> Text {
        let text = self.relation(columns, depth);
        if text.to_string() == other.to_string() { self.relation(columns, depth + 1) } else { text }
    }

    pub(super) fn vary_parentheses(&mut self, text: Text, chance_to_drop: usize) -> Text {
        match self.dice.below(100) {
            roll if roll < chance_to_drop => text.unguarded(),
            98.. => text.parenthesised(),
            _ => text,
        }
    }

    fn leaf(&mut self, columns: &[Sort]) -> Text {
        match (columns, self.dice.below(40)) {
            ([_], 0) => return Text::atom(self.dice.pick(&["univ", "none"])),
            ([_, _], 0) => return Text::atom("iden"),
            ([a, b], 1 | 2) if a == b => return Text::atom("iden"),
            ([Sort::Int], 3..14) => return self.literal(),
            ([Sort::String], 3..20) => return Text::atom(self.dice.pick(&["\"a\"", "\"b\""])),
            _ => {}
        }
        let fitting: Vec<Name> = self.names.iter().filter(|name| name.columns == columns).cloned().collect();
        let preferred = fitting.iter().filter(|name| name.is_local || name.owner.is_some());
        if let Some(name) = self.dice.any(preferred).filter(|_| self.dice.percent(70)) {
            return self.mention(&name);
        }
        let wider = self.names.iter().filter(|name| name.columns[1..] == *columns);
        if let Some(name) = self.dice.any(wider).filter(|_| self.dice.percent(60)) {
            let sets = self.names.iter().filter(|set| set.columns == name.columns[..1]);
            let local = self.dice.any(sets.clone().filter(|set| set.is_local));
            if let Some(set) = local.or_else(|| self.dice.any(sets)) {
                return Text::atom(set.text).dot(self.perhaps_primed(Text::atom(name.text)));
            }
        }
        match self.dice.any(&fitting) {
            Some(name) => self.mention(&name),
            None if columns.len() == 1 => Text::atom("univ"),
            None => self.leaf(&columns[..1]).infix("->", Level::Arrow, self.leaf(&columns[1..])),
        }
    }

    /// A name. An overloaded field mostly comes with its signature.
    fn mention(&mut self, name: &Name) -> Text {
        let is_overloaded = self.names.iter().filter(|other| other.text == name.text).count() > 1;
        match name.owner {
            Some(owner) if is_overloaded && self.dice.percent(60) => {
                Text::atom(&self.sigs[owner].name).infix("<:", Level::Domain, Text::atom(&name.text))
            }
            _ => Text::atom(&name.text),
        }
    }

    fn compound(&mut self, columns: &[Sort], depth: usize) -> Option<Text> {
        let (first, last) = (columns[0], columns[columns.len() - 1]);
        Some(match self.dice.below(26) {
            0..5 => {
                let (operator, level) = self.dice.pick(&[
                    ("+", Level::Union),
                    ("+", Level::Union),
                    ("-", Level::Union),
                    ("-", Level::Union),
                    ("&", Level::Intersection),
                    ("++", Level::Override),
                ]);
                let mut other = columns.to_vec();
                if self.dice.percent(10) {
                    other[columns.len() - 1] = self.sort();
                }
                let left = self.relation(columns, depth);
                let right = self.unlike(&left, &other, depth);
                left.infix(operator, level, right)
            }
            5..9 => self.join(columns, depth)?,
            9 => self.relation(&[first], depth).infix("<:", Level::Domain, self.relation(columns, depth)),
            10 => self.relation(columns, depth).infix(":>", Level::Range, self.relation(&[last], depth)),
            11 if columns.len() > 1 => {
                let (left, right) = columns.split_at(1 + self.dice.below(columns.len() - 1));
                self.relation(left, depth).infix("->", Level::Arrow, self.relation(right, depth))
            }
            12 | 13 if columns.len() == 2 => {
                Text::prefix("~", Level::Closure, self.relation(&[last, first], depth))
            }
            14..17 if columns == [first, first] => {
                Text::prefix(self.dice.pick(&["^", "*"]), Level::Closure, self.relation(columns, depth))
            }
            12..17 if columns == [Sort::Int] => self.integer(depth + 1),
            17 => self.comprehension(columns, depth),
            18 => self.conditional(depth, |this| this.relation(columns, depth)),
            19 => self.let_in(depth, |this| this.relation(columns, depth)),
            20..25 => self.call(Some(columns), depth)?,
            _ => return None,
        })
    }

    fn join(&mut self, columns: &[Sort], depth: usize) -> Option<Text> {
        let (left, right) = columns.split_at(self.dice.below(columns.len() + 1));
        let middle = self.columns()[0];
        let (left, right) = ([left, &[middle]].concat(), [&[middle], right].concat());
        if left.len().max(right.len()) > MOST_COLUMNS {
            return None;
        }
        let (left, right) = (self.relation(&left, depth), self.relation(&right, depth));
        Some(if self.dice.percent(25) { right.applied_to(&[left]) } else { left.dot(right) })
    }

    pub(super) fn conditional(&mut self, depth: usize, branch: impl Fn(&mut Self) -> Text) -> Text {
        self.formula(depth).choose(self.dice.pick(&["=>", "implies"]), branch(self), branch(self))
    }

    /// A call with this result, with or without a receiver.
    pub(super) fn call(&mut self, result: Option<&[Sort]>, depth: usize) -> Option<Text> {
        let callable =
            self.dice.any(self.callables.iter().filter(|callable| callable.result.as_deref() == result))?;
        let mut arguments: Vec<Text> =
            callable.parameters.iter().map(|columns| self.relation(columns, depth)).collect();
        let mut callee = Text::atom(callable.name);
        if !arguments.is_empty() && self.dice.percent(45) {
            callee = arguments.remove(0).dot(callee);
        }
        Some(match arguments.as_slice() {
            [] if self.dice.percent(85) => callee,
            [first, rest @ ..] if !rest.is_empty() && self.dice.percent(10) => {
                callee.applied_to(std::slice::from_ref(first)).applied_to(rest)
            }
            all => callee.applied_to(all),
        })
    }

    fn literal(&mut self) -> Text {
        let value = self.dice.pick(&[0, 0, 0, 1, 1, 1, 1, 2, 2, 3, -1, -1, -2, 4, 7, 9]);
        if value < 0 && self.dice.percent(70) { Text::atom(value).parenthesised() } else { Text::atom(value) }
    }

    /// An integer, or a set of them where Alloy takes its sum.
    pub(super) fn integer(&mut self, depth: usize) -> Text {
        let inner = depth.saturating_sub(1);
        let text = match self.dice.below(if depth == 0 { 9 } else { 20 }) {
            0..4 => {
                let columns = self.columns();
                Text::prefix("#", Level::Count, self.relation(&columns, inner))
            }
            4..7 if self.sorts.contains(&Sort::Int) || self.has_sequences => {
                self.relation(&[Sort::Int], inner)
            }
            9..12 => {
                let (operator, level) = self.dice.pick(&[
                    ("fun/add", Level::Union),
                    ("fun/sub", Level::Union),
                    ("fun/mul", Level::Multiply),
                    ("fun/div", Level::Multiply),
                    ("fun/rem", Level::Multiply),
                    ("<<", Level::Shift),
                    (">>", Level::Shift),
                    (">>>", Level::Shift),
                ]);
                self.integer(inner).infix(operator, level, self.integer(inner))
            }
            12 => Text::atom(self.dice.pick(&["int", "sum", "Int"]))
                .applied_to(&[self.relation(&[Sort::Int], inner)]),
            13 | 14 => self.quantified("sum", |this| this.integer(inner)),
            15 => self.conditional(inner, |this| this.integer(inner)),
            16 => self.let_in(inner, |this| this.integer(inner)),
            17 | 18 => self.call(Some(&[Sort::Int]), inner).unwrap_or_else(|| self.literal()),
            19 => Text::atom(self.dice.pick(&["fun/min", "fun/max"])),
            _ => self.literal(),
        };
        let text = self.perhaps_primed(text);
        self.vary_parentheses(text, 2)
    }
}
