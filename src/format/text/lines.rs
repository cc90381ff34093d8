//! Lines and blanks, as every text format understands them.

use crate::storage::{TextSample, UTF8_BOM};

/// Opens and closes a block of code in Markdown. Chat assistants put one around a table.
pub(crate) const CODE_FENCE: &[u8] = b"```";
/// Starts Excel's first line, as in `sep=;`.
pub(crate) const DECLARATION: &[u8] = b"sep=";
/// DOS programs end a file with this.
pub(crate) const CTRL_Z: u8 = 0x1a;

#[inline(always)]
pub(crate) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

pub(crate) fn is_blank(text: &[u8]) -> bool {
    text.iter()
        .all(|&byte| matches!(byte, b' ' | b'\t' | CTRL_Z))
}

/// The offset just past the first line end, which may be a CRLF.
pub(crate) fn after_line(text: &[u8]) -> Option<usize> {
    let end = memchr::memchr2(b'\n', b'\r', text)?;
    Some(
        end + if text[end..].starts_with(b"\r\n") {
            2
        } else {
            1
        },
    )
}

/// The number of line ends, CRLF being one. `after_cr` says that a CR came just before `text`.
pub(crate) fn count_line_ends(text: &[u8], after_cr: bool) -> u64 {
    let follows_cr = |at: usize| {
        if at == 0 {
            after_cr
        } else {
            text[at - 1] == b'\r'
        }
    };
    memchr::memchr2_iter(b'\n', b'\r', text)
        .filter(|&at| text[at] == b'\r' || !follows_cr(at))
        .count() as u64
}

/// The lines that are not blank, without the blanks at their ends.
pub(crate) fn filled_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = each_line(text).map(|line| line.text.trim_ascii_end());
    lines.filter(|line| !is_blank(line))
}

/// The last line that is neither blank nor cut short, without the blanks at its end.
pub(crate) fn last_whole_line(sample: TextSample<'_>) -> &[u8] {
    let mut text = sample.text;
    if !sample.is_complete {
        text = &text[..memchr::memrchr2(b'\n', b'\r', text).unwrap_or(0)];
    }
    let text = text.trim_ascii_end();
    let start = memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1);
    &text[start..]
}

/// `text` without the blanks and line ends at its end.
pub(crate) fn trim_blank_end(text: &[u8]) -> &[u8] {
    let is_filled = |&byte: &u8| !is_line_end(byte) && !is_blank(&[byte]);
    let length = text.iter().rposition(is_filled).map_or(0, |last| last + 1);
    &text[..length]
}

pub(crate) fn has_line_starting_with(first: u8, text: &[u8]) -> bool {
    memchr::memchr_iter(first, text).any(|at| at == 0 || is_line_end(text[at - 1]))
}

/// What follows `prefix`, in whatever case that is written.
pub(crate) fn strip_prefix_in_any_case(text: &[u8], prefix: impl AsRef<[u8]>) -> Option<&[u8]> {
    let (start, rest) = text.split_at_checked(prefix.as_ref().len())?;
    start.eq_ignore_ascii_case(prefix.as_ref()).then_some(rest)
}

/// Files that were joined with `cat` bring their byte-order marks along.
#[inline(always)]
pub(crate) fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(UTF8_BOM).unwrap_or(text)
}

/// A line of a sample.
#[derive(Clone, Copy)]
pub(crate) struct SampleLine<'a> {
    /// Without its line end.
    pub(crate) text: &'a [u8],
    /// The offset just past its line end.
    pub(crate) end: usize,
}

/// Each line of `text`, of which the last may lack a line end.
pub(crate) fn each_line(text: &[u8]) -> impl Iterator<Item = SampleLine<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = text.get(end..).filter(|rest| !rest.is_empty())?;
        let line = &rest[..after_line(rest).unwrap_or(rest.len())];
        end += line.len();
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let text = line.strip_suffix(b"\r").unwrap_or(line);
        Some(SampleLine { text, end })
    })
}
