//! The state of the machine as frames, scopes and variables.
//!
//! Frame 1 is the term, and each later frame a continuation. A variables reference counts through
//! the machine's own scope, the locations, and then the locals of each frame. The
//! references of values that have parts come far above those.

use fmc_calculus::term::{Choice, Site, Term};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Answer, Client};
use super::control::Phase;
use super::launch::Session;

/// The most characters of a variable's value.
const VALUE: usize = 400;

const MACHINE: usize = 1;
const FIRST_LOCATION: usize = 2;
const FIRST_VALUE: usize = 1 << 30;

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

/// How many items a client asks for. No count, or 0, means all.
fn how_many(count: Option<usize>) -> usize {
    count.filter(|&count| count > 0).unwrap_or(usize::MAX)
}

impl Session {
    pub fn stack_trace(&self, wanted: StackTrace, client: &Client) -> Answer {
        let (state, start) = (&self.debugger.now().state, wanted.start_frame.unwrap_or(0));
        // While the program waits for input, the next keys must not replace any source.
        let is_reading = matches!(self.phase, Phase::Reading(_));
        let frames = self.debugger.frames(start).take(how_many(wanted.levels)).enumerate();
        let frames = frames.map(|(index, shown)| {
            let mut frame = self.place(shown.site, client);
            // A finished run is at the end of the entry, wherever its last `*` was written.
            if state.exit() == Some(&Choice::Skip) {
                frame = self.place(self.debugger.runner().entry().site(), client);
                (frame["line"], frame["column"]) =
                    (frame["endLine"].clone(), frame["endColumn"].clone());
            }
            if let Some(fields) = frame.as_object_mut().filter(|it| it.contains_key("source")) {
                let mut subterm = fields.clone();
                subterm.remove("source");
                fields.insert("subterm".into(), subterm.into());
                if client.selects_frames() {
                    fields.retain(|name, _| !name.starts_with("end"));
                } else if is_reading {
                    (frame["endLine"], frame["endColumn"]) =
                        (frame["line"].clone(), frame["column"].clone());
                }
            }
            (frame["id"], frame["name"]) = (json!(start + index + 1), json!(shown.name));
            frame
        });
        let frames: Vec<_> = frames.collect();
        Ok(json!({ "stackFrames": frames, "totalFrames": state.continuations.len() + 1 }))
    }

    /// The source and span of a subterm.
    pub fn place(&self, site: Site, client: &Client) -> Value {
        let Some(place) = self.debugger.runner().locate(site) else {
            return json!({ "line": 0, "column": 0 });
        };
        let mut span = client.span(self.sources.text(place.file), place.range);
        span["source"] = self.sources.source(place.file);
        span
    }

    /// The index of the frame that has this id.
    pub fn frame(&self, id: usize) -> Result<usize, String> {
        let last = self.debugger.now().state.continuations.len();
        id.checked_sub(1).filter(|&index| index <= last).ok_or(format!("there is no frame {id}"))
    }

    pub fn scopes(&self, Scopes { frame_id }: Scopes) -> Answer {
        let (frame, locations) = (self.frame(frame_id)?, self.debugger.locations());
        let scope = |name: &str, reference: usize| json!({ "name": name, "variablesReference": reference, "expensive": false });
        let mut locals = scope("Locals", FIRST_LOCATION + locations.len() + frame);
        locals["presentationHint"] = json!("locals");
        let stacks = locations.iter().zip(FIRST_LOCATION..).map(|(a, reference)| {
            let mut stack = scope(if a.is_main() { "Main stack" } else { a.name() }, reference);
            stack["indexedVariables"] = json!(self.debugger.depth(a));
            stack
        });
        // Clients open the first scope, and it is the stacks that people come to watch.
        let mut scopes: Vec<_> = stacks.collect();
        scopes.extend([locals, scope("Machine", MACHINE)]);
        Ok(json!({ "scopes": scopes }))
    }

    /// The reference by which the client can ask for the parts of a value, or 0 if it has none.
    pub fn reference(&mut self, value: &Term) -> usize {
        if self.debugger.parts(value).is_empty() {
            return 0;
        }
        self.expandable.push(value.clone());
        FIRST_VALUE + self.expandable.len() - 1
    }

    pub fn variables(&mut self, wanted: Variables) -> Answer {
        let variable = |name: &str, value: String, reference: usize| json!({ "name": name, "value": value, "variablesReference": reference });
        if wanted.variables_reference == MACHINE {
            let now = self.debugger.now();
            let variables = [
                variable("term", now.state.term.abridged(VALUE), 0),
                variable("transitions", now.transitions.to_string(), 0),
                variable("last transition", now.latest.map_or("none", |it| it.name()).into(), 0),
            ];
            return Ok(json!({ "variables": variables }));
        }
        let reference = wanted.variables_reference;
        let values = self.values(wanted).ok_or(format!("there are no variables {reference}"))?;
        let variables = values.iter().map(|(name, value)| {
            variable(name, self.debugger.show(value, VALUE), self.reference(value))
        });
        Ok(json!({ "variables": variables.collect::<Vec<_>>() }))
    }

    /// The terms at a location, the locals of a frame, or the parts of a value.
    fn values(&self, wanted: Variables) -> Option<Vec<(String, Term)>> {
        let (start, count) = (wanted.start.unwrap_or(0), how_many(wanted.count));
        let (debugger, locations) = (&self.debugger, self.debugger.locations());
        let index = wanted.variables_reference.checked_sub(FIRST_LOCATION)?;
        let named =
            match (locations.get(index), wanted.variables_reference.checked_sub(FIRST_VALUE)) {
                (Some(_), _) if wanted.filter.as_deref() == Some("named") => Vec::new(),
                (Some(location), _) => {
                    let terms = debugger.stack(location).enumerate().skip(start).take(count);
                    let name =
                        |depth| if depth == 0 { "top".into() } else { format!("top-{depth}") };
                    return Some(terms.map(|(depth, term)| (name(depth), term)).collect());
                }
                (None, Some(value)) => debugger.parts(self.expandable.get(value)?),
                (None, None) => {
                    debugger.locals(debugger.now().scopes().nth(index - locations.len())?)
                }
            };
        let page = named.into_iter().skip(start).take(count);
        Some(page.map(|(name, value)| (name.into(), value)).collect())
    }
}
