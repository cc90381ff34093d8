//! One drawn table as CSV, JSON and Parquet gives the same answers and sketches under drawn flags.

use fastrand::Rng;
use jiff::Timestamp;
use parquet::file::properties::WriterProperties;

use super::{NULL, write};
use crate::common::{Dir, Run};

const TABLES: u64 = 12;
const QUERIES_PER_TABLE: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Word,
    Integer,
    Float,
    Decimal,
    Boolean,
    Date,
    Timestamp,
    UtcTimestamp,
}

/// Each column's name, kind and Parquet type.
const COLUMNS: [(&str, Kind, &str); 8] = [
    ("word", Kind::Word, "binary word (STRING)"),
    ("n", Kind::Integer, "int64 n"),
    ("x", Kind::Float, "double x"),
    ("price", Kind::Decimal, "int64 price (DECIMAL(9,2))"),
    ("flag", Kind::Boolean, "boolean flag"),
    ("day", Kind::Date, "int32 day (DATE)"),
    ("at", Kind::Timestamp, "int64 at (TIMESTAMP(MILLIS,false))"),
    (
        "utc",
        Kind::UtcTimestamp,
        "int64 utc (TIMESTAMP(MILLIS,true))",
    ),
];
const TIME_COLUMNS: [&str; 3] = ["day", "at", "utc"];
const ZONES: [&str; 3] = ["America/New_York", "Asia/Kolkata", "Pacific/Auckland"];

/// A value as Parquet stores it, and as the manual says that it is spelled.
struct Value {
    stored: String,
    text: String,
}

type Row = [Option<Value>; COLUMNS.len()];

fn draw_value(kind: Kind, rng: &mut Rng) -> Value {
    let same = |text: String| Value {
        stored: text.clone(),
        text,
    };
    // The days around a change of the clocks in New York.
    let millis = 1_730_400_000_000 + rng.i64(0..300) * 1_800_000;
    let time = |stored: i64, format| Value {
        stored: stored.to_string(),
        text: Timestamp::from_millisecond(millis)
            .unwrap()
            .strftime(format)
            .to_string(),
    };
    match kind {
        Kind::Word => same(
            rng.choice(["ann", "Ann", "bob ", "bob", "Cy", "é"])
                .unwrap()
                .into(),
        ),
        Kind::Integer => same((rng.i64(-20..20) << rng.choice([0, 40]).unwrap()).to_string()),
        Kind::Float => {
            let scale = rng.choice([0.25, 0.25, 1e-5, 1e9, f64::INFINITY]).unwrap();
            same((f64::from(2 * rng.i32(-9..9) + 1) * scale).to_string())
        }
        Kind::Decimal => {
            let cents = 5 * rng.i32(-30..30);
            Value {
                stored: cents.to_string(),
                text: (f64::from(cents) / 100.0).to_string(),
            }
        }
        Kind::Boolean => same(rng.bool().to_string()),
        Kind::Date => time(millis / 86_400_000, "%F"),
        Kind::Timestamp => time(millis, "%F %T"),
        Kind::UtcTimestamp => time(millis, "%F %TZ"),
    }
}

fn draw_row(rng: &mut Rng) -> Row {
    // A row of CSV that is all empty is no row.
    let has_value = |kind, rng: &mut Rng| kind == Kind::Integer || rng.u8(..8) > 0;
    COLUMNS.map(|(_, kind, _)| has_value(kind, rng).then(|| draw_value(kind, rng)))
}

fn join_cells(row: &Row, cell: impl Fn(&str, Kind, Option<&Value>) -> String) -> String {
    let cells = COLUMNS.iter().zip(row);
    let cells = cells.map(|(&(name, kind, _), value)| cell(name, kind, value.as_ref()));
    cells.collect::<Vec<_>>().join(",")
}

fn as_csv(rows: &[Row]) -> String {
    let mut text = COLUMNS.map(|(name, ..)| name).join(",") + "\n";
    for row in rows {
        text += &join_cells(row, |_, _, value| {
            value.map_or("", |value| &value.text).into()
        });
        text += "\n";
    }
    text
}

fn as_json(rows: &[Row]) -> String {
    let member = |name: &str, _, value: Option<&Value>| {
        let text = value.map_or("null", |value| &value.text);
        match serde_json::from_str::<serde_json::Value>(text) {
            Ok(_) => format!(r#""{name}":{text}"#),
            Err(_) => format!(r#""{name}":"{text}""#),
        }
    };
    let lines = rows
        .iter()
        .map(|row| format!("{{{}}}\n", join_cells(row, member)));
    lines.collect()
}

fn as_parquet(rows: &[Row], rng: &mut Rng) -> Vec<u8> {
    let stored =
        |_: &str, _, value: Option<&Value>| value.map_or(NULL, |value| &value.stored).into();
    let rows: Vec<_> = rows.iter().map(|row| join_cells(row, stored)).collect();
    let groups: Vec<_> = rows.chunks(rng.usize(2..100)).collect();
    let schema = COLUMNS.map(|(.., declared)| format!("optional {declared};"));
    let properties = WriterProperties::builder().set_dictionary_enabled(rng.bool());
    write(&schema.concat(), &groups, properties)
}

fn draw_flags(rng: &mut Rng) -> Vec<String> {
    let name = |rng: &mut Rng| rng.choice(COLUMNS).unwrap().0;
    let bucket = |rng: &mut Rng| {
        let unit = rng.choice(["hour", "day", "week", "month"]).unwrap();
        format!("{}:{unit}", rng.choice(TIME_COLUMNS).unwrap())
    };
    let mut flags = vec![match rng.u8(..4) {
        0 => format!("--col={},{}", name(rng), name(rng)),
        1 => format!("--col={}", bucket(rng)),
        _ => format!("--col={}", name(rng)),
    }];
    match rng.u8(..3) {
        0 => flags.push(format!("--by={}", name(rng))),
        1 => flags.push(format!("--by={}", bucket(rng))),
        _ => {}
    }
    for _ in 0..rng.u8(..3) {
        let (name, kind, _) = rng.choice(COLUMNS).unwrap();
        let operator = rng
            .choice(["=", "!=", "<", "<=", ">", ">=", " in ", " not in "])
            .unwrap();
        let mut operand = draw_value(kind, rng).text;
        if operator.contains("in") {
            operand = format!("{operand},{}", draw_value(kind, rng).text);
        }
        flags.push(format!("--where={name}{operator}{operand}"));
    }
    for (_, kind, _) in COLUMNS {
        if rng.u8(..3) == 0 {
            flags.push(format!("--null={}", draw_value(kind, rng).text));
        }
    }
    for flag in ["--trim", "--ignore-case", "--keep-empty"] {
        if rng.u8(..4) == 0 {
            flags.push(flag.to_owned());
        }
    }
    for flag in ["--tz", "--input-tz"] {
        if rng.bool() {
            flags.push(format!("{flag}={}", rng.choice(ZONES).unwrap()));
        }
    }
    flags
}

#[test]
fn every_format_gives_the_same_answers_and_sketches() {
    for seed in 0..TABLES {
        let mut rng = Rng::with_seed(seed);
        let rows: Vec<_> = (0..rng.usize(30..300))
            .map(|_| draw_row(&mut rng))
            .collect();
        let dir = Dir::with("t.csv", as_csv(&rows));
        dir.write("t.jsonl", as_json(&rows));
        dir.write("t.parquet", as_parquet(&rows, &mut rng));
        for _ in 0..QUERIES_PER_TABLE {
            let flags = draw_flags(&mut rng);
            let run = |command: &str| Run::of(dir.command(command).args(&flags));
            let outcome = |file| {
                let answer = run(&format!("count {file} --exact --rows")).ok().to_owned();
                run(&format!("sketch {file} -o out.hll")).ok();
                (answer, dir.read("out.hll"))
            };
            let expected = outcome("t.csv");
            for file in ["t.jsonl", "t.parquet"] {
                let (answer, sketch) = outcome(file);
                assert_eq!(answer, expected.0, "seed {seed}, {file}, {flags:?}");
                assert!(sketch == expected.1, "seed {seed}, {file}, {flags:?}");
            }
        }
    }
}
