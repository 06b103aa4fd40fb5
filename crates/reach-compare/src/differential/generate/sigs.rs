//! Signatures, their fields and their facts.

use super::text::{Level, Text};
use super::{Generator, Name, Sig, Sort};

const MULTIPLICITIES: [&str; 8] = ["", "", "one ", "some ", "lone ", "lone ", "set ", "set "];

impl Generator {
    /// Declares the signatures' names, and returns the text before each one's fields.
    pub(super) fn hierarchy(&mut self) -> Vec<String> {
        let mut headers = Vec::new();
        for top in 0..self.dice.pick(if self.is_temporal { &[1, 1, 2] } else { &[1, 1, 1, 2, 2, 2, 3] }) {
            let name = self.add_sig(Sort::Object(top), &[], false);
            self.sorts.extend([Sort::Object(top); 3]);
            headers.push(format!("{}sig {name}", self.qualifiers(15, 20)));
        }
        if self.dice.percent(35) {
            self.sorts.extend([Sort::Int; 2]);
        }
        if self.dice.percent(8) {
            self.sorts.extend([Sort::String; 2]);
        }
        for _ in 0..self.dice.pick(&[0, 0, 0, 1, 1, 2, 2, 3]) {
            let parent = self.dice.pick(&self.sigs);
            let name = self.add_sig(parent.sort, &parent.lineage, false);
            headers.push(format!("{}sig {name} extends {}", self.qualifiers(12, 40), parent.name));
        }
        for _ in 0..self.dice.pick(&[0, 0, 0, 0, 1, 1, 2]) {
            headers.push(self.subset_sig());
        }
        if self.dice.percent(10) {
            self.enumeration();
        }
        self.names.extend([Name::global("Int", &[Sort::Int]), Name::global("String", &[Sort::String])]);
        headers
    }

    /// For the signature that was added last.
    fn qualifiers(&mut self, abstract_chance: usize, multiplicity_chance: usize) -> String {
        let multiplicity = self.dice.pick(&["one ", "one ", "lone ", "some "]);
        let multiplicity = self.dice.perhaps(multiplicity_chance, multiplicity);
        let abstractness = self.dice.perhaps(abstract_chance, "abstract ");
        let last = self.sigs.len() - 1;
        let Sig { is_subset, ref lineage, .. } = self.sigs[last];
        let ancestors = || lineage.iter().rev().skip(1).map(|&ancestor| &self.sigs[ancestor]);
        let variability = self.variability(match ancestors().next() {
            _ if is_subset => 80,
            None => 45,
            // Alloy lets a static abstract signature change with its `var` extensions, and leaves those of an exact
            // one empty.
            Some(parent) if !parent.is_variable && (parent.is_abstract || parent.has_multiplicity) => 0,
            Some(parent) if !parent.is_variable => 30,
            Some(parent) if parent.is_abstract => 70,
            // It lists a trace many times if a concrete `var` signature has a static extension.
            Some(_) => 100,
        });
        let sig = &mut self.sigs[last];
        sig.has_multiplicity = !multiplicity.is_empty();
        (sig.is_abstract, sig.is_variable) = (!abstractness.is_empty(), !variability.is_empty());
        format!("{variability}{abstractness}{multiplicity}")
    }

    fn add_sig(&mut self, sort: Sort, ancestors: &[usize], is_subset: bool) -> String {
        let name = char::from(b'A' + self.sigs.len() as u8).to_string();
        let lineage = [ancestors, &[self.sigs.len()]].concat();
        self.sigs.push(Sig { name: name.clone(), sort, lineage, is_subset, ..Sig::default() });
        self.names.push(Name::global(&name, &[sort]));
        name
    }

    fn subset_sig(&mut self) -> String {
        let (first, second) = (self.dice.pick(&self.sigs), self.dice.pick(&self.sigs));
        let (sort, parents, lineage) = match self.dice.below(10) {
            0 if self.sorts.contains(&Sort::Int) => (Sort::Int, "Int".to_owned(), Vec::new()),
            1..4 => (first.sort, format!("{} + {}", first.name, second.name), Vec::new()),
            _ => (first.sort, first.name.clone(), first.lineage),
        };
        let name = self.add_sig(sort, &lineage, true);
        // Alloy overflows its stack on `sig A {} sig B = A {}`, so `=` needs two different signatures.
        let is_exact = parents.contains('+') && first.name != second.name && self.dice.percent(50);
        // It holds such a signature to its multiplicity in the first state only.
        let chance = if is_exact && self.is_temporal { 0 } else { 35 };
        format!("{}sig {name} {} {parents}", self.qualifiers(0, chance), if is_exact { "=" } else { "in" })
    }

    fn enumeration(&mut self) {
        let sort = Sort::Object(self.sigs.len());
        let members = &["Red", "Green", "Blue"][..self.dice.pick(&[1, 2, 2, 3])];
        self.paragraphs.push(format!("enum Colour {{ {} }}", members.join(", ")));
        let name = "Colour".to_owned();
        self.sigs.push(Sig { name, sort, is_enum: true, is_abstract: true, ..Sig::default() });
        self.names.extend(members.iter().chain(&["Colour"]).map(|name| Name::global(name, &[sort])));
        self.names.extend([Name::global("first", &[sort]), Name::global("next", &[sort, sort])]);
        self.sorts.extend([sort; 2]);
    }

    pub(super) fn declare_sigs(&mut self, headers: Vec<String>) {
        let mut owners: Vec<usize> = (0..self.dice.pick(&[0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3]))
            .map(|_| self.dice.below(headers.len()))
            .collect();
        owners.sort_unstable();
        let fields: Vec<(usize, String)> =
            owners.into_iter().map(|owner| (owner, self.field(owner))).collect();
        if self.has_sequences {
            self.add_sequence_functions();
        }
        for (sig, header) in headers.into_iter().enumerate() {
            let own: Vec<&str> =
                fields.iter().filter(|field| field.0 == sig).map(|field| &*field.1).collect();
            let mut paragraph = format!("{header} {{ {} }}", own.join(", "));
            if self.dice.percent(if own.is_empty() { 4 } else { 20 }) {
                paragraph += &format!(" {{ {} }}", self.inside(sig, |this| this.formula(2)));
            }
            self.paragraphs.push(paragraph);
        }
        // With nothing `var`, Alloy mistranslates the temporal operators in a predicate.
        if self.is_temporal && !self.paragraphs.iter().any(|paragraph| paragraph.contains("var ")) {
            let Sig { name: parent, sort, lineage, .. } = self.sigs[0].clone();
            let name = self.add_sig(sort, &lineage, true);
            self.paragraphs.push(format!("var sig {name} in {parent} {{}}"));
        }
    }

    /// Generates where `this` is an atom of the signature, and its fields are joined to it unless marked with `@`.
    fn inside<T>(&mut self, sig: usize, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            let Sig { sort, lineage, .. } = this.sigs[sig].clone();
            let mut joined = vec![Name::local("this", &[sort])];
            for field in &mut this.names {
                if field.owner.is_some_and(|owner| lineage.contains(&owner)) {
                    joined.push(Name::local(&field.text, &field.columns[1..]));
                    field.text.insert(0, '@');
                }
            }
            this.names.extend(joined);
            inner(this)
        })
    }

    fn field(&mut self, owner: usize) -> String {
        let Sig { sort, lineage, .. } = self.sigs[owner].clone();
        // A bound sees only the fields that its signature has.
        let (columns, bound) = self.inside(owner, |this| {
            this.names.retain(|name| name.owner.is_none_or(|owner| lineage.contains(&owner)));
            this.names
                .retain(|name| !this.defined.iter().any(|field| field == name.text.trim_start_matches('@')));
            this.without_calls(|this| this.field_bound(owner))
        });

        let unrelated = self.names.iter().filter(|name| name.owner.is_some() && name.columns[0] != sort);
        let overloaded = self.dice.any(unrelated).filter(|_| self.dice.percent(40));
        let mut names = vec![overloaded.map_or_else(|| self.fresh("f"), |field| field.text)];
        let mut prefix = "";
        if bound.starts_with(" =") {
            self.defined.push(names[0].clone());
        } else if self.dice.percent(8) {
            names.push(self.fresh("f"));
            prefix = self.dice.perhaps(70, "disj ");
        }
        let columns = [&[sort], columns.as_slice()].concat();
        self.names
            .extend(names.iter().map(|name| Name { owner: Some(owner), ..Name::global(name, &columns) }));
        let variability = self.variability(if bound.starts_with(" =") { 4 } else { 70 });
        format!("{variability}{prefix}{}{bound}", names.join(", "))
    }

    fn field_bound(&mut self, owner: usize) -> (Vec<Sort>, String) {
        let disjoint = self.dice.perhaps(8, "disj ");
        match self.dice.below(20) {
            0..2 => {
                let columns = self.columns();
                let mut value = self.relation(&columns, 2);
                if self.sigs[owner].has_multiplicity {
                    // Alloy crashes on `sig A {} one sig B { f = A }`, and whenever such a field of a `one`
                    // signature is made of nothing but names, `+`, `->` and `.`.
                    value = value.infix("&", Level::Intersection, self.relation(&columns, 1));
                }
                (columns, format!(" = {}", value.operand()))
            }
            2..4 => {
                let sort = self.sort();
                self.has_sequences = true;
                (vec![Sort::Int, sort], format!(": {disjoint}seq {}", self.domain(sort).operand()))
            }
            shape => {
                let columns: Vec<Sort> = (0..if shape < 8 { 2 } else { 1 }).map(|_| self.sort()).collect();
                let bound = self.bound(&columns);
                (columns, format!(": {disjoint}{bound}"))
            }
        }
    }

    /// What follows the colon of a declaration, with any multiplicities.
    pub(super) fn bound(&mut self, columns: &[Sort]) -> String {
        match *columns {
            [sort] => {
                let allowed = if self.is_sparse { &MULTIPLICITIES[4..] } else { &MULTIPLICITIES };
                format!("{}{}", self.dice.pick(allowed), self.domain(sort).operand())
            }
            _ => self.arrows(columns).to_string(),
        }
    }

    pub(super) fn arrows(&mut self, columns: &[Sort]) -> Text {
        if let [sort] = *columns {
            return self.domain(sort);
        }
        let (left, right) = columns.split_at(1 + self.dice.below(columns.len() - 1));
        let [before, after] =
            [(); 2].map(|()| self.dice.pick(&["", "", "", "one", "lone", "lone", "some", "set"]));
        self.arrows(left).infix(format!("{before} -> {after}").trim(), Level::Arrow, self.arrows(right))
    }

    /// A set for a variable or a field to range over: mostly a signature.
    pub(super) fn domain(&mut self, sort: Sort) -> Text {
        if self.dice.percent(30) {
            return self.relation(&[sort], 1);
        }
        let sets = self.names.iter().filter(|name| name.columns == [sort] && !name.is_local);
        Text::atom(self.dice.any(sets).map_or("univ".to_owned(), |name| name.text))
    }
}
