//! Random tables, counted by the `csv` crate and plain sets, against every way that hllc can read them.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::common::{Dir, Run, feed};

/// As they stand in the file.
const CELLS: [&str; 16] = [
    "a",
    "b",
    "",
    "007",
    "7",
    "\"a\"",
    "\"\"",
    "5\" disk",
    "x\"\"y\"",
    "\"q\"\"q\"",
    "\"l1\nl2\"",
    "\"l1\r\nl2\"",
    "\"c,d\"",
    "\"\na,b,a\n7,b,b\n\"",
    "\"shut\"tail",
    "é",
];

fn random_table(rng: &mut Rng) -> Vec<u8> {
    let line_ends = [&["\n"][..], &["\r\n"], &["\n", "\r\n", "\r", "\n\n"]][rng.usize(..3)];
    let cells = &CELLS[..[5, 14, 16][rng.usize(..3)]];
    let mut text = String::from("first,second,third");
    for _ in 0..rng.usize(..700) {
        let mut row = [(); 3].map(|()| rng.choice(cells).unwrap().to_string());
        match rng.usize(..200) {
            0 => row[1] = format!("\"{}\"", "long,\n".repeat(rng.usize(..200))),
            1..100 => row[0] = format!("v{}", rng.usize(..300)),
            _ => {}
        }
        text += rng.choice(line_ends).unwrap();
        text += &row[..if rng.usize(..300) == 0 { 2 } else { 3 }].join(",");
    }
    match rng.usize(..3) {
        0 => text += line_ends[0],
        // The last byte of the file is the last of a page.
        1 => text += &format!("\na,b,{}", "z".repeat(4096 - (text.len() + 5) % 4096)),
        _ => {}
    }
    text.into_bytes()
}

fn expected(table: &[u8], counted: &[usize], key: usize, unwanted: &str) -> String {
    let mut groups = BTreeMap::<String, BTreeSet<Vec<String>>>::new();
    for row in csv::ReaderBuilder::new().flexible(true).from_reader(table).into_records().map(Result::unwrap) {
        let cell = |column: usize| row.get(column).unwrap_or_default().to_owned();
        if row.iter().any(|cell| !cell.is_empty()) && cell(2) != unwanted {
            let value: Vec<_> = counted.iter().map(|&column| cell(column)).collect();
            groups.entry(cell(key)).or_default().extend(Some(value).filter(|value| !value.contains(&String::new())));
        }
    }
    let mut out = csv::Writer::from_writer(Vec::new());
    out.write_record([["first", "second", "third"][key], "distinct"]).unwrap();
    groups.iter().for_each(|(key, values)| out.write_record([key, &values.len().to_string()]).unwrap());
    out.write_record(["(total)", &groups.values().flatten().collect::<BTreeSet<_>>().len().to_string()]).unwrap();
    String::from_utf8(out.into_inner().unwrap()).unwrap()
}

/// The refusal of an unknown back end lists those that this CPU can run.
fn back_ends() -> Vec<String> {
    let run = Run::from(Dir::new().command(&["count"]).env("HLLC_SIMD", "none").output().unwrap());
    run.fails(2, &["portable", "scalar"]);
    run.stderr.trim().rsplit("can run ").next().unwrap().split(", ").map(str::to_owned).collect()
}

#[test]
fn every_way_of_reading_gives_the_answer_of_a_serial_parse() {
    let (mut rng, dir, back_ends) = (Rng::with_seed(1), Dir::new(), back_ends());
    for case in 0..60 {
        let table = random_table(&mut rng);
        dir.write("in", &table);
        let (counted, key, unwanted) =
            ([&[0][..], &[2], &[1, 0]][rng.usize(..3)], rng.usize(1..3), ["a", "", "c,d"][rng.usize(..3)]);
        let columns: Vec<_> = counted.iter().map(|column| (column + 1).to_string()).collect();
        let query = [
            "count",
            "--total",
            "-c",
            &columns.join(","),
            "-b",
            &(key + 1).to_string(),
            "-w",
            &format!("third!={unwanted}"),
        ]
        .map(str::to_owned);
        let (expected, mut warnings) = (expected(&table, counted, key, unwanted), BTreeSet::new());

        for (back_end, source) in
            back_ends.iter().flat_map(|name| ["mapped", "read", "piped"].map(|source| (name, source)))
        {
            let (threads, chunk) = (
                rng.usize(1..6).to_string(),
                [1 + rng.usize(..9), 64, 100 + rng.usize(..900), 5000][rng.usize(..4)].to_string(),
            );
            let mut command = dir.command(&["-j", &threads]);
            command.args(&query).args(rng.bool().then_some("--exact"));
            command.env("HLLC_SIMD", back_end).env("HLLC_CHUNK_SIZE", &chunk).env("HLLC_SAMPLE_SIZE", "64");
            let run = match source {
                "piped" => feed(command, &table),
                _ => command.arg("in").args((source == "read").then_some("--no-mmap")).output().unwrap().into(),
            };
            assert_eq!(run.ok(), expected, "case {case}, {back_end}, {source}, {threads} threads, chunks of {chunk}");
            warnings.insert(run.stderr.replace("standard input", "in"));
        }
        assert_eq!(warnings.len(), 1, "case {case}: {warnings:#?}");
    }
}
