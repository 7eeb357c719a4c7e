//! The `fmc` blocks of a page, and the programs that they make.

use std::path::Path;

use fmc_analysis::Analysis;
use fmc_analysis::TextSize;
use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::Diagnostic;
use fmc_analysis::db::Host;

pub struct Block<'a> {
    /// The line of its opening fence, counted from 1.
    pub line: usize,
    /// How many headings are above it.
    pub section: usize,
    /// The `key=value` words after `fmc`, other than `file`.
    pub options: Vec<(&'a str, &'a str)>,
    file: Option<&'a str>,
    pub text: String,
}

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut section) = (Vec::new(), 0);
    let mut lines = (1..).zip(page.lines());
    while let Some((line, opening)) = lines.next() {
        section += usize::from(opening.starts_with('#'));
        let (indent, code) = opening.split_at(opening.len() - opening.trim_start().len());
        let (fence, info) = code.split_at(code.len() - code.trim_start_matches('`').len());
        if fence.len() < 3 || info.contains('`') {
            continue;
        }
        let inside = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != fence);
        let text =
            inside.flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"]).collect();
        let mut words = info.split_whitespace();
        if words.next() == Some("fmc") {
            let mut options = Vec::from_iter(words.map(|w| w.split_once('=').unwrap_or((w, ""))));
            let file =
                options.extract_if(.., |(key, _)| *key == "file").next().map(|(_, name)| name);
            blocks.push(Block { line, section, options, file, text });
        }
    }
    blocks
}

impl Block<'_> {
    /// Loads this block, with those of `others` that have a file name for it to import.
    pub fn load<'a>(&self, others: impl Iterator<Item = &'a Block<'a>>) -> (Analysis, FileId) {
        let mut host = Host::default();
        for other in others {
            if let Some(name) = other.file {
                let file = host.file(Path::new(name));
                host.set_text(file, &other.text);
            }
        }
        let file = host.file(Path::new(self.file.unwrap_or("main.fmc")));
        host.set_text(file, &self.text);
        for missing in host.wanted() {
            host.set_unreadable(missing, "there is no such file");
        }
        (host.analysis(), file)
    }

    /// The line of the page that holds an offset of this block.
    pub fn line_of(&self, offset: TextSize) -> usize {
        self.line + 1 + self.text[..offset.into()].matches('\n').count()
    }
}

pub fn severity(diagnostic: &Diagnostic) -> String {
    format!("{:?}", diagnostic.severity).to_lowercase()
}

pub fn describe(diagnostic: &Diagnostic) -> String {
    format!("{}: [{}] {}", severity(diagnostic), diagnostic.code.name(), diagnostic.message)
}
