//! Formulas.

use super::Generator;
use super::text::{Level, Text};

const TESTS: [&str; 5] = ["some ", "some ", "no ", "lone ", "one "];

impl Generator {
    pub(super) fn formula(&mut self, depth: usize) -> Text {
        let Some(inner) = depth.checked_sub(1) else { return self.comparison(0) };
        if let Some(text) = self.temporal(inner) {
            return text;
        }
        let text = match self.dice.below(24) {
            0..5 => {
                let (operators, level) = self.dice.pick(&[
                    (["or", "||"], Level::Or),
                    (["or", "||"], Level::Or),
                    (["iff", "<=>"], Level::Iff),
                    (["implies", "=>"], Level::Implies),
                    (["and", "&&"], Level::And),
                ]);
                self.connected(inner).infix(self.dice.pick(&operators), level, self.connected(inner))
            }
            5 => Text::prefix(self.dice.pick(&["not ", "!"]), Level::Not, self.connected(inner)),
            6..12 => {
                let quantifier = self.dice.pick(&["all", "all", "all", "some", "some", "no", "one", "lone"]);
                self.quantified(quantifier, |this| this.formula(inner))
            }
            12 => self.conditional(inner, |this| this.connected(inner)),
            13 => self.let_in(inner, |this| this.formula(inner)),
            14 => Text::atom(format!("{{ {} {} }}", self.formula(inner), self.formula(inner))),
            15..19 => self.call(None, inner.min(1)).unwrap_or_else(|| self.comparison(depth)),
            _ => self.comparison(depth),
        };
        self.vary_parentheses(text, 0)
    }

    /// The operand of a connective. Without its parentheses the whole is another formula, but still a formula.
    pub(super) fn connected(&mut self, depth: usize) -> Text {
        let text = self.formula(depth);
        self.vary_parentheses(text, 30)
    }

    fn comparison(&mut self, depth: usize) -> Text {
        let (columns, depth) = (self.columns(), depth.clamp(self.dice.below(2), 2));
        match self.dice.below(20) {
            0..5 => Text::prefix(self.dice.pick(&TESTS), Level::Compare, self.relation(&columns, depth)),
            5..9 => {
                let operator =
                    self.dice.pick(&["=", "!=", "<", ">", "=<", "<=", ">=", "!<", "not >=", "not ="]);
                self.integer(depth).infix(operator, Level::Compare, self.integer(depth.saturating_sub(1)))
            }
            9..11 if columns.len() > 1 => {
                let operator = self.dice.pick(&["in", "in", "in", "in", "in", "in", "in", "!in"]);
                self.relation(&columns, depth).infix(operator, Level::Compare, self.arrows(&columns))
            }
            11 => {
                let parts: Vec<Text> =
                    (0..self.dice.pick(&[2, 2, 3])).map(|_| self.relation(&columns, 1)).collect();
                Text::atom("disj").applied_to(&parts)
            }
            _ => {
                let operator = self.dice.pick(&["in", "in", "in", "=", "=", "!=", "not in", "!in"]);
                let left = self.relation(&columns, depth);
                let right = self.unlike(&left, &columns, depth);
                left.infix(operator, Level::Compare, right)
            }
        }
    }

    /// A formula that is asserted as it stands, or denied, so that Alloy can skolemize a quantifier over relations.
    pub(super) fn top_formula(&mut self, is_denied: bool) -> Text {
        let depth = self.dice.pick(&[1, 2, 2, 3]);
        let (exists, for_all) = if is_denied { ("all", "some") } else { ("some", "all") };
        match self.dice.below(50) {
            0..3 => self.higher_order(exists),
            3 => {
                let sort = self.sort();
                self.quantified_over(for_all, &[sort], |this| this.higher_order(exists))
            }
            4 => Text::prefix("not ", Level::Not, self.higher_order(for_all)),
            5 => self.total_order(),
            6 => self.over_meta_fields().unwrap_or_else(|| self.formula(depth)),
            _ => self.formula(depth),
        }
    }

    fn total_order(&mut self) -> Text {
        let sort = self.sort();
        // Given three bare names, Kodkod fills the signature to its scope: with `sig A { n: lone A } sig F in A {}`,
        // `pred/totalOrder[A, F, n] and #A = 2` has an instance for 2, and none for 3. It also adds a hidden
        // relation, whose values repeat each instance where the order need not hold. The `~` prevents both.
        let next = Text::prefix("~", Level::Closure, self.relation(&[sort, sort], 0));
        let parts = [self.domain(sort), self.relation(&[sort], 0), next];
        Text::atom("pred/totalOrder").applied_to(&parts)
    }

    fn over_meta_fields(&mut self) -> Option<Text> {
        let owner = self.dice.any(self.names.iter().filter_map(|name| name.owner.as_ref()))?;
        let (quantifier, fields) =
            (self.dice.pick(&["all", "some"]), self.dice.pick(&["fields", "subfields"]));
        let (sig, test) = (&self.sigs[owner].name, self.dice.pick(&TESTS));
        Some(Text::binder(format!("{quantifier} m: {sig}$.{fields} | {test}m.value")))
    }
}
