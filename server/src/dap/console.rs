//! What is typed in the debug console, watched or hovered: a name to look up, or input.

use fmc_calculus::term::Location;
use serde::Deserialize;
use serde_json::json;

use super::control::{LONGEST, Phase, THREAD};
use super::launch::{Session, integers};
use super::protocol::{Answer, Client};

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
        let text = request.expression.trim();
        let is_typed = request.context.as_deref() == Some("repl");
        let result = match integers(text) {
            Ok(input) if is_typed && !input.is_empty() => {
                self.debugger.add_input(&input);
                if let Phase::Reading(_, goal) = self.phase {
                    self.phase = Phase::Running(goal);
                    client.event("continued", json!({ "threadId": THREAD }));
                }
                "added to `in`".into()
            }
            _ => self.look_up(text, request.frame_id.unwrap_or(1))?,
        };
        Ok(json!({ "result": result, "variablesReference": 0 }))
    }

    /// A local, the top of a location as `!c`, or a location as the pushes that rebuild it.
    fn look_up(&self, text: &str, frame: usize) -> Result<String, String> {
        let locals = self.debugger.locals(self.scope(frame)?);
        if let Some((_, value)) = locals.iter().find(|(name, _)| name == text) {
            return Ok(value.abridged(LONGEST));
        }
        let name = text.strip_prefix('!').unwrap_or(text);
        let location = Location::new(name);
        if name.is_empty() || !self.locations.contains(&location) {
            return Err(format!(
                "`{text}` is no local or location here; integers typed in the console go to `in`"
            ));
        }
        let mut stack = self.stack(&location);
        if name != text {
            let top = stack.next().ok_or(format!("`{name}` is empty"))?;
            return Ok(top.abridged(LONGEST));
        }
        let push = |term: String| format!("[{term}]{}", location.name());
        let mut pushes: Vec<_> =
            stack.take(DEEPEST).map(|term| push(term.abridged(LONGEST / DEEPEST))).collect();
        pushes.extend((self.depth(&location) > DEEPEST).then(|| "…".into()));
        pushes.reverse();
        Ok(if pushes.is_empty() { "ε".into() } else { pushes.join(".") })
    }
}
