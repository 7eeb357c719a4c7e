//! Programs that come from the system's packages, and installing those that are missing.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use xshell::{Shell, cmd};

/// Something that a step needs. To add one, define it below and list it in the step's `needs`.
#[derive(PartialEq)]
pub struct Need {
    /// The names that its program goes by. Any one on `PATH` will do.
    programs: &'static [&'static str],
    /// Arguments with which the program must succeed, where being there is not enough.
    probe: &'static [&'static str],
    /// The Debian packages that provide it.
    packages: &'static [&'static str],
}

/// The shell is Chromium without its own interface, and so costs less.
pub const BROWSER: Need = Need {
    programs: &["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"],
    probe: &[],
    packages: &["chromium-headless-shell", "fonts-dejavu-core"],
};
pub const GIT: Need = Need { programs: &["git"], probe: &[], packages: &["git"] };
pub const LATEX: Need =
    Need { programs: &["pdflatex"], probe: &[], packages: &["texlive-latex-base"] };
pub const LUACHECK: Need = Need { programs: &["luacheck"], probe: &[], packages: &["lua-check"] };
pub const NODE: Need = Need { programs: &["node"], probe: &[], packages: &["nodejs"] };
pub const NPM: Need = Need { programs: &["npm"], probe: &[], packages: &["npm"] };
pub const PYTHON: Need =
    Need { programs: &["python3", "python"], probe: &[], packages: &["python3"] };
pub const PIP: Need =
    Need { probe: &["-m", "pip", "--version"], packages: &["python3-pip"], ..PYTHON };

impl Need {
    fn find(&self, sh: &Shell) -> Option<PathBuf> {
        let probe = self.probe;
        let works = |program: &PathBuf| {
            probe.is_empty() || cmd!(sh, "{program} {probe...}").output().is_ok()
        };
        self.programs.iter().filter_map(|name| find(name)).find(works)
    }

    /// Its program, or an error that says how to get it.
    pub fn program(&self, sh: &Shell) -> Result<PathBuf> {
        self.find(sh).with_context(|| advice(self.packages))
    }
}

/// Installs all that is missing if we have the right to. If not, the error is one command for all.
pub fn provide(sh: &Shell, needs: &[&Need]) -> Result<()> {
    let packages = missing(sh, needs);
    if packages.is_empty() {
        return Ok(());
    }
    let Some(as_root) = find("apt-get").and_then(|_| as_root(sh)) else {
        bail!(advice(&packages));
    };
    eprintln!("installing {}", packages.join(" "));
    let apt = || cmd!(sh, "env {as_root...} DEBIAN_FRONTEND=noninteractive apt-get -qq");
    // One source that is down should not stop the others.
    _ = apt().arg("update").run();
    let install = apt().args(["install", "--no-install-recommends"]).args(&packages);
    install.ignore_stdout().run().with_context(|| advice(&packages))?;
    let packages = missing(sh, needs);
    ensure!(packages.is_empty(), "these are installed, but not on PATH: {}", packages.join(" "));
    Ok(())
}

fn missing(sh: &Shell, needs: &[&Need]) -> Vec<&'static str> {
    let absent = needs.iter().filter(|need| need.find(sh).is_none());
    let mut packages: Vec<_> = absent.flat_map(|need| need.packages).copied().collect();
    packages.sort_unstable();
    packages.dedup();
    packages
}

/// What to put before a command to run it as root, if that needs no password.
fn as_root(sh: &Shell) -> Option<&'static [&'static str]> {
    if cmd!(sh, "id -u").read().ok()? == "0" {
        return Some(&[]);
    }
    cmd!(sh, "sudo -n true").output().ok().map(|_| &["sudo", "-n"][..])
}

fn advice(packages: &[&str]) -> String {
    format!(
        "some system packages are missing. On Debian or Ubuntu, install them with\n\n    \
         sudo apt-get install --no-install-recommends {}\n",
        packages.join(" ")
    )
}

/// The first program of this name on `PATH`.
pub fn find(name: &str) -> Option<PathBuf> {
    let endings: &[&str] = if cfg!(windows) { &[".exe", ".cmd", ".bat"] } else { &[""] };
    env::split_paths(&env::var_os("PATH")?)
        .flat_map(|dir| endings.iter().map(move |ending| dir.join(format!("{name}{ending}"))))
        .find(|path| path.is_file())
}

/// npm, with a Node.js that is recent enough.
pub fn npm(sh: &Shell) -> Result<PathBuf> {
    check_node(sh)?;
    NPM.program(sh)
}

/// Debian 12 and Ubuntu 24.04 package a Node.js that is too old.
pub fn check_node(sh: &Shell) -> Result<()> {
    let node = NODE.program(sh)?;
    ensure!(
        version_of(sh, &node) >= Some((20, 0)),
        "{} is older than Node.js 20; https://nodejs.org has a later one",
        node.display()
    );
    Ok(())
}

/// The major and minor version that a program gives for `--version`.
pub fn version_of(sh: &Shell, program: &Path) -> Option<(u32, u32)> {
    version(&cmd!(sh, "{program} --version").read().ok()?)
}

fn version(banner: &str) -> Option<(u32, u32)> {
    let mut numbers = banner.split_once('v')?.1.split('.').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_versions() {
        assert_eq!(version("NVIM v0.7.2\nBuild type: Release"), Some((0, 7)));
        assert_eq!(version("NVIM v0.12.0-dev-1+g2"), Some((0, 12)));
        assert_eq!(version("v20.20.2"), Some((20, 20)));
        assert_eq!(version("not an editor"), None);
    }

    #[test]
    fn one_command_names_each_missing_package_once() {
        let absent = Need { programs: &["fmc-no-such-program"], probe: &[], packages: &["b", "a"] };
        let present =
            Need { programs: &["fmc-no-such-program", "cargo"], packages: &["d"], ..absent };
        let lacking = Need { probe: &["--no-such-flag"], packages: &["c", "a"], ..present };
        let packages = missing(&Shell::new().unwrap(), &[&absent, &present, &lacking]);
        assert!(advice(&packages).ends_with("apt-get install --no-install-recommends a b c\n"));
    }
}
