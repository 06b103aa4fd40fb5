//! A model and a command as bytes to hash.
//!
//! Each distinct term is written once, on a numbered line, after its operands. A line names no variable: it
//! numbers its free variables in the order they first occur, and says for each operand which of its own
//! variables that operand's free ones are. So terms that differ only in the identity of their variables make the
//! same line, and it does not matter which of them are shared.

use std::io::{self, Write};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::{
    Bound, Cardinality, Command, CommandKind, Decl, ExprKind, FormulaKind, IntComparison, IntKind, IntOp,
    Model, Multiplicity, Objective, Overflow, Quantifier, SetOp, SigKind, Term, TermId, Var, with_stack,
};

impl Model {
    /// Writes everything about this model and a command that can change the scenarios, but for the scope.
    ///
    /// Names are included. Spans, `expect`, events and the whole of [`Command::scope`], with its bit width and steps, are not. The
    /// bytes are the same in every run, whichever variables stand in the terms and whichever terms are shared.
    /// A shared term is visited once.
    pub fn write_structure(&self, command: &Command, out: &mut impl Write) -> io::Result<()> {
        let mut writer = LineWriter { out, numbers: FxHashMap::default(), seen: FxHashMap::default() };
        writer.finish(Line::new("reach-structure 1"))?;
        for decl in self.sigs().map(|sig| &self[sig]) {
            let mut line = Line::new(match decl.kind {
                SigKind::TopLevel => "sig".into(),
                SigKind::Extends(parent) => format!("sig extends {}", parent.index()),
                SigKind::In(_) => "sig in".into(),
                SigKind::Equals(_) => "sig equals".into(),
            });
            line.name(&decl.name);
            line.word(multiplicity(decl.multiplicity));
            line.flags([
                (decl.is_abstract, "abstract"),
                (decl.is_enum, "enum"),
                (decl.has_exact_scope, "exact"),
            ]);
            line.flags([(decl.is_private, "private"), (decl.is_meta, "meta"), (decl.is_variable, "var")]);
            if let Some(parents) = decl.superset() {
                line.operand(&writer.term(parents.term())?);
            }
            writer.finish(line)?;
        }
        for decl in self.fields().map(|field| &self[field]) {
            let mut line = Line::new(format!("field of {}", decl.owner.index()));
            line.name(&decl.name);
            line.flags([(decl.is_private, "private"), (decl.is_meta, "meta"), (decl.is_variable, "var")]);
            line.declare(decl.this);
            line.operand(&writer.bound(&decl.bound)?);
            writer.finish(line)?;
        }
        let mut line = Line::new("facts");
        for fact in self.facts() {
            line.operand(&writer.term(fact.term())?);
        }
        writer.finish(line)?;
        writer.command(command)
    }
}

/// A term that has been written.
#[derive(Clone)]
struct Written {
    number: usize,
    /// Its free variables, in the order they first occur.
    free: Rc<[Var]>,
}

#[derive(Default)]
struct Line {
    text: String,
    free: Vec<Var>,
    declared: usize,
    labels: FxHashMap<Var, String>,
}

impl Line {
    fn new(tag: impl Into<String>) -> Self {
        Self { text: tag.into(), ..Self::default() }
    }

    fn word(&mut self, word: &str) {
        self.text.push(' ');
        self.text.push_str(word);
    }

    fn name(&mut self, name: &str) {
        self.word(&counted(name));
    }

    fn flags<const N: usize>(&mut self, flags: [(bool, &str); N]) {
        flags.into_iter().filter(|(is_set, _)| *is_set).for_each(|(_, word)| self.word(word));
    }

    fn declare(&mut self, var: Var) {
        self.labels.insert(var, format!("b{}", self.declared));
        self.declared += 1;
    }

    fn operand(&mut self, operand: &Written) {
        self.word(&format!("#{}", operand.number));
        for &var in operand.free.iter() {
            let label = self.labels.entry(var).or_insert_with(|| {
                self.free.push(var);
                format!("f{}", self.free.len() - 1)
            });
            self.text.push(',');
            self.text.push_str(label);
        }
    }
}

/// An arrow goes by the identity of its product.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Term(TermId),
    Arrow(TermId),
}

struct LineWriter<'a> {
    out: &'a mut dyn Write,
    numbers: FxHashMap<String, usize>,
    seen: FxHashMap<Identity, Written>,
}

impl LineWriter<'_> {
    /// Writes a line unless it has been written before.
    fn finish(&mut self, line: Line) -> io::Result<Written> {
        let next = self.numbers.len();
        if !self.numbers.contains_key(&line.text) {
            writeln!(self.out, "{next} {}", line.text)?;
        }
        Ok(Written { number: *self.numbers.entry(line.text).or_insert(next), free: line.free.into() })
    }

    fn once(
        &mut self,
        identity: Identity,
        line: impl FnOnce(&mut Self) -> io::Result<Line>,
    ) -> io::Result<Written> {
        if let Some(written) = self.seen.get(&identity) {
            return Ok(written.clone());
        }
        let line = with_stack(|| line(self))?;
        let written = self.finish(line)?;
        self.seen.insert(identity, written.clone());
        Ok(written)
    }

    fn command(&mut self, command: &Command) -> io::Result<()> {
        let mut line = Line::new(match command.kind {
            CommandKind::Run => "run",
            CommandKind::Check => "check",
        });
        line.name(&command.name);
        line.word(match command.overflow {
            Overflow::Wrap => "wrap",
            Overflow::Forbid => "forbid",
        });
        command.strings.iter().for_each(|text| line.name(text));
        self.decls(&mut line, &command.parameters)?;
        line.operand(&self.term(command.formula.term())?);
        for objective in &command.objectives {
            line.word(match objective {
                Objective::Minimize(_) => "minimize",
                Objective::Maximize(_) => "maximize",
                Objective::Nearest => "nearest",
            });
            if let Some(term) = objective.term() {
                line.operand(&self.term(term.term())?);
            }
        }
        self.finish(line).map(drop)
    }

    fn decls(&mut self, line: &mut Line, decls: &[Decl]) -> io::Result<()> {
        for decl in decls {
            line.word("declare");
            decl.owner.iter().chain([&decl.name]).for_each(|name| line.name(name));
            line.operand(&self.bound(&decl.bound)?);
            line.declare(decl.var);
        }
        Ok(())
    }

    fn bound(&mut self, bound: &Bound) -> io::Result<Written> {
        let mut line = match bound {
            Bound::Of(count, _) => Line::new(format!("of {}", multiplicity(*count))),
            Bound::Exactly(_) => Line::new("exactly"),
            Bound::Arrow(arrow) => {
                return self.once(Identity::Arrow(bound.expr().term().id()), |writer| {
                    let mut line = Line::new(if arrow.is_sequence { "sequence" } else { "arrow" });
                    line.operand(&writer.bound(&arrow.left)?);
                    line.word(multiplicity(arrow.left_multiplicity));
                    line.word(multiplicity(arrow.right_multiplicity));
                    line.operand(&writer.bound(&arrow.right)?);
                    Ok(line)
                });
            }
        };
        line.operand(&self.term(bound.expr().term())?);
        self.finish(line)
    }

    fn term(&mut self, term: Term<'_>) -> io::Result<Written> {
        self.once(Identity::Term(term.id()), |writer| {
            let mut line = Line::new(match term {
                Term::Expr(expr) => expr_tag(expr.kind()),
                Term::Int(int) => int_tag(int.kind()),
                Term::Formula(formula) => formula_tag(formula.kind()).into(),
            });
            if let Some(ExprKind::Var(var)) = term.expr_kind() {
                line.free.push(*var);
            }
            if let Term::Formula(formula) = term
                && let FormulaKind::Within(relation, bound) = formula.kind()
            {
                line.operand(&writer.term(relation.term())?);
                line.operand(&writer.bound(bound)?);
                return Ok(line);
            }
            writer.decls(&mut line, term.decls())?;
            let mut children = Vec::new();
            term.for_each_child(|child| children.push(child));
            for &operand in &children[term.decls().len()..] {
                line.operand(&writer.term(operand)?);
            }
            Ok(line)
        })
    }
}

/// Text after its length, so that none of it can pass for anything else.
fn counted(text: &str) -> String {
    format!("{}:{text}", text.len())
}

fn multiplicity(multiplicity: Multiplicity) -> &'static str {
    match multiplicity {
        Multiplicity::Set => "set",
        Multiplicity::Lone => "lone",
        Multiplicity::One => "one",
        Multiplicity::Some => "some",
    }
}

fn expr_tag(kind: &ExprKind) -> String {
    String::from(match kind {
        ExprKind::Sig(sig) => return format!("atoms {}", sig.index()),
        ExprKind::Field(field) => return format!("tuples {}", field.index()),
        ExprKind::Var(var) => return format!("variable {}", var.arity()),
        ExprKind::String(text) => return format!("string {}", counted(text)),
        ExprKind::Atom(name) => return format!("atom {}", counted(name)),
        ExprKind::None => "none",
        ExprKind::Univ => "univ",
        ExprKind::Iden => "iden",
        ExprKind::Ints => "ints",
        ExprKind::SeqIndices => "indices",
        ExprKind::Successor => "successor",
        ExprKind::Strings => "strings",
        ExprKind::Transpose(_) => "transpose",
        ExprKind::Closure(_) => "closure",
        ExprKind::Union(_) => "union",
        ExprKind::Binary(SetOp::Intersection, ..) => "intersection",
        ExprKind::Binary(SetOp::Difference, ..) => "difference",
        ExprKind::Binary(SetOp::Override, ..) => "override",
        ExprKind::Binary(SetOp::Join, ..) => "join",
        ExprKind::Binary(SetOp::Product, ..) => "product",
        ExprKind::Binary(SetOp::Domain, ..) => "domain",
        ExprKind::Binary(SetOp::Range, ..) => "range",
        ExprKind::If(..) => "if-relation",
        ExprKind::Comprehension(..) => "comprehension",
        ExprKind::Int(_) => "int-atom",
        ExprKind::Prime(_) => "prime",
    })
}

fn int_tag(kind: &IntKind) -> String {
    String::from(match kind {
        IntKind::Literal(value) => return format!("literal {value}"),
        IntKind::Min => "min",
        IntKind::Max => "max",
        IntKind::Count(_) => "count",
        IntKind::Sum(_) => "sum",
        IntKind::SumOver(..) => "sum-over",
        IntKind::Binary(IntOp::Add, ..) => "add",
        IntKind::Binary(IntOp::Subtract, ..) => "subtract",
        IntKind::Binary(IntOp::Multiply, ..) => "multiply",
        IntKind::Binary(IntOp::Divide, ..) => "divide",
        IntKind::Binary(IntOp::Remainder, ..) => "remainder",
        IntKind::Binary(IntOp::ShiftLeft, ..) => "shift-left",
        IntKind::Binary(IntOp::ShiftRight, ..) => "shift-right",
        IntKind::Binary(IntOp::ShiftRightUnsigned, ..) => "shift-right-unsigned",
        IntKind::If(..) => "if-int",
    })
}

fn formula_tag(kind: &FormulaKind) -> &'static str {
    match kind {
        FormulaKind::Constant(true) => "true",
        FormulaKind::Constant(false) => "false",
        FormulaKind::Not(_) => "not",
        FormulaKind::And(_) => "and",
        FormulaKind::Or(_) => "or",
        FormulaKind::Implies(..) => "implies",
        FormulaKind::Iff(..) => "iff",
        FormulaKind::Within(..) => "within",
        FormulaKind::Equal(..) => "equal",
        FormulaKind::Cardinality(Cardinality::No, _) => "no",
        FormulaKind::Cardinality(Cardinality::Lone, _) => "lone",
        FormulaKind::Cardinality(Cardinality::One, _) => "one",
        FormulaKind::Cardinality(Cardinality::Some, _) => "some",
        FormulaKind::Compare(IntComparison::Equal, ..) => "int-equal",
        FormulaKind::Compare(IntComparison::Less, ..) => "less",
        FormulaKind::Compare(IntComparison::LessOrEqual, ..) => "less-or-equal",
        FormulaKind::Quantified(Quantifier::All, ..) => "for-all",
        FormulaKind::Quantified(Quantifier::Some, ..) => "for-some",
        FormulaKind::TotalOrder { .. } => "total-order",
        FormulaKind::UnaryTemporal(op, _) => op.keyword(),
        FormulaKind::BinaryTemporal(op, ..) => op.keyword(),
    }
}
