//! Blanks around values get a warning if trimming is seen to change a count, and a note if it may.

use crate::common::{Dir, counts, refuses, table};

const WARNING: &str = "has blanks around it";
const MODES: [&[&str]; 2] = [&[], &["--exact"]];

#[track_caller]
fn is_quiet(content: &str, flags: &[&str], stdout: &str) {
    for mode in MODES {
        counts(content, &[flags, mode].concat(), stdout, &[]);
    }
}

#[track_caller]
fn warns(content: &str, flags: &[&str]) {
    for mode in MODES {
        refuses(content, &[flags, mode, &["--strict"]].concat(), &[WARNING]);
    }
}

#[track_caller]
fn makes_a_note(content: &str, flags: &str) {
    let run = Dir::with("in", content).run(&format!("count in {flags} --strict"));
    run.ok();
    assert!(run.stderr.starts_with("hllc: note:"), "{run}");
    assert!(run.stderr.contains(WARNING), "{run}");
}

/// More rows than hllc looks at one by one.
const MANY_ROWS: usize = 60_000;

#[test]
fn a_padded_value_without_a_twin_is_quiet() {
    is_quiet("v,x\nann ,1\nbob,1\n cy,1\n", &["-c", "v"], "3\n");
}

#[test]
fn a_twin_long_before_the_first_blank_is_found() {
    let content = table("v,x", 3000, |row| format!("{row},a")) + "7 ,a\n";
    warns(&content, &["-c", "v"]);
}

#[test]
fn a_late_padded_value_without_a_twin_is_quiet() {
    let content = table("v,x", 3000, |row| format!("{row},a")) + "3000 ,a\n";
    is_quiet(&content, &["-c", "v"], "3001\n");
}

#[test]
fn twins_that_are_both_padded_are_found() {
    warns("v,x\nann ,1\n ann,1\n", &["-c", "v"]);
}

#[test]
fn the_warning_names_the_value_that_matters() {
    let words = ["line 2: 'ann '", "'bob ' is then no value"];
    counts("v,x\nann ,1\nbob ,1\nbob,1\n", &["-c", "v"], "3\n", &words);
}

#[test]
fn a_cell_of_only_blanks_gets_a_warning() {
    warns("v,x\nann,1\n   ,1\n", &["-c", "v"]);
}

#[test]
fn with_keep_empty_a_cell_of_blanks_is_the_twin_of_an_empty_one() {
    let flags = ["-c", "v", "--keep-empty"];
    is_quiet("v,x\nann,1\n ,1\n", &flags, "2\n");
    warns("v,x\nann,1\n ,1\n,1\n", &flags);
}

#[test]
fn a_padded_null_gets_a_warning() {
    warns("v,x\nann,1\nnil ,1\n", &["-c", "v", "--null", "nil"]);
}

#[test]
fn a_value_that_passes_a_regex_only_by_its_blanks_gets_a_warning() {
    warns("v,x\nann ,1\nbob,1\n", &["-c", "v", "-w", "v!~^ann$"]);
}

#[test]
fn twins_in_different_groups_matter_only_in_a_union() {
    let content = "k,v\na,ann \nb,ann\n";
    is_quiet(content, &["-c", "v", "-b", "k"], "k,distinct\na,1\nb,1\n");
    warns(content, &["-c", "v", "-b", "k", "--total"]);
}

#[test]
fn tuples_are_twins_only_if_all_members_are() {
    is_quiet("v,w\nann ,a\nann,b\n", &["-c", "v,w"], "2\n");
    warns("v,w\nann ,a\nann,a \n", &["-c", "v,w"]);
}

#[test]
fn only_the_column_with_twins_is_named() {
    let stdout = "column,distinct\nv,2\nw,2\n";
    let words = ["line 3: 'a ' in column 'w'"];
    counts("v,w\nann ,a\nbob,a \n", &["--all-cols"], stdout, &words);
}

#[test]
fn twins_in_different_files_are_found() {
    let dir = Dir::with("a", "v,x\nann ,1\nbob ,1\n");
    dir.write("b", "v,x\nann,1\n");
    dir.run("count a b -c v").warns("3\n", &[WARNING]);
}

#[test]
fn values_that_are_padded_alike_are_quiet() {
    let layouts: [fn(usize) -> String; 4] = [
        |row| format!("{row} ,a"),
        |row| format!("{row:<5},a"),
        |row| format!("{row:>8},a"),
        |row| format!("{:<20},a", format!("{}{row}", "é".repeat(row % 3))),
    ];
    for layout in layouts {
        let content = table("v,x", 20_000, layout);
        counts(content, &["-c", "v", "--exact"], "20000\n", &[]);
    }
}

#[test]
fn one_bare_twin_among_many_values_of_a_fixed_width_is_found() {
    let content = table("v,x", 20_000, |row| format!("{row:<8},a")) + "7,a\n";
    warns(&content, &["-c", "v"]);
}

#[test]
fn a_sketch_that_cannot_tell_makes_a_note_and_exact_sets_can_tell() {
    let content = table("v,x", MANY_ROWS, |row| format!("{row},a")) + "late ,a\n";
    makes_a_note(&content, "-c v -p 4");
    counts(&content, &["-c", "v", "--exact"], "60001\n", &[]);
}

#[test]
fn a_short_file_without_twins_is_quiet_whatever_the_precision() {
    let row = |row: usize| format!("{row}{},a", " ".repeat(row % 2));
    let run = Dir::with("in", table("v,x", 3000, row)).run("count in -c v -p 4");
    run.ok();
    assert!(!run.stderr.contains(WARNING), "{run}");
}

#[test]
fn a_late_twin_is_found_in_quotes_and_in_any_script() {
    for (value, twin) in [
        ("\"a\"", "\"a \""),
        ("東京", "東京\u{3000}"),
        ("é", "\u{a0}é"),
    ] {
        let content = table("v,x", MANY_ROWS, |_| format!("{value},a")) + twin + ",a\n";
        warns(&content, &["-c", "v"]);
    }
}

#[test]
fn twins_at_the_start_are_found_whatever_the_count() {
    let content = table("v,x", MANY_ROWS, |row| match row {
        5_000 => "7 ,a".to_owned(),
        _ => format!("{row},a"),
    });
    warns(&content, &["-c", "v"]);
}

#[test]
fn a_lone_twin_at_the_end_of_a_long_file_is_found() {
    let content = table("v,x", MANY_ROWS, |row| format!("{},a", row % 100)) + "7 ,a\n";
    warns(&content, &["-c", "v"]);
}

#[test]
fn a_twin_among_many_late_padded_values_is_found() {
    let content = table("v,x", MANY_ROWS, |row| match row {
        ..59_000 => format!("{},a", row % 100),
        59_900 => "7 ,a".to_owned(),
        _ => format!("{row} ,a"),
    });
    warns(&content, &["-c", "v"]);
}

#[test]
fn too_many_padded_values_to_look_at_get_a_note() {
    let row = |row: usize| format!("{row}{},a", " ".repeat(1 + row % 2));
    for flags in ["-c v", "-c v --exact"] {
        makes_a_note(&table("v,x", MANY_ROWS, row), flags);
    }
}

#[test]
fn twins_on_the_two_sides_of_an_overlap_get_a_warning() {
    let dir = Dir::with("a", "v,x\nann ,1\n");
    dir.write("b", "v,x\nann,1\n");
    for line in ["overlap a b -c v", "overlap b a -c v --exact"] {
        dir.run(&format!("{line} --strict")).fails(1, &[WARNING]);
    }
}

#[test]
fn the_message_is_the_same_at_any_number_of_threads() {
    let row = |row: usize| format!("{}{},a", row % 997, " ".repeat(row / 50_000));
    let dir = Dir::with("a", table("v,x", 200_000, row));
    let stderr_of = |threads| dir.run(&format!("count a -c v -j {threads}")).stderr;
    assert!(stderr_of(1).contains("warning"));
    assert_eq!(stderr_of(1), stderr_of(4));
}

#[test]
fn harmless_blanks_are_a_note_when_they_are_saved() {
    let dir = Dir::with("a", "v,x\nann ,1\n");
    let line = "sketch a -c v -o s.hll --append --strict";
    for _new_then_appended in 0..2 {
        dir.run(line).warns("", &["note", WARNING]);
    }
}

#[test]
fn the_warning_comes_exactly_when_trimming_changes_a_small_count() {
    const CELLS: [&str; 9] = ["a", "a ", " a", "b ", "c", "7", "7 ", "8\t", " "];
    const QUERIES: [&str; 5] = [
        "-c v",
        "-c v --exact",
        "-c v -b k",
        "-c v,k --keep-empty",
        "-c v -b k --total --exact",
    ];
    let mut random = fastrand::Rng::with_seed(6);
    let dir = Dir::new();
    for query in QUERIES.iter().cycle().take(100) {
        let mut content = "k,v\n".to_owned();
        for _ in 0..4 {
            let key = random.char('x'..='y');
            let cell = CELLS[random.usize(..CELLS.len())];
            content += &format!("{key},\"{cell}\"\n");
        }
        let plain = dir.pipe(&format!("count {query}"), &content);
        let trimmed = dir.pipe(&format!("count {query} --trim"), &content);
        let changes = plain.ok() != trimmed.ok();
        assert_eq!(plain.stderr.contains(WARNING), changes, "{plain}");
    }
}
