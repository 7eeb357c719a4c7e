//! Builds a `pretty` document from the tokens of an item, taken strictly in order.
//!
//! Layout rules only say what goes between tokens. Each gap brings out the comments that were
//! written there, so no rule can lose a token or a comment.

use pretty::{Arena, Doc, DocAllocator, DocBuilder};
use rowan::{TextRange, TextSize};

use super::trivia::Trivia;
use crate::{SyntaxElement, SyntaxNode};

const INDENT: isize = 2;

type Piece<'a> = DocBuilder<'a, Arena<'a>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    None,
    Space,
    /// A line break if its group does not fit, else nothing.
    Soft,
    /// A line break if its group does not fit, else a space.
    Line,
    /// A `Line` that keeps a blank line.
    Paragraph,
    /// A line break that keeps a blank line.
    Break,
    /// A line break that does not.
    Open,
}

struct Token<'a> {
    range: TextRange,
    before: Trivia<'a>,
    /// The characters in all earlier tokens.
    offset: usize,
}

pub(super) struct Printer<'a> {
    arena: &'a Arena<'a>,
    text: &'a str,
    tokens: Vec<Token<'a>>,
    next: usize,
    /// Whether the gap before the next token has been filled.
    has_gap: bool,
    /// Whether the last piece is a comment, so that the line must end.
    in_comment: bool,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Printer<'a> {
    pub fn new(arena: &'a Arena<'a>, text: &'a str, item: &SyntaxNode) -> Printer<'a> {
        let (mut end, mut offset) = (item.text_range().start(), 0);
        let mut tokens = Vec::new();
        for token in item.descendants_with_tokens().filter_map(SyntaxElement::into_token) {
            if !token.kind().is_trivia() {
                let range = token.text_range();
                let before = Trivia::new(&text[TextRange::new(end, range.start())], true);
                tokens.push(Token { range, before, offset });
                (end, offset) = (range.end(), offset + token.text().chars().count());
            }
        }
        tokens.push(Token { range: TextRange::empty(end), before: Trivia::default(), offset });
        Printer {
            arena,
            text,
            tokens,
            next: 0,
            has_gap: true,
            in_comment: false,
            pieces: Vec::new(),
        }
    }

    pub fn render(mut self, width: usize) -> String {
        let text = self.take(0).pretty(width).to_string();
        text.lines().map(|line| line.trim_end_matches(' ')).collect::<Vec<_>>().join("\n")
    }

    /// The characters in the tokens of some neighbouring parts, whatever their layout.
    pub fn size(&self, parts: &[SyntaxElement]) -> usize {
        let (Some(first), Some(last)) = (parts.first(), parts.last()) else { return 0 };
        let offset = |at| self.tokens[self.index(at)].offset;
        offset(last.text_range().end()) - offset(first.text_range().start())
    }

    /// Whether the next token was written first on its line.
    pub fn starts_line(&self) -> bool {
        self.tokens[self.next].before.line_break_after
    }

    /// Whether a line was broken on either side of the first token of a part that is yet to come.
    pub fn breaks_at(&self, part: &SyntaxElement) -> bool {
        let first = self.index(part.text_range().start());
        self.tokens[first..].iter().take(2).any(|token| token.before.line_break_after)
    }

    /// Whether a comment stands between any two tokens of a part that is yet to come.
    pub fn holds_comment(&self, part: &SyntaxElement) -> bool {
        let [first, end] =
            [part.text_range().start(), part.text_range().end()].map(|at| self.index(at));
        self.tokens[first..end].iter().skip(1).any(|token| !token.before.comments.is_empty())
    }

    /// Whether a comment stands just inside the next token, an opening bracket, or its closing one.
    pub fn has_comment_at_bracket(&self, inner: &[SyntaxElement]) -> bool {
        [self.next + 1, self.closing(inner)]
            .iter()
            .any(|&at| !self.tokens[at].before.comments.is_empty())
    }

    /// The index of the bracket that closes `inner`, if the next token opens it.
    fn closing(&self, inner: &[SyntaxElement]) -> usize {
        inner.last().map_or(self.next + 1, |last| self.index(last.text_range().end()))
    }

    /// The index of the first token from `offset` on.
    fn index(&self, offset: TextSize) -> usize {
        self.tokens.partition_point(|token| token.range.start() < offset)
    }

    /// Whether the next token was written touching the last.
    pub fn touches(&self) -> bool {
        self.tokens[self.next - 1].range.end() == self.tokens[self.next].range.start()
    }

    pub fn token(&mut self) {
        self.gap(Gap::None);
        self.pieces.push(self.arena.text(&self.text[self.tokens[self.next].range]));
        self.next += 1;
        self.has_gap = false;
    }

    /// Fills the gap before the next token, unless that is done.
    pub fn gap(&mut self, gap: Gap) {
        if std::mem::replace(&mut self.has_gap, true) {
            return;
        }
        let is_tight = matches!(gap, Gap::None | Gap::Space);
        let next = &self.tokens[self.next];
        if is_tight && !next.before.comments.is_empty() {
            if matches!(&self.text[next.range], ")" | "]" | "}") {
                // A closing bracket lines up with the line that opened it.
                self.indent(Self::comments);
                self.separate(gap);
                return self.pieces.push(self.weightless(""));
            }
            // The line must go on after the comment, and in column 1 it could start an item.
            return self.indent(|p| {
                p.comments();
                p.separate(gap);
                p.pieces.push(p.weightless(""));
            });
        }
        self.comments();
        self.separate(gap);
    }

    fn separate(&mut self, gap: Gap) {
        let (arena, after_comment) = (self.arena, std::mem::take(&mut self.in_comment));
        let is_blank = self.tokens[self.next].before.blank_line_after;
        self.pieces.push(match gap {
            Gap::Paragraph | Gap::Break if is_blank => arena.hardline() + arena.hardline(),
            _ if after_comment => arena.hardline(),
            Gap::None => return,
            Gap::Space => arena.space(),
            Gap::Soft => arena.line_(),
            Gap::Line | Gap::Paragraph => arena.line(),
            Gap::Break | Gap::Open => arena.hardline(),
        });
    }

    /// Brings out the comments before the next token here, ahead of its gap.
    pub fn comments(&mut self) {
        for comment in std::mem::take(&mut self.tokens[self.next].before.comments) {
            if comment.is_trailing && !self.in_comment {
                self.pieces.push(self.weightless(comment.padding));
            } else {
                let breaks = 1 + usize::from(comment.after_blank_line);
                self.pieces.extend(std::iter::repeat_n(self.arena.hardline(), breaks));
            }
            self.pieces.push(self.weightless(comment.text));
            self.in_comment = true;
        }
    }

    /// A gap and a separator that starts its line. What was written after the separator goes before.
    pub fn leading(&mut self, gap: Gap) {
        let after = std::mem::take(&mut self.tokens[self.next + 1].before);
        let before = &mut self.tokens[self.next].before;
        if !after.comments.is_empty() {
            before.blank_line_after = false;
        }
        before.blank_line_after |= after.blank_line_after;
        before.comments.extend(after.comments);
        self.gap(gap);
        self.token();
    }

    /// Text that does not count towards the width, so that a long comment breaks no code.
    fn weightless(&self, text: &'a str) -> Piece<'a> {
        DocBuilder(self.arena, Doc::RenderLen(0, self.arena.alloc(Doc::BorrowedText(text))).into())
    }

    /// The lines directly in a group all break, or none does.
    pub fn group(&mut self, contents: impl FnOnce(&mut Self)) {
        self.wrap(contents, Piece::group);
    }

    pub fn indent(&mut self, contents: impl FnOnce(&mut Self)) {
        self.wrap(contents, |piece| piece.nest(INDENT));
    }

    fn wrap(&mut self, contents: impl FnOnce(&mut Self), wrapper: fn(Piece<'a>) -> Piece<'a>) {
        let start = self.pieces.len();
        contents(self);
        let piece = wrapper(self.take(start));
        self.pieces.push(piece);
    }

    /// Joins pieces to the right, so that measuring the start of a long list does not walk it all.
    fn take(&mut self, start: usize) -> Piece<'a> {
        self.pieces.drain(start..).rfold(self.arena.nil(), |rest, piece| piece + rest)
    }

    /// An opening bracket, `inner` indented, and the closing bracket, with `gap` inside each.
    pub fn bracket(&mut self, gap: Gap, inner: &[SyntaxElement], contents: impl FnOnce(&mut Self)) {
        // A comment at either bracket ends its line, so the two cannot hug what they enclose.
        let gap = if self.has_comment_at_bracket(inner) { Gap::Open } else { gap };
        self.token();
        let keeps_lines = gap == Gap::Line && self.starts_line();
        self.indent(|p| {
            if !inner.is_empty() {
                p.gap(if keeps_lines { Gap::Open } else { gap });
                contents(p);
            }
            p.comments();
        });
        self.gap(gap);
        self.token();
    }
}
