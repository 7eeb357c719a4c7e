//! What is typed in the debug console, watched or hovered: an expression, a location, or input.

use fmc_analysis::run::{LONGEST_LINE, input};
use fmc_calculus::machine::StreamError;
use fmc_calculus::term::{Choice, Location, Term};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Answer, Client};
use super::control::{Phase, THREAD};
use super::launch::Session;

/// The most terms of a stack to show.
const DEEPEST: usize = 100;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evaluate {
    expression: String,
    frame_id: Option<usize>,
    context: Option<String>,
}

impl Session {
    pub fn evaluate(&mut self, request: Evaluate, client: &mut Client) -> Answer {
        let (text, frame) = (request.expression.trim(), self.frame(request.frame_id.unwrap_or(1))?);
        let is_waiting = matches!(self.phase, Phase::Reading(_));
        let reads = is_waiting || self.debugger.locations().contains(&Location::IN);
        match request.context.as_deref() {
            Some("hover") if let Some(word) = hovered(text) => self.look_up(word, frame),
            Some("repl") if is_waiting && text == "end" => {
                self.debugger.end_input();
                self.stop_waiting(client);
                Ok(line("`in` has ended".into()))
            }
            Some("repl") if reads => match input::integers(text) {
                Ok(numbers) if !numbers.is_empty() => {
                    self.debugger.add_input(&numbers)?;
                    self.stop_waiting(client);
                    Ok(line("added to `in`".into()))
                }
                Ok(_) | Err(StreamError::NotAnInteger(_)) => {
                    let reminder =
                        if is_waiting { "; the program waits for a 64-bit integer" } else { "" };
                    self.compute(text, frame).map_err(|cause| cause + reminder)
                }
                Err(ambiguous) => Err(ambiguous.to_string()),
            },
            _ => self.compute(text, frame),
        }
    }

    fn stop_waiting(&mut self, client: &mut Client) {
        if let Phase::Reading(goal) = self.phase {
            self.phase = Phase::Running(goal);
            client.event("continued", json!({ "threadId": THREAD }));
        }
    }

    /// A block expression, or a location alone.
    fn compute(&mut self, text: &str, frame: usize) -> Answer {
        let scope = self.debugger.now().scopes().nth(frame);
        let is_local = || {
            scope.is_some_and(|scope| {
                self.debugger.locals(scope).iter().any(|(name, _)| name == text)
            })
        };
        if let Some(location) = self.location(text).filter(|_| !is_local()) {
            return Ok(self.pushes(&location));
        }
        let outcome = self.debugger.evaluate(text, frame)?;
        let mut result = self.debugger.describe(&outcome);
        if outcome.assigns {
            result += " (on a copy of the memory: the run is not changed)";
        }
        let reference = match (&outcome.values[..], &outcome.choice) {
            ([value], Choice::Skip) => self.reference(value),
            _ => 0,
        };
        Ok(json!({ "result": result, "variablesReference": reference }))
    }

    /// A local, a location, or its top as `!c`. Moving the mouse must not run a definition.
    fn look_up(&mut self, word: &str, frame: usize) -> Answer {
        if let Some(value) = self.debugger.nearest_local(word, frame) {
            return Ok(self.value(&value));
        }
        let name = word.strip_prefix('!').unwrap_or(word);
        let location =
            self.location(name).ok_or(format!("`{word}` is no local or location here"))?;
        if name == word {
            return Ok(self.pushes(&location));
        }
        let top = self.debugger.stack(&location).next().ok_or(format!("`{name}` is empty"))?;
        Ok(self.value(&top))
    }

    fn location(&self, name: &str) -> Option<Location> {
        Some(Location::new(name))
            .filter(|it| !name.is_empty() && self.debugger.locations().contains(it))
    }

    fn value(&mut self, value: &Term) -> Value {
        json!({ "result": self.debugger.show(value, LONGEST_LINE), "variablesReference": self.reference(value) })
    }

    /// A location as the pushes that rebuild it.
    fn pushes(&self, location: &Location) -> Value {
        let push = |term| {
            format!("[{}]{}", self.debugger.show(&term, LONGEST_LINE / DEEPEST), location.name())
        };
        let mut pushes: Vec<_> = self.debugger.stack(location).take(DEEPEST).map(push).collect();
        pushes.extend((self.debugger.depth(location) > DEEPEST).then(|| "…".into()));
        pushes.reverse();
        line(if pushes.is_empty() { "ε".into() } else { pushes.join(".") })
    }
}

fn line(result: String) -> Value {
    json!({ "result": result, "variablesReference": 0 })
}

/// The word under the mouse, unless the text is a selected expression. Editors take a dot for a
/// member access, and so send `.f.f` for the last `f` of `<f>.f.f`.
fn hovered(text: &str) -> Option<&str> {
    let word = text.rsplit('.').find(|part| !part.is_empty())?;
    let is_in_name = |char: char| char.is_alphanumeric() || matches!(char, '_' | '\'');
    let is_word = word.trim_start_matches('!').chars().all(is_in_name);
    (is_word && !text.contains(char::is_whitespace)).then_some(word)
}
