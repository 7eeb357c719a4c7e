//! Imports: open documents come before the disk, and a change to either reaches the importers.

use std::fs;

use serde_json::json;

use super::diagnostics::pulling_client;
use crate::support::{Client, Document};

const MAIN: &str = "import \"lib/one.fmc\"\nf = one";

/// Waits until the pushed diagnostics start with this code, or there are none.
fn settle(client: &mut Client, document: &Document, code: Option<&str>) {
    while client.pushed(document).first().and_then(|found| found["code"].as_str()) != code {}
}

#[test]
fn an_open_document_comes_before_the_disk_until_it_is_closed() {
    let mut client = Client::start();
    client.folder.write("lib/one.fmc", "one = [1]");
    let main = client.open("main.fmc", MAIN);
    settle(&mut client, &main, None);
    let mut library = client.open("lib/one.fmc", "one = [1]");
    client.replace(&mut library, "one", "two");
    settle(&mut client, &main, Some("unbound"));
    client.unread.clear();
    client.close(&library);
    settle(&mut client, &main, None);
}

#[test]
fn a_file_that_appears_changes_or_goes_is_noticed_without_a_watcher() {
    let mut client = Client::start();
    let main = client.open("main.fmc", MAIN);
    settle(&mut client, &main, Some("import"));
    client.folder.write("lib/one.fmc", "one = [1]");
    settle(&mut client, &main, None);
    client.folder.write("lib/one.fmc", "other = [1]");
    settle(&mut client, &main, Some("unbound"));
    fs::remove_dir_all(client.folder.path("lib")).unwrap();
    settle(&mut client, &main, Some("import"));
}

#[test]
fn a_watchers_news_counts_at_once() {
    let watches = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut client = Client::with(json!({ "workspace": watches }));
    let registration = client.next("client/registerCapability")["registrations"][0].take();
    assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.fmc");
    let main = client.open("main.fmc", MAIN);
    assert_eq!(client.pulled(&main)[0]["code"], "import");
    let announce = |client: &mut Client, name, kind| {
        let changes = json!([{ "uri": client.folder.uri(name), "type": kind }]);
        client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
        client.pulled(&main)
    };
    client.folder.write("lib/one.fmc", "one = [1]");
    assert!(announce(&mut client, "lib/one.fmc", 1).is_empty());
    fs::remove_dir_all(client.folder.path("lib")).unwrap();
    assert_eq!(announce(&mut client, "lib", 3)[0]["code"], "import");
}

#[test]
fn a_client_that_pulls_is_told_when_an_import_changes() {
    let mut client = pulling_client();
    let mut library = client.open("lib/one.fmc", "one = [1]");
    let main = client.open("main.fmc", MAIN);
    assert!(client.pulled(&main).is_empty());
    client.unread.clear();
    client.replace(&mut library, "one", "two");
    client.next("workspace/diagnostic/refresh");
    assert_eq!(main.marks(&client.pulled(&main)), ["unbound one"]);
}

#[test]
fn an_untitled_document_imports_from_the_root() {
    let mut client = Client::start();
    client.folder.write("lib/one.fmc", "one = [1]");
    let document = client.open_uri("untitled:Untitled-1", MAIN);
    assert!(client.pulled(&document).is_empty());
}

#[cfg(unix)]
#[test]
fn importing_a_pipe_or_a_folder_is_an_error_and_no_hang() {
    let mut client = Client::start();
    let made = std::process::Command::new("mkfifo").arg(client.folder.path("pipe.fmc")).status();
    assert!(made.unwrap().success());
    client.folder.write("folder/a.fmc", "");
    let document = client.open("main.fmc", "import \"pipe.fmc\"\nimport \"folder\"");
    let found = client.pulled(&document);
    assert!(found[0]["message"].as_str().unwrap().contains("not a regular file"), "{found:?}");
    assert!(found[1]["message"].as_str().unwrap().contains("is a folder"), "{found:?}");
}
