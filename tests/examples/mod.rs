//! The files in `examples/`. Each has a transcript in `expected/`, which `UPDATE_EXPECT=1` rewrites.

mod tutorial;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Output, command};

/// A command line, with any standard input before a `|`. The file is its last argument.
type Step = &'static str;

macro_rules! examples {
    ($($test:ident $file:literal [$($step:literal),*],)*) => {
        const FILES: &[&str] = &[$($file),*];
        $(#[test] fn $test() { check($file, &[$($step),*]) })*
    };
}

examples! {
    call_by_name "call-by-name" ["run", "reduce"],
    call_by_push_value "call-by-push-value" ["run"],
    call_by_value "call-by-value" ["run"],
    coins "coins" ["run --all", "run --seed 1"],
    data_types "data-types" ["run"],
    evaluator "evaluator" ["run"],
    exceptions "exceptions" ["run"],
    guess "guess" [
        "50 101 50 90 77 | run --seed 1",
        "1 2 3 4 5 6 7 | run --seed 1",
        "0 | run --seed 1"
    ],
    input_output "input-output" ["3 4 10 20 30 | run"],
    landins_knot "landins-knot" ["run --unchecked"],
    laws "laws" [],
    list "lib/list" [],
    loops "loops" ["run"],
    metalanguage "metalanguage" ["run"],
    parser "parser" ["run"],
    probability "probability" ["run --seed 1"],
    queens "queens" ["6 | run", "3 | run"],
    sort "sort" ["31 4 15 9 2 6 | run", "run"],
    store "store" ["run"],
    tour "tour" [],
    while_loop "while" ["run"],
}

/// The examples that are wrong on purpose, each with the code of its one error.
const REFUSED: &[(&str, &str)] = &[("landins-knot", "infinite-type"), ("tour", "unhandled-choice")];

/// The folders whose files state their own expectations, as claims.
const CLAIMS: &[&str] = &["paper", "sheet"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn fmc(step: &str, file: &str) -> Output {
    let (input, line) = step.split_once(" | ").unwrap_or(("", step));
    let mut command = command(&Vec::from_iter(line.split(' ')));
    command.arg(format!("{file}.fmc")).current_dir(root().join("examples"));
    Output::of(command, input.as_bytes())
}

fn check(file: &str, steps: &[Step]) {
    let found: Vec<serde_json::Value> =
        serde_json::from_str(&fmc("check --format json", file).stdout).unwrap();
    let codes = Vec::from_iter(found.iter().map(|it| it["code"].as_str().unwrap()));
    let refusal = REFUSED.iter().find(|it| it.0 == file).map(|it| it.1);
    assert_eq!(codes, Vec::from_iter(refusal), "{found:#?}");
    if refusal.is_some() {
        assert_eq!(fmc("run", file).status, 1);
    }
    // The tour is laid out to fit a small window.
    if file != "tour" {
        fmc("fmt --check", file).success();
    }

    let mut transcript = format!("$ type\n{}", fmc("type", file).stdout);
    for step in steps {
        transcript += &format!("\n$ {step}\n{}", fmc(step, file).success());
    }
    let name = file.replace('/', "-");
    let expected = root().join(format!("tests/examples/expected/{name}.txt"));
    expect_test::expect_file![expected].assert_eq(&transcript);
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn every_example_has_expectations_and_is_in_the_index() {
    let folder = root().join("examples");
    let is_source = |path: &PathBuf| path.extension().is_some_and(|it| it == "fmc");
    let mut present = BTreeSet::from_iter(files_under(&folder).into_iter().filter(is_source));
    present.retain(|path| !CLAIMS.iter().any(|name| path.starts_with(folder.join(name))));
    let tested = BTreeSet::from_iter(FILES.iter().map(|file| folder.join(format!("{file}.fmc"))));
    assert_eq!(present, tested);

    let index = fs::read_to_string(folder.join("README.md")).unwrap();
    for file in FILES {
        assert!(index.contains(&format!("({file}.fmc)")), "README.md does not link {file}.fmc");
    }
}

#[test]
fn the_folders_of_claims_are_tidy_and_in_their_indexes() {
    let index = |folder: &Path| fs::read_to_string(folder.join("README.md")).unwrap();
    for name in CLAIMS {
        let folder = root().join("examples").join(name);
        assert!(index(&root().join("examples")).contains(&format!("({name}/README.md)")), "{name}");
        for file in files_under(&folder).iter().filter(|file| !file.ends_with("README.md")) {
            let link = format!("({})", file.file_name().unwrap().display());
            assert!(index(&folder).contains(&link), "{name}/README.md does not link {link}");
        }
        crate::support::fmc(&["fmt", "--check", folder.to_str().unwrap()]).success();
        crate::support::fmc(&["check", "--deny-warnings", folder.to_str().unwrap()]).success();
    }
}

#[test]
fn an_unanswered_sheet_gets_no_marks() {
    let folder = root().join("examples/sheet");
    let marking = fs::read_to_string(folder.join("marking.fmc")).unwrap();
    let mut command = command(&["test", "-"]);
    command.current_dir(folder);
    let output = Output::of(
        command,
        marking.replace("import \"answers.fmc", "import \"sheet.fmc").as_bytes(),
    );
    assert!(output.status == 1 && output.stdout.contains(": 0 passed"), "{output:?}");
}
