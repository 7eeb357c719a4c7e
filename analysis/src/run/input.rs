//! The one reader of integers for `in`: from standard input, a setting or the debug console.
//!
//! White space, semicolons and commas separate integers. A comma may also group the digits of one
//! number, so `1,200` is refused: either guess could be wrong without anybody noticing.

use std::collections::VecDeque;

use fmc_calculus::machine::{StreamError, integer};

/// No integer is longer, grouped or not, and input without white space should not fill the memory.
const LONGEST: usize = 64;

/// A comma, and the no-break and thin spaces that some languages write between thousands.
const GROUP_MARKS: [char; 4] = [',', '\u{a0}', '\u{2009}', '\u{202f}'];

#[derive(Default)]
pub struct Reader {
    /// Words that have been split off, and not yet taken.
    words: VecDeque<String>,
    /// The start of the next word, in a row with commas that is too long to read at once.
    rest: Option<String>,
}

/// Gives the next character of the input, or `None` at its end.
pub type Characters<'a> = &'a mut dyn FnMut() -> Result<Option<char>, StreamError>;

impl Reader {
    /// Reads no further than the next white space, since more may not have been typed yet.
    pub fn read(&mut self, characters: Characters) -> Result<i64, StreamError> {
        self.fill(characters)?;
        match self.words.pop_front() {
            None => Err(StreamError::EndOfInput),
            Some(word) if word.len() >= LONGEST => Err(StreamError::NotAnInteger(word + "…")),
            Some(word) => integer(&word),
        }
    }

    /// Whether only separators are left.
    pub fn is_at_end(&mut self, characters: Characters) -> Result<bool, StreamError> {
        self.fill(characters)?;
        Ok(self.words.is_empty())
    }

    /// Makes a word ready, unless the input ends first.
    fn fill(&mut self, characters: Characters) -> Result<(), StreamError> {
        let mut has_ended = false;
        while self.words.is_empty() && !has_ended {
            let is_long = self.rest.is_some();
            let mut row = self.rest.take().unwrap_or_default();
            while row.len() < LONGEST {
                let next = characters()?;
                has_ended = next.is_none();
                match next.filter(|&char| !ends_row(char)) {
                    Some(char) => row.push(char),
                    None => break,
                }
            }
            if row.len() >= LONGEST {
                if let Some((whole, rest)) = row.rsplit_once(GROUP_MARKS) {
                    self.rest = Some(rest.into());
                    row.truncate(whole.len());
                }
            } else if !is_long {
                refuse_grouped(row.trim_matches(GROUP_MARKS))?;
            }
            let words = row.split(GROUP_MARKS).filter(|word| !word.is_empty());
            self.words.extend(words.map(String::from));
        }
        Ok(())
    }
}

fn ends_row(char: char) -> bool {
    char == ';' || char.is_whitespace() && !GROUP_MARKS.contains(&char)
}

/// Fails on what could be one number, as `1,200`, `-12,345,678` and the Indian `1,20,000` could.
fn refuse_grouped(row: &str) -> Result<(), StreamError> {
    let groups: Vec<_> = row.trim_start_matches(['+', '-', '−']).split(GROUP_MARKS).collect();
    let [first, middle @ .., last] = &groups[..] else { return Ok(()) };
    let is_digits = groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    let is_grouped_by = |size: usize| {
        (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
    };
    let is_grouped = last.len() == 3 && (is_grouped_by(3) || is_grouped_by(2));
    if !is_digits || !is_grouped || first.starts_with('0') {
        return Ok(());
    }
    let (one, several) = (row.replace(GROUP_MARKS, ""), row.replace(GROUP_MARKS, ", "));
    Err(StreamError::Other(format!(
        "the input `{row}` is ambiguous: write `{one}` for one integer, or `{several}` for {}",
        groups.len()
    )))
}

/// All the integers of a text.
pub fn integers(text: &str) -> Result<Vec<i64>, StreamError> {
    let (mut reader, mut chars) = (Reader::default(), text.trim_start_matches('\u{feff}').chars());
    let numbers = std::iter::from_fn(|| match reader.read(&mut || Ok(chars.next())) {
        Err(StreamError::EndOfInput) => None,
        other => Some(other),
    });
    numbers.collect()
}

#[cfg(test)]
mod tests {
    use super::integers;

    #[test]
    fn commas_and_semicolons_separate() {
        for (text, numbers) in [
            ("1, 2, 3", &[1, 2, 3][..]),
            ("1; 2;3;", &[1, 2, 3]),
            ("1,2,-3,\r\n,4", &[1, 2, -3, 4]),
            ("1, 200;300", &[1, 200, 300]),
            ("1000,200 0,200 1,2000", &[1000, 200, 0, 200, 1, 2000]),
            ("1,200,3 1,-200", &[1, 200, 3, 1, -200]),
            ("7\u{a0}8", &[7, 8]),
            (" ,; ", &[]),
        ] {
            assert_eq!(integers(text).as_deref(), Ok(numbers), "{text}");
        }
    }

    #[test]
    fn grouped_digits_are_ambiguous() {
        for text in ["1,200", "5 -12,345,678, 9", "1,20,000", "3;1\u{202f}200"] {
            assert!(integers(text).unwrap_err().to_string().contains("is ambiguous"), "{text}");
        }
    }

    #[test]
    fn a_row_of_any_length_is_read_whole() {
        for count in 8..120 {
            let numbers: Vec<i64> = (0..count).map(|number| 1000 - 7 * number).collect();
            let row: Vec<_> = numbers.iter().map(i64::to_string).collect();
            assert_eq!(integers(&row.join(",")), Ok(numbers));
        }
    }
}
