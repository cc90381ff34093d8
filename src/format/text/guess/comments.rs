//! Tells comments from rows that start with `#`, as hashtags and colours do.

use memchr::memmem;

use crate::format::text::lines::is_blank;

/// Words with which programs mark the parts of a file, as in `#END`.
const SECTION_WORDS: &[&str] = &["begin", "start", "end", "eof", "eod", "footer", "trailer"];

/// What the sample shows of lines that start with `#`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct HashLines {
    /// Some of them are no rows.
    pub(super) has_comments: bool,
    /// Some start like comments, but have the table's width.
    pub(super) may_have_comments: bool,
    /// Some rows start with `#`, so any such line may be one.
    pub(super) has_rows: bool,
    /// At least half of all rows start with `#`.
    pub(super) are_usual: bool,
}

/// Whether a line starts in a way that data hardly does.
pub(super) fn has_comment_prefix(line: &[u8]) -> bool {
    line.starts_with(b"# ") || line.starts_with(b"##")
}

/// Whether a line that starts with `#` reads as a remark. Any delimiter in it must be punctuation,
/// or pad its end.
pub(super) fn is_prose(line: &[u8], delimiter: &[u8]) -> bool {
    let is_padding = |byte: &&u8| delimiter.contains(byte) || is_blank(&[**byte]);
    let padding = line.iter().rev().take_while(is_padding).count();
    let text = &line[..line.len() - padding];
    let is_remark =
        has_comment_prefix(text) || text == b"#" || is_sentence(text) || is_section_mark(text);
    is_remark && !has_cells(text, delimiter)
}

fn is_sentence(text: &[u8]) -> bool {
    let words = text.split(|&byte| byte == b' ').count();
    words > 2 || memmem::find(text, b": ").is_some()
}

/// Whether some delimiter has no blank after it, as punctuation would.
fn has_cells(text: &[u8], delimiter: &[u8]) -> bool {
    let is_punctuation = |at: usize| text[at + delimiter.len()..].starts_with(b" ");
    !delimiter.is_empty() && !memmem::find_iter(text, delimiter).all(is_punctuation)
}

/// Whether a line is nothing but punctuation, as `#-----` is.
pub(super) fn is_divider(line: &[u8]) -> bool {
    line.iter()
        .all(|&byte| byte.is_ascii_punctuation() || is_blank(&[byte]))
}

/// Whether a line starts with a word that marks a part of the file, as `#END_OF_DATA` does.
pub(super) fn is_section_mark(line: &[u8]) -> bool {
    let mut words = line.split(|byte| byte.is_ascii_punctuation() || *byte == b' ');
    let first = words.find(|word| !word.is_empty()).unwrap_or_default();
    let mut known = SECTION_WORDS.iter();
    known.any(|word| first.eq_ignore_ascii_case(word.as_bytes()))
}
