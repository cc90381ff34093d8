//! Compares the scanners with the `csv` crate and with `serde_json`. The tests and the fuzz targets share it.

use bumpalo::Bump;
use serde_json::Value;

use super::json::{Fault, Paths, Reader};
use super::{Backend, Dialect, Index, Indexer, Piece, Seam, cell};
use crate::findings::{Findings, Tolerance};
use crate::source::{Chunk, UTF8_BOM};

/// Each record's line and cells.
pub(super) type Records = Vec<(u64, Vec<Vec<u8>>)>;

/// Takes `text` through the seams in chunks of `size`. `None` if that ends in a fault.
pub(super) fn scan(text: &[u8], dialect: &Dialect, backend: Backend, size: usize) -> Option<Records> {
    let seam =
        Seam::new(Indexer { dialect: dialect.clone(), backend }, usize::MAX, Piece { line: 1, ..Piece::default() });
    let (mut records, mut findings, arena) = (Vec::new(), Findings::default(), Bump::new());
    let (mut index, mut seam_index, mut spare) = <(Index, Index, _)>::default();
    for (number, bytes) in text.chunks(size).chain([&[][..]]).enumerate() {
        let chunk = Chunk {
            number: number as u64,
            offset: (number * size) as u64,
            bytes,
            end: bytes.is_empty().then_some(Ok(())),
        };
        let proven = seam.cross(chunk, &mut index, &mut spare, &mut findings)?;
        for (piece, is_body) in [(proven.first, false), (Some(proven.body), true), (proven.last, false)] {
            let Some(piece @ Piece { bytes, .. }) = piece else { continue };
            if !is_body {
                seam.indexer().index(bytes, 0, piece.after_cr, &mut seam_index);
            }
            let index = if is_body { &index } else { &seam_index };
            assert_eq!(index.each_record(bytes).count(), index.records);
            assert!(!index.is_ascii || bytes[index.slots[0].wrapping_add(1) as usize..index.end].is_ascii());
            let (mut line, mut counted) = (piece.line, 0);
            for record in index.each_record(bytes) {
                let start = record[0].wrapping_add(1) as usize;
                line += super::count_line_ends(
                    &bytes[counted..start],
                    if counted == 0 { piece.after_cr } else { bytes[counted - 1] == b'\r' },
                );
                counted = start;
                assert!(index.may_have_cr || bytes[start] != b'\n' || start == record[1] as usize);
                let decode = |position| {
                    let raw = cell::raw(dialect, bytes, record, position);
                    let value = cell::decode(dialect, raw, &arena);
                    let is_quoted = dialect.quote.is_some() && raw.first().copied() == dialect.quote;
                    assert!(!is_quoted || index.has_quotes);
                    assert!(
                        !is_quoted
                            || index.has_inner_quotes
                            || dialect.escape.is_some()
                            || *value == raw[1..raw.len() - 1]
                    );
                    value.to_vec()
                };
                let whole = cell::between(bytes, record[0], record[record.len() - 1]);
                if whole.first().is_some_and(|&first| Some(first) != dialect.comment) {
                    records.push((line, (0..record.len() - 1).map(decode).collect()));
                }
            }
        }
    }
    findings.first_fault(Tolerance::default()).is_none().then_some(records)
}

/// `None` if a quote is never closed, which the crate shows by swallowing a line that is added at the end.
fn read_with_crate(text: &[u8]) -> Option<Records> {
    let text = [text, b"\nend"].concat();
    let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(&text[..]);
    let (mut records, mut line, mut counted) = (Records::new(), 1, 0);
    for record in reader.into_byte_records().flatten() {
        let from = record.position()?.byte() as usize;
        let start = from + text[from..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line += (counted..start).filter(|&at| text[at] == b'\n' || text[at] == b'\r' && text[at + 1] != b'\n').count()
            as u64;
        counted = start;
        records.push((line, record.iter().map(<[u8]>::to_vec).collect()));
    }
    (records.pop()?.1 == [b"end"]).then_some(records)
}

pub(super) fn plain_csv() -> Dialect {
    Dialect { delimiter: b",".to_vec(), quote: Some(b'"'), ..Dialect::default() }
}

pub(super) fn check_csv(text: &[u8], chunk_size: usize) {
    let expected = read_with_crate(text);
    for backend in Backend::available() {
        let found = scan(text, &plain_csv(), backend, chunk_size);
        assert!(
            found == expected,
            "{} in chunks of {chunk_size} on {}:\n{found:?}\n{expected:?}",
            backend.name(),
            text.escape_ascii()
        );
    }
}

/// The crate has no other dialects to compare with, so there the serial machine is the measure.
pub(super) fn check_dialect(text: &[u8], dialect: &Dialect, chunk_size: usize) {
    let expected = scan(text, dialect, Backend::Scalar, text.len() + 1);
    for backend in Backend::available() {
        assert!(
            scan(text, dialect, backend, chunk_size) == expected,
            "{dialect} in chunks of {chunk_size} on {}",
            text.escape_ascii()
        );
    }
}

/// The first byte picks the chunk size, and the second a further dialect and how often the rest is repeated.
pub(crate) fn check_csv_input(data: &[u8]) {
    let [size, variant, text @ ..] = data else { return };
    // The crate strips a byte-order mark, which here is the source's job.
    if text.starts_with(UTF8_BOM) {
        return;
    }
    // A strip of the vector path is 2 KiB, which a fuzzer would be slow to fill.
    let text = if variant & 0x30 == 0x30 { text.repeat(2200 / text.len().max(1) + 1) } else { text.to_vec() };
    let size = if *size < 200 { usize::from(*size) + 1 } else { 1 << 20 };
    check_csv(&text, size);
    let dialect = Dialect {
        delimiter: if variant & 1 == 0 { b",".to_vec() } else { b",,;".to_vec() },
        escape: (variant & 2 != 0).then_some(b'\\'),
        comment: (variant & 4 != 0).then_some(b'#'),
        skips_blanks: variant & 8 != 0,
        quote: (variant & 0x40 == 0).then_some(b'"'),
    };
    check_dialect(&text, &dialect, size);
}

const PADDING: &[u8] = b"\n\"a\":0123456789abcdef";
const JSON_PATHS: [&str; 6] = ["a", "b", "a.b", "a.b.c", "b.0", "b.1.a"];

pub(crate) fn check_json(data: &[u8]) {
    let line = data.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    let (text, arena) = ([line, b"\n"].concat(), Bump::new());
    let (paths, mut cells) = (Paths::new(JSON_PATHS.map(str::to_owned).into()), [&[][..]; JSON_PATHS.len()]);
    // The lines after it go first, so that it meets remembered keys: other lines', and then its own.
    let mut reader = Reader::new(&paths);
    for other in data.split(|&byte| byte == b'\n').skip(1) {
        reader.read(arena.alloc_slice_copy(&[other, PADDING].concat()), &mut cells, &arena).ok();
    }
    let (outcome, first_cells) = (reader.read(&text, &mut cells, &arena), cells);
    let padded = [line, PADDING].concat();
    assert!(reader.read(&padded, &mut cells, &arena) == outcome && (outcome.is_err() || cells == first_cells));

    // Skipping a value checks its syntax alone, as the scanner does. Building one also wants valid Unicode.
    let is_object =
        line.trim_ascii_start().starts_with(b"{") && serde_json::from_slice::<serde::de::IgnoredAny>(line).is_ok();
    assert!(outcome.is_ok() == is_object || outcome == Err(Fault::TooDeep), "{outcome:?} for {}", line.escape_ascii());
    let Ok(object) = serde_json::from_slice::<Value>(line) else { return };
    // A key with a dot in it can make two fields answer to one path.
    if !is_object || has_dotted_key(&object) {
        return;
    }
    for (path, cell) in JSON_PATHS.iter().zip(cells) {
        match object.pointer(&format!("/{}", path.replace('.', "/"))) {
            None | Some(Value::Null) => assert_eq!(cell, b"", "{path} in {}", line.escape_ascii()),
            Some(Value::String(value)) => assert_eq!(cell, value.as_bytes(), "{path} in {}", line.escape_ascii()),
            Some(value) => assert_eq!(serde_json::from_slice::<Value>(cell).ok().as_ref(), Some(value)),
        }
    }
}

fn has_dotted_key(value: &Value) -> bool {
    match value {
        Value::Object(members) => members.iter().any(|(key, value)| key.contains('.') || has_dotted_key(value)),
        Value::Array(elements) => elements.iter().any(has_dotted_key),
        _ => false,
    }
}
