//! Expressions and formulas, by precedence climbing.

use reach_ast::{Cardinality, IntOp, Multiplicity, Span, UnaryTemporal};

use super::parser::{INT_HELP, Parser};
use super::token::Kind;
use super::{BinaryOp, Binder, Comparison, Constant, Expr, ExprKind, ListOp, Name, Open, UnaryOp};
use crate::diagnostic::Fallible;

type Parsed<'s> = Fallible<&'s Expr<'s>>;

/// How tightly an operator binds, from loosest to tightest.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Then, Or, Iff, Implies, And, Until, Not, Compare, Shift, Union, Multiply, Count, Override, Intersection, Arrow,
    Domain, Range, Join, Prime, Closure,
}

/// An operator that follows its first operand.
pub(super) enum Infix {
    /// With the level of the right operand and the number of tokens in the operator.
    Binary(BinaryOp, Level, usize),
    /// With the level of each operand.
    Chain(ListOp, Level),
    /// `;`.
    Then,
    Prime,
    Dot,
    Brackets,
}

fn multiplicity(kind: Kind) -> Option<Multiplicity> {
    match kind {
        Kind::Set => Some(Multiplicity::Set),
        Kind::Lone => Some(Multiplicity::Lone),
        Kind::One => Some(Multiplicity::One),
        Kind::Some => Some(Multiplicity::Some),
        _ => None,
    }
}

fn comparison(kind: Kind) -> Option<Comparison> {
    match kind {
        Kind::In => Some(Comparison::In),
        Kind::Equal => Some(Comparison::Equal),
        Kind::Compare(test) => Some(test),
        _ => None,
    }
}

impl<'s> Parser<'s> {
    pub(super) fn expr(&mut self) -> &'s Expr<'s> {
        self.expr_at(Level::Then)
    }

    /// An expression with no operator looser than `level` outside brackets.
    fn expr_at(&mut self, level: Level) -> &'s Expr<'s> {
        let parsed = self.nested(|parser| {
            let mut left = parser.prefixed(level)?;
            while (parser.at != parser.binder_end || parser.peek() == Kind::Semicolon)
                && let Some((_, infix)) = parser.infix().filter(|(own, _)| *own >= level)
            {
                left = parser.continued(left, infix)?;
            }
            Ok(left)
        });
        self.or_missing(parsed)
    }

    /// The operator that is next, and its level.
    pub(super) fn infix(&self) -> Option<(Level, Infix)> {
        let binary = |op, own, right| Some((own, Infix::Binary(op, right, 1)));
        let compare = |op, tokens| (Level::Compare, Infix::Binary(op, Level::Shift, tokens));
        match self.peek() {
            Kind::Or => Some((Level::Or, Infix::Chain(ListOp::Or, Level::Iff))),
            Kind::Iff => binary(BinaryOp::Iff, Level::Iff, Level::Implies),
            Kind::Implies => binary(BinaryOp::Implies, Level::Implies, Level::Implies),
            Kind::And => Some((Level::And, Infix::Chain(ListOp::And, Level::Until))),
            Kind::BinaryTemporal(op) => binary(BinaryOp::Temporal(op), Level::Until, Level::Not),
            Kind::Semicolon => Some((Level::Then, Infix::Then)),
            Kind::Prime => Some((Level::Prime, Infix::Prime)),
            Kind::Not => comparison(self.peek_second()).map(|test| compare(BinaryOp::IsNot(test), 2)),
            Kind::Plus => Some((Level::Union, Infix::Chain(ListOp::Union, Level::Multiply))),
            Kind::Minus => binary(BinaryOp::Difference, Level::Union, Level::Multiply),
            Kind::Arithmetic(op @ (IntOp::Add | IntOp::Subtract)) => {
                binary(BinaryOp::Int(op), Level::Union, Level::Multiply)
            }
            Kind::Arithmetic(op @ (IntOp::Multiply | IntOp::Divide | IntOp::Remainder)) => {
                binary(BinaryOp::Int(op), Level::Multiply, Level::Count)
            }
            Kind::Arithmetic(shift) => binary(BinaryOp::Int(shift), Level::Shift, Level::Union),
            Kind::PlusPlus => binary(BinaryOp::Override, Level::Override, Level::Intersection),
            Kind::Ampersand => binary(BinaryOp::Intersection, Level::Intersection, Level::Arrow),
            Kind::Arrow | Kind::Set | Kind::Lone | Kind::One | Kind::Some => self.arrow(),
            Kind::Domain => binary(BinaryOp::Domain, Level::Domain, Level::Range),
            Kind::Range => binary(BinaryOp::Range, Level::Range, Level::Join),
            Kind::Dot => Some((Level::Join, Infix::Dot)),
            Kind::OpenBracket => Some((Level::Join, Infix::Brackets)),
            other => comparison(other).map(|test| compare(BinaryOp::Is(test), 1)),
        }
    }

    fn arrow(&self) -> Option<(Level, Infix)> {
        let left = multiplicity(self.peek());
        let arrow = self.at + usize::from(left.is_some());
        let right = multiplicity(self.kind_at(arrow + 1));
        let tokens = 1 + usize::from(left.is_some()) + usize::from(right.is_some());
        let op = BinaryOp::Arrow(left.unwrap_or_default(), right.unwrap_or_default());
        (self.kind_at(arrow) == Kind::Arrow)
            .then_some((Level::Arrow, Infix::Binary(op, Level::Arrow, tokens)))
    }

    fn continued(&mut self, left: &'s Expr<'s>, infix: Infix) -> Parsed<'s> {
        let kind = match infix {
            Infix::Binary(op, level, tokens) => {
                self.at += tokens;
                let right = self.expr_at(level);
                match op {
                    BinaryOp::Implies if self.at != self.binder_end && self.eat(Kind::Else) => {
                        ExprKind::If(left, right, self.expr_at(level))
                    }
                    BinaryOp::Is(Comparison::In) | BinaryOp::IsNot(Comparison::In) => {
                        ExprKind::Binary(op, left, self.as_bound(right))
                    }
                    _ => ExprKind::Binary(op, left, right),
                }
            }
            Infix::Chain(op, level) => {
                let (operator, mut parts) = (self.peek(), vec![left]);
                while self.at != self.binder_end && self.eat(operator) {
                    parts.push(self.expr_at(level));
                }
                ExprKind::List(op, self.arena.alloc_slice_copy(&parts))
            }
            Infix::Then => {
                self.advance();
                let next = self.expr();
                let after =
                    self.make(ExprKind::Unary(UnaryOp::Temporal(UnaryTemporal::After), next), next.span);
                ExprKind::List(ListOp::And, self.arena.alloc([left, after]))
            }
            Infix::Prime if self.kind_at(self.at - 1) == Kind::CloseBracket => {
                return Err(self
                    .error(self.here(), "a prime cannot follow `]`")
                    .with_help("write `(f[a])'` for the whole, or `f'[a]` for the relation alone"));
            }
            Infix::Prime => self.one_token(ExprKind::Unary(UnaryOp::Prime, left)),
            Infix::Dot => {
                self.advance();
                match self.peek() {
                    Kind::Disj | Kind::TotalOrder => self.built_in_predicate(Some(left))?,
                    Kind::IntCast | Kind::Sum if self.binder().is_none() => {
                        self.advance();
                        ExprKind::Unary(UnaryOp::Sum, left)
                    }
                    _ => ExprKind::Binary(BinaryOp::Join, left, self.expr_at(Level::Prime)),
                }
            }
            Infix::Brackets => {
                let arguments = self.bracketed(|parser| Ok(parser.expr()))?;
                let span = self.since(left.span);
                let apply =
                    |callee, &argument| self.make(ExprKind::Binary(BinaryOp::Join, argument, callee), span);
                return Ok(arguments.iter().fold(left, apply));
            }
        };
        Ok(self.make(kind, self.since(left.span)))
    }

    /// An operand, with the operators before it.
    fn prefixed(&mut self, level: Level) -> Parsed<'s> {
        let start = self.here();
        if let Some(binder) = self.binder() {
            self.advance();
            let decls = self.separated(Kind::Comma, Self::decl)?;
            let body = self.body();
            self.binder_end = self.at;
            return Ok(self.make(ExprKind::Bind(binder, decls, body), self.since(start)));
        }
        let test = |test| (UnaryOp::Test(test), Level::Compare, Level::Shift);
        let (op, own, operand) = match self.peek() {
            Kind::Not => (UnaryOp::Not, Level::Not, Level::Not),
            Kind::UnaryTemporal(op) => (UnaryOp::Temporal(op), Level::Not, Level::Not),
            Kind::No => test(Cardinality::No),
            Kind::Lone => test(Cardinality::Lone),
            Kind::One => test(Cardinality::One),
            Kind::Some => test(Cardinality::Some),
            Kind::Set => (UnaryOp::Of(Multiplicity::Set), Level::Compare, Level::Shift),
            Kind::Hash => (UnaryOp::Count, Level::Count, Level::Count),
            Kind::IntCast | Kind::Sum if self.peek_second() != Kind::OpenBracket => {
                (UnaryOp::Sum, Level::Count, Level::Count)
            }
            Kind::Tilde => (UnaryOp::Transpose, Level::Closure, Level::Closure),
            Kind::Caret => (UnaryOp::Closure, Level::Closure, Level::Closure),
            Kind::Star => (UnaryOp::ReflexiveClosure, Level::Closure, Level::Closure),
            Kind::Seq if self.peek_second() != Kind::Slash && level <= Level::Compare => {
                return self.sequence();
            }
            Kind::Let => return self.let_expr(),
            _ => return self.operand(),
        };
        if own < level {
            let message =
                format!("`{}` binds less tightly than the operator before it", self.text_at(self.at));
            let error = self.error(start, message);
            return Err(match self.peek() {
                Kind::IntCast => error.with_help(INT_HELP).with_replacement("Int"),
                _ => error.with_help("put it and its operand in parentheses"),
            });
        }
        self.advance();
        let operand = self.expr_at(operand);
        Ok(self.make(ExprKind::Unary(op, operand), self.since(start)))
    }

    /// The quantifier that starts here. Just after a declaration's colon, `one A, b: B` starts none.
    fn binder(&self) -> Option<Binder> {
        let binder = match self.peek() {
            Kind::All => return Some(Binder::All),
            Kind::No => Binder::No,
            Kind::Lone => Binder::Lone,
            Kind::One => Binder::One,
            Kind::Some => Binder::Some,
            Kind::Sum => Binder::Sum,
            _ => return None,
        };
        let is_bound = self.at > 0
            && (self.kind_at(self.at - 1) == Kind::Colon
                || self.is_disj(self.at - 1) && self.kind_at(self.at.saturating_sub(2)) == Kind::Colon);
        (!is_bound && self.starts_decl(self.at + 1)).then_some(binder)
    }

    pub(super) fn starts_decl(&self, mut index: usize) -> bool {
        index += usize::from(self.kind_at(index) == Kind::Private);
        index += usize::from(self.is_disj(index));
        while self.kind_at(index) == Kind::Name && self.kind_at(index + 1) == Kind::Comma {
            index += 2;
        }
        self.kind_at(index) == Kind::Name && self.kind_at(index + 1) == Kind::Colon
    }

    fn body(&mut self) -> &'s Expr<'s> {
        if self.peek() == Kind::OpenBrace {
            return self.block();
        }
        self.expect(Kind::Bar, "`|` or `{`");
        self.expr_at(Level::Or)
    }

    fn let_expr(&mut self) -> Parsed<'s> {
        let start = self.advance();
        let bindings = self.separated(Kind::Comma, |parser| {
            let name = parser.new_name()?;
            parser.expect(Kind::Equal, "`=`");
            Ok((name, parser.expr()))
        })?;
        let body = self.body();
        self.binder_end = self.at;
        let span = self.since(start);
        Ok(bindings
            .iter()
            .rfold(body, |body, (name, value)| self.make(ExprKind::Let(name, value, body), span)))
    }

    fn sequence(&mut self) -> Parsed<'s> {
        let start = self.advance();
        let element = self.expr_at(Level::Shift);
        if !std::mem::replace(&mut self.uses_sequences, true) {
            let path = Name { text: "util/sequniv", span: start };
            self.opens.push(Open {
                path,
                arguments: &[],
                alias: Some(Name { text: "seq", span: start }),
                is_private: false,
            });
        }
        let indices = self.make(ExprKind::Name("seq/Int"), start);
        Ok(self.make(ExprKind::Binary(BinaryOp::Sequence, indices, element), self.since(start)))
    }

    fn operand(&mut self) -> Parsed<'s> {
        let start = self.here();
        let kind = match self.peek() {
            Kind::Number(value) => self.one_token(ExprKind::Constant(Constant::Number(value))),
            Kind::Constant(constant) => self.one_token(ExprKind::Constant(constant)),
            Kind::Text => {
                self.one_token(ExprKind::String(self.arena.alloc_str(&unquote(self.text_at(self.at)))))
            }
            Kind::This if self.peek_second() != Kind::Slash => self.one_token(ExprKind::Name("this")),
            Kind::Name | Kind::This | Kind::Seq | Kind::Univ | Kind::Ints | Kind::Strings | Kind::None => {
                ExprKind::Name(self.sig_name()?.text)
            }
            Kind::At => {
                self.advance();
                ExprKind::Name(self.arena.alloc_str(&format!("@{}", self.plain_name()?.text)))
            }
            Kind::OpenParen => {
                self.advance();
                let inner = self.expr();
                self.close(start, Kind::CloseParen, "`)`");
                inner.kind
            }
            Kind::OpenBrace if self.starts_decl(self.at + 1) => self.comprehension()?,
            Kind::OpenBrace => return Ok(self.block()),
            Kind::Disj | Kind::TotalOrder if self.peek_second() == Kind::OpenBracket => {
                self.built_in_predicate(None)?
            }
            Kind::IntCast | Kind::Sum => {
                self.advance();
                let open = self.advance();
                let operand = self.expr();
                self.close(open, Kind::CloseBracket, "`]`");
                ExprKind::Unary(UnaryOp::Sum, operand)
            }
            _ => return Err(self.unexpected("an expression")),
        };
        Ok(self.make(kind, self.since(start)))
    }

    fn one_token(&mut self, kind: ExprKind<'s>) -> ExprKind<'s> {
        self.advance();
        kind
    }

    /// `disj[...]` or `pred/totalOrder[...]`, perhaps after `receiver.`.
    fn built_in_predicate(&mut self, receiver: Option<&'s Expr<'s>>) -> Fallible<ExprKind<'s>> {
        let op = if self.peek() == Kind::Disj { ListOp::Disjoint } else { ListOp::TotalOrder };
        self.advance();
        let mut arguments = Vec::from_iter(receiver);
        while self.peek() == Kind::OpenBracket {
            arguments.extend(self.bracketed(|parser| Ok(parser.expr()))?);
        }
        Ok(ExprKind::List(op, self.arena.alloc_slice_copy(&arguments)))
    }

    fn comprehension(&mut self) -> Fallible<ExprKind<'s>> {
        let open = self.advance();
        let decls = self.separated(Kind::Comma, Self::decl)?;
        let body = if self.peek() == Kind::CloseBrace { self.block_of(&[], open) } else { self.body() };
        self.close(open, Kind::CloseBrace, "`}`");
        Ok(ExprKind::Bind(Binder::Comprehension, decls, body))
    }

    pub(super) fn block(&mut self) -> &'s Expr<'s> {
        if self.peek() != Kind::OpenBrace {
            return self.or_missing(Err(self.unexpected("`{`")));
        }
        let (open, inside, mut parts) = (self.advance(), self.at, Vec::new());
        while self.peek() != Kind::CloseBrace && !self.starts_paragraph() {
            let start = self.at;
            parts.push(self.expr());
            self.resume(inside, |it| it.peek() == Kind::CloseBrace || it.at > start && it.starts_line());
        }
        self.close(open, Kind::CloseBrace, "`}`");
        self.block_of(&parts, self.since(open))
    }

    pub(super) fn block_of(&self, parts: &[&'s Expr<'s>], span: Span) -> &'s Expr<'s> {
        match parts {
            [] => self.make(ExprKind::Constant(Constant::True), span),
            [only] => self.make(ExprKind::Unary(UnaryOp::Group, only), only.span),
            _ => self.make(ExprKind::List(ListOp::And, self.arena.alloc_slice_copy(parts)), span),
        }
    }
}

/// The value of a string literal that the lexer has accepted.
fn unquote(literal: &str) -> String {
    let mut chars = literal[1..literal.len() - 1].chars();
    let next = || match chars.next()? {
        '\\' => chars.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped }),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}
