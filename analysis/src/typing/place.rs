//! From an offset in an item to the state of the machine there.

use fmc_calculus::term::{Choice, Kind, Site, Term};
use fmc_calculus::types::Label;
use fmc_infer::{Arrival, Meeting, State};
use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};

use super::Typed;
use crate::lower::Form;

/// The last thing that was done before an offset.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub(crate) term: &'a Term,
    pub(crate) range: TextRange,
    /// Whether this is all of `term`, and not just its push, pop or case.
    pub(crate) is_whole: bool,
}

pub(crate) struct Place<'a> {
    pub(crate) step: Option<Step<'a>>,
    /// What runs next, where that is a single subterm.
    pub(crate) next: Option<&'a Term>,
    /// There is none where no run arrives.
    pub(crate) state: Option<State>,
}

/// The site of a case or a loop.
pub(crate) fn site_of(meeting: Meeting) -> Option<Site> {
    match meeting {
        Meeting::Case(site) | Meeting::Loop(site) => Some(site),
        Meeting::Exit | Meeting::Signature => None,
    }
}

impl<'a> Typed<'a> {
    /// The offset is relative to the item, and may be on white space.
    pub(crate) fn place(&self, offset: TextSize) -> Place<'a> {
        self.place_in_block(offset).unwrap_or_else(|| self.place_in_term(offset))
    }

    /// A core term runs in the order in which it is written.
    fn place_in_term(&self, offset: TextSize) -> Place<'a> {
        let starting = self.starting_at(offset);
        let owner = |term: &Term| self.tree.owner(term.site());
        let step = self.step_before(offset);
        let step = step.filter(|step| starting.is_none_or(|next| owner(next) == owner(step.term)));
        let next = match step {
            _ if starting.is_some() => starting,
            Some(Step { term, is_whole: false, .. }) => term.children().next_back(),
            Some(_) => None,
            None => Some(self.tree.root),
        };
        self.between(step, next)
    }

    pub(super) fn between(&self, step: Option<Step<'a>>, next: Option<&'a Term>) -> Place<'a> {
        let state = match (next, step) {
            (Some(next), _) => self.typing.before(next.site()),
            (None, step) => step.and_then(|step| self.after(step.term.site())),
        };
        Place { step, next, state }
    }

    /// The memory on which an arrival leaves the subterm at `site`, past each `finally` in that.
    pub(crate) fn state_outside(&self, site: Site, arrival: &Arrival) -> State {
        if arrival.label == Label::SKIP {
            return arrival.state;
        }
        let inside =
            self.tree.ancestors(arrival.site).take_while(|it| self.tree.contains(site, it.site()));
        let outermost = inside.filter(|it| matches!(it.kind(), Kind::Finally(..))).last();
        let passed = |finally: &Term| {
            self.typing.arrivals().find(|it| it.site == finally.site() && it.label == arrival.label)
        };
        outermost.and_then(passed).map_or(arrival.state, |it| it.state)
    }

    /// The ways in which a subterm ends.
    pub(crate) fn exits(&self, site: Site) -> impl Iterator<Item = Arrival> {
        let tree = &self.tree;
        self.typing.arrivals().filter(move |it| {
            tree.contains(site, it.site)
                && tree.owner(it.site) == tree.owner(site)
                && !it.caught.and_then(site_of).is_some_and(|case| tree.contains(site, case))
        })
    }

    /// The memory when a subterm has ended: with `*`, if it can.
    pub(crate) fn after(&self, site: Site) -> Option<State> {
        self.exits(site)
            .min_by_key(|it| it.label != Label::SKIP)
            .map(|it| self.state_outside(site, &it))
    }

    /// The largest subterm that is run and that starts with the token at, or after, an offset.
    fn starting_at(&self, offset: TextSize) -> Option<&'a Term> {
        let map = &self.source.map;
        let mut token = self.source.next_token(offset)?;
        while matches!(token.kind(), SyntaxKind::LParen | SyntaxKind::LBrace | SyntaxKind::LQuote) {
            let bracket = token.text_range();
            if let Some(enclosed) = map.at(bracket.start()).and_then(|site| self.tree.get(site))
                && self.typing.is_run(enclosed.site())
                && map.range(enclosed.site()).start() >= bracket.end()
            {
                return Some(enclosed);
            }
            token = self.source.next_token(bracket.end())?;
        }
        self.tree.root.subterms().find(|term| {
            let (site, range) = (term.site(), map.range(term.site()));
            range.start() == token.text_range().start()
                && !range.is_empty()
                && self.typing.is_run(site)
        })
    }

    fn step_before(&self, offset: TextSize) -> Option<Step<'a>> {
        let map = &self.source.map;
        let core = self.tree.root.subterms().filter_map(|term| self.step(term));
        let steps = core.chain(map.expressions().iter().rev().filter_map(|&it| self.whole(it)));
        // Of those that end together, the outermost.
        let ended = steps.filter(|step| !step.range.is_empty() && step.range.end() <= offset);
        let step = ended.min_by_key(|step| std::cmp::Reverse(step.range.end()))?;
        let closing = |kind| matches!(kind, SyntaxKind::RParen | SyntaxKind::RBrace);
        let since = self.source.tokens(TextRange::new(step.range.end(), offset));
        let Some(close) = since.filter(|token| closing(token.kind())).last() else {
            return Some(step);
        };
        let enclosed = map.at(close.text_range().start()).and_then(|site| self.tree.get(site));
        let group = |term: &'a Term| {
            let range = close.parent().map_or(map.range(term.site()), |node| node.text_range());
            Step { term, range, is_whole: true }
        };
        let is_run = |term: &&Term| {
            self.typing.is_run(term.site()) && self.tree.contains(term.site(), step.term.site())
        };
        Some(enclosed.filter(is_run).map_or(step, group))
    }

    /// A step of a core term, or the pop of a parameter.
    fn step(&self, term: &'a Term) -> Option<Step<'a>> {
        let (map, site) = (&self.source.map, term.site());
        let is_leaf = term.children().next().is_none();
        let is_whole = match term.kind() {
            _ if !self.typing.is_run(site) => return None,
            _ if map.form(site).is_some_and(|form| form != Form::Parameters) => return None,
            _ if is_leaf && map.is_generated(site) => return None,
            Kind::Case(_, Choice::Skip, _) => return None,
            Kind::Push(..) | Kind::Pop(..) | Kind::Case(..) | Kind::Finally(..) => false,
            _ => true,
        };
        let range = if is_whole { map.range(site) } else { map.head(site) };
        Some(Step { term, range, is_whole })
    }
}
