//! `sketch`, `merge`, `estimate`, `overlap` and `inspect`.

use crate::common::{Dir, lines, numbers, repository_file, table};

/// The sketch file that a command writes.
#[track_caller]
pub fn sketch_file(dir: &Dir, line: &str) -> Vec<u8> {
    dir.run(&format!("{line} -o - -q")).ok_bytes()
}
/// The names of the files in `tests/fixtures/version-1`, and the flags that each was made with.
const VERSION_1_FILES: [(&str, &str); 7] = [
    ("dense", "-c id -p 10"),
    ("sparse", "-c id -p 14 -w id<1500"),
    (
        "grouped",
        "-c id -c other,kind -b at:day -b kind -p 8 --tz Asia/Tokyo \
         --trim --ignore-case --normalize",
    ),
    (
        "postgres",
        "-c id -b at:week --hash postgres --value-type int4",
    ),
    ("redis", "-c id -b at:hour -w id<200 --hash redis"),
    (
        "datasketches",
        "-c id -c other -b at:quarter --hash datasketches --value-type int8",
    ),
    ("empty", "-c id -w id<0"),
];

/// A row of the table that the files of version 1 were made from.
fn version_1_row(id: usize) -> String {
    let at = 1_706_659_200 + 50 * id;
    let kind = [" É", "b", "b", ""][id % 4];
    let other = id % 7;
    format!("{at},{kind},{id},{other}")
}

fn version_1_file(name: &str, extension: &str) -> Vec<u8> {
    let path = format!("tests/fixtures/version-1/{name}.{extension}");
    std::fs::read(repository_file(&path)).unwrap()
}

#[test]
fn files_of_version_1_are_still_written_alike() {
    let dir = Dir::with("in", table("at,kind,id,other", 3000, version_1_row));
    for (name, flags) in VERSION_1_FILES {
        let written = sketch_file(&dir, &format!("sketch in {flags}"));
        assert!(written == version_1_file(name, "hll"), "{name}");
    }
}

#[test]
fn files_of_version_1_pass_through_merge_unchanged() {
    for (name, _) in VERSION_1_FILES {
        let saved = version_1_file(name, "hll");
        let dir = Dir::with("saved", &saved);
        assert!(sketch_file(&dir, "merge saved") == saved, "{name}");
    }
}

#[test]
fn files_of_version_1_still_give_the_same_answers() {
    for (name, _) in VERSION_1_FILES {
        let dir = Dir::with("saved", version_1_file(name, "hll"));
        let description = dir.run("inspect saved");
        let estimates = dir.run("estimate saved --bounds");
        let expected = String::from_utf8(version_1_file(name, "txt")).unwrap();
        assert_eq!(
            [description.ok(), estimates.ok()].concat(),
            expected,
            "{name}"
        );
    }
}
/// Asserts that the sketch file of so many values takes `bytes`, and a small header.
#[track_caller]
fn saved_size_is(values: usize, bytes: usize) {
    let file = Dir::new().pipe("sketch -o -", numbers(values)).ok_bytes();
    assert!((bytes..bytes + 64).contains(&file.len()), "{}", file.len());
}

#[test]
fn a_small_sketch_takes_eight_bytes_a_value() {
    saved_size_is(1000, 8 * 1000);
}

#[test]
fn a_dense_sketch_takes_six_bits_a_register() {
    saved_size_is(500_000, 65_536 * 6 / 8);
}

#[test]
fn mismatches_name_both_files_and_the_difference() {
    let dir = Dir::with("in", "ts,k,a,b\n2024-01-31,x,1,2\n");
    dir.run("sketch in -c a -b ts:day -o first").prints("");
    let cases = [
        ("-c a -b ts:day --hash redis", "hash"),
        ("-c a -b ts:day --value-type int4", "value type"),
        ("-c a -b ts:day --trim", "--trim"),
        ("-c a -b ts:month", "'ts:month'"),
        ("-c a -b k", "keys"),
        ("-c a -b ts:day --tz Asia/Tokyo", "Asia/Tokyo"),
        ("-c a -c b -b ts:day", "columns"),
    ];
    let before = dir.read("first");
    for (flags, difference) in cases {
        dir.run(&format!("sketch in {flags} -o second")).prints("");
        for command in [
            "merge first second -o out",
            "estimate first second",
            "overlap first second",
        ] {
            let run = dir.run(command).labeled(flags);
            run.fails(1, &["first and second", difference]);
        }
        dir.run(&format!("sketch in {flags} -o first --append"))
            .fails(1, &["first", difference]);
        assert_eq!(dir.read("first"), before, "{flags}");
        assert!(!dir.path("out").exists(), "{flags}");
        std::fs::remove_file(dir.path("second")).unwrap();
    }
}

#[test]
fn files_of_two_precisions_are_united_and_both_are_said() {
    let dir = Dir::with("in", "ts,k,a,b\n2024-01-31,x,1,2\n");
    dir.run("sketch in -c a -b ts:day -o first").prints("");
    dir.run("sketch in -c b -b ts:day -p 12 -o second")
        .prints("");
    dir.run("estimate first second")
        .warns("2\n", &["first has precision 16", "second has 12"]);
}

#[test]
fn files_of_two_precisions_merge_alike_in_either_order() {
    let dir = Dir::with("in", "ts,k,a,b\n2024-01-31,x,1,2\n");
    dir.run("sketch in -c a -b ts:day -o first").prints("");
    dir.run("sketch in -c b -b ts:day -p 12 -o second")
        .prints("");
    assert_eq!(
        sketch_file(&dir, "merge first second"),
        sketch_file(&dir, "merge second first")
    );
}

#[test]
fn append_takes_empty_input_before_and_after_rows() {
    let dir = Dir::new();
    dir.pipe("sketch -c 1 -b 2:day -p 18 -o out --append", "")
        .prints("");
    dir.pipe(
        "sketch -c 1 -b 2:day -o out --append",
        "user,ts\nann,2024-01-31\n",
    )
    .prints("");
    dir.pipe("sketch -c 1 -b 2:day -o out --append", "")
        .prints("");
    dir.run("estimate out -b ts")
        .prints("ts,distinct\n2024-01-31,1\n");
}

#[test]
fn append_keeps_the_precision_of_the_file() {
    let dir = Dir::new();
    dir.pipe("sketch -c 1 -b 2:day -p 18 -o out --append", "")
        .prints("");
    dir.pipe(
        "sketch -c 1 -b 2:day -o out --append",
        "user,ts\nann,2024-01-31\n",
    )
    .prints("");
    dir.pipe("sketch -c 1 -b 2:day -o out --append", "")
        .prints("");
    dir.run("inspect out --format json")
        .mentions("\"precision\":18");
}
/// A folder with a table `in` of one row, and `weeks`, its sketch file by week and by `k`.
fn saved_weeks() -> Dir {
    let dir = Dir::with("in", "ts,k,v\n2024-01-31,x,1\n");
    dir.run("sketch in -c v -b ts:week -b k -o weeks")
        .prints("");
    dir
}

#[track_caller]
fn weeks_cannot_answer(flags: &str, words: &str) {
    let run = saved_weeks().run(&format!("estimate weeks {flags}"));
    run.fails(1, &[words]);
}

#[test]
fn weeks_give_neither_months_nor_days() {
    weeks_cannot_answer("-b ts:month", "weeks do not roll up into months");
    weeks_cannot_answer("-b ts:day", "cannot be split");
}

#[test]
fn a_key_saved_as_text_has_no_time_unit() {
    weeks_cannot_answer("-b k:day", "saved as text");
}

#[test]
fn a_counted_column_is_no_saved_key() {
    weeks_cannot_answer("-b v", "no column 'v'");
}

#[test]
fn a_filter_cannot_cut_through_a_saved_week() {
    weeks_cannot_answer("-w ts>=2024-01-31", "whole week");
    weeks_cannot_answer("-w ts=2024-01", "whole week");
}

#[test]
fn a_filter_may_take_whole_saved_weeks() {
    let dir = saved_weeks();
    dir.run("estimate weeks -w ts>=2024-W05 -w ts<=2024-02-04")
        .prints("1\n");
}

#[test]
fn count_on_a_sketch_file_is_pointed_to_estimate() {
    saved_weeks()
        .run("count weeks")
        .fails(1, &["hllc estimate"]);
}

#[test]
fn estimate_on_a_table_is_pointed_to_count() {
    saved_weeks().run("estimate in").fails(1, &["hllc count"]);
}
fn small_sketch_file() -> Vec<u8> {
    Dir::new().pipe("sketch -o -", "a\nb\n").ok_bytes()
}

/// Asserts that every command refuses this sketch file with `words`, and leaves it as it is.
#[track_caller]
fn is_unreadable(file: &[u8], words: &str) {
    let dir = Dir::with("bad", file);
    for command in [
        "estimate bad",
        "inspect bad",
        "merge bad -o bad",
        "sketch -o bad --append",
    ] {
        dir.run(command).fails(1, &["bad", words]);
    }
    assert_eq!(dir.read("bad"), file);
}

#[test]
fn a_file_that_is_cut_short_is_an_error() {
    let mut file = small_sketch_file();
    file.pop();
    is_unreadable(&file, "cut short");
}

#[test]
fn a_changed_byte_fails_the_checksum() {
    let mut file = small_sketch_file();
    let within_last_hash = file.len() - 12;
    file[within_last_hash] = 0;
    is_unreadable(&file, "checksum");
}

#[test]
fn a_file_of_a_newer_version_is_an_error() {
    const VERSION_OFFSET: usize = 8;
    let mut file = small_sketch_file();
    file[VERSION_OFFSET] = 3;
    is_unreadable(&file, "format version 3");
}

#[test]
fn a_header_with_an_impossible_length_is_an_error() {
    const TOP_OF_LENGTH_OFFSET: usize = 13;
    let mut file = small_sketch_file();
    file[TOP_OF_LENGTH_OFFSET] = 0x7f;
    is_unreadable(&file, "length");
}

#[test]
fn concatenated_files_are_pointed_to_merge() {
    is_unreadable(&small_sketch_file().repeat(2), "hllc merge");
}

#[test]
fn only_a_sketch_is_replaced_without_force() {
    let dir = Dir::with("data.csv", "a\n");
    dir.run("sketch data.csv -o data.csv")
        .fails(1, &["--force"]);
    assert_eq!(dir.read("data.csv"), b"a\n");
}

#[test]
fn force_replaces_any_file() {
    let dir = Dir::with("data.csv", "a\n");
    dir.run("sketch data.csv -o data.csv --force").prints("");
    dir.run("estimate data.csv").prints("1\n");
}

#[test]
fn an_output_in_a_missing_folder_is_named() {
    let dir = Dir::with("data.csv", "a\n");
    dir.run("sketch data.csv -o no/such/place")
        .fails(1, &["no/such/place"]);
    assert_eq!(dir.read("data.csv"), b"a\n");
}

/// A folder with two small sketch files `a` and `b`, which share some keys and values.
fn small_overlap() -> Dir {
    let dir = Dir::new();
    dir.pipe("sketch -c v -b k -o a", "k,v\nx,1\nx,2\nx,3\ny,1\n")
        .prints("");
    dir.pipe("sketch -c w -b k -o b", "k,w\nx,3\nx,4\nz,1\n")
        .prints("");
    dir
}

#[test]
fn overlap_is_exact_while_small() {
    let dir = small_overlap();
    dir.run("overlap a b")
        .prints("a,b,union,both,only_a,only_b,jaccard\n3,3,4,2,1,1,0.500000\n");
}

#[test]
fn overlap_takes_keys_filters_and_bounds() {
    let expected = "\
k,a,b,union,both,only_a,only_b,jaccard,both_lower,both_upper
x,3,2,4,1,2,1,0.250000,1,1
z,0,1,1,0,0,1,0.000000,0,0
";
    let dir = small_overlap();
    dir.run("overlap a b -b k -w k!=y --bounds")
        .prints(expected);
}

#[test]
fn an_overlap_within_the_noise_is_said() {
    let dir = Dir::new();
    dir.pipe("sketch -o a", numbers(50_000)).prints("");
    let others = lines(50_000, |row| (50_000 + row).to_string());
    dir.pipe("sketch -o b", others).prints("");
    let run = dir.run("overlap a b");
    assert!(run.ok().starts_with("a,b"));
    run.says(&["within the noise"]);
}

#[test]
#[ignore = "slow"]
fn windows_over_sketches_that_stay_in_their_files_are_those_of_sketches_in_memory() {
    // At precision 21 a sketch takes 2 MiB, so 24 of them are more than is kept in memory.
    let dir = Dir::new();
    for day in 1..=24 {
        let users = table("day,user", 135_000, |row| {
            format!("2024-01-{day:02},{}", row + 20_000 * day)
        });
        let sketch = format!("sketch -c user -b day:day -p 21 -q -o {day}.hll");
        dir.pipe(&sketch, users).ok();
    }
    let files: Vec<_> = (1..=24).map(|day| format!("{day}.hll")).collect();
    let files = files.join(" ");
    dir.run(&format!("merge {files} -o all.hll")).ok();
    let flags = "--by day --window 3 --total --bounds";
    // A pipe cannot be read again, so all of it stays in memory.
    let in_memory = dir.pipe(&format!("estimate - {flags}"), dir.read("all.hll"));
    for inputs in ["all.hll", &files, "all.hll all.hll"] {
        dir.run(&format!("estimate {inputs} {flags}"))
            .prints(in_memory.ok());
    }
}
