//! Values for the relations that an instance leaves out, where a declaration or a fact defines them.
//!
//! **Invariant.** A relation gets a value only if no other could meet the constraint that it is taken from.

use reach_ast::{
    Bound, Cardinality, Decl, Expr, ExprKind, Formula, FormulaKind, Model, Quantifier, Relational, SetOp,
    SigKind, Term, UnaryTemporal, with_stack,
};

use crate::check::conjuncts;
use crate::error::Evaluated;
use crate::lasso::Bulk;
use crate::machine::{Caches, Machine};
use crate::table::{Cells, End, Table};
use crate::taint::Taint;

/// `all each: domain | head.relation = value`, where all but the relation may be missing. No value is the empty one.
struct Definition {
    each: Vec<Decl>,
    head: Option<Expr>,
    relation: Expr,
    value: Option<Expr>,
    is_always: bool,
}

impl Machine {
    /// Gives values to as many of these signatures and fields as it can, and leaves the others in the list.
    pub(crate) fn define(&mut self, model: &Model, open: &mut Vec<Expr>) -> Evaluated<()> {
        let definitions = definitions(model);
        loop {
            let count = open.len();
            for index in (0..count).rev() {
                let is_known = |expr: &Expr| {
                    let is_open = |term: Term<'_>| match term.expr_kind() {
                        Some(ExprKind::Univ | ExprKind::Iden) => open
                            .iter()
                            .any(|it| matches!(it.kind(), &ExprKind::Sig(sig) if model[sig].is_top_level())),
                        kind => kind.is_some_and(|kind| open.iter().any(|it| is_same(it.kind(), kind))),
                    };
                    !Term::descendants([expr.term()]).any(is_open)
                };
                let (owners, is_variable) = match *open[index].kind() {
                    ExprKind::Field(field) => (Some(model[field].owner.expr()), model[field].is_variable),
                    ExprKind::Sig(sig) => (None, model[sig].is_variable),
                    _ => continue,
                };
                let is_usable = |it: &&Definition| {
                    let mut read =
                        it.each.iter().map(|decl| decl.bound.expr()).chain(&it.head).chain(&it.value);
                    is_same(it.relation.kind(), open[index].kind())
                        && (it.is_always || !is_variable)
                        && read.all(is_known)
                };
                let usable = Vec::from_iter(definitions.iter().filter(is_usable));
                let superset = if let ExprKind::Sig(sig) = *open[index].kind() {
                    model[sig].parent().map(|parent| parent.expr()).or(model[sig].superset().cloned())
                } else {
                    None
                };
                let (owners, mut values) = (owners.or(superset).filter(is_known), Vec::new());
                for time in 0..if is_variable { self.lasso.states.len() } else { 1 } {
                    let arity = open[index].arity() as usize;
                    match self.at(time, |machine| machine.defined(&usable, owners.as_ref(), arity))? {
                        Some(value) => values.push(value),
                        None => break,
                    }
                }
                if values.len() == if is_variable { self.lasso.states.len() } else { 1 } {
                    let relation = open.remove(index);
                    for (state, value) in self.lasso.states.iter_mut().zip(values.iter().cycle()) {
                        match *relation.kind() {
                            ExprKind::Sig(sig) => state.sigs[sig.index()] = value.clone(),
                            ExprKind::Field(field) => state.fields[field.index()] = value.clone(),
                            _ => {}
                        }
                    }
                    self.lasso.survey(model)?;
                }
                self.caches = Caches::default();
            }
            if open.len() == count {
                return Ok(());
            }
        }
    }

    /// The value now, if one definition gives it whole, or all together give the rows of all atoms that can start one.
    fn defined(
        &mut self,
        definitions: &[&Definition],
        starts: Option<&Expr>,
        arity: usize,
    ) -> Evaluated<Option<Table>> {
        let (mut heads, mut cells) = (Cells::new(), Cells::new());
        for Definition { each, head, value, .. } in definitions {
            let (mut taint, mut own_heads, mut own) = (Taint::Clean, Cells::new(), Cells::new());
            self.for_each_row(each, &mut Vec::new(), &mut taint, &mut |machine, _, taint| {
                let value = value.as_ref().map(|value| machine.read(value, taint)).transpose()?;
                let head = head.as_ref().map(|head| machine.read(head, taint)).transpose()?;
                match (head, value) {
                    (None, value) => own = value.map(|value| value.cells().into()).unwrap_or_default(),
                    (Some(head), None) => own_heads.extend_from_slice(head.cells()),
                    (Some(head), Some(value)) if head.len() == 1 => {
                        own_heads.extend_from_slice(head.cells());
                        value.rows().for_each(|row| End::First.join(head.cells(), row, &mut own));
                    }
                    _ => {}
                }
                Ok(())
            })?;
            match head {
                _ if taint != Taint::Clean => {}
                None => return Ok(Some(Table::new(arity, own))),
                Some(_) => {
                    heads.append(&mut own_heads);
                    cells.append(&mut own);
                }
            }
        }
        let Some(starts) = starts.filter(|it| self.bulk(it) == Bulk::Plain) else { return Ok(None) };
        Ok(self.expr(starts)?.value.is_subset(&Table::new(1, heads)).then(|| Table::new(arity, cells)))
    }
}

fn is_same(a: &ExprKind, b: &ExprKind) -> bool {
    match (a, b) {
        (ExprKind::Sig(a), ExprKind::Sig(b)) => a == b,
        (ExprKind::Field(a), ExprKind::Field(b)) => a == b,
        _ => false,
    }
}

fn definitions(model: &Model) -> Vec<Definition> {
    let mut found = Vec::new();
    for sig in model.sigs() {
        if let SigKind::Equals(parents) = &model[sig].kind {
            equation(&sig.expr(), Some(parents), (&[], true), &mut found);
        }
    }
    for field in model.fields() {
        if let (decl, Bound::Exactly(value)) = (&model[field], &model[field].bound) {
            let mut this = Decl::new("this", decl.owner);
            this.var = decl.this;
            equation(&decl.this.join(field), Some(value), (&[this], true), &mut found);
        }
    }
    model.facts().iter().for_each(|fact| look_into(fact, (&[], false), &mut found, &mut 10_000));
    found
}

/// The variables around a formula, and whether it holds at all times.
type Around<'a> = (&'a [Decl], bool);

/// Shared terms can be met exponentially often, so only so many are looked into.
fn look_into(formula: &Formula, around: Around<'_>, found: &mut Vec<Definition>, left: &mut usize) {
    for (conjunct, _) in conjuncts(formula, None) {
        let (each, body, is_always) = match conjunct.kind() {
            FormulaKind::Equal(a, b) => {
                equation(a, Some(b), around, found);
                equation(b, Some(a), around, found);
                continue;
            }
            FormulaKind::Within(a, Bound::Exactly(b)) => {
                equation(a, Some(b), around, found);
                continue;
            }
            FormulaKind::Cardinality(Cardinality::No, a) => {
                equation(a, None, around, found);
                continue;
            }
            FormulaKind::UnaryTemporal(UnaryTemporal::Always, body) if around.0.is_empty() => {
                (&[][..], body, true)
            }
            FormulaKind::Quantified(Quantifier::All, decls, body)
                if decls.iter().all(Decl::is_first_order) =>
            {
                (&decls[..], body, around.1)
            }
            _ => continue,
        };
        if let Some(rest) = left.checked_sub(1) {
            *left = rest;
            with_stack(|| look_into(body, (&[around.0, each].concat(), is_always), found, left));
        }
    }
}

fn equation(side: &Expr, value: Option<&Expr>, (each, is_always): Around<'_>, found: &mut Vec<Definition>) {
    let (head, relation) = match side.kind() {
        ExprKind::Binary(SetOp::Join, head, field) if head.arity() == 1 => {
            (Some(head.clone()), field.clone())
        }
        _ if each.is_empty() => (None, side.clone()),
        _ => return,
    };
    if matches!(relation.kind(), ExprKind::Sig(_) | ExprKind::Field(_)) {
        found.push(Definition { each: each.to_vec(), head, relation, value: value.cloned(), is_always });
    }
}
