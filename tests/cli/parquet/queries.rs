//! What is counted in a sound file.

use parquet::basic::{Compression, Encoding};
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};

use super::{NULL, file, write};
use crate::common::{Dir, counts, refuses};

const VISITS: &str = "optional binary user (STRING); optional int64 n; optional binary day (STRING); optional binary city (STRING);";

/// Rows in which users first repeat and then do not, so that their dictionary overflows half way.
fn visits(count: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut rows = Vec::new();
    for row in 0..count {
        let users = if row < count / 2 { 20 } else { count };
        let mut cells = [
            format!("user-{}", rng.usize(..users)),
            (rng.i64(-50..50) + row as i64 / 10).to_string(),
            format!("2024-0{}-1{}", rng.u8(1..4), rng.u8(0..4)),
            ["Paris", "Lyon", "Oslo", ""][rng.usize(..4)].to_owned(),
        ];
        if let Some(cell) = cells.get_mut(rng.usize(..20)) {
            *cell = NULL.to_owned();
        }
        rows.push(cells.join(","));
    }
    rows
}

/// Asserts that each query gives the same output for the rows as Parquet and as CSV.
fn assert_counts_like_csv(
    rows: &[String],
    group_rows: usize,
    properties: WriterPropertiesBuilder,
    queries: &[&str],
) {
    let groups: Vec<_> = rows.chunks(group_rows).collect();
    let dir = Dir::with("parquet", write(VISITS, &groups, properties));
    dir.write(
        "csv",
        format!("user,n,day,city\n{}\n", rows.join("\n").replace(NULL, "")),
    );
    for query in queries {
        let expected = dir.run(&format!("count csv {query}"));
        assert_eq!(
            dir.run(&format!("count parquet -j3 {query}")).ok(),
            expected.ok(),
            "{query}"
        );
    }
}

const QUERIES: &[&str] = &[
    "--all-cols",
    "--all-cols --exact --keep-empty",
    "-c user -c city -b day:month",
    "-c user,city -b city -w n>=300 --exact",
    "-c n -w city~^[PL] -w day<2024-03-01",
    "-c user -w city=paris --ignore-case",
    "-c user -w city=",
    "-c user -w n=42",
    "-c n -b city --total",
    "-c n --value-type int8 --hash postgres",
];

fn small_pages() -> WriterPropertiesBuilder {
    WriterProperties::builder()
        .set_write_batch_size(100)
        .set_data_page_size_limit(500)
        .set_dictionary_page_size_limit(2000)
}

#[test]
fn pages_of_version_1_count_like_csv() {
    assert_counts_like_csv(&visits(6000), 2500, small_pages(), QUERIES);
}

#[test]
fn pages_of_version_2_with_delta_encodings_count_like_csv() {
    let properties = small_pages()
        .set_writer_version(WriterVersion::PARQUET_2_0)
        .set_compression(Compression::SNAPPY);
    assert_counts_like_csv(&visits(6000), 2500, properties, QUERIES);
}

#[test]
fn plain_values_count_like_csv() {
    let properties = small_pages()
        .set_dictionary_enabled(false)
        .set_encoding(Encoding::PLAIN);
    assert_counts_like_csv(&visits(6000), 2500, properties, QUERIES);
}

#[test]
fn every_compression_is_read() {
    for compression in [
        Compression::SNAPPY,
        Compression::GZIP(Default::default()),
        Compression::BROTLI(Default::default()),
        Compression::LZ4,
        Compression::LZ4_RAW,
        Compression::ZSTD(Default::default()),
    ] {
        assert_counts_like_csv(
            &visits(500),
            500,
            small_pages().set_compression(compression),
            &["--all-cols"],
        );
    }
}

#[test]
fn workers_share_one_large_row_group() {
    let rows = visits(300_000);
    assert_counts_like_csv(
        &rows,
        rows.len(),
        WriterProperties::builder(),
        &["-c user -b city --exact"],
    );
}

#[test]
fn workers_share_one_large_page() {
    let rows = visits(300_000);
    for version in [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0] {
        let properties = WriterProperties::builder()
            .set_writer_version(version)
            .set_data_page_row_count_limit(usize::MAX)
            .set_data_page_size_limit(usize::MAX)
            .set_column_dictionary_enabled("user".into(), false);
        // With so little memory, the workers take turns.
        let queries = ["-c user -b city --rows", "-c user -c n --memory 2M"];
        assert_counts_like_csv(&rows, rows.len(), properties, &queries);
    }
}

#[test]
fn integers_are_the_times_that_their_text_is() {
    const NO_TIME: i64 = 999_999_999_999_999_999;
    for ticks in [1, 1000, 1_000_000, 1_000_000_000] {
        // The last row group mixes two units, and has a time before 2001.
        let time_of = |row: i64| match row {
            _ if row % 7 == 0 => NULL.to_owned(),
            _ if row % 11 == 0 => NO_TIME.to_string(),
            298 => "1711846800000".to_owned(),
            299 => "999999999".to_owned(),
            _ => ((1_711_800_000 + 977 * row) * ticks + ticks / 2).to_string(),
        };
        let rows: Vec<_> = (0..300)
            .map(|row| format!("{},{row}", time_of(row)))
            .collect();
        let groups: Vec<_> = rows.chunks(100).collect();
        let schema = "optional int64 ts; required int32 n;";
        let dir = Dir::with(
            "parquet",
            write(schema, &groups, WriterProperties::builder()),
        );
        dir.write(
            "csv",
            format!("ts,n\n{}\n", rows.join("\n").replace(NULL, "")),
        );
        for flags in [
            "-b ts:hour",
            "-b ts:day --tz Europe/Paris -w ts>=2024-03-31",
            "-b ts:minute -w ts<2024-03-31T01:30:00Z",
        ] {
            let run = |input| dir.run(&format!("count {input} -c n {flags} --null {NO_TIME}"));
            assert_eq!(run("parquet").ok(), run("csv").ok(), "{ticks} {flags}");
        }
    }
}

#[test]
fn a_sketch_of_parquet_is_that_of_the_same_table_as_csv() {
    let dir = Dir::with(
        "parquet",
        file(
            "required int32 a (DATE); required int64 b (DECIMAL(9,2));",
            "19753,150 0,-5",
        ),
    );
    dir.write("csv", "a,b\n2024-01-31,1.5\n1970-01-01,-0.05\n");
    dir.run("sketch parquet --all-cols -o ours").ok();
    dir.run("sketch csv --all-cols -o theirs").ok();
    assert_eq!(dir.read("ours"), dir.read("theirs"));
}

#[test]
fn plain_integers_of_any_length_give_the_sketch_of_their_text() {
    let value = |row: i64| ((row - 50) << (row % 50)).to_string();
    let rows: Vec<_> = (0..3000)
        .map(|row| format!("{},{}", value(row), row % 3))
        .collect();
    let properties = WriterProperties::builder().set_dictionary_enabled(false);
    let dir = Dir::with(
        "parquet",
        write("required int64 n; required int32 k;", &[&rows], properties),
    );
    dir.write("csv", format!("n,k\n{}\n", rows.join("\n")));
    for flags in ["-c n -c k", "-c n -b k", "-c n -w k=1 --hash redis"] {
        dir.run(&format!("sketch parquet {flags} -o ours")).ok();
        dir.run(&format!("sketch csv {flags} -o theirs")).ok();
        assert_eq!(dir.read("ours"), dir.read("theirs"), "{flags}");
    }
}

#[test]
fn a_timestamp_in_utc_is_converted_to_the_zone() {
    let table = file(
        "required int64 t (TIMESTAMP(MILLIS,true)); required int32 v;",
        "1706743800000,1",
    );
    counts(
        table,
        &["-c", "v", "-b", "t:day", "--tz", "Europe/Paris"],
        "t,distinct\n2024-02-01,1\n",
        &[],
    );
}

#[test]
fn a_local_timestamp_is_bucketed_as_written() {
    let table = file(
        "required int64 t (TIMESTAMP(MILLIS,false)); required int32 v;",
        "1706743800000,1",
    );
    counts(
        table,
        &["-c", "v", "-b", "t:day", "--tz", "Europe/Paris"],
        "t,distinct\n2024-01-31,1\n",
        &["--input-tz"],
    );
}

#[test]
fn statistics_do_not_rule_out_a_time_that_the_zone_moves() {
    let table = file(
        "required int64 t (TIMESTAMP(MILLIS,true)); required int32 v;",
        "1706743800000,1",
    );
    counts(
        table,
        &["-c", "v", "-w", "t>=2024-02-01", "--tz", "Europe/Paris"],
        "1\n",
        &[],
    );
}

#[test]
fn statistics_of_unsigned_integers_are_not_taken_as_signed() {
    let table = file("required int32 n (INTEGER(32,false));", "1 -1");
    counts(table, &["-c", "n", "-w", "n>4000000000"], "1\n", &[]);
}

#[test]
fn statistics_that_are_cut_short_rule_out_no_longer_text() {
    let rows = ["abcdef".to_owned(), "abcxyz".to_owned()];
    let properties = WriterProperties::builder().set_statistics_truncate_length(Some(2));
    let table = write("required binary s (STRING);", &[&rows], properties);
    counts(table, &["-c", "s", "-w", "s=abcxyz"], "1\n", &[]);
}

#[test]
fn a_stored_number_has_a_decimal_point_whatever_the_flags_say() {
    let table = file("required double x;", "1.234 7.5");
    counts(
        table,
        &["-c", "x", "-w", "x<5", "--decimal-mark", "comma"],
        "1\n",
        &[],
    );
}

#[test]
fn booleans_are_words() {
    let table = file(
        "optional boolean b; required int32 v;",
        "true,1 false,2 null,3 true,4",
    );
    counts(table, &["-c", "v", "-w", "b=true"], "2\n", &[]);
}

#[test]
fn the_fields_of_a_struct_are_paths() {
    let table = file("optional group user { optional int32 id; }", "1 null 2 1");
    counts(table, &["-c", "user.id"], "2\n", &[]);
}

#[test]
fn a_list_is_refused_by_name() {
    let table = file("required int32 v; repeated int32 tags;", "1,1");
    refuses(&table, &["-c", "tags"], &["'tags' is a list"]);
    counts(&table, &["--all-cols"], "1\n", &["note", "'tags'"]);
}

#[test]
fn there_are_no_lines_to_count() {
    refuses(file("required int32 v;", "1"), &[], &["--col"]);
}

#[test]
fn a_bad_time_in_a_dictionary_is_counted_for_each_row_and_named_by_the_first() {
    let table = file(
        "required binary t (STRING); required int32 v;",
        "2024-01-31,1 soon,2 soon,3",
    );
    let flags = ["-c", "v", "-b", "t:day", "--skip-bad"];
    counts(
        table,
        &flags,
        "t,distinct\n2024-01-31,1\n",
        &["2 bad rows", "row 2"],
    );
}

#[test]
fn a_file_without_rows_has_no_values() {
    counts(
        write("required int32 v;", &[], WriterProperties::builder()),
        &["-c", "v"],
        "0\n",
        &[],
    );
}

#[test]
fn a_decimal_is_matched_at_its_own_scale() {
    let rows = ["1,150", "2,200", "3,2000"].map(str::to_owned);
    let schema = "required int32 u; required int64 p (DECIMAL(9,2));";
    let bytes = write(schema, &[&rows], WriterProperties::builder());
    for filter in ["p=1.50", "p=1.5", "p=2.00", "p=20.00", "p=20"] {
        counts(&bytes, &["-c", "u", "-w", filter], "1\n", &[]);
    }
}

#[test]
fn a_date_beyond_the_calendar_is_named_as_such() {
    let rows = [format!("1,{}", i32::MAX)];
    let schema = "required int32 u; required int32 d (DATE);";
    let bytes = write(schema, &[&rows], WriterProperties::builder());
    refuses(bytes, &["-c", "u", "-b", "d:year"], &["outside the years"]);
}

#[test]
fn a_time_format_does_not_apply_to_stored_times_of_any_range() {
    // 2024-01-01, and the last nanosecond of 9999.
    let content = file("required int96 t;", "2460311+0 5373484+86399999999999");
    let flags = [
        "-c",
        "t:year",
        "-w",
        "t>2000-01-01",
        "--time-format",
        "epoch-s",
    ];
    counts(content, &flags, "2\n", &[]);
}

#[test]
fn the_first_and_the_last_nanosecond_are_compared_in_their_zone() {
    let rows = format!("{} 0 {}", i64::MIN + 1, i64::MAX);
    let content = file("required int64 t (TIMESTAMP(NANOS,true));", &rows);
    for (filter, zone) in [
        ("t>1677-09-21", "America/New_York"),
        ("t<2262-04-12", "Asia/Tokyo"),
    ] {
        counts(
            &content,
            &["-c", "t", "-w", filter, "--tz", zone],
            "2\n",
            &[],
        );
    }
}

#[test]
fn an_integer_is_a_null_only_in_its_own_spelling() {
    let content = file("optional int64 n;", "-1 7 0 null");
    let flags = ["-c", "n", "--null=-1", "--null=007", "--null=-0"];
    counts(content, &flags, "2\n", &[]);
}
