//! Text that is built twice at once, as Markdown and plain, so that a user's words are never markup.

#[derive(Default)]
pub(crate) struct Page {
    pub(crate) markdown: String,
    pub(crate) plain: String,
}

impl Page {
    fn both(&mut self, text: &str) {
        self.markdown += text;
        self.plain += text;
    }

    pub(crate) fn paragraph(&mut self) -> &mut Page {
        if !self.markdown.is_empty() {
            self.both("\n\n");
        }
        self
    }

    /// Starts an entry of a list.
    pub(crate) fn entry(&mut self) -> &mut Page {
        self.both("\n- ");
        self
    }

    pub(crate) fn block(&mut self, code: &str) -> &mut Page {
        let fence = "`".repeat(longest_backticks(code).max(2) + 1);
        self.paragraph();
        self.markdown += &format!("{fence}fmc\n{code}\n{fence}");
        self.plain += code;
        self
    }

    /// Starts a paragraph with a word in bold.
    pub(crate) fn title(&mut self, title: &'static str) -> &mut Page {
        self.paragraph();
        self.markdown += &format!("**{title}**");
        self.plain += title;
        self
    }

    /// Our own words, which hold no markup.
    pub(crate) fn words(&mut self, words: &'static str) -> &mut Page {
        self.both(words);
        self
    }

    pub(crate) fn text(&mut self, text: &str) -> &mut Page {
        let starts_line = self.markdown.is_empty() || self.markdown.ends_with('\n');
        let number = text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        for (at, c) in text.char_indices() {
            let opens_block = starts_line
                && (at == 0 && "#+-=".contains(c) || at > 0 && at == number && ".)".contains(c));
            if opens_block || "\\`*_[]<>&|~$".contains(c) {
                self.markdown.push('\\');
            }
            self.markdown.push(c);
        }
        self.plain += text;
        self
    }

    pub(crate) fn code(&mut self, code: impl std::fmt::Display) -> &mut Page {
        let code = code.to_string();
        let ticks = "`".repeat(longest_backticks(&code) + 1);
        let pad = if ticks.len() > 1 { " " } else { "" };
        self.markdown += &format!("{ticks}{pad}{code}{pad}{ticks}");
        self.plain += &format!("`{code}`");
        self
    }

    /// A comment, with its paragraphs.
    pub(crate) fn comment(&mut self, comment: &str) -> &mut Page {
        let mut starts_paragraph = true;
        for line in comment.lines().map(str::trim) {
            if line.is_empty() {
                starts_paragraph = true;
                continue;
            } else if std::mem::take(&mut starts_paragraph) {
                self.paragraph();
            } else {
                self.both("\n");
            }
            self.prose(line);
        }
        self
    }

    /// One line, in which what stands between backticks is code.
    pub(crate) fn prose(&mut self, line: &str) -> &mut Page {
        if line.matches('`').count() % 2 == 1 || line.contains("``") {
            return self.text(line);
        }
        for (index, piece) in line.split('`').enumerate() {
            if index % 2 == 1 {
                self.code(piece)
            } else {
                self.text(piece)
            };
        }
        self
    }
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
