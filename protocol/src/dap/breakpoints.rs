//! Breakpoints as the client sets them, before or after the launch.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fmc_analysis::TextRange;
use fmc_analysis::run::debug::{Breakpoints, Stop};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Client;
use super::launch::Session;
use super::target::{Options, Position, Target};

#[derive(Deserialize)]
struct Source {
    #[serde(default)]
    #[serde(deserialize_with = "crate::uri::deserialize")]
    path: PathBuf,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct InSource {
    source: Source,
    #[serde(default)]
    breakpoints: Vec<Placed>,
    source_modified: Option<bool>,
}

#[derive(Deserialize)]
struct Placed {
    #[serde(flatten)]
    at: Position,
    #[serde(flatten)]
    options: Options,
}

#[derive(Deserialize)]
pub struct OnNames {
    breakpoints: Vec<Named>,
}

#[derive(Deserialize)]
struct Named {
    name: String,
    #[serde(flatten)]
    options: Options,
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

#[derive(Default)]
pub struct Wanted {
    groups: BTreeMap<Group, Vec<(u32, Target)>>,
    last_id: u32,
}

impl Wanted {
    pub fn set_in_source(
        &mut self,
        set: InSource,
        mut session: Option<&mut Session>,
        client: &Client,
    ) -> Value {
        let path = set.source.path;
        // The lines are those of the editor's text, which need not be the one that is running.
        let is_stale = session.as_deref_mut().is_some_and(|session| {
            session.sources.respell(&path);
            set.source_modified == Some(true) || session.sources.has_changed(&path)
        });
        let target =
            |Placed { at, options }| Target::Place { path: path.clone(), at, options, is_stale };
        let targets = set.breakpoints.into_iter().map(target);
        self.set(Group::Source(path.clone()), targets, session, client)
    }

    pub fn set_on_names(
        &mut self,
        set: OnNames,
        session: Option<&mut Session>,
        client: &Client,
    ) -> Value {
        let targets =
            set.breakpoints.into_iter().map(|named| Target::Name(named.name, named.options));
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
        self.groups.insert(group.clone(), targets);
        let mut bound = session.map(|session| self.bind(session, client)).unwrap_or_default();
        let answer = |(id, target): &(u32, Target)| {
            bound.remove(id).unwrap_or_else(|| target.unverified(*id, "pending"))
        };
        json!({ "breakpoints": self.groups[&group].iter().map(answer).collect::<Vec<_>>() })
    }

    /// Binds the breakpoints that came before the launch.
    pub fn bind_all(&self, session: &mut Session, client: &mut Client) {
        for group in self.groups.keys() {
            if let Group::Source(path) = group {
                session.sources.respell(path);
            }
        }
        for breakpoint in self.bind(session, client).into_values() {
            client.event("breakpoint", json!({ "reason": "changed", "breakpoint": breakpoint }));
        }
    }

    /// Gives the debugger all breakpoints, and tells by their numbers what became of them.
    fn bind(&self, session: &mut Session, client: &Client) -> BTreeMap<u32, Value> {
        let mut all = Breakpoints::default();
        let answers = self.groups.values().flatten().map(|(id, target)| {
            let answer = match target.bind(*id, &mut all, session, client) {
                Ok(mut place) => {
                    (place["id"], place["verified"]) = (json!(id), json!(true));
                    place
                }
                Err(message) => {
                    let mut answer = target.unverified(*id, "failed");
                    answer["message"] = json!(message);
                    answer
                }
            };
            (*id, answer)
        });
        let answers = answers.collect();
        session.has_breakpoints = !all.list.is_empty();
        if session.is_debugging {
            session.debugger.set_breakpoints(all);
        }
        answers
    }
}

/// The places in a range where a breakpoint with a column can be.
pub fn locations(wanted: Locations, session: Option<&mut Session>, client: &Client) -> Value {
    let found = session.and_then(|session| {
        let file = session.sources.file(&wanted.source.path)?;
        let (text, Position { line, column }) = (session.sources.text(file), wanted.start);
        let start = client.offset(text, line, column);
        let end_column = wanted.end_column.unwrap_or(u32::MAX);
        let end = client.offset(text, wanted.end_line.unwrap_or(line), Some(end_column));
        let range = TextRange::new(start, end.max(start));
        let mut stops: Vec<&Stop> = session.debugger.stops().within(file, range).collect();
        stops.dedup_by_key(|stop| stop.head.start());
        Some(stops.iter().map(|stop| client.span(text, stop.head)).collect::<Vec<_>>())
    });
    json!({ "breakpoints": found.unwrap_or_default() })
}
