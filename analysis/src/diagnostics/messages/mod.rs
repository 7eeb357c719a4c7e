//! Problems in words. They speak of stacks and choices or, in a block, of what was written there.

mod boundary;
mod depth;
mod infinite;
mod lints;
mod values;

use fmc_calculus::term::{Kind, Location, Name, Site};
use fmc_calculus::types::{Label, Signature};
use fmc_infer::{Fault, Problem};
use rowan::TextRange;

use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic, Related};
use crate::lower::{Form, Role, SourceMap};
use crate::typing::Tree;

pub(super) use self::infinite::explain_infinite_type;
pub(super) use self::lints::lints;

/// Longer types and names are cut short in a message.
const MAX_QUOTED: usize = 160;

/// A diagnostic whose ranges are relative to its item.
#[derive(PartialEq, Eq)]
pub(super) struct Note {
    pub diagnostic: Diagnostic,
    /// A label for the item's signature.
    pub signature: Option<String>,
}

impl From<Diagnostic> for Note {
    fn from(diagnostic: Diagnostic) -> Note {
        Note { diagnostic, signature: None }
    }
}

impl Note {
    fn new(code: Code, range: TextRange, message: impl Into<String>) -> Note {
        Diagnostic::new(code, range, message).into()
    }

    fn help(self, help: impl Into<String>) -> Note {
        Note { diagnostic: self.diagnostic.with_help(help), ..self }
    }

    fn label(mut self, range: TextRange, message: impl Into<String>) -> Note {
        // The file is filled in when the item is placed.
        let related = Related { file: FileId::PRELUDE, range, message: message.into() };
        self.diagnostic.related.push(related);
        self
    }

    fn on_signature(self, message: impl Into<String>) -> Note {
        Note { signature: Some(message.into()), ..self }
    }
}

pub(super) struct Wording<'a> {
    /// A bare term has none.
    pub name: Option<&'a Name>,
    pub text: &'a str,
    pub signature: Option<&'a Signature>,
    pub map: &'a SourceMap,
    pub tree: &'a Tree<'a>,
}

impl Wording<'_> {
    /// Nothing, if the problem is only in what expansion added.
    pub fn of(&self, Problem { site, fault }: &Problem) -> Option<Note> {
        let (site, whole) = (*site, self.whole());
        let here = |code, message: String| Note::new(code, self.spot(site), message);
        Some(match fault {
            Fault::Unhandled { label, memory, boundary } => {
                self.unhandled(site, label, memory, *boundary)
            }
            Fault::EmptyPop { location, needs, has, boundary } => {
                self.empty_pop(site, location, (*needs, *has), *boundary)
            }
            Fault::Depth { meeting, label, location, depths, other } => {
                self.depth(site, *other, *meeting, label, location, *depths)
            }
            Fault::Mismatch { found, expected, origin, meeting } => {
                self.mismatch(site, found, expected, *origin, *meeting)
            }
            Fault::RunsVariable(name) => self.runs_variable(site, name),
            Fault::WrongMemory { needs } => self.wrong_memory(site, needs),
            Fault::Stream(stream) => self.stream(site, stream),
            Fault::Cyclic | Fault::Growing => self.infinite(site, "be infinite"),
            Fault::TypeTooLarge { .. } => {
                here(Code::Limit, format!("the type of {whole} is too large to work with")).help(
                    "give the definitions that it uses signatures, with aliases for large types",
                )
            }
            Fault::TooMuchWork => {
                here(Code::Limit, format!("it takes too much work to infer the type of {whole}"))
                    .help("split it, or give the definitions that it uses signatures")
            }
            Fault::Undecided(fault) => {
                let found = self.of(&Problem { site, fault: (**fault).clone() })?.diagnostic;
                here(Code::Limit, format!("what {whole} calls is too large to check exactly"))
                    .label(found.range, format!("by simpler types, {}", found.message))
                    .help("if that is no mistake, give the definitions that it calls signatures")
            }
            Fault::Unreachable => self.unreachable(site)?,
            Fault::NeverExits => self.never_exits(site)?,
        })
    }

    /// A problem that an arbitrary `Bool` or `Int` would cause. The term has a type, so it is a warning.
    pub fn on_any_input(&self, problem: &Problem) -> Option<Note> {
        let mut note = self.of(problem)?;
        note.diagnostic.severity = crate::base::diagnostic::Severity::Warning;
        let mend = note.diagnostic.help.take().unwrap_or_default();
        Some(note.help(format!(
            "{mend}; as it is, not every `Bool` or `Int` can be given to {}",
            self.whole()
        )))
    }

    fn spot(&self, site: Site) -> TextRange {
        spot(self.tree, self.map, site)
    }

    fn kind(&self, site: Site) -> &Kind {
        self.tree.get(site).map_or(&Kind::Hole, |term| term.kind())
    }

    /// The item, as a noun.
    fn whole(&self) -> String {
        self.name.map_or("the term".into(), code)
    }

    /// The name or operator that was written at a site.
    fn written_name(&self, site: Site) -> Option<String> {
        let is_name = matches!(self.kind(site), Kind::Var(_)) && !self.map.is_generated(site);
        is_name.then(|| code(&self.text[self.map.head(site)]))
    }

    /// What stands at a site, as the subject of a sentence.
    fn subject(&self, site: Site) -> String {
        self.written_name(site).unwrap_or_else(|| "this".into())
    }
}

/// What to underline for a subterm. A `*` that was left out has no text, so the step before it does.
pub(crate) fn spot(tree: &Tree, map: &SourceMap, site: Site) -> TextRange {
    let heads = tree.ancestors(site).map(|term| map.head(term.site()));
    let mut heads = heads.chain([map.head(tree.root.site())]);
    heads.find(|head| !head.is_empty()).unwrap_or_else(|| map.head(site))
}

/// Whether a site runs what a block needs to be a boolean.
pub(super) fn is_condition(map: &SourceMap, site: Site) -> bool {
    map.role(site) == Role::Test && !matches!(map.form(site), Some(Form::Case | Form::Pattern))
}

fn code(text: impl std::fmt::Display) -> String {
    let text = text.to_string();
    match text.char_indices().nth(MAX_QUOTED) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

pub(super) fn choice(label: &Label) -> String {
    match label {
        Label::Choice(choice) => code(choice),
        Label::AnyInt => "an integer".into(),
        Label::AnyText => "a text".into(),
    }
}

fn stack(location: &Location) -> String {
    if location.is_main() { "the main stack".into() } else { code(location.name()) }
}

fn values(count: usize) -> String {
    match count {
        0 => "no value".into(),
        1 => "1 value".into(),
        _ => format!("{count} values"),
    }
}

/// A count whose noun has just been said.
fn number(count: usize) -> String {
    if count == 0 { "none".into() } else { count.to_string() }
}
