//! Access logs, W3C and Zeek logs, logfmt and syslog.

mod access;
mod forwarded;
mod logfmt;
mod oracle;
mod recognition;
mod syslog;
mod w3c;
mod wrapped;
mod zeek;

use crate::common::counts;

/// Asserts that the one row of `content` has these values in these columns, and nothing is said.
#[track_caller]
fn has_cells(content: &str, cells: &[(&str, &str)]) {
    let mut flags = vec!["--keep-empty", "-c", cells[0].0];
    let mut names = Vec::new();
    let mut values = Vec::new();
    for &(name, value) in cells {
        flags.extend(["-b", name]);
        names.push(name);
        values.push(value);
    }
    names.push("distinct");
    values.push("1");
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(names).unwrap();
    table.write_record(values).unwrap();
    let expected = String::from_utf8(table.into_inner().unwrap()).unwrap();
    counts(content, &flags, &expected, &[]);
}
