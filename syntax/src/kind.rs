//! The kinds of tokens and nodes.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind { $($(#[$doc])* $kind,)* }

        const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
    };
}

kinds! {
    // Tokens, as the lexer sees them. A pasted symbol has the kind of its ASCII spelling.
    /// Spaces, line ends and a BOM.
    Whitespace,
    Comment,
    Name,
    /// A capitalised name, `⊤` or `⊥`.
    Upper,
    /// In a tree, with its minus sign.
    Int,
    Text,
    Underscore,
    LParen, RParen, LBracket, RBracket, LBrace, RBrace,
    /// A backtick. In a tree, the one that opens a core term is an `LQuote`.
    RQuote,
    Less, Greater, LessEq, GreaterEq, EqEq, NotEq, Plus, Minus, Slash, Percent,
    PlusPlus,
    /// `≡`
    SameText,
    /// `⊣`
    AtEnd,
    /// `×`
    Times,
    Star, Dot, DotDot, Semi, Arrow, FatArrow, Caret, Question, Eq, Colon, ColonEq, Comma, Bang,
    /// `|-`
    Turnstile,
    /// `#type`, `#run` and the other words that start a claim.
    ClaimWord,
    Unknown,

    // Tokens that get their kind from where they stand.
    LQuote,
    /// The name that a definition or signature is about.
    ItemName,
    /// The name that a pop, `let`, parameter or pattern binds.
    Binder,
    Location,
    /// The name of an alias, declared or used.
    TypeName,
    /// A type or memory variable, or a parameter of an alias.
    TypeVar,
    Epsilon,
    /// The `|` between constructors.
    Bar,
    TypeKw, DataKw, TextKw, StreamKw, ImportKw,
    LetKw, VarKw, IfKw, ThenKw, ElseKw, CaseKw, OfKw, WhileKw, DoKw, BreakKw, ContinueKw, ReturnKw,
    ThrowKw, TryKw, CatchKw, FinallyKw, FunKw, PrintKw, ReadKw, SampleKw, AndKw, OrKw, NotKw, TrueKw, FalseKw,
    /// What the parser sees past the last token. It is in no tree.
    End,

    // Nodes; `shapes` has their parts.
    Root, Definition, Bare, Signature, Alias, Stream, Import, Params, Claim, Assumption, Ascription,
    Seq, Case, Label, Chain, Push, Pop, Loop, Repeat, Paren, Var, Choice, Hole,
    Block, Let, Cell, Assign, Deref, Call, Apply, Construct, Args, Binary, Unary, If, Branch, While, DoWhile,
    Match, Clause, Pattern, Try, Arm, Finally, Throw, Jump, Print, Input, Fun, Quote,
    ArrowType, Exit, Memory, Stack, Base, VarType, AliasType, ParenType, DataType, Variant,
    /// Stands where a term, expression or type belongs. It is empty if that is missing.
    Error,
    /// Tokens that stand for nothing.
    Skipped,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment)
    }

    pub fn is_keyword(self) -> bool {
        (SyntaxKind::TypeKw..=SyntaxKind::FalseKw).contains(&self)
    }

    /// Whether this is an operator of core terms, other than the name `mul`.
    pub fn is_operator(self) -> bool {
        (SyntaxKind::Less..=SyntaxKind::Times).contains(&self)
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    fn from(raw: rowan::SyntaxKind) -> SyntaxKind {
        ALL[usize::from(raw.0)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fmc {}

impl rowan::Language for Fmc {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Fmc>;
pub type SyntaxToken = rowan::SyntaxToken<Fmc>;
pub type SyntaxElement = rowan::SyntaxElement<Fmc>;
