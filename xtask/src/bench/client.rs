//! Just enough of an editor to time a language server.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Clone, Copy, PartialEq)]
pub enum Clock {
    Wall,
    /// The processor time of the server, which other work on the machine disturbs far less.
    Cpu,
}

pub struct Client {
    server: Child,
    input: ChildStdin,
    output: Receiver<Vec<u8>>,
    /// Numbers both requests and versions.
    counter: i32,
    pub offers: Value,
}

pub fn uri(path: &Path) -> String {
    let path = path.to_string_lossy().replace('\\', "/");
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._:".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file:///{}", String::from_iter(path.trim_start_matches('/').bytes().map(escape)))
}

impl Client {
    pub fn start(program: &Path, argument: &str, root: &Path) -> Result<Client> {
        let mut server = Command::new(program)
            .arg(argument)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .with_context(|| format!("cannot start {}", program.display()))?;
        let input = server.stdin.take().context("no input")?;
        let mut reader = BufReader::new(server.stdout.take().context("no output")?);
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| frame(&mut reader)).try_for_each(|body| sender.send(body))
        });
        let mut client = Client { server, input, output, counter: 0, offers: Value::Null };
        let capabilities = json!({ "textDocument": {
            "diagnostic": {},
            "hover": { "contentFormat": ["markdown"] },
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } },
                "dataSupport": true,
                "resolveSupport": { "properties": ["edit"] },
            },
        }});
        let folders = json!([{ "uri": uri(root), "name": "bench" }]);
        let params = json!({ "capabilities": capabilities, "workspaceFolders": folders });
        client.offers = client.request("initialize", params)?["capabilities"].take();
        client.notify("initialized", json!({}))?;
        Ok(client)
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.input.write_all(frame.as_bytes()).context("the server has ended")
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.send(json!({ "method": method, "params": params }))
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.counter += 1;
        self.send(json!({ "id": self.counter, "method": method, "params": params }))?;
        loop {
            let body = self.output.recv_timeout(PATIENCE);
            let body = body.with_context(|| format!("no answer to {method}"))?;
            let mut message: Value = serde_json::from_slice(&body)?;
            match (message.get("method"), message.get("id"), message.get("error")) {
                (Some(_), Some(id), _) => self.send(json!({ "id": id, "result": null }))?,
                (Some(_), None, _) => {}
                (None, _, Some(error)) => bail!("{method} failed: {error}"),
                (None, _, None) => return Ok(message["result"].take()),
            }
        }
    }

    /// Sends a request about a document.
    pub fn ask(&mut self, uri: &str, method: &str, mut params: Value) -> Result<Value> {
        params["textDocument"] = json!({ "uri": uri });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The errors in a document.
    pub fn errors(&mut self, uri: &str) -> Result<Vec<Value>> {
        let Value::Array(mut all) = self.ask(uri, "diagnostic", json!({}))?["items"].take() else {
            bail!("the report for {uri} has no items");
        };
        all.retain(|diagnostic| diagnostic["severity"] == 1);
        Ok(all)
    }

    pub fn open(&mut self, uri: &str, language: &str, text: &str) -> Result<()> {
        let document = json!({ "uri": uri, "languageId": language, "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }))
    }

    pub fn change(&mut self, uri: &str, range: Value, text: &str) -> Result<()> {
        self.counter += 1;
        let params = json!({
            "textDocument": { "uri": uri, "version": self.counter },
            "contentChanges": [{ "range": range, "text": text }],
        });
        self.notify("textDocument/didChange", params)
    }

    /// The median time of some runs of `action`, in milliseconds.
    pub fn time(
        &mut self,
        clock: Clock,
        runs: usize,
        mut action: impl FnMut(&mut Client) -> Result<()>,
    ) -> Result<f64> {
        let mut times = Vec::new();
        for _ in 0..runs {
            let before = if clock == Clock::Cpu { self.threads()? } else { HashMap::new() };
            let start = Instant::now();
            action(self)?;
            let spent = |(thread, time): (String, u64)| time - before.get(&thread).unwrap_or(&0);
            times.push(match clock {
                Clock::Wall => start.elapsed().as_secs_f64() * 1e3,
                Clock::Cpu => self.threads()?.into_iter().map(spent).sum::<u64>() as f64 / 1e6,
            });
        }
        Ok(super::median(times))
    }

    /// The nanoseconds that each thread of the server has run.
    fn threads(&self) -> Result<HashMap<String, u64>> {
        let threads = fs::read_dir(format!("/proc/{}/task", self.server.id()));
        let time = |thread: fs::DirEntry| {
            let figures = fs::read_to_string(thread.path().join("schedstat")).ok()?;
            Some((thread.file_name().into_string().ok()?, figures.split(' ').next()?.parse().ok()?))
        };
        Ok(threads.context("`--cpu` needs Linux")?.flatten().filter_map(time).collect())
    }

    /// The peak of the server's resident memory, where the system tells it.
    pub fn megabytes(&self) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(peak.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = (self.server.kill(), self.server.wait());
    }
}

fn frame(reader: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    for line in reader.lines() {
        match line.ok()?.split_once(": ") {
            Some(("Content-Length", bytes)) => length = bytes.parse().ok(),
            Some(_) => {}
            None => break,
        }
    }
    let mut body = vec![0; length?];
    reader.read_exact(&mut body).ok().map(|()| body)
}

/// A text with a place where the benchmark types.
pub struct Document {
    pub text: String,
    pub line: usize,
    column: usize,
    typed: &'static str,
    is_typed: bool,
}

impl Document {
    /// `$` marks the place in an ASCII text. Edits insert `typed` there and delete it, in turn.
    pub fn new(marked: &str, typed: &'static str) -> Document {
        let (before, after) = marked.split_once('$').expect("the text has a mark");
        let (line, column) = end(before);
        Document { text: [before, after].concat(), line, column, typed, is_typed: false }
    }

    /// The position that lies some characters from the mark.
    pub fn position(&self, shift: isize) -> Value {
        json!({ "line": self.line, "character": self.column.saturating_add_signed(shift) })
    }

    pub fn edit(&mut self, client: &mut Client, uri: &str) -> Result<()> {
        self.is_typed = !self.is_typed;
        let (start, (lines, columns)) = (self.position(0), end(self.typed));
        let column = columns + if lines == 0 { self.column } else { 0 };
        let end = json!({ "line": self.line + lines, "character": column });
        match self.is_typed {
            true => client.change(uri, json!({ "start": start, "end": start }), self.typed),
            false => client.change(uri, json!({ "start": start, "end": end }), ""),
        }
    }
}

fn end(text: &str) -> (usize, usize) {
    (text.matches('\n').count(), text.len() - text.rfind('\n').map_or(0, |at| at + 1))
}
