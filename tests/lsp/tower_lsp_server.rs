//! What tower-lsp's own `Server` does, and so why we carry messages ourselves. The other tests show
//! that the binary does none of it. Should a release mend all of these, our transport can go.

use std::future::{Future, pending};
use std::pin::Pin;

use futures::FutureExt;
use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream, duplex};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InitializeParams, InitializeResult};
use tower_lsp::{Client, LanguageServer, LspService, Server};

struct Backend(Client);

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
        Ok(InitializeResult::default())
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }
}

impl Backend {
    async fn quick(&self) -> Result<&'static str> {
        Ok("done")
    }

    async fn slow(&self) -> Result<()> {
        pending().await
    }

    async fn asks(&self) -> Result<()> {
        self.0.code_lens_refresh().await
    }

    async fn panics(&self) -> Result<()> {
        panic!("in a handler")
    }
}

/// The server is polled by hand, so nothing depends on time.
struct Stock {
    serving: Pin<Box<dyn Future<Output = ()>>>,
    pipe: DuplexStream,
    has_ended: bool,
}

impl Stock {
    fn start() -> Stock {
        let (pipe, theirs) = duplex(1 << 16);
        let (input, output) = tokio::io::split(theirs);
        let (service, socket) = LspService::build(Backend)
            .custom_method("quick", Backend::quick)
            .custom_method("slow", Backend::slow)
            .custom_method("asks", Backend::asks)
            .custom_method("panics", Backend::panics)
            .finish();
        let serving = Box::pin(Server::new(input, output, socket).serve(service));
        let mut stock = Stock { serving, pipe, has_ended: false };
        stock.send(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
        stock
    }

    fn send(&mut self, mut message: Value) -> String {
        message["jsonrpc"] = json!("2.0");
        self.send_raw("Content-Length", message.to_string().as_bytes())
    }

    /// Returns all that the server writes until it has nothing more to do.
    fn send_raw(&mut self, header: &str, body: &[u8]) -> String {
        let bytes = [format!("{header}: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.pipe.write_all(&bytes).now_or_never().unwrap().unwrap();
        for _ in 0..100 {
            self.has_ended = self.has_ended || self.serving.as_mut().now_or_never().is_some();
        }
        let mut written = Vec::with_capacity(1 << 16);
        self.pipe.read_buf(&mut written).now_or_never();
        String::from_utf8(written).unwrap()
    }

    fn call(&mut self, id: u32, method: &str) -> String {
        self.send(json!({ "id": id, "method": method }))
    }
}

#[test]
fn one_undecodable_message_ends_the_connection() {
    for (header, body) in [
        ("Content-Length", &b"\"\xff\""[..]),
        ("Content-Length", br#"{"jsonrpc":"2.0","method":"a","params":["\ud800"]}"#),
        ("content-length", br#"{"jsonrpc":"2.0","method":"a"}"#),
    ] {
        let mut stock = Stock::start();
        stock.send_raw(header, body);
        assert!(stock.has_ended, "{header} {}", body.escape_ascii());
    }
}

#[test]
fn handlers_overtake_each_other_until_four_are_waiting() {
    let mut stock = Stock::start();
    for id in 1..=3 {
        stock.call(id, "slow");
    }
    assert!(stock.call(4, "quick").contains("done"));
    stock.call(5, "slow");
    assert_eq!(stock.call(6, "quick"), "");
}

#[test]
fn it_waits_for_input_after_exit() {
    let mut stock = Stock::start();
    stock.send(json!({ "method": "exit" }));
    assert!(!stock.has_ended);
}

#[test]
fn it_refuses_shutdown_with_null_and_ignores_unknown_dollar_requests() {
    let mut stock = Stock::start();
    assert_eq!(stock.call(1, "$/unknown"), "");
    assert!(
        stock.send(json!({ "id": 2, "method": "shutdown", "params": null })).contains("-32602")
    );
}

#[test]
#[should_panic(expected = "in a handler")]
fn nothing_catches_a_panic() {
    Stock::start().call(1, "panics");
}

#[test]
#[should_panic(expected = "receiver already dropped")]
fn a_reply_to_a_cancelled_handler_panics() {
    let mut stock = Stock::start();
    stock.call(1, "asks");
    stock.send(json!({ "method": "$/cancelRequest", "params": { "id": 1 } }));
    stock.send(json!({ "id": 0, "result": null }));
}
