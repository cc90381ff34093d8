//! Parquet files, as the `parquet` crate writes them. `tests/systems` has those of other writers.

mod damage;
mod delta;
mod group_sizes;
mod nested;
mod other_formats;
mod queries;
mod shards;
mod statistics;
mod typed_values;

use std::sync::Arc;

use parquet::column::writer::ColumnWriter;
use parquet::data_type::{ByteArray, Int96};
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::Type;

/// Stands for a null in the rows that [`write`] takes.
const NULL: &str = "null";

/// A file with the columns of `schema`, and a row group for each of `groups`. A row is its values
/// as they are stored, with commas between them.
fn write(schema: &str, groups: &[&[String]], properties: WriterPropertiesBuilder) -> Vec<u8> {
    let schema = parse_message_type(&format!("message m {{ {schema} }}")).unwrap();
    write_typed(schema, groups, properties)
}

/// Like [`write`], for a schema that has no spelling as text.
fn write_typed(schema: Type, groups: &[&[String]], properties: WriterPropertiesBuilder) -> Vec<u8> {
    let mut writer =
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))
            .unwrap();
    let columns = writer.schema_descr().columns().to_vec();
    for rows in groups {
        let mut group = writer.next_row_group().unwrap();
        for (number, descriptor) in columns.iter().enumerate() {
            let cells: Vec<_> = rows
                .iter()
                .map(|row| row.split(',').nth(number).unwrap())
                .collect();
            let mut column = group.next_column().unwrap().unwrap();
            write_column(column.untyped(), &cells, descriptor.max_def_level());
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

fn write_column(column: &mut ColumnWriter, cells: &[&str], max_level: i16) {
    fn parsed<T: std::str::FromStr>(cells: &[&str]) -> Vec<T> {
        cells.iter().filter_map(|cell| cell.parse().ok()).collect()
    }
    let level = |&cell: &&str| if cell == NULL { 0 } else { max_level };
    let levels: Vec<_> = cells.iter().map(level).collect();
    let levels = Some(&levels[..]);
    let repetitions = vec![0; cells.len()];
    let repetitions = Some(&repetitions[..]);
    let written = match column {
        ColumnWriter::BoolColumnWriter(writer) => {
            writer.write_batch(&parsed(cells), levels, repetitions)
        }
        ColumnWriter::Int32ColumnWriter(writer) => {
            writer.write_batch(&parsed(cells), levels, repetitions)
        }
        ColumnWriter::Int64ColumnWriter(writer) => {
            writer.write_batch(&parsed(cells), levels, repetitions)
        }
        ColumnWriter::Int96ColumnWriter(writer) => {
            let values: Vec<_> = cells.iter().map(|cell| int96(cell)).collect();
            writer.write_batch(&values, levels, repetitions)
        }
        ColumnWriter::DoubleColumnWriter(writer) => {
            writer.write_batch(&parsed(cells), levels, repetitions)
        }
        ColumnWriter::ByteArrayColumnWriter(writer) => {
            let present = cells.iter().filter(|&&cell| cell != NULL);
            let values: Vec<ByteArray> = present.map(|&cell| cell.into()).collect();
            writer.write_batch(&values, levels, repetitions)
        }
        _ => panic!("no test writes this type"),
    };
    written.unwrap();
}

/// `cell` is `JULIAN_DAY+NANOSECONDS`.
fn int96(cell: &str) -> Int96 {
    let (day, nanos) = cell.split_once('+').unwrap();
    let nanos: u64 = nanos.parse().unwrap();
    vec![nanos as u32, (nanos >> 32) as u32, day.parse().unwrap()].into()
}

/// A file of one row group, written in the default way. Blanks part the rows.
fn file(schema: &str, rows: &str) -> Vec<u8> {
    let rows: Vec<_> = rows.split(' ').map(str::to_owned).collect();
    write(schema, &[&rows], WriterProperties::builder())
}
