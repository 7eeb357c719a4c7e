//! `fmc dap`: the Debug Adapter Protocol on standard input and output.
//!
//! One thread reads. The other answers requests, and between them runs the machine in slices.

mod breakpoints;
mod console;
mod control;
mod inspect;
mod launch;
mod protocol;

use std::io;
use std::process::ExitCode;
use std::sync::mpsc::{self, TryRecvError};
use std::thread;

use serde_json::{Value, json};

use self::breakpoints::Wanted;
use self::launch::Session;
use self::protocol::{Answer, Client, Request, parse};
use crate::lsp::transport::frame;

#[derive(Default)]
struct Adapter {
    client: Client,
    wanted: Wanted,
    session: Option<Session>,
    is_configured: bool,
}

pub fn serve() -> ExitCode {
    let (sender, inbox) = mpsc::sync_channel(64);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| frame::read(&mut input)).try_for_each(|body| sender.send(body))
    });
    let mut adapter = Adapter::default();
    while adapter.client.flush() {
        let is_running = adapter.session.as_ref().is_some_and(Session::is_running);
        let body = if is_running { inbox.try_recv() } else { inbox.recv().map_err(Into::into) };
        match body.map(Request::read) {
            Ok(Ok(request)) => {
                let answer = adapter.answer(&request.command, request.arguments.clone());
                adapter.client.respond(&request, answer);
                if request.command == "disconnect" {
                    break;
                }
            }
            Ok(Err(fault)) => {
                adapter.client.say("stderr", &format!("A message is ignored: {fault}.\n"))
            }
            Err(TryRecvError::Empty) => {
                adapter.session.iter_mut().for_each(|session| session.run(&mut adapter.client));
            }
            Err(TryRecvError::Disconnected) => break,
        }
    }
    ExitCode::SUCCESS
}

impl Adapter {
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
                let session = self.session.insert(Session::launch(parse(arguments)?, client)?);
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
            "disconnect" => Ok(Value::Null),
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
