//! Signatures: their parents, their types and their facts.

use reach_ast::{Multiplicity, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Declarer, SigText, error};
use crate::check::Place;
use crate::diagnostic::Fallible;
use crate::ids::{ModuleId, SigId};
use crate::limits;
use crate::syntax::{self, Binder, Constant, ExprKind, Name, Parents};
use crate::typed::{Decl, Kind, Node, Variable};
use crate::types::Type;

/// A depth-first walk from each signature to its parents.
#[derive(Default)]
struct Walk<'s> {
    waiting: FxHashMap<SigId, &'s syntax::Sig<'s>>,
    started: FxHashSet<SigId>,
    done: Vec<SigText<'s>>,
}

impl<'s> Declarer<'_, 's> {
    /// Gives each signature its parents and its type. Returns them with parents first.
    pub(super) fn sigs(&mut self) -> Fallible<Vec<SigText<'s>>> {
        let mut walk = Walk::default();
        for (module, tree) in self.modules() {
            walk.waiting.extend(self.units[module.index()].sigs.iter().copied().zip(tree.sigs));
            for (index, parameter) in tree.parameters.iter().enumerate() {
                if module == ModuleId::ROOT {
                    self.extend(self.program[module].sigs[index], SigId::UNIV);
                } else {
                    let argument = self.program[module].parameters[index];
                    let sig = &mut self.program[argument];
                    sig.has_exact_scope |= parameter.is_exact;
                    if parameter.is_exact && sig.qualifiers.is_variable {
                        let opened = tree.name.map_or("a module", |name| name.text);
                        let message =
                            format!("`{}` cannot be `var`: {opened} makes its scope exact", sig.name);
                        let help = "keep it static, and declare a `var` subset of it with `in`";
                        self.errors.push(error(sig.span, message).with_help(help));
                    }
                }
            }
        }
        for sig in Vec::from_iter(self.program.reachable_sigs()) {
            self.place_sig(sig, &mut walk)?;
        }
        self.program.index_sigs();
        for &(sig, _) in &walk.done {
            self.type_subset(sig);
        }
        Ok(walk.done)
    }

    fn place_sig(&mut self, sig: SigId, walk: &mut Walk<'s>) -> Fallible<()> {
        let Some(text) = walk.waiting.remove(&sig) else { return Ok(()) };
        walk.started.insert(sig);
        self.program[sig].extent = Some(text.head);
        if self.attempt([text.name.text], |declarer| declarer.give_parents(sig, text, walk))?.is_none() {
            self.extend(sig, SigId::UNIV);
        }
        walk.started.remove(&sig);
        walk.done.push((sig, text));
        Ok(())
    }

    fn give_parents(&mut self, sig: SigId, text: &syntax::Sig<'s>, walk: &mut Walk<'s>) -> Fallible<()> {
        match text.parents {
            Parents::None => self.extend(sig, SigId::UNIV),
            Parents::Extends(name) => {
                let parent = self.place_parent(sig, name, walk)?;
                self.ensure_extensible(parent, name, text)?;
                self.extend(sig, parent);
            }
            Parents::Subset { of, is_exact } => {
                let parents = of.iter().map(|&name| self.place_parent(sig, name, walk));
                let mut parents = parents.collect::<Fallible<indexmap::IndexSet<_>>>()?;
                parents.shift_remove(&SigId::NONE);
                if parents.is_empty() || text.qualifiers.is_abstract {
                    let rule = if parents.is_empty() { "lie in `none` alone" } else { "be abstract" };
                    return Err(error(text.name.span, format!("a subset signature cannot {rule}")));
                }
                let is_anything = parents.contains(&SigId::UNIV);
                self.program[sig].supersets =
                    if is_anything { vec![SigId::UNIV] } else { Vec::from_iter(parents) };
                self.program[sig].equals_supersets = is_exact;
            }
        }
        Ok(())
    }

    fn place_parent(&mut self, sig: SigId, name: Name<'_>, walk: &mut Walk<'s>) -> Fallible<SigId> {
        let parent = self.program.sig_named(self.program[sig].module, name)?;
        if walk.started.contains(&parent) {
            return Err(error(name.span, format!("`{}` is its own ancestor", name.text)));
        }
        limits::ensure(walk.started.len(), limits::DEPTH, "signatures above one signature", name.span)?;
        with_stack(|| self.place_sig(parent, walk))?;
        Ok(parent)
    }

    fn ensure_extensible(&self, parent: SigId, name: Name<'_>, text: &syntax::Sig<'_>) -> Fallible<()> {
        let is_enum = |sig: SigId| self.program[sig].qualifiers.is_enum;
        let reason = match self.program[parent].parent {
            _ if parent == SigId::UNIV => return Ok(()),
            _ if parent.is_built_in() => "it is built in",
            None => "it is a subset signature",
            Some(above) if is_enum(above) => "it is a member of an enumeration",
            _ if is_enum(parent) && text.qualifiers.multiplicity != Multiplicity::One => {
                "only a `one` signature can extend an enumeration"
            }
            _ => return Ok(()),
        };
        Err(error(name.span, format!("cannot extend `{}`: {reason}", name.text))
            .with_help("use `in` for a subset"))
    }

    /// A member of an enumeration has the type of the whole.
    pub(super) fn extend(&mut self, sig: SigId, parent: SigId) {
        self.program[sig].parent = Some(parent);
        self.program[sig].ty = Type::of(if self.program[parent].qualifiers.is_enum { parent } else { sig });
        self.program[parent].extensions.push(sig);
    }

    pub(super) fn type_subset(&mut self, sig: SigId) {
        if self.program[sig].parent.is_none() {
            let types = self.program[sig].supersets.iter().map(|&superset| &self.program[superset].ty);
            self.program[sig].ty = self.checker(ModuleId::ROOT, Place::Free).types.merge(types);
        }
    }

    pub(super) fn sig_fact(&mut self, sig: SigId, text: &syntax::Sig<'s>) -> Fallible<()> {
        let Some(fact) = text.fact.filter(|fact| !matches!(fact.kind, ExprKind::Constant(Constant::True)))
        else {
            return Ok(());
        };
        let mut checker = self.checker(self.program[sig].module, Place::SigFact(sig));
        let span = text.name.span;
        let fact = if text.qualifiers.multiplicity == Multiplicity::One {
            checker.bind(Name { text: "this", span }, checker.sig(sig, span)?);
            checker.formula(fact)?
        } else {
            let this = self.variable("this", span);
            checker.bind_variable(Name { text: "this", span }, this.id, &self.program[sig].ty)?;
            self.for_all(sig, vec![this], checker.formula(fact)?)?
        };
        self.program.add_invariant(fact);
        Ok(())
    }

    pub(super) fn variable(&self, name: &str, span: reach_ast::Span) -> Variable {
        Variable { id: self.session.fresh_variable(), name: name.into(), span }
    }

    /// `all variables: sig | body`.
    pub(super) fn for_all(&self, sig: SigId, variables: Vec<Variable>, body: Node) -> Fallible<Node> {
        let (checker, span) = (self.checker(ModuleId::ROOT, Place::Free), body.span);
        let bound = checker.declared(checker.sig(sig, span)?)?;
        let decl = Decl { variables, bound, is_disjoint: false, has_field_syntax: false };
        checker.node(Kind::Bind(Binder::All, vec![decl], body), Type::formula(), span)
    }
}
