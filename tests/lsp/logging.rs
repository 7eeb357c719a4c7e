//! The log.

use crate::support::{Output, command};

fn log(level: Option<&str>) -> String {
    let mut server = command(&["lsp"]);
    server.env_remove("FMC_LOG").envs(level.map(|level| ("FMC_LOG", level)));
    let body = r#"{"id":7,"method":"initialize","params":{"capabilities":{}}}"#;
    Output::of(server, format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).stderr
}

#[test]
fn the_log_is_off_unless_asked_for_and_then_times_each_request() {
    assert_eq!(log(None), "");
    let lines = log(Some("info"));
    assert!(lines.contains("initialize took ") && lines.ends_with("s id=7\n"), "{lines}");
    assert_eq!(lines.lines().count(), 1);
    assert!(log(Some("loud")).contains("`loud` is not a level"));
}
