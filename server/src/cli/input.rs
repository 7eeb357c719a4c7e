//! The arguments that say what a command reads.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Arg, Args, ValueHint};
use fmc_protocol::files::Depth;

use super::sources::{Origin, Sources};
use super::{Fatal, terminal};
use crate::disk::{self, encoding::Encoding};

#[derive(Args)]
#[group(required = true)]
pub struct Input {
    /// A file to read, or - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Read this text as if it were a file
    #[arg(short = 'e', long = "eval", value_name = "TERM", allow_hyphen_values = true)]
    term: Option<String>,
}

impl Input {
    /// The argument for paths, as a command that takes folders describes it.
    pub fn or_folders(paths: Arg) -> Arg {
        paths
            .help("A file, a folder such as . for the .fmc files under it, or - for standard input")
    }

    /// Reads all that is named, and what that imports. What cannot be read is reported and left out.
    pub fn read(&self) -> Sources {
        self.read_each(Sources::add_file)
    }

    /// As [`Input::read`], where a folder stands for the `.fmc` files under it.
    pub fn read_with_folders(&self) -> Sources {
        self.read_each(|sources, path| {
            if path.is_dir() { add_folder(sources, path) } else { sources.add_file(path) }
        })
    }

    fn read_each(&self, add: impl Fn(&mut Sources, &Path)) -> Sources {
        let mut sources = Sources::default();
        for path in &self.paths {
            if path.as_os_str() == "-" {
                terminal::prompt("Type the program.");
                sources.add(Origin::StandardInput, || disk::read_from(io::stdin().lock()));
            } else {
                add(&mut sources, path);
            }
        }
        if let Some(term) = &self.term {
            sources.add(Origin::Argument, || Ok((term.clone(), Encoding::Utf8)));
        }
        sources.add_imports();
        sources
    }
}

fn add_folder(sources: &mut Sources, folder: &Path) {
    let mut is_empty = true;
    for found in disk::search::search(folder, Depth::All, usize::MAX) {
        is_empty = false;
        match found {
            Ok(path) => sources.add_file(path.strip_prefix(".").unwrap_or(&path)),
            Err(error) => sources.fail(Fatal(format!("cannot read the folder {error}"))),
        }
    }
    if is_empty {
        terminal::warning(&format!("there is no .fmc file under `{}`", folder.display()));
    }
}
