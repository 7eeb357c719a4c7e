//! Values that no arm of a `case` matches. Such a value leaves as a choice, for any case to catch.
//!
//! The search is the usual one over a matrix of patterns (Maranget, *Warnings for pattern matching*).

use fmc_calculus::deep;
use fmc_calculus::term::Choice;
use rowan::TextSize;

use super::checker::Checker;
use super::constructors::nearest;
use super::effects::{Action, Context, Key};
use super::graph::{Fact, Facts, Node, Origin};
use super::missing::{is_named, plain_noun};
use super::patterns::Pattern;

pub(super) struct Case {
    pub origin: Origin,
    /// The end of its last arm. A `let` has none.
    pub end: Option<TextSize>,
    pub patterns: Vec<Pattern>,
    pub context: Context,
    /// The `case` that has this one in an arm.
    pub outer: Option<usize>,
    /// The effect of its function.
    pub effect: Node,
}

/// The patterns that are still to match, with `None` for those that match anything.
type Row<'a> = Vec<Option<&'a Pattern>>;

/// Values that no row matches.
pub(super) struct Gap {
    /// A pattern for each column.
    pub written: Vec<String>,
    /// The choice that they leave with. An integer may stand for all others.
    pub choice: Choice,
}

/// The search in one `case`.
struct Search<'a> {
    cases: &'a [Case],
    case: &'a Case,
    /// Its patterns that have a constructor, at any depth.
    own: Vec<&'a Pattern>,
}

impl Checker<'_> {
    pub fn check_cases(&mut self) {
        let cases = std::mem::take(&mut self.cases);
        for case in &cases {
            let (mut own, mut pending) = (Vec::new(), Vec::from_iter(&case.patterns));
            while let Some(pattern) = pending.pop() {
                own.extend(pattern.label.as_ref().map(|_| pattern));
                pending.extend(&pattern.fields);
            }
            let rows = case.patterns.iter().map(|pattern| vec![refutable(pattern)]).collect();
            let gaps = self.gaps(&Search { cases: &cases, case, own }, rows);
            self.report_gaps(case, gaps);
        }
    }

    fn gaps(&mut self, search: &Search, rows: Vec<Row>) -> Vec<Gap> {
        let width = rows.first().map_or(0, Vec::len);
        let is_covered = rows.iter().any(|row| row.iter().all(Option::is_none));
        if rows.is_empty() || is_covered || !self.graph.spend(rows.len() * width) {
            return Vec::new();
        }
        let (mut headed, mut others) = (Vec::new(), Vec::new());
        for (at, row) in rows.iter().enumerate() {
            match row[0] {
                Some(head) => headed.push((head, at)),
                None => others.push(at),
            }
        }
        headed.sort_by_key(|(head, _)| &head.label);
        let (mut heads, mut found) = (Vec::new(), Vec::new());
        for alike in headed.chunk_by(|one, other| one.0.label == other.0.label) {
            let (head, count) = (alike[0].0, alike[0].0.fields.len());
            heads.push(head);
            let mut matching =
                Vec::from_iter(alike.iter().map(|it| it.1).chain(others.iter().copied()));
            matching.sort_unstable();
            self.graph.spend(matching.len());
            let specialised = matching.into_iter().map(|at| {
                let fields = rows[at][0].map_or(&[][..], |pattern| &pattern.fields);
                let fields = (0..count).map(|index| fields.get(index).and_then(refutable));
                fields.chain(rows[at][1..].iter().copied()).collect()
            });
            for mut gap in deep(|| self.gaps(search, specialised.collect())) {
                let fields = Vec::from_iter(gap.written.drain(..count));
                gap.written
                    .insert(0, applied(head.label.as_ref().unwrap_or(&Choice::Skip), &fields));
                found.push(gap);
            }
        }
        let rest = Vec::from_iter(others.into_iter().map(|at| rows[at][1..].to_vec()));
        let absent = self.absent(search, &heads, rest.is_empty());
        if rest.is_empty() {
            found.extend(absent.into_iter().map(|(choice, written)| {
                let others = std::iter::repeat_n("_".into(), width - 1);
                Gap { written: [written].into_iter().chain(others).collect(), choice }
            }));
        } else if heads.is_empty() || !absent.is_empty() {
            for mut gap in deep(|| self.gaps(search, rest)) {
                gap.written.insert(0, absent.first().map_or("_".into(), |it| it.1.clone()));
                found.push(gap);
            }
        }
        self.graph.spend(found.len() * width);
        found
    }

    /// What the value that meets `heads` is known to be besides, each with a pattern for it.
    fn absent(
        &mut self,
        search: &Search,
        heads: &[&Pattern],
        is_last: bool,
    ) -> Vec<(Choice, String)> {
        let Some(&&Pattern { value, origin, .. }) = heads.first() else { return Vec::new() };
        let labels = Vec::from_iter(heads.iter().filter_map(|head| head.label.clone()));
        let (declared, facts) =
            (self.constructors(origin.item), Facts::from(self.graph.facts(value)));
        let mut known = self.known_labels(search, value, &labels, &facts);
        known.retain(|label| labels.binary_search(label).is_err());
        if labels.iter().all(is_named) {
            known.retain(is_named);
            let plain = facts.iter().find_map(|(fact, from)| Some((plain_noun(fact)?, *from)));
            plain.inspect(|&(noun, from)| self.not_data(search.case.origin, noun, from));
        }
        if is_last {
            let mut all = Vec::from_iter(labels.iter().chain(&known).cloned());
            all.sort();
            self.graph.add(value, Fact::Examined(all.into()), search.case.origin);
        }
        let made = |label: &Choice| {
            facts.iter().find_map(|(fact, origin)| match fact {
                Fact::Made(it, count) if it == label => Some((*count, *origin)),
                _ => None,
            })
        };
        let mut absent = Vec::new();
        for label in known {
            if self.misspellings.contains(&label) || !self.graph.spend(facts.len() + labels.len()) {
                continue;
            }
            let (near, made) = (nearest(&label, &labels), made(&label));
            let arm = heads.iter().find(|head| near.is_some() && head.label.as_ref() == near);
            match (near.zip(arm), made) {
                (Some((near, _)), Some((_, at)))
                    if at.is_written() && !declared.is_declared(&label) =>
                {
                    self.misspelt(&label, at, near);
                }
                (Some((near, arm)), _) if !declared.is_declared(near) => {
                    self.misspelt(near, arm.origin, &label);
                }
                _ => {
                    let count = declared.variants(&label).first().map(|it| it.fields.len());
                    let fields = vec!["_".into(); count.or(made.map(|it| it.0)).unwrap_or(0)];
                    absent.push((label.clone(), applied(&label, &fields)));
                }
            }
        }
        let is_any_int = facts.iter().any(|(fact, _)| matches!(fact, Fact::Int | Fact::Operand));
        if is_any_int && labels.iter().all(|label| matches!(label, Choice::Int(_))) {
            let other = (0..).map(Choice::Int).find(|it| labels.binary_search(it).is_err());
            let is_taken = |it: &(Choice, _)| self.is_captured(search.case, &it.0);
            absent.retain(is_taken);
            absent.extend(other.map(|other| (other, "_".into())));
        }
        absent
    }

    /// The choices that a value can be: by where it comes from, and by the type that has its arms.
    fn known_labels(
        &self,
        search: &Search,
        value: Node,
        labels: &[Choice],
        facts: &Facts,
    ) -> Vec<Choice> {
        let (mut known, mut has_signature) = (Vec::new(), false);
        for (fact, _) in facts {
            match fact {
                Fact::Made(label, _) => known.push(label.clone()),
                Fact::Declared(labels) => {
                    known.extend(labels.iter().cloned());
                    has_signature = true;
                }
                _ => {}
            }
        }
        self.graph.spend(search.own.len());
        let own =
            search.own.iter().filter(|it| self.graph.find(it.value) == self.graph.find(value));
        known.extend(own.filter_map(|pattern| pattern.label.clone()));
        let declared = self.constructors(search.case.origin.item);
        let (spelt, strays): (Vec<_>, Vec<_>) =
            labels.iter().cloned().partition(|label| declared.is_declared(label));
        let is_slip =
            |all: &[Choice], stray| nearest(stray, all).is_some_and(|it| !labels.contains(it));
        match declared.completion(&spelt) {
            _ if has_signature => {}
            Some(all) if strays.iter().all(|stray| is_slip(&all, stray)) => known.extend(all),
            // A `case` around this one, with some of the same arms, is taken to be of the same type.
            _ => {
                let outer = std::iter::successors(search.case.outer, |&at| search.cases[at].outer);
                for patterns in outer.map(|at| &search.cases[at].patterns) {
                    let theirs = || patterns.iter().filter_map(|pattern| pattern.label.as_ref());
                    self.graph.spend(patterns.len());
                    if theirs().any(|label| labels.binary_search(label).is_ok()) {
                        known.extend(
                            theirs().filter(|it| self.is_captured(search.case, it)).cloned(),
                        );
                    }
                }
            }
        }
        known.sort();
        known.dedup();
        known
    }

    fn is_captured(&self, case: &Case, choice: &Choice) -> bool {
        let frame = self.first_frame(case.context, &Key::Choice(choice.clone()));
        frame.is_some_and(|frame| matches!(frame.action, Action::Capture(_)))
    }
}

fn refutable(pattern: &Pattern) -> Option<&Pattern> {
    pattern.label.as_ref().map(|_| pattern)
}

fn applied(label: &Choice, fields: &[String]) -> String {
    if fields.is_empty() { label.to_string() } else { format!("{label}({})", fields.join(", ")) }
}
