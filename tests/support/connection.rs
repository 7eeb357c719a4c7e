//! Messages with a `Content-Length` header, to and from a child process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde_json::Value;

/// Only turns a hang into a failure; no test depends on how long anything takes.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Connection {
    child: Child,
    inbox: Receiver<Result<Value, String>>,
}

impl Connection {
    pub fn start(mut command: Command) -> Connection {
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || {
            while let Some(message) = read(&mut output).transpose() {
                _ = sender.send(message);
            }
        });
        Connection { child, inbox }
    }

    pub fn send(&mut self, message: &Value) {
        self.send_body(message.to_string().as_bytes());
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// The next message, or `None` once the process has closed its output.
    #[track_caller]
    pub fn receive(&mut self) -> Option<Value> {
        match self.inbox.recv_timeout(PATIENCE) {
            Ok(message) => Some(message.expect("the output holds only messages")),
            Err(RecvTimeoutError::Disconnected) => None,
            Err(RecvTimeoutError::Timeout) => panic!("no message came"),
        }
    }

    pub fn close_input(&mut self) {
        self.child.stdin = None;
    }

    /// Waits for the process to end, without closing its input.
    pub fn status(&mut self) -> Option<i32> {
        while self.receive().is_some() {}
        self.child.wait().unwrap().code()
    }

    /// The most memory that the process has had.
    #[cfg(target_os = "linux")]
    pub fn peak_kilobytes(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with("VmHWM:")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Strict, so that a stray byte on the stream fails the test.
fn read(output: &mut impl BufRead) -> Result<Option<Value>, String> {
    let mut header = String::new();
    for _ in 0..2 {
        output.read_line(&mut header).map_err(|error| error.to_string())?;
    }
    if header.is_empty() {
        return Ok(None);
    }
    let length = header.strip_prefix("Content-Length: ").and_then(|it| it.strip_suffix("\r\n\r\n"));
    let mut body = vec![0; length.and_then(|it| it.parse().ok()).ok_or(header.clone())?];
    output.read_exact(&mut body).map_err(|error| error.to_string())?;
    serde_json::from_slice(&body).map_err(|error| error.to_string())
}
