//! Finds the page of the manual that `fmc explain` prints.

use std::fs;

/// A link into `docs/`, so that `cargo package` takes a copy.
const PAGE: &str = "diagnostics.md";

fn main() -> std::io::Result<()> {
    let text = fs::read_to_string(PAGE)?;
    // Where Git makes no links, as on Windows, it writes a file that holds the target.
    let path = if text.starts_with('#') { PAGE } else { text.trim() };
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=FMC_DIAGNOSTICS={path}");
    Ok(())
}
