//! After any edits, the server answers as a fresh one would.

use fastrand::Rng;
use serde_json::{Value, json};

use super::positions::clients;
use crate::support::{Client, Document};

const URIS: [&str; 2] = ["file:///edits/main.fmc", "file:///edits/other.fmc"];

/// Lines that mend, break, shadow and call one another.
const LINES: &[&str] = &[
    "import \"other.fmc\"",
    "type List(t) = () => ().Nil + List(t) t.Cons",
    "type List(t) = t => t",
    "f = [1]",
    "f = [\"𝔼\"].Err",
    "f = g ; Err -> *",
    "f : () => Int",
    "g = f.dup.+",
    "g = <x>.(x ; f)",
    "g(n) = { if n < 1 then Nil else Cons(n, g(n - 1)) }",
    "g : Int => List(Int)",
    "h = [f].run.[2].g./",
    "h = (h.a<x>.[x]a)^*",
    "dup = <_>.?",
    "main = h.print",
    "[3].g",
    "-- λ",
];
const PIECES: &[&str] = &[
    "\n", "\r\n", "\r", "[", "]", "<x>", ".", "f", "g", " ; ", "Err", "(", ")", "{", "--", "𝔼",
    "1", "", "",
];

/// Mostly replaces or adds a line, so that much of the text keeps a type. Else it is a keystroke.
fn edit(client: &mut Client, document: &mut Document, random: &mut Rng) {
    let text = &document.text;
    let snap = |at| {
        let at = text.floor_char_boundary(at);
        at - usize::from(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
    };
    let at = snap(random.usize(..=text.len()));
    if random.u8(..4) == 0 {
        let range = at..snap(at + random.usize(..3));
        return client.edit(document, range, random.choice(PIECES).unwrap());
    }
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let count = random.usize(..2) + usize::from(text.lines().count() > 6);
    let length: usize = text[start..].split_inclusive('\n').take(count).map(str::len).sum();
    client.edit(document, start..start + length, &format!("{}\n", random.choice(LINES).unwrap()));
}

/// The diagnostics, and the hover at the start of each line and at some offsets.
fn answers(client: &mut Client, document: &Document) -> Vec<Value> {
    let text = &document.text;
    let starts = text.match_indices('\n').map(|(at, _)| at + 1);
    let offsets = starts.chain((0..text.len()).step_by(23));
    let hovers = offsets.map(|at| client.ask("textDocument/hover", document.at_offset(at)));
    let hovers: Vec<_> = hovers.collect();
    let mut answers = client.pulled(document);
    answers.extend(hovers.into_iter().map(|id| client.response(id).unwrap()));
    answers
}

#[test]
fn random_edits_leave_the_diagnostics_and_hovers_of_a_fresh_server() {
    let mut random = Rng::with_seed(7);
    for mut client in clients() {
        let general = json!({ "positionEncodings": [client.capabilities["positionEncoding"]] });
        let mut documents = URIS.map(|uri| client.open_uri(uri, "f = [1]\n"));
        for _ in 0..8 {
            for _ in 0..90 {
                let document = &mut documents[usize::from(random.u8(..3) == 0)];
                edit(&mut client, document, &mut random);
                // Work in between is what leaves results that could go stale.
                if random.u8(..3) == 0 {
                    client.pulled(&documents[random.usize(..2)]);
                }
            }
            let mut fresh = Client::with(json!({ "general": general }));
            let copies = documents.each_ref().map(|it| fresh.open_uri(&it.uri, &it.text));
            let texts = copies.each_ref().map(|copy| &copy.text);
            for (document, copy) in documents.iter().zip(&copies) {
                assert_eq!(answers(&mut client, document), answers(&mut fresh, copy), "{texts:#?}");
            }
            client.unread.clear();
        }
    }
}
