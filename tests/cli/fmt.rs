//! `fmc fmt`.

use std::fs;

use crate::support::{Folder, fmc, fmc_with_input};

const UNTIDY: &str = "-- café\nf  =  <x> . [x]\n";
const TIDY: &str = "-- café\nf = <x>.[x]\n";

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

#[test]
fn standard_input_and_a_term_go_to_standard_output() {
    assert_eq!(fmc_with_input(&["fmt", "-"], UNTIDY).success(), TIDY);
    assert_eq!(fmc_with_input(&["fmt", "-"], TIDY).success(), TIDY);
    assert_eq!(fmc(&["fmt", "-e", "[1] . f"]).success(), "[1].f\n");
    assert_eq!(fmc(&["fmt", "--check", "-e", "[1].f"]).success(), "");
}

#[test]
fn a_folder_is_checked_or_formatted_in_place_but_not_its_imports() {
    let importer = "import \"../outside.fmc\"\n";
    let folder =
        Folder::with(&[("src/a.fmc", UNTIDY), ("src/b.fmc", importer), ("outside.fmc", UNTIDY)]);
    let checked = folder.fmc(&["fmt", "--check", "src"]);
    assert_eq!((checked.status, checked.stdout.as_str()), (1, "src/a.fmc is not formatted\n"));
    assert_eq!(read(&folder, "src/a.fmc"), UNTIDY);

    assert_eq!(folder.fmc(&["fmt", "src"]).success(), "");
    assert_eq!([read(&folder, "src/a.fmc"), read(&folder, "outside.fmc")], [TIDY, UNTIDY]);
    assert_eq!(fs::read_dir(folder.path("src")).unwrap().count(), 2);
    assert_eq!(folder.fmc(&["fmt", "--check", "src"]).success(), "");
}

#[test]
fn a_broken_item_is_reported_and_left_alone() {
    let output = fmc_with_input(&["fmt", "-"], "f  =  [1\ng  =  nowhere\n");
    assert_eq!((output.status, output.stdout.as_str()), (1, "f  =  [1\ng = nowhere\n"));
    assert!(output.stderr.contains("error[syntax]") && !output.stderr.contains("unbound"));
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|char| char as u8).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
    ];
    let folder = Folder::with(&[]);
    for saved in ways {
        folder.write("a.fmc", saved(UNTIDY));
        assert_eq!(folder.fmc(&["fmt", "a.fmc"]).status, 0);
        assert_eq!(fs::read(folder.path("a.fmc")).unwrap(), saved(TIDY));
    }
}

#[cfg(unix)]
mod unix {
    use std::fs::{File, Permissions};
    use std::io;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_file_is_replaced_whole_with_its_permissions_and_through_a_link() {
        let folder = Folder::with(&[("real/a.fmc", UNTIDY)]);
        fs::set_permissions(folder.path("real/a.fmc"), Permissions::from_mode(0o750)).unwrap();
        symlink("real/a.fmc", folder.path("link.fmc")).unwrap();
        let earlier_reader = File::open(folder.path("real/a.fmc")).unwrap();
        folder.fmc(&["fmt", "link.fmc"]).success();
        assert!(folder.path("link.fmc").is_symlink());
        assert_eq!(read(&folder, "real/a.fmc"), TIDY);
        assert_eq!(fs::metadata(folder.path("real/a.fmc")).unwrap().mode() & 0o777, 0o750);
        assert_eq!(io::read_to_string(earlier_reader).unwrap(), UNTIDY);
    }

    #[test]
    fn hard_links_stay_one_file() {
        let folder = Folder::with(&[("a.fmc", UNTIDY)]);
        fs::hard_link(folder.path("a.fmc"), folder.path("b.fmc")).unwrap();
        folder.fmc(&["fmt", "a.fmc"]).success();
        assert_eq!(read(&folder, "b.fmc"), TIDY);
    }

    #[test]
    fn a_read_only_file_is_refused_only_if_it_would_change() {
        let folder = Folder::with(&[("a.fmc", UNTIDY), ("b.fmc", TIDY), ("c.fmc", UNTIDY)]);
        for name in ["a.fmc", "b.fmc"] {
            fs::set_permissions(folder.path(name), Permissions::from_mode(0o444)).unwrap();
        }
        let output = folder.fmc(&["fmt", "."]);
        assert_eq!(output.stderr, "error: cannot write `a.fmc`: it is read-only\n");
        assert_eq!((output.status, read(&folder, "a.fmc")), (2, UNTIDY.into()));
        assert_eq!(read(&folder, "c.fmc"), TIDY);
    }
}
