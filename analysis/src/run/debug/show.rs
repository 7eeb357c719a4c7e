//! Frames and values in the notation that the program is written in.
//!
//! A core term is shown as the machine has it. A block is shown by its own text, since nobody wrote
//! its expansion.

use fmc_calculus::deep;
use fmc_calculus::machine::Continuation;
use fmc_calculus::term::{Choice, Kind, Name, Site, Term};
use rowan::TextRange;

use super::{Debugger, Outcome, Subject};
use crate::base::excerpt::one_line;
use crate::lower::{Form, Role};
use crate::run::{LONGEST_LINE, Located, printed_line};

/// The most characters in the name of a frame.
const NAME: usize = 80;

/// The term that runs, or a continuation.
pub struct Frame {
    /// The written subterm that runs next in it.
    pub site: Site,
    pub name: String,
}

impl Debugger {
    /// The term and then each continuation, next first, without the first `skipped` of them.
    pub fn frames(&self, skipped: usize) -> impl Iterator<Item = Frame> {
        let (now, subject) = (self.now(), &self.subject);
        let all = [None].into_iter().chain(now.state.continuations.iter().map(Some));
        all.skip(skipped).map(move |continuation| match continuation {
            None => {
                let written =
                    subject.in_block(now.here).filter(|_| now.state.exit() != Some(&Choice::Skip));
                let text = written.map(|place| subject.excerpt(place, place.range));
                let name = text.filter(|text| !text.is_empty());
                Frame {
                    site: now.here,
                    name: name.unwrap_or_else(|| now.state.term.abridged(NAME)),
                }
            }
            Some(waiting) => {
                let name = subject.waiting_text(waiting).filter(|text| !text.is_empty());
                Frame {
                    site: subject.arm(waiting.site()),
                    name: name.unwrap_or_else(|| waiting.abridged(NAME)),
                }
            }
        })
    }

    /// A value, cut to `limit` characters.
    pub fn show(&self, value: &Term, limit: usize) -> String {
        self.subject.show(value, limit)
    }

    /// What a value holds: the fields of data by their numbers, or the locals that a term keeps.
    pub fn parts(&self, value: &Term) -> Vec<(Name, Term)> {
        if let Some((_, fields)) = self.subject.data(value) {
            let numbered = fields.into_iter().zip(1..);
            return numbered
                .map(|(field, number): (_, u32)| (number.to_string().into(), field.clone()))
                .collect();
        }
        // Elsewhere they are in plain sight, having been substituted.
        let is_function = self.stops().functions.contains_key(&value.site());
        let kept = if is_function { self.subject.captured(value) } else { Vec::new() };
        kept.into_iter().map(|local| (local.name, local.value)).collect()
    }

    /// An outcome in a line.
    pub fn describe(&self, outcome: &Outcome) -> String {
        self.subject.describe(outcome)
    }
}

impl Subject {
    /// Where a site is, if its item has a block.
    fn in_block(&self, site: Site) -> Option<Located> {
        self.runner.locate(site).filter(|_| self.stops.with_blocks.contains(&site.item))
    }

    fn excerpt(&self, place: Located, range: TextRange) -> String {
        one_line(&self.snapshot.text(place.file)[range], NAME)
    }

    /// The text of what a continuation of a block will do.
    fn waiting_text(&self, waiting: &Continuation) -> Option<String> {
        let (site, arm) = (waiting.site(), self.arm(waiting.site()));
        let (whole, next) = (self.in_block(site)?, self.runner.locate(arm)?);
        let map = &self.runner.items[site.item as usize].map;
        let (case, is_written) = (self.written.get(&site)?, map.role(site) == Role::Written);
        let text = |range| self.excerpt(whole, range);
        let from_head_to = |last: Located| text(whole.head.cover_offset(last.range.end()));
        let is_labelled =
            matches!(case.kind(), Kind::Case(_, choice, _) if *choice != Choice::Skip);
        let is_leaf = self.written.get(&arm)?.children().next().is_none();
        Some(match whole.form {
            // The cell is popped when its block ends.
            Some(Form::Var) if map.role(arm) == Role::Fetch => text(whole.head),
            // The case of a declaration has the rest of the block in its range.
            Some(Form::Let | Form::Var) => {
                from_head_to(self.runner.locate(case.children().next()?.site())?)
            }
            _ if matches!(case.kind(), Kind::Finally(..)) => {
                format!("finally {}", text(next.range))
            }
            Some(Form::Try) if is_labelled && is_written => format!("catch {}", from_head_to(next)),
            Some(Form::Pattern) if is_labelled => from_head_to(next),
            Some(Form::Case) | None if is_labelled && is_written => {
                from_head_to(next).trim_start_matches("; ").into()
            }
            Some(Form::Return) if is_labelled => "return".into(),
            // An operator or a call runs after its operands, and says little without them.
            Some(form) if is_leaf && form != Form::Block && next.form == Some(form) => {
                text(whole.range)
            }
            _ => text(next.range),
        })
    }

    /// The constructor and the fields of `Cons(a, b)`, in a program that has blocks.
    fn data<'t>(&self, value: &'t Term) -> Option<(&'t Name, Vec<&'t Term>)> {
        let (mut rest, mut fields) = (value, Vec::new());
        while let Kind::Push(field, a, next) = rest.kind()
            && a.is_main()
        {
            fields.push(field);
            rest = next;
        }
        let Kind::Choice(Choice::Named(name)) = rest.kind() else { return None };
        // The first field is on top.
        fields.reverse();
        (!fields.is_empty() && !self.stops.with_blocks.is_empty()).then_some((name, fields))
    }

    fn show(&self, value: &Term, limit: usize) -> String {
        let (mut text, mut room) = (String::new(), limit + 1);
        self.write(value, &mut text, &mut room);
        if room == 0 {
            text = text.chars().take(limit - 1).chain(['…']).collect();
        }
        text
    }

    /// Stops once `room` characters are used, since a value that shares its parts may be huge.
    fn write(&self, value: &Term, text: &mut String, room: &mut usize) {
        let put = |text: &mut String, room: &mut usize, piece: &str| {
            *text += piece;
            *room = room.saturating_sub(piece.chars().count());
        };
        let function = self.stops.functions.get(&value.site());
        if *room == 0 {
            return;
        }
        if let Some(place) = function.and_then(|&push| self.runner.locate(push)) {
            put(text, room, &self.excerpt(place, place.range));
        } else if let Some((name, fields)) = self.data(value) {
            put(text, room, name);
            for (index, field) in fields.into_iter().enumerate() {
                put(text, room, if index == 0 { "(" } else { ", " });
                deep(|| self.write(field, text, room));
            }
            put(text, room, ")");
        } else {
            let piece = value.abridged(*room);
            put(text, room, &piece);
        }
    }

    pub(super) fn describe(&self, outcome: &Outcome) -> String {
        /// The most values to list.
        const MOST: usize = 100;
        let limit = LONGEST_LINE / outcome.values.len().clamp(1, MOST);
        let mut values: Vec<_> =
            outcome.values.iter().take(MOST).map(|value| self.show(value, limit)).collect();
        values.extend((outcome.values.len() > MOST).then(|| "…".into()));
        let lines: Vec<_> =
            outcome.printed.iter().map(|term| printed_line(term).trim_end().to_owned()).collect();
        let (values, printed) = (values.join(", "), lines.join(", "));
        let end = match (&outcome.choice, values.is_empty()) {
            (Choice::Skip, true) if !lines.is_empty() => return format!("prints {printed}"),
            (Choice::Skip, true) => "no value".into(),
            (Choice::Skip, false) => values,
            (choice, true) => format!("throws {choice}"),
            (choice, false) => format!("throws {choice}({values})"),
        };
        if lines.is_empty() { end } else { format!("{end}, after it prints {printed}") }
    }
}
