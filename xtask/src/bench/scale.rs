//! Each request on each shape of program, at two sizes.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use xshell::Shell;

use super::client::{Client, Clock, Document, uri};
use super::shapes::Shape;
use super::{figure, header, median, ratio, row};

const GROWTH: usize = 10;
const OPENS: usize = 5;
const EDITS: usize = 5;
const COLUMNS: [&str; 8] = ["open", "edit", "hover", "actions", "tokens", "hints", "lenses", "MB"];

/// Which columns to measure.
#[derive(PartialEq)]
enum Extent {
    Open,
    All,
}

pub fn run(sh: &Shell, fmc: &Path, clock: Clock, shapes: &[&Shape]) -> Result<()> {
    if !shapes.is_empty() {
        header("Scale, ms; each request but the first follows an edit", &COLUMNS);
    }
    for shape in shapes {
        let sizes = [shape.size / GROWTH, shape.size];
        let label = |size| format!("{} {size}", shape.name);
        let (mut rows, mut opens) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        // The sizes take turns, so that a busy spell of the machine slows both.
        for round in 1..=OPENS {
            for (index, size) in sizes.into_iter().enumerate() {
                let extent = if round == OPENS { Extent::All } else { Extent::Open };
                rows[index] = measure(sh, fmc, clock, shape, size, extent).context(label(size))?;
                opens[index].extend(rows[index][0]);
            }
        }
        for ((figures, opens), size) in rows.iter_mut().zip(opens).zip(sizes) {
            figures[0] = Some(median(opens));
            row(&label(size), figures.iter().copied().map(figure));
        }
        row("growth", rows[1].iter().zip(&rows[0]).map(|(&large, &small)| ratio(large, small)));
    }
    Ok(())
}

fn measure(
    sh: &Shell,
    fmc: &Path,
    clock: Clock,
    shape: &Shape,
    size: usize,
    extent: Extent,
) -> Result<Vec<Option<f64>>> {
    let (folder, mut others) = (sh.create_temp_dir()?, Vec::new());
    let mut document = Document::new(&(shape.text)(size), shape.typed);
    let main = folder.path().join("main.fmc");
    sh.write_file(&main, &document.text)?;
    for (index, text) in (shape.others)(size).into_iter().enumerate() {
        let path = folder.path().join(format!("{index}.fmc"));
        sh.write_file(&path, &text)?;
        // The client opens the files that an edit of the main one can affect.
        others.extend(text.contains("main.fmc").then(|| (uri(&path), text)));
    }
    let (main, mut client) = (uri(&main), Client::start(fmc, "lsp", folder.path())?);
    let diagnose = |client: &mut Client| {
        for uri in others.iter().map(|(uri, _)| uri).chain([&main]) {
            let errors = client.errors(uri)?;
            ensure!(errors.is_empty() != shape.has_errors, "{uri} has {:?}", errors.first());
        }
        Ok(())
    };
    let open = client.time(clock, 1, |client| {
        client.open(&main, "fmc", &document.text)?;
        others.iter().try_for_each(|(uri, text)| client.open(uri, "fmc", text))?;
        diagnose(client)
    })?;
    if extent == Extent::Open {
        return Ok(vec![Some(open)]);
    }
    let edit = client.time(clock, EDITS, |client| {
        document.edit(client, &main)?;
        diagnose(client)
    })?;
    let (mut figures, megabytes) = (vec![Some(open), Some(edit)], client.megabytes());

    let cursor = document.position(-1);
    let line = |line: usize| json!({ "line": line, "character": 0 });
    let (top, bottom) = (line(document.line.saturating_sub(30)), line(document.line + 30));
    let screen = json!({ "range": { "start": top, "end": bottom } });
    let actions =
        json!({ "range": { "start": cursor, "end": cursor }, "context": { "diagnostics": [] } });
    for (method, provider, params) in [
        ("hover", "hoverProvider", json!({ "position": cursor })),
        ("codeAction", "codeActionProvider", actions),
        ("semanticTokens/full/delta", "semanticTokensProvider", json!({ "previousResultId": "" })),
        ("inlayHint", "inlayHintProvider", screen),
        ("codeLens", "codeLensProvider", json!({})),
    ] {
        let (mut params, is_offered) = (params, client.offers.get(provider).is_some());
        let ask = |client: &mut Client| {
            document.edit(client, &main)?;
            let answer = client.ask(&main, method, params.clone())?;
            if let Some(id) = answer.get("resultId") {
                params["previousResultId"] = id.clone();
            }
            Ok(())
        };
        figures.push(is_offered.then(|| client.time(clock, EDITS, ask)).transpose()?);
    }
    figures.push(megabytes);
    Ok(figures)
}
