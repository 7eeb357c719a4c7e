//! Starting, stepping and stopping the machine.

use std::fmt::Write;

use fmc_analysis::run::debug::{Goal, Halt};
use fmc_calculus::machine::{Cause, Failure, StreamError, printed};
use fmc_calculus::term::{Choice, Kind, Term};
use serde_json::{Value, json};

use super::launch::Session;
use super::protocol::{Answer, Client};
use crate::cli::Status;

pub const THREAD: u32 = 1;
/// The most characters of a term that the console shows.
pub const LONGEST: usize = 100_000;

pub enum Phase {
    Configuring,
    Running(Goal),
    Stopped(Halt),
    /// A pop from `in` waits for the console, and then the run goes on to its goal.
    Reading(Failure, Goal),
    Ended,
}

impl Session {
    pub fn is_running(&self) -> bool {
        matches!(self.phase, Phase::Running(_))
    }

    pub fn start(&mut self, client: &mut Client) {
        if self.stop_on_entry && self.is_debugging {
            self.phase = Phase::Stopped(Halt::Step);
            stopped(client, "entry", json!({}));
        } else {
            self.phase = Phase::Running(Goal::Start);
        }
    }

    pub fn resume(&mut self, command: &str, arguments: &Value, client: &mut Client) -> Answer {
        match self.phase {
            Phase::Configuring => return Err("the run starts after `configurationDone`".into()),
            Phase::Ended => return Err("the run has ended".into()),
            _ => {}
        }
        let goal = match command {
            "stepIn" => Goal::Transition,
            "next" if arguments["granularity"] == "instruction" => Goal::Transition,
            "next" => self.debugger.over(),
            "stepOut" => self.debugger.out(),
            "stepBack" => Goal::Back,
            "reverseContinue" => Goal::Reverse,
            _ => Goal::Continue,
        };
        match &self.phase {
            _ if matches!(goal, Goal::Back | Goal::Reverse) => self.phase = Phase::Running(goal),
            Phase::Stopped(Halt::Failed(_)) => self.end(Status::Failed, client),
            Phase::Reading(failure, _) => {
                let help = "set `input` in the launch configuration, or type it before you go on";
                client.say("stderr", &self.loaded.report(failure, Some(help)));
                self.end(Status::Failed, client);
            }
            _ => self.phase = Phase::Running(goal),
        }
        Ok(if command == "continue" { json!({ "allThreadsContinued": true }) } else { Value::Null })
    }

    pub fn pause(&mut self, client: &mut Client) -> Answer {
        if self.is_running() {
            self.phase = Phase::Stopped(Halt::Step);
            stopped(client, "pause", json!({}));
        }
        Ok(Value::Null)
    }

    /// Runs one slice.
    pub fn run(&mut self, client: &mut Client) {
        let Phase::Running(goal) = &mut self.phase else { return };
        let mut output = String::new();
        let halt = self.debugger.run(goal, &mut |term| _ = writeln!(output, "{}", line(&term)));
        if !output.is_empty() {
            client.event("output", json!({ "category": "stdout", "output": output }));
        }
        let (goal, Some(halt)) = (*goal, halt) else { return };
        let (reason, details) = match &halt {
            Halt::Step => ("step", json!({})),
            Halt::Breakpoint(ids) => ("breakpoint", json!({ "hitBreakpointIds": ids })),
            Halt::Oldest if self.debugger.now().transitions == 0 => ("entry", json!({})),
            Halt::Oldest => ("step", json!({ "description": "No earlier state is kept" })),
            Halt::Ended(choice) => {
                let state = self.debugger.now().state.readback();
                if !state.is_skip() {
                    client.say("console", &(state.abridged(LONGEST) + "\n"));
                }
                let status = if *choice == Choice::Skip { Status::Fine } else { Status::Choice };
                return self.end(status, client);
            }
            Halt::Failed(failure) if failure.cause == Cause::Stream(StreamError::EndOfInput) => {
                client.say("console", "The program reads `in`: type an integer here.\n");
                self.phase = Phase::Reading(failure.clone(), goal);
                return stopped(client, "pause", json!({ "description": "Waiting for input" }));
            }
            Halt::Failed(failure) => {
                client.say("stderr", &self.loaded.report(failure, None));
                if !self.is_debugging {
                    return self.end(Status::Failed, client);
                }
                ("exception", self.exception(&halt))
            }
            Halt::Raised(_) | Halt::Uncaught(_) => ("exception", self.exception(&halt)),
        };
        self.phase = Phase::Stopped(halt);
        stopped(client, reason, details);
    }

    fn end(&mut self, status: Status, client: &mut Client) {
        self.phase = Phase::Ended;
        client.event("exited", json!({ "exitCode": status as u8 }));
        client.event("terminated", json!({}));
    }

    /// A name and a sentence for a halt at a choice or a failure.
    fn describe(&self, halt: &Halt) -> Option<(String, String)> {
        Some(match halt {
            Halt::Raised(choice) => (choice.to_string(), format!("`{choice}` is raised here")),
            Halt::Uncaught(choice) => (choice.to_string(), format!("no case catches `{choice}`")),
            Halt::Failed(failure) => ("failure".into(), self.loaded.runner.explain(failure)),
            _ => return None,
        })
    }

    fn exception(&self, halt: &Halt) -> Value {
        let (name, sentence) = self.describe(halt).unzip();
        json!({ "text": name, "description": sentence })
    }

    pub fn exception_info(&self) -> Answer {
        let halt = if let Phase::Stopped(halt) = &self.phase { Some(halt) } else { None };
        let described = halt.and_then(|halt| self.describe(halt));
        let (name, sentence) =
            described.ok_or("the run is not stopped at a choice or a failure")?;
        let mode = if matches!(halt, Some(Halt::Raised(_))) { "always" } else { "unhandled" };
        Ok(json!({ "exceptionId": name, "description": sentence, "breakMode": mode }))
    }
}

fn stopped(client: &mut Client, reason: &str, mut body: Value) {
    body["reason"] = reason.into();
    body["threadId"] = THREAD.into();
    body["allThreadsStopped"] = true.into();
    client.event("stopped", body);
}

/// What `out` shows for a term.
fn line(term: &Term) -> String {
    match term.kind() {
        Kind::Choice(_) => printed(term).to_string(),
        _ => term.abridged(LONGEST),
    }
}
