//! Signatures, facts and commands.

use super::bounds::{is_declarable, keyword};
use super::inline::inline_fields;
use super::names::{legal, numbered};
use super::text::{Level, Place, Text};
use super::{PrintError, Printed, Printer, orders};
use crate::{
    Bound, Command, CommandKind, Decl, Expr, ExprKind, Field, Formula, FormulaKind, Multiplicity, Overflow,
    Quantifier, Relational, Sig, SigKind, Term,
};

/// The signatures and built-in sets in a union of them.
fn parents(union: &Expr) -> impl Iterator<Item = Term<'_>> {
    let is_parent = |term: &Term<'_>| matches!(term, Term::Expr(expr) if !matches!(expr.kind(), ExprKind::Union(_) | ExprKind::None));
    Term::descendants([union.term()]).filter(is_parent)
}

impl Text<'_> {
    fn paragraph(&mut self, opening: &str) -> Printed {
        self.write(if self.out.is_empty() { "" } else { "\n" })?;
        self.write(opening)
    }

    pub(super) fn model(&mut self) -> Printed {
        let (printer, model) = (self.printer, self.printer.model);
        for (order, alias) in printer.orders.iter().zip(&printer.names.orders) {
            self.write(&format!(
                "open util/ordering[{}] as {alias}\n",
                printer.names.sigs[order.set.index()]
            ))?;
        }
        let is_shown = |sig: Sig| printer.orders.iter().all(|order| order.holder != sig);
        let is_inline = inline_fields(model);
        let mut fields = vec![Vec::new(); model.sigs().len()];
        model.fields().for_each(|field| fields[model[field].owner.index()].push(field));
        for sig in model.sigs().filter(|&sig| is_shown(sig)) {
            self.sig_head(sig)?;
            for (position, &field) in fields[sig.index()].iter().enumerate() {
                self.write(if position == 0 { "\n  " } else { ",\n  " })?;
                self.field_decl(field, is_inline[field.index()])?;
            }
            self.write(if fields[sig.index()].is_empty() { "}\n" } else { "\n}\n" })?;
        }

        for sig in model.sigs() {
            match &model[sig].kind {
                // Alloy 6.2.0 overflows its stack on `sig B = A`.
                SigKind::Equals(union) => self.invariant(sig.equals(union))?,
                SigKind::In(union) if parents(union).next().is_none() => self.invariant(sig.no())?,
                _ => {}
            }
        }
        for field in model.fields().filter(|&field| !is_inline[field.index()] && is_shown(model[field].owner))
        {
            let decl = &model[field];
            let this = Decl { var: decl.this, ..Decl::new("self", decl.owner) };
            let body = decl.this.join(field).is_within(decl.bound.clone());
            self.invariant(FormulaKind::Quantified(Quantifier::All, vec![this], body).into())?;
        }
        for order in orders::all(model).filter(|order| model[order.set].is_enum) {
            let steps = model.extensions(order.set).windows(2).map(|pair| pair[0].product(pair[1]));
            if steps.len() > 0 {
                self.fact(&Expr::union_of(steps).is_in(order.holder.join(order.next)))?;
            }
        }
        for (position, fact) in model.facts().iter().enumerate() {
            if printer.orders.iter().all(|order| order.fact != position) {
                self.fact(fact)?;
            }
        }
        Ok(())
    }

    fn sig_head(&mut self, sig: Sig) -> Printed {
        let decl = &self.printer.model[sig];
        self.paragraph(if decl.is_private { "private " } else { "" })?;
        self.write(if decl.is_variable { "var " } else { "" })?;
        self.write(if decl.is_abstract && decl.superset().is_none() { "abstract " } else { "" })?;
        self.write(keyword(decl.multiplicity))?;
        self.write("sig ")?;
        self.sig(sig)?;
        match &decl.kind {
            SigKind::TopLevel => {}
            SigKind::Extends(parent) => {
                self.write(" extends ")?;
                self.sig(*parent)?;
            }
            SigKind::In(union) | SigKind::Equals(union) => {
                let parents: Vec<Term<'_>> = parents(union).collect();
                if parents.is_empty() {
                    return self.write(" in univ {");
                }
                self.write(" in ")?;
                self.infix(" + ", [Level::Union; 3], &parents, Place::FREE)?;
            }
        }
        self.write(" {")
    }

    fn field_decl(&mut self, field: Field, is_inline: bool) -> Printed {
        let decl = &self.printer.model[field];
        self.write(if decl.is_variable { "var " } else { "" })?;
        self.write(if decl.is_private { "private " } else { "" })?;
        self.write(&self.printer.names.fields[field.index()])?;
        let is_defined = is_inline && matches!(decl.bound, Bound::Exactly(_));
        self.write(if is_defined { " = " } else { ": " })?;
        self.is_in_sig = true;
        self.scoped(|text| {
            text.substitute(decl.this, "this".into());
            match (is_defined, is_inline) {
                (true, _) => text.term(decl.bound.expr().term(), Level::Shift),
                (_, true) => text.bound(&decl.bound),
                _ => text.loose_bound(field.arity() - 1),
            }
        })?;
        self.is_in_sig = false;
        Ok(())
    }

    /// Writes what a declaration means, which holds in every state.
    fn invariant(&mut self, formula: Formula) -> Printed {
        self.fact(&if self.printer.model.has_variables() { formula.always() } else { formula })
    }

    fn fact(&mut self, fact: &Formula) -> Printed {
        self.paragraph("fact")?;
        self.block(fact)?;
        self.write("\n")
    }

    fn block(&mut self, formula: &Formula) -> Printed {
        self.write(" { ")?;
        self.term(formula.term(), Place::FREE)?;
        self.write(" }")
    }

    pub(super) fn command(&mut self, command: &Command) -> Printed {
        self.printer.model.check_command(command)?;
        let is_forbidden = command.overflow == Overflow::Forbid;
        self.paragraph(if is_forbidden { "// Needs the option that forbids overflow.\n" } else { "" })?;
        // A string exists once a formula mentions it.
        let mut conditions: Vec<Formula> =
            command.strings.iter().map(|text| Expr::string(text.clone()).some()).collect();
        let name = legal(&command.name);
        if command.parameters.is_empty() {
            let (verb, formula) = match command.kind {
                CommandKind::Run => ("run", Formula::all_of(conditions.into_iter().chain([command.goal()]))),
                CommandKind::Check if conditions.is_empty() => ("check", command.formula.clone()),
                CommandKind::Check => ("check", Formula::all_of(conditions).implies(&command.formula)),
            };
            self.write(&format!("{verb} {name}"))?;
            self.block(&formula)?;
        } else {
            let name = numbered(&name, 2, |name| {
                self.printer.names.is_free(name) && !self.local_names.contains(name)
            });
            self.local_names.insert(name.as_str().into());
            self.write(&format!("pred {name}"))?;
            self.scoped(|text| {
                for (position, decl) in command.parameters.iter().enumerate() {
                    conditions.extend(text.parameter(if position == 0 { "[" } else { ", " }, decl)?);
                }
                text.write("]")?;
                text.block(&Formula::all_of(conditions.into_iter().chain([command.goal()])))
            })?;
            self.write(&format!("\nrun {name}"))?;
        }
        self.scope(command)?;
        if let Some(expects) = command.expect {
            self.write(if expects { " expect 1" } else { " expect 0" })?;
        }
        self.write("\n")
    }

    /// Declares a parameter, and gives what its declaration leaves unsaid. A declaration may use neither
    /// a function nor a defined field.
    fn parameter(&mut self, lead: &str, decl: &Decl) -> Printed<Option<Formula>> {
        let Printer { model, orders, .. } = self.printer;
        let is_call = |term| match term {
            Term::Expr(expr) => match *expr.kind() {
                ExprKind::Field(field) => matches!(model[field].bound, Bound::Exactly(_)),
                _ => orders.iter().any(|order| order.function(expr).is_some()),
            },
            _ => false,
        };
        let has_call = Term::descendants([decl.bound.expr().term()]).any(is_call);
        self.decl(
            lead,
            decl,
            if has_call { |text, bound| text.loose_bound(bound.expr().arity()) } else { Self::bound },
        )?;
        Ok((has_call || !is_declarable(&decl.bound)).then(|| decl.var.is_within(decl.bound.clone())))
    }

    fn scope(&mut self, command: &Command) -> Printed {
        let (printer, model, scope) = (self.printer, self.printer.model, &command.scope);
        let is_opened = |sig| printer.orders.iter().any(|order| order.set == sig);
        let needs_exactly = |sig: Sig| {
            model[sig].has_exact_scope && !is_opened(sig) && model[sig].multiplicity != Multiplicity::One
        };
        let mut sigs: Vec<(Sig, u32, bool)> = (scope.sigs.iter())
            .filter(|scope| printer.orders.iter().all(|order| order.holder != scope.sig))
            .map(|scope| (scope.sig, scope.atoms, scope.is_exact || needs_exactly(scope.sig)))
            .collect();
        let mut overall = scope.overall.or(scope.sigs.is_empty().then_some(3));
        for sig in
            model.sigs().filter(|&sig| needs_exactly(sig) && scope.sigs.iter().all(|own| own.sig != sig))
        {
            let takes_overall = model[sig].is_top_level()
                && model[sig].multiplicity != Multiplicity::Lone
                && (!model[sig].is_abstract || model.extensions(sig).is_empty());
            let derived = PrintError::Inexpressible("an exact scope that is derived and orders nothing");
            sigs.push((sig, overall.filter(|_| takes_overall).ok_or(derived)?, true));
        }
        let mut length = scope.sequence_length;
        if sigs.len() <= scope.sigs.len() {
            overall = scope.overall;
        } else if scope.overall.is_none() {
            // The overall scope must now be written, and would shorten sequences from their default of 4.
            let largest = (1 << scope.bit_width.unwrap_or(4).clamp(1, 4).saturating_sub(1)) - 1;
            length = length.or(Some(largest.min(4)));
        }

        let name = |sig: Sig| &printer.names.sigs[sig.index()];
        let exactly = |is_exact| if is_exact { "exactly " } else { "" };
        let parts: Vec<String> = (sigs.iter())
            .map(|&(sig, atoms, is_exact)| format!("{}{atoms} {}", exactly(is_exact), name(sig)))
            .chain(scope.bit_width.map(|bits| format!("{bits} Int")))
            .chain(length.map(|length| format!("{length} seq")))
            .chain(scope.strings.map(|count| format!("exactly {count} String")))
            .chain(scope.steps.map(|steps| steps.to_string()))
            .collect();
        self.write(&match (overall, parts.is_empty()) {
            (None, true) => String::new(),
            (None, false) => format!(" for {}", parts.join(", ")),
            (Some(overall), true) => format!(" for {overall}"),
            (Some(overall), false) => format!(" for {overall} but {}", parts.join(", ")),
        })
    }
}
