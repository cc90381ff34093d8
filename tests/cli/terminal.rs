//! What a person sees, through a pseudo-terminal.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;

use unicode_width::UnicodeWidthStr;

use crate::common::{Dir, Terminal, numbers, on_terminal, table};

/// The characters that start a terminal's control sequences.
const ESCAPES: [char; 2] = ['\x1b', '\u{9b}'];
const CHART_WIDTHS: [u16; 3] = [40, 60, 200];

/// A folder with a table `in`. One city has wide letters, and one would clear the screen.
fn cities() -> Dir {
    let names = ["東京", "東京", "Paris", "\x1b[2J\u{9b}"];
    let row = |row: usize| format!("{},{}", names[row % 4], row % 20_001);
    Dir::with("in", table("city,v", 40_000, row))
}

/// The chart of the cities and their total, on a terminal that is `columns` wide.
fn chart(columns: u16) -> String {
    let script = "NO_COLOR=1 hllc count in -c v -b city --total -q";
    on_terminal(&cities(), script, columns)
}

#[test]
fn a_chart_has_a_header_and_a_plain_row_for_each_group() {
    for columns in CHART_WIDTHS {
        let shown = chart(columns);
        assert!(shown.starts_with("city  "), "{shown}");
        assert_eq!(shown.lines().count(), 5, "{shown}");
        assert!(!shown.contains(ESCAPES), "{shown:?}");
    }
}

#[test]
fn a_chart_fits_the_terminal() {
    for columns in CHART_WIDTHS {
        for row in chart(columns).lines() {
            assert!(row.width() < columns.into(), "{columns} columns: {row}");
        }
    }
}

#[test]
fn the_figures_of_a_chart_have_separators_and_line_up() {
    for columns in CHART_WIDTHS {
        let shown = chart(columns);
        let (header, rows) = shown.split_once('\n').unwrap();
        for row in rows.lines() {
            assert!(row.contains(','), "{shown}");
            let before_the_bar = &row[..=row.find('%').unwrap()];
            assert_eq!(before_the_bar.width(), header.width(), "{shown}");
        }
    }
}

#[test]
fn a_larger_group_has_a_longer_bar_and_the_total_has_none() {
    for columns in [60, 200] {
        let shown = chart(columns);
        let bars: Vec<_> = shown.lines().map(|row| row.matches('█').count()).collect();
        let [_, _, paris, tokyo, total] = bars[..] else {
            panic!("{shown}");
        };
        assert!(tokyo > paris, "{shown}");
        assert!(paris > 0, "{shown}");
        assert_eq!(total, 0, "{shown}");
    }
}

#[test]
fn no_format_lets_a_control_character_through() {
    let dir = cities();
    for format in ["table", "csv", "tsv", "json", "excel"] {
        let script = format!("hllc count in -c v -b city --color never --format {format}");
        let shown = on_terminal(&dir, &script, 80);
        assert!(shown.contains("Paris"), "{format}: {shown:?}");
        assert!(!shown.contains(ESCAPES), "{format}: {shown:?}");
    }
}

/// What a terminal shows of a result, an error and bad usage, if each command starts with `start`.
fn result_and_errors(start: &str) -> [String; 3] {
    let dir = cities();
    let lines = ["count in -c v -b city", "count missing", "count --bogus"];
    lines.map(|line| on_terminal(&dir, &format!("{start} {line}"), 80))
}

#[test]
fn a_terminal_gets_color() {
    for shown in result_and_errors("hllc") {
        assert!(shown.contains('\x1b'), "{shown:?}");
    }
}

#[test]
fn the_environment_turns_color_off() {
    for shown in result_and_errors("NO_COLOR=1 hllc") {
        assert!(!shown.contains('\x1b'), "{shown:?}");
    }
}

#[test]
fn the_flag_turns_color_off() {
    for shown in result_and_errors("hllc --color never") {
        assert!(!shown.contains('\x1b'), "{shown:?}");
    }
}

#[test]
fn the_flag_for_color_wins_over_the_environment() {
    for shown in result_and_errors("NO_COLOR=1 hllc --color always") {
        assert!(shown.contains('\x1b'), "{shown:?}");
    }
}

/// Asserts that a count of the cities shows a number, and then one line with each of `words`.
#[track_caller]
fn has_summary(flags: &str, words: &[&str]) {
    let shown = on_terminal(&cities(), &format!("hllc count in {flags}"), 200);
    let mut lines: Vec<_> = shown.lines().collect();
    lines.retain(|line| !line.contains("capped"));
    let [count, summary] = lines[..] else {
        panic!("{shown}");
    };
    assert!(count.parse::<u32>().is_ok(), "{shown}");
    for word in words {
        assert!(summary.contains(word), "no {word:?} in {shown}");
    }
}

#[test]
fn the_summary_of_a_small_count_says_that_it_is_exact() {
    has_summary("-c city", &["exact, 40,000 rows, "]);
}

#[test]
fn the_summary_of_an_estimate_has_its_error_even_if_its_bounds_meet() {
    // Paris has no repeats, so the cap at the number of values read closes up its bounds.
    let bounds = cities().run("count in -c v -w city=Paris --bounds");
    assert!(
        bounds.ok().ends_with("10000,10000,10000\n"),
        "{}",
        bounds.stdout
    );
    has_summary("-c v -w city=Paris", &["±0.", "10,000 of 40,000 rows"]);
}

#[test]
fn compare_shows_both_counts_and_their_memory() {
    let shown = on_terminal(&cities(), "hllc count in -c v --compare", 80);
    for word in ["estimate: ", "exact: ", "KiB"] {
        assert!(shown.contains(word), "no {word:?} in {shown}");
    }
}

#[test]
fn quiet_leaves_out_the_summary() {
    let shown = on_terminal(&cities(), "hllc count in -c city -q", 80);
    assert_eq!(shown, "3\n");
}

#[test]
fn only_a_person_who_counts_the_lines_of_a_table_is_told_its_columns() {
    let dir = cities();
    let shown = on_terminal(&dir, "hllc count in", 80);
    assert!(shown.contains("('city', 'v') give --col"), "{shown}");
    assert_eq!(dir.run("count in").stderr, "");
}

#[test]
fn a_sketch_is_not_written_to_the_terminal() {
    let shown = on_terminal(&cities(), "hllc sketch in -o -", 80);
    assert!(shown.contains("to the terminal"), "{shown}");
}

#[test]
fn a_person_who_types_the_input_is_told_how_to_end_it() {
    let dir = Dir::new();
    let mut terminal = Terminal::start(dir.command("count"), 80);
    terminal.wait_for("Ctrl-D");
    terminal.press("a\nb\na\n\x04");
    let shown = terminal.finish().shown;
    assert!(shown.contains("\n2\n"), "{shown}");
}

/// Counts the file `in` until the progress bar shows `text`, and asserts that Ctrl-C erases it.
#[track_caller]
fn shows_progress_until_ctrl_c(dir: &Dir, text: &str) {
    let mut command = dir.command("count in --encoding utf-8 --input-format lines -j1");
    command.env("HLLC_CHUNK_SIZE", "1");
    let mut terminal = Terminal::start(command, 80);
    terminal.wait_for(text);
    // The cursor must be back at the start of the line. Otherwise the echo of Ctrl-C would wrap,
    // and leave the bar on the line above.
    terminal.wait_for(" \r");
    terminal.press("\x03");

    let finished = terminal.finish();
    assert_eq!(finished.status.signal(), Some(libc::SIGINT));
    let shown = finished.shown;
    let without_echo = shown.trim_end_matches(['^', 'C', '\r']);
    assert!(without_echo.ends_with("\r\x1b[2K"), "{shown:?}");
}

#[test]
fn a_long_file_shows_the_time_left_and_ctrl_c_erases_it() {
    // A sparse file takes no space on disk, and long to read.
    let dir = Dir::with("in", numbers(10));
    let file = File::options().write(true).open(dir.path("in")).unwrap();
    file.set_len(1 << 30).unwrap();
    shows_progress_until_ctrl_c(&dir, "ETA");
}

#[test]
fn a_slow_stream_shows_its_speed_and_ctrl_c_erases_it() {
    let dir = Dir::new();
    dir.shell("mkfifo in").prints("");
    shows_progress_until_ctrl_c(&dir, "B/s");
}

#[test]
fn a_message_wraps_between_words_only_on_a_terminal() {
    let dir = Dir::with("in", "user\nann\nNULL\n");
    let logged = dir.run("count in -c user").stderr;
    assert_eq!(logged.lines().count(), 1, "{logged}");

    let shown = on_terminal(&dir, "NO_COLOR=1 hllc count in -c user > out", 30);
    assert!(shown.lines().all(|line| line.width() <= 30), "{shown}");
    let words: Vec<_> = shown.split_whitespace().collect();
    assert!(words.join(" ").starts_with(logged.trim_end()), "{shown}");
}
