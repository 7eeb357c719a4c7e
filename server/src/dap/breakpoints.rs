//! Breakpoints as the client sets them, before or after the launch, and where they bind.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fmc_analysis::run::debug::{Breakpoints, Stop};
use fmc_analysis::{TextRange, TextSize};
use fmc_calculus::term::{Choice, Site};
use serde::Deserialize;
use serde_json::{Value, json};

use super::launch::Session;
use super::protocol::Client;
use crate::text::{Place, Text, Unit};

#[derive(Deserialize)]
struct Source {
    #[serde(default)]
    path: PathBuf,
}

#[derive(Clone, Copy, Deserialize)]
struct Position {
    line: u32,
    column: Option<u32>,
}

#[derive(Deserialize)]
pub struct InSource {
    source: Source,
    #[serde(default)]
    breakpoints: Vec<Position>,
}

#[derive(Deserialize)]
pub struct OnNames {
    breakpoints: Vec<Named>,
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct OnChoices {
    #[serde(default)]
    filters: Vec<String>,
    #[serde(default)]
    filter_options: Vec<Filter>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Filter {
    filter_id: String,
    condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Locations {
    source: Source,
    #[serde(flatten)]
    start: Position,
    end_line: Option<u32>,
    end_column: Option<u32>,
}

/// Each request replaces one group.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Source(PathBuf),
    Names,
    Choices,
}

enum Target {
    Place(PathBuf, Position),
    /// A definition or a choice.
    Name(String),
    /// Choices between commas or spaces. With none, any choice.
    Raised(String),
    Uncaught,
}

#[derive(Default)]
pub struct Wanted {
    groups: BTreeMap<Group, Vec<(u32, Target)>>,
    last_id: u32,
}

impl Wanted {
    pub fn set_in_source(
        &mut self,
        set: InSource,
        session: Option<&mut Session>,
        client: &Client,
    ) -> Value {
        let path = set.source.path;
        let targets = set.breakpoints.iter().map(|&at| Target::Place(path.clone(), at));
        self.set(Group::Source(path.clone()), targets, session, client)
    }

    pub fn set_on_names(
        &mut self,
        set: OnNames,
        session: Option<&mut Session>,
        client: &Client,
    ) -> Value {
        let targets = set.breakpoints.into_iter().map(|named| Target::Name(named.name));
        self.set(Group::Names, targets, session, client)
    }

    pub fn set_on_choices(
        &mut self,
        set: OnChoices,
        session: Option<&mut Session>,
        client: &Client,
    ) -> Value {
        let plain = set.filters.into_iter().map(|filter_id| Filter { filter_id, condition: None });
        let targets = plain.chain(set.filter_options).map(|filter| match &*filter.filter_id {
            "raised" => Target::Raised(filter.condition.unwrap_or_default()),
            "uncaught" => Target::Uncaught,
            // For clients that cannot give a filter a condition.
            _ => Target::Raised(filter.filter_id),
        });
        self.set(Group::Choices, targets, session, client)
    }

    fn set(
        &mut self,
        group: Group,
        targets: impl Iterator<Item = Target>,
        session: Option<&mut Session>,
        client: &Client,
    ) -> Value {
        let targets: Vec<_> = (self.last_id + 1..).zip(targets).collect();
        self.last_id += targets.len() as u32;
        let ids: Vec<_> = targets.iter().map(|&(id, _)| id).collect();
        self.groups.insert(group, targets);
        let mut bound = session.map(|session| self.bind(session, client)).unwrap_or_default();
        let pending = |id| json!({ "id": id, "verified": false, "reason": "pending" });
        let answers = ids.into_iter().map(|id| bound.remove(&id).unwrap_or_else(|| pending(id)));
        json!({ "breakpoints": answers.collect::<Vec<_>>() })
    }

    /// Binds the breakpoints that came before the launch.
    pub fn bind_all(&self, session: &mut Session, client: &mut Client) {
        for breakpoint in self.bind(session, client).into_values() {
            client.event("breakpoint", json!({ "reason": "changed", "breakpoint": breakpoint }));
        }
    }

    /// Gives the debugger all breakpoints, and tells by their numbers what became of them.
    fn bind(&self, session: &mut Session, client: &Client) -> BTreeMap<u32, Value> {
        let mut all = Breakpoints::default();
        let answers = self.groups.values().flatten().map(|(id, target)| {
            let mut answer = match target.bind(&mut all, session, client) {
                Ok((sites, mut answer)) => {
                    sites.into_iter().for_each(|site| all.sites.entry(site).or_default().push(*id));
                    answer["verified"] = json!(true);
                    answer
                }
                Err(message) => {
                    json!({ "verified": false, "reason": "failed", "message": message })
                }
            };
            answer["id"] = json!(id);
            (*id, answer)
        });
        let answers = answers.collect();
        if session.is_debugging {
            session.debugger.breakpoints = all;
        }
        answers
    }
}

impl Target {
    /// Adds its choices to `all`, and gives its sites and the place to show for it.
    fn bind(
        &self,
        all: &mut Breakpoints,
        session: &Session,
        client: &Client,
    ) -> Result<(Vec<Site>, Value), String> {
        let stops = &session.debugger.stops;
        match self {
            Target::Place(path, at) => {
                let file = session.file(path).ok_or("The program does not import this file")?;
                let text = session.loaded.sources.text(file);
                let start = client.offset(&text, at.line, None);
                let exact = at.column.and_then(|column| {
                    let offset = client.offset(&text, at.line, Some(column));
                    stops.for_column(file, line_at(&text, start), offset)
                });
                let on_line = || stops.for_line(file, start, |offset| line_at(&text, offset));
                let found = exact.map_or_else(on_line, |stop| vec![stop]);
                let first = found.first().ok_or("The entry runs no code here")?;
                let mut place = client.span(&text, first.head);
                if exact.is_none() {
                    place = json!({ "line": place["line"] });
                }
                return Ok((found.iter().map(|stop| stop.site).collect(), place));
            }
            Target::Name(name) if let Some(choice) = choice(name.trim()) => {
                all.choices.insert(choice);
            }
            Target::Name(name) => {
                let linked = &session.loaded.runner.linked;
                let firsts =
                    (0..linked.items().len() as u32).filter_map(|item| stops.first_of(item));
                let is_named = |site: &Site| linked.name(*site).is_some_and(|it| it == name.trim());
                let sites: Vec<_> = firsts.filter(is_named).collect();
                let first = sites.first().ok_or(format!("The entry never calls `{name}`"))?;
                let place = session.place(*first, client);
                return Ok((sites, place));
            }
            Target::Raised(list) => {
                let words = words(list);
                all.raised |= words.is_empty();
                for word in words {
                    let advice = "a choice is `*`, a capitalised name, an integer or quoted text";
                    all.choices
                        .insert(choice(word).ok_or(format!("`{word}` is no choice: {advice}"))?);
                }
            }
            Target::Uncaught => all.uncaught = true,
        }
        Ok((Vec::new(), json!({})))
    }
}

/// The places in a range where a breakpoint with a column can be.
pub fn locations(wanted: Locations, session: Option<&mut Session>, client: &Client) -> Value {
    let found = session.and_then(|session| {
        let file = session.file(&wanted.source.path)?;
        let (text, Position { line, column }) = (session.loaded.sources.text(file), wanted.start);
        let start = client.offset(&text, line, column);
        let end_column = wanted.end_column.unwrap_or(u32::MAX);
        let end = client.offset(&text, wanted.end_line.unwrap_or(line), Some(end_column));
        let range = TextRange::new(start, end.max(start));
        let mut stops: Vec<&Stop> = session.debugger.stops.within(file, range).collect();
        stops.dedup_by_key(|stop| stop.head.start());
        Some(stops.iter().map(|stop| client.span(&text, stop.head)).collect::<Vec<_>>())
    });
    json!({ "breakpoints": found.unwrap_or_default() })
}

fn line_at(text: &Text, offset: TextSize) -> TextRange {
    let line = text.place(offset, Unit::Utf8).line;
    let [start, end] = [0, u32::MAX].map(|column| text.offset(Place { line, column }, Unit::Utf8));
    TextRange::new(start, end)
}

/// Splits at the commas and spaces that are outside quotes.
fn words(list: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && (c == ',' || c.is_whitespace())
    };
    list.split(separates).filter(|word| !word.is_empty()).collect()
}

fn choice(word: &str) -> Option<Choice> {
    let quoted = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    match word.parse() {
        Ok(number) => Some(Choice::Int(number)),
        _ if word == "*" => Some(Choice::Skip),
        _ if word.starts_with(char::is_uppercase) => Some(Choice::Named(word.into())),
        _ => quoted.map(|text| Choice::Text(text.into())),
    }
}
