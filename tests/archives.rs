//! Saved expressions and tablebases. Those that FORM has written are read in `programs/files/`.

mod workshop;

use std::fs;

use workshop::{Workshop, assert_refused, printed};

const FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/files");

#[test]
fn what_is_saved_loads_as_what_form_saves() {
    let workshop = Workshop::new("#include `PART'.h\n.end\n");
    let run = |part| {
        printed(
            &workshop.rform(&["-q", "-p", FILES, "-DSTEM=own", part, "program"]).output().unwrap(),
        )
    };
    run("-DPART=saving");
    let expected = fs::read_to_string(format!("{FILES}/from-form-5.out")).unwrap();
    assert_eq!(run("-DPART=loading"), expected.split_whitespace().collect::<String>());
}

#[test]
fn a_save_that_fails_leaves_the_old_file() {
    let workshop =
        Workshop::new("Symbols x, y;\nGlobal F = (1 + x + y)^60;\n.store\nSave old.sav;\n.end\n");
    workshop.write("old.sav", "years of results");
    assert_refused(&workshop.shell("ulimit -f 8; rform -q program"), "cannot write old.sav");
    assert_eq!(fs::read(workshop.path("old.sav")).unwrap(), b"years of results");
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for (kind, statements) in [
        ("sav", "Load cut.sav;"),
        ("tbl", "TableBase \"cut.tbl\" open;\nTableBase \"cut.tbl\" enter;"),
    ] {
        let workshop = Workshop::new(format!(
            "Symbols x, y;\nVectors p, q;\nCFunction f;\n{statements}\n.end\n"
        ));
        let whole = fs::read(format!("{FILES}/form5.{kind}")).unwrap();
        let name = format!("cut.{kind}");
        workshop.write(&name, &whole);
        printed(&workshop.shell("rform -q program"));
        for length in (1..whole.len()).rev().step_by(whole.len() / 40) {
            workshop.write(&name, &whole[..length]);
            assert_refused(&workshop.shell("rform -q program"), &name);
        }
    }
}
