//! Lists and maps, against the same rows as JSON.

use std::sync::Arc;

use parquet::basic::Encoding;
use parquet::data_type::Int64Type;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use serde_json::{Map, Value, json};

use crate::common::Dir;

const SCHEMA: &str = "message m {
    required int64 id;
    optional group tags (LIST) { repeated group list { optional int64 element; } }
    optional group attrs (MAP) { repeated group key_value {
        required int64 key;
        optional group value (LIST) { repeated int64 array; }
    } }
}";

/// What is written of one leaf.
#[derive(Default)]
struct Leaf {
    values: Vec<i64>,
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
}

impl Leaf {
    fn push(&mut self, repetition: i16, definition: i16, value: Option<i64>) {
        self.values.extend(value);
        self.definitions.push(definition);
        self.repetitions.push(repetition);
    }
}

/// Draws a row, adds it to `leaves`, and returns it as JSON.
fn draw_row(rng: &mut fastrand::Rng, [ids, tags, keys, values]: &mut [Leaf; 4]) -> Value {
    let id = rng.i64(..).rem_euclid(50);
    ids.push(0, 0, Some(id));

    let draw_tag = |rng: &mut fastrand::Rng| (rng.u8(..8) > 0).then(|| rng.i64(0..6));
    let list: Option<Vec<_>> =
        (rng.u8(..8) > 0).then(|| (0..rng.u8(..4)).map(|_| draw_tag(rng)).collect());
    if list.as_ref().is_none_or(Vec::is_empty) {
        tags.push(0, list.is_some().into(), None);
    }
    for (place, &tag) in list.iter().flatten().enumerate() {
        tags.push((place > 0).into(), 2 + i16::from(tag.is_some()), tag);
    }

    let mut map = Map::new();
    for key in 0..3 {
        if rng.bool() {
            continue;
        }
        let repetition = i16::from(!map.is_empty());
        keys.push(repetition, 2, Some(key));
        let numbers: Vec<_> = (0..rng.u8(..3)).map(|_| rng.i64(0..4)).collect();
        if numbers.is_empty() {
            values.push(repetition, 3, None);
        }
        for (place, &number) in numbers.iter().enumerate() {
            values.push(if place == 0 { repetition } else { 2 }, 4, Some(number));
        }
        map.insert(key.to_string(), json!(numbers));
    }
    if map.is_empty() {
        keys.push(0, 1, None);
        values.push(0, 1, None);
    }
    json!({"id": id, "tags": list, "attrs": map})
}

fn write_both(properties: WriterPropertiesBuilder) -> Dir {
    let mut rng = fastrand::Rng::with_seed(7);
    let schema = Arc::new(parse_message_type(SCHEMA).unwrap());
    let mut writer =
        SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties.build())).unwrap();
    let mut json = String::new();
    for rows in [5000, 1, 300] {
        let mut leaves = Default::default();
        for _ in 0..rows {
            json += &(draw_row(&mut rng, &mut leaves).to_string() + "\n");
        }
        let mut group = writer.next_row_group().unwrap();
        for leaf in leaves {
            let mut column = group.next_column().unwrap().unwrap();
            let typed = column.typed::<Int64Type>();
            typed
                .write_batch(
                    &leaf.values,
                    Some(&leaf.definitions),
                    Some(&leaf.repetitions),
                )
                .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    let dir = Dir::with("in.parquet", writer.into_inner().unwrap());
    dir.write("in.jsonl", json);
    dir
}

#[test]
fn every_path_counts_as_it_does_in_json() {
    let small_pages = || {
        WriterProperties::builder()
            .set_write_batch_size(64)
            .set_data_page_row_count_limit(700)
    };
    let plain = || small_pages().set_dictionary_enabled(false);
    let ways = [
        small_pages(),
        plain(),
        plain().set_writer_version(WriterVersion::PARQUET_2_0),
        plain().set_encoding(Encoding::DELTA_BINARY_PACKED),
    ];
    let queries = [
        "-c tags[] -c id -c tags.1",
        "-c id -b tags[]",
        "-c attrs.1[] -b attrs.2.0,tags[]",
        "-c tags[] -b attrs.0[] -w attrs.2[]>=2",
        "-c * --exact",
    ];
    for properties in ways {
        let dir = write_both(properties);
        for query in queries {
            let from_json = dir.run(&format!("count in.jsonl {query} --rows"));
            dir.run(&format!("count in.parquet {query} --rows"))
                .prints(from_json.ok());
        }
    }
}

#[test]
fn a_wrong_path_gets_the_right_ones() {
    let dir = write_both(WriterProperties::builder());
    dir.run("count in.parquet -c tags").fails(1, &["'tags[]'"]);
    dir.run("freq in.parquet -c *")
        .fails(1, &["'tags[]'", "--col a,b"]);
    dir.run("count in.parquet -c tags[].x")
        .fails(1, &["no column", "'tags[]'"]);
    dir.run("count in.parquet -c attrs[]")
        .fails(1, &["'attrs.KEY[]'"]);
    dir.run("count in.parquet -c attrs.9[]")
        .fails(1, &["no column 'attrs.9[]'"]);
}
