//! A block in the manual has exactly the kinds of diagnostics that its fence names, as in
//! `fmc error=empty-pop`. It can import the blocks of its page that are fenced `fmc file=NAME`.

use fmc_analysis::base::diagnostic::Severity;

use crate::Failure;
use crate::markdown::{blocks, describe};

pub fn check(page: &str) -> Vec<Failure> {
    let (blocks, mut failures) = (blocks(page), Vec::new());
    for block in &blocks {
        let (analysis, file) = block.load(blocks.iter());
        let mut missing = block.options.clone();
        for found in analysis.diagnostics(file) {
            let level = if found.severity == Severity::Error { "error" } else { "warning" };
            let kind = (level, found.code.name());
            missing.retain(|&option| option != kind);
            if !block.options.contains(&kind) {
                let line = block.line_of(found.range.start());
                failures.push((line, format!("unexpected {}", describe(&found))));
            }
        }
        let report = |(severity, code)| (block.line, format!("there is no {severity} `{code}`"));
        failures.extend(missing.into_iter().map(report));
    }
    failures
}

#[test]
fn a_block_that_differs_from_its_fence_fails() {
    let lines = |page| Vec::from_iter(check(page).into_iter().map(|(line, _)| line));
    assert_eq!(lines("```fmc error=unbound\nf = g\n```\n```text\nf = g\n```"), [0; 0]);
    assert_eq!(lines("- item\n  ```fmc\n  f = *\n  h = g\n  ```"), [4]);
    assert_eq!(lines("```fmc warning=unbound\nf = g\n```"), [2, 1]);
}
