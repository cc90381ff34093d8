//! What only zip archives have.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{File, count_as_large};
use crate::common::{Dir, SAMPLE_BYTES, counts, numbers, refuses};
use crate::compressed::{bzip2, gzip, xz, zstd};

/// The offsets of some fields in an entry of the directory.
const FLAGS: usize = 8;
const METHOD: usize = 10;
const CRC: usize = 16;
const SIZE: usize = 24;
const NAME: usize = 46;

/// An archive whose members are stored as they are.
pub(super) fn zip_of(files: &[File]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (path, content) in files {
        archive.start_file(path, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Overwrites a field in the last entry of the directory.
fn patch(archive: &mut [u8], field: usize, value: &[u8]) {
    let entry = memchr::memmem::rfind(archive, b"PK\x01\x02").unwrap();
    archive[entry + field..][..value.len()].copy_from_slice(value);
}

/// An archive with the one member `a`, which has `text` as `stored` by `method`.
fn zip_by_method(method: u16, stored: &[u8], text: &[u8]) -> Vec<u8> {
    let mut crc = flate2::Crc::new();
    crc.update(text);
    let mut archive = zip_of(&[("a", stored)]);
    patch(&mut archive, METHOD, &method.to_le_bytes());
    patch(&mut archive, CRC, &crc.sum().to_le_bytes());
    patch(&mut archive, SIZE, &(text.len() as u32).to_le_bytes());
    archive
}

fn deflate(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// LZMA as a zip has it: a version and a length, the settings, and no size.
fn lzma(text: &[u8]) -> Vec<u8> {
    let options = liblzma::stream::LzmaOptions::new_preset(0).unwrap();
    let state = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
    let mut file = Vec::new();
    liblzma::read::XzEncoder::new_stream(text, state)
        .read_to_end(&mut file)
        .unwrap();
    [&[9, 4, 5, 0], &file[..5], &file[13..]].concat()
}

/// A way to compress a member, and its number.
struct Method {
    number: u16,
    compress: fn(&[u8]) -> Vec<u8>,
}

const METHODS: [Method; 6] = [
    Method {
        number: 8,
        compress: deflate,
    },
    // Deflate without a match of the greatest length is also deflate64.
    Method {
        number: 9,
        compress: deflate,
    },
    Method {
        number: 12,
        compress: bzip2,
    },
    Method {
        number: 14,
        compress: lzma,
    },
    Method {
        number: 93,
        compress: zstd,
    },
    Method {
        number: 95,
        compress: xz,
    },
];

#[test]
fn every_usual_method_is_read() {
    let text = numbers(3000).into_bytes();
    for Method { number, compress } in METHODS {
        counts(
            zip_by_method(number, &compress(&text), &text),
            &[],
            "3000\n",
            &[],
        );
    }
}

#[test]
fn a_member_whose_stream_is_cut_is_an_error() {
    let text = numbers(3000).into_bytes();
    for Method { number, compress } in METHODS {
        let stored = compress(&text);
        for length in [0, stored.len() / 2] {
            let archive = zip_by_method(number, &stored[..length], &text);
            refuses(archive, &[], &[": a: ", "cut short or corrupt"]);
        }
    }
}

#[test]
fn an_unknown_method_is_an_error() {
    refuses(
        zip_by_method(98, b"a\n", b"a\n"),
        &[],
        &[": a: ", "method that is not read"],
    );
}

#[test]
fn a_wrong_crc_is_an_error() {
    for text in [numbers(3), numbers(250_000)] {
        let mut archive = zip_of(&[("a", b"a\n"), ("b", text.as_bytes())]);
        patch(&mut archive, CRC, b"oops");
        refuses(archive, &[], &[": b: ", "CRC is wrong"]);
    }
}

#[test]
fn an_encrypted_member_is_an_error() {
    let mut archive = zip_of(&[("a", b"a\n"), ("b", b"b\n")]);
    patch(&mut archive, FLAGS, &[1]);
    refuses(archive, &[], &[": b: this member is encrypted"]);
}

#[test]
fn an_archive_that_is_cut_is_an_error() {
    let archive = zip_of(&[("a", b"a\n"), ("b", b"b\n")]);
    for length in (4..archive.len()).step_by(9) {
        refuses(&archive[..length], &[], &["zip archive is cut short"]);
    }
}

#[test]
fn members_that_the_directory_leaves_out_are_an_error() {
    let first = zip_of(&[("a", b"a\n")]);
    let longer = zip_of(&[("b", b"b\nc\n")]);
    let as_long = zip_of(&[("b", b"b\n")]);
    let mut miscounted = zip_of(&[("a", b"a\n"), ("b", b"b\n")]);
    let counts_offset = miscounted.len() - 14;
    miscounted[counts_offset..][..4].copy_from_slice(&[1, 0, 1, 0]);
    let around_another = zip_of(&[("a", b"a\n"), ("inner", &longer)]);
    let cut_after_another = memchr::memmem::find(&around_another, b"PK\x05\x06").unwrap() + 22;
    for archive in [
        [&first[..], &longer].concat(),
        [&longer[..], &first].concat(),
        [&first[..], &as_long].concat(),
        [&first[..], &longer[..40]].concat(),
        around_another[..cut_after_another].to_vec(),
        miscounted,
    ] {
        refuses(archive, &[], &["zip archive is cut short or corrupt"]);
    }
}

#[test]
fn members_of_the_same_name_are_all_counted() {
    let mut archive = zip_of(&[("a", b"a\n"), ("b", b"b\n")]);
    patch(&mut archive, NAME, b"a");
    counts(archive, &[], "2\n", &[]);
}

#[test]
fn data_descriptors_and_zip64_are_read() {
    let mut archive = ZipWriter::new_stream(Vec::new());
    archive.set_raw_zip64_extensible_data_sector(Box::default());
    let options = SimpleFileOptions::default();
    for (name, options) in [("a", options), ("b", options.large_file(true))] {
        archive.start_file(name, options).unwrap();
        archive.write_all(name.as_bytes()).unwrap();
    }
    counts(archive.finish().unwrap().into_inner(), &[], "2\n", &[]);
}

#[test]
fn folders_and_links_are_left_out() {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default();
    archive.add_directory("folder", options).unwrap();
    archive.add_symlink("link", "elsewhere", options).unwrap();
    refuses(
        archive.finish().unwrap().into_inner(),
        &[],
        &["no member to count"],
    );
}

#[test]
fn a_backslash_separates_folders() {
    counts(
        zip_of(&[(r".\a", b"a\n"), (r"x\.b", b"b\n")]),
        &[],
        "1\n",
        &[],
    );
}

#[test]
fn a_package_is_refused_by_name_wherever_its_telling_member_stands() {
    let filler = "x\n".repeat(SAMPLE_BYTES);
    let cases: [(&[&str], &str); _] = [
        (&["xl/workbook.bin"], "a binary workbook of Excel"),
        (
            &["word/document.xml", "[Content_Types].xml"],
            "a Word document",
        ),
        (&["META-INF/MANIFEST.MF"], "a Java archive"),
    ];
    for (paths, what) in cases {
        let mut files: Vec<File> = vec![("first", filler.as_bytes())];
        files.extend(paths.iter().map(|&path| (path, &b"x\n"[..])));
        refuses(zip_of(&files), &[], &[&format!("this is {what}")]);
    }
}

/// `tests/systems` has the workbooks of real writers.
#[test]
#[cfg(feature = "workbooks")]
fn a_workbook_counts_as_its_sheet() {
    let relationship = |id: &str, kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="{id}" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let root = relationship("r0", "officeDocument", "xl/workbook.xml");
    let parts = relationship("r1", "worksheet", "worksheets/sheet1.xml");
    let book = r#"<workbook><sheets><sheet name="Ids" sheetId="1" r:id="r1"/></sheets></workbook>"#;
    let sheet = r#"<worksheet><sheetData>
        <row r="1"><c r="A1" t="inlineStr"><is><t>id</t></is></c></row>
        <row r="2"><c r="A2"><v>7.0</v></c></row>
        <row r="4"><c r="A4" t="inlineStr"><is><t>7</t></is></c></row>
        <row r="5"><c r="A5"><v>8</v></c></row>
    </sheetData></worksheet>"#;
    let workbook = zip_of(&[
        ("_rels/.rels", root.as_bytes()),
        ("xl/_rels/workbook.xml.rels", parts.as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/worksheets/sheet1.xml", sheet.as_bytes()),
    ]);
    counts(&workbook, &["-c", "id"], "2\n", &[]);
    counts(zip_of(&[("a.xlsx", &workbook)]), &["-c", "id"], "2\n", &[]);
    refuses(&workbook, &["--sheet", "Other"], &["the sheets are 'Ids'"]);
}

#[test]
fn data_may_mention_a_workbooks_members() {
    counts(
        zip_of(&[("xl/paths", b"xl/workbook.xml\n")]),
        &[],
        "1\n",
        &[],
    );
}

#[test]
fn only_an_archive_that_must_be_held_in_memory_has_a_limit() {
    let archive = zip_of(&[("a", numbers(3000).as_bytes())]);
    let flags = "--max-record-size 4096";
    count_as_large(&Dir::with("in", &archive), flags).prints("3000\n");
    let compressed = Dir::with("in", gzip(&archive));
    count_as_large(&compressed, "").prints("3000\n");
    count_as_large(&compressed, flags).fails(1, &["held in memory", "--max-record-size"]);
}
