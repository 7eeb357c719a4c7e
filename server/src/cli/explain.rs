//! `fmc explain`.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fmc_analysis::base::diagnostic::Code;
use fmc_protocol::manual;

use super::{Outcome, Status, terminal};

/// Explain a diagnostic's code, with a wrong and a mended example
#[derive(Args)]
#[command(after_help = "Examples:
  fmc explain unhandled-choice
  fmc explain")]
pub struct Explain {
    /// The word in brackets after `error` or `warning`. Without one, all are listed
    #[arg(value_parser = codes(), ignore_case = true, hide_possible_values = true)]
    code: Option<Code>,
}

fn codes() -> impl TypedValueParser<Value = Code> {
    PossibleValuesParser::new(Code::ALL.iter().map(|code| code.name())).map(|name| {
        let mut all = Code::ALL.iter().copied();
        all.find(|code| code.name().eq_ignore_ascii_case(&name)).expect("it is a possible value")
    })
}

impl Explain {
    pub fn run(self) -> Outcome {
        terminal::print(self.code.map_or_else(list, explanation))?;
        Ok(Status::Fine)
    }
}

/// Each code, with the first line of its section.
fn list() -> String {
    let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or(0);
    let line = |&code: &Code| format!("{:width$}  {}\n", code.name(), manual::section(code)[0]);
    Code::ALL.iter().map(line).collect()
}

/// The section, with its examples indented instead of fenced.
fn explanation(code: Code) -> String {
    let (mut text, mut is_example) = (String::new(), false);
    for line in manual::section(code) {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            let indent = if is_example && !line.is_empty() { "    " } else { "" };
            text.extend([indent, line, "\n"]);
        }
    }
    text
}
