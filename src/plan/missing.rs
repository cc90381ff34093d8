//! The words that programs write for a missing value.

/// R's word, which is also Namibia and North America. Only among numbers is it clear.
pub(crate) const AMBIGUOUS_WORD: &str = "NA";

/// Those of databases, Python, R, spreadsheets and logs.
pub(crate) const MISSING_WORDS: [&str; 14] = [
    "NULL",
    "null",
    "\\N",
    "NaN",
    "nan",
    "None",
    "N/A",
    "n/a",
    "#N/A",
    "#n/a",
    "<NA>",
    "NaT",
    "-",
    AMBIGUOUS_WORD,
];

/// The index of `cell` in [`MISSING_WORDS`].
#[inline]
pub(crate) fn missing_word(cell: &[u8]) -> Option<usize> {
    if !matches!(cell, [b'N' | b'n' | b'\\' | b'#' | b'<' | b'-', ..]) || cell.len() > "NULL".len()
    {
        return None;
    }
    MISSING_WORDS
        .iter()
        .position(|word| word.as_bytes() == cell)
}

/// Whether a cell that should be a number or a time says that there is none. In such a column a
/// word in any case will do, and so will a lone mark.
pub(crate) fn stands_for_missing(cell: &[u8]) -> bool {
    let mut words = MISSING_WORDS.iter();
    matches!(cell, b"--" | b"." | b".." | b"?" | b":")
        || words.any(|word| word.as_bytes().eq_ignore_ascii_case(cell))
}
