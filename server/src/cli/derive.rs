//! `fmc derive`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use fmc_analysis::TextSize;
use fmc_analysis::base::diagnostic::Code;
use fmc_analysis::ide::derivation::Options;
use fmc_calculus::latex::MACROS;
use fmc_protocol::derivation::Node;

use super::sources::{Origin, Sources};
use super::{Fatal, Outcome, Status, json, snippet, terminal};
use crate::disk::encoding::Encoding;

/// Print the typing derivation of a term or a definition, once it has been checked
#[derive(Args)]
#[command(after_help = "Examples:
  fmc derive -e '[*].<x>.x'
  fmc derive --paper --type 'Bool => ε' -e '<b>.(b ; True -> * ; False -> *)'
  fmc derive --format latex lists.fmc length")]
pub struct Derive {
    /// A file
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "term", requires = "name")]
    file: Option<PathBuf>,
    /// The definition in it
    name: Option<String>,
    /// A term, which may be open, or a whole judgement
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "TERM",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    term: Option<String>,
    /// The type to derive, in place of the one that is shown
    #[arg(long = "type", value_name = "T")]
    ty: Option<String>,
    /// How to print the derivation
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Allow only the rules of the paper's Figure 1
    #[arg(long)]
    paper: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Latex,
    Json,
}

impl Derive {
    pub fn run(self) -> Outcome {
        let ty = self.ty.as_ref().map(|ty| ty.parse());
        let ty = ty.transpose().map_err(|error| Fatal(format!("`--type` is no type: {error}")))?;
        let mut sources = Sources::default();
        match (&self.file, &self.term) {
            (Some(path), _) => sources.add_file(path),
            (_, term) => {
                // Indented, no line of the term can start another item.
                let term = term.as_deref().unwrap_or_default().replace(['\n', '\r'], "\n  ");
                let ty = ty.as_ref().map_or(String::new(), |ty| format!("\n  : {ty}"));
                sources.add(Origin::Argument, || Ok((format!("#type {term}{ty}"), Encoding::Utf8)));
            }
        }
        sources.add_imports();
        let Some(file) = sources.named.first().map(|source| source.file) else {
            return Ok(Status::Usage);
        };

        let (analysis, paper) = (sources.analysis(), self.paper);
        let derived = match &self.name {
            Some(name) => analysis.derivation_of(file, name, &Options { ty, paper }),
            None => {
                let found =
                    analysis.derivation_at(file, TextSize::new(0), &Options { ty: None, paper });
                found.map_or(Err("there is no term here".into()), |(_, derived)| derived)
            }
        };
        let derived = match derived {
            Ok(derived) => derived,
            Err(why) => {
                let errors = sources.errors();
                for (file, error) in &errors {
                    terminal::eprint_styled(&snippet::render(&sources, *file, error));
                }
                terminal::error(&why);
                if self.term.is_some() && errors.iter().any(|(_, it)| it.code == Code::Unbound) {
                    terminal::remark(
                        "with a type, free names need a context, as in `x : t |- [x]`",
                    );
                }
                return Ok(Status::Errors);
            }
        };
        match self.format {
            Format::Text => terminal::print_source(&derived.text())?,
            Format::Latex => terminal::print(format!("{MACROS}{}", derived.latex()))?,
            Format::Json => terminal::print(json::line(&Node::from(derived.steps())) + "\n")?,
        }
        Ok(Status::Fine)
    }
}
