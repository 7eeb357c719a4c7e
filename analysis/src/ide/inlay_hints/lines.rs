//! The memory at the end of a line: what the step that ends there leaves, on each of its exits.

use std::cell::Cell;

use fmc_calculus::term::{Kind, Site, Term};
use fmc_calculus::types::{Arrow, Label, Memory, Type};
use fmc_infer::{Arrival, Meeting, State, Typing};
use fmc_syntax::{SyntaxKind as K, SyntaxToken};
use rowan::TextSize;
use rustc_hash::FxHashMap;

use crate::db::{Source, token_after};
use crate::ide::draft::token_before;
use crate::lower::Form;
use crate::typing::Typed;

/// A deeper stack shows only its top.
const MAX_SHOWN: usize = 6;
/// How many values are read for all the lines together. Each line may have a stack as deep as the term
/// is long.
const MAX_READ: usize = 200_000;

/// An index of one item, so that a line costs what its own steps cost.
pub(super) struct Lines<'t> {
    source: &'t Source,
    /// Counted outermost and leftmost first, so those within a subterm are consecutive.
    numbers: FxHashMap<Site, usize>,
    ending_at: FxHashMap<TextSize, Vec<&'t Term>>,
    /// What follows the push, pop, `let` or `var` that ends at an offset.
    following: FxHashMap<TextSize, Site>,
    /// By the numbers of their sites.
    arrivals: Vec<Arrival>,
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
        Lines { source, numbers, ending_at, following, arrivals, values_read: Cell::new(0) }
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
        let ending = self.ending_at.get(&end).map_or(&[][..], Vec::as_slice);
        let start_of = |term: &Term| map.range(term.site()).start();
        // All of the line if that is a term, else the least that it completes.
        let on_line =
            ending.iter().filter(|term| start_of(term) >= start).min_by_key(|term| start_of(term));
        let completed = || match last.kind() {
            K::RParen | K::RBrace | K::RQuote if ending.is_empty() => {
                let inner = map.at(last.text_range().start())?;
                // The brace that ends a function is also where its `return` arrives.
                let around = typed.tree.ancestors(inner).nth(1).map(Term::site);
                around
                    .filter(|&it| {
                        map.form(it) == Some(Form::Return) && map.range(it) == map.range(inner)
                    })
                    .or(Some(inner))
            }
            _ => ending.iter().min_by_key(|term| end - start_of(term)).map(|term| term.site()),
        };
        let is_declaration = last
            .parent_ancestors()
            .take_while(|node| node.text_range().end() == end)
            .any(|node| matches!(node.kind(), K::Let | K::Cell));
        let next = match (self.following.get(&end), on_line) {
            (Some(&next), _) if is_declaration => next,
            (_, Some(term)) => return self.exits(typed, term.site()),
            (Some(&next), None) => next,
            (None, None) => match completed() {
                Some(site) => return self.exits(typed, site),
                None => self.arm_after(typed, &last)?,
            },
        };
        let state = typed.typing.before(next)?;
        Some(self.read(&mut typed.typing, state)?.as_output())
    }

    fn read(&self, typing: &mut Typing, state: State) -> Option<Memory> {
        let mut memory = (self.values_read.get() < MAX_READ).then(|| typing.memory(state))?;
        self.values_read.update(|count| count + memory.cells().count());
        for stack in memory.stacks.values_mut().filter(|stack| stack.len() > MAX_SHOWN) {
            stack.splice(..=stack.len() - MAX_SHOWN, [Type::Var("…".into())]);
        }
        Some(memory)
    }

    /// The term that starts after the arrow of a case.
    fn arm_after(&self, typed: &Typed, arrow: &SyntaxToken) -> Option<Site> {
        (arrow.kind() == K::Arrow).then_some(())?;
        let case = self.source.map.at(arrow.text_range().start())?;
        let Kind::Case(_, _, arm) = typed.tree.get(case)?.kind() else { return None };
        // The names of a pattern are popped before its arrow.
        let is_field =
            |term: &Term| self.source.map.head(term.site()).end() <= arrow.text_range().start();
        let mut rest = arm;
        while let Kind::Pop(_, _, next) = rest.kind()
            && is_field(rest)
        {
            rest = next;
        }
        Some(rest.site())
    }

    /// The exits of a subterm as a sum, each with the whole memory.
    fn exits(&self, typed: &mut Typed, site: Site) -> Option<String> {
        let (Typed { tree, typing, .. }, number) = (typed, self.numbers.get(&site)?);
        let first = self.arrivals.partition_point(|it| self.numbers[&it.site] < *number);
        let mut sum = Arrow::default();
        for arrival in self.arrivals[first..].iter().take_while(|it| tree.contains(site, it.site)) {
            let leaves = match arrival.caught {
                Some(Meeting::Case(at) | Meeting::Loop(at)) => !tree.contains(site, at),
                _ => tree.owner(arrival.site) == tree.owner(site),
            };
            if leaves && !sum.exits.contains_key(&arrival.label) {
                sum.exits.insert(arrival.label.clone(), self.read(typing, arrival.state)?);
            }
        }
        for family in [Label::AnyInt, Label::AnyText] {
            if sum.exits.contains_key(&family) {
                sum.exits.retain(|label, _| {
                    *label == family || label.family().as_ref() != Some(&family)
                });
            }
        }
        let has_exits = !sum.exits.is_empty();
        has_exits.then(|| Type::from(sum).to_string().trim_start_matches("ε => ").to_owned())
    }
}

/// Where a step that has the rest of its term inside it ends, and that rest.
fn step_end(source: &Source, term: &Term) -> Option<(TextSize, Site)> {
    let (site, head) = (term.site(), source.map.head(term.site()));
    let (Kind::Push(_, _, rest) | Kind::Pop(_, _, rest)) = term.kind() else { return None };
    let declaration =
        || Some(token_after(&source.parse.syntax(), head.start())?.parent()?.text_range().end());
    let end = match (source.map.form(site), term.kind()) {
        (None, _) => head.end(),
        (Some(Form::Let), Kind::Pop(..)) | (Some(Form::Var), Kind::Push(..)) => declaration()?,
        _ => return None,
    };
    Some((end, rest.site()))
}
