//! What the server says to the client unasked.

use lsp_types::notification::{Notification, ShowMessage};
use lsp_types::request::Request;
use lsp_types::{MessageType, ShowMessageParams};
use serde_json::{Value, json};

use super::{Task, Workspace};

/// Something for the host to do. It should take these after every step, and in order.
pub enum Effect {
    Send(Call),
    /// Run a task that no request waits for.
    Spawn(Task<()>),
}

pub struct Call {
    pub method: &'static str,
    pub params: Value,
    /// A request has this, and a notification does not.
    pub on_reply: Option<OnReply>,
}

/// Takes the client's result, or `None` for an error.
pub type OnReply = Box<dyn FnOnce(&mut Workspace, Option<Value>) + Send>;

impl Workspace {
    pub fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    pub(super) fn notify<N: Notification>(&mut self, params: N::Params) {
        let call = Call { method: N::METHOD, params: json!(params), on_reply: None };
        self.effects.push(Effect::Send(call));
    }

    pub(super) fn ask<R: Request>(
        &mut self,
        params: R::Params,
        then: impl FnOnce(&mut Workspace, Option<R::Result>) + Send + 'static,
    ) {
        let on_reply: OnReply = Box::new(|workspace, result| {
            then(workspace, result.and_then(|result| serde_json::from_value(result).ok()));
        });
        let call = Call { method: R::METHOD, params: json!(params), on_reply: Some(on_reply) };
        self.effects.push(Effect::Send(call));
    }

    pub(super) fn tell(&mut self, level: MessageType, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ: level, message });
    }

    pub(super) fn spawn(&mut self, task: Task<()>) {
        self.effects.push(Effect::Spawn(task));
    }
}
