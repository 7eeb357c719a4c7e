//! The choices that are written in a term and leave it. Expansion comes before types, so this is all
//! that it knows of how a term exits.

use std::collections::BTreeMap;

use fmc_calculus::bindings::Bindings;
use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Operator, Site, Term};
use rustc_hash::FxHashMap;

use super::{Form, Lowering, Role, SourceMap};

#[derive(Clone, Default)]
pub(super) struct Exits {
    /// The first place that ends it with `*`.
    skip: Option<Site>,
    /// The same for each other choice.
    pub choices: BTreeMap<Choice, Site>,
    /// Whether it runs a name, which may exit with any choice.
    pub calls: bool,
    /// Whether only types can tell its choices: it runs more than a comparison, or may divide by 0.
    pub unseen: bool,
}

impl Exits {
    /// Each choice, `*` included, with the first place that raises it.
    pub fn all(&self) -> impl Iterator<Item = (&Choice, Site)> {
        let others = self.choices.iter().map(|(choice, &site)| (choice, site));
        self.skip.map(|site| (&Choice::Skip, site)).into_iter().chain(others)
    }
}

impl Lowering<'_> {
    pub(super) fn can_throw(&mut self, term: &Term) -> bool {
        if matches!(term.kind(), Kind::Push(.., rest) if rest.is_skip()) {
            return false;
        }
        let exits = self.exits(term);
        exits.calls || !exits.choices.is_empty()
    }

    /// Answers are kept, so that asking of terms within each other walks each subterm once.
    pub(super) fn exits(&mut self, term: &Term) -> &Exits {
        let (map, known) = (&self.map, &self.exits);
        let (sequences, caught, found) = Default::default();
        let mut walk = Walk { map, known, sequences, caught, found };
        walk.term(term);
        let found = walk.found;
        self.exits.entry(term.site().node).or_insert(found)
    }
}

struct Walk<'a> {
    map: &'a SourceMap,
    known: &'a FxHashMap<u32, Exits>,
    /// How many cases and loops around this place wait for `*`, and what the others wait for.
    sequences: usize,
    caught: Bindings<&'a Choice, ()>,
    found: Exits,
}

impl<'a> Walk<'a> {
    fn raise(&mut self, choice: &Choice, site: Site) {
        if *choice == Choice::Skip {
            self.found.skip = self.found.skip.or((self.sequences == 0).then_some(site));
        } else if self.caught.get(choice).is_none() {
            self.found.choices.entry(choice.clone()).or_insert(site);
        }
    }

    fn under(&mut self, choice: &'a Choice, term: &'a Term) {
        let (sequences, depth) = (self.sequences, self.caught.depth());
        match choice {
            Choice::Skip => self.sequences += 1,
            _ => self.caught.bind(choice, ()),
        }
        deep(|| self.term(term));
        self.sequences = sequences;
        self.caught.truncate(depth);
    }

    fn term(&mut self, mut term: &'a Term) {
        while let Some(next) = self.step(term) {
            term = next;
        }
    }

    /// Walks a term up to its last part, which it gives.
    fn step(&mut self, term: &'a Term) -> Option<&'a Term> {
        if let Some(known) = self.known.get(&term.site().node) {
            self.found.calls |= known.calls;
            self.found.unseen |= known.unseen;
            known.all().for_each(|(choice, site)| self.raise(choice, site));
            return None;
        }
        match term.kind() {
            Kind::Choice(choice) => self.raise(choice, term.site()),
            Kind::Hole => {
                self.found.unseen = true;
                self.raise(&Choice::Skip, term.site());
            }
            Kind::Var(name) => {
                // Unlike the sign `*`, the name `mul` may be popped or defined.
                let may_be_hidden =
                    name == "mul" && self.map.form(term.site()) != Some(Form::Operator);
                let operator = Operator::named(name);
                let calls = may_be_hidden || operator.is_none();
                let divides = operator.is_some_and(Operator::divides);
                self.found.calls |= calls;
                self.found.unseen |= calls || divides;
                self.raise(&Choice::Skip, term.site());
                if divides {
                    self.raise(&Choice::DIV_ZERO, term.site());
                }
            }
            Kind::Push(_, _, body) | Kind::Pop(_, _, body) => return Some(body),
            Kind::Finally(body, cleanup) => {
                deep(|| self.term(body));
                self.under(&Choice::Skip, cleanup);
            }
            Kind::Loop(body, choice) => self.under(choice, body),
            Kind::Case(first, choice, arm) => {
                self.under(choice, first);
                if *choice == Choice::Skip && divides(arm) && leaves_nonzero(first) {
                    self.raise(choice, arm.site());
                } else if *choice == Choice::Skip
                    && self.map.role(arm.site()) == Role::Test
                    && leaves_truth(first)
                {
                    self.found.calls = true;
                    self.raise(choice, arm.site());
                } else {
                    return Some(arm);
                }
            }
        }
        None
    }
}

fn divides(term: &Term) -> bool {
    matches!(term.kind(), Kind::Var(name) if Operator::named(name).is_some_and(Operator::divides))
}

/// Whether the last thing that a term does is to push an integer other than 0.
fn leaves_nonzero(term: &Term) -> bool {
    match term.kind() {
        Kind::Case(_, Choice::Skip, last) => deep(|| leaves_nonzero(last)),
        Kind::Push(value, location, rest) => {
            location.is_main() && rest.is_skip() && value.as_int().is_some_and(|number| number != 0)
        }
        _ => false,
    }
}

/// Whether the last thing that a term does is to compare, or to push `True` or `False`.
fn leaves_truth(term: &Term) -> bool {
    deep(|| match term.kind() {
        Kind::Var(name) => Operator::named(name).is_some_and(Operator::compares),
        Kind::Push(value, location, rest) => {
            location.is_main()
                && rest.is_skip()
                && matches!(value.kind(), Kind::Choice(i) if [Choice::TRUE, Choice::FALSE].contains(i))
        }
        Kind::Case(_, Choice::Skip, last) => leaves_truth(last),
        Kind::Case(guarded, i, no) if *i == Choice::FALSE => {
            matches!(guarded.kind(), Kind::Case(_, j, yes) if *j == Choice::TRUE && leaves_truth(yes))
                && leaves_truth(no)
        }
        _ => false,
    })
}
