//! Test programs, written as one string.
//!
//! A line `--- name.fmc` starts a file, and text before the first such line is `main.fmc`. One `$0`
//! marks a cursor, and two mark a selection.

use std::path::Path;

use rowan::{TextRange, TextSize};

use crate::Analysis;
use crate::base::FileId;
use crate::db::Host;
use crate::ide::actions::Action;

pub(crate) struct Fixture {
    pub(crate) host: Host,
    /// The file with the cursor, else the first.
    pub(crate) file: FileId,
    cursors: Vec<TextSize>,
}

impl Fixture {
    pub(crate) fn new(fixture: &str) -> Fixture {
        Fixture::with_host(Host::default(), fixture)
    }

    pub(crate) fn with_host(mut host: Host, fixture: &str) -> Fixture {
        let mut files: Vec<(&str, String)> = Vec::new();
        if !fixture.starts_with("--- ") {
            files.push(("main.fmc", String::new()));
        }
        for line in fixture.split_inclusive('\n') {
            match line.strip_prefix("--- ") {
                Some(path) => files.push((path.trim(), String::new())),
                None => files.last_mut().unwrap().1.push_str(line),
            }
        }
        let (mut file, mut cursors) = (host.file(Path::new(files[0].0)), Vec::new());
        for (path, mut text) in files {
            let id = host.file(Path::new(path));
            while let Some(at) = text.find("$0") {
                text.replace_range(at..at + 2, "");
                cursors.push(TextSize::try_from(at).unwrap());
                file = id;
            }
            host.set_text(id, &text);
        }
        for missing in host.wanted() {
            host.set_unreadable(missing, "there is no such file");
        }
        Fixture { host, file, cursors }
    }

    pub(crate) fn analysis(&self) -> Analysis {
        self.host.analysis()
    }

    /// The text of the file after one of its actions.
    pub(crate) fn after(&self, action: &Action) -> String {
        let analysis = self.analysis();
        let edits = analysis.action_edits(self.file, action).expect(&action.title);
        assert!(edits.is_sorted_by(|a, b| a.range.end() <= b.range.start()), "{edits:?}");
        crate::base::edit::apply(analysis.text(self.file), &edits)
    }

    pub(crate) fn offset(&self) -> TextSize {
        *self.cursors.first().expect("the fixture has no `$0`")
    }

    /// The selection, which is empty at a single cursor.
    pub(crate) fn range(&self) -> TextRange {
        TextRange::new(self.offset(), self.cursors[self.cursors.len() - 1])
    }
}
