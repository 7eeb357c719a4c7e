//! `cargo xtask test`: every check and test, as steps that can be run alone.

use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::build::{self, Profile};
use crate::system::{self, BROWSER, CXX, GIT, LATEX, LUACHECK, MAKE, NODE, NPM, Need, PYTHON};
use crate::{dependencies, layers, neovim, outside, tools, vscode, wasm};

struct Step {
    name: &'static str,
    about: &'static str,
    needs: &'static [Need],
    run: fn(&Shell, Filter) -> Result<()>,
}

/// What follows the colon in `nvim:hover`. It picks among the tests of a step.
type Filter<'a> = Option<&'a str>;

const STEPS: &[Step] = &[
    Step { name: "fmt", about: "rustfmt", needs: &[], run: fmt },
    Step {
        name: "layers",
        about: "the order of the folders of analysis",
        needs: &[],
        run: |sh, _| layers::check(sh),
    },
    Step {
        name: "dependencies",
        about: "that each crate uses all it depends on",
        needs: &[],
        run: |sh, _| dependencies::check(sh),
    },
    Step { name: "clippy", about: "clippy, with warnings denied", needs: &[], run: clippy },
    Step { name: "rust", about: "the Rust tests", needs: &[LATEX], run: rust },
    Step {
        name: "typescript",
        about: "tsc, ESLint and Prettier",
        needs: &[NODE, NPM],
        run: typescript,
    },
    Step {
        name: "wasm",
        about: "the tests of both protocols, against the WebAssembly engine",
        needs: &[NODE, NPM],
        run: wasm::test,
    },
    Step { name: "nvim", about: "the plugin, in real Neovims", needs: &[], run: nvim },
    Step {
        name: "vscode",
        about: "the packed extension, in a real VS Code",
        // The last three build a module of code-server.
        needs: &[BROWSER, NODE, NPM, CXX, MAKE, PYTHON],
        run: vscode::test,
    },
    Step {
        name: "git",
        about: "cargo install --git",
        needs: &[GIT],
        run: |sh, _| outside::from_git(sh),
    },
    Step {
        name: "crates",
        about: "the packed crates",
        needs: &[],
        run: |sh, _| outside::from_crates(sh),
    },
    Step { name: "lua", about: "luacheck and emmylua_check", needs: &[LUACHECK], run: lua },
];

pub fn list() -> String {
    let lines: Vec<_> =
        STEPS.iter().map(|step| format!("  {:16} {}", step.name, step.about)).collect();
    lines.join("\n")
}

/// Runs the steps named, or all. A failure does not stop the rest, so one run shows all that is wrong.
pub fn run(sh: &Shell, names: &[&str]) -> Result<()> {
    let steps = select(names)?;
    set_up(sh, &Vec::from_iter(steps.iter().map(|(step, _)| *step)))?;
    let mut summary = String::new();
    let mut failed = Vec::new();
    // The Lua checker takes minutes to build, and the other steps often leave a core idle.
    let mut building = names
        .is_empty()
        .then(|| thread::spawn(|| Shell::new().map(|sh| tools::emmylua_check(&sh))));
    for (step, filter) in steps {
        eprintln!("\n== {}: {}", step.name, step.about);
        let start = Instant::now();
        if let Some(build) = building.take_if(|_| step.name == "lua") {
            // If that failed, the step tries again and says why.
            _ = build.join();
        }
        let outcome = match (step.run)(sh, filter) {
            Ok(()) => "ok".to_owned(),
            Err(error) => {
                failed.push(step.name);
                format!("FAILED: {error:#}")
            }
        };
        summary += &format!("{:12} {:4} s  {outcome}\n", step.name, start.elapsed().as_secs());
    }
    eprint!("\n{summary}");
    ensure!(
        failed.is_empty(),
        "run what failed again with `cargo xtask test {}`",
        failed.join(" ")
    );
    Ok(())
}

/// Gets what the steps need from the system, or says all that is lacking, before anything is built.
fn set_up(sh: &Shell, steps: &[&Step]) -> Result<()> {
    let needs: Vec<_> = steps.iter().flat_map(|step| step.needs).collect();
    let mut checks = vec![system::provide(sh, &needs)];
    if needs.contains(&&NODE) && NODE.program(sh).is_ok() {
        checks.push(system::check_node(sh));
    }
    if steps.iter().any(|step| matches!(step.name, "nvim" | "lua")) {
        checks.push(neovim::has_source(sh));
    }
    let lacking: Vec<_> =
        checks.into_iter().filter_map(Result::err).map(|error| format!("{error:#}")).collect();
    ensure!(lacking.is_empty(), lacking.join("\nAlso, "));
    Ok(())
}

fn select<'a>(names: &[&'a str]) -> Result<Vec<(&'static Step, Filter<'a>)>> {
    if names.is_empty() {
        return Ok(STEPS.iter().map(|step| (step, None)).collect());
    }
    let find = |name: &&'a str| {
        let (name, filter) = name.split_once(':').map_or((*name, None), |(a, b)| (a, Some(b)));
        let step = STEPS.iter().find(|step| step.name == name).map(|step| (step, filter));
        step.with_context(|| format!("there is no step `{name}`; the steps are\n{}", list()))
    };
    names.iter().map(find).collect()
}

fn fmt(sh: &Shell, _: Filter) -> Result<()> {
    Ok(cmd!(sh, "cargo fmt --all --check").run()?)
}

fn clippy(sh: &Shell, _: Filter) -> Result<()> {
    Ok(cmd!(sh, "cargo clippy --locked --workspace --all-targets -- -D warnings").run()?)
}

fn rust(sh: &Shell, filter: Filter) -> Result<()> {
    Ok(cmd!(sh, "cargo test --locked --workspace --no-fail-fast {filter...}").run()?)
}

fn typescript(sh: &Shell, _: Filter) -> Result<()> {
    let npm = tools::npm_with_packages(sh)?;
    Ok(cmd!(sh, "{npm} run check").run()?)
}

fn lua(sh: &Shell, _: Filter) -> Result<()> {
    let folders = &["editors/nvim", "tests/editors/nvim", "xtask"];
    let luacheck = LUACHECK.program(sh)?;
    cmd!(sh, "{luacheck} --quiet --config editors/nvim/.luacheckrc {folders...}").run()?;

    // The annotations of Neovim's own API come with its runtime files.
    let nvim = &neovim::for_tests(sh)?[0];
    let print_runtime = "lua io.write(vim.env.VIMRUNTIME)";
    let runtime = cmd!(sh, "{nvim} --clean --headless -c {print_runtime} -c quit").read()?;
    let checker = tools::emmylua_check(sh)?;
    cmd!(sh, "{checker} --warnings-as-errors --config editors/nvim/.emmyrc.json {folders...}")
        .env("VIMRUNTIME", runtime)
        .run()?;
    Ok(())
}

fn nvim(sh: &Shell, filter: Filter) -> Result<()> {
    let server = build::server(sh, Profile::Debug)?;
    let mut failed = Vec::new();
    for nvim in neovim::for_tests(sh)? {
        let tests = cmd!(sh, "{nvim} --clean -l tests/editors/nvim/run.lua {filter...}");
        if tests.env("FMC_SERVER", &server).run().is_err() {
            failed.push(nvim.display().to_string());
        }
    }
    ensure!(failed.is_empty(), "tests failed in {}", failed.join(" and "));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn selects_steps_by_name() {
        let steps = select(&["nvim:hover", "fmt"]).unwrap();
        let names: Vec<_> = steps.iter().map(|(step, filter)| (step.name, *filter)).collect();
        assert_eq!(names, [("nvim", Some("hover")), ("fmt", None)]);
        assert_eq!(select(&[]).unwrap().len(), STEPS.len());
        let error = select(&["fmt", "emacs"]).err().unwrap().to_string();
        assert!(error.contains("no step `emacs`") && error.contains("vscode"), "{error}");
    }
}
