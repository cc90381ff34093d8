//! The edges of shards within one text.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{equals_one_run, events, part_names, plan, run_shard};
use crate::common::{Dir, Run, is_debug_build, lines, table};

/// Cells as they stand in the file. Many read as rows, or as the edge of a quoted field, from the wrong state.
const HOSTILE_CELLS: [&str; 14] = [
    "a",
    "",
    "5\" disk",
    "x\"\"y\"",
    "\"\"",
    "\"\"\"\"",
    "\",\"",
    "\"\n\"",
    "\",\n\"",
    "\"\r\n,\"",
    "\"\"\"\n\"\"\"",
    "\"\n0,ghost,a\n\"",
    "\"\n0,\"\"ghost\"\",\"\"\n\"",
    "\"shut\"tail",
];
/// A debug build is told to take a sample of this size. A guess then sees no more of the text.
const TINY_SAMPLE_BYTES: &str = "64";

/// Each row has its number, so that one that is lost shows.
fn hostile_table(rng: &mut Rng) -> String {
    let line_ends = [&["\n"][..], &["\r\n"], &["\n", "\r\n", "\r", "\n\n"]][rng.usize(..3)];
    let cells = rng.choose_multiple(HOSTILE_CELLS, 5);
    let mut text = "id,a,b".to_owned();
    for row in 1..rng.usize(20..150) {
        text += rng.choice(line_ends).unwrap();
        text += &row.to_string();
        for _ in 0..2 {
            text += ",";
            if rng.usize(..40) == 0 {
                text += &format!("\"{}\"", "\n0,ghost,a".repeat(rng.usize(..40)));
            } else {
                text += rng.choice(&cells).unwrap();
            }
        }
    }
    text + ["", "\n"][rng.usize(..2)]
}

fn rows_of(table: &str) -> BTreeSet<Vec<String>> {
    let records = csv::Reader::from_reader(table.as_bytes()).into_records();
    records
        .map(|row| row.unwrap().iter().map(str::to_owned).collect())
        .collect()
}

/// The rows that the shards have read together, or `None` if one has disproved a guess.
fn rows_of_shards(
    dir: &Dir,
    flags: &str,
    shards: usize,
    chunk_bytes: usize,
) -> Option<BTreeSet<Vec<String>>> {
    let run = |line: String| {
        let mut command = dir.command(&line);
        command.env("HLLC_SAMPLE_SIZE", TINY_SAMPLE_BYTES);
        Run::of(command.env("HLLC_CHUNK_SIZE", chunk_bytes.to_string()))
    };
    run(format!("plan t.csv -d , --quote \" --skip-lines 0 -c id -b id,a,b {flags} --shards {shards} -o job.json")).ok();
    for shard in 1..=shards {
        let outcome = run(format!(
            "sketch --plan job.json --shard {shard} -o {shard}.hll -j2"
        ));
        // All shards before it have proven their ends, so its own start is right.
        if outcome.code != Some(0) {
            outcome.fails(1, &["t.csv", "--cuts scan"]);
            return None;
        }
    }
    let groups = dir.run(&format!("estimate {} -b id,a,b", part_names(shards)));
    Some(
        rows_of(groups.ok())
            .into_iter()
            .map(|row| row[..3].to_vec())
            .collect(),
    )
}

#[test]
fn shards_read_the_rows_of_a_serial_parse_or_one_fails() {
    let mut wrong_guesses = 0;
    let seeds = 60;
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let table = hostile_table(rng);
        let dir = Dir::with("t.csv", &table);
        let shards = rng.usize(2..7);
        let chunk_bytes = rng.usize(5..300);
        let access = ["", "--no-mmap"][rng.usize(..2)];
        let rows = rows_of_shards(&dir, access, shards, chunk_bytes).or_else(|| {
            wrong_guesses += 1;
            rows_of_shards(&dir, "--cuts scan", shards, chunk_bytes)
        });
        assert_eq!(rows, Some(rows_of(&table)), "seed {seed}");
    }
    // Other builds ignore the tiny sample, and leave these small files whole.
    if is_debug_build() {
        assert!((5..seeds - 5).contains(&wrong_guesses), "{wrong_guesses}");
    }
}

#[test]
fn a_quoted_field_that_is_longer_than_a_guess_sees_needs_other_cuts() {
    let dir = Dir::with(
        "t.csv",
        format!("a,b\n1,2\n3,\"{}\"\n4,5\n", "6,7\n".repeat(700_000)),
    );
    plan(&dir, "t.csv -c a", 2);
    run_shard(&dir, 1).fails(1, &["t.csv: line 3", "--cuts scan", "--cuts none"]);
    assert!(!dir.path("1.hll").exists());
    for cuts in ["scan", "none"] {
        plan(&dir, &format!("t.csv -c a --cuts {cuts}"), 2);
        run_shard(&dir, 1).ok();
        run_shard(&dir, 2).ok();
        dir.run("estimate 1.hll 2.hll").prints("3\n");
    }
}

#[test]
fn every_format_of_lines_is_cut() {
    let rows = 9000;
    let access = |row| {
        format!(
            "10.0.{}.{} - - [31/Jan/2024:10:00:00 +0000] \"GET / HTTP/1.1\" 200 5",
            row / 256,
            row % 256
        )
    };
    let in_latin = table("prénom;n", rows, |row| format!("Zoé{row};\"é\n\""));
    for (content, flags) in [
        (
            lines(rows, |row| format!("{{\"a\":\"{row}\"}}")).into_bytes(),
            "-c a",
        ),
        (lines(rows, access).into_bytes(), "-c ip -b time:day"),
        (
            lines(rows, |row| format!("line \"{row}\r")).into_bytes(),
            "--keep-empty",
        ),
        (
            format!("\u{feff}Report\n\n{}", events()).into_bytes(),
            "-c user",
        ),
        (
            format!("{}end,of,it\n\"\n", events()).into_bytes(),
            "-c user --skip-footer 2",
        ),
        (
            format!("{}end,of,it\n\"\n", events())
                .repeat(6)
                .into_bytes(),
            "--skip-footer 2",
        ),
        (
            table("a,b", rows, |row| format!("{row}\\\nmore,\\,")).into_bytes(),
            "-c a --escape \\",
        ),
        (
            encoding_rs::WINDOWS_1252.encode(&in_latin).0.into_owned(),
            "-c prénom -b n",
        ),
    ] {
        let dir = Dir::with("in", content);
        assert_eq!(
            equals_one_run(&dir, &format!("in {flags}"), 3),
            3,
            "{flags}"
        );
    }
}

#[test]
fn what_cannot_be_cut_goes_to_one_shard() {
    let objects: Vec<_> = (0..9000)
        .map(|row| format!("{{\n\"a\": {row}\n}}"))
        .collect();
    let in_utf16 = format!("\u{feff}{}", events());
    for (content, flags) in [
        (format!("[{}]", objects.join(",\n")).into_bytes(), "-c a"),
        (
            in_utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "-c user",
        ),
        (format!("\0\0\0\0\0\0{}", events()).into_bytes(), "-c user"),
        (
            table("| a | b |\n|---|---|", 9000, |row| format!("| {row} | x |")).into_bytes(),
            "-c a",
        ),
        (
            zstd::encode_all(
                table("a", 40_000, |row| format!("{:x}", row * row * 7919)).as_bytes(),
                1,
            )
            .unwrap(),
            "-c a",
        ),
    ] {
        let dir = Dir::with("in", content);
        assert_eq!(
            equals_one_run(&dir, &format!("in {flags}"), 3),
            1,
            "{flags}"
        );
    }
}

#[test]
fn a_fault_is_placed_by_its_line_after_the_start_of_its_shard() {
    let text = events() + "1,2,3,4\n";
    let dir = Dir::with("a.csv", &text);
    let job = plan(&dir, "a.csv -c user", 2);
    let start = job["shards"][1][0]["portion"]["bytes"]["start"]
        .as_u64()
        .unwrap();
    let line = text[start as usize..].lines().count();
    run_shard(&dir, 2).fails(1, &[&format!("a.csv, after byte {start}: line {line}: ")]);
}

#[test]
fn only_the_last_shard_takes_its_last_row_for_a_footer() {
    let rows = table("name,n", 30_000, |row| format!("x{row},1"));
    let dir = Dir::with("a.csv", rows + "Total,30000\n");
    plan(&dir, "a.csv -c name", 2);
    run_shard(&dir, 1).prints("");
    run_shard(&dir, 2).warns("", &["'Total'", "--skip-footer"]);
}

#[test]
fn a_scan_drops_runs_of_nuls_as_a_shard_does() {
    let plain = table("a,b", 100_000, |row| format!("{row},no quotes"));
    let dir = Dir::with(
        "t.csv",
        plain + &lines(100_000, |row| format!("{row},\0\0\"x\ny\"")),
    );
    plan(&dir, "t.csv -c b --cuts scan", 7);
    for shard in 1..=7 {
        run_shard(&dir, shard).ok();
    }
    dir.run(&format!("estimate {}", part_names(7)))
        .prints("2\n");
}
