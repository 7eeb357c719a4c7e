//! Which configurations of a run stop it: breakpoints, with their conditions, counts and messages.

use std::collections::VecDeque;
use std::str::FromStr;

use fmc_calculus::term::{Choice, Site};
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Expression;
use super::{Configuration, Debugger, Halt, Output, Subject};

#[derive(Default)]
pub struct Breakpoints {
    /// Each with the number that the client knows it by.
    pub list: Vec<(u32, Breakpoint)>,
    /// To stop where one is raised, or run as a value.
    pub choices: FxHashSet<Choice>,
    /// Whether to stop where any choice but `*` is raised.
    pub raised: bool,
    /// Whether to stop in a final state whose choice is not `*`.
    pub uncaught: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Breakpoint {
    pub trigger: Trigger,
    /// A block expression. Only where it is true is there a hit.
    pub condition: Option<String>,
    pub hit_condition: Option<HitCondition>,
    /// To write in place of stopping, with the value of each `{expression}` in it.
    pub message: Option<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Trigger {
    Sites(Vec<Site>),
    /// Where it is raised, or run as a value.
    Choice(Choice),
}

/// Which hits count, by their numbers from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum HitCondition {
    /// Both ends included.
    Between(u64, u64),
    Every(u64),
}

impl FromStr for HitCondition {
    type Err = String;

    fn from_str(text: &str) -> Result<HitCondition, String> {
        let (sign, digits) =
            text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        Ok(match (sign.trim(), digits.parse::<u64>()) {
            ("" | "=" | "==", Ok(n @ 1..)) => HitCondition::Between(n, n),
            (">=", Ok(n)) => HitCondition::Between(n, u64::MAX),
            (">", Ok(n)) => HitCondition::Between(n.saturating_add(1), u64::MAX),
            ("<=", Ok(n @ 1..)) => HitCondition::Between(1, n),
            ("<", Ok(n @ 2..)) => HitCondition::Between(1, n - 1),
            ("%", Ok(n @ 1..)) => HitCondition::Every(n),
            _ => {
                return Err(format!(
                    "`{text}` is no hit count: write `3`, `>= 3`, `< 3` or `% 3`, counting from 1"
                ));
            }
        })
    }
}

impl HitCondition {
    fn holds(self, hit: u64) -> bool {
        match self {
            HitCondition::Between(first, last) => (first..=last).contains(&hit),
            HitCondition::Every(period) => hit.is_multiple_of(period),
        }
    }
}

/// The times at which a breakpoint was hit. They give a hit the same number in a replay.
#[derive(Default)]
struct Hits {
    times: VecDeque<u64>,
    /// How many were before the oldest configuration that is kept.
    forgotten: u64,
}

impl Hits {
    /// Whether the hit is a new one.
    fn record(&mut self, time: u64, oldest: u64) -> bool {
        if self.times.back().is_some_and(|&latest| latest >= time) {
            return false;
        }
        let old = self.times.partition_point(|&time| time < oldest);
        self.forgotten += self.times.drain(..old).len() as u64;
        self.times.push_back(time);
        true
    }

    /// `None` for a configuration before the breakpoint was first hit, which was not counted.
    fn number(&self, time: u64) -> Option<u64> {
        Some(self.forgotten + self.times.binary_search(&time).ok()? as u64 + 1)
    }
}

/// The expressions of a breakpoint, read in the scope of one site.
struct Compiled {
    condition: Option<Expression>,
    /// Text, each piece with the expression that follows it.
    message: Vec<(String, Option<Expression>)>,
}

struct Watched {
    id: u32,
    breakpoint: Breakpoint,
    compiled: FxHashMap<Site, Result<Compiled, String>>,
    hits: Hits,
}

/// The breakpoints of a run, with what the run has done to them.
#[derive(Default)]
pub(super) struct Armed {
    /// Its list has moved to `watched`.
    filters: Breakpoints,
    watched: Vec<Watched>,
    /// Indices into `watched`.
    by_site: FxHashMap<Site, Vec<usize>>,
    by_choice: FxHashMap<Choice, Vec<usize>>,
    /// The transitions that expressions have taken, which count towards a slice.
    pub work: usize,
}

impl Debugger {
    /// Leaves out the sites where its expressions have no meaning, as the names of one arm have none
    /// in the next on the same line. Fails if that is all of them.
    pub fn verify(&self, breakpoint: &mut Breakpoint) -> Result<(), String> {
        let Trigger::Sites(sites) = &breakpoint.trigger else { return Ok(()) };
        let compile = |&site| breakpoint.compile(&self.subject, site).map(|_| site);
        let results: Vec<_> = sites.iter().map(compile).collect();
        let kept: Vec<_> = results.iter().flatten().copied().collect();
        match results.into_iter().next() {
            Some(Err(cause)) if kept.is_empty() => return Err(cause),
            _ => breakpoint.trigger = Trigger::Sites(kept),
        }
        Ok(())
    }

    /// Replaces all breakpoints. One that is as it was keeps its count.
    pub fn set_breakpoints(&mut self, mut breakpoints: Breakpoints) {
        let old = std::mem::take(&mut self.breakpoints).watched;
        let mut counts: FxHashMap<_, _> =
            old.into_iter().map(|it| (it.breakpoint, it.hits)).collect();
        let armed = &mut self.breakpoints;
        for (index, (id, breakpoint)) in breakpoints.list.drain(..).enumerate() {
            match &breakpoint.trigger {
                Trigger::Sites(sites) => {
                    sites
                        .iter()
                        .for_each(|&site| armed.by_site.entry(site).or_default().push(index));
                }
                Trigger::Choice(choice) => {
                    armed.by_choice.entry(choice.clone()).or_default().push(index)
                }
            }
            let hits = counts.remove(&breakpoint).unwrap_or_default();
            armed.watched.push(Watched { id, breakpoint, compiled: FxHashMap::default(), hits });
        }
        armed.filters = breakpoints;
    }
}

/// Where a run that goes forward records its hits, and writes its messages.
struct Forward<'a> {
    /// The time of the oldest configuration that is kept.
    oldest: u64,
    show: &'a mut dyn FnMut(Output),
}

impl Armed {
    pub fn arrive(
        &mut self,
        subject: &Subject,
        configuration: &Configuration,
        oldest: u64,
        show: &mut dyn FnMut(Output),
    ) -> Option<Halt> {
        self.halt(subject, configuration, Some(Forward { oldest, show }))
    }

    /// Whether a run that goes back stops at a configuration.
    pub fn revisit(&mut self, subject: &Subject, configuration: &Configuration) -> Option<Halt> {
        self.halt(subject, configuration, None)
    }

    pub fn uncaught(&self, configuration: &Configuration) -> Option<Halt> {
        let choice = configuration.state.exit().filter(|&choice| *choice != Choice::Skip)?;
        self.filters.uncaught.then(|| Halt::Uncaught(choice.clone()))
    }

    fn halt(
        &mut self,
        subject: &Subject,
        configuration: &Configuration,
        mut forward: Option<Forward>,
    ) -> Option<Halt> {
        let (stops, here) = (&subject.stops, configuration.here);
        let is_value = configuration.state.term.site() != here || stops.is_constructor(here);
        // A block raises a choice again after it has popped its cells.
        let raised = configuration.raised().filter(|_| is_value || !stops.is_generated(here));
        let at_site = self.by_site.get(&here).filter(|_| configuration.arrived);
        let at_choice = raised.and_then(|choice| self.by_choice.get(choice));

        let (mut ids, mut fault, mut stops_at_choice) = (Vec::new(), None, false);
        for &index in at_site.into_iter().chain(at_choice).flatten() {
            let watched = &mut self.watched[index];
            match watched.stops(subject, configuration, forward.as_mut(), &mut self.work) {
                Ok(false) => {}
                Ok(true) if matches!(watched.breakpoint.trigger, Trigger::Choice(_)) => {
                    stops_at_choice = true
                }
                Ok(true) => ids.push(watched.id),
                // To run on would hide the mistake.
                Err(cause) => {
                    ids.push(watched.id);
                    fault = Some(cause);
                }
            }
        }
        if !ids.is_empty() {
            return Some(Halt::Breakpoint(ids, fault));
        }
        let choice = raised?;
        let is_thrown = !is_value && *choice != Choice::Skip;
        let is_wanted = self.filters.choices.contains(choice) || (self.filters.raised && is_thrown);
        (stops_at_choice || is_wanted).then(|| Halt::Raised(choice.clone()))
    }
}

impl Watched {
    /// Whether the run stops at a configuration that triggers this breakpoint.
    fn stops(
        &mut self,
        subject: &Subject,
        configuration: &Configuration,
        mut forward: Option<&mut Forward>,
        work: &mut usize,
    ) -> Result<bool, String> {
        let Watched { breakpoint, compiled, hits, .. } = self;
        let compiled = compiled
            .entry(configuration.here)
            .or_insert_with(|| breakpoint.compile(subject, configuration.here));
        let compiled = compiled.as_ref().map_err(String::clone)?;
        let mut evaluate =
            |expression| subject.evaluate(expression, configuration, &configuration.scope, work);
        if let Some(condition) = &compiled.condition {
            let truth = evaluate(condition).and_then(|outcome| subject.truth(&outcome));
            let text = breakpoint.condition.as_deref().unwrap_or_default();
            if !truth.map_err(|cause| format!("The condition `{text}` has no answer: {cause}"))? {
                return Ok(false);
            }
        }
        let is_new = forward.as_ref().is_some_and(|it| hits.record(configuration.time, it.oldest));
        let counts = |wanted: HitCondition| {
            hits.number(configuration.time).is_some_and(|hit| wanted.holds(hit))
        };
        let is_counted = breakpoint.hit_condition.is_none_or(counts);
        if breakpoint.message.is_none() {
            return Ok(is_counted);
        }
        if let Some(forward) = forward.take().filter(|_| is_new && is_counted) {
            let mut line = String::new();
            for (text, expression) in &compiled.message {
                line += text;
                line.extend(expression.as_ref().map(|expression| match evaluate(expression) {
                    Ok(outcome) => subject.describe(&outcome),
                    Err(cause) => format!("({cause})"),
                }));
            }
            (forward.show)(Output::Logged(line));
        }
        Ok(false)
    }
}

impl Breakpoint {
    fn compile(&self, subject: &Subject, site: Site) -> Result<Compiled, String> {
        let compile = |text: &str, part| {
            subject.compile(text, site).map_err(|cause| format!("In the {part}, {cause}"))
        };
        let condition =
            self.condition.as_deref().map(|text| compile(text, "condition")).transpose()?;
        let (mut message, mut rest) = (Vec::new(), self.message.as_deref().unwrap_or_default());
        while let Some((text, after)) = rest.split_once('{') {
            let end = closing_brace(after).ok_or("In the message, a `{` is not closed")?;
            message.push((text.into(), Some(compile(&after[..end], "message")?)));
            rest = &after[end + 1..];
        }
        message.push((rest.into(), None));
        Ok(Compiled { condition, message })
    }
}

/// The offset of the `}` that ends an expression, which may have braces and quoted text of its own.
fn closing_brace(text: &str) -> Option<usize> {
    let (mut depth, mut offset) = (0, 0);
    for (_, token) in fmc_syntax::lex(text) {
        match token {
            "}" if depth == 0 => return Some(offset),
            "}" => depth -= 1,
            "{" => depth += 1,
            _ => {}
        }
        offset += token.len();
    }
    None
}
