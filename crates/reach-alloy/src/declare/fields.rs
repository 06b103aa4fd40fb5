//! Fields, and the facts that `disj` on them stands for.

use reach_ast::{Cardinality, Multiplicity};

use super::{Declarer, SigText, error};
use crate::check::{Place, ignored_multiplicities};
use crate::diagnostic::Fallible;
use crate::ids::{FieldId, ModuleId, SigId, VarId};
use crate::program::Field;
use crate::syntax::{self, BinaryOp, Comparison, ListOp, Name, UnaryOp};
use crate::typed::{Kind, Node};

impl<'s> Declarer<'_, 's> {
    /// Declares either the defined fields, which may call functions, or the others, which functions may name.
    pub(super) fn fields(&mut self, sigs: &[SigText<'s>], are_defined: bool) -> Fallible<()> {
        for &(sig, text) in sigs {
            if !are_defined {
                self.distinct(text.fields.iter().flat_map(|decl| decl.names.iter().copied()))?;
            }
            for decl in text.fields.iter().filter(|decl| decl.is_definition() == are_defined) {
                self.attempt(decl.names.iter().map(|name| name.text), |declarer| {
                    declarer.field_decl(sig, decl)
                })?;
            }
        }
        Ok(())
    }

    fn field_decl(&mut self, sig: SigId, decl: &syntax::Decl<'s>) -> Fallible<()> {
        let (module, span, this) = (self.program[sig].module, decl.bound.span, self.session.fresh_variable());
        let mut checker = self
            .checker(module, if decl.is_definition() { Place::Definition(sig) } else { Place::Field(sig) });
        checker.bind_variable(Name { text: "this", span }, this, &self.program[sig].ty)?;
        let bound = checker.relation(decl.bound).and_then(|bound| checker.declared(bound))?;
        if bound.has_call && !decl.is_definition() {
            return Err(error(span, "the bound of a field cannot call a function or a predicate"));
        }
        if !bound.ty.has_tuples() {
            return Err(error(span, "the bound of a field cannot be always empty"));
        }
        self.warnings.extend(ignored_multiplicities(&bound));
        let mut fields = Vec::new();
        for &name in decl.names {
            let field = self.add_field(sig, name, this, bound.clone())?;
            self.program[field].is_private |= decl.is_private;
            self.program[field].extent = syntax::cover(name.span, span);
            self.program[field].is_variable = decl.is_variable;
            self.program[module].entry(name.text).fields.push(field);
            if decl.has_disjoint_images && self.program[sig].qualifiers.multiplicity != Multiplicity::One {
                let fact = self.disjoint_images(field)?;
                self.program.add_invariant(fact);
            }
            fields.push(field);
        }
        if decl.is_disjoint && fields.len() > 1 {
            let (checker, span) =
                (self.checker(module, Place::Free), syntax::cover(decl.names[0].span, span));
            let parts = fields.iter().map(|&field| checker.field(field, span)).collect::<Fallible<_>>()?;
            let fact = checker.list(ListOp::Disjoint, parts, span)?;
            self.program.add_invariant(fact);
        }
        Ok(())
    }

    pub(super) fn add_field(
        &mut self,
        owner: SigId,
        name: Name<'_>,
        this: VarId,
        bound: Node,
    ) -> Fallible<FieldId> {
        let ty = self.checker(ModuleId::ROOT, Place::Free).types.product(&self.program[owner].ty, &bound.ty);
        let (is_private, span) = (self.program[owner].qualifiers.is_private, name.span);
        let field = Field {
            name: name.text.into(),
            owner,
            span,
            extent: span,
            this,
            bound,
            ty,
            is_variable: false,
            is_private,
        }
        .add_to(&mut self.program);
        self.program[owner].fields.push(field);
        // Building its node holds the field to the limits.
        self.checker(ModuleId::ROOT, Place::Free).field(field, span).map(|_| field)
    }

    /// `all this, that: Owner | this != that implies no this.field & that.field`.
    fn disjoint_images(&self, field: FieldId) -> Fallible<Node> {
        let (checker, &Field { owner, span, .. }) =
            (self.checker(ModuleId::ROOT, Place::Free), &self.program[field]);
        let variables = vec![self.variable("this", span), self.variable("that", span)];
        let atom =
            |index: usize| checker.node(Kind::Var(variables[index].id), self.program[owner].ty.clone(), span);
        let image = |index| checker.binary(BinaryOp::Join, atom(index)?, checker.field(field, span)?, span);
        let differ = checker.binary(BinaryOp::IsNot(Comparison::Equal), atom(0)?, atom(1)?, span)?;
        let common = checker.binary(BinaryOp::Intersection, image(0)?, image(1)?, span)?;
        let apart = checker.unary(UnaryOp::Test(Cardinality::No), common, span)?;
        self.for_all(owner, variables, checker.binary(BinaryOp::Implies, differ, apart, span)?)
    }

    /// Fails if signatures that can share an atom have fields of one name.
    pub(super) fn ensure_fields_apart(&self) -> Fallible<()> {
        // Sorted by name and then depth first, a signature comes just before one that it overlaps, if any.
        let mut owners: Vec<_> = (self.program.fields.iter())
            .flat_map(|field| self.program[field.owner].ty.rows().iter().map(move |row| (field, row[0])))
            .collect();
        owners.sort_by_key(|&(field, sig)| (&field.name, self.program.hierarchy.range(sig).start));
        for (&(first, a), &(second, b)) in owners.iter().zip(owners.iter().skip(1)) {
            if first.name == second.name && self.program.hierarchy.overlap(a, b) {
                let (a, b) = (self.program.label(first.owner), self.program.label(second.owner));
                let message =
                    format!("`{a}` and `{b}` overlap, so they cannot both have a field `{}`", first.name);
                return Err(error(second.span, message).with_label(first.span, "the other one"));
            }
        }
        Ok(())
    }
}
