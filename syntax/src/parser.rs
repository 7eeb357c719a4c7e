//! What the grammar is written with: a cursor over tokens, markers that become nodes, and errors.

use rowan::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::flat::{Entry, Tree};
use crate::literal;
use crate::tokens::{Token, tokens};

/// How deep brackets and block forms may nest. Walking or dropping a rowan tree recurses.
pub const MAX_NESTING: usize = 500;

/// How many tokens of an item are read. A chain of steps nests once it is a term, and WebAssembly
/// cannot grow its call stack to suit.
const MAX_TOKENS: usize = if cfg!(target_family = "wasm") { 1500 } else { usize::MAX };

/// An error this many tokens after another, or fewer, is taken to follow from it.
const ECHO: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub range: TextRange,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    /// The range holds a name where a choice belongs; this is the choice it would be.
    LowerCaseChoice(String),
    /// Nesting past [`MAX_NESTING`], or an item that is too long.
    Limit,
    /// The item is written for cFMC. It has no other error.
    Cfmc,
}

/// The start of a node that may yet be completed. Completing it again wraps the first node.
#[derive(Clone, Copy)]
pub(crate) struct Marker(usize);

pub(crate) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    /// The children of all the nodes that are under way.
    built: Vec<Entry>,
    /// The children of the nodes that are complete.
    entries: Vec<Entry>,
    errors: Vec<SyntaxError>,
    quiet_before: usize,
    nesting: usize,
    /// How many brackets wait for each of `CLOSERS`.
    awaited: [usize; 4],
    /// Whether this is a side of a claim, which a `:` or `=` outside all brackets ends.
    in_claim: bool,
}

const CLOSERS: [(SyntaxKind, &str); 4] =
    [(RParen, "`)`"), (RBracket, "`]`"), (RBrace, "`}`"), (RQuote, "backtick")];

fn closer_index(kind: SyntaxKind) -> Option<usize> {
    CLOSERS.iter().position(|&(closer, _)| closer == kind)
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Parser<'a> {
        let tokens = tokens(text);
        let mut parser = Parser {
            text,
            entries: Vec::with_capacity(2 * tokens.len()),
            tokens,
            next: 0,
            built: Vec::with_capacity(32),
            errors: Vec::new(),
            quiet_before: 0,
            nesting: 0,
            awaited: [0; 4],
            in_claim: false,
        };
        parser.limit_length(MAX_TOKENS);
        parser
    }

    /// Joins the tokens past a limit into one that no rule takes.
    fn limit_length(&mut self, limit: usize) {
        let (Some(first), Some(last)) = (self.tokens.get(limit), self.tokens.last()) else {
            return;
        };
        let (at, range) = (first.range, first.range.cover(last.range));
        let message =
            format!("this item is longer than {limit} tokens, which is too long for WebAssembly");
        self.report(ErrorKind::Limit, at, message, Some("split it into several definitions"));
        self.give_up();
        self.tokens.truncate(limit);
        self.tokens.push(Token { kind: Unknown, range });
    }

    pub fn finish(mut self) -> Tree<'a> {
        self.complete(Marker(0), Root);
        let range = TextRange::up_to(TextSize::of(self.text));
        self.entries.extend(self.built.pop().map(|root| Entry { range, ..root }));
        Tree { text: self.text, errors: self.errors, entries: self.entries }
    }

    fn token(&self, ahead: usize) -> Token {
        let end = || Token { kind: End, range: TextRange::empty(TextSize::of(self.text)) };
        self.tokens.get(self.next + ahead).copied().unwrap_or_else(end)
    }

    #[inline]
    pub fn peek(&self) -> SyntaxKind {
        self.nth(0)
    }

    #[inline]
    pub fn nth(&self, ahead: usize) -> SyntaxKind {
        self.tokens.get(self.next + ahead).map_or(End, |token| token.kind)
    }

    #[inline]
    pub fn at(&self, kind: SyntaxKind) -> bool {
        self.peek() == kind
    }

    pub fn text(&self, ahead: usize) -> &'a str {
        &self.text[self.range(ahead)]
    }

    pub fn range(&self, ahead: usize) -> TextRange {
        self.token(ahead).range
    }

    /// The token that was taken last.
    pub fn previous(&self) -> Token {
        let start = Token { kind: End, range: TextRange::default() };
        self.next.checked_sub(1).map_or(start, |index| self.tokens[index])
    }

    /// The comments and white space before a token.
    #[inline]
    fn gap(&self, ahead: usize) -> TextRange {
        let before = ahead.checked_sub(1).map_or_else(|| self.previous(), |n| self.token(n));
        TextRange::new(before.range.end(), self.range(ahead).start())
    }

    /// Whether a token touches the one before it.
    pub fn touches(&self, ahead: usize) -> bool {
        self.gap(ahead).is_empty()
    }

    pub fn starts_line(&self, ahead: usize) -> bool {
        self.text[self.gap(ahead)].contains(['\n', '\r'])
    }

    /// Whether the item or a bracket around this place ends here.
    pub fn at_close(&self) -> bool {
        self.at(End)
            || closer_index(self.peek()).is_some_and(|index| self.awaited[index] > 0)
            || self.ends_side(0)
    }

    pub fn ends_side(&self, ahead: usize) -> bool {
        self.in_claim && matches!(self.nth(ahead), Colon | Eq) && self.awaited == [0; 4]
    }

    pub fn in_claim(&mut self, side: impl FnOnce(&mut Self)) {
        self.in_claim = true;
        side(self);
        self.in_claim = false;
    }

    #[inline]
    pub fn bump(&mut self) {
        self.bump_as(self.peek());
    }

    pub fn bump_as(&mut self, kind: SyntaxKind) {
        debug_assert!(!self.at(End));
        let fault = match kind {
            Int => literal::integer(self.text(0)).err(),
            Text => literal::text(self.text(0)).err(),
            _ => None,
        };
        if let Some(message) = fault {
            self.error(message, None);
        }
        self.built.push(Entry { kind, parent: Root, range: self.range(0), children: (0, 0) });
        self.next += 1;
    }

    #[inline]
    pub fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    #[inline]
    pub fn mark(&self) -> Marker {
        Marker(self.built.len())
    }

    pub fn complete(&mut self, Marker(start): Marker, kind: SyntaxKind) {
        let end = self.previous().range.end();
        let range = TextRange::new(self.built.get(start).map_or(end, |it| it.range.start()), end);
        let first = self.entries.len() as u32;
        self.entries.extend(self.built[start..].iter().map(|&it| Entry { parent: kind, ..it }));
        self.built.truncate(start);
        let children = (first, self.entries.len() as u32);
        self.built.push(Entry { kind, parent: Root, range, children });
    }

    pub fn node(&mut self, kind: SyntaxKind, children: impl FnOnce(&mut Self)) {
        let start = self.mark();
        children(self);
        self.complete(start, kind);
    }

    /// An empty `Error` node.
    pub fn missing(&mut self) {
        self.node(Error, |_| {});
    }

    /// Puts tokens in a node, each bracket with all that it encloses, until `stop` or a bracket
    /// around them closes.
    pub fn skip(&mut self, kind: SyntaxKind, stop: impl Fn(&Self) -> bool) {
        let (start, mut depth) = (self.mark(), 0_usize);
        while !(self.at(End) || depth == 0 && (self.at_close() || stop(self))) {
            match self.peek() {
                LParen | LBracket | LBrace | LQuote => depth += 1,
                RParen | RBracket | RBrace | RQuote => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.quiet_before = self.quiet_before.max(self.next + ECHO + 1);
            self.bump();
        }
        self.complete(start, kind);
    }

    /// Runs a rule that can reach itself and builds one node.
    pub fn nested(&mut self, rule: impl FnOnce(&mut Self)) {
        if self.nesting > MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} levels deep");
            let help = "move the inner part into a definition of its own";
            self.quiet_before = if self.quiet_before == usize::MAX { usize::MAX } else { 0 };
            self.report(ErrorKind::Limit, self.range(0), message, Some(help));
            self.quiet_before = usize::MAX;
            return self.skip(Error, |_| false);
        }
        self.nesting += 1;
        crate::deep(|| rule(self));
        self.nesting -= 1;
    }

    /// Takes the opening bracket here, its contents, and `closer`.
    pub fn bracketed(&mut self, closer: SyntaxKind, contents: impl FnOnce(&mut Self)) {
        self.bracketed_until(closer, End, contents);
    }

    /// The same, but leaves the bracket open if the contents are followed by `stop`.
    pub fn bracketed_until(
        &mut self,
        closer: SyntaxKind,
        stop: SyntaxKind,
        contents: impl FnOnce(&mut Self),
    ) {
        let index = closer_index(closer).expect("only closing brackets are awaited");
        let (open, errors) = (self.range(0), self.errors.len());
        self.bump();
        self.awaited[index] += 1;
        contents(self);
        if !self.at_close() && !self.at(stop) {
            self.unexpected();
            self.skip(Skipped, |p| p.at(stop));
        }
        self.awaited[index] -= 1;
        // An error inside may well have swallowed the closer.
        if !self.eat(closer) && self.errors.len() == errors {
            let message = format!("this {} is never closed", shown(&self.text[open]));
            let help = format!("add a {}", CLOSERS[index].1);
            self.report(ErrorKind::Syntax, open, message, Some(&help));
        }
    }

    pub fn report(
        &mut self,
        kind: ErrorKind,
        range: TextRange,
        message: String,
        help: Option<&str>,
    ) {
        if self.next >= self.quiet_before {
            self.errors.push(SyntaxError { kind, range, message, help: help.map(String::from) });
        }
        self.quiet_before = self.quiet_before.max(self.next + ECHO + 1);
    }

    /// Reports nothing more in this item.
    pub fn give_up(&mut self) {
        self.quiet_before = usize::MAX;
    }

    /// An error at the next token.
    pub fn error(&mut self, message: impl Into<String>, help: Option<&str>) {
        self.report(ErrorKind::Syntax, self.range(0), message.into(), help);
    }

    /// An error at the token after which `what` is missing.
    pub fn expected(&mut self, what: &str, help: Option<&str>) {
        if self.at(Unknown) || self.next == 0 {
            return self.unexpected();
        }
        let range = self.previous().range;
        let message = format!("expected {what} after {}", shown(&self.text[range]));
        self.report(ErrorKind::Syntax, range, message, help);
    }

    pub fn expect(&mut self, kind: SyntaxKind, what: &str, help: &str) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(what, Some(help));
        }
        found
    }

    /// An error at a token that has no place here.
    pub fn unexpected(&mut self) {
        let token = shown(self.text(0));
        let help = match self.text(0) {
            ")" | "]" | "}" => return self.error(format!("this {token} closes nothing"), None),
            "#" => {
                Some("a comment starts with `--`, and a claim with a word like `#type` or `#run`")
            }
            _ if self.at(ClaimWord) => Some("a claim starts in column 1"),
            _ if self.at(Turnstile) => Some("a judgement is written `#type x : t |- M : type`"),
            "'" | "‘" | "’" | "“" | "”" | "„" => {
                Some("text goes in straight double quotes: `\"text\"`")
            }
            "–" | "—" => Some("a comment starts with two hyphens, `--`, and minus is one"),
            "\\" if self.touches(1) && self.text(1).len() > 1 && self.text(1) != "lambda" => Some(
                "of LaTeX, only signs such as `\\top` and `\\to` are read: write the letter itself, \
                 as `τ`, and `<x>` for a pop",
            ),
            "\\" => Some("an abstraction is written as a pop: `<x>.M`"),
            "$" => Some("leave out the `$` of LaTeX"),
            ":" if !self.starts_line(0) => Some(
                "a type goes in a signature, `f : type` above `f = M`, or in a claim: `#type M : type`",
            ),
            "&" | "|" => Some("write `and` or `or`"),
            "`" => Some("backticks quote a core term inside a block"),
            "=" | ":" => Some("a definition or signature starts in column 1"),
            ":=" | "!" => Some("`!c` and `c := e` belong in a block: `{ c := !c + 1 }`"),
            "->" | "→" => Some("a case is written `M ; Choice -> N`"),
            _ => None,
        };
        self.error(format!("unexpected {token}"), help);
    }
}

/// A token as a message quotes it.
pub(crate) fn shown(token: &str) -> String {
    match token.chars().next() {
        Some('`') => "backtick".into(),
        Some('"') => "text".into(),
        Some(c) if c.escape_debug().len() > 2 => format!("character U+{:04X}", u32::from(c)),
        _ => match token.char_indices().nth(40) {
            Some((cut, _)) => format!("`{}…`", &token[..cut]),
            None => format!("`{token}`"),
        },
    }
}
