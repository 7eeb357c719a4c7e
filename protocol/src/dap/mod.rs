//! The Debug Adapter Protocol, as functions from a message to the messages that answer it.
//!
//! A host gives each message to [`Adapter::handle`]. While [`Adapter::is_running`] and no message
//! waits, it calls [`Adapter::run_slice`]. It sends on whatever these return.

mod breakpoints;
mod client;
mod console;
mod control;
mod inspect;
mod launch;
mod target;

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use self::breakpoints::Wanted;
use self::client::{Answer, Client, Request, parse};
use self::launch::Session;
use crate::files::Files;

pub struct Adapter {
    files: Arc<dyn Files>,
    /// What a relative path starts from.
    folder: PathBuf,
    client: Client,
    wanted: Wanted,
    session: Option<Session>,
    is_configured: bool,
    is_disconnected: bool,
}

impl Adapter {
    /// A relative `program` or `cwd` starts from `folder`.
    pub fn new(files: Arc<dyn Files>, folder: PathBuf) -> Adapter {
        let (client, wanted, session) = Default::default();
        Adapter {
            files,
            folder,
            client,
            wanted,
            session,
            is_configured: false,
            is_disconnected: false,
        }
    }

    /// Answers one message, which is JSON. No request runs the program.
    pub fn handle(&mut self, message: &[u8]) -> Vec<Value> {
        match serde_json::from_str::<Request>(&String::from_utf8_lossy(message)) {
            Ok(mut request) => {
                let answer = self.answer(&request.command, request.arguments.take());
                self.client.respond(&request, answer);
                self.client.take_messages()
            }
            Err(fault) => self.ignore(&fault.to_string()),
        }
    }

    /// Tells the user of a message that could not be read.
    pub fn ignore(&mut self, fault: &str) -> Vec<Value> {
        self.client.say("stderr", &format!("A message is ignored: {fault}.\n"));
        self.client.take_messages()
    }

    pub fn is_running(&self) -> bool {
        self.session.as_ref().is_some_and(Session::is_running)
    }

    /// Runs the program for some thousands of transitions, or until it stops.
    pub fn run_slice(&mut self) -> Vec<Value> {
        self.session.iter_mut().for_each(|session| session.run(&mut self.client));
        self.client.take_messages()
    }

    /// Whether the client has said that it is done.
    pub fn is_disconnected(&self) -> bool {
        self.is_disconnected
    }

    fn answer(&mut self, command: &str, arguments: Value) -> Answer {
        let (client, wanted) = (&mut self.client, &mut self.wanted);
        let session = self.session.as_mut();
        match command {
            "initialize" => {
                client.initialize(parse(arguments)?);
                Ok(capabilities())
            }
            "launch" if session.is_some() => Err("a program is launched already".into()),
            "launch" => {
                let session =
                    Session::launch(parse(arguments)?, &self.files, &self.folder, client)?;
                let session = self.session.insert(session);
                wanted.bind_all(session, client);
                if self.is_configured {
                    session.start(client);
                }
                Ok(Value::Null)
            }
            "configurationDone" => {
                if !std::mem::replace(&mut self.is_configured, true) {
                    session.into_iter().for_each(|session| session.start(client));
                }
                Ok(Value::Null)
            }
            "setBreakpoints" => Ok(wanted.set_in_source(parse(arguments)?, session, client)),
            "setFunctionBreakpoints" => Ok(wanted.set_on_names(parse(arguments)?, session, client)),
            "setExceptionBreakpoints" => {
                Ok(wanted.set_on_choices(parse(arguments)?, session, client))
            }
            "breakpointLocations" => Ok(breakpoints::locations(parse(arguments)?, session, client)),
            "threads" => Ok(json!({ "threads": [{ "id": control::THREAD, "name": "machine" }] })),
            "terminate" => {
                self.session = None;
                client.event("terminated", json!({}));
                Ok(Value::Null)
            }
            "disconnect" => {
                (self.session, self.is_disconnected) = (None, true);
                Ok(Value::Null)
            }
            "attach" => Err("there is no process to attach to: use `launch`".into()),
            _ => {
                let session = || session.ok_or(format!("`{command}` needs a launched program"));
                match command {
                    "continue" | "next" | "stepIn" | "stepOut" | "stepBack" | "reverseContinue" => {
                        session()?.resume(command, &arguments, client)
                    }
                    "pause" => session()?.pause(client),
                    "stackTrace" => session()?.stack_trace(parse(arguments)?, client),
                    "scopes" => session()?.scopes(parse(arguments)?),
                    "variables" => session()?.variables(parse(arguments)?),
                    "evaluate" => session()?.evaluate(parse(arguments)?, client),
                    "exceptionInfo" => session()?.exception_info(),
                    _ => Err(format!("fmc does not support the request `{command}`")),
                }
            }
        }
    }
}

fn capabilities() -> Value {
    json!({
        "supportsConfigurationDoneRequest": true,
        "supportsBreakpointLocationsRequest": true,
        "supportsFunctionBreakpoints": true,
        "supportsConditionalBreakpoints": true,
        "supportsHitConditionalBreakpoints": true,
        "supportsLogPoints": true,
        "supportsExceptionFilterOptions": true,
        "supportsExceptionInfoRequest": true,
        "supportsStepBack": true,
        "supportsSteppingGranularity": true,
        "supportsDelayedStackTraceLoading": true,
        "supportsEvaluateForHovers": true,
        "supportsClipboardContext": true,
        "supportsTerminateRequest": true,
        "exceptionBreakpointFilters": [
            {
                "filter": "raised",
                "label": "Raised choices",
                "description": "Stop where a choice other than * is raised.",
                "supportsCondition": true,
                "conditionDescription": "Only these choices, such as: Err, DivZero",
            },
            {
                "filter": "uncaught",
                "label": "Uncaught choices",
                "description": "Stop when the run ends on a choice other than *.",
                "default": true,
            },
        ],
    })
}
