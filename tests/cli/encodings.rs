//! Encodings of text, and input that is not text.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::common::{Dir, counts, refuses, table};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// Asserts that `bytes`, in a file or on a pipe, give the very sketch that `text` does, and that
/// `note` is on standard error. If `note` is empty, so must standard error be.
#[track_caller]
fn sketches_alike(text: &str, bytes: &[u8], note: &str) {
    let dir = Dir::with("other", bytes);
    let expected = dir.pipe("sketch -c name -b name -o -", text).ok_bytes();
    let from_file = dir
        .run("sketch other -c name -b name -o -")
        .with_input(bytes);
    let from_pipe = dir.pipe("sketch -c name -b name -o -", bytes);
    for run in [from_file, from_pipe] {
        assert!(run.bytes == expected, "{run}");
        run.says(&[note]);
        assert_eq!(run.stderr.is_empty(), note.is_empty(), "{run}");
    }
}
/// A table with CRLF, whose names have characters of one, two and four bytes.
fn unicode_table() -> String {
    table("name,n\r", 30_000, |row| format!("é😀{row},1\r"))
}

#[test]
fn utf8_may_have_a_byte_order_mark() {
    let text = unicode_table();
    sketches_alike(&text, format!("\u{feff}{text}").as_bytes(), "");
}

#[test]
fn utf16_is_known_by_its_byte_order_mark() {
    let text = unicode_table();
    let marked = format!("\u{feff}{text}");
    sketches_alike(&text, &utf16(&marked, u16::to_le_bytes), "");
    sketches_alike(&text, &utf16(&marked, u16::to_be_bytes), "");
}

#[test]
fn utf16_without_a_byte_order_mark_is_guessed_and_said() {
    let text = unicode_table();
    sketches_alike(&text, &utf16(&text, u16::to_le_bytes), "UTF-16LE");
    sketches_alike(&text, &utf16(&text, u16::to_be_bytes), "UTF-16BE");
}

#[test]
fn code_pages_are_guessed_and_said() {
    let cases = [
        (WINDOWS_1252, "Zürich São_Paulo Besançon Málaga"),
        (WINDOWS_1252, "©"),
        (WINDOWS_1251, "Москва Новосибирск Екатеринбург Казань"),
        // The second bytes of these are `\` and `|`.
        (
            SHIFT_JIS,
            "東京都の表示 ソフトウェア ポケット おはようございます",
        ),
        (GBK, "北京市朝阳区 上海市浦东新区 我们的中国"),
        (BIG5, "臺北市中正區 高雄市三民區 我們的國家"),
        (EUC_KR, "서울특별시 부산광역시 안녕하세요"),
    ];
    for (encoding, names) in cases {
        let text = format!("name|n\n{}|1\n", names.replace(' ', "|1\n"));
        sketches_alike(&text, &encoding.encode(&text).0, encoding.name());
    }
}

#[test]
fn a_given_encoding_overrides_the_guess() {
    counts(
        b"a\n\xe9\n",
        &["-c", "a", "-b", "a", "--encoding", "cp1251"],
        "a,distinct\nй,1\n",
        &[],
    );
}

#[test]
fn invalid_utf8_keeps_values_apart_when_they_are_folded() {
    counts(
        [&b"\xff\n\xfe\n"[..], "éééé\n\u{fffd}\n".as_bytes()].concat(),
        &["-i", "--normalize"],
        "4\n",
        &["line 1", "--encoding"],
    );
}

#[test]
fn invalid_bytes_of_a_code_page_keep_values_apart() {
    counts(
        b"\x81 \n\x82 \n\xfd\n\xfe\n",
        &["--encoding", "shift_jis", "--trim"],
        "4\n",
        &["not valid text"],
    );
}

#[test]
fn lone_surrogates_keep_values_apart() {
    counts(
        b"\xff\xfe\x00\xd8\n\x00\x01\xd8\n\x00\xfd\xff\n\x00",
        &[],
        "3\n",
        &["not valid text"],
    );
}

#[test]
fn invalid_bytes_in_keys_are_spelled_out_in_json() {
    let run = Dir::new().pipe(
        "count -c k -b k --encoding utf-8 --format json",
        b"k\n\xfe\n\xff\n",
    );
    run.mentions(r"\\xfe");
    run.mentions(r"\\xff");
}
/// A table whose only byte beyond ASCII is in Latin-1, on line 200,002 and past the sample.
fn late_latin1() -> Vec<u8> {
    let ascii = format!("city,n\n{}", "Bern,1\n".repeat(200_000));
    [ascii.as_bytes(), b"Z\xfcrich,2\n"].concat()
}

#[test]
fn a_code_page_that_shows_after_the_sample_gets_a_warning() {
    let words = ["line 200002", "--encoding"];
    counts(late_latin1(), &["-c", "city"], "2\n", &words);
}

#[test]
fn a_code_page_that_shows_after_the_sample_must_be_given_for_a_filter() {
    let content = late_latin1();
    refuses(
        &content,
        &["-c", "n", "-w", "city=Zürich"],
        &["line 200002", "--encoding"],
    );
    counts(
        &content,
        &["-c", "n", "-w", "city=Zürich", "--encoding", "latin1"],
        "1\n",
        &[],
    );
}

#[test]
fn what_is_no_text_is_named() {
    let cases: [(&[u8], &str); 7] = [
        (
            b"PK\x03\x04....[Content_Types].xml....xl/workbook.xml",
            "cut short",
        ),
        (b"PK\x03\x04....data.csv", "zip archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Office file"),
        (b"PAR1\x15\x04\x15\0PAR1", "Parquet"),
        (
            b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\n\xf0\x81",
            "binary",
        ),
        (b"./one\0./three\0./four\0", "NUL"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
    ];
    for (content, name) in cases {
        refuses(content, &[], &[name]);
    }
}

#[test]
fn text_may_start_like_a_binary_format() {
    counts("PAR1\nPK\nBZh9\n", &[], "3\n", &[]);
}
