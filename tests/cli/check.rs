//! `fmc check`, and how every command finds and reads its input.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{Folder, Output, fmc, fmc_with_input};

/// Each diagnostic as `file:line:column-line:column code`.
fn places(output: &Output) -> Vec<String> {
    let all: Vec<Value> = serde_json::from_str(&output.stdout).unwrap();
    let place = |it: &Value| {
        let [file, code] = ["file", "code"].map(|key| it[key].as_str().unwrap());
        format!(
            "{file}:{}:{}-{}:{} {code}",
            it["line"], it["column"], it["endLine"], it["endColumn"]
        )
    };
    all.iter().map(place).collect()
}

#[test]
fn a_clean_file_prints_nothing() {
    assert_eq!(fmc(&["check", "-e", "main = [1].print"]).success(), "");
    assert_eq!(fmc(&["check", "--format", "json", "-e", ""]).success(), "[]\n");
}

#[test]
fn a_term_may_start_like_an_option() {
    assert_eq!(fmc(&["check", "-e", "-- only a comment"]).success(), "");
}

#[test]
fn shows_the_source_with_labels() {
    let output = fmc_with_input(&["check", "-"], "one = [1]\n\ntwo = [2]\none = [3]\n");
    assert_eq!((output.status, output.stderr.as_str()), (1, "Found 1 error.\n"));
    expect![[r#"
        error[duplicate]: `one` is already defined
         --> <stdin>:4:1
          |
        1 | one = [1]
          | --- the first one, which counts
        ...
        4 | one = [3]
          | ^^^

    "#]]
    .assert_eq(&output.stdout);
}

#[test]
fn json_counts_characters_from_one() {
    let output = fmc(&["check", "--format", "json", "-e", "f = *\nf = [\"𝔼\"].nowhere"]);
    assert_eq!((output.status, output.stderr.as_str()), (1, ""));
    assert_eq!(places(&output), ["<term>:2:1-2:2 duplicate", "<term>:2:11-2:18 unbound"]);
    let first = serde_json::from_str::<Value>(&output.stdout).unwrap()[0].take();
    assert_eq!(first["severity"], "error");
    let message = &first["related"][0]["message"];
    let related = json!({
        "file": "<term>", "line": 1, "column": 1, "endLine": 1, "endColumn": 2, "message": message,
    });
    assert_eq!(first["related"], json!([related]));
}

#[test]
fn colours_only_when_asked_or_on_a_terminal() {
    let folder = Folder::with(&[("a.fmc", "f = nowhere")]);
    assert!(!folder.fmc(&["check", "a.fmc"]).stdout.contains('\x1b'));
    let mut command = folder.command(&["check", "a.fmc"]);
    command.env("CLICOLOR_FORCE", "1");
    assert!(Output::of(command, b"").stdout.contains("\x1b[1m"));
}

#[cfg(unix)]
#[test]
fn a_users_text_cannot_command_the_terminal() {
    let name = "a\x1b[2J\u{9b}.fmc";
    let text = "import \"\x1b[2J\u{9b}\u{202e}\x07\"\nf = nowhere -- \x1b[2J\u{9b}\u{202e}\x07";
    let folder = Folder::with(&[(name, text)]);
    let mut command = folder.command(&["check", name, "b\x1b[2J.fmc"]);
    command.env("CLICOLOR_FORCE", "1");
    let Output { stdout, stderr, .. } = Output::of(command, b"");
    assert!(stdout.contains("nowhere") && stderr.contains("cannot read"));
    for raw in ["\x1b[2J", "\u{9b}", "\u{202e}", "\x07"] {
        assert!(!stdout.contains(raw) && !stderr.contains(raw), "{raw:?} in {stdout:?} {stderr:?}");
    }
    let json = folder.fmc(&["check", "--format=json", name]).stdout;
    assert!(json.is_ascii(), "{json:?}");
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()[0]["file"], name);
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let text = format!("f = {}nowhere{}", "*.".repeat(1000), ".*".repeat(1000));
    let output = fmc(&["check", "-e", &text]);
    assert!(output.stdout.contains("<term>:1:2005\n"), "{}", output.stdout);
    assert!(output.stdout.contains("^^^^^^^") && output.stdout.len() < 800, "{}", output.stdout);
}

#[test]
fn a_folder_stands_for_its_sources_each_once() {
    let wrong = "f = nowhere";
    let names = ["b.fmc", "a/c.fmc", "notes.txt", ".hidden/d.fmc", "skipped/e.fmc"];
    let folder = Folder::with(&names.map(|name| (name, wrong)));
    folder.write(".ignore", "skipped/");
    let output = folder.fmc(&["check", "--format", "json", ".", "b.fmc"]);
    assert_eq!(places(&output), ["a/c.fmc:1:5-1:12 unbound", "b.fmc:1:5-1:12 unbound"]);
}

#[test]
fn an_empty_folder_gets_a_warning() {
    let output = Folder::with(&[]).fmc(&["check", "."]);
    assert_eq!(output.stderr, "warning: there is no .fmc file under `.`\n");
}

#[test]
fn an_unreadable_file_has_status_2_and_the_rest_are_checked() {
    let folder = Folder::with(&[("a.fmc", "f = nowhere")]);
    let output = folder.fmc(&["check", "--format", "json", "missing.fmc", "a.fmc"]);
    assert_eq!(output.stderr, "error: cannot read `missing.fmc`: there is no such file\n");
    assert_eq!((output.status, places(&output).len()), (2, 1));
}

#[test]
fn imports_are_relative_to_their_file_and_their_errors_count() {
    let folder = Folder::with(&[
        ("src/main.fmc", "import \"../lib/one.fmc\"\nimport \"gone.fmc\"\nmain = one.print"),
        ("lib/one.fmc", "one = [1]\nwrong = nowhere\nidle = <x>"),
    ]);
    let output = folder.fmc(&["check", "--format", "json", "src/main.fmc"]);
    assert_eq!(places(&output), ["src/main.fmc:2:8-2:18 import", "lib/one.fmc:2:9-2:16 unbound"]);
}

#[test]
fn encodings_and_line_ends_do_not_change_the_result() {
    let text = "-- café\nf = [\"é\"].nowhere\n";
    let check = |bytes: &[u8]| fmc_with_input(&["check", "-"], bytes);
    let clean = check(text.as_bytes());
    assert!(clean.stdout.contains("<stdin>:2:11"), "{}", clean.stdout);
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
    ] {
        assert_eq!(check(&bytes), clean);
    }
    let legacy = check(&text.chars().map(|char| char as u8).collect::<Vec<_>>());
    assert_eq!(legacy.stdout, clean.stdout);
    assert!(legacy.stderr.starts_with("warning: line 1 of `<stdin>` is not UTF-8"));
}

#[test]
fn what_cannot_be_decoded_is_refused_with_the_cause() {
    for (bytes, cause) in [
        (&b"f\0 \0=\0 \0*\0"[..], "UTF-16 without a byte order mark"),
        (b"\xff\xfe\0\0*\0\0\0", "UTF-32"),
        (b"\xff\xfe*\0*", "cut short"),
        (b"\xef\xbb\xbf*\n\xe9", "line 2"),
        (b"-- \xce\xb5 \xce\xbb\n\n-- caf\xe9", "line 3"),
    ] {
        let output = fmc_with_input(&["check", "-"], bytes);
        assert!(output.status == 2 && output.stderr.contains(cause), "{output:?}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = Folder::with(&[]).command(&["check", "--format=json", "-"]);
    let mut child = child.current_dir(std::env::temp_dir()).spawn().unwrap();
    child.stdout = None;
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
