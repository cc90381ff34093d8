//! Compares the JSON reader with `serde_json`. The tests and the fuzz target share it.

use bumpalo::Bump;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::format::json::paths::Paths;
use crate::format::json::reader::JsonReader;
use crate::format::json::token::Fault;
use crate::format::text::lines::is_line_end;

/// Follows a line, so that the reader's 16-byte loads reach its end. It looks like JSON, so that
/// reading past the line end would show.
const PADDING: &[u8] = b"\n\"a\":0123456789abcdef";
const PATHS: [&str; 6] = ["a", "b", "a.b", "a.b.c", "b.0", "b.1.a"];

/// Asserts that the first line of `data` is read as `serde_json` reads it.
pub(crate) fn check_json(data: &[u8]) {
    let mut lines = data.split(|&byte| is_line_end(byte));
    let line = lines.next().unwrap_or_default();
    let padded = [line, PADDING].concat();
    let arena = Bump::new();
    let paths = Paths::new(PATHS.map(str::to_owned).into());
    let mut cells = [&[][..]; PATHS.len()];
    let mut reader = JsonReader::new(&paths);

    // The other lines go first, so that the reader remembers their keys when it meets this one.
    for other in data.split(|&byte| byte == b'\n').skip(1) {
        let onward = arena.alloc_slice_copy(&[other, PADDING].concat());
        reader
            .read_line(onward, other.len(), &mut cells, &arena)
            .ok();
    }
    let outcome = reader.read(line, &mut cells, &arena);
    let first_cells = cells;
    // The second time, it remembers the line's own keys.
    assert_eq!(
        reader.read_line(&padded, line.len(), &mut cells, &arena),
        outcome
    );
    if outcome.is_ok() {
        assert_eq!(cells, first_cells);
    }

    // Skipping a value checks its syntax alone, as the reader does. Building one also wants valid
    // Unicode.
    let is_object = line.trim_ascii_start().starts_with(b"{")
        && serde_json::from_slice::<IgnoredAny>(line).is_ok();
    assert!(
        outcome.is_ok() == is_object || outcome == Err(Fault::TooDeep),
        "{outcome:?} for {}",
        line.escape_ascii()
    );
    if is_object {
        check_cells(line, &cells);
    }
}

/// Asserts that each cell has the value that `serde_json` finds at its path.
fn check_cells(line: &[u8], cells: &[&[u8]]) {
    let Ok(object) = serde_json::from_slice::<Value>(line) else {
        return;
    };
    // A key with a dot in it can make two fields answer to one path.
    if has_dotted_key(&object) {
        return;
    }
    let shown = line.escape_ascii();
    for (path, &cell) in PATHS.iter().zip(cells) {
        let pointer = format!("/{}", path.replace('.', "/"));
        match object.pointer(&pointer) {
            None | Some(Value::Null) => assert_eq!(cell, b"", "{path} in {shown}"),
            Some(Value::String(value)) => assert_eq!(cell, value.as_bytes(), "{path} in {shown}"),
            Some(value) => {
                let found = serde_json::from_slice::<Value>(cell).ok();
                assert_eq!(found.as_ref(), Some(value), "{path} in {shown}");
            }
        }
    }
}

fn has_dotted_key(value: &Value) -> bool {
    match value {
        Value::Object(members) => members
            .iter()
            .any(|(key, value)| key.contains('.') || has_dotted_key(value)),
        Value::Array(elements) => elements.iter().any(has_dotted_key),
        _ => false,
    }
}
