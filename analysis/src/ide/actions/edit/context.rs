//! What every rewrite starts from: the item and the constructs at the cursor.

use fmc_calculus::term::{Kind, Term};
use fmc_syntax::SyntaxNode;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::concrete::{ConcreteSyntax, Level, Shape, Written, concrete};
use super::patch::patches;
use super::pieces::Piece;
use super::print::{Options, Verbatim, identical, print};
use super::refusal::{Edits, MAX_CHECKED, MAX_GROWTH, MAX_SUBTERMS, Refusal};
use super::splice::splice;
use super::sugar::nodes_at;
use crate::base::FileId;
use crate::base::edit::{self, TextEdit};
use crate::db::{ItemId, Snapshot, Source};
use crate::ide::actions::action::Change;
use crate::ide::actions::steps::names::Names;
use crate::ide::actions::{Action, ActionKind};

/// How many constructs of a selection, and how many around it, are looked at.
const MAX_NEARBY: usize = 1000;
/// An item up to this long is parsed again to check each rewrite.
const ALWAYS_CHECKED: usize = 8 * 1024;
/// How many characters of the text a title quotes.
const EXCERPT: usize = 28;

/// All ranges here are relative to the item.
pub(crate) struct Context<'a> {
    pub snapshot: &'a Snapshot,
    pub file: FileId,
    pub item: ItemId,
    pub text: &'a str,
    pub source: &'a Source,
    pub concrete: &'a ConcreteSyntax,
    /// The cursor, or the selection without white space at its ends.
    pub range: TextRange,
    /// The constructs that have a token in `range` or next to it.
    pub touched: Vec<&'a Written>,
    /// Those and the constructs around them, nearest first.
    pub nearby: Vec<&'a Written>,
    pub newline: &'static str,
}

impl<'a> Context<'a> {
    pub fn new(snapshot: &'a Snapshot, file: FileId, range: TextRange) -> Option<Context<'a>> {
        let whole = snapshot.text(file);
        let range = trimmed(whole, range);
        let item = snapshot.item_at(file, range.start())?;
        let place = snapshot.item_range(item);
        let range = range.intersect(place)? - place.start();
        let text = &whole[place];
        let range = trimmed(text, range);
        let concrete = concrete(snapshot.db(), item).as_ref()?;

        let touched: Vec<_> = concrete.touched(range).take(MAX_NEARBY).collect();
        let mut seen = FxHashSet::default();
        let mut nearby = Vec::new();
        for &written in &touched {
            let around = concrete.ancestors(written).take(MAX_NEARBY);
            nearby.extend(around.take_while(|it| seen.insert(it.term.site())));
        }
        nearby.retain(|written| written.is_written());
        let apart = |one: TextSize, other: TextSize| u32::from(one).abs_diff(other.into());
        nearby.sort_by_key(|Written { range: it, .. }| {
            let beside = !it.contains(range.start()) && range.is_empty();
            (beside, apart(it.start(), range.start()) + apart(it.end(), range.end()))
        });
        let (source, newline) = (snapshot.source(item), fmc_syntax::line_end(whole));
        Some(Context {
            snapshot,
            file,
            item,
            text,
            source,
            concrete,
            range,
            touched,
            nearby,
            newline,
        })
    }

    pub fn is_touched(&self, term: &Term) -> bool {
        self.touched.iter().any(|written| written.term.site() == term.site())
    }

    /// Whether `term` is written as itself.
    pub fn is_core(&self, term: &Term) -> bool {
        self.concrete.get(term).is_some_and(Written::is_core)
    }

    /// What the free names of a subterm stand for.
    pub fn names(&self, at: &'a Written) -> Names<'a> {
        let locals = self.concrete.scope(at).map(|(name, _)| name).collect();
        Names::new(self.snapshot, self.file, locals, MAX_SUBTERMS, MAX_SUBTERMS)
    }

    pub fn is_broken(&self, range: TextRange) -> bool {
        self.concrete.broken.iter().any(|broken| broken.intersect(range).is_some())
    }

    /// The action that makes `edits`.
    pub fn action(&self, kind: ActionKind, title: String, edits: Edits) -> Option<Action> {
        Action::new(kind, title, edits.map(|edits| self.placed(edits)))
    }

    /// The action that puts `new` in the place of `old`. Its text is written now only if that may
    /// fail: where blocks or errors are involved, or copies could make it too long.
    pub fn replacement(
        &self,
        kind: ActionKind,
        title: String,
        old: &Written,
        new: &Term,
    ) -> Option<Action> {
        let is_small = new.size().saturating_mul(self.text.len()) <= MAX_GROWTH;
        let is_all_core = || !old.quoted && old.term.subterms().all(|it| self.is_core(it));
        if is_small && self.concrete.is_context_free() && is_all_core() {
            let change =
                Change::Replace { item: self.item, old: old.term.clone(), new: new.clone() };
            return Some(Action { title, kind, fixes: None, change });
        }
        self.action(kind, title, self.replace(old, new))
    }

    /// Edits of the item as edits of its file, in order.
    pub fn placed(&self, mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        for edit in &mut edits {
            edit.range += self.snapshot.item_range(self.item).start();
        }
        edits
    }

    /// The edits that put `new` in the place of `old`, if that can be done safely.
    pub fn replace(&self, old: &Written, new: &Term) -> Edits {
        self.replace_with(old, new, None)
    }

    pub fn replace_with(&self, old: &Written, new: &Term, verbatim: Option<&Verbatim>) -> Edits {
        self.snapshot.check_cancelled();
        // The dot before a `*` that need not be written belongs to the step before it.
        if let Some(step) = self.concrete.parent(old).filter(|step| step.is_core())
            && let Kind::Push(_, _, rest) | Kind::Pop(_, _, rest) = step.term.kind()
            && identical(rest, &old.term)
            && self.concrete.is_unwritten_skip(new)
        {
            return self.replace_with(step, &self.concrete.with(step, old, new), verbatim);
        }
        // And `[1] ; M` needs no parentheses, where `([1]).M` does.
        if let Some(call) = self.concrete.call(old)
            && call.position == Level::Term
            && old.shape == Shape::Leaf
        {
            return self.replace_with(call, &self.concrete.with(call, old, new), verbatim);
        }
        let attempt = |expand| self.attempt(old, new, Options { expand, verbatim });
        attempt(false).or_else(|why| if why == Refusal::Unsound { attempt(true) } else { Err(why) })
    }

    /// The edits that make `block` stand for `new`, if it can stay a block.
    pub fn patch(&self, block: &Written, new: &Term) -> Edits {
        patches(self.concrete, block, new).ok_or(Refusal::Unsound)?;
        self.attempt(block, new, Options::default())
    }

    fn attempt(&self, old: &Written, new: &Term, options: Options) -> Edits {
        if self.is_broken(old.outer) {
            return Err(Refusal::Unsound);
        }
        let printed = print(self.text, self.newline, self.concrete, old, new, options)
            .ok_or(Refusal::Growth)?;
        let comments = &self.concrete.comments;
        let edits = splice(self.text, comments, self.newline, old.outer, &printed.pieces);
        let has_block = options.verbatim.is_some_and(|it| it.text.contains('{'));
        let needs_check = printed.changes_sugar
            || has_block
            || !self.concrete.is_context_free()
            || self.text.len() <= ALWAYS_CHECKED;
        let is_right = !needs_check
            || self.after(&edits)?.alpha_eq(&self.concrete.with(self.concrete.top(), old, new));
        is_right.then_some(edits).ok_or(Refusal::Unsound)
    }

    /// The edits that put `text` in the place of `range`, whose comments stay behind.
    pub fn write(&self, range: TextRange, text: String) -> Vec<TextEdit> {
        splice(self.text, &self.concrete.comments, self.newline, range, &[Piece::New(text)])
    }

    /// The nodes of the tree around the cursor or selection, innermost first.
    pub fn nodes(&self) -> impl Iterator<Item = SyntaxNode> + use<> {
        nodes_at(self.source, self.range)
    }

    /// The white space that the line of `offset` starts with.
    pub fn indent(&self, offset: TextSize) -> &'a str {
        indent(self.text, offset)
    }

    /// Edits that are sound by their making, unless a parse shows that they break a short item.
    pub fn checked(&self, edits: Vec<TextEdit>) -> Edits {
        if self.text.len() <= ALWAYS_CHECKED || !self.concrete.broken.is_empty() {
            self.after(&edits)?;
        }
        Ok(edits)
    }

    /// The item's term after `edits`, which are in order, unless they break or split the item.
    pub fn after(&self, edits: &[TextEdit]) -> Result<Term, Refusal> {
        if self.text.len() > MAX_CHECKED {
            return Err(Refusal::Length);
        }
        let text = edit::apply(self.text, edits);
        let rest = &text[fmc_syntax::split(&text)[0].end().into()..];
        let source = Source::with_text(self.snapshot.db(), self.item, &text);
        let is_sound = fmc_syntax::lex(rest).all(|(kind, _)| kind.is_trivia())
            && source.errors.len() <= self.source.errors.len();
        source.term().filter(|_| is_sound).cloned().ok_or(Refusal::Unsound)
    }

    pub fn excerpt(&self, range: TextRange) -> String {
        excerpt(&self.text[range], EXCERPT)
    }
}

/// The start of some text on one line and without comments, in backticks.
pub(crate) fn excerpt(text: &str, width: usize) -> String {
    let line = crate::base::excerpt::one_line(text, width);
    format!("`{}`", if line.is_empty() { "*" } else { &line })
}

pub(crate) fn indent(text: &str, offset: TextSize) -> &str {
    let line = text[..offset.into()].rsplit(['\n', '\r']).next().unwrap_or_default();
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The part of `range` that is in `text`, without white space at its ends.
fn trimmed(text: &str, range: TextRange) -> TextRange {
    let [start, end] = [range.start(), range.end()].map(|at| text.floor_char_boundary(at.into()));
    let selected = &text[start..end];
    let start = match selected.trim_start() {
        "" => start,
        code => end - code.len(),
    };
    TextRange::at(TextSize::new(start as u32), TextSize::of(selected.trim()))
}
