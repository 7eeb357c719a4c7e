//! Which files a command reads, among links and ignore files.

use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::Folder;

#[test]
fn an_import_starts_from_the_folder_that_the_file_is_really_in() {
    let main = "import \"../k.fmc\"\nmain = k.print";
    let folder =
        Folder::with(&[("p/src/m.fmc", main), ("p/k.fmc", "k = [1]"), ("k.fmc", "k = [2]")]);
    symlink("p/src", folder.path("short")).unwrap();
    symlink("p/src/m.fmc", folder.path("alias.fmc")).unwrap();
    folder.write("through.fmc", "import \"short/../k.fmc\"\nmain = k.print");
    for name in ["short/m.fmc", "alias.fmc", "through.fmc"] {
        assert_eq!(folder.fmc(&["run", name]).success(), "1\n", "{name}");
    }
}

#[test]
fn a_file_with_two_names_is_read_once() {
    let main = "import \"a.fmc\"\nimport \"soft.fmc\"\nimport \"hard.fmc\"\nmain = one.print";
    let folder = Folder::with(&[("a.fmc", "one = [1]"), ("main.fmc", main)]);
    symlink("a.fmc", folder.path("soft.fmc")).unwrap();
    std::fs::hard_link(folder.path("a.fmc"), folder.path("hard.fmc")).unwrap();
    assert_eq!(folder.fmc(&["run", "main.fmc"]).stdout, "1\n");
    assert_eq!(folder.fmc(&["type", "a.fmc", "soft.fmc", "hard.fmc"]).success().lines().count(), 1);
}

#[test]
fn a_loop_of_links_is_an_error() {
    let folder = Folder::with(&[("main.fmc", "import \"a.fmc\"")]);
    symlink("b.fmc", folder.path("a.fmc")).unwrap();
    symlink("a.fmc", folder.path("b.fmc")).unwrap();
    let output = folder.fmc(&["check", "main.fmc"]);
    assert!((output.stdout + &output.stderr).contains("symbolic links"));
}

#[test]
fn the_named_folder_is_searched_whatever_is_ignored_above_it() {
    let files = [(".git/HEAD", ""), ("p/a.fmc", "f = first"), ("p/made/b.fmc", "f = second")];
    for (rules, finds_made) in [("*", true), ("*\n!*/", true), ("p/", true), ("made/", false)] {
        let folder = Folder::with(&files);
        folder.write(".gitignore", rules);
        assert!(
            Command::new("mkfifo").arg(folder.path("p/.gitignore")).status().unwrap().success()
        );
        let output = folder.fmc(&["check", "p"]);
        let said = output.stdout + &output.stderr;
        assert_eq!(
            (output.status, said.contains("first"), said.contains("second")),
            (1, true, finds_made),
            "{rules}"
        );
    }
}
