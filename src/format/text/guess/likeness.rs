//! Tells names from values: by a cell's own form, and by its likeness to the cells below it.

use std::ops::RangeInclusive;

use crate::base::utf8::to_text;
use crate::format::text::lines::without_byte_order_mark;

/// With fewer rows below it, a name may be like all of them by chance.
const MIN_CELLS_FOR_PATTERN: usize = 2;
/// Names such as `sha256` and `address1` are shorter than this. Hashes and random keys are not.
const MIN_TOKEN_LENGTH: usize = 12;
/// The length of an abbreviated Git commit.
const MIN_HEXADECIMAL_LENGTH: usize = 7;

/// The years that columns are named after.
const YEARS: RangeInclusive<u16> = 1750..=2100;
/// What stands for a missing value in a column of numbers.
const MISSING_MARKS: &[&str] = &[
    "na", "n/a", "n.a.", "nan", "nd", "null", "none", "nil", "missing", "unknown",
];

/// Kinds of value that columns are not named after.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CellShape {
    Url,
    Email,
    Path,
    /// A number, which may have a sign or a currency before it.
    Amount,
    /// A hash, a UUID or an IPv6 address.
    Hexadecimal,
}

/// Whether a cell starts with a digit and has at most two letters, as `2024-01-31T13:00Z` has.
pub(super) fn looks_numeric(cell: &str) -> bool {
    let letters = cell.bytes().filter(u8::is_ascii_alphabetic);
    cell.starts_with(|c: char| c.is_ascii_digit()) && letters.count() <= 2
}

/// Whether a cell is `name` in any case, perhaps after the byte-order mark of a joined file.
pub(super) fn is_same_name(cell: &[u8], name: &[u8]) -> bool {
    let cell = without_byte_order_mark(cell);
    if cell.len() != name.len() || name.is_ascii() {
        return cell.eq_ignore_ascii_case(name);
    }
    to_text(cell).to_lowercase() == to_text(name).to_lowercase()
}

/// Whether a cell is a number, an amount or a date.
pub(super) fn is_quantity(cell: &str) -> bool {
    looks_numeric(cell) || is_amount(cell)
}

/// Whether a cell starts with a letter, and is neither a hash nor a mark for a missing value.
pub(super) fn is_word(cell: &str) -> bool {
    let mut marks = MISSING_MARKS.iter();
    cell.starts_with(char::is_alphabetic)
        && !is_hexadecimal(cell)
        && !marks.any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether a cell could be a unit, such as `kg`, `[m/s]`, `°C` or `%`.
pub(super) fn is_unit(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['(', '[', '°']);
    is_word(bare) || bare.starts_with(['%', '$', '£', '€']) && !has_digit(bare)
}

/// `below` has the cells of the column that are not blank.
pub(super) fn is_word_over_numbers(cell: &str, below: &[&str]) -> bool {
    is_word(cell) && !below.is_empty() && below.iter().all(|other| is_quantity(other))
}

/// Whether a cell that starts with a digit names the numbers below it: a year over other numbers,
/// or a date or a range such as `0-4` over plain ones.
pub(super) fn is_label_over_numbers(cell: &str, below: &[&str]) -> bool {
    let numbers = below.iter().filter(|other| is_quantity(other));
    if is_year(cell) {
        let years = below.iter().filter(|other| is_year(other));
        return 2 * years.count() < numbers.count();
    }
    let mut numbers = numbers.peekable();
    !is_amount(cell) && numbers.peek().is_some() && numbers.all(|other| is_amount(other))
}

fn is_year(cell: &str) -> bool {
    cell.len() == 4 && cell.parse().is_ok_and(|year| YEARS.contains(&year))
}

/// Whether two or more names are one stem, numbered on from 0 or 1, as `V1,V2` are. Without a stem
/// it takes three from 0, as pandas writes them, since `1,2,3` is a likely row.
pub(super) fn are_numbered(names: &[&str]) -> bool {
    let [first, _, ..] = names else {
        return false;
    };
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let start = match first[stem.len()..].parse::<usize>() {
        Ok(0) if !stem.is_empty() || names.len() > 2 => 0,
        Ok(1) if !stem.is_empty() => 1,
        _ => return false,
    };
    let number_of = |name: &&str| name.strip_prefix(stem)?.parse::<usize>().ok();
    let numbers = names.iter().map(number_of);
    form_of(stem).is_none() && numbers.eq((start..start + names.len()).map(Some))
}

/// Whether a cell is of a kind with its column. `below` has the cells that are not blank.
pub(super) fn is_like(cell: &str, below: &[&str]) -> bool {
    if cell.is_empty() || below.is_empty() {
        return false;
    }
    if let Some(form) = form_of(cell) {
        let alike = below.iter().filter(|other| form_of(other) == Some(form));
        return 2 * alike.count() > below.len();
    }
    let repeats = below.iter().filter(|other| **other == cell).count();
    if repeats >= MIN_CELLS_FOR_PATTERN {
        return true;
    }
    if below.len() < MIN_CELLS_FOR_PATTERN || !has_digit(cell) {
        return false;
    }
    has_same_pattern(cell, below) || are_tokens_of_one_length(cell, below)
}

fn form_of(cell: &str) -> Option<CellShape> {
    if is_url(cell) {
        Some(CellShape::Url)
    } else if is_email(cell) {
        Some(CellShape::Email)
    } else if cell.starts_with('/') {
        Some(CellShape::Path)
    } else if is_amount(cell) {
        Some(CellShape::Amount)
    } else if is_hexadecimal(cell) {
        Some(CellShape::Hexadecimal)
    } else {
        None
    }
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}

fn is_url(cell: &str) -> bool {
    !cell.contains(' ') && (cell.contains("://") || cell.starts_with("www."))
}

fn is_email(cell: &str) -> bool {
    let Some((user, host)) = cell.split_once('@') else {
        return false;
    };
    !cell.contains(' ') && !user.is_empty() && host.contains('.')
}

fn is_amount(cell: &str) -> bool {
    let number = cell.trim_start_matches(['-', '+', '.', '$', '£', '€', '¥']);
    let is_allowed = |c: char| c.is_ascii_digit() || ".,".contains(c);
    has_digit(cell) && number.chars().all(is_allowed)
}

fn is_hexadecimal(cell: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_hexdigit() || "-:".contains(c);
    has_digit(cell) && cell.len() >= MIN_HEXADECIMAL_LENGTH && cell.chars().all(is_allowed)
}

fn has_same_pattern(cell: &str, below: &[&str]) -> bool {
    let pattern = pattern_of(cell);
    below.iter().all(|other| pattern_of(other) == pattern)
}

/// The cell with each run of digits as one zero, so that `user_7` and `user_12` are alike.
fn pattern_of(cell: &str) -> Vec<u8> {
    let mut pattern = Vec::with_capacity(cell.len());
    for byte in cell.bytes() {
        if !byte.is_ascii_digit() {
            pattern.push(byte);
        } else if pattern.last() != Some(&b'0') {
            pattern.push(b'0');
        }
    }
    pattern
}

fn are_tokens_of_one_length(cell: &str, below: &[&str]) -> bool {
    let is_token = |text: &str| text.len() == cell.len() && !text.contains([' ', '_']);
    cell.len() >= MIN_TOKEN_LENGTH && is_token(cell) && below.iter().all(|other| is_token(other))
}
