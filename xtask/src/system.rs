//! Programs that must come from the system: we name their package, and never install them.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

/// The first program of this name on `PATH`.
pub fn find(name: &str) -> Option<PathBuf> {
    let endings: &[&str] = if cfg!(windows) { &[".exe", ".cmd"] } else { &[""] };
    env::split_paths(&env::var_os("PATH")?)
        .flat_map(|dir| endings.iter().map(move |ending| dir.join(format!("{name}{ending}"))))
        .find(|path| path.is_file())
}

/// The first of `names` on `PATH`, or an error that names the Debian `package` with it.
pub fn require(names: &[&str], package: &str) -> Result<PathBuf> {
    names.iter().find_map(|name| find(name)).with_context(|| missing(names[0], package))
}

fn missing(name: &str, package: &str) -> String {
    format!("`{name}` is not installed (on Debian or Ubuntu: `sudo apt-get install {package}`)")
}

/// npm, with a Node.js that is recent enough.
pub fn npm(sh: &Shell) -> Result<PathBuf> {
    let node = require(&["node"], "nodejs npm")?;
    let found = cmd!(sh, "{node} --version").read()?;
    ensure!(
        version(&found) >= Some((20, 0)),
        "Node.js 20 or later is needed, but {} is {found}",
        node.display()
    );
    require(&["npm"], "npm")
}

/// A Python that has pip.
pub fn python(sh: &Shell) -> Result<PathBuf> {
    let python = require(&["python3", "python"], "python3 python3-pip")?;
    let has_pip = cmd!(sh, "{python} -m pip --version").output().is_ok();
    ensure!(has_pip, missing("pip", "python3-pip"));
    Ok(python)
}

/// The major and minor version in a banner such as `NVIM v0.11.4`.
pub fn version(banner: &str) -> Option<(u32, u32)> {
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
    fn names_the_package_of_a_missing_program() {
        let error = require(&["fmc-no-such-program"], "some-package").unwrap_err();
        assert!(error.to_string().contains("apt-get install some-package"));
    }
}
