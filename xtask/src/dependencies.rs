//! Finds the dependencies that no source names. It compiles nothing.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

pub fn check(sh: &Shell) -> Result<()> {
    let metadata = cmd!(sh, "cargo metadata --locked --no-deps --format-version=1").read()?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let mut unused = Vec::new();
    for package in list(&metadata["packages"]) {
        let (mut code, mut tests) = (String::new(), String::new());
        for target in list(&package["targets"]) {
            let top = Path::new(text(&target["src_path"]));
            let files = match top.ends_with("build.rs") {
                true => vec![top.to_owned()],
                false => sources(sh, top.parent().context("a target has no folder")?)?,
            };
            for file in files {
                let within = file.strip_prefix(crate::root()).unwrap_or(&file).with_extension("");
                let is_test = within.iter().any(|part| part == "tests");
                let source = sh.read_file(file)?;
                tests += &doctests(&source);
                *(if is_test { &mut tests } else { &mut code }) += &source;
            }
        }
        for dependency in list(&package["dependencies"]) {
            let name = dependency["rename"].as_str().unwrap_or(text(&dependency["name"]));
            let problem = match (names(&code, name), names(&tests, name)) {
                (false, false) => "is not used",
                (false, true) if dependency["kind"].is_null() => "belongs in [dev-dependencies]",
                _ => continue,
            };
            unused.push(format!("{}: `{name}` {problem}", text(&package["manifest_path"])));
        }
    }
    ensure!(unused.is_empty(), "\n{}", unused.join("\n"));
    Ok(())
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn sources(sh: &Shell, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in sh.read_dir(folder)? {
        if path.is_dir() {
            found.extend(sources(sh, &path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push(path);
        }
    }
    Ok(found)
}

/// The code between the fences in a file's documentation.
fn doctests(source: &str) -> String {
    let docs = source.lines().map(str::trim_start);
    let docs = docs.filter_map(|line| line.strip_prefix("//!").or(line.strip_prefix("///")));
    Vec::from_iter(docs).join("\n").split("```").skip(1).step_by(2).collect()
}

/// Whether `code` has a path that starts with the crate, outside a comment.
fn names(code: &str, dependency: &str) -> bool {
    let name = dependency.replace('-', "_");
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    code.lines().filter(|line| !line.trim_start().starts_with("//")).any(|line| {
        line.match_indices(&name).any(|(at, _)| {
            let (before, after) = (&line[..at], &line[at + name.len()..]);
            let starts_path = !before.trim_end_matches("::").ends_with(is_word);
            let is_imported = before.ends_with("use ") && !after.starts_with(is_word);
            starts_path && after.starts_with("::") || is_imported
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_examples_in_documentation_count() {
        let found =
            doctests("//! See a::b.\n//! ```\n//! c::d();\n//! ```\n//! See e::f.\ng::h();");
        assert_eq!(
            ["a", "c", "e", "g"].map(|name| names(&found, name)),
            [false, true, false, false]
        );
    }

    #[test]
    fn a_crate_counts_only_at_the_start_of_a_path() {
        for code in ["use smol_str::SmolStr;", "f(::smol_str::g())", "pub use smol_str as s;"] {
            assert!(names(code, "smol-str"), "{code}");
        }
        for code in ["// smol_str::X", "a::smol_str::X", "my_smol_str::X", "let smol_str = 1;"] {
            assert!(!names(code, "smol-str"), "{code}");
        }
    }
}
