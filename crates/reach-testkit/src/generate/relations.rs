//! Relational and integer expressions. A relation that is drawn for some columns holds no other kinds of atoms.

use reach_ast::{Decl, Expr, ExprKind, IntExpr, IntKind, IntOp, Relational, Term, with_stack};

use super::formulas::Polarity;
use super::{Column, Generator, Time, Typed};

fn fits(found: &[Column], wanted: &[Column]) -> bool {
    found.len() == wanted.len()
        && found.iter().zip(wanted).all(|(found, wanted)| found == wanted || *wanted == Column::Any)
}

impl Generator {
    pub(super) fn is_in_scope(&self, term: Term<'_>) -> bool {
        term.free_vars().iter().all(|free| self.variables.iter().any(|(var, _)| var == free))
    }

    /// The fields and the variables in scope.
    fn named(&self) -> Vec<Typed> {
        let variables =
            self.variables.iter().map(|(var, columns)| Typed { expr: var.expr(), columns: columns.clone() });
        self.fields.iter().cloned().chain(variables).collect()
    }

    /// Up to three columns, which tend to be those of a field or a variable.
    pub(super) fn columns(&mut self) -> Vec<Column> {
        let named = self.named();
        if named.is_empty() || self.dice.one_in(4) {
            return (0..self.dice.pick(&[1, 1, 1, 2])).map(|_| self.domain().column).collect();
        }
        let columns = self.dice.pick(&named).columns;
        let kept = (1 + self.dice.below(columns.len())).min(3);
        columns[columns.len() - kept..].to_vec()
    }

    pub(super) fn relation(&mut self, columns: &[Column], depth: usize) -> Expr {
        let expr = with_stack(|| self.unprimed(columns, depth));
        let primes = if self.time == Time::Never { 0 } else { self.dice.below(20) };
        match primes {
            0..16 => expr,
            16..19 => expr.prime(),
            _ => expr.prime().prime(),
        }
    }

    fn unprimed(&mut self, columns: &[Column], depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(columns) };
        let expr = match (self.dice.below(20), columns) {
            (3, _) => Expr::union_of((0..2 + self.dice.below(2)).map(|_| self.relation(columns, depth))),
            (4, _) => self.relation(columns, depth).intersection(self.loose_relation(columns, depth)),
            (5, _) => self.relation(columns, depth).difference(self.loose_relation(columns, depth)),
            (6, _) => self.relation(columns, depth).overridden_by(self.relation(columns, depth)),
            (7, [first, ..]) => {
                self.relation(columns, depth).restrict_domain(self.loose_relation(&[*first], depth))
            }
            (8, [.., last]) => {
                self.relation(columns, depth).restrict_range(self.loose_relation(&[*last], depth))
            }
            (9, _) => {
                let condition = self.formula(Polarity::Both, depth);
                condition.choose(self.relation(columns, depth), self.relation(columns, depth))
            }
            (10, [_] | [_, _]) => self.comprehension(columns, depth),
            (11, &[a, b]) => self.relation(&[b, a], depth).transpose(),
            (12 | 13, &[a, b]) if a == b => self.relation(columns, depth).closure(),
            (11, &[a]) => self.relation(columns, depth).join(self.relation(&[a, a], depth).closure()),
            (12, &[a]) => {
                self.relation(columns, depth).join(self.relation(&[a, a], depth).reflexive_closure())
            }
            (13 | 14, [Column::Int | Column::Any]) => self.int(depth).atom(),
            (14, [_, _, ..]) => {
                self.relation(&columns[..1], depth).product(self.relation(&columns[1..], depth))
            }
            (15..20, _) => self.join(columns, depth),
            _ => return self.leaf(columns),
        };
        self.relations.push(Typed { expr: expr.clone(), columns: columns.to_vec() });
        expr
    }

    /// A relation of this arity that now and then holds other kinds of atoms.
    pub(super) fn loose_relation(&mut self, columns: &[Column], depth: usize) -> Expr {
        let any = vec![Column::Any; columns.len()];
        let columns = if self.dice.one_in(5) { &any } else { columns };
        self.relation(columns, depth)
    }

    fn join(&mut self, columns: &[Column], depth: usize) -> Expr {
        let ends =
            self.fields.iter().flat_map(|field| [field.columns[0], field.columns[field.columns.len() - 1]]);
        let mut middles: Vec<Column> = ends.collect();
        middles.push(self.domain().column);
        let middle = [self.dice.pick(&middles)];
        let (left, right) = columns.split_at(self.dice.below(columns.len() + 1));
        self.relation(&[left, &middle].concat(), depth).join(self.relation(&[&middle, right].concat(), depth))
    }

    fn comprehension(&mut self, columns: &[Column], depth: usize) -> Expr {
        let outer = self.variables.len();
        let decls = columns.iter().map(|&column| self.declare_tuple(&[column])).collect();
        let body = self.formula(Polarity::Both, depth);
        self.variables.truncate(outer);
        ExprKind::Comprehension(decls, body).into()
    }

    /// Brings a variable that ranges over single tuples into scope.
    pub(super) fn declare_tuple(&mut self, columns: &[Column]) -> Decl {
        let domain = match *columns {
            [Column::Int] if !self.dice.one_in(3) => Expr::ints(),
            [column] if !self.dice.one_in(3) => self.set(column),
            _ => self.relation(columns, 1),
        };
        let decl = Decl::new(self.dice.pick(&["x", "y", "z"]), domain.one_of());
        self.variables.push((decl.var, columns.to_vec()));
        decl
    }

    /// A name, a field joined with a variable, an earlier term, or failing those a product of sets.
    fn leaf(&mut self, columns: &[Column]) -> Expr {
        let mut options = self.named();
        for (var, own) in &self.variables {
            for field in self.fields.iter().filter(|field| field.columns.len() > 1) {
                if let Some(rest) = field.columns.strip_prefix(own.as_slice()).filter(|_| own.len() == 1) {
                    options.push(Typed { expr: var.join(&field.expr), columns: rest.to_vec() });
                }
            }
        }
        for field in self.fields.iter().filter(|field| field.columns.len() == columns.len() + 1) {
            options
                .push(Typed { expr: Expr::univ().join(&field.expr), columns: field.columns[1..].to_vec() });
        }
        if self.dice.one_in(6) {
            options =
                self.relations.iter().filter(|old| self.is_in_scope(old.expr.term())).cloned().collect();
        }
        options.retain(|option| fits(&option.columns, columns));
        if !options.is_empty() && !self.dice.one_in(5) {
            return self.dice.pick(&options).expr;
        }
        match (self.dice.below(12), columns) {
            (11, [_]) => Expr::none(),
            (4.., [Column::Int]) => self.int(0).atom(),
            (4.., [Column::String]) if !self.command.strings.is_empty() => {
                Expr::string(self.dice.pick(&self.command.strings))
            }
            (4.., [Column::Int, Column::Int]) => ExprKind::Successor.into(),
            (4.., [Column::Any, Column::Any]) => Expr::iden(),
            (6.., &[a, b]) if a == b => Expr::iden().restrict_domain(self.set(a)),
            (_, &[column]) => self.set(column),
            _ => self.leaf(&columns[..1]).product(self.leaf(&columns[1..])),
        }
    }

    fn set(&mut self, column: Column) -> Expr {
        let alike: Vec<_> = self.domains.iter().filter(|domain| fits(&[domain.column], &[column])).collect();
        self.dice.pick(&alike).expr.clone()
    }

    pub(super) fn int(&mut self, depth: usize) -> IntExpr {
        let int = match self.dice.below(if depth == 0 { 9 } else { 22 }) {
            0 | 1 => self.dice.pick(&[0, 1, -1, 1, 2, 3, -2, 4, -4, 9]).into(),
            2 => self.dice.pick(&[IntKind::Min, IntKind::Max]).into(),
            3 if !self.ints.is_empty() => {
                let old = self.dice.pick(&self.ints);
                if self.is_in_scope(old.term()) { old } else { 1.into() }
            }
            3..6 | 9 => {
                let columns = self.columns();
                self.relation(&columns, depth.saturating_sub(1)).count()
            }
            6..9 | 10 => IntKind::Sum(self.loose_relation(&[Column::Int], depth.saturating_sub(1))).into(),
            11 => {
                IntKind::If(self.formula(Polarity::Both, depth - 1), self.int(depth - 1), self.int(depth - 1))
                    .into()
            }
            12 | 13 => self.sum_over(depth - 1),
            _ => {
                use IntOp::*;
                let ops = [
                    Add,
                    Subtract,
                    Multiply,
                    Divide,
                    Remainder,
                    ShiftLeft,
                    ShiftRight,
                    ShiftRightUnsigned,
                    Add,
                ];
                let op = self.dice.pick(&ops);
                self.int(depth - 1).apply(op, self.int(depth - 1))
            }
        };
        self.ints.push(int.clone());
        int
    }

    fn sum_over(&mut self, depth: usize) -> IntExpr {
        let outer = self.variables.len();
        let decls = self.declare_tuples();
        let body = self.int(depth);
        self.variables.truncate(outer);
        IntKind::SumOver(decls, body).into()
    }

    /// Brings one or two first-order variables into scope.
    pub(super) fn declare_tuples(&mut self) -> Vec<Decl> {
        let declare = |generator: &mut Self| {
            let columns = match generator.dice.below(10) {
                0..7 => vec![generator.domain().column],
                7 | 8 => vec![Column::Int],
                _ => generator.columns().into_iter().take(2).collect(),
            };
            generator.declare_tuple(&columns)
        };
        (0..self.dice.pick(&[1, 1, 1, 2])).map(|_| declare(self)).collect()
    }
}
