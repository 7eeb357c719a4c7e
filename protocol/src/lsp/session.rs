//! The server on one thread: each message is answered before the next is looked at, but for a long
//! evaluation, which becomes a [`job`] for the host.

use std::collections::HashMap;
use std::sync::Arc;

use fmc_analysis::run::Report;
use serde_json::{Value, json};

use super::handlers::lenses::Attempt;
use super::message::{self, Message};
use super::methods::{self, NOTIFICATIONS, REQUESTS};
use super::spelling::Spellings;
use super::{Call, Effect, Error, OnReply, Result, Task, Workspace, claims, job, publish};
use crate::files::Files;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Serving,
    ShutDown,
}

pub struct Session {
    pub workspace: Workspace,
    phase: Phase,
    spellings: Spellings,
    /// By the id of our request.
    awaited: HashMap<u64, OnReply>,
    output: Vec<Value>,
    /// The evaluations that the host has as jobs, each with the id of its request.
    away: Vec<(Value, Attempt)>,
    jobs: Vec<(Value, String)>,
    /// What the process should end with, once the client has said `exit`.
    pub exit_status: Option<u8>,
}

impl Session {
    pub fn new(files: Arc<dyn Files>) -> Session {
        let (spellings, awaited, output, away, jobs, exit_status) = Default::default();
        let mut workspace = Workspace::new(files);
        workspace.hands_out_jobs = true;
        Session {
            workspace,
            phase: Phase::New,
            spellings,
            awaited,
            output,
            away,
            jobs,
            exit_status,
        }
    }

    /// Handles the body of one message.
    pub fn receive(&mut self, body: &[u8]) {
        match Message::parse(body, &self.spellings) {
            Message::Malformed { id, error } => self.respond(id, Err(error)),
            Message::Call { method, .. } if method == "exit" => {
                self.exit_status = Some(u8::from(self.phase != Phase::ShutDown));
            }
            Message::Call { id: Some(id), method, params } => {
                let result = self.request(&method, params);
                match self.workspace.long_attempt.take() {
                    Some(attempt) => {
                        self.jobs.push((id.clone(), attempt.job(&self.workspace)));
                        self.away.push((id, attempt));
                    }
                    None => self.respond(id, result),
                }
            }
            Message::Call { id: None, method, params } if method == "$/cancelRequest" => {
                let cancelled = Error::new(Error::REQUEST_CANCELLED, "The run was stopped.");
                self.end_job(&params["id"], Err(cancelled));
            }
            Message::Call { id: None, method, params } => {
                let handler = NOTIFICATIONS.iter().find(|(name, _)| *name == method);
                if let (Some((_, handler)), Phase::Serving) = (handler, self.phase) {
                    handler(&mut self.workspace, params);
                }
            }
            Message::Reply { id, result } => {
                if let Some(on_reply) = id.as_u64().and_then(|id| self.awaited.remove(&id)) {
                    on_reply(&mut self.workspace, result);
                }
            }
        }
        while let Some((id, attempt)) = self.away.iter().find(|(_, it)| it.is_stopped()) {
            self.end_job(&id.clone(), Ok(attempt.report.clone()));
        }
        self.carry_out_effects();
    }

    /// The new jobs for [`job::run`], each with the id of its request. One is needless once that
    /// request has been answered.
    pub fn take_jobs(&mut self) -> Vec<(Value, String)> {
        std::mem::take(&mut self.jobs)
    }

    /// Takes the outcome of a job, or why it has none.
    pub fn finish_job(&mut self, id: &Value, outcome: std::result::Result<String, String>) {
        let failure = |cause| Error::refusal(format!("The evaluation failed, since {cause}."));
        self.end_job(id, outcome.and_then(|it| job::read(&it)).map_err(failure));
        self.carry_out_effects();
    }

    fn end_job(&mut self, id: &Value, report: Result<Report>) {
        let Some(at) = self.away.iter().position(|(own, _)| own == id) else { return };
        let (id, mut attempt) = self.away.remove(at);
        let was_stopped = attempt.end();
        let result = report.map(|report| {
            attempt.report = report;
            attempt.conclude(&mut self.workspace, was_stopped)
        });
        self.workspace.refresh_lenses();
        self.respond(id, result);
    }

    /// Does one piece of the work that no request asked for, such as to check a document. Returns
    /// whether there was any. Call it while no message waits, so that a burst of edits is checked once.
    /// A slow claim would hold up the next message, so that is best left for a pause.
    pub fn work(&mut self, may_be_slow: bool) -> bool {
        let task = publish::next(&mut self.workspace);
        let task = task.or_else(|| claims::next(&mut self.workspace, may_be_slow));
        let outcome = task.map(|task| task.finish(&mut self.workspace));
        self.carry_out_effects();
        outcome.is_some()
    }

    pub fn has_slow_work(&self) -> bool {
        self.workspace.claims.has_slow()
    }

    /// The messages to send, in order.
    pub fn take_output(&mut self) -> Vec<Value> {
        std::mem::take(&mut self.output)
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        let invalid = |cause| Err(Error::new(Error::INVALID_REQUEST, cause));
        let handler = REQUESTS.iter().find(|(name, _)| *name == method);
        match (self.phase, method, handler) {
            (Phase::New, "initialize", _) => {
                let start = |it: &mut _, params| Task::done(Ok(methods::initialize(it, params)));
                let task = methods::request(start, &mut self.workspace, params);
                task.finish(&mut self.workspace).inspect(|_| self.phase = Phase::Serving)
            }
            (Phase::New, ..) => Err(Error::new(Error::NOT_INITIALIZED, "Server not initialized")),
            (Phase::ShutDown, ..) => invalid("the server is shut down"),
            (_, "initialize", _) => invalid("the server is initialized already"),
            (_, "shutdown", _) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (.., Some((_, handler))) => {
                handler(&mut self.workspace, params).finish(&mut self.workspace)
            }
            (.., None) => Err(Error::new(Error::METHOD_NOT_FOUND, "Method not found")),
        }
    }

    fn carry_out_effects(&mut self) {
        while let effects = self.workspace.take_effects()
            && !effects.is_empty()
        {
            for effect in effects {
                match effect {
                    Effect::Spawn(task) => _ = task.finish(&mut self.workspace),
                    Effect::Send(call) => self.call(call),
                }
            }
        }
    }

    fn call(&mut self, Call { method, params, on_reply }: Call) {
        let mut message = json!({ "method": method });
        message["params"] = params;
        if let Some(on_reply) = on_reply {
            let id = self.workspace.fresh_number();
            self.awaited.insert(id, on_reply);
            message["id"] = id.into();
        }
        self.send(message);
    }

    fn respond(&mut self, id: Value, result: Result<Value>) {
        let mut message = json!({ "id": id });
        match result {
            Ok(result) => message["result"] = result,
            Err(error) => message["error"] = json!(error),
        }
        self.send(message);
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        message::prepare(&mut message, &self.spellings);
        self.output.push(message);
    }
}
