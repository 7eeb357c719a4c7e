//! The state of the machine as frames, scopes and variables.
//!
//! Frame 1 is the term, and each later frame a continuation. A variables reference counts through
//! the machine's own scope, the locations, and then the locals of each frame.

use fmc_analysis::run::debug::Scope;
use fmc_calculus::term::{Choice, Location, Site, Term};
use serde::Deserialize;
use serde_json::{Value, json};

use super::launch::Session;
use super::protocol::{Answer, Client};

/// The most frames or variables in one answer.
const PAGE: usize = 1000;
/// The most characters of a term in a frame's name, and in a variable's value.
const NAME: usize = 80;
const VALUE: usize = 400;

const MACHINE: usize = 1;
const FIRST_LOCATION: usize = 2;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackTrace {
    start_frame: Option<usize>,
    levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scopes {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Variables {
    variables_reference: usize,
    filter: Option<String>,
    start: Option<usize>,
    count: Option<usize>,
}

/// The part that a client asks for. A count of 0 means all.
fn page<T>(
    items: impl Iterator<Item = T>,
    start: Option<usize>,
    count: Option<usize>,
) -> impl Iterator<Item = T> {
    items.skip(start.unwrap_or(0)).take(count.filter(|&count| count > 0).unwrap_or(PAGE))
}

impl Session {
    pub fn stack_trace(&self, wanted: StackTrace, client: &Client) -> Answer {
        let (now, continuations) = (self.debugger.now(), &self.debugger.now().state.continuations);
        let all = [None].into_iter().chain(continuations.iter().map(Some)).zip(1..);
        let frames = page(all, wanted.start_frame, wanted.levels).map(|(continuation, id)| {
            let (site, name) = match continuation {
                None => (now.here, now.state.term.abridged(NAME)),
                Some(waiting) => (self.debugger.arm(waiting.site()), waiting.abridged(NAME)),
            };
            let mut frame = self.place(site, client);
            // A finished run is at the end of the entry, wherever its last `*` was written.
            if now.state.exit() == Some(&Choice::Skip) {
                frame = self.place(self.loaded.runner.entry().site(), client);
                (frame["line"], frame["column"]) =
                    (frame["endLine"].clone(), frame["endColumn"].clone());
            }
            (frame["id"], frame["name"]) = (json!(id), json!(name));
            frame
        });
        let frames: Vec<_> = frames.collect();
        Ok(json!({ "stackFrames": frames, "totalFrames": continuations.len() + 1 }))
    }

    /// The source and span of a subterm.
    pub fn place(&self, site: Site, client: &Client) -> Value {
        let Some(place) = self.loaded.runner.locate(site) else {
            return json!({ "line": 0, "column": 0 });
        };
        let mut span = client.span(&self.loaded.sources.text(place.file), place.range);
        span["source"] = self.source(place.file);
        span
    }

    pub fn scope(&self, frame: usize) -> Result<&Scope, String> {
        let now = self.debugger.now();
        let mut scopes = [&now.scope].into_iter().chain(&now.waiting);
        let scope = frame.checked_sub(1).and_then(|index| scopes.nth(index));
        scope.ok_or(format!("there is no frame {frame}"))
    }

    pub fn scopes(&self, Scopes { frame_id }: Scopes) -> Answer {
        self.scope(frame_id)?;
        let scope = |name: &str, reference: usize| json!({ "name": name, "variablesReference": reference, "expensive": false });
        let mut locals = scope("Locals", FIRST_LOCATION + self.locations.len() + frame_id);
        locals["presentationHint"] = json!("locals");
        let stacks = self.locations.iter().zip(FIRST_LOCATION..).map(|(a, reference)| {
            let mut stack = scope(if a.is_main() { "Main stack" } else { a.name() }, reference);
            stack["indexedVariables"] = json!(self.depth(a));
            stack
        });
        // Clients open the first scope, and it is the stacks that people come to watch.
        let mut scopes: Vec<_> = stacks.collect();
        scopes.extend([locals, scope("Machine", MACHINE)]);
        Ok(json!({ "scopes": scopes }))
    }

    pub fn depth(&self, location: &Location) -> usize {
        match *location == Location::IN {
            true => self.debugger.unread().len(),
            false => self.debugger.now().state.memory.depth(location),
        }
    }

    /// The terms at a location, top first.
    pub fn stack<'a>(&'a self, location: &'a Location) -> impl Iterator<Item = Term> + 'a {
        let unread = self.debugger.unread().iter().filter(move |_| *location == Location::IN);
        let stacked = self.debugger.now().state.memory.stack(location).cloned();
        unread.map(|&number| Term::int(number)).chain(stacked)
    }

    pub fn variables(&self, wanted: Variables) -> Answer {
        let variable = |name: &str, value: String| json!({ "name": name, "value": value, "variablesReference": 0 });
        let (now, reference) = (self.debugger.now(), wanted.variables_reference);
        let index = reference.checked_sub(FIRST_LOCATION);
        let variables: Vec<_> = match index.map(|index| (index, self.locations.get(index))) {
            Some((_, Some(_))) if wanted.filter.as_deref() == Some("named") => Vec::new(),
            Some((_, Some(location))) => {
                let terms = page(self.stack(location).enumerate(), wanted.start, wanted.count);
                let name = |depth| if depth == 0 { "top".into() } else { format!("top-{depth}") };
                terms.map(|(depth, term)| variable(&name(depth), term.abridged(VALUE))).collect()
            }
            Some((index, None)) => {
                let locals = self.debugger.locals(self.scope(index - self.locations.len())?);
                let locals = page(locals.iter(), wanted.start, wanted.count);
                locals.map(|(name, value)| variable(name, value.abridged(VALUE))).collect()
            }
            None if reference == MACHINE => vec![
                variable("term", now.state.term.abridged(VALUE)),
                variable("transitions", now.transitions.to_string()),
                variable("last transition", now.latest.map_or("none", |it| it.name()).into()),
            ],
            None => return Err(format!("there are no variables {reference}")),
        };
        Ok(json!({ "variables": variables }))
    }
}
