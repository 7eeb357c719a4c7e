//! The subterms where a run can stop: those that do something, and are not only glue.

use fmc_calculus::deep;
use fmc_calculus::term::{Choice, Kind, Site, Term};
use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::FileId;
use crate::db::Snapshot;
use crate::lower::{Form, Role, SourceMap};
use crate::run::Runner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub site: Site,
    /// Its own tokens.
    pub head: TextRange,
    /// Whether a run can come to it without having stopped on its line before.
    begins_line: bool,
}

#[derive(Default)]
pub struct Stops {
    /// The linked items of each file in order, with their stops from left to right.
    items: FxHashMap<FileId, Vec<(TextRange, Vec<Stop>)>>,
    firsts: Vec<Site>,
    /// Where a step over ends: each core step, and the first of a statement or a line in a block.
    steps: FxHashSet<Site>,
    generated: FxHashSet<Site>,
    /// The choices that end a value such as `Cons(a, b)`.
    constructors: FxHashSet<Site>,
    /// The push of each `fun`, by the site of the term that it pushes.
    pub(super) functions: FxHashMap<Site, Site>,
    /// The items that have a block, by `Site::item`.
    pub(super) with_blocks: FxHashSet<u32>,
}

impl Stops {
    /// `terms` are those of the items that the run can come to.
    pub(super) fn new<'a>(
        snapshot: &Snapshot,
        runner: &Runner,
        terms: impl Iterator<Item = &'a Term>,
    ) -> Stops {
        let mut stops = Stops::default();
        for term in terms {
            let Some(item) = runner.linked.item(term.site()) else { continue };
            let (file, range) = (snapshot.item_file(item), snapshot.item_range(item));
            let breaks = snapshot.text(file)[range].match_indices(['\n', '\r']);
            let mut walk = Walk {
                map: &runner.items[term.site().item as usize].map,
                start: range.start(),
                breaks: breaks.map(|(at, _)| at).collect(),
                stops: &mut stops,
                found: Vec::new(),
                lines: FxHashSet::default(),
                log: Vec::new(),
                begins_statement: true,
            };
            walk.term(term);
            let mut found = walk.found;
            let first = found.iter().find(|stop| stop.begins_line).map(|stop| stop.site);
            stops.firsts.push(first.unwrap_or(term.site()));
            found.sort_by_key(|stop| stop.head.start());
            stops.items.entry(file).or_default().push((range, found));
        }
        stops.items.values_mut().for_each(|items| items.sort_by_key(|(range, _)| range.start()));
        stops
    }

    /// The stops that start in a range of a file, from left to right.
    pub fn within(&self, file: FileId, range: TextRange) -> impl Iterator<Item = &Stop> {
        let items = self.items.get(&file).map_or(&[][..], Vec::as_slice);
        let first = items.partition_point(|(item, _)| item.end() <= range.start());
        let items = items[first..].iter().take_while(move |(item, _)| item.start() <= range.end());
        items.flat_map(|(_, stops)| stops).filter(move |stop| range.contains(stop.head.start()))
    }

    /// The stops for a breakpoint at `offset`, on a line that `line_of` gives the range of: one for
    /// each way into the line, or into the item's next line that has any.
    pub fn for_line(
        &self,
        file: FileId,
        offset: TextSize,
        line_of: impl Fn(TextSize) -> TextRange,
    ) -> Vec<Stop> {
        let mut items = self.items.get(&file).into_iter().flatten();
        let Some((item, _)) = items.find(|(item, _)| item.contains(offset)) else { return vec![] };
        let entries = |range| self.within(file, range).filter(|stop| stop.begins_line);
        let first = entries(TextRange::new(offset, item.end())).next();
        first.map_or(vec![], |first| entries(line_of(first.head.start())).copied().collect())
    }

    /// The stop for a breakpoint at `offset` in `line`: the smallest there, or else the next.
    pub fn for_column(&self, file: FileId, line: TextRange, offset: TextSize) -> Option<Stop> {
        let around = self.within(file, line).filter(|stop| stop.head.contains(offset));
        let next = || self.within(file, line).find(|stop| stop.head.start() >= offset);
        around.min_by_key(|stop| stop.head.len()).or_else(next).copied()
    }

    /// The first stop of each item, after its parameters.
    pub fn firsts(&self) -> &[Site] {
        &self.firsts
    }

    pub(super) fn ends_step(&self, site: Site) -> bool {
        self.steps.contains(&site)
    }

    pub(super) fn is_constructor(&self, site: Site) -> bool {
        self.constructors.contains(&site)
    }

    pub(super) fn is_generated(&self, site: Site) -> bool {
        self.generated.contains(&site)
    }
}

/// Visits the subterms of an item in the order in which they run.
struct Walk<'a> {
    map: &'a SourceMap,
    /// Where the item is in its file.
    start: TextSize,
    /// The offsets of its line ends.
    breaks: Vec<usize>,
    stops: &'a mut Stops,
    found: Vec<Stop>,
    /// The lines that a run has been on when it comes here, and the order in which they were added.
    lines: FxHashSet<usize>,
    log: Vec<usize>,
    begins_statement: bool,
}

impl Walk<'_> {
    fn term(&mut self, term: &Term) {
        let (form, role) = (self.map.form(term.site()), self.map.role(term.site()));
        if role != Role::Written {
            self.stops.generated.insert(term.site());
        }
        if form == Some(Form::Construct) && matches!(term.kind(), Kind::Choice(_)) {
            self.stops.constructors.insert(term.site());
        }
        if let (Some(Form::Fun), Kind::Push(function, ..)) = (form, term.kind()) {
            self.stops.functions.insert(function.site(), term.site());
        }
        if form.is_some_and(|form| form != Form::Parameters) {
            self.stops.with_blocks.insert(term.site().item);
        }
        let is_stop = match term.kind() {
            Kind::Case(..) | Kind::Finally(..) | Kind::Loop(..) => false,
            Kind::Choice(_) | Kind::Var(_) | Kind::Hole => role == Role::Written,
            Kind::Pop(..) if form == Some(Form::Var) => false,
            Kind::Pop(..) => matches!(role, Role::Written | Role::Fetch),
            // What a `case` pushes of its own only serves to test a pattern.
            Kind::Push(..) => !matches!(form, Some(Form::Case | Form::Pattern)),
        };
        if is_stop {
            self.add(term, form);
        }
        deep(|| match term.kind() {
            Kind::Push(n, _, m) => {
                // A lone name or choice is shown where it is run, not where it was pushed.
                if !matches!(n.kind(), Kind::Choice(_) | Kind::Var(_)) {
                    self.branch(n, true);
                } else if self.map.role(n.site()) != Role::Written {
                    self.stops.generated.insert(n.site());
                }
                self.begins_statement |= form == Some(Form::Var);
                self.term(m);
            }
            Kind::Pop(_, _, m) => {
                self.begins_statement |= form == Some(Form::Let);
                self.term(m);
            }
            Kind::Case(m, Choice::Skip, n) => {
                self.term(m);
                self.begins_statement |= form == Some(Form::Block);
                self.term(n);
            }
            Kind::Case(m, _, n) | Kind::Finally(m, n) => {
                self.term(m);
                self.branch(n, !matches!(form, Some(Form::And | Form::Or | Form::Not)));
            }
            // Each repeat comes to the lines of the body anew.
            Kind::Loop(m, _) => {
                let around = (std::mem::take(&mut self.lines), std::mem::take(&mut self.log));
                self.branch(m, true);
                (self.lines, self.log) = around;
            }
            Kind::Choice(_) | Kind::Var(_) | Kind::Hole => {}
        });
    }

    /// Visits a subterm that may not run before what follows it.
    fn branch(&mut self, term: &Term, begins_statement: bool) {
        let (known, around) = (self.log.len(), self.begins_statement);
        self.begins_statement = begins_statement;
        self.term(term);
        self.log.drain(known..).for_each(|line| _ = self.lines.remove(&line));
        self.begins_statement = around;
    }

    fn add(&mut self, term: &Term, form: Option<Form>) {
        let (site, head) = (term.site(), self.map.head(term.site()));
        // A line's stop comes after its parameters have their values.
        let is_parameter = matches!(term.kind(), Kind::Pop(..))
            && matches!(
                form,
                Some(Form::Parameters | Form::Fun | Form::Case | Form::Try | Form::Pattern)
            );
        let line = self.breaks.partition_point(|&at| at < head.start().into());
        let begins_line = !is_parameter && self.lines.insert(line);
        self.log.extend(begins_line.then_some(line));
        if !is_parameter
            && (std::mem::take(&mut self.begins_statement) || begins_line || form.is_none())
        {
            self.stops.steps.insert(site);
        }
        self.found.push(Stop { site, head: head + self.start, begins_line });
    }
}
