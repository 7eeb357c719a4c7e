//! The tokens that the parser sees: no trivia, keywords inside blocks, and signed integers.

use rowan::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::lexer::first_token;

/// The words that are keywords inside a block.
const KEYWORDS: &[(&str, SyntaxKind)] = &[
    ("let", LetKw),
    ("var", VarKw),
    ("if", IfKw),
    ("then", ThenKw),
    ("else", ElseKw),
    ("case", CaseKw),
    ("of", OfKw),
    ("while", WhileKw),
    ("do", DoKw),
    ("break", BreakKw),
    ("continue", ContinueKw),
    ("return", ReturnKw),
    ("throw", ThrowKw),
    ("try", TryKw),
    ("catch", CatchKw),
    ("fun", FunKw),
    ("print", PrintKw),
    ("read", ReadKw),
    ("sample", SampleKw),
    ("and", AndKw),
    ("or", OrKw),
    ("not", NotKw),
    ("true", TrueKw),
    ("false", FalseKw),
];

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub kind: SyntaxKind,
    pub range: TextRange,
}

/// The keyword that a name is inside a block.
pub fn keyword(name: &str) -> Option<SyntaxKind> {
    KEYWORDS.iter().find(|(word, _)| *word == name).map(|&(_, kind)| kind)
}

pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len().min(256));
    // For each open brace, whether a backtick is open in it.
    let mut quoted: Vec<bool> = Vec::new();
    let mut end = 0;
    while let Some((mut kind, len)) = first_token(&text[end..]) {
        let mut range = TextRange::at(TextSize::new(end as u32), TextSize::new(len as u32));
        end += len;
        end += usize::from(text.as_bytes().get(end) == Some(&b' '));
        let in_block = quoted.last() == Some(&false);
        match kind {
            Whitespace | Comment => continue,
            Name if in_block => kind = keyword(&text[range]).unwrap_or(Name),
            LBrace => quoted.push(false),
            RBrace => _ = quoted.pop(),
            RQuote => {
                if let Some(open) = quoted.last_mut() {
                    *open = !*open;
                    kind = if *open { LQuote } else { RQuote };
                }
            }
            Int => {
                if let [before @ .., sign] = &tokens[..]
                    && sign.kind == Minus
                    && sign.range.end() == range.start()
                    && !(in_block && before.last().is_some_and(|token| ends_operand(token.kind)))
                {
                    range = range.cover(sign.range);
                    tokens.pop();
                }
            }
            _ => {}
        }
        tokens.push(Token { kind, range });
    }
    tokens
}

fn ends_operand(kind: SyntaxKind) -> bool {
    matches!(kind, Name | Upper | Int | Text | Question | RParen | RBrace | RQuote)
        || matches!(kind, ReadKw | SampleKw | TrueKw | FalseKw | BreakKw | ContinueKw)
}
