use std::io::Read;

use crate::common::{Dir, counts, lines, refuses};

type Compress = fn(&[u8]) -> Vec<u8>;

fn drain(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

const FORMATS: [(&str, Compress); 4] = [
    ("gzip", |bytes| drain(flate2::read::GzEncoder::new(bytes, flate2::Compression::fast()))),
    ("zstd", |bytes| {
        let mut encoder = zstd::stream::read::Encoder::new(bytes, 1).unwrap();
        encoder.include_checksum(true).unwrap();
        drain(encoder)
    }),
    ("bzip2", |bytes| drain(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()))),
    ("xz", |bytes| drain(liblzma::read::XzEncoder::new(bytes, 0))),
];

#[test]
fn every_member_is_read_even_if_a_row_spans_two() {
    let text = format!("id,n\n{}", lines(150_000, |number| format!("u{},{number}", number / 2)));
    for (_, compress) in FORMATS {
        let members = [&text[..13], "", &text[13..]].map(|part| compress(part.as_bytes()));
        counts(members.concat(), &["-c", "id", "--exact"], "75000\n", &[]);
        counts(compress(b""), &["-c", "id"], "0\n", &[]);
    }
}

#[test]
fn a_cut_or_corrupt_stream_is_an_error() {
    for rows in [100, 250_000] {
        let text = lines(rows, |number| number.to_string());
        for (name, compress) in FORMATS {
            let mut bytes = compress(text.as_bytes());
            for length in [9, bytes.len() * 9 / 10, bytes.len() - 1] {
                refuses(&bytes[..length], &[], &[name, "cut short or corrupt"]);
            }
            refuses([&bytes[..], b"garbage after it"].concat(), &[], &[name]);
            let middle = bytes.len() * 9 / 10;
            bytes[middle] ^= 0x10;
            refuses(&bytes, &[], &[name]);
        }
    }
}

#[test]
fn the_content_decides_and_layers_unwrap() {
    let dir = Dir::with("plain.gz", "a\n");
    dir.write("packed.txt", FORMATS[0].1(&FORMATS[1].1(b"\xff\xfeb\0\n\0")));
    dir.run("count plain.gz packed.txt").prints("2\n");
}

#[test]
fn zeros_may_follow_a_gzip_member_but_nothing_else() {
    let (gzip, zeros) = (FORMATS[0].1, vec![0; 100_000]);
    counts([gzip(b"a\n"), zeros.clone(), gzip(b"b\n"), zeros.clone()].concat(), &[], "2\n", &[]);
    refuses([gzip(b"a\n"), zeros, b"more text than a header".to_vec()].concat(), &[], &["gzip", "corrupt"]);
}
