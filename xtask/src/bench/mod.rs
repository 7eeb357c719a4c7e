//! `cargo xtask bench`: the figures of docs/performance.md.

mod client;
mod commands;
mod inference;
mod latency;
mod machine;
mod scale;
mod shapes;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use xshell::Shell;

use self::client::Clock;
use crate::build::{self, Profile};

/// Runs the parts named, or all. `FMC_SERVER` names a binary to measure instead of a fresh build.
pub fn run(sh: &Shell, args: &[&str]) -> Result<()> {
    let clock = if args.contains(&"--cpu") { Clock::Cpu } else { Clock::Wall };
    let names: Vec<_> = args.iter().copied().filter(|&arg| arg != "--cpu").collect();
    let shapes = shapes::ALL.iter().map(|shape| shape.name);
    let parts = ["commands", "inference", "latency", "machine", "site", "scale"];
    let parts: Vec<_> = parts.into_iter().chain(shapes).collect();
    for name in &names {
        ensure!(parts.contains(name), "there is no part `{name}`; try {}", parts.join(", "));
    }
    let is_wanted = |part: &str| names.is_empty() || names.contains(&part);
    if is_wanted("site") {
        crate::site::bench(sh)?;
        if names.len() == 1 {
            return Ok(());
        }
    }
    let fmc = match std::env::var_os("FMC_SERVER") {
        Some(given) => PathBuf::from(given),
        None => build::server(sh, Profile::Release)?,
    };
    if is_wanted("commands") {
        commands::run(sh, &fmc)?;
    }
    if is_wanted("inference") {
        inference::run(sh, &fmc)?;
    }
    if is_wanted("latency") {
        latency::run(sh, &fmc, clock)?;
    }
    if is_wanted("machine") {
        machine::run(sh, &fmc)?;
    }
    let shapes = shapes::ALL.iter().filter(|shape| is_wanted("scale") || is_wanted(shape.name));
    scale::run(sh, &fmc, clock, &Vec::from_iter(shapes))
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// Starts a table, in Markdown that can be pasted into the manual.
fn header(title: &str, columns: &[&str]) {
    println!("\n{title}\n");
    row("", columns);
    row("---", columns.iter().map(|_| "---:"));
}

fn row(label: &str, cells: impl IntoIterator<Item = impl std::fmt::Display>) {
    let cells = cells.into_iter().map(|cell| format!(" {cell:>8} |"));
    println!("| {label:28} |{}", String::from_iter(cells));
}

/// Two or three digits of a figure, which is all that repeats.
fn figure(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(value @ 10.0..) => format!("{value:.0}"),
        Some(value @ 1.0..) => format!("{value:.1}"),
        Some(value @ 0.1..) => format!("{value:.2}"),
        Some(value) => format!("{value:.3}"),
    }
}

fn ratio(one: Option<f64>, other: Option<f64>) -> String {
    figure(one.zip(other).map(|(one, other)| one / other))
}
