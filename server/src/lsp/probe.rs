//! Lets a test of a debug build make requests panic or stall, whatever the speed of the machine.

use std::time::Duration;
use std::{env, thread};

use fmc_analysis::Analysis;
use fmc_analysis::base::FileId;
use fmc_protocol::lsp::Workspace;

pub fn install(workspace: &mut Workspace) {
    if cfg!(debug_assertions) {
        workspace.probe = probe;
    }
}

fn probe(analysis: &Analysis, file: FileId) {
    let name = env::var_os("FMC_PANIC_IN");
    assert!(!name.is_some_and(|name| analysis.path(file).ends_with(name)), "as asked");

    // Until the request is cancelled, or starts again with that text in neither the file nor an import.
    let Ok(text) = env::var("FMC_STALL_AT") else { return };
    let imports = analysis.imports(file);
    while imports.iter().chain([&file]).any(|&file| analysis.text(file).contains(&text)) {
        analysis.check_cancelled();
        thread::sleep(Duration::from_millis(1));
    }
}
