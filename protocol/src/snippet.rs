//! Diagnostics as excerpts of the source, with labels.

use annotate_snippets::{Annotation, AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use fmc_analysis::TextRange;
use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{Diagnostic, Severity};

use crate::text::{Place, Text, Unit};

/// How many characters of a line an excerpt holds on either side of its labels. The renderer reads
/// all that it is given, so whole files or very long lines would make a report quadratic.
const MARGIN: u32 = 2000;
/// Labels of one file that are at most this many bytes apart share an excerpt.
const NEAR: u32 = 1000;

/// Gives what to call a file, and its text.
pub type Sources<'a> = &'a dyn Fn(FileId) -> (String, Text);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// With the escape sequences of a terminal.
    Coloured,
}

struct Label<'a> {
    range: TextRange,
    /// The diagnostic's own range has none.
    message: Option<&'a str>,
}

struct Excerpt<'a> {
    file: FileId,
    covered: TextRange,
    labels: Vec<Label<'a>>,
}

/// The report of one diagnostic, with a blank line after it.
pub fn render(sources: Sources, file: FileId, diagnostic: &Diagnostic, style: Style) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let title = level.primary_title(lines(&diagnostic.message)).id(diagnostic.code.name());
    let excerpts = excerpts(file, diagnostic);
    let shown = excerpts.iter().flat_map(|excerpt| excerpt.elements(sources));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(lines(help)));
    let renderer = if style == Style::Plain { Renderer::plain() } else { Renderer::styled() };
    renderer.render(&[title.elements(shown).elements(help)]) + "\n\n"
}

/// A user's text on one line, with escapes for the characters that would command a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for char in text.chars() {
        if is_command(char) {
            shown.extend(char.escape_default());
        } else {
            shown.push(char);
        }
    }
    shown
}

/// Whether a terminal may obey a character, or reorder the text around it.
pub fn is_command(char: char) -> bool {
    char.is_control() || matches!(char, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn lines(message: &str) -> String {
    message.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

fn excerpts(file: FileId, diagnostic: &Diagnostic) -> Vec<Excerpt<'_>> {
    let own = Label { range: diagnostic.range, message: None };
    let mut excerpts = vec![Excerpt { file, covered: own.range, labels: vec![own] }];
    for related in &diagnostic.related {
        let (file, range) = (related.file, related.range);
        let label = Label { range, message: Some(&related.message) };
        match excerpts.last_mut().filter(|last| last.file == file && last.is_near(range)) {
            Some(last) => {
                last.covered = last.covered.cover(range);
                last.labels.push(label);
            }
            None => excerpts.push(Excerpt { file, covered: range, labels: vec![label] }),
        }
    }
    excerpts
}

impl Excerpt<'_> {
    fn is_near(&self, range: TextRange) -> bool {
        let spanned = u32::from(self.covered.cover(range).len());
        spanned <= u32::from(self.covered.len()) + u32::from(range.len()) + NEAR
    }

    fn elements(&self, sources: Sources) -> Vec<Element<'static>> {
        let (name, text) = sources(self.file);
        let path = printable(&name);
        let (start, window) = window(&text, self.covered);
        let snippet = Snippet::source(displayable(&text.slice(window)))
            .line_start(start.line as usize + 1)
            .annotations(self.labels.iter().map(|label| label.annotation(window)));
        if start.column == 0 {
            return vec![snippet.path(path).into()];
        }
        // The renderer would count columns from the cut.
        let Place { line, column } = text.place(self.labels[0].range.start(), Unit::Char);
        let origin = Origin::path(path).line(line as usize + 1).char_column(column as usize + 1);
        vec![origin.into(), snippet.into()]
    }
}

impl Label<'_> {
    fn annotation(&self, window: TextRange) -> Annotation<'static> {
        let inside = self.range.intersect(window).unwrap_or(TextRange::empty(window.end()));
        let span = (inside - window.start()).into();
        match self.message {
            None => AnnotationKind::Primary.span(span),
            Some(message) => AnnotationKind::Context.span(span).label(printable(message)),
        }
    }
}

/// The lines of `range`, cut at the margins, and where that starts.
fn window(text: &Text, range: TextRange) -> (Place, TextRange) {
    let [mut start, mut end] = [range.start(), range.end()].map(|at| text.place(at, Unit::Char));
    start.column = start.column.saturating_sub(MARGIN);
    end.column += MARGIN;
    (start, TextRange::new(text.offset(start, Unit::Char), text.offset(end, Unit::Char)))
}

/// Mends, at the same length in bytes, what the renderer overlooks: a lone CR, and C1 controls.
fn displayable(source: &str) -> String {
    let shown = |(at, char)| match char {
        '\r' if !source[at..].starts_with("\r\n") => '\n',
        '\u{80}'..='\u{9f}' => '¤',
        _ => char,
    };
    source.char_indices().map(shown).collect()
}
