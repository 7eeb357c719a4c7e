//! Fixtures that hold their own answer: `«` and `»` stand around each range that is expected.
//! A range in the prelude is listed at the end, as ` -- prelude «name»`.

use rowan::TextSize;

use super::fixture::Fixture;
use crate::Analysis;
use crate::base::{FileId, FileRange};

#[track_caller]
pub(crate) fn check(marked: &str, ask: impl Fn(&Analysis, FileId, TextSize) -> Vec<FileRange>) {
    let program = marked.split(" -- prelude ").next().unwrap();
    let fixture = Fixture::new(&program.replace(['«', '»'], ""));
    let analysis = fixture.analysis();
    let found = ask(&analysis, fixture.file, fixture.offset());
    let mut shown = String::new();
    let mut files = analysis.files();
    files.sort_by_key(|&file| marked.find(&format!("--- {}", analysis.path(file).display())));
    for file in files {
        let mut text = analysis.text(file).to_owned();
        let mut ranges: Vec<_> = found.iter().filter(|r| r.file == file).map(|r| r.range).collect();
        ranges.sort_by_key(|range| range.start());
        for range in ranges.into_iter().rev() {
            text.insert(range.end().into(), '»');
            text.insert(range.start().into(), '«');
        }
        if !shown.is_empty() {
            shown += &format!("--- {}\n", analysis.path(file).display());
        }
        shown += &text;
    }
    for place in found.iter().filter(|place| place.file == FileId::PRELUDE) {
        shown += &format!(" -- prelude «{}»", &analysis.text(place.file)[place.range]);
    }
    assert_eq!(shown, marked.replace("$0", ""));
}
