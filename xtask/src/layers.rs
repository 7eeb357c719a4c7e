//! Holds the folders of `analysis` to their order: each may use only those before it.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::Shell;

const ORDER: [&str; 8] = ["base", "lower", "db", "resolve", "typing", "diagnostics", "run", "ide"];

pub fn check(sh: &Shell) -> Result<()> {
    let mut breaches = Vec::new();
    for (rank, folder) in ORDER.iter().enumerate() {
        for file in sources(sh, &Path::new("analysis/src").join(folder))? {
            let depth = file.iter().rev().take_while(|part| part != folder).count();
            let depth = depth + usize::from(!file.ends_with("mod.rs"));
            for (line, used) in breaches_in(&sh.read_file(&file)?, &ORDER[..=rank], depth) {
                breaches
                    .push(format!("{}:{line}: `{folder}` may not use `{used}`", file.display()));
            }
        }
    }
    ensure!(breaches.is_empty(), "the order is {}\n{}", ORDER.join(", "), breaches.join("\n"));
    Ok(())
}

/// The Rust files under a folder. Tests may use any folder, so they are left out.
fn sources(sh: &Shell, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in sh.read_dir(folder)? {
        if path.file_stem().is_some_and(|stem| stem == "tests") {
            continue;
        } else if path.is_dir() {
            found.extend(sources(sh, &path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push(path);
        }
    }
    Ok(found)
}

/// The lines of a module that name something at the crate's root that is not `allowed`.
/// The module is `depth` levels below the root.
fn breaches_in(text: &str, allowed: &[&str], depth: usize) -> Vec<(usize, String)> {
    let lines = Vec::from_iter(text.lines());
    let starts_tests = |pair: &[&str]| {
        matches!(pair[0], "#[cfg(test)]" | "#![cfg(test)]") && !pair[1].ends_with(';')
    };
    let code = &lines[..lines.windows(2).position(starts_tests).unwrap_or(lines.len())];
    let roots = ["crate::".to_owned(), "super::".repeat(depth)];
    let mut found = Vec::new();
    for (line, number) in code.iter().zip(1..) {
        for path in roots.iter().flat_map(|root| line.split(root.as_str()).skip(1)) {
            let end = path.find(|c: char| !c.is_alphanumeric() && c != '_');
            match &path[..end.unwrap_or(path.len())] {
                // A list could hide anything on its later lines.
                "" => found.push((number, "crate::{…}".to_owned())),
                name if !allowed.contains(&name) => found.push((number, name.to_owned())),
                _ => {}
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_each_way_to_name_a_later_folder() {
        let text = "use crate::base::FileId;\nuse crate::typing::Typed;\nuse super::super::ide;\n\
                    use crate::{db, run};\nuse super::item;\n#[cfg(test)]\nmod tests {\n\
                    use crate::Analysis;\n}";
        let found = breaches_in(text, &["base", "db"], 2);
        assert_eq!(found, [(2, "typing".into()), (3, "ide".into()), (4, "crate::{…}".into())]);
    }
}
