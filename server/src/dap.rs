//! `fmc dap`: drives the debug adapter on standard input and output.
//!
//! One thread reads. The other answers requests, and between them runs the machine in slices.

use std::process::ExitCode;
use std::sync::mpsc::{self, TryRecvError};
use std::{env, io, thread};

use fmc_protocol::dap::Adapter;
use serde_json::Value;

use crate::disk;
use crate::lsp::transport::frame;

pub fn serve() -> ExitCode {
    let (sender, inbox) = mpsc::sync_channel(64);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| frame::read(&mut input)).try_for_each(|body| sender.send(body))
    });
    let mut adapter = Adapter::new(disk::files(), env::current_dir().unwrap_or_default());
    while !adapter.is_disconnected() {
        let is_running = adapter.is_running();
        let body = if is_running { inbox.try_recv() } else { inbox.recv().map_err(Into::into) };
        let messages = match body {
            Ok(Ok(body)) => adapter.handle(&body),
            Ok(Err(fault)) => adapter.ignore(fault),
            Err(TryRecvError::Empty) => adapter.run_slice(),
            Err(TryRecvError::Disconnected) => break,
        };
        let send = |message: &Value| {
            frame::write(&mut io::stdout().lock(), message.to_string().as_bytes())
        };
        if messages.iter().try_for_each(send).is_err() {
            break;
        }
    }
    ExitCode::SUCCESS
}
