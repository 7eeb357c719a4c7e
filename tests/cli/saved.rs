//! Files as people save them give the same results as the clean file.

use crate::support::{Folder, Output, fmc_with_input};

const CLEAN: &str = "\
-- Café.
type Option(t) = () => ().None + t.Some
half : Int => Option(Int)
half = <n>.([n].[2].%.[0].== ; <b>.b ; True -> [[n].[2]./.Some] ; False -> [None])
pick(n) = {
  if n <= -1 or n >= 9 or n != 3 then 0 else n * 2
}
main = [\"déjà\"].print.[True].[False].or.print.[3].pick.[7].mul.half.run ; Some -> print ; None -> *
";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

fn savings(text: &str) -> [(&'static str, Vec<u8>); 9] {
    [
        ("a byte order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", text.chars().map(|char| char as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("mixed line ends", text.replacen('\n', "\r\n", 3).into()),
        ("no last line end", text.trim_end().into()),
        ("trailing white space", (text.replace('\n', " \t\n") + "\n \n").into()),
    ]
}

fn pasted() -> String {
    let symbols = [
        ("-> *", "-> ⋆"),
        ("->", "→"),
        ("=>", "⇒"),
        ("<n>", "⟨n⟩"),
        ("True", "⊤"),
        ("False", "⊥"),
        ("-1", "−1"),
        ("mul", "×"),
        ("<=", "≤"),
        (">=", "≥"),
        ("!=", "≠"),
        (" ", "\u{a0}"),
    ];
    symbols.iter().fold(CLEAN.into(), |text, (plain, pasted)| text.replace(plain, pasted))
}

/// What the commands print for a file, before and after it is formatted.
fn results(saved: &[u8]) -> Vec<(i32, String)> {
    let folder = Folder::with(&[]);
    folder.write("My files (2)/é.FMC", saved);
    let commands = ["check", "type", "run", "reduce", "fmt", "fmt --check", "run"].into_iter();
    let outputs = commands.map(|command| {
        folder.fmc(&command.split(' ').chain(["My files (2)/é.FMC"]).collect::<Vec<_>>())
    });
    outputs.map(|Output { status, stdout, .. }| (status, stdout)).collect()
}

#[test]
fn every_command_gives_the_same_result() {
    let clean = results(CLEAN.as_bytes());
    assert!(clean.iter().all(|(status, _)| *status == 0), "{clean:?}");
    assert_eq!(clean.last().unwrap().1, "déjà\nTrue\n21\n");
    for (way, saved) in savings(CLEAN).into_iter().chain([("pasted symbols", pasted().into())]) {
        assert_eq!(results(&saved), clean, "{way}");
    }
}

#[test]
fn input_is_read_however_it_was_saved() {
    for (way, saved) in savings("3\n-40 500\n") {
        let output = fmc_with_input(&["run", "-e", "{ print read + read + read }"], saved);
        assert_eq!(output.success(), "463\n", "{way}");
    }
}
