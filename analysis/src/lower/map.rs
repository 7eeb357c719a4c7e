//! From subterms to the text that they were lowered from, and back.

use fmc_calculus::term::{Site, Term};
use fmc_syntax::flat::Element;
use rowan::{TextRange, TextSize};

use super::Arities;

/// The piece of sugar whose expansion a subterm is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// The `;` between statements, or an empty block.
    Block,
    /// `5`, `"hi"`, `true`, `None`
    Constant,
    /// A local, which is pushed.
    Local,
    /// `Cons(a, b)`
    Construct,
    /// `f(a, b)`, or a definition alone.
    Call,
    /// `f(a)(b)`
    Apply,
    /// `a + b`, `-a`
    Operator,
    And,
    Or,
    Not,
    /// `!c`
    Deref,
    /// `c := e`
    Assign,
    Let,
    Var,
    Print,
    Read,
    Sample,
    /// The name of a declared stream.
    Draw,
    If,
    Case,
    /// The tests of a nested pattern or a catch-all, and all of the pattern of a `let`.
    Pattern,
    While,
    DoWhile,
    Break,
    Continue,
    Return,
    Throw,
    Try,
    Fun,
    /// The `(x, y)` of the item `f(x, y) = M`.
    Parameters,
    /// The pops and pushes that make one closed term of a claim.
    Claim,
}

impl Form {
    /// What a message calls it, after "this".
    pub fn noun(self) -> &'static str {
        match self {
            Form::Block => "block",
            Form::Constant => "constant",
            Form::Local => "name",
            Form::Construct => "constructor",
            Form::Call | Form::Apply => "call",
            Form::Pattern => "pattern",
            Form::Operator => "operator",
            Form::And => "`and`",
            Form::Or => "`or`",
            Form::Not => "`not`",
            Form::Deref => "read of a cell",
            Form::Assign => "assignment",
            Form::Let => "`let`",
            Form::Var => "`var`",
            Form::Print => "`print`",
            Form::Read => "`read`",
            Form::Sample => "`sample`",
            Form::Draw => "draw",
            Form::If => "`if`",
            Form::Case => "`case`",
            Form::While | Form::DoWhile => "loop",
            Form::Break => "`break`",
            Form::Continue => "`continue`",
            Form::Return => "`return`",
            Form::Throw => "`throw`",
            Form::Try => "`try`",
            Form::Fun => "`fun`",
            Form::Parameters => "parameter",
            Form::Claim => "claim",
        }
    }
}

/// What a subterm is to the person who wrote its form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A core term. In a form: a name, operator, choice or binder that the user wrote, the case of
    /// an arm or a `catch`, the choice of a jump, and a loop itself.
    Written,
    /// A `*` that was left out: after a push or pop, in empty brackets, or as a missing `else`.
    Implicit,
    /// A hole where something did not parse, or has no meaning.
    Broken,
    /// The `<x>.x` that runs a condition or what a `case` examines. It has that expression's range.
    Test,
    /// The case for `True` of a conditional or a `while`.
    Then,
    /// The case for `False` of a conditional or a loop.
    Else,
    /// The pop that takes the value of an expression, for `:=`, `var`, `print` or as an operand. It
    /// has that expression's range as its head.
    Value,
    /// The pop of a cell or a stream: in `!c`, `c := e`, `read`, `sample`, and at the end of a `var`.
    Fetch,
    /// Anything else that expansion adds.
    Glue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    pub range: TextRange,
    pub head: TextRange,
    pub form: Option<Form>,
    pub role: Role,
}

impl Origin {
    pub fn core(range: TextRange) -> Origin {
        Origin { range, head: range, form: None, role: Role::Written }
    }

    pub fn glue(form: Form, range: TextRange) -> Origin {
        Origin { range, head: range, form: Some(form), role: Role::Glue }
    }

    pub fn head(self, head: TextRange) -> Origin {
        Origin { head, ..self }
    }

    pub fn role(self, role: Role) -> Origin {
        Origin { role, ..self }
    }

    /// For the part of this form that is just the text at `range`.
    pub fn part(self, range: TextRange, role: Role) -> Origin {
        Origin { range, head: range, role, ..self }
    }
}

/// Where each subterm of one item was written. Ranges are relative to the item, and `Site::item` is
/// ignored. A site from elsewhere has an empty range.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    origins: Vec<Origin>,
    /// What each token stands for, in order once finished.
    tokens: Vec<(TextRange, u32)>,
    /// The text and the term of each expression of a block, inner ones first.
    expressions: Vec<(TextRange, Site)>,
    detail: Detail,
    pub(crate) arities: Arities,
}

/// How much a source map records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    #[default]
    Tokens,
    /// [`SourceMap::at`] finds nothing. That is much quicker, for an item that nobody is looking at.
    Subterms,
}

impl SourceMap {
    pub(super) fn new(detail: Detail) -> SourceMap {
        SourceMap { origins: Vec::with_capacity(128), detail, ..SourceMap::default() }
    }

    fn origin(&self, site: Site) -> Origin {
        let unknown = Origin::core(TextRange::default()).role(Role::Glue);
        self.origins.get(site.node as usize).copied().unwrap_or(unknown)
    }

    /// The whole subterm, without any parentheses around it.
    pub fn range(&self, site: Site) -> TextRange {
        self.origin(site).range
    }

    /// Its own tokens: `[N]a`, `a<x>`, `; i ->`, `^i`, the dot of `f.M`; in a form, the keyword,
    /// name or pattern that it comes from.
    pub fn head(&self, site: Site) -> TextRange {
        self.origin(site).head
    }

    /// The sugar that made the subterm, unless it was written as a core term.
    pub fn form(&self, site: Site) -> Option<Form> {
        self.origin(site).form
    }

    pub fn role(&self, site: Site) -> Role {
        self.origin(site).role
    }

    /// Whether the subterm has no token of its own, so that no lint should speak of it.
    pub fn is_generated(&self, site: Site) -> bool {
        self.role(site) != Role::Written
    }

    /// Whether a hole stands for an error, and not for a written `?`.
    pub fn is_broken(&self, site: Site) -> bool {
        self.role(site) == Role::Broken
    }

    /// The subterm that the token at `offset` stands for, or else the token that ends there. A
    /// bracket stands for what it encloses, `;` and `->` for the case, and a keyword for its form.
    pub fn at(&self, offset: TextSize) -> Option<Site> {
        let after = self.tokens.partition_point(|(token, _)| token.start() <= offset);
        let &(token, node) = self.tokens[..after].last()?;
        (offset <= token.end()).then_some(Site { item: 0, node })
    }

    /// The expressions of all blocks, by where they end, and inner ones first. In `a + b + c`,
    /// `a + b` is one too. Like [`SourceMap::at`], this needs [`Detail::Tokens`].
    pub(crate) fn expressions(&self) -> &[(TextRange, Site)] {
        &self.expressions
    }

    pub(super) fn add_expression(&mut self, range: TextRange, term: &Term) {
        if self.marks_tokens() && self.expressions.last() != Some(&(range, term.site())) {
            self.expressions.push((range, term.site()));
        }
    }

    pub(super) fn marks_tokens(&self) -> bool {
        self.detail == Detail::Tokens
    }

    pub(super) fn add(&mut self, origin: Origin) -> Site {
        self.origins.push(origin);
        Site { item: 0, node: self.origins.len() as u32 - 1 }
    }

    /// Lets a token stand for `term`, unless it stands for something already.
    pub(super) fn mark(&mut self, token: TextRange, term: &Term) {
        if self.marks_tokens() && !token.is_empty() {
            self.tokens.push((token, term.site().node));
        }
    }

    /// Marks the tokens directly in `node`.
    pub(super) fn mark_all(&mut self, node: Element, term: &Term) {
        if self.marks_tokens() {
            node.tokens().for_each(|token| self.mark(token.text_range(), term));
        }
    }

    pub(super) fn finish(mut self, arities: Arities) -> SourceMap {
        self.tokens.sort_by_key(|(token, _)| token.start());
        self.tokens.dedup_by_key(|(token, _)| token.start());
        self.expressions.sort_by_key(|(range, _)| range.end());
        SourceMap { arities, ..self }
    }
}
