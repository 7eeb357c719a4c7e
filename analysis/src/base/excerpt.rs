//! Code that is quoted in a title, a label or a hover.

use fmc_syntax::SyntaxKind;

/// The start of some code on one line, without its comments.
pub(crate) fn one_line(code: &str, width: usize) -> String {
    let mut line = String::new();
    for (kind, token) in fmc_syntax::lex(code) {
        match kind {
            _ if kind.is_trivia() && (line.is_empty() || line.ends_with([' ', '(', '['])) => {}
            _ if kind.is_trivia() && line.ends_with('.') => {}
            _ if kind.is_trivia() => line.push(' '),
            SyntaxKind::Dot | SyntaxKind::RParen | SyntaxKind::RBracket => {
                line = line.trim_end().to_owned() + token;
            }
            _ => line += token,
        }
        if let Some((cut, _)) = line.char_indices().nth(width) {
            return format!("{}…", line[..cut].trim_end());
        }
    }
    line.trim_end().to_owned()
}
