//! The meanings of a name: a variable, else a macro, else any signature, function or field so called.

use reach_ast::Span;
use rustc_hash::FxHashSet;

use super::{Checker, Place};
use crate::diagnostic::Fallible;
use crate::ids::{FieldId, FunctionId, SigId};
use crate::modules::Found;
use crate::syntax::{BinaryOp, Name};
use crate::typed::{Call, Choice, Kind, Node};
use crate::{Diagnostic, DiagnosticKind};

impl Checker<'_, '_> {
    pub(crate) fn sig(&self, sig: SigId, span: Span) -> Fallible<Node> {
        self.node(Kind::Sig(sig), self.program[sig].ty.clone(), span)
    }

    pub(crate) fn field(&self, field: FieldId, span: Span) -> Fallible<Node> {
        self.node(Kind::Field(field), self.program[field].ty.clone(), span)
    }

    pub(super) fn name(&self, name: Name<'_>) -> Fallible<Node> {
        if let Some((local, place)) = self.locals.get(name.text) {
            self.note(name, [*place]);
            return self.used_at(local, name.span);
        }
        if let Some(sig) = self.program.global_sig(name.text) {
            return self.sig(sig, name.span);
        }
        match self.program.find_macros(self.module, name.text)[..] {
            [] => {
                let node = self.declaration(name);
                let (meanings, pending) = node.as_ref().map_or((&[][..], &[][..]), Node::meanings);
                let meanings =
                    meanings.iter().filter_map(|meaning| self.origin(meaning)).map(|(_, place)| place);
                self.note(name, meanings.chain(pending.iter().map(|call| self.program[call.function].span)));
                node
            }
            [only] => {
                self.note(name, [self.program[only].place]);
                self.apply_macro(only, Vec::new(), name.span)
            }
            [first, second, ..] => {
                let message = format!("more than one macro is called `{}`", name.text);
                Err(Diagnostic::error(DiagnosticKind::Ambiguous, name.span, message)
                    .with_label(self.program[first].span, "it may be this")
                    .with_label(self.program[second].span, "or this"))
            }
        }
    }

    /// What a local name stands for, placed where the name is used if it is a leaf.
    fn used_at(&self, local: &Node, span: Span) -> Fallible<Node> {
        match &local.kind {
            Kind::Var(id) => self.node(Kind::Var(*id), local.ty.clone(), span),
            Kind::Sig(sig) => self.sig(*sig, span),
            Kind::Failed(error) => Err(error.clone()),
            Kind::Choice(_) => Ok(local.clone()),
            _ => self.spend(1, span).and_then(|()| self.group(local.clone(), span)),
        }
    }

    /// The signature whose atom `this` is, where fields are joined to it unasked.
    fn receiver(&self, span: Span) -> Fallible<Option<(SigId, Node)>> {
        match (self.place, self.locals.get("this")) {
            (Place::Field(sig) | Place::Definition(sig) | Place::SigFact(sig), Some((this, _))) => {
                Ok(Some((sig, self.used_at(this, span)?)))
            }
            _ => Ok(None),
        }
    }

    fn declaration(&self, name: Name<'_>) -> Fallible<Node> {
        let (text, span) = (name.text.trim_start_matches('@'), name.span);
        let may_call = !matches!(self.place, Place::Signature | Place::Field(_));
        let wanted =
            |found: &Found| matches!(found, Found::Sig(_)) || may_call && matches!(found, Found::Function(_));
        let mut found = self.program.find(self.module, text, wanted);
        let parameter = self.program[self.module].parameters.get(text);
        found.extend(parameter.map(|&sig| Found::Sig(sig)).filter(|sig| !found.contains(sig)));
        if found.is_empty() {
            found = self.shown_functions(name.text);
        }

        let (receiver, mut choice) = (self.receiver(span)?, Choice::default());
        for found in found {
            match found {
                Found::Sig(sig) => choice.meanings.push(self.sig(sig, span)?),
                Found::Function(function) => {
                    self.add_calls(&mut choice, function, receiver.as_ref().map(|(_, this)| this), span)?;
                }
                Found::Assertion(_) => {}
            }
        }
        for field in self.fields_named(text) {
            choice.meanings.extend(self.field_meaning(field, receiver.as_ref(), name)?);
        }
        let count = choice.meanings.len() + choice.pending.len();
        if count == 0 {
            return self.atom(name);
        }
        self.choice(Choice { is_overloaded: count > 1, ..choice }, span)
    }

    /// Outside the model's files, `$f` is the function `f`, as drawings call it.
    fn shown_functions(&self, name: &str) -> Vec<Found> {
        let is_shown = |found: &Found| match *found {
            Found::Function(it) => {
                self.program[it].result.is_some() && self.program[it].parameters.is_empty()
            }
            _ => false,
        };
        let name = name.strip_prefix('$').filter(|_| self.session.atoms.is_some());
        name.map(|name| self.program.find_nearest(self.module, name, is_shown)).unwrap_or_default()
    }

    fn atom(&self, name: Name<'_>) -> Fallible<Node> {
        let quoted = name.text.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
        let text = quoted.map_or(name.text.to_owned(), |text| text.replace("``", "`"));
        match self.session.atoms.and_then(|atoms| atoms.get_key_value(&*text)) {
            Some((text, &sig)) => {
                self.node(Kind::Atom(text.clone()), self.program[sig].ty.clone(), name.span)
            }
            None if quoted.is_some() => {
                Err(Diagnostic::error(DiagnosticKind::UnknownName, name.span, "the data has no such atom"))
            }
            None => Err(self.unknown(name)),
        }
    }

    fn add_calls(
        &self,
        choice: &mut Choice,
        function: FunctionId,
        this: Option<&Node>,
        span: Span,
    ) -> Fallible<()> {
        let first = self.program[function].typed_parameters().next();
        if let (Some(this), Some((_, ty))) = (this, first)
            && self.types.overlap(&this.ty, ty)
        {
            self.add_call(
                choice,
                Call { function, name: span, arguments: vec![this.clone()], is_implicit: true },
                span,
            )?;
        }
        self.add_call(choice, Call { function, name: span, arguments: Vec::new(), is_implicit: false }, span)
    }

    fn fields_named(&self, name: &str) -> Vec<FieldId> {
        let program = self.program;
        let mut fields = Vec::new();
        for (module, entry) in program.entries(self.module, name) {
            fields.extend(
                entry.fields.iter().filter(|&&field| module == self.module || !program[field].is_private),
            );
        }
        if let (Some(meta), Place::Free | Place::Signature | Place::SigFact(_)) = (program.meta, self.place)
            && matches!(name, "value" | "fields" | "parent" | "subfields")
        {
            let atoms = program[meta.sigs].extensions.iter().chain(&program[meta.fields].extensions);
            fields.extend(
                atoms.flat_map(|&atom| &program[atom].fields).filter(|&&field| *program[field].name == *name),
            );
        }
        fields
    }

    /// Inside a signature, its own and inherited fields mean `this.field`, and others' fields come second.
    fn field_meaning(
        &self,
        field: FieldId,
        receiver: Option<&(SigId, Node)>,
        name: Name<'_>,
    ) -> Fallible<Option<Node>> {
        let (info, span) = (&self.program[field], name.span);
        match receiver.filter(|_| !self.program[info.owner].qualifiers.is_meta) {
            None => self.field(field, span).map(Some),
            Some((sig, this)) if self.inherits(*sig, info.owner) => {
                if name.text.starts_with('@') {
                    return self.field(field, span).map(Some);
                }
                self.binary(BinaryOp::Join, this.clone(), self.field(field, span)?, span).map(Some)
            }
            Some(_) if matches!(self.place, Place::Field(_)) => Ok(None),
            Some(_) => self.weighed(Kind::Field(field), info.ty.clone(), span, 1).map(Some),
        }
    }

    /// Whether any chain of `extends` and `in` leads from one signature to the other.
    fn inherits(&self, sig: SigId, ancestor: SigId) -> bool {
        let (mut pending, mut seen) = (vec![sig], FxHashSet::default());
        while let Some(sig) = pending.pop() {
            if sig == ancestor || self.program.hierarchy.is_within(sig, ancestor) {
                return true;
            }
            let supersets = &self.program[sig].supersets;
            self.types.spend(8 * supersets.len());
            pending.extend(supersets.iter().filter(|&&superset| seen.insert(superset)));
        }
        false
    }

    pub(super) fn choice(&self, mut choice: Choice, span: Span) -> Fallible<Node> {
        if !choice.is_overloaded
            && let Some(only) = choice.meanings.pop()
        {
            return Ok(only);
        }
        self.spend(choice.pending.len(), span)?;
        let ty = self.types.merge(choice.meanings.iter().map(|meaning| &meaning.ty));
        self.node(Kind::Choice(Box::new(choice)), ty, span)
    }

    fn unknown(&self, name: Name<'_>) -> Diagnostic {
        let mut locals =
            Vec::from_iter(self.session.atoms.into_iter().flat_map(|atoms| atoms.keys()).map(|it| &**it));
        locals.sort_unstable();
        locals.splice(..0, self.shadowed.iter().map(|&(name, _)| name));
        let entries: Vec<_> = self.program.entries(self.module, name.text.trim_start_matches('@')).collect();
        let known = locals.len() + self.program.visible_names(self.module).count();
        if let Err(limit) = self.spend(known / 4, name.span) {
            return limit;
        }
        // The span of a name takes in the parentheses around it.
        let (code, is_outer) =
            (self.session.sources[name.span.file as usize].code_at(name.span), |c: char| "() \n".contains(c));
        let start = name.span.end - code.trim_start_matches(is_outer).len() as u32;
        let span = Span { start, end: start + code.trim_matches(is_outer).len() as u32, ..name.span };
        let error = self.program.unknown_name(self.module, Name { span, ..name }, &locals);
        let help = match self.place {
            _ if error.kind() != DiagnosticKind::UnknownName => return error,
            _ if name.text == "this" => {
                "`this` stands in a signature, or in a predicate or function with a receiver"
            }
            Place::Field(_) if error.help().is_empty() || !entries.is_empty() => {
                "a field's bound may name signatures, and earlier or inherited fields of its own signature"
            }
            Place::Signature if error.help().is_empty() => {
                "parameters and results may name signatures, fields and earlier parameters"
            }
            _ if entries.iter().any(|(_, entry)| entry.assertion.is_some()) => {
                "only `check` can use an assertion"
            }
            _ if !entries.is_empty() => "it is private to its module",
            _ => return error,
        };
        error.with_help(help)
    }
}
