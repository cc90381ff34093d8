//! Flags mean the same on stored numbers and times as on their text.

use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition, Type as Physical};
use parquet::file::properties::WriterProperties;
use parquet::schema::types::Type;

use super::{file, write, write_typed};
use crate::common::{Dir, counts, refuses};

const RATES: &str = "required int32 id; optional double rate;";

#[test]
fn null_applies_to_dates_in_filters_and_keys() {
    let dates = file(
        "required int32 id; optional int32 d (DATE);",
        "1,19723 2,2932896",
    );
    let flags = ["-c", "id", "--null", "9999-12-31"];
    counts(
        &dates,
        &[&flags[..], &["-w", "d>=2024-01-01"]].concat(),
        "1\n",
        &[],
    );
    let years = "d,distinct\n,1\n2024,1\n";
    counts(
        &dates,
        &[&flags[..], &["-b", "d:year"]].concat(),
        years,
        &[],
    );
}

#[test]
fn equality_on_stored_numbers_compares_numbers() {
    let rates = file(RATES, "7,0.00001 8,0.5 9,1000");
    for (filter, count) in [
        ("rate=1e-05", "1\n"),
        ("rate!=.5", "2\n"),
        ("rate in 1e3,0.50", "2\n"),
        ("rate not in +1000", "2\n"),
        ("id=007", "1\n"),
    ] {
        counts(&rates, &["-c", "id", "-w", filter], count, &[]);
    }
}

#[test]
fn infinity_is_a_number_in_every_format() {
    let stored = file(RATES, "1,1 2,9 3,inf 4,-inf");
    let text = b"id,rate\n1,1\n2,9\n3,Infinity\n4,-inf\n".to_vec();
    for content in [stored, text] {
        for (filter, count) in [
            ("rate>5", "2\n"),
            ("rate<-1e300", "1\n"),
            ("rate<inf", "3\n"),
            ("rate>-Infinity", "3\n"),
        ] {
            counts(&content, &["-c", "id", "-w", filter], count, &[]);
        }
    }
}

#[test]
fn words_are_still_ordered_against_the_word_inf() {
    let airports = "id,code\n1,AMS\n2,INF\n3,JFK\n";
    counts(airports, &["-c", "id", "-w", "code>=INF"], "2\n", &[]);
}

#[test]
fn the_least_timestamp_is_a_missing_one() {
    let schema = "required int32 id; required int64 t (TIMESTAMP(NANOS,false));";
    let rows = [
        "1,1704067200000000000".to_owned(),
        format!("2,{}", i64::MIN),
    ];
    for has_dictionary in [true, false] {
        let properties = WriterProperties::builder().set_dictionary_enabled(has_dictionary);
        let times = write(schema, &[&rows], properties);
        let days = "t,distinct\n,1\n2024-01-01,1\n";
        counts(&times, &["-c", "id", "-b", "t:day"], days, &[]);
        counts(&times, &["-c", "t"], "1\n", &[]);
        counts(&times, &["-c", "id", "-w", "t<2025-01-01"], "1\n", &[]);
    }
}

#[test]
fn a_variant_is_refused_by_name() {
    let binary = |name| {
        let field = Type::primitive_type_builder(name, Physical::BYTE_ARRAY);
        Arc::new(field.with_repetition(Repetition::REQUIRED).build().unwrap())
    };
    let variant = Type::group_type_builder("v")
        .with_repetition(Repetition::REQUIRED)
        .with_logical_type(Some(LogicalType::variant(None)))
        .with_fields(vec![binary("metadata"), binary("value")]);
    let fields = vec![binary("id"), Arc::new(variant.build().unwrap())];
    let schema = Type::group_type_builder("m").with_fields(fields);
    let rows = ["a,b,c".to_owned()];
    let content = write_typed(
        schema.build().unwrap(),
        &[&rows],
        WriterProperties::builder(),
    );
    for column in ["v", "v.value", "v.user"] {
        refuses(&content, &["-c", column], &["'v' is a variant"]);
    }
    counts(&content, &["--all-cols"], "1\n", &["leaves out", "'v'"]);
}

#[test]
fn a_path_into_json_text_gets_an_extraction_that_works() {
    let payloads = r#"{"user":"a"} {"user":"b"} {"user":"a"}"#;
    let content = file("required binary payload (STRING);", payloads);
    let extraction = r#"user=payload~"user":\s*"?([^",}]*)"#;
    refuses(&content, &["-c", "payload.user"], &["JSON", extraction]);
    counts(
        &content,
        &["-c", "user", "--extract", extraction],
        "2\n",
        &[],
    );
}

#[test]
fn long_ids_that_are_stored_as_floats_get_a_note() {
    let ids = file(RATES, "1,1234567890123456701 2,1234567890123456702");
    counts(ids, &["-c", "rate"], "1\n", &["note", "rounded to a float"]);
    counts(file(RATES, "1,1234567890 2,7"), &["-c", "rate"], "2\n", &[]);
}

#[test]
fn a_uuid_as_plain_bytes_beside_its_text_gets_a_note() {
    const TEXT: &str = "0f8fad5b-d9cb-469f-a165-70867728950e";
    const PLACEHOLDER: &str = "ABCDEFGHIJKLMNOP";
    let mut bytes = file("required binary id;", PLACEHOLDER);
    while let Some(start) = memchr::memmem::find(&bytes, PLACEHOLDER.as_bytes()) {
        bytes[start..][..16].copy_from_slice(uuid::Uuid::parse_str(TEXT).unwrap().as_bytes());
    }
    let dir = Dir::with("bytes", bytes);
    dir.write("text", file("required binary id (STRING);", TEXT));
    dir.run("count bytes text -c id")
        .warns("2\n", &["UUID stored as plain bytes"]);
}

#[test]
fn null_finds_a_float_as_other_programs_write_it() {
    let rates = file(RATES, "1,-999 2,0.5 3,inf");
    counts(
        rates,
        &["-c", "rate", "--null=-999.0", "--null=Infinity"],
        "1\n",
        &[],
    );
}

#[test]
fn nan_is_found_under_ignore_case() {
    counts(
        file(RATES, "1,NaN 2,1"),
        &["-c", "id", "-i", "-w", "rate=NaN"],
        "1\n",
        &[],
    );
}

#[test]
fn a_null_leaves_a_time_beyond_the_calendar_comparable() {
    let dates = file(
        "required int32 id; optional int32 d (DATE);",
        "1,0 2,2147483647",
    );
    counts(
        dates,
        &["-c", "id", "-w", "d>1960-01-01", "--null", "1970-01-01"],
        "1\n",
        &[],
    );
}
