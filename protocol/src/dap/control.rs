//! Starting, stepping and stopping the machine.

use fmc_analysis::run::debug::{Goal, Halt, Output, SLICE};
use fmc_analysis::run::{Ending, LONGEST_LINE, Status, printed_line};
use fmc_calculus::machine::{Cause, StreamError};
use serde_json::{Value, json};

use super::client::{Answer, Client};
use super::launch::{OnEntry, Session};

pub const THREAD: u32 = 1;

pub enum Phase {
    Configuring,
    Running(Goal),
    Stopped(Halt),
    /// A pop from `in` waits for the console, and then the run goes on to its goal.
    Reading(Goal),
    Ended,
}

impl Session {
    pub fn is_running(&self) -> bool {
        matches!(self.phase, Phase::Running(_))
    }

    pub fn start(&mut self, client: &mut Client) {
        let stops = match self.on_entry {
            OnEntry::StopWithoutBreakpoints => !self.has_breakpoints,
            on_entry => on_entry == OnEntry::Stop,
        };
        if stops && self.is_debugging {
            // A breakpoint at the very start is still counted, or logged.
            self.slice(&mut Goal::Start, client);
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
        self.expandable.clear();
        self.spent = 0;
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

    /// Runs one slice towards a goal, and writes what it shows to the console.
    fn slice(&mut self, goal: &mut Goal, client: &mut Client) -> Option<Halt> {
        // One event for each line would be slow.
        let mut pieces: Vec<(&str, String)> = Vec::new();
        let halt = self.debugger.run(goal, &mut |output| {
            let (category, line) = match output {
                Output::Printed(term) => ("stdout", printed_line(&term)),
                Output::Logged(message) => ("console", message + "\n"),
            };
            match pieces.last_mut() {
                Some((last, text)) if *last == category => *text += &line,
                _ => pieces.push((category, line)),
            }
        });
        pieces.iter().for_each(|(category, text)| client.say(category, text));
        halt
    }

    /// Runs one slice, and tells the client if the run has stopped.
    pub fn run(&mut self, client: &mut Client) {
        let Phase::Running(mut goal) = self.phase else { return };
        let Some(halt) = self.slice(&mut goal, client) else {
            self.phase = Phase::Running(goal);
            self.spent += SLICE as u64;
            if self.fuel.is_some_and(|fuel| self.spent >= fuel) {
                self.phase = Phase::Stopped(Halt::Step);
                stopped(client, "fuel", json!({ "description": "Out of fuel" }));
            }
            return;
        };
        let exit = self.debugger.now().state.exit().filter(|_| self.stops_at_end);
        let (reason, details) = match &halt {
            Halt::Step | Halt::Ended if let Some(choice) = exit => {
                ("end", json!({ "description": format!("The run has ended with `{choice}`") }))
            }
            Halt::Step => ("step", json!({})),
            Halt::Breakpoint(ids, None) => ("breakpoint", json!({ "hitBreakpointIds": ids })),
            Halt::Breakpoint(ids, Some(fault)) => {
                client.say("stderr", &format!("{fault}.\n"));
                ("breakpoint", json!({ "hitBreakpointIds": ids, "description": fault }))
            }
            Halt::Oldest if self.debugger.now().transitions == 0 => ("entry", json!({})),
            Halt::Oldest => ("step", json!({ "description": "No earlier state is kept" })),
            Halt::Ended => {
                let ending = Ending::of(&self.debugger.now().state).expect("the state is final");
                if let Some(state) = ending.shown() {
                    client.say("console", &(state.abridged(LONGEST_LINE) + "\n"));
                }
                return self.end(ending.status(), client);
            }
            Halt::Failed(failure)
                if failure.cause == Cause::Stream(StreamError::EndOfInput)
                    && self.debugger.takes_input() =>
            {
                client.say("console", "The program reads `in`: type an integer here, or `end` if there are no more.\n");
                self.phase = Phase::Reading(goal);
                // What is typed next is for the console, and must not go to the source.
                let details =
                    json!({ "description": "Waiting for input", "preserveFocusHint": true });
                return stopped(client, "pause", details);
            }
            Halt::Failed(failure) => {
                let (file, error) = self.debugger.runner().diagnose(failure);
                client.say("stderr", &self.sources.report(file, &error));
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
            Halt::Failed(failure) => ("failure".into(), self.debugger.runner().explain(failure)),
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
