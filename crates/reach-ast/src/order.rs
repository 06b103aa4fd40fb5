//! Orderings and enumerations for the builder, as `util/ordering` and `enum` give them to Alloy text.

use crate::{
    Expr, ExprKind, Field, FieldDecl, Formula, FormulaKind, Model, ModelBuilder, Relational, Sig, SigDecl,
};

/// A total order on the atoms of a signature, from [`ModelBuilder::ordering`].
#[derive(Clone, Debug)]
pub struct Order {
    sig: Sig,
    first: Expr,
    next: Expr,
}

impl ModelBuilder {
    /// Puts a signature's atoms in one line. It makes the scope exact, and at least 1 is needed.
    ///
    /// The order costs no search. That of an [enumeration](Self::enumeration) follows its members.
    ///
    /// ```
    /// use reach_ast::{Formula, ModelBuilder, Relational};
    ///
    /// let mut builder = ModelBuilder::new();
    /// let (light, [red, _green]) = builder.enumeration("Light", ["Red", "Green"]);
    /// let time = builder.sig("Time");
    /// let shows = builder.field(time, "shows", light);
    /// let order = builder.ordering(time);
    /// let changes = Formula::all("t", time, |t| !t.join(shows).equals(t.join(order.next()).join(shows)));
    /// builder.fact(order.first().join(shows).equals(red) & changes);
    /// builder.build()?;
    /// # Ok::<(), reach_ast::ModelError>(())
    /// ```
    pub fn ordering(&mut self, sig: Sig) -> Order {
        let name = self.sig_mut(sig).map_or(String::new(), |decl| {
            decl.has_exact_scope = true;
            format!("{}/Ord", decl.name)
        });
        let holder = self.sig(SigDecl { is_private: true, ..SigDecl::new(name).one() });
        let mut field = |name, bound| -> Field {
            self.declare_field(FieldDecl { is_private: true, ..FieldDecl::new(holder, name, bound) })
        };
        let (first, next) = (field("First", sig.set_of()), field("Next", sig.product(sig).set_of()));
        let (first, next) = (holder.join(first), holder.join(next));
        self.fact(
            FormulaKind::TotalOrder { set: sig.expr(), first: first.clone(), next: next.clone() }.into(),
        );
        self.fact(sig.some());
        Order { sig, first, next }
    }

    /// `enum name { members }`: an abstract signature, and a `one` signature for each member. It takes no scope.
    pub fn enumeration<const N: usize>(&mut self, name: &str, members: [&str; N]) -> (Sig, [Sig; N]) {
        let whole = self.sig(SigDecl { is_enum: true, ..SigDecl::new(name).abstracted() });
        (whole, members.map(|member| self.sig(SigDecl::new(member).extends(whole).one())))
    }
}

impl Model {
    /// Each signature that has an [ordering](ModelBuilder::ordering), as `util/ordering` gives too, with the private fields
    /// that hold its first atom and its steps.
    pub fn orderings(&self) -> Vec<(Sig, Field, Field)> {
        let steps = self.fields().zip(self.fields().skip(1));
        let ordering = |(first, next): (Field, Field)| {
            let (holder, &ExprKind::Sig(sig)) = (&self[self[first].owner], self[first].bound.expr().kind())
            else {
                return None;
            };
            let is_pair = self[first].name == "First" && self[next].name == "Next" && next.arity() == 3;
            (is_pair && holder.is_private && holder.name.ends_with("/Ord")).then_some((sig, first, next))
        };
        steps.filter_map(ordering).collect()
    }
}

impl Order {
    /// The first atom.
    pub fn first(&self) -> Expr {
        self.first.clone()
    }

    /// The last atom.
    pub fn last(&self) -> Expr {
        self.sig.difference(self.next.join(self.sig))
    }

    /// From each atom to the one after it.
    pub fn next(&self) -> Expr {
        self.next.clone()
    }

    /// From each atom to the one before it.
    pub fn prev(&self) -> Expr {
        self.next.transpose()
    }

    /// The atoms after any of these.
    pub fn nexts(&self, atoms: impl Relational) -> Expr {
        atoms.join(self.next.closure())
    }

    /// The atoms before any of these.
    pub fn prevs(&self, atoms: impl Relational) -> Expr {
        self.next.closure().join(atoms)
    }

    /// Whether one atom comes before another.
    pub fn lt(&self, a: impl Relational, b: impl Relational) -> Formula {
        a.is_in(self.prevs(b))
    }
}
