//! A new text in the making, as pieces of the old one and new tokens.

use rowan::{TextRange, TextSize};

#[derive(Debug)]
pub(crate) enum Piece {
    /// Text of the item, which splits no token and no comment from its line end.
    Old(TextRange),
    /// The same, as part of a substituted value. It leaves its place even where it need not.
    Moved(TextRange),
    New(String),
}

/// A method that adds text gives `None` when there is no room for it.
pub(super) struct Pieces<'a> {
    text: &'a str,
    pieces: Vec<Piece>,
    /// How many more bytes may be added.
    room: usize,
    /// The character before the next piece.
    last: Option<char>,
    /// Whether a substituted value is being written.
    pub is_moving: bool,
    pub line_breaks: usize,
}

impl<'a> Pieces<'a> {
    /// For a replacement that begins at `start` of `text`.
    pub fn new(text: &'a str, start: TextSize, room: usize) -> Pieces<'a> {
        let last = text[..start.into()].chars().next_back();
        Pieces { text, pieces: Vec::new(), room, last, is_moving: false, line_breaks: 0 }
    }

    /// The pieces, after which the old text goes on from `end`.
    pub fn finish(mut self, end: TextSize) -> Vec<Piece> {
        self.separate(&self.text[end.into()..]);
        self.pieces
    }

    pub fn old(&mut self, start: TextSize, end: TextSize) -> Option<()> {
        let range = TextRange::new(start, end);
        self.make_room(&self.text[range])?;
        match self.pieces.last_mut() {
            _ if range.is_empty() => {}
            _ if self.is_moving => self.pieces.push(Piece::Moved(range)),
            Some(Piece::Old(last)) if last.end() == start => *last = last.cover(range),
            _ => self.pieces.push(Piece::Old(range)),
        }
        Some(())
    }

    pub fn new_text(&mut self, text: &str) -> Option<()> {
        self.make_room(text)?;
        self.pieces.push(Piece::New(text.into()));
        Some(())
    }

    fn make_room(&mut self, text: &str) -> Option<()> {
        self.room = self.room.checked_sub(text.len())?;
        self.separate(text);
        self.line_breaks += text.matches(['\n', '\r']).count();
        self.last = text.chars().next_back().or(self.last);
        Some(())
    }

    /// Keeps an operator from merging with a comment's dashes or a definition's `=`.
    fn separate(&mut self, next: &str) {
        let would_merge = matches!(
            (self.last, next.chars().next()),
            (Some('-'), Some('-')) | (Some('='), Some('=' | '>'))
        );
        if would_merge {
            self.pieces.push(Piece::New(" ".into()));
        }
    }
}
