//! Predicates, functions, macros, facts, and the command with its scope.

use super::text::Text;
use super::time::Time;
use super::{Callable, Generator, Name, Sort};

impl Generator {
    pub(super) fn declare_callables(&mut self) {
        let mut previous: Option<String> = None;
        for _ in 0..self.dice.pick(&[0, 0, 1, 1, 2, 3]) {
            let result = self.dice.percent(55).then(|| self.columns());
            let callable = if self.dice.percent(25) {
                self.declare_macro(result)
            } else {
                let name = previous.filter(|_| self.dice.percent(25)).unwrap_or_else(|| self.fresh("p"));
                previous = Some(name.clone());
                self.declare_function(name, result, |this| this.formula(2))
            };
            // Several copies, so that it is not lost among a module's.
            self.callables.extend(vec![callable; 3]);
        }
    }

    fn value(&mut self, columns: &[Sort]) -> Text {
        if columns == [Sort::Int] && self.dice.percent(60) {
            self.integer(2)
        } else {
            self.relation(columns, 2)
        }
    }

    fn declare_macro(&mut self, result: Option<Vec<Sort>>) -> Callable {
        let name = self.fresh("macro");
        let parameters: Vec<Vec<Sort>> = (0..self.dice.below(3)).map(|_| self.columns()).collect();
        let names: Vec<String> = parameters.iter().map(|_| self.fresh("a")).collect();
        let body = self.scoped(|this| {
            this.names
                .extend(names.iter().zip(&parameters).map(|(name, columns)| Name::local(name, columns)));
            match &result {
                Some(columns) => this.value(columns),
                None => this.formula(1),
            }
        });
        let list = if names.is_empty() { String::new() } else { format!("[{}]", names.join(", ")) };
        let body = if self.dice.percent(50) { format!("= {body}") } else { format!("{{ {body} }}") };
        self.paragraphs.push(format!("let {name}{list} {body}"));
        Callable { name, parameters, result }
    }

    fn declare_function(
        &mut self,
        name: String,
        result: Option<Vec<Sort>>,
        formula: impl FnOnce(&mut Self) -> Text,
    ) -> Callable {
        self.scoped(|this| {
            let (mut parameters, mut declarations, mut receiver) = (Vec::new(), Vec::new(), String::new());
            if this.dice.percent(20) {
                let sig = this.dice.pick(&this.sigs);
                receiver = format!("{}.", sig.name);
                this.names.push(Name::local("this", &[sig.sort]));
                parameters.push(vec![sig.sort]);
            }
            for _ in 0..this.dice.pick(&[0, 1, 1, 1, 2]) {
                let columns = this.columns();
                let bound = this.without_calls(|this| this.bound(&columns));
                let names: Vec<String> =
                    (0..this.dice.pick(&[1, 1, 1, 1, 2])).map(|_| this.fresh("a")).collect();
                let disjoint = this.dice.perhaps(if names.len() > 1 { 50 } else { 0 }, "disj ");
                declarations.push(format!("{disjoint}{}: {bound}", names.join(", ")));
                this.names.extend(names.iter().map(|name| Name::local(name, &columns)));
                parameters.extend(names.iter().map(|_| columns.clone()));
            }
            let list = match this.dice.below(4) {
                0 => format!("({})", declarations.join(", ")),
                _ if declarations.is_empty() => String::new(),
                _ => format!("[{}]", declarations.join(", ")),
            };
            let paragraph = match &result {
                Some(columns) => {
                    let bound = this.without_calls(|this| this.bound(columns));
                    format!("fun {receiver}{name}{list}: {bound} {{ {} }}", this.value(columns))
                }
                None => format!("pred {receiver}{name}{list} {{ {} }}", formula(this)),
            };
            this.paragraphs.push(paragraph);
            Callable { name, parameters, result }
        })
    }

    /// Alloy allows no call in the bound of a field, a parameter or a result.
    pub(super) fn without_calls<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let (callables, time) = (std::mem::take(&mut self.callables), self.time);
        if time != Time::Never
            && self.dice.percent(if self.names.iter().any(|name| name.text == "this") { 60 } else { 97 })
        {
            self.time = Time::Never;
        }
        let result = self.scoped(|this| {
            this.names.retain(|name| {
                name.is_local || name.owner.is_some() || name.text.starts_with(char::is_uppercase)
            });
            inner(this)
        });
        (self.callables, self.time) = (callables, time);
        result
    }

    pub(super) fn facts(&mut self) {
        for field in self.names.iter().filter(|_| self.is_sparse) {
            if let Some(owner) = field.owner {
                let field = format!("{} <: {}", self.sigs[owner].name, field.text);
                let limit =
                    self.dice.pick(&["lone _", "one _", "#(_) = 2", "lone univ.(_)", "lone (_).univ"]);
                self.paragraphs.push(format!("fact {{ {} }}", limit.replace('_', &field)));
            }
        }
        for _ in 0..self.dice.pick(&[0, 0, 0, 0, 0, 1, 1, 2]) {
            let (name, formula) = (self.fresh(" rule"), self.top_formula(false));
            self.paragraphs.push(format!("fact{} {{ {formula} }}", self.dice.perhaps(30, &name)));
        }
    }

    pub(super) fn command(&mut self) {
        let name = "goal".to_owned();
        let head = match self.dice.below(20) {
            0..7 => format!("run {}{{ {} }}", self.dice.perhaps(20, "labelled "), self.top_formula(false)),
            7..10 => format!("check {{ {} }}", self.top_formula(true)),
            10..12 => {
                let assertion = format!("assert {name} {{ {} }}", self.top_formula(true));
                self.paragraphs.push(assertion);
                format!("check {name}")
            }
            kind => {
                let result = (kind >= 18).then(|| self.columns());
                format!("run {}", self.declare_function(name, result, |this| this.top_formula(false)).name)
            }
        };
        let expect = self.dice.pick(&[" expect 0", " expect 1"]);
        let command = format!("{head}{}{}", self.scope(), self.dice.perhaps(6, expect));
        self.paragraphs.push(command);
    }

    fn scope(&mut self) -> String {
        let has_overall = self.dice.percent(85);
        let mut parts = Vec::new();
        for sig in self.sigs.clone() {
            let chance = match (sig.is_subset || sig.is_enum, sig.lineage.len()) {
                (true, _) => 1,
                (false, 1) if !has_overall => 95,
                (false, 2..) if sig.is_variable => 1,
                _ if sig.has_multiplicity => 5,
                _ => 18,
            };
            if self.dice.percent(chance) {
                let exact_chance =
                    if self.may_be_exact(&sig) { 35 } else { 2 * usize::from(sig.is_variable) };
                let atoms = self.dice.pick(&[0, 1, 1, 1, 1, 2, 2, 2, 2, 3]);
                parts.push(format!("{}{atoms} {}", self.dice.perhaps(exact_chance, "exactly "), sig.name));
            }
        }
        if self.dice.percent(if self.sorts.contains(&Sort::Int) { 90 } else { 20 }) {
            // With `0 Int`, Alloy crashes on any `seq`: its relation `Int/zero` has no bounds.
            let fewest = u32::from(self.has_sequences);
            let bits = self.dice.pick(&[fewest, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 5]);
            parts.push(format!("{bits} {}", self.dice.pick(&["Int", "int"])));
        }
        if self.dice.percent(if self.has_sequences { 40 } else { 1 }) {
            parts.push(format!("{} seq", self.dice.pick(&[0, 1, 1, 1, 1, 2, 2, 3])));
        }
        if self.sorts.contains(&Sort::String) && self.dice.percent(60) {
            parts.push(format!(
                "{}{} String",
                self.dice.perhaps(95, "exactly "),
                self.dice.pick(&[1, 2, 2, 3])
            ));
        }
        parts.extend(self.steps());
        let overall = self.dice.pick(match (self.is_temporal, self.is_sparse) {
            (true, _) => &[1, 1, 2, 2, 2, 2, 3],
            (_, true) => &[3, 4, 4, 5],
            _ => &[1, 2, 2, 2, 2, 2, 3, 3, 3],
        });
        match (has_overall, parts.is_empty()) {
            (true, true) => format!(" for {overall}"),
            (true, false) => format!(" for {overall} but {}", parts.join(", ")),
            (false, false) => format!(" for {}", parts.join(", ")),
            (false, true) => String::new(),
        }
    }
}
