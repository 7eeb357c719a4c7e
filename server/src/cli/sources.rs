//! The files that a command has read, and their diagnostics.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::{env, io};

use fmc_analysis::Analysis;
use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{Code, Diagnostic, Severity};
use fmc_analysis::db::Host;

use super::{Fatal, Status, terminal, usage};
use crate::disk;
use crate::disk::encoding::Encoding;
use crate::text::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    StandardInput,
    /// `-e`
    Argument,
}

/// Something that the command line names.
pub struct Source {
    pub file: FileId,
    pub origin: Origin,
    pub encoding: Encoding,
}

pub struct Sources {
    /// It lasts as long as the command, and to free it would only take time.
    host: ManuallyDrop<Host>,
    /// In the order given, each once.
    pub named: Vec<Source>,
    imported: Vec<FileId>,
    names: HashMap<FileId, String>,
    texts: RefCell<HashMap<FileId, Text>>,
    has_failed: bool,
    /// How many files have an encoding that we had to guess.
    pub guesses: usize,
}

impl Default for Sources {
    fn default() -> Sources {
        let host = ManuallyDrop::new(fmc_protocol::files::host(&disk::files()));
        let (named, imported, names, texts) = Default::default();
        Sources { host, named, imported, names, texts, has_failed: false, guesses: 0 }
    }
}

impl Sources {
    pub fn analysis(&self) -> Analysis {
        self.host.analysis()
    }

    /// What to call a file: as it was given, or else by its path from the current folder.
    pub fn name(&self, file: FileId) -> &str {
        self.names.get(&file).map_or("<prelude>", String::as_str)
    }

    pub fn text(&self, file: FileId) -> Text {
        let mut texts = self.texts.borrow_mut();
        texts.entry(file).or_insert_with(|| Text::new(self.host.text(file))).clone()
    }

    /// All the diagnostics of the named files, then the errors of the files that they import.
    pub fn diagnostics(&self) -> Vec<(FileId, Diagnostic)> {
        let analysis = self.analysis();
        let of = |file| analysis.diagnostics(file).into_iter().map(move |found| (file, found));
        let named = self.named.iter().flat_map(|source| of(source.file));
        named.chain(self.errors_in(self.imported.iter().copied())).collect()
    }

    /// Those of all the files. No claim is decided for them.
    pub fn errors(&self) -> Vec<(FileId, Diagnostic)> {
        self.errors_in(self.named.iter().map(|it| it.file).chain(self.imported.iter().copied()))
    }

    fn errors_in(&self, files: impl Iterator<Item = FileId>) -> Vec<(FileId, Diagnostic)> {
        let analysis = self.analysis();
        let of = |file| analysis.code_diagnostics(file).into_iter().map(move |it| (file, it));
        let found = files.filter(|&file| analysis.may_have_errors(file)).flat_map(of);
        found.filter(|(_, found)| found.severity == Severity::Error).collect()
    }

    /// The errors that keep an item of a named file from being read.
    pub fn syntax_errors(&self) -> Vec<(FileId, Diagnostic)> {
        let analysis = self.analysis();
        let of = |file| analysis.name_diagnostics(file).into_iter().map(move |found| (file, found));
        let found = self.named.iter().flat_map(|source| of(source.file));
        found.filter(|(_, found)| matches!(found.code, Code::Syntax | Code::Limit)).collect()
    }

    /// Prints what `output` gives for each named file, under its name if there are several.
    pub fn print_each(&self, output: impl Fn(FileId) -> String) -> Result<(), Fatal> {
        for (index, source) in self.named.iter().enumerate() {
            if self.named.len() > 1 {
                let gap = if index == 0 { "" } else { "\n" };
                terminal::print(format!(
                    "{gap}-- {}\n",
                    terminal::printable(self.name(source.file))
                ))?;
            }
            terminal::print_source(&output(source.file))?;
        }
        Ok(())
    }

    /// The status of a command that read these files.
    pub fn status(&self, has_errors: bool) -> Status {
        match (self.has_failed, has_errors) {
            (true, _) => Status::Usage,
            (false, true) => Status::Errors,
            (false, false) => Status::Fine,
        }
    }

    /// Reports a failure that leaves the other files to work on.
    pub fn fail(&mut self, Fatal(message): Fatal) {
        terminal::error(&message);
        self.has_failed = true;
    }

    pub(super) fn add_file(&mut self, path: &Path) {
        // Unlike an import, this may be a pipe, as in `fmc check <(generate)`.
        self.add(Origin::File(path.into()), || {
            if path.is_dir() {
                disk::read_regular(path)
            } else {
                disk::read_from(File::open(path)?)
            }
        });
        if let Some(advice) = usage::instead_of(path).filter(|_| !path.exists()) {
            terminal::help(&advice);
        }
    }

    pub(super) fn add(
        &mut self,
        origin: Origin,
        read: impl FnOnce() -> io::Result<(String, Encoding)>,
    ) {
        let path = match &origin {
            Origin::File(path) => path,
            Origin::StandardInput => Path::new("<stdin>"),
            Origin::Argument => Path::new("<term>"),
        };
        let file = self.host.file(&current_folder().join(path));
        if self.names.contains_key(&file) {
            return;
        }
        let name = path.display().to_string();
        match read() {
            Ok((text, encoding)) => {
                self.store(file, name, &text, encoding);
                self.named.push(Source { file, origin, encoding });
            }
            Err(error) => {
                self.fail(Fatal(format!("cannot read `{name}`: {}", disk::cause(&error))))
            }
        }
    }

    pub(super) fn add_imports(&mut self) {
        let here = current_folder();
        while let wanted @ [_, ..] = &self.host.wanted()[..] {
            for &file in wanted {
                let path = self.host.path(file);
                let name = path.strip_prefix(&here).unwrap_or(path).display().to_string();
                match disk::read_regular(path) {
                    Ok((text, encoding)) => {
                        self.store(file, name, &text, encoding);
                        self.imported.push(file);
                    }
                    Err(error) => self.host.set_unreadable(file, &disk::cause(&error)),
                }
            }
        }
    }

    fn store(&mut self, file: FileId, name: String, text: &str, encoding: Encoding) {
        if let Encoding::Windows1252 { line } = encoding {
            self.guesses += 1;
            terminal::warning(&format!(
                "line {line} of `{name}` is not UTF-8, so the file is read as Windows-1252; \
                 save it as UTF-8"
            ));
        }
        self.host.set_text(file, text);
        self.names.insert(file, name);
    }
}

/// Empty if it has been deleted, which leaves paths as they are.
fn current_folder() -> PathBuf {
    env::current_dir().unwrap_or_default()
}
