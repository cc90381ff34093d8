//! Compares the decoders of pages with the crate's. The tests and the fuzz target share it.

use std::sync::Arc;

use bumpalo::Bump;
use bytes::Bytes;
use parquet::basic::Encoding;
use parquet::column::page::Page;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::SchemaDescriptor;

use crate::column::Dictionary;
use crate::format::parquet::guard::Guard;
use crate::format::parquet::page::{DataPage, WantedColumn, read_dictionary};
use crate::format::parquet::page_header::PageHeader;
use crate::format::parquet::schema::StoredType;
use crate::format::parquet::{Checked, snappy};

/// Columns with no levels, and with levels of one and of two bits.
const SCHEMA: &str = "message m {
    required int32 a;
    optional int64 b;
    optional binary c;
    optional group d { optional group e { optional fixed_len_byte_array(3) f; } }
}";
const DICTIONARY_ENTRIES: u32 = 300;

/// Takes `data` for a page, after three bytes that choose its column, its kind and its rows.
/// Asserts that the crate reads the same values from it, if hllc's decoders accept it. Returns
/// whether they do.
pub(crate) fn check_page(data: &[u8]) -> bool {
    // It must not panic, whatever it makes of the bytes.
    PageHeader::parse(data);
    check_snappy(data);
    let Some((&[kind, rows, level_bytes], bytes)) = data.split_first_chunk() else {
        return false;
    };
    let column = column(usize::from(kind & 3));
    let dictionary = dictionary(column.value_type);
    let page = page(
        kind,
        rows.into(),
        level_bytes.into(),
        Bytes::copy_from_slice(bytes),
    );
    let Ok(entries) = read_dictionary(column.value_type, &dictionary) else {
        panic!("the dictionary is valid");
    };
    let read = |page, step| read_all(page, &column, &entries, step);

    let ours = DataPage::new(&column, page.clone(), Some(&dictionary));
    let Ok(ours) = ours.and_then(|page| read(page, 19)) else {
        return false;
    };
    let theirs = DataPage::by_crate(&column, page, Some(&dictionary));
    let theirs = read(theirs, usize::MAX);
    // The crate takes a run of no values for the end of the page, where hllc reads on.
    if theirs.is_ok() || !bytes.iter().any(|&byte| byte <= 1) {
        assert_eq!(theirs, Ok(ours), "{data:?}");
    }
    true
}

/// Asserts that `snap` makes the same of a stream. Returns whether it is valid.
pub(super) fn check_snappy(stream: &[u8]) -> bool {
    const MAX_LENGTH: usize = 1 << 20;
    let Ok(length @ 1..MAX_LENGTH) = snap::raw::decompress_len(stream) else {
        return false;
    };
    let mut bytes = vec![0; length];
    let ours = snappy::decompress(stream, &mut bytes).map(|()| bytes);
    let theirs = snap::raw::Decoder::new().decompress_vec(stream).ok();
    assert!(ours == theirs, "{stream:?}");
    ours.is_some()
}

fn column(number: usize) -> WantedColumn {
    let Ok(schema) = parse_message_type(SCHEMA) else {
        panic!("the schema is valid");
    };
    let descriptor = SchemaDescriptor::new(Arc::new(schema)).column(number);
    WantedColumn::new(number, &descriptor)
}

/// A dictionary whose entries all differ.
fn dictionary(value_type: StoredType) -> Page {
    let mut bytes = Vec::new();
    for entry in 0..u64::from(DICTIONARY_ENTRIES) {
        if value_type.size.is_none() {
            bytes.extend(2u32.to_le_bytes());
        }
        bytes.extend(&entry.to_le_bytes()[..value_type.size.unwrap_or(2)]);
    }
    Page::DictionaryPage {
        buf: bytes.into(),
        num_values: DICTIONARY_ENTRIES,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    }
}

/// Bit 2 of `kind` chooses codes, and bit 3 version 2.
fn page(kind: u8, rows: u32, level_bytes: u32, buf: Bytes) -> Page {
    let encoding = if kind & 4 == 0 {
        Encoding::PLAIN
    } else {
        Encoding::RLE_DICTIONARY
    };
    if kind & 8 == 0 {
        return Page::DataPage {
            buf,
            num_values: rows,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
    }
    Page::DataPageV2 {
        buf,
        num_values: rows,
        encoding,
        num_nulls: 0,
        num_rows: rows,
        def_levels_byte_len: level_bytes,
        rep_levels_byte_len: 0,
        is_compressed: false,
        statistics: None,
    }
}

/// The text of each row, read `step` rows at a time.
fn read_all(
    mut page: DataPage,
    column: &WantedColumn,
    entries: &Dictionary,
    step: usize,
) -> Checked<Vec<Vec<u8>>> {
    let guard = Guard::new("the page");
    let mut texts = Vec::new();
    while page.rows_left > 0 {
        let arena = Bump::new();
        let rows = page.rows_left.min(step);
        let values = page.take(rows, column, Some(entries), &guard, &arena)?;
        texts.extend(
            values
                .to_text(&arena)
                .cells
                .iter()
                .map(|cell| cell.to_vec()),
        );
    }
    Ok(texts)
}
