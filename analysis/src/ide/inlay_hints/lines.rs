//! The memory at the end of a line: what the step that ends there leaves, on each of its exits.
//!
//! In a block most lines leave the memory as it was, so there a hint has only what its line changes.

use std::cell::Cell;
use std::collections::BTreeMap;

use fmc_calculus::term::{Kind, Location, Site, Term};
use fmc_calculus::types::{Arrow, Label, Memory, Type};
use fmc_infer::{Arrival, Meeting, State, Typing};
use fmc_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};
use rowan::{Direction, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::db::Source;
use crate::ide::draft::token_before;
use crate::typing::Typed;

/// A deeper stack shows only its top.
const MAX_SHOWN: usize = 6;
/// How many values are read for all the lines together. Each line may have a stack as deep as the term
/// is long.
const MAX_READ: usize = 200_000;

type Exits = BTreeMap<Label, Memory>;

/// An index of one item, so that a line costs what its own steps cost.
pub(super) struct Lines<'t> {
    source: &'t Source,
    /// Counted outermost and leftmost first, so those within a subterm are consecutive.
    numbers: FxHashMap<Site, usize>,
    ending_at: FxHashMap<TextSize, Vec<&'t Term>>,
    /// What follows the push or pop that ends at an offset.
    following: FxHashMap<TextSize, Site>,
    /// By the numbers of their sites.
    arrivals: Vec<Arrival>,
    /// The outermost expression of a block that has this text.
    expressions: FxHashMap<TextRange, Site>,
    values_read: Cell<usize>,
}

impl<'t> Lines<'t> {
    pub(super) fn new(typed: &Typed<'t>) -> Lines<'t> {
        let (source, mut numbers) = (typed.source, FxHashMap::default());
        let (mut ending_at, mut following) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        for (number, term) in typed.tree.root.subterms().enumerate() {
            numbers.insert(term.site(), number);
            let range = source.map.range(term.site());
            if typed.typing.is_run(term.site()) && !range.is_empty() {
                ending_at.entry(range.end()).or_default().push(term);
                following.extend(step_end(source, term));
            }
        }
        let arrivals = typed.typing.arrivals().filter(|it| numbers.contains_key(&it.site));
        let mut arrivals = Vec::from_iter(arrivals);
        arrivals.sort_by_cached_key(|arrival| numbers[&arrival.site]);
        let expressions = source.map.expressions().iter().copied().collect();
        Lines {
            source,
            numbers,
            ending_at,
            following,
            arrivals,
            expressions,
            values_read: Cell::new(0),
        }
    }

    /// The hint for the line that starts at `start`, and whose code ends with `last`.
    pub(super) fn memory(
        &self,
        typed: &mut Typed,
        start: TextSize,
        last: &SyntaxToken,
    ) -> Option<String> {
        let last = match last.kind() {
            K::Semi | K::Dot | K::Comma => token_before(self.source, last.text_range().start())?,
            _ => last.clone(),
        };
        let (map, end) = (&self.source.map, last.text_range().end());
        let goes_on = |node: &SyntaxNode| node.text_range().end() > end;
        let is_bracket = |node: &SyntaxNode| matches!(node.kind(), K::Block | K::Quote);
        let in_block = last
            .parent_ancestors()
            .filter(goes_on)
            .find(is_bracket)
            .is_some_and(|it| it.kind() == K::Block);
        let mut code = self
            .source
            .tokens(TextRange::new(start.min(end), end))
            .filter(|it| !it.kind().is_trivia());
        let only_closes = code.all(|token| token.kind() == K::RBrace);
        // A block that starts on an earlier line has no core step on this one.
        let ends_block = last
            .parent()
            .is_some_and(|it| it.kind() == K::Block && it.text_range().start() < start);
        if in_block || ends_block {
            return self.change(typed, start, &last, only_closes);
        }
        let ending = self.ending_at.get(&end).map_or(&[][..], Vec::as_slice);
        let start_of = |term: &Term| map.range(term.site()).start();
        // All of the line if that is a term, else the least that it completes.
        let on_line =
            ending.iter().filter(|term| start_of(term) >= start).min_by_key(|term| start_of(term));
        let completed = || match last.kind() {
            K::RParen if ending.is_empty() => map.at(last.text_range().start()),
            K::RBrace => {
                last.parent().and_then(|block| self.expressions.get(&block.text_range()).copied())
            }
            _ => ending.iter().min_by_key(|term| end - start_of(term)).map(|term| term.site()),
        };
        let next = match (self.following.get(&end), on_line) {
            (_, Some(term)) => return shown(self.exits(typed, term.site())?),
            (Some(&next), None) => next,
            (None, None) => match completed() {
                Some(site) => return shown(self.exits(typed, site)?),
                None => self.arm_after(typed, &last)?,
            },
        };
        let state = typed.typing.before(next)?;
        shown([(Label::SKIP, self.read(&mut typed.typing, state)?)].into())
    }

    /// What the statements on a line of a block push, and the choices that they can end with.
    fn change(
        &self,
        typed: &mut Typed,
        start: TextSize,
        last: &SyntaxToken,
        only_closes: bool,
    ) -> Option<String> {
        let end = last.text_range().end();
        let is_step = |node: &SyntaxNode| self.value(node).is_some();
        let ending = last.parent_ancestors().take_while(|node| node.text_range().end() == end);
        let ending = Vec::from_iter(ending.filter(is_step));
        // All of the line, else the least that it completes. A declaration takes the value of either.
        let on_line = ending.iter().rposition(|node| node.text_range().start() >= start);
        let mut step = ending.get(on_line.unwrap_or(0))?;
        match ending.get(on_line.unwrap_or(0) + 1).filter(|node| is_declaration(node)) {
            Some(declaration) => step = declaration,
            // The lines that these braces close have said it all.
            None if only_closes => return None,
            None => {}
        }

        let mut exits = self.exits(typed, self.value(step)?)?;
        if is_declaration(step) && exits.contains_key(&Label::SKIP) {
            let bound = typed.typing.before(self.rest_after(step)?)?;
            exits.insert(Label::SKIP, self.read(&mut typed.typing, bound)?);
        }
        let is_statement = step.parent().is_some_and(|parent| parent.kind() == K::Block);
        let earlier = step
            .siblings(Direction::Prev)
            .take_while(|it| is_statement && it.text_range().start() >= start);
        let first = typed.typing.before(self.value(&earlier.last().unwrap_or(step.clone()))?)?;
        let before = self.read(&mut typed.typing, first)?;

        let depth = |memory: &Memory| memory.stack(&Location::MAIN).len();
        let takes_values = exits.values().any(|after| depth(after) < depth(&before));
        exits.values_mut().for_each(|after| keep_new(after, &before));
        let is_quiet = |(label, after): (&Label, &Memory)| {
            *label == Label::SKIP && *after == Memory::default()
        };
        shown(Some(exits).filter(|exits| takes_values || !exits.iter().all(is_quiet))?)
    }

    /// The term of an expression, or of the value that a declaration binds.
    fn value(&self, node: &SyntaxNode) -> Option<Site> {
        let value = if is_declaration(node) { node.last_child()? } else { node.clone() };
        self.expressions.get(&value.text_range()).copied()
    }

    /// What runs first once a declaration has bound its value.
    fn rest_after(&self, declaration: &SyntaxNode) -> Option<Site> {
        match declaration.next_sibling() {
            Some(statement) => self.value(&statement),
            None => {
                self.expressions.get(&declaration.parent()?.last_token()?.text_range()).copied()
            }
        }
    }

    fn read(&self, typing: &mut Typing, state: State) -> Option<Memory> {
        let memory = (self.values_read.get() < MAX_READ).then(|| typing.memory(state))?;
        self.values_read.update(|count| count + memory.cells().count());
        Some(memory)
    }

    /// The term that starts after the arrow of a case.
    fn arm_after(&self, typed: &Typed, arrow: &SyntaxToken) -> Option<Site> {
        (arrow.kind() == K::Arrow).then_some(())?;
        let case = self.source.map.at(arrow.text_range().start())?;
        let Kind::Case(_, _, arm) = typed.tree.get(case)?.kind() else { return None };
        Some(arm.site())
    }

    /// The exits of a subterm, each with the whole memory.
    fn exits(&self, typed: &mut Typed, site: Site) -> Option<Exits> {
        let number = self.numbers.get(&site)?;
        let first = self.arrivals.partition_point(|it| self.numbers[&it.site] < *number);
        let mut exits = Exits::new();
        for arrival in &self.arrivals[first..] {
            let tree = &typed.tree;
            if !tree.contains(site, arrival.site) {
                break;
            }
            let leaves = match arrival.caught {
                Some(Meeting::Case(at) | Meeting::Loop(at)) => !tree.contains(site, at),
                _ => tree.owner(arrival.site) == tree.owner(site),
            };
            if leaves && !exits.contains_key(&arrival.label) {
                let state = typed.state_outside(site, arrival);
                exits.insert(arrival.label.clone(), self.read(&mut typed.typing, state)?);
            }
        }
        for family in [Label::AnyInt, Label::AnyText] {
            if exits.contains_key(&family) {
                exits.retain(|label, _| {
                    *label == family || label.family().as_ref() != Some(&family)
                });
            }
        }
        Some(exits)
    }
}

/// As a sum, unless there are none.
fn shown(mut exits: Exits) -> Option<String> {
    let stacks = exits.values_mut().flat_map(|memory| memory.stacks.values_mut());
    for stack in stacks.filter(|stack| stack.len() > MAX_SHOWN) {
        stack.splice(..=stack.len() - MAX_SHOWN, [Type::Var("…".into())]);
    }
    let sum = (!exits.is_empty()).then(|| Type::from(Arrow { exits, ..Arrow::default() }))?;
    Some(sum.to_string().trim_start_matches("ε => ").to_owned())
}

/// Takes out of a memory what was there before.
fn keep_new(after: &mut Memory, before: &Memory) {
    for (location, stack) in &mut after.stacks {
        let same = stack.iter().zip(before.stack(location)).take_while(|(now, was)| now == was);
        stack.drain(..same.count());
    }
    after.stacks.retain(|_, stack| !stack.is_empty());
    after.uncounted.retain(|stream| !before.uncounted.contains(stream));
    after.base.take_if(|base| before.base.as_ref() == Some(base));
}

fn is_declaration(node: &SyntaxNode) -> bool {
    matches!(node.kind(), K::Let | K::Cell)
}

/// Where a push or a pop of a core term ends, and the rest of its term.
fn step_end(source: &Source, term: &Term) -> Option<(TextSize, Site)> {
    let (Kind::Push(_, _, rest) | Kind::Pop(_, _, rest)) = term.kind() else { return None };
    source
        .map
        .form(term.site())
        .is_none()
        .then(|| (source.map.head(term.site()).end(), rest.site()))
}
