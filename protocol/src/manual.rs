//! The manual's page on diagnostics, which is built into the program.

use fmc_analysis::base::diagnostic::Code;

const PAGE: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("FMC_DIAGNOSTICS")));

/// The lines of Markdown under the heading of a code.
pub fn section(code: Code) -> Vec<&'static str> {
    let heading = format!("## {}", code.name());
    let below = PAGE.lines().skip_while(|line| *line != heading).skip(2);
    let mut lines: Vec<_> = below.take_while(|line| !line.starts_with("## ")).collect();
    lines.pop_if(|line| line.is_empty());
    lines
}
