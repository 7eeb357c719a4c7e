//! `cargo xtask test`: every check and test, as steps that can be run alone.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::build::{self, Profile};
use crate::system::{self, BROWSER, GIT, LATEX, LUACHECK, NODE, NPM, Need};
use crate::{dependencies, layers, neovim, outside, root, site, target, tools, vscode, wasm};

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
        needs: &[BROWSER, NODE, NPM],
        run: vscode::test,
    },
    Step {
        name: "web",
        about: "the playground, in a real browser",
        needs: &[BROWSER, NODE, NPM],
        run: site::test,
    },
    Step { name: "workflow", about: "actionlint", needs: &[], run: workflow },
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
    Step { name: "lua", about: "luacheck and lua-language-server", needs: &[LUACHECK], run: lua },
];

pub fn list() -> String {
    let lines: Vec<_> =
        STEPS.iter().map(|step| format!("  {:16} {}", step.name, step.about)).collect();
    lines.join("\n")
}

/// These build and use the WebAssembly engine. A whole run does them in turn, beside the others.
const WITH_ENGINE: [&str; 3] = ["web", "vscode", "wasm"];

/// Runs the steps named, or all. A failure does not stop the rest, so one run shows all that is wrong.
pub fn run(sh: &Shell, names: &[&str]) -> Result<()> {
    let steps = select(names)?;
    set_up(sh, &Vec::from_iter(steps.iter().map(|(step, _)| *step)))?;
    let results = Mutex::new(Vec::new());
    let time = |name: &'static str, run: &dyn Fn() -> Result<()>| {
        let start = Instant::now();
        let result = run();
        results.lock().unwrap().push((name, start.elapsed().as_secs(), result));
    };
    if names.is_empty() {
        let xtask = std::env::current_exe()?;
        tools::npm_with_packages(sh)?;
        let others = STEPS.iter().map(|step| step.name).filter(|it| !WITH_ENGINE.contains(it));
        let in_turn = |names: Vec<_>| {
            names.into_iter().for_each(|name| time(name, &|| apart(&xtask, name)));
        };
        thread::scope(|scope| {
            scope.spawn(|| in_turn(WITH_ENGINE.into()));
            in_turn(others.collect());
        });
    } else {
        for (step, filter) in steps {
            eprintln!("\n== {}: {}", step.name, step.about);
            time(step.name, &|| (step.run)(sh, filter));
        }
    }

    let mut failed = Vec::new();
    eprintln!();
    for (name, seconds, result) in results.into_inner().unwrap() {
        failed.extend(result.is_err().then_some(name));
        let outcome = result.map_or_else(|error| format!("FAILED: {error:#}"), |()| "ok".into());
        eprintln!("{name:12} {seconds:4} s  {outcome}");
    }
    ensure!(
        failed.is_empty(),
        "run what failed again with `cargo xtask test {}`",
        failed.join(" ")
    );
    Ok(())
}

/// Runs a step in a process of its own, and shows its output in one piece when it ends.
fn apart(xtask: &Path, name: &str) -> Result<()> {
    let path = target().join(format!("logs/{name}.log"));
    std::fs::create_dir_all(target().join("logs"))?;
    let log = std::fs::File::create(&path)?;
    eprintln!("started {name}, which writes to {}", path.display());
    let mut command = std::process::Command::new(xtask);
    let status = command.args(["test", name]).stdout(log.try_clone()?).stderr(log).status()?;
    eprint!("{}", String::from_utf8_lossy(&std::fs::read(&path)?));
    ensure!(status.success(), "see {}", path.display());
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

/// The TypeScript tests in a folder that are on a topic. The empty topic picks all.
pub fn test_files(sh: &Shell, folder: &str, topic: &str) -> Result<Vec<PathBuf>> {
    let ending = format!("{topic}.test.ts");
    let mut files = sh.read_dir(folder)?;
    files.retain(|file| file.to_string_lossy().ends_with(&ending));
    ensure!(!files.is_empty(), "there is no {folder}/{ending}");
    Ok(files)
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
    let checker = tools::program(sh, "lua-language-server", "3.17.1")?;
    let (settings, scratch) = (root().join("editors/nvim/.luarc.json"), target().join("lua"));
    cmd!(sh, "{checker} --check=. --checklevel=Warning --configpath={settings}")
        .args(["logpath", "metapath"].map(|it| format!("--{it}={}", scratch.join(it).display())))
        .env("VIMRUNTIME", runtime)
        .run()?;
    Ok(())
}

fn workflow(sh: &Shell, _: Filter) -> Result<()> {
    let actionlint = tools::program(sh, "actionlint", "1.7.12")?;
    Ok(cmd!(sh, "{actionlint} .github/workflows/pages.yml").run()?)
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
