//! A text that converts between byte offsets and lines and columns.
//!
//! It is a rope, so an edit, a copy and a conversion take logarithmic time, however many lines there
//! are and however long one is. A line ends at LF, CRLF or a lone CR.

use std::fmt;

use fmc_analysis::{TextRange, TextSize};
use ropey::Rope;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Char,
}

/// A line and a column, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: u32,
    pub column: u32,
}

impl Place {
    /// Where a text ends.
    pub fn after(text: &str, unit: Unit) -> Place {
        let mut place = Place { line: 0, column: 0 };
        for (at, char) in text.char_indices() {
            match (char, unit) {
                ('\r', _) if text[at..].starts_with("\r\n") => {}
                ('\r' | '\n', _) => place = Place { line: place.line + 1, column: 0 },
                (_, Unit::Utf8) => place.column += char.len_utf8() as u32,
                (_, Unit::Utf16) => place.column += char.len_utf16() as u32,
                (_, Unit::Char) => place.column += 1,
            }
        }
        place
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text(Rope);

impl Text {
    pub fn new(text: &str) -> Text {
        Text(Rope::from_str(text))
    }

    pub fn len(&self) -> TextSize {
        size(self.0.len_bytes())
    }

    pub fn is_empty(&self) -> bool {
        self.0.len_bytes() == 0
    }

    pub fn slice(&self, range: TextRange) -> String {
        self.0.slice(self.char_at(range.start())..self.char_at(range.end())).into()
    }

    pub fn replace(&mut self, range: TextRange, text: &str) {
        let start = self.char_at(range.start());
        self.0.remove(start..self.char_at(range.end()));
        self.0.insert(start, text);
    }

    /// Where `offset` is. Between a CR and its LF counts as the end of that line.
    pub fn place(&self, offset: TextSize, unit: Unit) -> Place {
        let char = self.char_at(offset);
        let line = self.0.char_to_line(char);
        let (start, end) = self.line_chars(line);
        let column = self.units_before(char.min(end), unit) - self.units_before(start, unit);
        Place { line: line as u32, column: column as u32 }
    }

    /// The offset of `place`. Past the end of a line or of the text is that end, and inside a
    /// character is its start.
    pub fn offset(&self, place: Place, unit: Unit) -> TextSize {
        if place.line as usize >= self.0.len_lines() {
            return self.len();
        }
        let (start, end) = self.line_chars(place.line as usize);
        let wanted = self.units_before(start, unit).saturating_add(place.column as usize);
        let units = wanted.min(self.units_before(end, unit));
        let char = match unit {
            Unit::Utf8 => self.0.byte_to_char(units),
            Unit::Utf16 => self.0.utf16_cu_to_char(units),
            Unit::Char => units,
        };
        size(self.0.char_to_byte(char))
    }

    fn char_at(&self, offset: TextSize) -> usize {
        self.0.byte_to_char(offset.min(self.len()).into())
    }

    /// The first character of a line, and the first of its line end.
    fn line_chars(&self, line: usize) -> (usize, usize) {
        let start = self.0.line_to_char(line);
        let mut end = self.0.line_to_char(line + 1);
        for ending in ['\n', '\r'] {
            if end > start && self.0.char(end - 1) == ending {
                end -= 1;
            }
        }
        (start, end)
    }

    fn units_before(&self, char: usize, unit: Unit) -> usize {
        match unit {
            Unit::Utf8 => self.0.char_to_byte(char),
            Unit::Utf16 => self.0.char_to_utf16_cu(char),
            Unit::Char => char,
        }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn size(bytes: usize) -> TextSize {
    TextSize::try_from(bytes).expect("files and messages are limited to less than 4 GiB")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offset(text: &str, line: u32, column: u32, unit: Unit) -> u32 {
        Text::new(text).offset(Place { line, column }, unit).into()
    }

    #[test]
    fn clamps_to_the_line_the_text_and_the_character() {
        assert_eq!(offset("ab\r\ncd", 0, 99, Unit::Utf16), 2);
        assert_eq!(offset("ab\r\ncd", 7, 0, Unit::Utf16), 6);
        assert_eq!(offset("", u32::MAX, u32::MAX, Unit::Char), 0);
        assert_eq!(offset("a𝔼b", 0, 2, Unit::Utf16), 1);
        assert_eq!(offset("a𝔼b", 0, 4, Unit::Utf8), 1);
    }

    #[test]
    fn agrees_with_a_scan_after_random_edits() {
        let pieces = ["a", "λ", "𝔼", "\r", "\n", "\r\n", "\u{2028}", "\u{85}", "\u{c}", "\u{feff}"];
        let mut random = fastrand::Rng::with_seed(1);
        let (mut plain, mut text) = (String::new(), Text::new(""));
        for _ in 0..300 {
            let start = plain.floor_char_boundary(random.usize(..=plain.len()));
            let end = plain.floor_char_boundary(start + random.usize(..8));
            let new: String = (0..random.usize(..12)).flat_map(|_| random.choice(pieces)).collect();
            plain.replace_range(start..end, &new);
            text.replace(TextRange::new(size(start), size(end)), &new);
        }
        assert_eq!(text.0, plain);
        for unit in [Unit::Utf8, Unit::Utf16, Unit::Char] {
            for (at, char) in plain.char_indices().step_by(7) {
                let is_inside_crlf = char == '\n' && plain[..at].ends_with('\r');
                let start = at - usize::from(is_inside_crlf);
                let place = Place::after(&plain[..start], unit);
                assert_eq!(text.place(size(at), unit), place);
                assert_eq!(text.offset(place, unit), size(start));
            }
        }
    }
}
