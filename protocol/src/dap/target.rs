//! What one breakpoint asks for, and where in the program that is.

use std::path::{Path, PathBuf};

use fmc_analysis::run::debug::{Breakpoint, Breakpoints, Trigger};
use fmc_analysis::{TextRange, TextSize};
use fmc_calculus::term::{Choice, Site};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Client;
use super::launch::Session;
use crate::text::{Place, Text, Unit};

#[derive(Clone, Copy, Deserialize)]
pub struct Position {
    pub line: u32,
    pub column: Option<u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Options {
    condition: Option<String>,
    hit_condition: Option<String>,
    log_message: Option<String>,
}

pub enum Target {
    Place {
        path: PathBuf,
        at: Position,
        options: Options,
        /// Whether the file had changed since the launch.
        is_stale: bool,
    },
    /// A definition or a choice.
    Name(String, Options),
    /// Choices between commas or spaces. With none, any choice.
    Raised(String),
    Uncaught,
}

impl Target {
    /// The protocol's `Breakpoint`. Some clients match answers by line, and need it even here.
    pub fn unverified(&self, id: u32, reason: &str) -> Value {
        let mut answer = json!({ "id": id, "verified": false, "reason": reason });
        if let Target::Place { at, .. } = self {
            answer["line"] = json!(at.line);
            at.column.inspect(|column| answer["column"] = json!(column));
        }
        answer
    }

    /// Adds this to `all`, and gives the place to show for it.
    pub fn bind(
        &self,
        id: u32,
        all: &mut Breakpoints,
        session: &Session,
        client: &Client,
    ) -> Result<Value, String> {
        let ((trigger, place), options) = match self {
            Target::Place { path, is_stale: true, .. } if session.sources.file(path).is_some() => {
                return Err(
                    "The file has changed since the launch: restart to debug its new text".into()
                );
            }
            Target::Place { path, at, options, .. } => {
                (at_place(path, *at, session, client)?, options)
            }
            Target::Name(name, options) => (on_name(name.trim(), session, client)?, options),
            Target::Raised(list) => {
                let words = words(list);
                all.raised |= words.is_empty();
                for word in words {
                    let advice = "a choice is `*`, a capitalised name, an integer or quoted text";
                    all.choices
                        .insert(choice(word).ok_or(format!("`{word}` is no choice: {advice}"))?);
                }
                return Ok(json!({}));
            }
            Target::Uncaught => {
                all.uncaught = true;
                return Ok(json!({}));
            }
        };
        // Clients send an empty text for an option that has been cleared.
        let given = |option: &Option<String>| {
            option.as_deref().map(str::trim).filter(|it| !it.is_empty()).map(String::from)
        };
        let mut breakpoint = Breakpoint {
            trigger,
            condition: given(&options.condition),
            hit_condition: given(&options.hit_condition).map(|text| text.parse()).transpose()?,
            message: given(&options.log_message),
        };
        session.debugger.verify(&mut breakpoint)?;
        all.list.push((id, breakpoint));
        Ok(place)
    }
}

fn at_place(
    path: &Path,
    at: Position,
    session: &Session,
    client: &Client,
) -> Result<(Trigger, Value), String> {
    let file = session.sources.file(path).ok_or("The program does not import this file")?;
    let (text, stops) = (session.sources.text(file), session.debugger.stops());
    let start = client.offset(text, at.line, None);
    let exact = at.column.and_then(|column| {
        stops.for_column(file, line_at(text, start), client.offset(text, at.line, Some(column)))
    });
    let on_line = || stops.for_line(file, start, |offset| line_at(text, offset));
    let found = exact.map_or_else(on_line, |stop| vec![stop]);
    let mut place = client.span(text, found.first().ok_or("The entry runs no code here")?.head);
    if exact.is_none() {
        place = json!({ "line": place["line"] });
    }
    Ok((Trigger::Sites(found.iter().map(|stop| stop.site).collect()), place))
}

fn on_name(name: &str, session: &Session, client: &Client) -> Result<(Trigger, Value), String> {
    if let Some(choice) = choice(name) {
        return Ok((Trigger::Choice(choice), json!({})));
    }
    let linked = &session.debugger.runner().linked;
    let is_named = |site: &Site| linked.name(*site).is_some_and(|it| it == name);
    let sites: Vec<_> =
        session.debugger.stops().firsts().iter().copied().filter(is_named).collect();
    let place =
        session.place(*sites.first().ok_or(format!("The entry never calls `{name}`"))?, client);
    Ok((Trigger::Sites(sites), place))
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
