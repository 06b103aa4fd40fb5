//! Whatever declares variables: quantifiers, comprehensions and `let`.

use super::text::Text;
use super::{Generator, Name, Sort};

impl Generator {
    /// Brings a variable into scope. Now and then it hides an earlier one.
    fn variable(&mut self, columns: &[Sort], taken: &[String]) -> String {
        let earlier =
            self.names.iter().filter(|name| name.text.starts_with('x') && !taken.contains(&name.text));
        let hidden = self.dice.any(earlier).filter(|_| self.dice.percent(6));
        let text = hidden.map_or_else(|| self.fresh("x"), |name| name.text);
        self.names.retain(|name| name.text != text);
        self.names.push(Name::local(&text, columns));
        text
    }

    /// Declares one atom of each sort. Neighbours of one sort may share their declaration.
    fn declarations(&mut self, sorts: &[Sort]) -> String {
        let (mut taken, mut declarations) = (Vec::new(), Vec::new());
        let shares = self.dice.percent(65);
        for group in sorts.chunk_by(|a, b| shares && a == b) {
            let (domain, start) = (self.domain(group[0]).operand(), taken.len());
            for &sort in group {
                let variable = self.variable(&[sort], &taken);
                taken.push(variable);
            }
            let disjoint = self.dice.perhaps(if group.len() > 1 { 60 } else { 3 }, "disj ");
            let one = self.dice.perhaps(6, "one ");
            declarations.push(format!("{disjoint}{}: {one}{domain}", taken[start..].join(", ")));
        }
        declarations.join(", ")
    }

    fn body(&mut self, head: &str, body: Text) -> Text {
        Text::binder(if self.dice.percent(15) {
            format!("{head} {{ {body} }}")
        } else {
            format!("{head} | {body}")
        })
    }

    pub(super) fn quantified(&mut self, quantifier: &str, body: impl FnOnce(&mut Self) -> Text) -> Text {
        let first = self.columns()[0];
        let sorts = match self.dice.below(10) {
            0 | 1 => vec![first, first],
            2 => vec![first, self.sort()],
            _ => vec![first],
        };
        self.quantified_over(quantifier, &sorts, body)
    }

    pub(super) fn quantified_over(
        &mut self,
        quantifier: &str,
        sorts: &[Sort],
        body: impl FnOnce(&mut Self) -> Text,
    ) -> Text {
        self.scoped(|this| {
            let head = format!("{quantifier} {}", this.declarations(sorts));
            let body = body(this);
            this.body(&head, body)
        })
    }

    pub(super) fn higher_order(&mut self, quantifier: &str) -> Text {
        self.scoped(|this| {
            let columns = this.columns();
            let bound = this.bound(&columns);
            let head = format!("{quantifier} {}: {bound}", this.variable(&columns, &[]));
            let body = this.formula(1);
            this.body(&head, body)
        })
    }

    pub(super) fn comprehension(&mut self, columns: &[Sort], depth: usize) -> Text {
        self.scoped(|this| {
            let (head, body) = (this.declarations(columns), this.formula(depth));
            Text::atom(format!("{{ {} }}", this.body(&head, body)))
        })
    }

    pub(super) fn let_in(&mut self, depth: usize, body: impl FnOnce(&mut Self) -> Text) -> Text {
        self.scoped(|this| {
            let binding = |this: &mut Self| {
                let (columns, value) = if this.dice.percent(20) {
                    (vec![Sort::Int], this.integer(depth.min(1)))
                } else {
                    let columns = this.columns();
                    (columns.clone(), this.relation(&columns, depth.min(1)))
                };
                format!("{} = {}", this.variable(&columns, &[]), value.operand())
            };
            let bindings: Vec<String> = (0..this.dice.pick(&[1, 1, 1, 2])).map(|_| binding(this)).collect();
            let body = body(this);
            this.body(&format!("let {}", bindings.join(", ")), body)
        })
    }
}
