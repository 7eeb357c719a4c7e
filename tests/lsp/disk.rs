//! A file is one file under all its names, and is searched for by the same rules as it is watched.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use serde_json::{Value, json};

use super::import_paths::{assert_edits, moved, new_texts};
use crate::support::{Client, Document, with};

const LIBRARY: &str = "double = dup.+\nfour = [2].double";

fn link(client: &Client, name: &str, target: &str) {
    _ = fs::remove_file(client.folder.path(name));
    symlink(target, client.folder.path(name)).unwrap();
}

#[track_caller]
fn assert_renames(client: &mut Client, document: &Document, expected: &[(&str, &str)]) {
    let edit =
        client.request("textDocument/rename", with(document.at("double"), "newName", json!("dbl")));
    assert_eq!(edit["documentChanges"].as_array().unwrap().len(), expected.len(), "{edit}");
    assert_edits(new_texts(&edit, &client.folder.uri("")), expected);
}

/// The names in the workspace, once it has been searched.
fn symbols(client: &mut Client) -> Vec<Value> {
    let found = client.request("workspace/symbol", json!({ "query": "zz" }));
    found.as_array().unwrap().iter().map(|it| it["name"].clone()).collect()
}

#[test]
fn a_rename_edits_each_file_once_and_every_importer_whatever_its_links() {
    let mut client = Client::start();
    client.folder.write("real/lib.fmc", LIBRARY);
    link(&client, "alias.fmc", "real/lib.fmc");
    link(&client, "short", "real");
    fs::hard_link(client.folder.path("real/lib.fmc"), client.folder.path("real/twin.fmc")).unwrap();
    fs::hard_link(client.folder.path("real/lib.fmc"), client.folder.path("far.fmc")).unwrap();
    for (name, path) in [("a", "alias.fmc"), ("b", "short/lib.fmc"), ("c", "real/twin.fmc")] {
        client.folder.write(&format!("{name}.fmc"), format!("import \"{path}\"\nf = double"));
    }
    for spelling in ["real/lib.fmc", "real/twin.fmc", "short/lib.fmc"] {
        let document = client.open(spelling, LIBRARY);
        let expected =
            [("a.fmc", "dbl"), ("b.fmc", "dbl"), ("c.fmc", "dbl"), (spelling, "dbl dbl")];
        assert_renames(&mut client, &document, &expected);
        client.close(&document);
    }
}

#[test]
fn a_file_that_is_open_under_two_names_keeps_both_texts() {
    let mut client = Client::start();
    client.folder.write("lib.fmc", LIBRARY);
    link(&client, "alias.fmc", "lib.fmc");
    let (mut real, alias) = (client.open("lib.fmc", LIBRARY), client.open("alias.fmc", LIBRARY));
    assert!(client.pushed(&real).is_empty() && client.pushed(&alias).is_empty());
    client.replace(&mut real, "dup", "\n  nowhere");
    assert_renames(&mut client, &alias, &[("alias.fmc", "dbl dbl")]);
    assert!(client.pulled(&alias).is_empty());
    assert_eq!(real.marks(&client.pulled(&real)), ["unbound nowhere"]);
    client.close(&alias);
    client.replace(&mut real, "nowhere", "nothing");
    assert_eq!(real.marks(&client.pushed(&real)), ["unbound nothing"]);
}

#[test]
fn imports_start_from_the_real_folder_and_replies_keep_the_clients_spelling() {
    let mut client = Client::connect(|_| {});
    client.folder.write("p/k.fmc", "right = *");
    client.folder.write("k.fmc", "wrong = *");
    client.folder.write("p/src/near.fmc", "near = *");
    link(&client, "short", "p/src");
    let root = client.folder.uri("short");
    client.initialize(json!({ "rootUri": root, "capabilities": {} }));
    let document =
        client.open("short/m.fmc", "import \"../k.fmc\"\nimport \"near.fmc\"\nf = right.near ");
    assert!(client.pulled(&document).is_empty());
    for (word, file) in [("right", "p/k.fmc"), ("near ", "short/near.fmc")] {
        let found = client.request("textDocument/definition", document.at(word));
        assert_eq!(found[0]["uri"], client.folder.uri(file));
    }
}

#[test]
fn an_import_follows_a_link_that_is_made_or_changed() {
    let mut client = Client::start();
    client.folder.write("one.fmc", "one = *");
    client.folder.write("two.fmc", "two = *");
    let document = client.open("main.fmc", "import \"lib.fmc\"\nf = one.two");
    assert_eq!(client.pushed(&document)[0]["code"], "import");
    for (target, mark) in [("one.fmc", "unbound two"), ("two.fmc", "unbound one")] {
        link(&client, "lib.fmc", target);
        while document.marks(&client.pushed(&document)) != [mark] {}
    }
}

#[test]
fn a_move_tells_a_link_from_its_file() {
    let mut client = Client::start();
    client.folder.write("real/lib.fmc", LIBRARY);
    link(&client, "short", "real");
    client.folder.write("a.fmc", "import \"short/lib.fmc\"");
    client.folder.write("b.fmc", "import \"real/lib.fmc\"");
    assert_edits(moved(&mut client, &[("short", "brief")]), &[("a.fmc", "brief/lib.fmc")]);
    assert_edits(moved(&mut client, &[("a.fmc", "app/a.fmc")]), &[("a.fmc", "../short/lib.fmc")]);
    let both = [("a.fmc", "real/new.fmc"), ("b.fmc", "real/new.fmc")];
    assert_edits(moved(&mut client, &[("short/lib.fmc", "short/new.fmc")]), &both);
}

#[test]
fn a_file_that_is_replaced_with_the_same_size_and_time_is_noticed() {
    let mut client = Client::start();
    client.folder.write("lib.fmc", "one = *");
    let document = client.open("main.fmc", "import \"lib.fmc\"\nf = one");
    assert!(client.pushed(&document).is_empty());
    let (path, new) = (client.folder.path("lib.fmc"), client.folder.path("new"));
    let time = fs::metadata(&path).unwrap().modified().unwrap();
    fs::write(&new, "two = *").unwrap();
    fs::File::options().write(true).open(&new).unwrap().set_modified(time).unwrap();
    fs::rename(new, path).unwrap();
    while document.marks(&client.pushed(&document)) != ["unbound one"] {}
}

#[test]
fn the_opened_folder_is_searched_and_a_watchers_news_obeys_the_same_rules() {
    let mut client = Client::connect(|_| {});
    client.folder.write(".git/HEAD", "");
    client.folder.write(".gitignore", "*\n");
    client.folder.write("p/.gitignore", "build/\n");
    client.folder.write("p/sub/a.fmc", "zz_first = *");
    assert!(
        Command::new("mkfifo")
            .arg(client.folder.path("p/sub/.gitignore"))
            .status()
            .unwrap()
            .success()
    );
    let root = client.folder.uri("p");
    client.initialize(json!({ "rootUri": root, "capabilities": {} }));
    assert_eq!(symbols(&mut client), ["zz_first"]);
    for name in ["p/build/b.fmc", "p/.hidden/c.fmc"] {
        client.folder.write(name, "zz_ignored = *");
        let changes = json!([{ "uri": client.folder.uri(name), "type": 1 }]);
        client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
        let document = client.open(name, "zz_ignored = *");
        client.close(&document);
    }
    assert_eq!(symbols(&mut client), ["zz_first"]);
}
