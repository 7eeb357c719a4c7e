//! The comments of a case say what is expected of each line, and nothing else may be reported.

use fmc_analysis::Analysis;
use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::Diagnostic;
use fmc_analysis::ide::navigate::SymbolKind;
use fmc_syntax::{SyntaxKind, lex};

use crate::Failure;
use crate::markdown::{Block, blocks, describe, severity};

struct Assertion<'a> {
    /// The line of the page that it is about.
    line: usize,
    kind: &'a str,
    rest: &'a str,
}

pub fn check(page: &str) -> Vec<Failure> {
    let (blocks, mut failures) = (blocks(page), Vec::new());
    for block in &blocks {
        let section = blocks.iter().filter(|other| other.section == block.section);
        let (analysis, file) = block.load(section);
        let mut found = analysis.diagnostics(file);
        for Assertion { line, kind, rest } in assertions(block) {
            if kind == "type" {
                let ty = type_on(line, block, &analysis, file);
                if ty.as_deref() != Some(rest) {
                    let ty = ty.as_deref().unwrap_or("not known");
                    failures.push((line, format!("the type is {ty}, not {rest}")));
                }
                continue;
            }
            let fits = |each: &Diagnostic| {
                block.line_of(each.range.start()) == line
                    && severity(each) == kind
                    && says(each, rest)
            };
            match found.iter().position(fits) {
                Some(at) => _ = found.remove(at),
                None => failures.push((line, format!("there is no {kind}: {rest}"))),
            }
        }
        failures.extend(found.iter().map(|each| {
            (block.line_of(each.range.start()), format!("unexpected {}", describe(each)))
        }));
    }
    failures
}

/// A comment is about its own line or, if it stands alone, about the next line of code.
fn assertions<'a>(block: &'a Block) -> Vec<Assertion<'a>> {
    let (mut placed, mut waiting) = (Vec::new(), Vec::new());
    for (line, text) in (block.line + 1..).zip(block.text.lines()) {
        let comment = lex(text).find(|&(kind, _)| kind == SyntaxKind::Comment);
        let parts = comment.and_then(|(_, comment)| comment[2..].trim().split_once(':'));
        let kinds = ["type", "error", "warning", "information", "hint"];
        waiting.extend(parts.filter(|(kind, _)| kinds.contains(kind)).map(|parts| (line, parts)));
        if lex(text).any(|(kind, _)| !kind.is_trivia()) {
            placed.extend(waiting.drain(..).map(|(_, parts)| (line, parts)));
        }
    }
    let all = placed.into_iter().chain(waiting);
    all.map(|(line, (kind, rest))| Assertion { line, kind, rest: rest.trim() }).collect()
}

/// Whether a diagnostic fits `[code]`, or `[code] part of the message or the help`.
fn says(diagnostic: &Diagnostic, expected: &str) -> bool {
    let part = expected.strip_prefix(&format!("[{}]", diagnostic.code.name()));
    let mut texts = [&diagnostic.message].into_iter().chain(&diagnostic.help);
    part.is_some_and(|part| texts.any(|text| text.contains(part.trim())))
}

/// The type of the definition on a line, or of the block's last bare term.
fn type_on(line: usize, block: &Block, analysis: &Analysis, file: FileId) -> Option<String> {
    let symbol = analysis.document_symbols(file).into_iter().find(|symbol| {
        (block.line_of(symbol.range.start())..=block.line_of(symbol.range.end())).contains(&line)
    })?;
    let name = Some(symbol.name.as_str()).filter(|_| symbol.kind != SymbolKind::Term);
    let (_, ty) = analysis.types(file).into_iter().rfind(|(each, _)| each.as_deref() == name)?;
    Some(ty)
}

#[test]
fn a_wrong_missing_or_stray_assertion_fails() {
    let failures = |code: &str| check(&format!("```fmc\n{code}\n```")).len();
    assert_eq!(failures("-- error: [unbound] `h`\n\nf = g.h -- error: [unbound]"), 0);
    assert_eq!(failures("f = [1] -- type: ε => Int"), 0);
    assert_eq!(failures("f = [1] -- type: ε => Bool"), 1);
    assert_eq!(failures("f = g"), 1);
    assert_eq!(failures("f = *\n-- error: [unbound]"), 1);
    assert_eq!(failures("f = g -- error: [unbound] `h`"), 2);
    assert_eq!(failures("f = g -- warning: [unbound]"), 2);
    assert_eq!(failures("f = g\nh = * -- error: [unbound]"), 2);
}
