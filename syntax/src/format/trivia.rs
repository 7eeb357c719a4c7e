//! What the formatter keeps of the text between two tokens.

use crate::SyntaxKind;
use crate::ast::line_breaks;
use crate::lexer::lex;

pub(super) struct Comment<'a> {
    pub text: &'a str,
    /// Whether it is on the line of the token before it.
    pub is_trailing: bool,
    pub after_blank_line: bool,
    /// The spaces before it, which may align it with others.
    pub padding: &'a str,
}

#[derive(Default)]
pub(super) struct Trivia<'a> {
    pub comments: Vec<Comment<'a>>,
    /// Of the white space after the last comment.
    pub blank_line_after: bool,
    pub line_break_after: bool,
}

impl<'a> Trivia<'a> {
    pub fn new(text: &'a str, follows_token: bool) -> Trivia<'a> {
        let mut comments = Vec::new();
        let (mut breaks, mut padding) = (usize::from(!follows_token), "");
        for (kind, text) in lex(text) {
            if kind == SyntaxKind::Comment {
                let (is_trailing, after_blank_line) = (breaks == 0, breaks > 1);
                padding = if is_trailing && padding.is_empty() { " " } else { padding };
                comments.push(Comment {
                    text: text.trim_end(),
                    is_trailing,
                    after_blank_line,
                    padding,
                });
                (breaks, padding) = (0, "");
            } else {
                breaks += line_breaks(text);
                padding = &text[text.trim_end_matches(' ').len()..];
            }
        }
        Trivia { comments, blank_line_after: breaks > 1, line_break_after: breaks > 0 }
    }

    pub fn starts_with_blank_line(&self) -> bool {
        self.comments.first().map_or(self.blank_line_after, |comment| comment.after_blank_line)
    }

    /// Writes comments that are outside any item. They keep their indentation, since they may go on
    /// from the code or comment above them.
    pub fn write_lines(&self, lines: &mut String) {
        for (index, comment) in self.comments.iter().enumerate() {
            let blank = if index > 0 && comment.after_blank_line { "\n" } else { "" };
            lines.extend([blank, comment.padding, comment.text, "\n"]);
        }
    }
}
