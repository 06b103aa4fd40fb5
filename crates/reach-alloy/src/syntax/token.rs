//! Tokens, and the spelling of each.

use reach_ast::{BinaryTemporal, IntOp, UnaryTemporal};

use super::{Comparison, Constant};

/// The version of Alloy that all the files of a model are read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    Alloy5,
    #[default]
    Alloy6,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// Offsets into the code that was lexed.
    pub(super) start: u32,
    pub(super) end: u32,
    /// How many braces are open before it.
    pub(super) braces: u32,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name, Number(i32), Text, End,
    /// Text that is no token, with the number of its error.
    Bad(u32),

    Abstract, All, And, As, Assert, But, Check, Disj, Else, Enum, Exactly, Expect, Extends, Fact, For, Fun,
    Iff, Implies, In, IntCast, Ints, Let, Lone, Module, No, None, Not, One, Open, Or, Pred, Private, Run, Seq,
    Set, Sig, Some, Strings, Sum, This, Univ,

    Ampersand, Arrow, At, Bar, Caret, Colon, Comma, Domain, Dot, Equal, Hash, Minus, Plus, PlusPlus, Range,
    Slash, Star, Tilde,
    OpenBrace, CloseBrace, OpenBracket, CloseBracket, OpenParen, CloseParen,

    /// A shift, or one of `fun/add` and its kin.
    Arithmetic(IntOp),
    Compare(Comparison), Constant(Constant), TotalOrder,

    /// In Alloy 5, a `;` or a prime on its own.
    Stray,
    Var, Steps, Prime, Semicolon, UnaryTemporal(UnaryTemporal), BinaryTemporal(BinaryTemporal),
}

impl Kind {
    pub(super) fn of_word(word: &str) -> Self {
        match word {
            "abstract" => Self::Abstract,
            "all" => Self::All,
            "and" => Self::And,
            "as" => Self::As,
            "assert" => Self::Assert,
            "but" => Self::But,
            "check" => Self::Check,
            "disj" => Self::Disj,
            "else" => Self::Else,
            "enum" => Self::Enum,
            "exactly" => Self::Exactly,
            "expect" => Self::Expect,
            "extends" => Self::Extends,
            "fact" => Self::Fact,
            "for" => Self::For,
            "fun" => Self::Fun,
            "iden" => Self::Constant(Constant::Iden),
            "iff" => Self::Iff,
            "implies" => Self::Implies,
            "in" => Self::In,
            "int" => Self::IntCast,
            "Int" => Self::Ints,
            "let" => Self::Let,
            "lone" => Self::Lone,
            "module" => Self::Module,
            "no" => Self::No,
            "none" => Self::None,
            "not" => Self::Not,
            "one" => Self::One,
            "open" => Self::Open,
            "or" => Self::Or,
            "pred" => Self::Pred,
            "private" => Self::Private,
            "run" => Self::Run,
            "seq" => Self::Seq,
            "set" => Self::Set,
            "sig" => Self::Sig,
            "some" => Self::Some,
            "String" => Self::Strings,
            "sum" => Self::Sum,
            "this" => Self::This,
            "univ" => Self::Univ,
            _ => Self::Name,
        }
    }

    pub(super) fn of_temporal_word(word: &str) -> Option<Self> {
        Some(match word {
            "var" => Self::Var,
            "steps" => Self::Steps,
            "after" => Self::UnaryTemporal(UnaryTemporal::After),
            "always" => Self::UnaryTemporal(UnaryTemporal::Always),
            "eventually" => Self::UnaryTemporal(UnaryTemporal::Eventually),
            "before" => Self::UnaryTemporal(UnaryTemporal::Before),
            "historically" => Self::UnaryTemporal(UnaryTemporal::Historically),
            "once" => Self::UnaryTemporal(UnaryTemporal::Once),
            "until" => Self::BinaryTemporal(BinaryTemporal::Until),
            "releases" => Self::BinaryTemporal(BinaryTemporal::Releases),
            "since" => Self::BinaryTemporal(BinaryTemporal::Since),
            "triggered" => Self::BinaryTemporal(BinaryTemporal::Triggered),
            _ => return None,
        })
    }

    /// The operator that `keyword/word` spells.
    pub(super) fn of_built_in(keyword: Self, word: &str) -> Option<Self> {
        Some(match (keyword, word) {
            (Self::Fun, "add") => Self::Arithmetic(IntOp::Add),
            (Self::Fun, "sub") => Self::Arithmetic(IntOp::Subtract),
            (Self::Fun, "mul") => Self::Arithmetic(IntOp::Multiply),
            (Self::Fun, "div") => Self::Arithmetic(IntOp::Divide),
            (Self::Fun, "rem") => Self::Arithmetic(IntOp::Remainder),
            (Self::Fun, "min") => Self::Constant(Constant::Min),
            (Self::Fun, "max") => Self::Constant(Constant::Max),
            (Self::Fun, "next") => Self::Constant(Constant::Next),
            (Self::Pred, "totalOrder") => Self::TotalOrder,
            _ => return None,
        })
    }

    /// The longest symbol that the bytes start with, and its length.
    pub(super) fn of_symbol(bytes: &[u8]) -> Option<(Self, usize)> {
        Some(match bytes {
            [b'<', b'=', b'>', ..] => (Self::Iff, 3),
            [b'>', b'>', b'>', ..] => (Self::Arithmetic(IntOp::ShiftRightUnsigned), 3),
            [b'>', b'>', ..] => (Self::Arithmetic(IntOp::ShiftRight), 2),
            [b'<', b'<', ..] => (Self::Arithmetic(IntOp::ShiftLeft), 2),
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Self::Compare(Comparison::LessOrEqual), 2),
            [b'>', b'=', ..] => (Self::Compare(Comparison::GreaterOrEqual), 2),
            [b'=', b'>', ..] => (Self::Implies, 2),
            [b'<', b':', ..] => (Self::Domain, 2),
            [b':', b'>', ..] => (Self::Range, 2),
            [b':', b':', ..] => (Self::Dot, 2),
            [b'&', b'&', ..] => (Self::And, 2),
            [b'|', b'|', ..] => (Self::Or, 2),
            [b'+', b'+', ..] => (Self::PlusPlus, 2),
            [b'-', b'>', ..] => (Self::Arrow, 2),
            _ => (Self::of_byte(*bytes.first()?)?, 1),
        })
    }

    fn of_byte(byte: u8) -> Option<Self> {
        Some(match byte {
            b'!' => Self::Not,
            b'#' => Self::Hash,
            b'&' => Self::Ampersand,
            b'(' => Self::OpenParen,
            b')' => Self::CloseParen,
            b'*' => Self::Star,
            b'+' => Self::Plus,
            b',' => Self::Comma,
            b'-' => Self::Minus,
            b'.' => Self::Dot,
            b'/' => Self::Slash,
            b':' => Self::Colon,
            b'<' => Self::Compare(Comparison::Less),
            b'=' => Self::Equal,
            b'>' => Self::Compare(Comparison::Greater),
            b'@' => Self::At,
            b'[' => Self::OpenBracket,
            b']' => Self::CloseBracket,
            b'^' => Self::Caret,
            b'{' => Self::OpenBrace,
            b'|' => Self::Bar,
            b'}' => Self::CloseBrace,
            b'~' => Self::Tilde,
            _ => return None,
        })
    }

    /// Whether a `-` after this token subtracts, and so is not the sign of a number.
    pub(super) fn ends_operand(self) -> bool {
        use Kind::*;
        matches!(self, CloseParen | CloseBracket | CloseBrace | Name | Number(_) | Text | This | Univ | Ints)
            || matches!(self, None | Constant(_) | Disj | TotalOrder | IntCast | Sum | Prime)
    }
}

/// Whether Alloy 6 reserves this word for temporal models.
pub(crate) fn is_temporal_word(word: &str) -> bool {
    Kind::of_temporal_word(word).is_some()
}
