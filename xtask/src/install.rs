//! `cargo xtask install`: the server and both editor plugins, for good.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::build::{self, Profile};
use crate::{neovim, root, system};

/// Installs each part even if another cannot be, and ends by saying what became of each.
pub fn run(sh: &Shell) -> Result<()> {
    let parts = [("server", server(sh)), ("Neovim", neovim(sh)), ("VS Code", vscode(sh))];
    println!();
    for (part, outcome) in &parts {
        match outcome {
            Ok(report) => println!("{part}: {report}"),
            Err(error) => println!("{part}: NOT installed: {error:#}"),
        }
    }
    ensure!(parts.iter().all(|(_, outcome)| outcome.is_ok()), "not everything was installed");
    Ok(())
}

fn server(sh: &Shell) -> Result<String> {
    // Without `--force`, Cargo replaces an `fmc` only if it came from this package.
    cmd!(sh, "cargo install --locked --path server").run()?;
    Ok(match system::find("fmc") {
        Some(path) => format!("installed; `fmc` runs {}", path.display()),
        None => "installed, but Cargo's bin folder is not on PATH".to_owned(),
    })
}

fn neovim(sh: &Shell) -> Result<String> {
    let package = neovim_data()?.join("site/pack/fmc");
    let plugin = install_plugin(&root().join("editors/nvim"), &package)?;
    let caveat = match neovim::from_system(sh) {
        Some(_) => "",
        None => "; it needs Neovim 0.11 or later, and there is none on PATH",
    };
    Ok(format!("installed in {}{caveat}", plugin.display()))
}

/// Neovim's `stdpath("data")`, worked out here because Neovim may be installed later.
fn neovim_data() -> Result<PathBuf> {
    let set = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let usual = if cfg!(windows) { "AppData/Local" } else { ".local/share" };
    let base = set("XDG_DATA_HOME").or_else(|| Some(env::home_dir()?.join(usual)));
    let mut name = set("NVIM_APPNAME").unwrap_or("nvim".into()).into_os_string();
    if cfg!(windows) {
        name.push("-data");
    }
    Ok(base.context("there is no home folder")?.join(name))
}

/// Copies the plugin into a Neovim package. A second copy, which Neovim does not load, shows next
/// time whether the user has changed the first; if so it is left alone.
fn install_plugin(source: &Path, package: &Path) -> Result<PathBuf> {
    let (plugin, record) = (package.join("start/fmc"), package.join("as-installed"));
    let files = read_tree(source)?;
    if plugin.symlink_metadata().is_ok() {
        let untouched =
            !plugin.is_symlink() && record.is_dir() && read_tree(&plugin)? == read_tree(&record)?;
        ensure!(
            untouched,
            "{} has changes of yours, so it was left alone; move it away and install again",
            plugin.display()
        );
    }
    for dir in [&plugin, &record] {
        write_tree(dir, &files).with_context(|| format!("cannot write {}", dir.display()))?;
    }
    Ok(plugin)
}

/// The contents of each file, by its path from the top.
type Tree = BTreeMap<PathBuf, Vec<u8>>;

fn read_tree(top: &Path) -> Result<Tree> {
    let mut files = Tree::new();
    let mut pending = vec![top.to_owned()];
    while let Some(path) = pending.pop() {
        let unreadable = || format!("cannot read {}", path.display());
        if path.is_dir() {
            for entry in fs::read_dir(&path).with_context(unreadable)? {
                pending.push(entry?.path());
            }
        } else {
            files.insert(path.strip_prefix(top)?.into(), fs::read(&path).with_context(unreadable)?);
        }
    }
    Ok(files)
}

fn write_tree(top: &Path, files: &Tree) -> Result<()> {
    if top.exists() {
        fs::remove_dir_all(top)?;
    }
    for (name, contents) in files {
        let path = top.join(name);
        fs::create_dir_all(path.parent().unwrap_or(top))?;
        fs::write(path, contents)?;
    }
    Ok(())
}

fn vscode(sh: &Shell) -> Result<String> {
    let editors: Vec<_> = ["code", "code-insiders", "codium", "code-server"]
        .into_iter()
        .filter_map(|name| Some((name, system::find(name)?)))
        .collect();
    if editors.is_empty() {
        return Ok("skipped, as `code` is not on PATH; `cargo xtask package` makes a file for \
                   its command \"Extensions: Install from VSIX\""
            .to_owned());
    }
    let vsix = build::extension(sh, Profile::Release)?;
    for (_, editor) in &editors {
        cmd!(sh, "{editor} --install-extension {vsix} --force").run()?;
    }
    let names: Vec<_> = editors.iter().map(|(name, _)| *name).collect();
    Ok(format!("installed for {}", names.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A shell in a folder with a plugin of one file in `source`.
    fn sandbox() -> (Shell, xshell::TempDir) {
        let sh = Shell::new().unwrap();
        let dir = sh.create_temp_dir().unwrap();
        sh.change_dir(dir.path());
        sh.write_file("source/plugin/old.lua", "old").unwrap();
        (sh, dir)
    }

    fn install(sh: &Shell) -> Result<PathBuf> {
        install_plugin(&sh.current_dir().join("source"), &sh.current_dir().join("pack"))
    }

    #[test]
    fn an_upgrade_leaves_no_stale_file() {
        let (sh, _dir) = sandbox();
        install(&sh).unwrap();
        sh.remove_path("source/plugin/old.lua").unwrap();
        sh.write_file("source/plugin/new.lua", "new").unwrap();
        let plugin = install(&sh).unwrap();
        let only_new = Tree::from([("plugin/new.lua".into(), b"new".to_vec())]);
        assert_eq!(read_tree(&plugin).unwrap(), only_new);
    }

    #[test]
    fn keeps_what_the_user_changed_or_added() {
        for file in ["pack/start/fmc/plugin/old.lua", "pack/start/fmc/notes.txt"] {
            let (sh, _dir) = sandbox();
            install(&sh).unwrap();
            sh.write_file(file, "mine").unwrap();
            assert!(install(&sh).unwrap_err().to_string().contains("left alone"));
            assert_eq!(sh.read_file(file).unwrap(), "mine");
        }
    }

    #[test]
    fn keeps_a_plugin_that_it_did_not_install() {
        let (sh, _dir) = sandbox();
        sh.write_file("pack/start/fmc/init.lua", "mine").unwrap();
        assert!(install(&sh).unwrap_err().to_string().contains("left alone"));
        assert_eq!(sh.read_file("pack/start/fmc/init.lua").unwrap(), "mine");
    }
}
