//! The downward pass, which leaves one meaning of each name.
//!
//! A node's relevant type is the part of its type that can affect the value of the whole expression.

use reach_ast::{Multiplicity, Span, with_stack};

use super::Checker;
use crate::diagnostic::Fallible;
use crate::ids::SigId;
use crate::program::Module;
use crate::syntax::{BinaryOp, Comparison, ListOp, UnaryOp};
use crate::typed::{Call, Kind, Node};
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind};

impl Checker<'_, '_> {
    pub(super) fn resolve(&self, node: &Node, relevant: &Type) -> Fallible<Node> {
        if node.is_ambiguous { with_stack(|| self.resolve_root(node, relevant)) } else { Ok(node.clone()) }
    }

    fn resolve_root(&self, node: &Node, relevant: &Type) -> Fallible<Node> {
        let span = node.span;
        self.spend(0, span)?;
        match &node.kind {
            Kind::Choice(choice) => self.choose(&choice.meanings, relevant, span),
            Kind::Unary(op, a) => {
                self.unary(*op, self.resolve(a, &self.relevant_to_unary(*op, &a.ty, relevant))?, span)
            }
            Kind::Binary(op, a, b) => {
                let (left, right) = self.relevant_to_binary(*op, &a.ty, &b.ty, relevant);
                self.binary(*op, self.resolve(a, &left)?, self.resolve(b, &right)?, span)
            }
            Kind::List(op, parts) => self.list(*op, self.resolve_list(*op, parts, relevant)?, span),
            Kind::If(condition, a, b) => {
                let branch = |branch: &Node| {
                    let mut part = self.types.intersection(&branch.ty, relevant);
                    part.is_formula = relevant.is_formula;
                    self.resolve(branch, &part)
                };
                self.conditional([self.resolve(condition, &Type::formula())?, branch(a)?, branch(b)?], span)
            }
            Kind::Let(id, value, body) => {
                self.let_node(*id, value.clone(), self.resolve(body, relevant)?, span)
            }
            Kind::Call(call) => {
                let pairs = self.program[call.function].typed_parameters().zip(&call.arguments);
                let arguments =
                    pairs.map(|((_, ty), argument)| self.resolve(argument, ty)).collect::<Fallible<_>>()?;
                self.call(Call { arguments, ..*call }, span)
            }
            _ => Ok(node.clone()),
        }
    }

    fn relevant_to_unary(&self, op: UnaryOp, operand: &Type, relevant: &Type) -> Type {
        match op {
            UnaryOp::Not | UnaryOp::Temporal(_) => Type::formula(),
            UnaryOp::Test(_) | UnaryOp::Count => operand.relation(),
            UnaryOp::Of(_) | UnaryOp::Exactly | UnaryOp::Group | UnaryOp::Prime => relevant.clone(),
            UnaryOp::Sum => self.types.intersection(operand, &Type::number()),
            UnaryOp::Transpose => self.types.intersection(operand, &relevant.transpose()),
            UnaryOp::Closure | UnaryOp::ReflexiveClosure => self.types.relevant_to_closure(operand, relevant),
        }
    }

    fn relevant_to_binary(&self, op: BinaryOp, a: &Type, b: &Type, relevant: &Type) -> (Type, Type) {
        let types = self.types;
        match op {
            BinaryOp::Implies | BinaryOp::Iff | BinaryOp::Temporal(_) => (Type::formula(), Type::formula()),
            BinaryOp::Is(Comparison::Equal) | BinaryOp::IsNot(Comparison::Equal) => {
                match types.intersection(a, b) {
                    common if common.has_tuples() => (common.clone(), common),
                    _ => (a.with_arity_of(b), b.with_arity_of(a)),
                }
            }
            BinaryOp::Is(Comparison::In) | BinaryOp::IsNot(Comparison::In) => {
                (a.with_arity_of(b), types.intersection(b, a))
            }
            BinaryOp::Is(_) | BinaryOp::IsNot(_) | BinaryOp::Int(_) => (Type::number(), Type::number()),
            BinaryOp::Intersection | BinaryOp::Override => {
                (types.intersection(a, relevant), types.intersection(b, relevant))
            }
            BinaryOp::Difference => (relevant.clone(), types.intersection(relevant, b)),
            BinaryOp::Join => types.relevant_to_join(a, b, relevant),
            BinaryOp::Domain => types.relevant_to_domain(a, b, relevant),
            BinaryOp::Range => types.relevant_to_range(a, b, relevant),
            BinaryOp::Arrow(..) | BinaryOp::Sequence => types.relevant_to_product(a, b, relevant),
        }
    }

    fn resolve_list(&self, op: ListOp, parts: &[Node], relevant: &Type) -> Fallible<Vec<Node>> {
        let shared = match op {
            ListOp::And | ListOp::Or => Type::formula(),
            ListOp::Union => relevant.clone(),
            ListOp::Disjoint => self.types.union(parts.iter().map(|part| &part.ty)),
            ListOp::TotalOrder => parts[0].ty.with_arity(1),
        };
        let resolve = |(index, part): (usize, &Node)| match op {
            ListOp::Union if part.is_ambiguous => {
                self.resolve(part, &self.types.intersection(&part.ty, &shared))
            }
            ListOp::TotalOrder if index == 2 => self.resolve(part, &self.types.product(&shared, &shared)),
            _ => self.resolve(part, &shared),
        };
        parts.iter().enumerate().map(resolve).collect()
    }

    /// The lightest of the meanings that overlap the relevant type or, if none does, that have its arity.
    fn fitting<'n>(&self, meanings: &'n [Node], relevant: &Type) -> Vec<&'n Node> {
        let overlaps = |ty: &Type| ty.is_formula && relevant.is_formula || self.types.overlap(ty, relevant);
        let mut fitting: Vec<&Node> = meanings.iter().filter(|meaning| overlaps(&meaning.ty)).collect();
        if fitting.is_empty() {
            fitting.extend(meanings.iter().filter(|meaning| meaning.ty.shares_arity(relevant)));
        }
        let lightest = fitting.iter().map(|meaning| meaning.weight).min();
        fitting.retain(|meaning| Some(meaning.weight) == lightest);
        fitting
    }

    fn choose(&self, meanings: &[Node], relevant: &Type, span: Span) -> Fallible<Node> {
        let fitting = self.fitting(meanings, relevant);
        if let [only] = fitting[..] {
            return self.resolve(only, relevant);
        }
        // Resolving their operands narrows the types of some, and rules others out.
        let (resolved, failures): (Vec<_>, Vec<_>) =
            fitting.iter().map(|meaning| self.resolve(meaning, relevant)).partition(Result::is_ok);
        let resolved: Vec<Node> = resolved.into_iter().flatten().collect();
        self.spend(0, span)?;
        match &self.fitting(&resolved, relevant)[..] {
            [] => failures
                .into_iter()
                .next()
                .unwrap_or_else(|| Err(self.undecided(meanings.iter(), true, span))),
            [only] => Ok((*only).clone()),
            all @ [first, ..] => {
                let is_empty =
                    |meaning: &&Node| !meaning.ty.has_tuples() && meaning.ty.arity() == first.ty.arity();
                match first.ty.arity() {
                    Some(arity) if all.iter().all(is_empty) => self.empty_relation(arity, span),
                    _ => Err(self.undecided(all.iter().copied(), false, span)),
                }
            }
        }
    }

    fn empty_relation(&self, arity: usize, span: Span) -> Fallible<Node> {
        let (none, arrow) =
            (self.sig(SigId::NONE, span)?, BinaryOp::Arrow(Multiplicity::Set, Multiplicity::Set));
        let product = (1..arity)
            .try_fold(none.clone(), |product, _| self.binary(arrow, product, none.clone(), span))?;
        let ty = product.ty.clone();
        self.node(Kind::Unary(UnaryOp::Group, product), ty, span)
    }

    fn undecided<'n>(
        &self,
        meanings: impl Iterator<Item = &'n Node>,
        none_fits: bool,
        span: Span,
    ) -> Diagnostic {
        let (mut name, mut help) = ("", Vec::new());
        for mut meaning in meanings.take(6) {
            while let Kind::Binary(BinaryOp::Join, _, callee) = &meaning.kind {
                meaning = callee;
            }
            let program = self.program;
            let (own, what) = match &meaning.kind {
                Kind::Sig(sig) => (&program[*sig].name, format!("the signature `{}`", program.label(*sig))),
                Kind::Field(field) => {
                    let field = &program[*field];
                    (&field.name, format!("the field `{} <: {}`", program.label(field.owner), field.name))
                }
                Kind::Call(call) => {
                    let function = &program[call.function];
                    let sort = if function.result.is_some() { "function" } else { "predicate" };
                    let source = &self.session.sources[function.span.file as usize];
                    let line = source.location(function.span.start).line;
                    let is_home = |module: &&Module| {
                        module
                            .names
                            .get(&*function.name)
                            .is_some_and(|it| it.functions.contains(&call.function))
                    };
                    let home = program.reachable.iter().map(|&module| &program[module]).find(is_home);
                    let label = format!("{}{}", home.map_or("", |module| &module.prefix), function.name);
                    (&function.name, format!("the {sort} `{label}` at {}:{line}", source.name()))
                }
                _ => continue,
            };
            name = own;
            help.push(format!("it may be {what}"));
        }
        let error = if none_fits {
            Diagnostic::error(DiagnosticKind::Type, span, format!("no meaning of `{name}` fits here"))
        } else {
            Diagnostic::error(DiagnosticKind::Ambiguous, span, format!("`{name}` is ambiguous here"))
        };
        help.into_iter().fold(error, Diagnostic::with_help)
    }
}
