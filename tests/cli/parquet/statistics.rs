//! Statistics that cannot be right rule out no rows.

use parquet::file::properties::WriterProperties;

use super::write;
use crate::common::counts;

/// A file whose values run from 1.5 to 9.5, and whose footer claims these bounds instead.
fn claiming(writer: &str, least: f64, greatest: f64) -> Vec<u8> {
    let rows = ["a,1.5", "b,5.5", "c,9.5"].map(str::to_owned);
    let properties = WriterProperties::builder().set_created_by(writer.to_owned());
    let schema = "required binary u (STRING); required double x;";
    let mut bytes = write(schema, &[&rows], properties);
    let end = bytes.len() - 8;
    let footer_length = u32::from_le_bytes(bytes[end..][..4].try_into().unwrap());
    for start in end - footer_length as usize..end {
        let stored = &mut bytes[start..][..8];
        if *stored == 1.5f64.to_le_bytes() {
            stored.copy_from_slice(&least.to_le_bytes());
        } else if *stored == 9.5f64.to_le_bytes() {
            stored.copy_from_slice(&greatest.to_le_bytes());
        }
    }
    bytes
}

#[test]
fn bounds_in_the_wrong_order_are_not_believed() {
    counts(
        claiming("any", 9.5, 1.5),
        &["-c", "u", "-w", "x>5"],
        "2\n",
        &[],
    );
}

#[test]
fn bounds_of_floats_are_believed_unless_their_writer_leaves_pages_out() {
    let flags = ["-c", "u", "-w", "x<3"];
    counts(claiming("Polars", 5.5, 9.5), &flags, "1\n", &[]);
    counts(claiming("any", 5.5, 9.5), &flags, "0\n", &[]);
}
