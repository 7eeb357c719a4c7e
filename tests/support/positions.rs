//! Positions worked out by a plain scan, to hold the server's against.

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Encoding {
        match name {
            "utf-8" => Encoding::Utf8,
            "utf-16" => Encoding::Utf16,
            "utf-32" => Encoding::Utf32,
            _ => panic!("{name} is no position encoding"),
        }
    }

    /// The line and column of each offset that has them, in order.
    fn places(self, text: &str) -> impl Iterator<Item = (usize, (u64, u64))> {
        let chars = text.char_indices().chain([(text.len(), '\0')]);
        let outside_crlf = chars.filter(|&(at, char)| char != '\n' || !text[..at].ends_with('\r'));
        outside_crlf.scan((0, 0), move |place, (at, char)| {
            let (line, column) = *place;
            *place = match (char, self) {
                ('\r' | '\n', _) => (line + 1, 0),
                (_, Encoding::Utf8) => (line, column + char.len_utf8() as u64),
                (_, Encoding::Utf16) => (line, column + char.len_utf16() as u64),
                (_, Encoding::Utf32) => (line, column + 1),
            };
            Some((at, (line, column)))
        })
    }

    pub fn position(self, text: &str, offset: usize) -> Value {
        let (_, (line, character)) = self.places(text).find(|&(at, _)| at >= offset).unwrap();
        json!({ "line": line, "character": character })
    }

    /// Fails on a position that is past the end of a line or inside a character.
    #[track_caller]
    pub fn offset(self, text: &str, position: &Value) -> usize {
        let wanted = (position["line"].as_u64().unwrap(), position["character"].as_u64().unwrap());
        let found = self.places(text).find(|&(_, place)| place == wanted);
        found.unwrap_or_else(|| panic!("{position} is not a place in {text:?}")).0
    }
}
