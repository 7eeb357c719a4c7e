//! Carries messages between standard input and output and tower-lsp's service.
//!
//! This stands in for `tower_lsp::Server`, which ends the connection at one undecodable message, lets
//! four slow requests block all others, catches no panic, and waits for input after `exit`.

pub mod frame;

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{io, thread};

use fmc_protocol::lsp::message::{self, Message};
use fmc_protocol::lsp::spelling::Spellings;
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;
use tokio::time::timeout;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::{route, rpc_error};

/// How long open requests may delay the end. A script may send all its messages before it reads.
const LAST_ANSWERS: Duration = Duration::from_secs(1);
/// How long we wait at the end for a client to read what we wrote.
const LAST_WRITE: Duration = Duration::from_secs(1);

/// Serves until `exit` or the end of the input. That is a success only after `shutdown`.
pub async fn serve(mut service: LspService<impl LanguageServer>, socket: ClientSocket) -> ExitCode {
    let spellings = Arc::new(Spellings::default());
    let mut inbox = start_reader(spellings.clone());
    let (outbox, written) = start_writer(spellings);
    let (mut our_calls, mut their_replies) = socket.split();
    let forward = outbox.clone();
    tokio::spawn(async move {
        while let Some(call) = our_calls.next().await {
            forward.call(call);
        }
    });

    let (mut running, mut status) = (JoinSet::new(), ExitCode::FAILURE);
    loop {
        while running.try_join_next().is_some() {}
        let Some(message) = inbox.recv().await else { break };
        match message {
            Message::Malformed { id, error } => {
                outbox.send(Response::from_error(rpc_id(id), rpc_error(error)))
            }
            Message::Reply { id, result } => {
                let reply = Response::from_parts(rpc_id(id), result.ok_or(Error::internal_error()));
                _ = their_replies.send(reply).await;
            }
            Message::Call { method, .. } if method == "exit" => break,
            Message::Call { id, method, params } => {
                let (is_shutdown, call) = (method == "shutdown", rpc_call(id, &method, params));
                let mut answer = Box::pin(answer(&mut service, call, method));
                // A handler runs up to its first await before the next message is looked at, so it
                // sees exactly the edits sent before it.
                match answer.as_mut().now_or_never() {
                    Some(None) => {}
                    Some(Some(response)) => {
                        if is_shutdown && response.is_ok() {
                            status = ExitCode::SUCCESS;
                        }
                        outbox.send(response);
                    }
                    None => {
                        let outbox = outbox.clone();
                        running.spawn(answer.map(move |done| done.map(|done| outbox.send(done))));
                    }
                }
            }
        }
    }
    _ = timeout(LAST_ANSWERS, running.join_all()).await;
    outbox.close();
    _ = timeout(LAST_WRITE, written).await;
    status
}

/// The response to a call. A request always gets one, even if its handler panics.
fn answer<S: LanguageServer>(
    service: &mut LspService<S>,
    call: Request,
    method: String,
) -> impl Future<Output = Option<Response>> + use<S> {
    let id = call.id().cloned();
    let start = Instant::now();
    let outcome = AssertUnwindSafe(service.call(call)).catch_unwind();
    let response = outcome.map(|outcome| match outcome {
        Ok(Ok(Some(response))) => Some(response),
        // tower-lsp keeps quiet about unknown `$/` methods, requests included.
        Ok(_) => Some(Response::from_error(id?, Error::method_not_found())),
        Err(panic) => {
            Some(Response::from_error(id?, rpc_error(fmc_protocol::lsp::Error::of_panic(&*panic))))
        }
    });
    response.inspect(move |response| {
        let id = response.as_ref().map(|it| tracing::field::display(it.id()));
        let error = response.as_ref().and_then(Response::error).map(|error| error.code.code());
        tracing::info!(target: "fmc::lsp", id, error, "{method} took {:.2?}", start.elapsed());
    })
}

fn rpc_id(id: Value) -> Id {
    serde_json::from_value(id).unwrap_or_default()
}

fn rpc_call(id: Option<Value>, method: &str, params: Value) -> Request {
    // tower-lsp refuses even `null` as the parameters of this one.
    let takes_params = method != "shutdown";
    let call = Request::build(route(method));
    let call = if takes_params { call.params(params) } else { call };
    match id {
        Some(id) => call.id(rpc_id(id)).finish(),
        None => call.finish(),
    }
}

fn start_reader(spellings: Arc<Spellings>) -> mpsc::Receiver<Message> {
    let (sender, inbox) = mpsc::channel(64);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = frame::read(&mut input) {
            let parse = |body: Vec<u8>| Message::parse(&body, &spellings);
            if sender.blocking_send(body.map_or_else(Message::unreadable, parse)).is_err() {
                break;
            }
        }
    });
    inbox
}

/// The queue of messages to write. It has no bound, so a client that is busy writing blocks nothing.
#[derive(Clone)]
struct Outbox(mpsc::UnboundedSender<Option<Outgoing>>);

#[derive(Serialize)]
#[serde(untagged)]
enum Outgoing {
    Call(Request),
    Reply(Response),
}

impl Outbox {
    fn call(&self, call: Request) {
        _ = self.0.send(Some(Outgoing::Call(call)));
    }

    fn send(&self, reply: Response) {
        _ = self.0.send(Some(Outgoing::Reply(reply)));
    }

    fn close(&self) {
        _ = self.0.send(None);
    }
}

fn start_writer(spellings: Arc<Spellings>) -> (Outbox, oneshot::Receiver<()>) {
    let ((sender, mut queue), (done, written)) = (mpsc::unbounded_channel(), oneshot::channel());
    thread::spawn(move || {
        let mut output = io::stdout().lock();
        while let Some(Some(message)) = queue.blocking_recv() {
            let mut message = serde_json::to_value(message).expect("a message is JSON");
            message::prepare(&mut message, &spellings);
            if frame::write(&mut output, message.to_string().as_bytes()).is_err() {
                break;
            }
        }
        _ = done.send(());
    });
    (Outbox(sender), written)
}
